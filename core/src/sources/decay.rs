//! The decay of ⁵⁶Ni through ⁵⁶Co, and where in a sphere its gamma rays are absorbed (Swartz, Sutherland & Harkness 1995).
//!
//! Each ray stands for a ring of impact parameters. Its path in a zone is the volume that they share over the ring's area, so the
//! rays emit just what the nickel does, and conserve energy.

use crate::constants::DAY;
use crate::hydro::Gas;
use crate::math::{cube, exp, expm1, max, square};
use crate::matter::nuclei::NICKEL;
use crate::parallel::Tile;
use std::f64::consts::PI;

/// The heating by each gram of initial nickel is the sum of two terms: erg/s at the start, and the time of an e-fold.
const TERMS: [[f64; 2]; 2] = [[3.24e10, 8.8 * DAY], [7.29e9, 111.3 * DAY]];
/// The gamma rays' opacity over Ye, cm²/g.
const OPACITY: f64 = 0.06;
const RINGS: usize = 32;
/// They heat where they start, if every zone with nickel has this optical depth.
const OPAQUE: f64 = 100.0;

/// What a gram of initial nickel gives off between two times, erg/s. They may be equal.
pub(crate) fn power([start, end]: [f64; 2]) -> f64 {
    let mean = |folds: f64| if folds > 0.0 { -expm1(-folds) / folds } else { 1.0 };
    TERMS.iter().map(|[first, life]| first * exp(-start / life) * mean((end - start) / life)).sum()
}

/// For each zone of a 1-D grid, the mass of nickel whose gamma rays it absorbs, g. Collective.
pub(crate) fn absorbed(tile: &Tile, gas: &Gas) -> Vec<f64> {
    let lines = tile.shell_sums(2, |quantity, row, out| {
        let (density, other) = (gas.density.row(row), [&gas.advected[NICKEL], &gas.ye][quantity].row(row));
        (0..row.len).for_each(|n| out[n] = density[n] * max(other[n], 0.0) * [1.0, OPACITY][quantity]);
    });
    absorb(tile.mesh.grid[0].inner_faces(), &lines[0], &lines[1])
}

/// The same for these densities of `nickel` and `opacities`, 1/cm.
fn absorb(faces: &[f64], nickel: &[f64], opacities: &[f64]) -> Vec<f64> {
    let zones = nickel.len();
    let mut taken: Vec<f64> =
        (0..zones).map(|n| nickel[n] * 4.0 * PI / 3.0 * (cube(faces[n + 1]) - cube(faces[n]))).collect();
    let faint = 1e-6 * taken.iter().sum::<f64>();
    if (0..zones).all(|n| taken[n] <= faint || opacities[n] * (faces[n + 1] - faces[n]) > OPAQUE) {
        return taken;
    }
    // Of the half of each face's sphere that lies beyond the ring's inner edge, the volume.
    let mut beyond: Vec<f64> = faces.iter().map(|&radius| 2.0 * PI / 3.0 * cube(radius)).collect();
    let (mut inner, mut segments) = (0.0, Vec::with_capacity(zones));
    for edge in (1..=RINGS).map(|ring| faces[(ring * zones).div_ceil(RINGS)]) {
        if edge == inner {
            continue;
        }
        let (area, first) = (
            PI * (square(edge) - square(inner)),
            faces.partition_point(|&face| face <= inner).saturating_sub(1),
        );
        let mut within = |face: usize| {
            let left = 2.0 * PI / 3.0 * cube(max((faces[face] - edge) * (faces[face] + edge), 0.0).sqrt());
            std::mem::replace(&mut beyond[face], left) - left
        };
        let mut below = within(first);
        segments.clear();
        for n in first..zones {
            let above = within(n + 1);
            let volume = max(above - std::mem::replace(&mut below, above), 0.0);
            let depth = opacities[n] * volume / area;
            let kept = exp(-depth);
            segments.push((
                n,
                kept,
                nickel[n] * volume * if depth > 1e-5 { (1.0 - kept) / depth } else { 1.0 - 0.5 * depth },
            ));
        }
        let mut carried = 0.0;
        for &(n, kept, emitted) in segments.iter().rev().chain(&segments) {
            let leaving = carried * kept + emitted;
            (taken[n], carried) = (taken[n] + (carried - leaving), leaving);
        }
        inner = edge;
    }
    taken.into_iter().map(|mass| max(mass, 0.0)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// What escapes from a uniform sphere of radial depth τ is (3/4τ) [1 − 1/2τ² + (1/τ + 1/2τ²) exp(−2τ)].
    #[test]
    fn a_uniform_sphere_keeps_its_share_of_the_gamma_rays() {
        let faces: Vec<f64> = (0..=100).map(|n| f64::from(n) / 100.0).collect();
        for depth in [0.05, 1.0, 30.0] {
            let kept = absorb(&faces, &[0.75 / PI; 100], &[depth; 100]).iter().sum::<f64>();
            let escaped = 0.75 / depth
                * (1.0 - 0.5 / square(depth) + (1.0 / depth + 0.5 / square(depth)) * exp(-2.0 * depth));
            assert!((kept / (1.0 - escaped) - 1.0).abs() < 3e-3, "{kept} at a depth of {depth}");
        }
    }
}
