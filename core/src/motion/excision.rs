//! A Lagrangian mesh above a remnant that swallows what falls back.
//!
//! The inner edge never moves in, and follows the blast out at a small share of its radius, so that steps lengthen. Faces that
//! fall toward it stop short, and the gas goes on through them.

use crate::math::{max, min, square};

/// The edge's radius, over that of the gas that moves outward as a mean over its kinetic energy.
pub(crate) const EDGE_SHARE: f64 = 0.02;
/// The thinnest that a zone of the stopped faces is, over its radius.
const THINNEST: f64 = 0.025;
/// They move outward at no more than this share of that gas's speed.
const FASTEST: f64 = 0.3;

/// Changes the `velocities` of these `faces`, which are those of the gas in zones of these `masses`.
pub(super) fn keep_clear(faces: &[f64], masses: &[f64], velocities: &mut [f64]) {
    let mean = |of: &[f64]| {
        let weight = |n: usize| masses[n] * square(max(velocities[n + 1], 0.0));
        (0..masses.len()).map(|n| weight(n) * of[n + 1]).sum::<f64>()
            / ((0..masses.len()).map(weight).sum::<f64>() + 1e-290)
    };
    let (radius, speed) = (mean(faces), mean(velocities));
    velocities[0] = EDGE_SHARE * speed * (EDGE_SHARE * radius / (faces[0] + 1e-290) - 1.0).clamp(0.0, 1.0);
    for n in 1..faces.len() {
        let ratio = faces[n] / (faces[n - 1] + 1e-290);
        // A zone that is too thin widens, and one that is nearly so closes ever more slowly.
        let room = (ratio - 1.0) / THINNEST - 1.0;
        let widening = -THINNEST * min(room, 0.0) * max(velocities[n - 1].abs(), -velocities[n]);
        let carried = min(velocities[n - 1] * ratio + widening, FASTEST * speed);
        if velocities[n] >= carried || room >= 1.0 {
            break;
        }
        velocities[n] = carried - (carried - velocities[n]) * max(room, 0.0);
    }
}
