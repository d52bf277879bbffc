//! Equations of state.

mod equation_of_state;
mod hybrid;
mod nuclear;

pub use equation_of_state::{Composition, Domain, EquationOfState, Thermo, Zones};
pub use hybrid::Hybrid;
pub use nuclear::Nuclear;
