//! The `envelope` boundary: making the [`Envelope`], moving it with the grid's gas, and filling ghost zones from it.

use super::{Model, Simulation, State, initial};
use crate::error::SetupError;
use crate::gravity::{shell_totals, shell_volume};
use crate::hydro::{Envelope, Gas, Parcel, Shell};
use crate::math::{max, min};
use crate::matter::{sound_speed_squared, state_at};
use crate::mesh::{Coordinates, Field, GHOSTS, Mesh};
use crate::parallel::{Alone, Decomposition, Tile};
use crate::problem::GasBoundary;
use crate::star::Profile;

/// The envelope reaches this many times as far as the grid, which sound takes many seconds to cross.
const REACH: f64 = 8.0;
/// Shells that overlap the grid.
const OVERLAP: usize = 2;
/// Gas that runs into the envelope at this share of the speed of sound is a blast, and flows out freely.
const BLAST: f64 = 0.3;

/// The shells' faces. They are as wide as the grid's last zone, within reason, and wider far out.
fn radii(faces: &[f64], surface: f64) -> Vec<f64> {
    let edge = faces[faces.len() - 1];
    let width = (edge - faces[faces.len() - 2]).clamp(edge / 50.0, edge / 8.0);
    let width = min(width, (edge - faces[0]) / OVERLAP as f64);
    let mut radii: Vec<f64> = (0..=OVERLAP).rev().map(|n| edge - n as f64 * width).collect();
    while let Some(&last) = radii.last().filter(|&&last| last < REACH * edge) {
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
    let mut radii = radii(model.faces(0), star.map_or(f64::INFINITY, Profile::outer_radius));
    let coordinates = Coordinates::between(&radii);
    let mapped = star.map(|star| star.onto(&coordinates.faces));
    let beyond = model.regridded(coordinates, mapped);
    let whole = Decomposition::new(beyond.problem(), [1, 1])?;
    let mesh = Mesh::new(beyond.problem().grid.geometry, &beyond.grid, whole.zones_of(0));
    let (layout, tile) = (mesh.layout, Tile::new(mesh, whole, [false; 2], Box::new(Alone)));
    let mut state = State { gas: Gas::new(layout, 1), radiation: Field::new(layout, 0) };
    let (mut shells, mut velocities) = (Vec::new(), Vec::new());
    for zone in layout.rows().flat_map(|row| row.zones()) {
        initial::fill(&beyond, &tile, zone, None, 0.0, &mut state);
        if tile.agree().is_err() {
            break;
        }
        let [density, temperature, ye] =
            [&state.gas.density, &state.gas.temperature, &state.gas.ye].map(|field| field.row(zone)[0]);
        let thermo = state_at(&*model.matter.eos, density, temperature, ye);
        let heating =
            (thermo.pressure / density - density * thermo.energy_by_density) / thermo.energy_by_temperature;
        // Gas with no pressure or no temperature has neither index, and needs none.
        let index = |index: f64| if index.is_finite() { max(index, 0.0) } else { 0.0 };
        shells.push(Shell {
            gas: Parcel { density, temperature, ye },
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

impl Simulation {
    /// Takes the envelope through a step. Every tile has the whole of it. Collective.
    pub(super) fn move_envelope(&mut self, dt: f64) {
        let (Some(envelope), Some(gravity)) = (&mut self.envelope, &self.gravity) else { return };
        let (velocity, faces, centres) =
            (&self.state.gas.velocity[0], self.model.faces(0), self.model.centres(0));
        let [flows] = shell_totals(
            &self.tile,
            &self.model.grid,
            [&|span, n| 0.5 * (velocity.row(span)[n] + velocity.row(span.above(0))[n])],
        );
        envelope.advance(dt, gravity.outer_pull(), |radius| {
            let high = centres.partition_point(|&centre| centre < radius).min(centres.len() - 1);
            let (low, mean) =
                (high.saturating_sub(1), |shell: usize| flows[shell] / shell_volume(faces, shell));
            let along = if high > low {
                min((radius - centres[low]) / (centres[high] - centres[low]), 1.0)
            } else {
                0.0
            };
            mean(low) + along * (mean(high) - mean(low))
        });
    }

    /// Sets what an `envelope` boundary holds. On a ray where a blast is leaving, that is a copy of the last zone.
    pub(super) fn hold_envelope(&mut self) {
        let (Some(envelope), Some((held, _))) = (&self.envelope, &mut self.boundaries.held) else { return };
        let (mesh, gas, eos) = (&self.tile.mesh, &self.state.gas, &*self.model.matter.eos);
        for edge in self.edges.along(0).filter(|edge| edge.outward > 0.0) {
            let (radius, leaving) = (mesh.faces[0][edge.faces.i], gas.velocity[0].row(edge.inner_faces)[0]);
            let is_blast = !envelope.is_attached()
                || leaving - max(envelope.velocity_at(radius), 0.0) > BLAST * envelope.sound_at(radius);
            for ghost in edge.faces.widened(0, GHOSTS - 1).zones() {
                if is_blast {
                    let fields = held.fields_mut().into_iter().zip(gas.fields());
                    fields.for_each(|(held, own)| held.at_mut(ghost).copy_from_slice(own.row(edge.inside)));
                    continue;
                }
                let (Parcel { density, temperature, ye }, domain) =
                    (envelope.gas_at(mesh.centres[0][ghost.i]), eos.domain());
                let [density, temperature] = [(density, domain.density), (temperature, domain.temperature)]
                    .map(|(value, [low, high])| min(max(value, low), high));
                let (thermo, velocity) =
                    (state_at(eos, density, temperature, ye), envelope.velocity_at(mesh.faces[0][ghost.i]));
                let values = [
                    density,
                    thermo.energy,
                    ye,
                    velocity,
                    0.0,
                    temperature,
                    thermo.pressure,
                    sound_speed_squared(density, &thermo),
                ];
                held.fields_mut()
                    .into_iter()
                    .zip(values)
                    .for_each(|(held, value)| held.at_mut(ghost)[0] = value);
            }
        }
    }
}
