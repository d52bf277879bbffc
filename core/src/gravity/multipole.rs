//! The part of Newton's field that is not spherical, as a sum over Legendre polynomials.
//!
//! A grid that ends at the equator stands for a star that is mirrored there, so its odd moments vanish.

use super::Gravity;
use super::monopole::shell_totals;
use crate::constants::GRAVITATION;
use crate::math::{cos, pow};
use crate::mesh::{Coordinates, Field, GHOSTS};
use crate::parallel::Tile;

/// P_l(x) and P_(l+1)(x) − P_(l−1)(x), which is 2l + 1 times its integral.
fn legendre(order: usize, x: f64) -> (f64, f64) {
    let mut values = [0.0, 1.0, x];
    for l in (1..=order).map(|l| l as f64) {
        values = [values[1], values[2], ((2.0 * l + 1.0) * x * values[2] - l * values[1]) / (l + 1.0)];
    }
    (values[1], values[2] - values[0])
}

/// ∫ ρ P_l r<ˡ / r>ˡ⁺¹ dV at the centre of each shell and of one ghost zone at each end, for shells whose
/// ∫ ρ P_l dV are `moments`, spread evenly through them.
fn radial_part(radii: &Coordinates, order: usize, moments: &[f64]) -> Vec<f64> {
    let (faces, centres, l) = (radii.inner_faces(), radii.inner_centres(), order as f64);
    let density = |n: usize| 3.0 * moments[n] / (pow(faces[n + 1], 3.0) - pow(faces[n], 3.0));
    // What a layer between two radii gives on its outer surface, and on its inner one.
    let outward = |low: f64, high: f64| high * high * (1.0 - pow(low / high, l + 3.0)) / (l + 3.0);
    let inward = |low: f64, high: f64| match order {
        _ if low == 0.0 => 0.0,
        2 => low * low * crate::math::ln(high / low),
        _ => low * low * (1.0 - pow(low / high, l - 2.0)) / (l - 2.0),
    };
    let count = moments.len();
    let mut sums = vec![0.0; count + 2];
    let mut within = 0.0;
    for n in 0..count {
        sums[n + 1] =
            within * pow(faces[n] / centres[n], l + 1.0) + density(n) * outward(faces[n], centres[n]);
        within =
            within * pow(faces[n] / faces[n + 1], l + 1.0) + density(n) * outward(faces[n], faces[n + 1]);
    }
    sums[count + 1] = within * pow(faces[count] / radii.centres[GHOSTS + count], l + 1.0);
    let mut beyond = 0.0;
    for n in (0..count).rev() {
        sums[n + 1] +=
            beyond * pow(centres[n] / faces[n + 1], l) + density(n) * inward(centres[n], faces[n + 1]);
        beyond = beyond * pow(faces[n] / faces[n + 1], l) + density(n) * inward(faces[n], faces[n + 1]);
    }
    sums[0] = sums[1];
    sums
}

/// Adds the moments from 1 to `highest` to a spherical field.
pub(super) fn add(
    tile: &Tile,
    grid: &[Coordinates; 2],
    density: &Field,
    highest: usize,
    gravity: &mut Gravity,
) {
    let (mesh, layout, first) = (&tile.mesh, tile.mesh.layout, tile.mesh.offset[0]);
    let mirrored = super::wedges_in_sphere(grid) > 1.5;
    // Only departures from each shell's first ray count, so that a sphere has no moments even in rounding.
    let on_first_ray = |span| mesh.place(span)[1] == 0;
    let base = tile.shell_sums(|span, out| {
        if on_first_ray(span) {
            out.copy_from_slice(density.row(span))
        }
    });
    let around = || layout.block([0, 1].map(|axis| layout.inner(axis).start - 1..layout.inner(axis).end + 1));
    let mut potential = Field::new(layout, 1);
    for order in (1..=highest).filter(|order| !mirrored || order % 2 == 0) {
        let moments = shell_totals(tile, grid, |span, out| {
            let [low, high] = [span.j, span.j + 1].map(|j| cos(mesh.faces[1][j]));
            let mean =
                (legendre(order, low).1 - legendre(order, high).1) / ((2 * order + 1) as f64 * (low - high));
            (0..span.len).for_each(|n| out[n] = (density.row(span)[n] - base[first + n]) * mean);
        });
        let radial = radial_part(&grid[0], order, &moments);
        for span in around() {
            let angular = GRAVITATION * legendre(order, cos(mesh.centres[1][span.j])).0;
            potential
                .at_mut(span)
                .iter_mut()
                .zip(&radial[first..])
                .for_each(|(value, radial)| *value -= angular * radial);
        }
    }
    for span in around() {
        for (field, share) in [(&mut gravity.potential, 1.0), (&mut gravity.energy, 0.5)] {
            field
                .at_mut(span)
                .iter_mut()
                .zip(potential.row(span))
                .for_each(|(value, more)| *value += share * more);
        }
    }
    gravity.acceleration[1].all_mut().fill(0.0);
    for along in mesh.directions() {
        for span in layout.grown(along.axis, 0, 1) {
            let (low, high, inverse_gap) =
                (potential.row(span.below(along.axis)), potential.row(span), along.inverse_gap.row(span));
            for (n, pull) in gravity.acceleration[along.axis].at_mut(span).iter_mut().enumerate() {
                *pull -= (high[n] - low[n]) * inverse_gap.at(n);
            }
        }
    }
}
