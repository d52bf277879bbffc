//! The [`Envelope`] at the start of a run.

use super::{Model, initial};
use crate::error::SetupError;
use crate::hydro::{Envelope, Fluid, Parcel, Shell};
use crate::math::{max, min};
use crate::matter::sound_speed_squared;
use crate::mesh::Coordinates;
use crate::problem::{GasBoundary, GridMotion};
use crate::star::Profile;

/// The envelope reaches this many times as far as the grid, which sound takes many seconds to cross.
const REACH: f64 = 8.0;
/// An adaptive mesh grows into it, ahead of a shock.
const ADAPTIVE_REACH: f64 = 2000.0;
/// Shells that overlap the grid.
pub(crate) const OVERLAP: usize = 2;

/// The shells' faces. They are as wide as the grid's last zone, within reason, and wider far out.
pub(crate) fn first_radii(faces: &[f64], motion: GridMotion, surface: f64) -> Vec<f64> {
    let edge = faces[faces.len() - 1];
    let width = (edge - faces[faces.len() - 2]).clamp(edge / 50.0, edge / 8.0);
    let width = min(width, (edge - faces[0]) / OVERLAP as f64);
    let mut radii: Vec<f64> = (0..=OVERLAP).rev().map(|n| edge - n as f64 * width).collect();
    let reach = if motion == GridMotion::Adaptive { ADAPTIVE_REACH } else { REACH };
    while let Some(&last) = radii.last().filter(|&&last| last < reach * edge) {
        let next = last + max(width, edge / 50.0) * max(last / (1.5 * edge), 1.0);
        if next > surface {
            break;
        }
        radii.push(next);
    }
    radii
}

/// The problem's initial state beyond its grid, as far as that is matter that the equation of state has.
pub(super) fn build(model: &Model, star: Option<&Profile>) -> Result<Option<Envelope>, SetupError> {
    if model.problem().boundaries[0][1].gas != GasBoundary::Envelope {
        return Ok(None);
    }
    let mut radii = first_radii(
        &model.given_faces,
        model.settings.grid_motion,
        star.map_or(f64::INFINITY, Profile::outer_radius),
    );
    let coordinates = Coordinates::between(&radii);
    let mapped = star.map(|star| star.onto(&coordinates.faces));
    let beyond = Model { star: mapped, radiation: None, sources: Vec::new(), ..model.in_1d(coordinates) };
    let tile = beyond.whole_tile()?;
    let layout = tile.mesh.layout;
    let mut state = Fluid::new(layout, 1, 0, model.tracers.count());
    let (mut shells, mut velocities) = (Vec::new(), Vec::new());
    for zone in layout.rows().flat_map(|row| row.zones()) {
        initial::fill(&beyond, &tile, zone, None, 0.0, &mut state);
        if tile.agree().is_err() {
            break;
        }
        let [density, temperature, ye] =
            [&state.gas.density, &state.gas.temperature, &state.gas.ye].map(|field| field.row(zone)[0]);
        let thermo =
            model.eos.substance(&model.eos.blends(&state.gas, zone)).state(0, density, temperature, ye);
        let heating =
            (thermo.pressure / density - density * thermo.energy_by_density) / thermo.energy_by_temperature;
        // Gas with no pressure or no temperature has neither index, and needs none.
        let index = |index: f64| if index.is_finite() { max(index, 0.0) } else { 0.0 };
        shells.push(Shell {
            gas: Parcel { density, temperature, ye },
            fractions: state.gas.advected[..model.tracers.given]
                .iter()
                .map(|field| field.row(zone)[0])
                .collect(),
            pressure: thermo.pressure,
            stiffness: index(density * sound_speed_squared(density, &thermo) / thermo.pressure),
            warming: min(index(heating / temperature), 2.0),
        });
        velocities.push(state.gas.velocity[0].row(zone)[0]);
    }
    if shells.len() < OVERLAP {
        // The grid's own zones there are at fault too, and will say how.
        return Ok(None);
    }
    radii.truncate(shells.len() + 1);
    velocities.push(0.0);
    Ok(Some(Envelope::new(shells, radii, velocities, model.problem().grid.axes[0].max)))
}
