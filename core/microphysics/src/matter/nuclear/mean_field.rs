//! Uniform nucleons in [SFHo](super::sfho) at any temperature. Units are MeV and fm.
//!
//! The cold energy is the model's own: that of free nucleons, plus n²w from a table. Heat is that of a Fermi gas with
//! the Landau mass m_L² = m*² + k² + 5m*T/2, which is right in the degenerate and the classical limit. The fields are
//! those of cold matter, and m* that of symmetric matter: the free energy is stationary in them, so that costs little.

use std::array::from_fn;
use std::f64::consts::PI;

use super::dual::{Dual, newton_step};
use super::nucleons::{Heat, KINETIC, Nucleons};
use super::sfho;
use crate::constants::NEUTRON_MASS;
use crate::math::{cbrt, cube, ln, max, pow, square};

/// The table's spacing in u = n^(1/3), and its last node. That is beyond 3e15 g/cm³, and short of 2.1/fm³, past
/// which the equation of ω has no solution.
const SPACING: f64 = 0.0125;
const NODES: usize = 100;
/// The values of y² to which polynomials are fitted, where y = (n_n − n_p)/n.
const ASYMMETRIES: [f64; TERMS] = [1e-4, 0.15, 0.5, 0.85, 1.0];
const TERMS: usize = 5;

/// Coefficients of cubic B-splines in u.
pub(super) struct MeanField {
    /// For each power of y²: of w, and of (Un − Up)/yn.
    energy: [Vec<f64>; TERMS],
    isovector: [Vec<f64>; TERMS],
    /// Of (m − m*)/n.
    scalar: Vec<f64>,
}

/// The coefficients of the polynomial in y² that has these values.
fn polynomial(values: [f64; TERMS]) -> [f64; TERMS] {
    let row =
        |n: usize| Dual { value: -values[n], slopes: from_fn(|power| pow(ASYMMETRIES[n], power as f64)) };
    newton_step(from_fn(row))
}

/// The spline through values at the nodes from 1 on, which goes on straight to u = 0. Its first node is −1.
fn spline(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut values: Vec<f64> = values.collect();
    (0..3).for_each(|_| values.insert(0, 2.0 * values[0] - values[1]));
    values.windows(3).map(|near| near[1] - (near[0] - 2.0 * near[1] + near[2]) / 6.0).collect()
}

/// A spline's value, and its first two derivatives by u.
fn evaluate(spline: &[f64], root: f64) -> [f64; 3] {
    let first = ((root / SPACING) as usize).min(spline.len() - 4);
    let (t, [a, b, c, d]) = (root / SPACING - first as f64, from_fn(|n| spline[first + n]));
    let [value, slope, bend, twist] =
        [(a + 4.0 * b + c) / 6.0, 0.5 * (c - a), a - 2.0 * b + c, d - a + 3.0 * (b - c)];
    [
        value + t * (slope + t * (0.5 * bend + t * twist / 6.0)),
        (slope + t * (bend + 0.5 * t * twist)) / SPACING,
        (bend + t * twist) / square(SPACING),
    ]
}

/// A spline's value, and its derivative by ln n.
fn with_slope<const N: usize>(spline: &[f64], root: Dual<N>) -> [Dual<N>; 2] {
    let [value, slope, bend] = evaluate(spline, root.value);
    [root.chain(value, slope), root.chain(root.value * slope / 3.0, (slope + root.value * bend) / 3.0)]
}

impl MeanField {
    pub fn new() -> Self {
        let mut fields = [[0.0; 3]; TERMS];
        let node = |index: usize| {
            let density = cube(index as f64 * SPACING);
            let each: [[f64; 3]; TERMS] = from_fn(|n| {
                let asymmetry = ASYMMETRIES[n].sqrt();
                let densities = [1.0, -1.0].map(|sign| 0.5 * density * (1.0 + sign * asymmetry));
                let free: f64 =
                    densities.iter().map(|own| 0.6 * KINETIC * own * square(cbrt(3.0 * PI * PI * own))).sum();
                let cold = sfho::solve(densities, &mut fields[n]);
                [
                    (cold.energy - free) / square(density),
                    cold.isovector / (asymmetry * density),
                    cold.scalar / density,
                ]
            });
            (polynomial(each.map(|it| it[0])), polynomial(each.map(|it| it[1])), each[0][2])
        };
        let nodes: Vec<_> = (1..=NODES).map(node).collect();
        Self {
            energy: from_fn(|power| spline(nodes.iter().map(|node| node.0[power]))),
            isovector: from_fn(|power| spline(nodes.iter().map(|node| node.1[power]))),
            scalar: spline(nodes.iter().map(|node| node.2)),
        }
    }

    /// Un − Up.
    pub fn potential_difference(&self, [neutrons, protons]: [f64; 2]) -> f64 {
        let total = max(neutrons + protons, 1e-100);
        let (root, squared) = (cbrt(total), square((neutrons - protons) / total));
        (neutrons - protons)
            * self.isovector.iter().rev().fold(0.0, |sum, spline| sum * squared + evaluate(spline, root)[0])
    }

    pub fn nucleons<const N: usize>(&self, heat: Heat, ln_densities: [Dual<N>; 2]) -> Nucleons<N> {
        let (densities, temperature) = ([ln_densities[0].exp(), ln_densities[1].exp()], heat.temperature);
        let total = densities[0] + densities[1] + 1e-100;
        let (root, asymmetry) = (total.cbrt(), (densities[0] - densities[1]) / total);

        // w, and its derivatives by ln n and by y².
        let (squared, [mut w, mut w_density, mut w_squared]) = (asymmetry.square(), [Dual::constant(0.0); 3]);
        for [value, slope] in self.energy.iter().rev().map(|spline| with_slope(spline, root)) {
            (w, w_density, w_squared) =
                (w * squared + value, w_density * squared + slope, w_squared * squared + w);
        }
        let mut pressure = total.square() * (w + w_density);
        let mut potentials = [1.0, -1.0]
            .map(|sign| total * (w * 2.0 + w_density + w_squared * asymmetry * (-asymmetry + sign) * 2.0));

        let [scalar, scalar_slope] = with_slope(&self.scalar, root);
        let mass = -total * scalar + NEUTRON_MASS;
        let mass_slope = -(scalar + scalar_slope) * (mass + 1.25 * temperature);
        for kind in 0..2 {
            let fermi_energy = ((ln_densities[kind] + ln(3.0 * PI * PI)) * (2.0 / 3.0)).exp() * KINETIC;
            let landau = mass * (mass + 2.5 * temperature) + fermi_energy * (2.0 * NEUTRON_MASS);
            let lightness = landau.sqrt().recip() * NEUTRON_MASS;
            let [degeneracy, each] = heat.ideal_gas(ln_densities[kind] + lightness.ln() * 1.5);
            // The heat of a nucleon, over m_L². The free energy falls by the heat as ln m_L rises.
            let warmth = (each * (1.5 * temperature) - fermi_energy * lightness * 0.6) / landau;
            let (by_own, by_total) =
                (warmth * fermi_energy * (2.0 / 3.0 * NEUTRON_MASS), warmth * mass_slope * densities[kind]);
            let cold = fermi_energy * (-lightness + 1.0);
            potentials[kind] = potentials[kind] + degeneracy * temperature + cold - by_own;
            potentials = potentials.map(|potential| potential - by_total);
            pressure =
                pressure + densities[kind] * (each * temperature + cold * 0.4 - by_own) - total * by_total;
        }
        Nucleons { densities, potentials, pressure }
    }
}
