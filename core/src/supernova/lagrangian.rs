//! The Lagrangian zones of a star's ejecta, and the mixing of their composition (Morozova et al. 2015).

use crate::math::{cbrt, cube, interpolate, ln, max, min};
use crate::matter::nuclei::{EQUILIBRIUM, Fractions};

/// How often the boxcar passes.
const PASSES: usize = 4;
/// Zones are equal steps in q + a ln(q + q₀) − a ln(1 − q + q₁), where q is the share of the ejecta inside. These are a, q₀ and q₁.
const GRADING: [f64; 3] = [0.06, 0.01, 2e-5];

/// The faces of so many `zones`, from the mass `cut` to the last of some `faces` that have these `masses` inside. Those at both
/// ends are lighter, for the blast and for the breakout. `spacing(radius)` rises, and adds to the sum whose steps are equal.
pub(super) fn graded_faces(
    faces: &[f64],
    masses: &[f64],
    cut: f64,
    zones: usize,
    spacing: impl Fn(f64) -> f64,
) -> Vec<f64> {
    let ([weight, inner, outer], ejected) = (GRADING, masses[masses.len() - 1] - cut);
    let cubes: Vec<f64> = faces.iter().map(|&face| cube(face)).collect();
    let radius = |share: f64| cbrt(interpolate(masses, &cubes, cut + share * ejected));
    let place =
        |share: f64| share + weight * ln((share + inner) / (1.0 - share + outer)) + spacing(radius(share));
    let face = |n: usize| {
        let wanted = place(0.0) + (place(1.0) - place(0.0)) * n as f64 / zones as f64;
        radius(root([0.0, 1.0], |share| place(share) < wanted))
    };
    (0..zones).map(face).chain([faces[faces.len() - 1]]).collect()
}

/// Mixes the `nuclei` and `ye` of the zones between these `masses` over a `width`.
pub(super) fn mix_composition(masses: &[f64], width: f64, nuclei: &mut [Fractions], ye: &mut [f64]) {
    (0..EQUILIBRIUM)
        .for_each(|kind| mix(masses, width, nuclei.iter_mut().map(|zone| &mut zone[kind]).collect()));
    mix(masses, width, ye.iter_mut().collect());
}

/// The number in a `range` at which `is_too_low` turns false.
pub(super) fn root(range: [f64; 2], is_too_low: impl Fn(f64) -> bool) -> f64 {
    let halve = |[low, high]: [f64; 2], _| {
        if is_too_low(0.5 * (low + high)) { [0.5 * (low + high), high] } else { [low, 0.5 * (low + high)] }
    };
    (0..60).fold(range, halve)[0]
}

/// The share of each zone, between these `masses`, that lies within a `range` of them.
pub(super) fn shares(masses: &[f64], [low, high]: [f64; 2]) -> impl Iterator<Item = f64> {
    masses.windows(2).map(move |ends| max(min(ends[1], high) - max(ends[0], low), 0.0) / (ends[1] - ends[0]))
}

/// Each zone in turn, outward, evens out all that lies within the `width` above its foot. `masses` are those inside the faces.
fn mix(masses: &[f64], width: f64, mut values: Vec<&mut f64>) {
    for first in (0..values.len()).cycle().take(PASSES * values.len()) {
        let end = masses.partition_point(|&mass| mass < masses[first] + width).min(values.len());
        let masses = &masses[first..=end.max(first)];
        let shares: Vec<f64> = shares(masses, [masses[0], masses[0] + width]).collect();
        let weight = |n: usize| shares[n] * (masses[n + 1] - masses[n]);
        let held: f64 = (0..shares.len()).map(|n| weight(n) * *values[first + n]).sum();
        let mean = held / (0..shares.len()).map(weight).sum::<f64>();
        values[first..]
            .iter_mut()
            .zip(&shares)
            .for_each(|(value, share)| **value += share * (mean - **value));
    }
}
