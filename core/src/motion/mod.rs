//! How the faces along x1 move. All rows share one velocity w for each face, and every tile finds those of the whole grid.

mod adaptive;
mod excision;

pub(crate) use adaptive::Adaptive;
pub(crate) use excision::EDGE_SHARE;

use crate::gravity::shell_integrals;
use crate::hydro::Gas;
use crate::parallel::Tile;

/// w on each face of a Lagrangian mesh. If it `excises`, it keeps clear of its inner edge. Collective.
pub(crate) fn lagrangian(tile: &Tile, gas: &Gas, excises: bool) -> Vec<f64> {
    let (mut velocities, masses) = of_gas(tile, gas);
    if excises {
        excision::keep_clear(tile.mesh.grid[0].inner_faces(), &masses, &mut velocities);
    }
    velocities
}

/// The gas's velocity on each face, as a mean over the mass beside it; and each shell's mass.
fn of_gas(tile: &Tile, gas: &Gas) -> (Vec<f64>, Vec<f64>) {
    let [lower, upper, masses] = shell_integrals(tile, |quantity, row, out| {
        out.copy_from_slice(gas.density.row(row));
        if quantity < 2 {
            crate::rows::scale_by(gas.velocity[0].row(row.shift(0, quantity as isize)), out);
        }
    });
    let zones = masses.len();
    let on_face = |face: usize| match face {
        0 if !tile.periodic[0] => lower[0] / masses[0],
        _ if face == zones && !tile.periodic[0] => upper[zones - 1] / masses[zones - 1],
        _ => {
            let (below, above) = ((face + zones - 1) % zones, face % zones);
            (upper[below] + lower[above]) / (masses[below] + masses[above])
        }
    };
    ((0..=zones).map(on_face).collect(), masses)
}
