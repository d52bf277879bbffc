//! The gas: explicit, operator-split dynamics on the staggered mesh.
//!
//! A step is half a kick, advection, and half a kick. Each kick does the work of the stresses that it
//! applies, and advection turns the kinetic energy that it smears out into heat. The internal energy is the
//! one that is stored, and yet the total is conserved: see [`DualEnergy`].

mod advection;
mod boundaries;
mod burning;
mod centrifugal;
mod coarsening;
mod courant;
pub(crate) mod deleptonisation;
mod dilation;
mod dual_energy;
mod edges;
mod envelope;
mod fluid;
mod gas;
mod kick;
mod lapse;
mod momentum;
mod outflow;
mod reynolds;
mod rotation;
mod shear;
mod sweep;
mod tangents;
mod thermodynamics;
mod tracers;
mod turbulence;
mod upwind;
mod vacuum;
mod viscosity;

pub(crate) use advection::Advection;
pub(crate) use boundaries::Boundaries;
pub(crate) use burning::burn;
pub(crate) use centrifugal::add_centrifugal_force;
pub(crate) use coarsening::Coarsening;
pub(crate) use courant::fastest_rate;
pub(crate) use dilation::Dilation;
pub(crate) use dual_energy::DualEnergy;
pub(crate) use edges::Edges;
pub(crate) use envelope::{Envelope, Parcel, Shell};
pub(crate) use fluid::{Fluid, Quantity};
pub(crate) use gas::{Gas, face_density};
pub(crate) use kick::{Forces, Kick};
pub(crate) use lapse::Lapse;
pub(crate) use outflow::{Amounts, Outflow};
pub(crate) use reynolds::ReynoldsStress;
pub(crate) use rotation::Rotation;
pub(crate) use shear::Shear;
pub(crate) use sweep::Sweep;
pub(crate) use tangents::Tangents;
pub(crate) use thermodynamics::Matter;
pub(crate) use tracers::Tracers;
pub(crate) use turbulence::Turbulence;
pub(crate) use upwind::van_leer;
pub(crate) use viscosity::Viscosity;
