//! Equations of state.

mod equation_of_state;

pub use equation_of_state::{Composition, Domain, EquationOfState, Thermo, Zones};
