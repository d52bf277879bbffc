//! Integrals over the spherical shells of the whole grid, as if the grid's wedge filled the sphere.

use crate::hydro::Gas;
use crate::math::sin;
use crate::mesh::{Mesh, Span};
use crate::parallel::Tile;

/// 4π over the solid angle that a spherical grid covers.
pub(crate) fn wedges_in_sphere(mesh: &Mesh) -> f64 {
    let angles = mesh.grid[1].inner_faces();
    let (low, high) = (angles[0], angles[angles.len() - 1]);
    1.0 / (sin(0.5 * (low + high)) * sin(0.5 * (high - low)))
}

/// For each of `count` quantities, the integral over each shell of what `values(quantity, row, out)` writes.
/// Collective.
fn integrate_rows(tile: &Tile, count: usize, values: impl Fn(usize, Span, &mut [f64])) -> Vec<Vec<f64>> {
    let wedges = if tile.mesh.spherical { wedges_in_sphere(&tile.mesh) } else { 1.0 };
    tile.shell_sums(count, |quantity, span, terms| {
        let volume = tile.mesh.volume.row(span);
        values(quantity, span, terms);
        (0..span.len).for_each(|n| terms[n] *= wedges * volume.at(n));
    })
}

/// The same for a fixed number of quantities. Collective.
pub(crate) fn shell_integrals<const N: usize>(
    tile: &Tile,
    values: impl Fn(usize, Span, &mut [f64]),
) -> [Vec<f64>; N] {
    let mut totals = integrate_rows(tile, N, values);
    std::array::from_fn(|quantity| std::mem::take(&mut totals[quantity]))
}

/// The integral over each shell of each of the `values(row, zone)`. Collective.
pub(crate) fn shell_totals<const N: usize>(
    tile: &Tile,
    values: [&dyn Fn(Span, usize) -> f64; N],
) -> [Vec<f64>; N] {
    shell_integrals(tile, |quantity, span, out| {
        (0..span.len).for_each(|n| out[n] = values[quantity](span, n))
    })
}

/// The mass of each shell. Collective.
pub(crate) fn shell_masses(tile: &Tile, gas: &Gas) -> Vec<f64> {
    integrate_rows(tile, 1, |_, span, out| out.copy_from_slice(gas.density.row(span))).remove(0)
}
