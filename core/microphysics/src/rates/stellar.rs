//! The Rosseland mean opacity of a star's gas to photons, in closed form. T is in K.
//!
//! ```text
//! κ   = σ_T nₑ/ρ + 1/(1/κ_K + 1/κ_H),    cm²/g
//! κ_K = 6e24 ρ/T^3.5 + (1e24 ρ/T³)^(1/3)/(1 + ((log₁₀T − 5.24)/0.15)²),    κ_H = 6e-31 √ρ T⁹
//! ```
//! κ_K is Kramers's law with the bump of iron, and κ_H is that of H⁻. They are fitted to OPAL's tables for solar metals.

use crate::constants::{ATOMIC_MASS, KELVIN};
use crate::math::{cbrt, cube, ln_of_normal, square};
use crate::matter::{Blend, Ionising, Zones};

/// Thomson's cross-section, cm².
const THOMSON: f64 = 6.652_458_7e-25;

/// κ in some zones, cm²/g.
pub fn opacities(zones: Zones<'_>, blends: &[Blend]) -> Vec<f64> {
    let mut values = Ionising::electrons(zones, blends);
    (0..values.len())
        .for_each(|n| values[n] = opacity(zones.density[n], zones.temperature[n] / KELVIN, values[n]));
    values
}

fn opacity(density: f64, kelvin: f64, electrons: f64) -> f64 {
    let (crowding, from_bump) =
        (1e24 * density / cube(kelvin), (ln_of_normal(kelvin) / std::f64::consts::LN_10 - 5.24) / 0.15);
    let kramers = 6.0 * crowding / kelvin.sqrt() + cbrt(crowding) / (1.0 + square(from_bump));
    let negative_ion = 6e-31 * density.sqrt() * cube(cube(kelvin));
    THOMSON / ATOMIC_MASS * electrons + 1.0 / (1.0 / kramers + 1.0 / negative_ion)
}

/// The least κ of a supernova's ejecta, which stands for lines and for ionisation by gamma rays (Morozova et al. 2015).
pub fn floor(blend: &Blend) -> f64 {
    0.01 + 0.23 * (blend.elements()[2] - 0.02) / 0.98
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matter::ionising::tests::mixture;

    #[test]
    fn solar_gas_scatters_as_its_electrons_do_until_it_recombines() {
        let at = |kelvin: f64| {
            opacities(
                Zones { density: &[1e-12], temperature: &[kelvin * KELVIN], ye: &[0.85] },
                &[mixture(0.7, 0.28)],
            )[0]
        };
        for (kelvin, expected) in [(6000.0, 0.0327), (1e4, 0.347), (1e7, 0.2 * 1.7)] {
            assert!((at(kelvin) / expected - 1.0).abs() < 0.01, "{} at {kelvin} K", at(kelvin));
        }
        assert!(at(3000.0) < 1e-4);
    }
}
