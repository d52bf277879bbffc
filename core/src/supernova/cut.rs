//! The cut of a neutron star out of its explosion. What is left, with the star beyond the grid, becomes ionising gas and photons.

use super::Records;
use super::lagrangian::{graded_faces, mix_composition, root};
use crate::budget::Amounts;
use crate::constants::{ATOMIC_MASS, GRAVITATION, LIGHT_SPEED, RADIATION_CONSTANT};
use crate::hydro::Envelope;
use crate::math::{cbrt, cube, exp, interpolate, ln, max, square};
use crate::matter::nuclei::{EQUILIBRIUM, Fractions, IRON, KINDS, NICKEL, add_iron_group, radioactive};
use crate::matter::{Blend, Ionising, Substance};
use crate::mesh::{Remap, shell_volume};
use crate::motion::EDGE_SHARE;
use crate::star::Profile;
use crate::state::State;
use std::array::from_fn;

/// The least radius of the cut, cm. The wind is supersonic there.
const LEAST_RADIUS: f64 = 500e5;
/// The cut comes early if the shock has gone this share of the way that the grid can follow it.
const ROOM: f64 = 0.6;
/// The zones' spacing has a term a ln(r + bR) in the radius, where R is the shock's. These are a and b.
const SPACING: [f64; 2] = [0.06, 0.3];

/// Zones of ionising gas with its photons.
pub(crate) struct Zones {
    /// These two are on the faces.
    pub faces: Vec<f64>,
    pub velocity: Vec<f64>,
    pub density: Vec<f64>,
    pub temperature: Vec<f64>,
    pub ye: Vec<f64>,
    pub nuclei: Vec<Fractions>,
}

pub(crate) struct Cut {
    pub zones: Zones,
    /// The baryon mass inside them, g.
    pub remnant: f64,
    /// Their mass, and their energy and leptons, before they were put on those zones.
    pub mass: f64,
    pub amounts: Amounts,
    /// The energy that the change of equation of state took, erg.
    pub offset: f64,
}

/// The mass that a remnant has lost as neutrinos, g.
pub(crate) fn radiated_mass(records: &Records) -> f64 {
    records.radiated_energy / square(LIGHT_SPEED)
}

pub(crate) fn is_due(state @ State { model, clock, envelope, .. }: &State, records: &Records) -> bool {
    let Some(after) = model.problem().ejecta.cut_after else { return false };
    let edge = state.faces(0)[state.centres(0).len()];
    let reach = envelope.as_ref().filter(|_| model.follows_ejecta()).map_or(edge, Envelope::reach);
    let is_late = clock.time >= records.explosion_time + after || records.shock_radius > ROOM * reach;
    records.explosion_time > 0.0
        && records.shock_radius > 4.0 * LEAST_RADIUS
        && is_late
        && clock.unsolved_steps == 0
}

/// The pressure and the energy in each gram, of gas and photons together.
pub(super) fn state_of(nuclei: &Fractions, density: f64, temperature: f64) -> [f64; 2] {
    let gas =
        Substance::Ionising(&[Blend::of_atoms(|kind| nuclei[kind])]).state(0, density, temperature, 0.5);
    let photons = RADIATION_CONSTANT * square(square(temperature));
    [gas.pressure + photons / 3.0, gas.energy + photons / density]
}

/// The temperature at which one `part` of that state has a `value`.
fn temperature_at(nuclei: &Fractions, density: f64, part: usize, value: f64) -> f64 {
    exp(root(Ionising::DOMAIN.temperature.map(ln), |guess| {
        state_of(nuclei, density, exp(guess))[part] < value
    }))
}

/// The same matter out of equilibrium, with only its ⁵⁶Ni counted as nickel.
fn frozen(mut nuclei: Fractions, ye: f64) -> Fractions {
    let unfrozen = std::mem::take(&mut nuclei[EQUILIBRIUM]);
    add_iron_group(&mut nuclei, ye, unfrozen);
    let nickel = radioactive(&nuclei);
    (nuclei[IRON], nuclei[NICKEL]) = (nuclei[IRON] + nuclei[NICKEL] - nickel, nickel);
    nuclei
}

impl Zones {
    fn mass(&self, zone: usize) -> f64 {
        self.density[zone] * shell_volume(&self.faces, zone)
    }

    /// The mass of those inside each face.
    fn masses(&self) -> Vec<f64> {
        let mut masses = vec![0.0];
        (0..self.density.len()).for_each(|n| masses.push(masses[n] + self.mass(n)));
        masses
    }

    fn heat(&self, zone: usize) -> f64 {
        state_of(&self.nuclei[zone], self.density[zone], self.temperature[zone])[1]
    }

