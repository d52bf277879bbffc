//! Uniform nucleons, whatever their force. Units are MeV and fm, and energies leave out the rest masses.

use std::f64::consts::{LN_2, PI};

use super::dual::Dual;
use super::fermi::FermiGas;
use crate::constants::{HBAR_C, NEUTRON_MASS};
use crate::math::ln;

/// ħ²/2m for either nucleon, MeV fm².
pub(super) const KINETIC: f64 = HBAR_C * HBAR_C * 1e26 / (2.0 * NEUTRON_MASS);

/// Pairs are neutrons, then protons.
pub(super) struct Nucleons<const N: usize> {
    pub densities: [Dual<N>; 2],
    pub potentials: [Dual<N>; 2],
    pub pressure: Dual<N>,
}

/// Free nucleons at one temperature.
#[derive(Clone, Copy)]
pub(super) struct Heat<'a> {
    pub temperature: f64,
    /// ln n_Q = ln (mT / 2πħ²)^(3/2).
    pub ln_quantum_density: f64,
    gas: &'a FermiGas,
}

impl<'a> Heat<'a> {
    pub fn new(gas: &'a FermiGas, temperature: f64) -> Self {
        Self { temperature, ln_quantum_density: 1.5 * ln(temperature / (4.0 * PI * KINETIC)), gas }
    }

    /// μ/T and P/nT of one kind.
    pub fn ideal_gas<const N: usize>(self, ln_density: Dual<N>) -> [Dual<N>; 2] {
        let gas = self.gas.at(ln_density.value - self.ln_quantum_density - LN_2);
        [ln_density.chain(gas.eta, gas.eta_slope), ln_density.chain(gas.pressure, gas.pressure_slope())]
    }
}
