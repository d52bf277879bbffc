//! What `fixed` and `envelope` boundaries hold in their ghost zones.

use super::{Step, Stepper};
use crate::gravity::shell_totals;
use crate::hydro::{Envelope, Gas, GasEos, Parcel, Quantity};
use crate::math::{max, min, square};
use crate::matter::{Blend, Thermo, sound_speed_squared};
use crate::mesh::{GHOSTS, Mesh, Span, shell_volume};
use crate::model::fill;
use crate::problem::GasBoundary;
use crate::state::State;

/// Gas that runs into the envelope at this share of the speed of sound is a blast, and flows out freely.
const BLAST: f64 = 0.3;

impl Step<'_> {
    /// Takes the envelope through a time `dt`. Every tile has the whole of it. Collective.
    pub(super) fn advance_envelope(&mut self, dt: f64) {
        let State { tile, fluid, envelope: Some(envelope), gravity: Some(gravity), .. } = &mut *self.state
        else {
            return;
        };
        let (faces, centres) = (tile.mesh.grid[0].inner_faces(), tile.mesh.grid[0].inner_centres());
        let [flows] = shell_totals(tile, [&|span, n| fluid.gas.centred(0, span, n)]);
        envelope.advance(dt, gravity.outer_acceleration(), |radius| {
            let high = centres.partition_point(|&centre| centre < radius).min(centres.len() - 1);
            let (low, mean) =
                (high.saturating_sub(1), |shell: usize| flows[shell] / shell_volume(faces, shell));
            let gap = centres[high] - centres[low];
            let along = if high > low { min((radius - centres[low]) / gap, 1.0) } else { 0.0 };
            mean(low) + along * (mean(high) - mean(low))
        });
    }
}

impl Stepper {
    /// Sets what `fixed` boundaries hold to the problem's initial fields at `time`.
    pub(super) fn hold_boundaries(&mut self, state: &State, time: f64) {
        self.hold_envelope(state);
        let stale = self.held_at.is_nan() || (self.held_at != time && self.held_values_vary);
        let Some(held) = self.boundaries.held.as_mut().filter(|_| stale) else { return };
        let (tile, layout) = (&state.tile, state.tile.mesh.layout);
        for (axis, side) in
            layout.axes().flat_map(|axis| tile.boundary_sides(axis).map(move |side| (axis, side)))
        {
            if self.boundaries.kinds[axis][side] != GasBoundary::Fixed {
                continue;
            }
            // At the lower end the first own zone goes too, for its lower face is the boundary.
            let (edge, stand_in) =
                (tile.edge(axis, side), layout.layer(axis, tile.edge(axis, side) - side).next());
            let mut block = [0, 1].map(|axis| 0..layout.padded(axis));
            block[axis] = if side == 0 { 0..edge + 1 } else { edge..edge + GHOSTS };
            // Corners beyond a boundary of x2 are that boundary's to fill.
            tile.boundary_sides(1).filter(|_| axis == 0).for_each(|side| match side {
                0 => block[1].start = layout.inner(1).start,
                _ => block[1].end = layout.inner(1).end,
            });
            layout.block(block).for_each(|span| fill(&state.model, tile, span, stand_in, time, held));
        }
        self.held_at = time;
    }

    /// Sets what an `envelope` boundary holds. At an angle where a blast is leaving, that is a copy of the last zone.
    fn hold_envelope(&mut self, State { model, tile, fluid, envelope, .. }: &State) {
        let (Some(envelope), Some(held)) = (envelope, &mut self.boundaries.held) else { return };
        let (mesh, mut beyond) = (&tile.mesh, None);
        for edge in self.edges.along(0).filter(|edge| edge.outward > 0.0) {
            let (ghosts, radius) = (edge.faces.widened(0, GHOSTS - 1), mesh.faces[0][edge.faces.i]);
            let (sound, outside) = beyond.get_or_insert_with(|| {
                let each = |n: usize| Outside::new(envelope, &model.eos, mesh, ghosts.i + n);
                (envelope.sound_at(radius), std::array::from_fn::<_, GHOSTS, _>(each))
            });
            let leaving = fluid.gas.velocity[0].row(edge.inner_faces)[0];
            let is_blast =
                !envelope.is_attached() || leaving - max(outside[0].velocity, 0.0) > BLAST * *sound;
            for (ghost, outside) in ghosts.zones().zip(outside) {
                if !is_blast {
                    outside.write(ghost, &mut held.gas);
                    if let Some(place) = model.tracers.rotation {
                        // Each shell keeps its angular momentum.
                        let (radius, rate) =
                            (mesh.centres[0][ghost.i], held.gas.advected[place].at_mut(ghost));
                        let start = envelope.start_of(radius);
                        model.first_angular_velocity(&[start], mesh.centres[1][ghost.j], 0.0, rate);
                        rate[0] *= square(start / radius);
                    }
                    continue;
                }
                for (quantity, held) in
                    held.fields_mut().filter(|(quantity, _)| *quantity != Quantity::Radiation)
                {
                    held.at_mut(ghost).copy_from_slice(fluid.field(quantity).at(edge.inside));
                }
            }
        }
    }
}

/// The envelope's gas in one column of ghost zones.
struct Outside<'a> {
    parcel: Parcel,
    fractions: &'a [f64],
    thermo: Thermo,
    velocity: f64,
}

impl<'a> Outside<'a> {
    fn new(envelope: &'a Envelope, eos: &GasEos, mesh: &Mesh, column: usize) -> Self {
        let radius = mesh.centres[0][column];
        let (Parcel { density, temperature, ye }, fractions) =
            (envelope.gas_at(radius), envelope.fractions_at(radius));
        let [density, temperature, _] = eos.domain().nearest([density, temperature, ye]);
        let blend = fractions.first_chunk().filter(|_| eos.has_nuclei()).map(|nuclei| match &eos.blended {
            Some(blended) => blended.blend(nuclei),
            None => Blend::of_atoms(|kind| nuclei[kind]),
        });
        let thermo = eos.substance(blend.as_slice()).state(0, density, temperature, ye);
        let velocity = envelope.velocity_at(mesh.faces[0][column]);
        Self { parcel: Parcel { density, temperature, ye }, fractions, thermo, velocity }
    }

    fn write(&self, ghost: Span, gas: &mut Gas) {
        let Self { parcel: Parcel { density, temperature, ye }, fractions, thermo, velocity } = *self;
        gas.advected
            .iter_mut()
            .zip(fractions)
            .for_each(|(field, fraction)| field.at_mut(ghost)[0] = *fraction);
        gas.density.at_mut(ghost)[0] = density;
        gas.energy.at_mut(ghost)[0] = thermo.energy;
        gas.ye.at_mut(ghost)[0] = ye;
        gas.velocity[0].at_mut(ghost)[0] = velocity;
        gas.velocity[1].at_mut(ghost)[0] = 0.0;
        gas.temperature.at_mut(ghost)[0] = temperature;
        gas.pressure.at_mut(ghost)[0] = thermo.pressure;
        gas.sound_speed_squared.at_mut(ghost)[0] = sound_speed_squared(density, &thermo);
    }
}
