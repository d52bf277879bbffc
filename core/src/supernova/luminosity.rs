//! A star's luminosities and energies.

use crate::constants::{LIGHT_SPEED, MEV};
use crate::gravity::wedges_in_sphere;
use crate::math::{exp, max, square};
use crate::mesh::Span;
use crate::parallel::ExactSum;
use crate::radiation::{Physics, Radiation};
use crate::rows::largest;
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

/// Over the faces at that radius, `count` sums that `add(sums, flows, shift)` adds to, given the energy that each channel carries
/// through one in a second, and its shift. They are as if the grid covered the sphere. Collective.
fn sum_over_sphere(
    state: &State,
    radiation: &Radiation,
    count: usize,
    add: impl Fn(&mut [ExactSum], &[f64], f64),
) -> Vec<f64> {
    let (mesh, zone, mut sums) =
        (&state.tile.mesh, luminosity_shell(state), vec![ExactSum::default(); count]);
    if let Some(n) = zone.checked_sub(mesh.offset[0]).filter(|&n| n < mesh.layout.zones[0]) {
        for face in mesh.layout.rows().map(|row| row.zone(n + 1)) {
            let breadth =
                mesh.along[0].breadth.row(face).at(0) / radiation.medium.lapse.on_face(mesh, 0, face.i);
            let flows: Vec<f64> =
                radiation.radial_flows(mesh, &state.fluid, face).iter().map(|flow| breadth * flow).collect();
            add(&mut sums, &flows, shift_to_observer(state, face, zone));
        }
    }
    state.tile.totals(&sums).into_iter().map(|total| wedges_in_sphere(mesh) * total).collect()
}

/// For an observer at rest far away: the mean factor on the groups' energies, and each channel's luminosity. Grey radiation has none. Collective.
pub(crate) fn spectra(state: &State) -> Vec<(String, f64)> {
    let is_spectral = |(physics, _): &(&Physics, _)| {
        state.model.settings.gravity.is_own() && !physics.channels.spectrum.is_grey()
    };
    let Some((Physics { channels, .. }, radiation)) = state.radiation().filter(is_spectral) else {
        return Vec::new();
    };
    let totals = sum_over_sphere(state, radiation, 2 + channels.count(), |sums, flows, shift| {
        let weight = largest(flows) + 1.0;
        let terms = [weight, weight * shift].into_iter().chain(flows.iter().map(|flow| flow * square(shift)));
        sums.iter_mut().zip(terms).for_each(|(sum, term)| sum.add(term));
    });
    let names = channels.spectrum.species().iter().flat_map(|species| {
        channels
            .spectrum
            .edges()
            .windows(2)
            .map(|ends| format!("{}_{:.4}_{:.4}", species.name(), ends[0], ends[1]))
    });
    let first = [("time".to_owned(), state.clock.time), ("energy_shift".to_owned(), totals[1] / totals[0])];
    first.into_iter().chain(names.zip(totals[2..].iter().copied())).collect()
}

/// Each species' signal in the frame of the gas, and for an observer at rest far away. Collective.
pub(super) fn signals(state: &State) -> Vec<(Species, [Signal; 2])> {
    let Some((Physics { channels, .. }, radiation)) = state.radiation() else {
        return Vec::new();
    };
    let (species, groups) = (channels.spectrum.species(), channels.spectrum.groups());
    let totals = sum_over_sphere(state, radiation, 6 * species.len(), |sums, flows, shift| {
        for (k, (flow, &energy)) in flows.iter().zip(&channels.energy).enumerate() {
            let terms =
                [1.0, 1.0 / energy, energy, square(shift), shift / energy, shift * square(shift) * energy];
            sums[6 * (k / groups)..].iter_mut().zip(terms).for_each(|(sum, term)| sum.add(flow * term));
        }
    });
    let signal = |&[energy, number, moment]: &[f64; 3]| {
        let per_particle = |total: f64| if number > MEV { max(total / number, 0.0) } else { 0.0 };
        Signal {
            luminosity: energy,
            mean_energy: per_particle(energy),
            rms_energy: per_particle(moment).sqrt(),
        }
    };
    let frames = totals.as_chunks().0.chunks(2).map(|frames| [signal(&frames[0]), signal(&frames[1])]);
    species.iter().copied().zip(frames).collect()
}
