//! The radiation of a problem, and its rates.

use super::equilibrium::Spectra;
use super::{Channels, Equilibrium, Sampler};
use crate::formula::Formula;
use crate::hydro::GasEos;
use crate::math::max;
use crate::matter::{Thermo, Zones};
use crate::problem;
use crate::rates::{Rates, stellar};
use std::sync::Arc;

/// A method of transport, with its options.
#[derive(Clone, Copy)]
pub(crate) enum Method {
    Diffusion(DiffusionOptions),
    TwoMoment { steady_rays: bool },
}

#[derive(Clone, Copy)]
pub(crate) struct DiffusionOptions {
    pub limiter: problem::Limiter,
    /// Whether a solve is repeated until no flux exceeds cE.
    pub causal: bool,
}

/// What the radiation is and how it meets matter. It is the same on every tile, throughout a run.
#[derive(Clone)]
pub(crate) struct Physics {
    pub particles: problem::Particles,
    pub method: Method,
    pub coupling: problem::Coupling,
    /// Whether it pushes the gas, and whether it feels the lapse.
    pub pushes: bool,
    pub redshift: bool,
    pub mesh_moves: bool,
    pub solver: problem::Solver,
    pub channels: Channels,
    pub equilibrium: Equilibrium,
    pub eos: GasEos,
    pub rates: Arc<dyn Rates>,
    /// A factor on the absorption of gas that burns, given its density and temperature.
    pub absorption_factor: Option<fn(f64, f64) -> f64>,
    /// Absorption and scattering as formulas, which unlike `rates` may depend on place and time.
    pub opacity_formulas: Option<[Formula; 2]>,
    /// Whether the opacity is the built-in one for photons. All of it counts as absorption, which holds the gas at the radiation's temperature.
    pub is_stellar: bool,
    /// A prescribed source, erg/cm³/s/MeV.
    pub source: Option<Formula>,
    pub boundaries: [[problem::RadiationBoundary; 2]; 2],
    /// Fluxes are found as if the opacity were at least this, 1/cm, so that a vacuum has a finite one.
    pub least_opacity: f64,
    /// Whether the opacity on a face is found at the face's own temperature.
    pub face_temperatures: bool,
}

impl Physics {
    /// Whether the flux is part of the state.
    pub fn evolves_flux(&self) -> bool {
        matches!(self.method, Method::TwoMoment { .. })
    }

    /// Whether T and Ye are unknowns of the solve.
    pub fn is_coupled(&self) -> bool {
        self.coupling == problem::Coupling::Implicit
    }

    /// Writes the absorption and the elastic scattering of a run of zones, 1/cm (eqs. 59 and 60).
    pub(super) fn opacities(&self, at: Sampler, absorption: &mut [f64], scattering: &mut [f64]) {
        match (&self.opacity_formulas, &self.eos.blended) {
            (Some([absorbing, scattered]), _) => {
                at.evaluate(absorbing, absorption);
                at.evaluate(scattered, scattering);
            }
            _ if self.is_stellar => {
                scattering.fill(0.0);
                let atoms = at.atoms();
                let (opacities, zones) =
                    (stellar::opacities(at.zones, &atoms), absorption.chunks_mut(self.channels.count()));
                for (n, zone) in zones.enumerate() {
                    zone.fill(at.zones.density[n] * max(opacities[n], stellar::floor(&atoms[n])));
                }
            }
            (None, Some(blended)) => {
                // Frozen matter has the rates of equilibrium, and so none for a state that equilibrium lacks.
                let domain = blended.own_domain;
                let within = |values: &[f64], [low, high]: [f64; 2]| -> Vec<f64> {
                    values.iter().map(|value| value.clamp(low, high)).collect()
                };
                let (temperature, ye) =
                    (&within(at.zones.temperature, domain.temperature), &within(at.zones.ye, domain.ye));
                self.rates.opacities(Zones { temperature, ye, ..at.zones }, absorption, scattering);
                let Some(factor) = self.absorption_factor else { return };
                for (n, absorption) in absorption.chunks_mut(self.channels.count()).enumerate() {
                    let share = factor(at.zones.density[n], at.zones.temperature[n]);
                    absorption.iter_mut().for_each(|opacity| *opacity *= share);
                }
            }
            (None, None) => self.rates.opacities(at.zones, absorption, scattering),
        }
    }

    /// Writes the equilibrium radiation of a run of zones, erg/cm³.
    pub fn fill_equilibrium(&self, at: Sampler, out: &mut [f64]) {
        let mut states = vec![Thermo::default(); at.zones.density.len()];
        self.eos.base.states(at.zones, &mut states);
        let [by_temperature, by_ye] = &mut [(); 2].map(|()| vec![0.0; out.len()]);
        self.equilibrium.evaluate(at, &states, Spectra { value: out, by_temperature, by_ye });
    }
}
