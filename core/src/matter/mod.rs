//! Equations of state.

mod blended;
mod equation_of_state;
mod formula;
mod hybrid;
mod ideal;
mod inversion;
mod nuclear;
pub(crate) mod nuclei;
mod range;
mod tabulated;
#[cfg(test)]
mod tests;

pub(crate) use blended::{Blend, Blended, Substance};
pub(crate) use equation_of_state::{BATCH, state_at};
pub use equation_of_state::{Composition, Domain, EquationOfState, Thermo, Zones};
pub(crate) use formula::FormulaMatter;
pub(crate) use hybrid::Hybrid;
pub(crate) use ideal::Ideal;
#[doc(hidden)]
pub use inversion::sound_speed_squared;
pub(crate) use inversion::{
    Balance, LAST_STEP, Outcome, ROUGH_STEP, search_temperatures, solve_temperatures,
};
pub use nuclear::Nuclear;
pub(crate) use range::{Range, explain};
#[doc(hidden)]
pub use tabulated::{TableArray, TableError, Tabulated};
