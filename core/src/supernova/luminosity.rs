//! A star's luminosities and energies.

use crate::constants::{LIGHT_SPEED, MEV};
use crate::gravity::wedges_in_sphere;
use crate::math::{exp, max, square};
use crate::mesh::Span;
use crate::parallel::ExactSum;
use crate::spectrum::Species;
use crate::state::State;

/// What one species carries through the sphere at `output.luminosity_radius`.
#[derive(Clone, Copy)]
pub(super) struct Signal {
    /// erg/s.
    pub luminosity: f64,
    /// Over the flux of particles, MeV.
    pub mean_energy: f64,
    pub rms_energy: f64,
}

/// The shell whose outer face is the first at or past `output.luminosity_radius`.
pub(super) fn luminosity_shell(state: &State) -> usize {
    let (faces, radius) = (state.faces(0), state.model.problem().output.luminosity_radius);
    faces.partition_point(|&face| face < radius).clamp(1, faces.len() - 1) - 1
}

/// The factor on a particle's energy from the gas on a face to an observer at rest far away: α √((1 + β)/(1 − β)).
fn shift_to_observer(state: &State, face: Span, shell: usize) -> f64 {
    let speed = (state.fluid.gas.velocity[0].row(face)[0] / LIGHT_SPEED).clamp(-0.9, 0.9);
    let gravity = state.gravity.as_ref().filter(|_| state.model.settings.gravity.relativistic);
    let potential =
        gravity.map_or(0.0, |it| 0.5 * (it.mean_potential()[shell + 1] + it.mean_potential()[shell + 2]));
    exp(potential / square(LIGHT_SPEED)) * ((1.0 + speed) / (1.0 - speed)).sqrt()
}

/// Each species' signal in the frame of the gas, and for an observer at rest far away. Collective.
pub(super) fn signals(state: &State) -> Vec<(Species, [Signal; 2])> {
    let Some((physics, radiation)) = state.radiation() else {
        return Vec::new();
    };
    let (mesh, channels) = (&state.tile.mesh, &physics.channels);
    let (species, groups) = (channels.spectrum.species(), channels.spectrum.groups());
    let zone = luminosity_shell(state);
    let mut sums = vec![ExactSum::default(); 6 * species.len()];
    if let Some(n) = zone.checked_sub(mesh.offset[0]).filter(|&n| n < mesh.layout.zones[0]) {
        for face in mesh.layout.rows().map(|row| row.zone(n + 1)) {
            let breadth =
                mesh.along[0].breadth.row(face).at(0) / radiation.medium.lapse.on_face(mesh, 0, face.i);
            let shift = shift_to_observer(state, face, zone);
            for (k, flow) in radiation.radial_flows(mesh, &state.fluid, face).into_iter().enumerate() {
                let (energy, own) = (channels.energy[k], sums[6 * (k / groups)..].iter_mut());
                let terms = [
                    1.0,
                    1.0 / energy,
                    energy,
                    square(shift),
                    shift / energy,
                    shift * square(shift) * energy,
                ];
                own.zip(terms).for_each(|(sum, term)| sum.add(breadth * flow * term));
            }
        }
    }
    let (totals, wedges) = (state.tile.totals(&sums), wedges_in_sphere(mesh));
    let signal = |&[energy, number, moment]: &[f64; 3]| {
        let per_particle = |total: f64| if number > MEV { max(total / number, 0.0) } else { 0.0 };
        Signal {
            luminosity: wedges * energy,
            mean_energy: per_particle(energy),
            rms_energy: per_particle(moment).sqrt(),
        }
    };
    let frames = totals.as_chunks().0.chunks(2).map(|frames| [signal(&frames[0]), signal(&frames[1])]);
    species.iter().copied().zip(frames).collect()
}
