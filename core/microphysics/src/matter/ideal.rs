//! The ideal gas.

use super::formula::fill_potentials;
use super::{EquationOfState, Thermo, Zones};
use crate::constants::{ATOMIC_MASS, MEV};
use crate::formula::Formula;

/// P = (γ − 1)ρε = ρT/(μ m_u).
#[derive(Clone, Debug)]
pub struct Ideal {
    pub gamma: f64,
    /// ε/T, erg/g/MeV.
    pub heat_capacity: f64,
    potential: Formula,
}

impl Ideal {
    pub fn new(gamma: f64, mean_molecular_weight: f64, potential: Formula) -> Self {
        Self { gamma, heat_capacity: MEV / (mean_molecular_weight * ATOMIC_MASS * (gamma - 1.0)), potential }
    }
}

impl EquationOfState for Ideal {
    fn states(&self, zones: Zones<'_>, states: &mut [Thermo]) {
        let gas_constant = (self.gamma - 1.0) * self.heat_capacity;
        for ((state, &density), &temperature) in states.iter_mut().zip(zones.density).zip(zones.temperature) {
            *state = Thermo {
                pressure: gas_constant * density * temperature,
                pressure_by_density: gas_constant * temperature,
                pressure_by_temperature: gas_constant * density,
                energy: self.heat_capacity * temperature,
                energy_by_temperature: self.heat_capacity,
                ..Thermo::default()
            };
        }
        fill_potentials(&self.potential, zones, states);
    }
}
