//! The gas: explicit, operator-split dynamics on the staggered mesh.

mod advection;
mod boundaries;
mod courant;
mod forces;
mod gas;
mod shear;
mod thermodynamics;
mod total_energy;
mod upwind;
mod viscosity;

pub(crate) use advection::Advection;
pub(crate) use boundaries::Boundaries;
pub(crate) use courant::fastest_rate;
pub(crate) use forces::accelerate;
pub(crate) use gas::{Gas, Outflow};
pub(crate) use shear::Shear;
pub(crate) use thermodynamics::Matter;
pub(crate) use total_energy::{TotalEnergy, fall};
pub(crate) use viscosity::Viscosity;
