//! Captures on heavy nuclei by the formula of Langanke et al. 2003, with model 2 of Raduta, Gulminelli & Oertel 2017.
//!
//! ```text
//! dλ/de = (B ln 2/K) e² (e + ΔE − Q)² f(e + ΔE − Q) / (mₑc²)⁵,    Q = μp − μn,    ΔE = bI + c
//! ```
//! for each nucleus, where f is the electrons' occupancy and I = (N − Z)/A.

use super::captures::Exchange;
use super::lanes::update_groups;
use super::targets::Targets;
use crate::constants::{ELECTRON_MASS, HBAR_C, LIGHT_SPEED};
use crate::math::{cube, exp, interpolate, log10, max, square};
use crate::simd::vectorised;
use std::f64::consts::{LN_2, PI};

/// B ln 2/K, 1/s.
const STRENGTH: f64 = 4.6 * LN_2 / 6146.0;
/// The fit's temperatures, MeV, and its values of log₁₀ ρYe. Beyond them it is level.
const TEMPERATURES: [f64; 4] = [0.43, 0.86, 2.59, 8.62];
const DENSITIES: [f64; 4] = [8.0, 9.0, 10.0, 11.0];
/// b and c at each, MeV.
const FIT: [[[f64; 2]; 4]; 4] = [
    [[-14.2, 3.31], [-13.7, 3.50], [-8.26, 3.37], [52.8, -1.87]],
    [[-10.4, 3.62], [-8.19, 3.56], [1.94, 2.72], [55.7, -2.25]],
    [[11.6, 1.10], [13.5, 0.894], [26.3, -0.29], [72.4, -4.75]],
    [[101.0, -9.99], [101.0, -10.0], [103.0, -10.2], [123.0, -12.5]],
];

/// ΔE of the mean nucleus, MeV, among electrons of this ρYe, g/cm³.
pub fn excitation(targets: &Targets, electrons: f64) -> f64 {
    let (excess, density) = (1.0 - 2.0 * targets.charge / targets.mass_number, log10(electrons));
    let at_each = FIT.map(|row| interpolate(&DENSITIES, &row.map(|[b, c]| b * excess + c), density));
    interpolate(&TEMPERATURES, &at_each, targets.temperature)
}

/// Adds the opacity of νe A′ ⇌ e⁻ A, where the daughter has this `excitation`.
pub fn add_captures(targets: &Targets, excitation: f64, energies: &[f64], opacity: &mut [f64]) {
    let per_state =
        2.0 * PI * PI * cube(HBAR_C) / (LIGHT_SPEED * square(ELECTRON_MASS) * cube(ELECTRON_MASS));
    let (emitters, coldness) = (targets.nuclei * STRENGTH * per_state, 1.0 / targets.temperature);
    if emitters > 0.0 {
        // The fit can pass below zero, for nuclei that it was not made for.
        let excitation = max(excitation, 0.0);
        let absorbers = emitters * exp(-excitation * coldness);
        let exchange = Exchange { emitters, absorbers, potential: targets.electron_potential, coldness };
        add(exchange, targets.nucleon_potential_difference + excitation, energies, opacity);
    }
}

vectorised! {
    fn add(exchange: Exchange, threshold: f64, energies: &[f64], opacity: &mut [f64]) {
        update_groups(opacity, [energies], #[inline(always)] |opacity, [energy]| {
            opacity + square(max(energy + threshold, 0.0)) * exchange.active(energy + threshold)
        });
    }
}
