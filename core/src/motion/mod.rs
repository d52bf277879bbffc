//! How the faces along x1 move. All rows share one velocity w for each face, and every tile finds those of the whole grid.

mod adaptive;

pub(crate) use adaptive::Adaptive;

use crate::gravity::shell_integrals;
use crate::hydro::{Envelope, Gas};
use crate::parallel::Tile;
use crate::problem::GridMotion;
use crate::state::State;

/// w on each face of the grid, or `None` if they stand still. Collective.
pub(crate) fn face_velocities(
    State { model, tile, fluid, gravity, envelope, .. }: &State,
) -> Option<Vec<f64>> {
    let (gas, gravity) = (&fluid.gas, gravity.as_ref().map(|gravity| &gravity.acceleration[0]));
    match model.settings.grid_motion {
        GridMotion::Fixed => None,
        GridMotion::Lagrangian => Some(of_gas(tile, gas)),
        GridMotion::Adaptive => {
            Some(Adaptive::new(model, tile, gas, gravity).velocities(envelope.as_ref().map(Envelope::reach)))
        }
    }
}

/// The gas's velocity on each face, as a mean over the mass beside it.
fn of_gas(tile: &Tile, gas: &Gas) -> Vec<f64> {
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
    (0..=zones).map(on_face).collect()
}
