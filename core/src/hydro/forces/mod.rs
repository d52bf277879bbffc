//! What accelerates the gas.

mod centrifugal;
mod dilation;
mod kick;
mod reynolds;
mod shear;
mod sound;
mod viscosity;

pub(crate) use centrifugal::add_centrifugal_force;
pub(crate) use dilation::Dilation;
pub(crate) use kick::{Forces, Kick};
pub(crate) use reynolds::ReynoldsStress;
pub(crate) use shear::Shear;
pub(crate) use sound::ImplicitSound;
pub(crate) use viscosity::Viscosity;
