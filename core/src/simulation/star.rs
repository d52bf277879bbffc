//! What is watched in a star: its centre, its shock, its light, and the moment of bounce.

use super::Simulation;
use crate::constants::{ATOMIC_MASS, GRAVITATION, MEV, SOLAR_MASS};
use crate::gravity::{shell_totals, shell_volume, wedges_in_sphere};
use crate::math::{max, square};
use crate::mesh::Span;
use crate::parallel::ExactSum;
use crate::spectrum::Species;

/// Bounce is when the core's mean density is highest, within this many dynamical times, 1/√(Gρ), of the centre's
/// passing `time.bounce_density`: about a millisecond.
const PATIENCE: f64 = 4.0;
/// The core's radius, cm. The centre alone will not do: sound rings it, and its peaks are nearly equal.
const CORE_RADIUS: f64 = 5e5;
/// The zones on each side of the steepest that count as the shock.
const SHOCK_ZONES: f64 = 4.0;

/// The innermost shell's means.
pub(super) struct Centre {
    pub density: f64,
    pub temperature: f64,
    pub ye: f64,
    pub lepton_fraction: f64,
    pub entropy: f64,
}

/// What one species carries through the sphere at `output.luminosity_radius`, in the frame of the gas.
pub(super) struct Light {
    pub species: Species,
    /// erg/s.
    pub luminosity: f64,
    /// Over the flux of particles, MeV.
    pub mean_energy: f64,
    pub rms_energy: f64,
}

impl Simulation {
    /// Collective.
    pub(super) fn centre(&self) -> Centre {
        let (mesh, gas, mut sums) = (&self.tile.mesh, &self.state.gas, <[ExactSum; 6]>::default());
        for zone in mesh.layout.rows().filter(|_| mesh.offset[0] == 0).map(|row| row.zone(0)) {
            let (matter, volume, mut entropy) = (gas.zones(zone), mesh.volume.row(zone).at(0), [0.0]);
            self.fill_entropy(zone, &mut entropy);
            let neutrinos = self
                .model
                .radiation
                .as_ref()
                .map_or(0.0, |physics| physics.channels.totals(self.state.radiation.at(zone))[1]);
            let mass = matter.density[0] * volume;
            let terms = [
                volume,
                mass,
                mass * matter.temperature[0],
                mass * matter.ye[0],
                volume * neutrinos * ATOMIC_MASS,
                mass * entropy[0],
            ];
            sums.iter_mut().zip(terms).for_each(|(sum, term)| sum.add(term));
        }
        let [volume, mass, temperature, electrons, neutrinos, entropy] = self.tile.sum(&sums);
        Centre {
            density: mass / volume,
            temperature: temperature / mass,
            ye: electrons / mass,
            lepton_fraction: (electrons + neutrinos) / mass,
            entropy: entropy / mass,
        }
    }

    /// The mass inside the grid's inner edge, g.
    pub(super) fn central_mass(&self) -> f64 {
        self.gravity.as_ref().map_or(0.0, |gravity| gravity.central_mass())
    }

    /// The shell whose outer face is the first at or past `output.luminosity_radius`.
    pub(super) fn watched_shell(&self) -> usize {
        let (faces, radius) = (self.model.faces(0), self.model.problem().output.luminosity_radius);
        faces.partition_point(|&face| face < radius).clamp(1, faces.len() - 1) - 1
    }

    /// Collective.
    pub(super) fn light(&self) -> Vec<Light> {
        let (Some(physics), Some(transport)) = (&self.model.radiation, &self.transport) else {
            return Vec::new();
        };
        let (mesh, channels) = (&self.tile.mesh, &physics.channels);
        let (species, groups) = (channels.spectrum.species(), channels.spectrum.groups());
        let zone = self.watched_shell();
        let mut sums = vec![ExactSum::default(); 3 * species.len()];
        if let Some(n) = zone.checked_sub(mesh.offset[0]).filter(|&n| n < mesh.layout.zones[0]) {
            for face in mesh.layout.rows().map(|row| row.zone(n + 1)) {
                let breadth = mesh.along[0].breadth.row(face).at(0);
                for (k, flow) in transport.faces.flow(0, &self.state.radiation, face).enumerate() {
                    let terms = [1.0, 1.0 / channels.energy[k], channels.energy[k]];
                    sums[3 * (k / groups)..]
                        .iter_mut()
                        .zip(terms)
                        .for_each(|(sum, term)| sum.add(breadth * flow * term));
                }
            }
        }
        let (totals, wedges) = (self.tile.totals(&sums), wedges_in_sphere(&self.model.grid));
        let lights = species.iter().zip(totals.as_chunks().0).map(|(&species, &[energy, number, moment])| {
            let per_particle = |total: f64| if number > MEV { max(total / number, 0.0) } else { 0.0 };
            Light {
                species,
                luminosity: wedges * energy,
                mean_energy: per_particle(energy),
                rms_energy: per_particle(moment).sqrt(),
            }
        });
        lights.collect()
    }

