//! Lattimer & Swesty's (1991) Skyrme force. Units are MeV and fm.

use std::f64::consts::PI;

use super::dual::Dual;
use super::nucleons::{Heat, KINETIC, Nucleons};
use crate::math::{cbrt, pow, square};

/// Density of cold symmetric matter at zero pressure, 1/fm³.
pub(super) const SATURATION_DENSITY: f64 = 0.155;
/// Its binding energy for each nucleon.
const BINDING: f64 = 16.0;
/// The energy for each nucleon by which neutron matter of that density lies above it.
const SYMMETRY_ENERGY: f64 = 29.3;

/// Its energy density is a n² + 4b n_n n_p + c n^(1+δ).
pub(super) struct Skyrme {
    a: f64,
    b: f64,
    c: f64,
    delta: f64,
}

impl Skyrme {
    pub fn new(incompressibility: f64) -> Self {
        let n = SATURATION_DENSITY;
        let kinetic = 0.6 * KINETIC * square(cbrt(1.5 * PI * PI * n));
        let stiffness = incompressibility + 2.0 * kinetic;
        let delta = stiffness / (3.0 * kinetic + 9.0 * BINDING);
        let b = (kinetic * (cbrt(4.0) - 1.0) - SYMMETRY_ENERGY) / n;
        let a = (delta * (kinetic + BINDING) - 2.0 / 3.0 * kinetic) / (n * (1.0 - delta)) - b;
        let c = stiffness / (9.0 * delta * (delta - 1.0) * pow(n, delta));
        Self { a, b, c, delta }
    }

    pub fn nucleons<const N: usize>(&self, heat: Heat, ln_densities: [Dual<N>; 2]) -> Nucleons<N> {
        let Self { a, b, c, delta } = *self;
        let densities = [ln_densities[0].exp(), ln_densities[1].exp()];
        let total = densities[0] + densities[1] + 1e-100;
        let many_body = (total.ln() * delta).exp() * c;
        let field = total * (2.0 * a) + many_body * (1.0 + delta);
        let mut pressure = total * (total * a + many_body * delta) + densities[0] * densities[1] * (4.0 * b);
        let mut potentials = [field; 2];
        for kind in 0..2 {
            let [degeneracy, each] = heat.ideal_gas(ln_densities[kind]);
            pressure = pressure + densities[kind] * each * heat.temperature;
            potentials[kind] = field + degeneracy * heat.temperature + densities[1 - kind] * (4.0 * b);
        }
        Nucleons { densities, potentials, pressure }
    }
}
