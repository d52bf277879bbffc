//! What one zone does to a ray.

use crate::math::{max, square};

/// The part of an optical depth whose transmission is a cubic.
pub(super) const PART: f64 = 1.0 / 16.0;

/// The share that crosses that `part`.
#[inline(always)]
pub(super) fn root(part: f64) -> f64 {
    max(1.0 - part * (1.0 - part * (0.5 - part * (1.0 / 6.0))), 0.0)
}

/// The share that crosses all the parts.
#[inline(always)]
pub(super) fn whole(root: f64) -> f64 {
    square(square(square(square(root))))
}

/// e⁻ˣ to 1e-5. It reaches zero at an optical `depth` of 26.
#[inline(always)]
pub(super) fn transmission(depth: f64) -> f64 {
    whole(root(depth * PART))
}

/// The steady intensity that leaves a zone in which part of a ring is [`turning`](super::Ring::turning), and the share of it that
/// is the zone's own. The zone has `passed` so much of the rest.
#[inline(always)]
pub(super) fn turn(
    turning: [f64; 2],
    opacity: f64,
    passed: f64,
    [inward, outward, source]: [f64; 3],
) -> (f64, f64) {
    let [share, chord] = turning;
    let (passed, turned) = ((1.0 - share) * passed, share * transmission(opacity * chord));
    let absorbed = max(1.0 - (passed + turned), 0.0);
    (passed * outward + turned * inward + absorbed * source, absorbed)
}
