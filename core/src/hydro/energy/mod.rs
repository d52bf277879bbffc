//! The gas's internal energy: the work of compression, the equation of state, and the balance of the total.

mod derivatives;
mod dual_energy;
mod thermodynamics;

pub(crate) use derivatives::Derivatives;
pub(crate) use dual_energy::DualEnergy;
pub(crate) use thermodynamics::{GasEos, atoms, find_expansion};
