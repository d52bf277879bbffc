//! Uniform nucleons and alpha particles, after Lattimer & Swesty (1991). Units are MeV and fm.
//!
//! Energies leave out the rest masses of free neutrons and protons.

use std::f64::consts::{LN_2, PI};

use super::dual::Dual;
use super::fermi::FermiGas;
use crate::constants::{HBAR_C, NEUTRON_MASS};
use crate::math::{cbrt, ln, pow, square};

/// Density of cold symmetric matter at zero pressure, 1/fm³.
pub(super) const SATURATION_DENSITY: f64 = 0.155;
/// Its binding energy for each nucleon.
const BINDING: f64 = 16.0;
/// The energy for each nucleon by which neutron matter of that density lies above it.
const SYMMETRY_ENERGY: f64 = 29.3;
/// The volume from which an alpha particle excludes nucleons, fm³.
pub(super) const ALPHA_VOLUME: f64 = 24.0;
/// The alpha particle's measured binding energy.
pub(super) const ALPHA_BINDING: f64 = 28.296;
/// ħ²/2m for either nucleon, MeV fm².
const KINETIC: f64 = HBAR_C * HBAR_C * 1e26 / (2.0 * NEUTRON_MASS);

/// The force: its energy density is a n² + 4b n_n n_p + c n^(1+δ).
pub(super) struct Skyrme {
    a: f64,
    b: f64,
    c: f64,
    delta: f64,
    pub incompressibility: f64,
    alpha_binding: f64,
    fermi_gas: FermiGas,
}

impl Skyrme {
    pub fn new(incompressibility: f64, alpha_binding: f64) -> Self {
        let n = SATURATION_DENSITY;
        let kinetic = 0.6 * KINETIC * square(cbrt(1.5 * PI * PI * n));
        let stiffness = incompressibility + 2.0 * kinetic;
        let delta = stiffness / (3.0 * kinetic + 9.0 * BINDING);
        let b = (kinetic * (cbrt(4.0) - 1.0) - SYMMETRY_ENERGY) / n;
        let a = (delta * (kinetic + BINDING) - 2.0 / 3.0 * kinetic) / (n * (1.0 - delta)) - b;
        let c = stiffness / (9.0 * delta * (delta - 1.0) * pow(n, delta));
        Self { a, b, c, delta, incompressibility, alpha_binding, fermi_gas: FermiGas::new() }
    }

    pub fn at(&self, temperature: f64) -> Isotherm<'_> {
        let ln_quantum_density = 1.5 * ln(temperature / (4.0 * PI * KINETIC));
        Isotherm { force: self, temperature, ln_quantum_density }
    }
}

/// The force at one temperature.
#[derive(Clone, Copy)]
pub(super) struct Isotherm<'a> {
    pub force: &'a Skyrme,
    pub temperature: f64,
    /// ln n_Q = ln (mT / 2πħ²)^(3/2).
    pub ln_quantum_density: f64,
}

/// Uniform nucleons. Pairs are neutrons, then protons.
pub(super) struct Nucleons<const N: usize> {
    pub densities: [Dual<N>; 2],
    pub potentials: [Dual<N>; 2],
    pub pressure: Dual<N>,
}

impl Isotherm<'_> {
    /// Densities come as logarithms because those of cold vapour underflow.
    pub fn nucleons<const N: usize>(&self, ln_densities: [Dual<N>; 2]) -> Nucleons<N> {
        let Skyrme { a, b, c, delta, .. } = *self.force;
        let densities = [ln_densities[0].exp(), ln_densities[1].exp()];
        let total = densities[0] + densities[1] + 1e-100;
        let many_body = (total.ln() * delta).exp() * c;
        let field = total * (2.0 * a) + many_body * (1.0 + delta);
        let mut pressure = total * (total * a + many_body * delta) + densities[0] * densities[1] * (4.0 * b);
        let mut potentials = [field; 2];
        for kind in 0..2 {
            let own = ln_densities[kind];
            let gas = self.force.fermi_gas.at(own.value - self.ln_quantum_density - LN_2);
            let ideal = densities[kind] * own.chain(gas.pressure, gas.pressure_slope());
            let kinetic = own.chain(gas.eta, gas.eta_slope) * self.temperature;
            pressure = pressure + ideal * self.temperature;
            potentials[kind] = field + kinetic + densities[1 - kind] * (4.0 * b);
        }
        Nucleons { densities, potentials, pressure }
    }

    /// The logarithm of the density of alpha particles in equilibrium with these nucleons.
    pub fn ln_alphas<const N: usize>(&self, nucleons: &Nucleons<N>) -> Dual<N> {
        let [neutron, proton] = nucleons.potentials;
        let gain = (neutron + proton) * 2.0 - nucleons.pressure * ALPHA_VOLUME + self.force.alpha_binding;
        gain * (1.0 / self.temperature) + (self.ln_quantum_density + 3.0 * LN_2)
    }
}
