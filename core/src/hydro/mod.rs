//! The gas: explicit, operator-split dynamics on the staggered mesh.
//!
//! A step is half a kick, advection, and half a kick. Each kick does the work of the stresses that it
//! applies, and advection turns the kinetic energy that it smears out into heat. The internal energy is the
//! one that is stored, and yet the total is conserved: see [`DualEnergy`].

mod advection;
mod boundaries;
mod coarsening;
mod courant;
mod energy;
mod fluid;
mod forces;
mod gas;
mod rotation;
mod tracers;

pub(crate) use advection::{Advection, Sweep, van_leer};
pub(crate) use boundaries::{Boundaries, Edge, Edges, Envelope, Parcel, Shell};
pub(crate) use coarsening::Coarsening;
pub(crate) use courant::{Courant, fastest_flow, fastest_rate};
pub(crate) use energy::{Derivatives, DualEnergy, GasEos, atoms, find_expansion};
pub(crate) use fluid::{Fluid, Quantity};
pub(crate) use forces::ImplicitSound;
pub(crate) use forces::{Dilation, Forces, Kick, ReynoldsStress, Shear, Viscosity, add_centrifugal_force};
pub(crate) use gas::{Gas, face_density};
pub(crate) use rotation::Rotation;
pub(crate) use tracers::Tracers;
