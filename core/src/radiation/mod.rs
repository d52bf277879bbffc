//! Multigroup flux-limited diffusion, and the radiation's exchange with the gas.
//!
//! The radiation is one field with a value for each *channel*, which is a group of a species: the energy in
//! it, erg/cm³, in the frame of the gas.

mod absorption;
mod channels;
mod coupling;
mod equilibrium;
mod exchange;
mod faces;
mod jacobian;
mod kernels;
mod limiter;
mod medium;
mod newton;
mod pauli;
mod pool;
mod redshift;
mod residual;
mod sampler;
mod sides;
mod stiff_diffusion;
#[cfg(test)]
mod tests;
mod trend;
mod walls;
mod work;

pub(crate) use channels::Channels;
pub(crate) use equilibrium::Equilibrium;
pub(crate) use faces::Faces;
pub(crate) use medium::Medium;
pub(crate) use newton::Implicit;
pub(crate) use pauli::enforce_exclusion;
pub(crate) use redshift::Redshift;
pub(crate) use sampler::Sampler;
pub(crate) use walls::Walls;
pub(crate) use work::{Radiation, Work};

use crate::hydro::Matter;
use crate::problem;
use crate::rates::Rates;
use std::sync::Arc;

/// What the radiation is and how it meets matter. It is the same on every tile, throughout a run.
#[derive(Clone)]
pub(crate) struct Physics {
    pub settings: problem::Radiation,
    pub solver: problem::Solver,
    pub channels: Channels,
    pub equilibrium: Equilibrium,
    pub matter: Matter,
    pub rates: Arc<dyn Rates>,
    /// Absorption and scattering as formulas, which unlike `rates` may depend on place and time.
    pub opacity_formulas: Option<[crate::formula::Formula; 2]>,
    /// A prescribed source, erg/cm³/s/MeV.
    pub source: Option<crate::formula::Formula>,
    pub boundaries: [[problem::RadiationBoundary; 2]; 2],
    /// Fluxes are found as if the opacity were at least this, 1/cm, so that a vacuum has a finite one.
    pub least_opacity: f64,
    /// Whether the opacity on a face is found at the face's own temperature.
    pub face_temperatures: bool,
}
