//! Storing the composition at the table's nodes, and interpolating between them.

use std::array::from_fn;

use super::vapour::Baryons;
use crate::math::{exp, expm1, ln, ln_1p, max};
use crate::matter::Composition;

/// A light particle's mass fraction X is interpolated as ln(exp(X / `TRACE`) − 1). That is geometric for a
/// trace, which varies exponentially, and linear for the bulk, which conserves charge.
const TRACE: f64 = 0.02;
/// The value of a packed field is its offset plus so many of its units.
const OFFSETS: [f64; 6] = [-80.0, -80.0, -80.0, 0.0, 0.0, 0.0];
const UNITS: [f64; 6] = [2e-3, 2e-3, 2e-3, 1.0 / 65535.0, 2e-4, 1.0 / 65535.0];

/// A node's composition in 16-bit fixed point: neutrons, protons, alpha particles, X of nuclei, ln A and Z/A.
#[derive(Clone, Copy)]
pub(super) struct Packed([u16; 6]);

impl Packed {
    pub fn new(baryons: &Baryons) -> Self {
        let [neutrons, protons, alphas] =
            from_fn(|kind| ln(expm1(max(baryons.fractions[kind], 0.0) / TRACE)));
        let ln_mass_number = ln(max(baryons.mass_number, 4.0));
        let values = [neutrons, protons, alphas, baryons.fractions[3], ln_mass_number, baryons.proton_share];
        Self(from_fn(|field| ((values[field] - OFFSETS[field]) / UNITS[field] + 0.5) as u16))
    }
}

/// A weighted mean of nodes.
#[derive(Default)]
pub(super) struct Mixture([f64; 6]);

impl Mixture {
    /// Adds a node. Its nucleus counts in proportion to its mass in nuclei.
    pub fn add(&mut self, node: Packed, weight: f64) {
        let heavy = weight * (f64::from(node.0[3]) + 1e-9);
        for field in 0..3 {
            self.0[field] += weight * f64::from(node.0[field]);
        }
        self.0[3] += heavy;
        self.0[4] += heavy * f64::from(node.0[4]);
        self.0[5] += heavy * f64::from(node.0[5]);
    }

    /// The composition, without chemical potentials, once the weights add up to one.
    pub fn composition(&self) -> Composition {
        let value = |field: usize| OFFSETS[field] + self.0[field] * UNITS[field];
        let [neutrons, protons, alphas] = from_fn(|field| TRACE * ln_1p(exp(value(field))));
        let total = neutrons + protons + alphas + value(3);
        let mass_number = exp(value(4) / self.0[3]);
        Composition {
            neutrons: neutrons / total,
            protons: protons / total,
            alphas: alphas / total,
            nuclei: value(3) / total,
            mass_number,
            charge: mass_number * value(5) / self.0[3],
            ..Composition::default()
        }
    }
}
