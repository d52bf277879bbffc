//! The errors of truncation, for gas whose heat is mostly in its photons.
//!
//! The [dual energy](crate::hydro::DualEnergy) gives them to the gas, which here could not bear them. And on a moving mesh a zone may be
//! far thinner than the neighbour whose error it is charged with. So each is shared among three zones by the heat that they hold, and
//! within each between the gas and its trapped photons.

use super::FAINTEST;
use crate::hydro::{DualEnergy, Fluid};
use crate::mesh::Field;
use crate::parallel::Tile;

/// The most of its photons' energy that a zone gains or loses in a step.
const MOST: f64 = 0.25;

/// Gives the photons their share of what has been deferred. Collective.
pub(crate) fn share_errors(
    tile: &Tile,
    trapped: &Field,
    Fluid { gas, radiation, .. }: &mut Fluid,
    dual: &mut DualEnergy,
) {
    let (mesh, layout) = (&tile.mesh, tile.mesh.layout);
    let heat = |zone| {
        gas.density.row(zone)[0] * gas.sound_speed_squared.row(zone)[0] + trapped.row(zone)[0] + FAINTEST
    };
    let [mut held, mut errors] = [(); 2].map(|()| Field::new(layout, 1));
    for row in layout.rows() {
        let Some(deferred) = dual.deferred_in(row) else { return };
        for (zone, deferred) in row.zones().zip(deferred) {
            let volume = mesh.volume.row(zone).at(0);
            (held.at_mut(zone)[0], errors.at_mut(zone)[0]) = (heat(zone) * volume, *deferred * volume);
        }
    }
    tile.fill_ghosts(&mut [&mut held, &mut errors], |_, _, _| {});
    for row in layout.rows() {
        let near = held.row(row.widened(2, 2)).windows(3).zip(errors.row(row.widened(1, 1)));
        let fractions: Vec<f64> = near.map(|(held, error)| error / (held[0] + held[1] + held[2])).collect();
        for ((zone, near), deferred) in
            row.zones().zip(fractions.windows(3)).zip(dual.deferred_in(row).into_iter().flatten())
        {
            let (fraction, photons) = (near[0] + near[1] + near[2], radiation.at_mut(zone));
            let total = photons.iter().sum::<f64>() + FAINTEST;
            let taken = (fraction * trapped.row(zone)[0]).clamp(-MOST * total, MOST * total);
            photons.iter_mut().for_each(|energy| *energy *= 1.0 + taken / total);
            *deferred = fraction * heat(zone) - taken;
        }
    }
}
