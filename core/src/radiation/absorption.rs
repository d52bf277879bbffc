//! Emission and absorption by Kirchhoff's law.

use crate::constants::LIGHT_SPEED;
use crate::simd::{trim, vectorised};

vectorised! {
    /// What collisions give each channel in a step, c dt κ (B − E), and its derivatives.
    ///
    /// On entry `gain`, `by_temperature` and `by_ye` hold B and its derivatives. `damping` is −∂gain/∂E.
    pub(super) fn absorb(opacity: &[f64], dt: f64, energy: &[f64], gain: &mut [f64], by_temperature: &mut [f64], by_ye: &mut [f64], damping: &mut [f64]) {
        trim!(gain.len(), opacity, energy);
        for k in 0..gain.len() {
            let depth = LIGHT_SPEED * dt * opacity[k];
            gain[k] = depth * (gain[k] - energy[k]);
            by_temperature[k] *= depth;
            by_ye[k] *= depth;
            damping[k] = depth;
        }
    }
}
