//! Weak magnetism and recoil of nucleons (Horowitz 2002), as factors on the cross-sections without them.
//!
//! Each factor is an integral over angle of the cross-section of a nucleon at rest with constant form factors.

use super::couplings::{Current, NUCLEON_MASS, left_handed_share};
use crate::math::square;
use crate::quadrature::panels;
use crate::spectrum::Species;

/// The factor on the total cross-section for capture.
pub fn capture_factor(species: Species, energy: f64) -> f64 {
    factor(Current::CHARGED, species, energy, |_| 1.0)
}

/// The factor on the transport cross-section for scattering.
pub fn scattering_factor(current: Current, species: Species, energy: f64) -> f64 {
    factor(current, species, energy, |deflection| deflection)
}

fn factor(current: Current, species: Species, energy: f64, weight: impl Fn(f64) -> f64) -> f64 {
    let handedness = 2.0 * left_handed_share(species) - 1.0;
    let integral = |recoil: f64| -> f64 {
        panels(&[0.0, 0.5, 2.0])
            .map(|(deflection, width)| {
                width * weight(deflection) * differential(current, handedness, recoil, deflection)
            })
            .sum()
    };
    integral(energy / NUCLEON_MASS) / integral(0.0)
}

/// dσ/dcos θ over E², up to a constant (Llewellyn Smith 1972). `recoil` is E/M and `deflection` 1 − cos θ.
fn differential(current: Current, handedness: f64, recoil: f64, deflection: f64) -> f64 {
    let Current { vector, axial, magnetic } = current;
    // The energy that the lepton keeps, and Q²/4E² and Q²/4M².
    let kept = 1.0 / (1.0 + recoil * deflection);
    let transfer = 0.5 * deflection * kept;
    let tau = transfer * square(recoil);
    let crossing = 1.0 - transfer * recoil;
    let a = (1.0 + tau) * square(axial) - (1.0 - tau) * (square(vector) - tau * square(magnetic))
        + 4.0 * tau * vector * magnetic;
    let b = 4.0 * handedness * recoil * axial * (vector + magnetic);
    let c = square(axial) + square(vector) + tau * square(magnetic);
    square(kept) * (transfer * (a + b * crossing) + c * square(crossing))
}
