//! The hybrid equation of state of Janka, Zwerger & Mönchmeyer (1993), for collapse without neutrinos.

use super::{EquationOfState, Thermo, Zones};
use crate::constants::{ATOMIC_MASS, MEV};
use crate::math::{exp, ln, max, pow};

/// A cold polytrope that stiffens at nuclear density, plus an ideal gas for the heat of shocks.
///
/// The temperature is that of the ideal gas, with one particle for each baryon: the thermal energy is
/// T / ((γ_thermal − 1) m_u).
#[derive(Clone, Copy, Debug)]
pub struct Hybrid {
    gamma_low: f64,
    gamma_high: f64,
    gamma_thermal: f64,
    transition_density: f64,
    /// Cold P/ρ at the transition, erg/g.
    transition_work: f64,
}

impl Hybrid {
    /// The cold pressure is `k` ρ^`gamma_low` (cgs) up to `transition_density`, and goes on from there as
    /// ρ^`gamma_high`. Every γ must exceed 1.
    pub fn new(k: f64, gamma_low: f64, gamma_high: f64, gamma_thermal: f64, transition_density: f64) -> Self {
        let transition_work = k * pow(transition_density, gamma_low - 1.0);
        Self { gamma_low, gamma_high, gamma_thermal, transition_density, transition_work }
    }

    fn state(&self, density: f64, temperature: f64) -> Thermo {
        const GAS: f64 = MEV / ATOMIC_MASS;
        let compression = density / self.transition_density;
        let gamma = if compression < 1.0 { self.gamma_low } else { self.gamma_high };
        let ln_compression = ln(compression);
        let work = self.transition_work * exp((gamma - 1.0) * ln_compression);
        // Zero below the transition; above, it keeps the energy continuous.
        let offset = self.transition_work * (1.0 / (self.gamma_low - 1.0) - 1.0 / (gamma - 1.0));
        let capacity = 1.0 / (self.gamma_thermal - 1.0);
        // The ideal gas's, from a zero at 1 MeV and the transition density; kept finite at T = 0.
        let entropy = capacity * ln(max(temperature, 1e-10)) - ln_compression;
        Thermo {
            pressure: density * (work + GAS * temperature),
            pressure_by_density: gamma * work + GAS * temperature,
            pressure_by_temperature: GAS * density,
            energy: work / (gamma - 1.0) + offset + GAS * capacity * temperature,
            energy_by_density: work / density,
            energy_by_temperature: GAS * capacity,
            entropy,
            ..Thermo::default()
        }
    }
}

impl EquationOfState for Hybrid {
    fn states(&self, zones: Zones<'_>, states: &mut [Thermo]) {
        for ((state, &density), &temperature) in states.iter_mut().zip(zones.density).zip(zones.temperature) {
            *state = self.state(density, temperature);
        }
    }
}