    /// Adds the `star` beyond the `inside` mass. Its shells have moved in by one volume, and have the `envelope`'s velocities.
    fn add_star(&mut self, star: &Profile, inside: f64, envelope: Option<&Envelope>) {
        let cubes: Vec<f64> = star.faces().iter().map(|&face| cube(face)).collect();
        let start = cbrt(interpolate(&star.enclosed_masses(), &cubes, inside));
        let beyond = star.faces().iter().copied().filter(|&face| face > start * (1.0 + 1e-6));
        let faces: Vec<f64> = [start].into_iter().chain(beyond).collect();
        let (shells, shift) = (star.onto(&faces), cube(self.faces[self.density.len()]) - cube(start));
        for (face, own) in faces.iter().zip(shells.velocity).skip(1) {
            let radius = cbrt(cube(*face) + shift);
            self.faces.push(radius);
            self.velocity
                .push(envelope.filter(|it| radius < it.reach()).map_or(own, |it| it.velocity_at(radius)));
        }
        self.nuclei.extend(shells.nuclei.iter().zip(&shells.ye).map(|(nuclei, ye)| frozen(*nuclei, *ye)));
        self.density.extend(shells.density);
        self.temperature.extend(shells.temperature);
        self.ye.extend(shells.ye);
    }

    /// The same gas between other `faces`, with its mass and its heat, and its composition mixed over a `width`.
    fn remapped(&self, faces: Vec<f64>, width: f64) -> Self {
        let (remap, old) = (Remap::new(true, &self.faces, &faces), 0..self.density.len());
        let by_mass = |of: &dyn Fn(usize) -> f64| {
            remap.means(&old.clone().map(of).collect::<Vec<_>>(), Some(&self.density))
        };
        let kinds: [Vec<f64>; KINDS] = from_fn(|kind| by_mass(&|n| self.nuclei[n][kind]));
        let whole = |n: usize| kinds.iter().map(|kind| kind[n]).sum::<f64>();
        let mut new = Self {
            velocity: remap.on_faces(&self.velocity),
            density: remap.means(&self.density, None),
            temperature: Vec::new(),
            ye: by_mass(&|n| self.ye[n]),
            nuclei: (0..faces.len() - 1).map(|n| from_fn(|kind| kinds[kind][n] / whole(n))).collect(),
            faces,
        };
        mix_composition(&new.masses(), width, &mut new.nuclei, &mut new.ye);
        let heats = by_mass(&|n| self.heat(n)).into_iter().enumerate();
        new.temperature =
            heats.map(|(n, heat)| temperature_at(&new.nuclei[n], new.density[n], 1, heat)).collect();
        new
    }
}

/// The ejecta of a 1-D `state`, in the whole `star`. They keep their pressure. Collective.
pub(crate) fn cut(
    state @ State { model, tile, fluid, envelope, .. }: &State,
    records: &Records,
    star: &Profile,
) -> Cut {
    let gas = &fluid.gas;
    let fields = [&gas.density, &gas.pressure, &gas.energy, &gas.ye, &gas.velocity[0], &gas.velocity[0]];
    let lines = tile.shell_sums(fields.len() + KINDS, |quantity, row, out| {
        let field = fields.get(quantity).copied().unwrap_or_else(|| &gas.advected[quantity - fields.len()]);
        out.copy_from_slice(field.row(row.shift(0, isize::from(quantity == 5))));
    });
    let ([density, pressure, energy, ye, lower, upper], faces) = (from_fn(|n| &lines[n][..]), state.faces(0));
    let first = faces.partition_point(|&face| face < max(LEAST_RADIUS, EDGE_SHARE * records.shock_radius));
    let kept = first..density.len();
    let nuclei: Vec<Fractions> = kept
        .clone()
        .map(|n| frozen(from_fn(|kind| max(lines[fields.len() + kind][n], 0.0)), ye[n]))
        .collect();
    let mut fine = Zones {
        faces: faces[first..].to_vec(),
        velocity: [&lower[first..=first], &upper[first..]].concat(),
        density: density[first..].to_vec(),
        temperature: kept
            .clone()
            .map(|n| temperature_at(&nuclei[n - first], density[n], 0, pressure[n]))
            .collect(),
        ye: ye[first..].to_vec(),
        nuclei,
    };
    let remnant: f64 = (0..first).map(|n| density[n] * shell_volume(faces, n)).sum();
    let offset = kept.clone().map(|n| fine.mass(n - first) * (energy[n] - fine.heat(n - first))).sum();
    fine.add_star(star, remnant + fine.masses()[kept.len()], envelope.as_ref());

    let (masses, zones, pulling) = (fine.masses(), 0..fine.density.len(), remnant - radiated_mass(records));
    let energy = |n: usize| {
        let potential =
            -GRAVITATION * (2.0 * pulling + masses[n] + masses[n + 1]) / (fine.faces[n] + fine.faces[n + 1]);
        fine.mass(n)
            * (fine.heat(n) + 0.25 * (square(fine.velocity[n]) + square(fine.velocity[n + 1])) + potential)
    };
    let leptons = zones.clone().map(|n| fine.mass(n) * fine.ye[n] / ATOMIC_MASS).sum();
    let spacing = |radius: f64| SPACING[0] * ln(radius + SPACING[1] * records.shock_radius);
    let mut faces = graded_faces(&fine.faces, &masses, 0.0, density.len(), spacing);
    faces[0] = fine.faces[0];
    Cut {
        zones: fine.remapped(faces, model.problem().ejecta.mixing_width),
        remnant,
        mass: masses[zones.end],
        amounts: Amounts { energy: zones.map(energy).sum(), leptons },
        offset,
    }
}