    /// The radius of the shock, cm, and the mass inside it, in solar masses. Collective.
    ///
    /// The shock is where the radial velocity, averaged over each sphere, drops most across a zone.
    pub(super) fn shock(&self) -> [f64; 2] {
        let (gas, centres) = (&self.state.gas, self.model.centres(0));
        let fall = |span: Span, n: usize| {
            max(gas.velocity[0].row(span)[n] - gas.velocity[0].row(span.above(0))[n], 0.0)
        };
        let [mut drops, masses] =
            shell_totals(&self.tile, &self.model.grid, [&fall, &|span, n| gas.density.row(span)[n]]);
        drops.iter_mut().enumerate().for_each(|(n, drop)| *drop /= shell_volume(self.model.faces(0), n));
        // Every weight is continuous in the state, so the result does not jump when another zone takes the lead.
        let most = drops.iter().fold(1e-300, |most, &drop| max(drop, most));
        let lead = |n: usize| square(square(square(square(drops[n] / most))));
        let steepest = (0..drops.len()).map(|n| n as f64 * lead(n)).sum::<f64>()
            / (0..drops.len()).map(lead).fold(1e-300, |sum, lead| sum + lead);
        let (mut inside, mut weights, mut radius, mut mass) = (self.central_mass(), 1e-300, 0.0, 0.0);
        for n in 0..drops.len() {
            let weight =
                (SHOCK_ZONES - (n as f64 - steepest).abs()).clamp(0.0, 1.0) * square(drops[n] / most);
            (weights, radius, mass) =
                (weights + weight, radius + weight * centres[n], mass + weight * (inside + 0.5 * masses[n]));
            inside += masses[n];
        }
        [radius / weights, mass / weights / SOLAR_MASS]
    }

    /// The mean density inside [`CORE_RADIUS`], or in the first shell if that is wider. Collective.
    fn core_density(&self) -> f64 {
        let faces = self.model.faces(0);
        let [masses] =
            shell_totals(&self.tile, &self.model.grid, [&|span, n| self.state.gas.density.row(span)[n]]);
        let shells = 0..faces.partition_point(|&face| face < CORE_RADIUS).clamp(1, masses.len());
        shells.clone().map(|n| masses[n]).sum::<f64>() / shells.map(|n| shell_volume(faces, n)).sum::<f64>()
    }

    /// Keeps the records of bounce, burst and shock up to date after a step. Collective.
    pub(super) fn watch_star(&mut self) {
        if let Some(light) = self.light().iter().find(|light| light.species == Species::Electron) {
            self.controller.peak_nue_luminosity = max(light.luminosity, self.controller.peak_nue_luminosity);
        }
        if self.controller.bounced > 0.0 {
            self.controller.max_shock_radius = max(self.shock()[0], self.controller.max_shock_radius);
            return;
        }
        let (centre, peak) = (self.centre(), self.controller.peak_density);
        let threshold = self.model.problem().time.bounce_density;
        if peak == 0.0 && centre.density <= threshold {
            return;
        }
        let core_density = self.core_density();
        if core_density > self.controller.peak_core_density {
            let ([_, shock_mass], records) = (self.shock(), &mut self.controller);
            records.nuclear_time = if peak > 0.0 { records.nuclear_time } else { records.time };
            (records.peak_time, records.peak_core_density, records.peak_ye) =
                (records.time, core_density, centre.ye);
            (records.peak_lepton_fraction, records.peak_entropy, records.peak_shock_mass) =
                (centre.lepton_fraction, centre.entropy, shock_mass);
        } else if self.time() > self.controller.nuclear_time + PATIENCE / (GRAVITATION * threshold).sqrt() {
            self.controller.bounced = 1.0;
        }
        self.controller.peak_density = max(centre.density, peak);
    }
}
