//! The field of the gas averaged over spheres: Newton's, or Marek et al.'s (2006) effective potential, case A.

use super::shells::shell_integrals;
use crate::constants::{GRAVITATION, LIGHT_SPEED};
use crate::hydro::Gas;
use crate::math::{cbrt, cube, max, square};
use crate::mesh::{Coordinates, Field, GHOSTS, shell_volume};
use crate::parallel::Tile;
use std::f64::consts::PI;

/// The field along the radius of the whole grid. Index 0 is the ghost zone inside the grid, and the last
/// index is the one outside it.
pub(super) struct Shells {
    /// On each zone's inner face.
    pub acceleration: Vec<f64>,
    pub potential: Vec<f64>,
    /// The potential with the gas's own part halved.
    pub energy: Vec<f64>,
    /// The rest have no ghost zones. Each shell's mass, one over its radius, and the mean of −gr² on its faces.
    pub masses: Vec<f64>,
    inverse_radii: Vec<f64>,
    strengths: Vec<f64>,
    central_mass: f64,
}

/// The acceleration on each face of the grid from the mass inside it (eqs. F8 and F9).
fn newtonian(faces: &[f64], masses: &[f64], central_mass: f64) -> Vec<f64> {
    let inside = [0.0].iter().chain(masses).scan(central_mass, |inside, mass| {
        *inside += mass;
        Some(*inside)
    });
    let gravity =
        |(&radius, mass): (&f64, f64)| if radius > 0.0 { -GRAVITATION * mass / square(radius) } else { 0.0 };
    faces.iter().zip(inside).map(gravity).collect()
}

/// What the relativistic acceleration needs to know of each shell of the grid.
pub(super) struct Shapes {
    /// The radius that halves its volume, and that volume.
    middles: Vec<f64>,
    volumes: Vec<f64>,
}

impl Shapes {
    pub fn new(faces: &[f64]) -> Self {
        let middles = faces.windows(2).map(|ends| cbrt(0.5 * (cube(ends[0]) + cube(ends[1])))).collect();
        Self { middles, volumes: (0..faces.len() - 1).map(|shell| shell_volume(faces, shell)).collect() }
    }

    /// The acceleration from the Tolman-Oppenheimer-Volkoff equation, with each shell's mass-energy reduced by
    /// Γ = √(1 + v²/c² − 2Gm/rc²). The radiation that counts is the trapped part, with a third of it as pressure.
    ///
    /// It returns the shells' masses too. Collective.
    pub fn relativistic(
        &self,
        tile: &Tile,
        gas: &Gas,
        radiation: Option<&Field>,
        central_mass: f64,
    ) -> [Vec<f64>; 2] {
        let (faces, c2) = (tile.mesh.grid[0].inner_faces(), square(LIGHT_SPEED));
        let [masses, heat, pressure, speed, trapped] = shell_integrals(tile, |quantity, span, out| {
            let (density, zones, out) = (gas.density.row(span), 0..span.len, &mut out[..span.len]);
            let (energy, pressure, kinetic) =
                (gas.energy.row(span), gas.pressure.row(span), gas.kinetic(span));
            match (quantity, radiation.map(|field| field.row(span))) {
                (0, _) => out.copy_from_slice(density),
                (1, _) => zones.for_each(|n| out[n] = density[n] * energy[n] / c2),
                (2, _) => zones.for_each(|n| out[n] = pressure[n] / c2),
                (3, _) => zones.for_each(|n| out[n] = 2.0 * density[n] * kinetic(n) / c2),
                (_, Some(trapped)) => zones.for_each(|n| out[n] = trapped[n] / c2),
                (_, None) => out.fill(0.0),
            }
        });
        let each = |n: usize| {
            let stress = (pressure[n] + trapped[n] / 3.0) / self.volumes[n];
            [stress, 1.0 + (heat[n] + pressure[n]) / masses[n], speed[n] / masses[n]]
        };
        let gamma_squared = |mass: f64, radius: f64, speed: f64| {
            max(1.0 + speed - 2.0 * GRAVITATION * mass / (radius * c2), 1e-2)
        };
        let (mut accelerations, mut inside, mut own) =
            (newtonian(&faces[..1], &[], central_mass), central_mass, each(0));
        if faces[0] > 0.0 {
            accelerations[0] /= gamma_squared(central_mass, faces[0], own[2]);
        }
        for shell in 0..masses.len() {
            let (mass, radius) = (masses[shell] + heat[shell] + trapped[shell], faces[shell + 1]);
            inside += mass * gamma_squared(inside + 0.5 * mass, self.middles[shell], own[2]).sqrt();
            let next = each((shell + 1).min(masses.len() - 1));
            let [stress, enthalpy, speed] = [0, 1, 2].map(|n| 0.5 * (own[n] + next[n]));
            let curvature = gamma_squared(inside, radius, speed);
            accelerations.push(
                -GRAVITATION * (inside + 4.0 * PI * cube(radius) * stress) * enthalpy
                    / (square(radius) * curvature),
            );
            own = next;
        }
        [accelerations, masses]
    }
}

/// c² ln α in the places of an effective `potential`. Its slope has a factor of the gas's enthalpy, 1 + (ε + P/ρ)/c², which
/// belongs to the gas's weight and not to the metric. Collective.
pub(crate) fn metric_potential(tile: &Tile, gas: &Gas, potential: &[f64]) -> Vec<f64> {
    let [masses, heat] = shell_integrals(tile, |quantity, span, out| {
        let (density, energy, pressure) =
            (gas.density.row(span), gas.energy.row(span), gas.pressure.row(span));
        match quantity {
            0 => out.copy_from_slice(density),
            _ => (0..span.len)
                .for_each(|n| out[n] = (density[n] * energy[n] + pressure[n]) / square(LIGHT_SPEED)),
        }
    });
    let enthalpy = |place: usize| {
        let shell = place.clamp(1, masses.len()) - 1;
        1.0 + heat[shell] / masses[shell]
    };
    let mut metric = potential.to_vec();
    for face in (0..=masses.len()).rev() {
        let rise = (potential[face + 1] - potential[face]) * 2.0 / (enthalpy(face) + enthalpy(face + 1));
        metric[face] = metric[face + 1] - rise;
    }
    metric
}

impl Shells {
    /// The field of these `masses`. Its `accelerations` are Newton's, unless they are given.
    ///
    /// Between two centres g goes as r⁻², so the potential of empty space does not depend on where its faces are.
    pub fn new(
        radii: &Coordinates,
        masses: Vec<f64>,
        accelerations: Option<Vec<f64>>,
        central_mass: f64,
    ) -> Self {
        let (faces, zones) = (radii.inner_faces(), masses.len());
        let mut acceleration = accelerations.unwrap_or_else(|| newtonian(faces, &masses, central_mass));
        let strength = |face: usize| -acceleration[face] * square(faces[face]);
        let centres = &radii.centres[GHOSTS - 1..][..zones + 2];
        let inverse: Vec<f64> =
            centres.iter().map(|&centre| 1.0 / max(centre.abs(), 0.5 * faces[0])).collect();
        let mut potential = vec![-strength(zones) * inverse[zones + 1]; zones + 2];
        for face in (0..=zones).rev() {
            potential[face] = potential[face + 1] - strength(face) * (inverse[face] - inverse[face + 1]);
        }
        let energy = potential
            .iter()
            .zip(&inverse)
            .map(|(all, inverse)| 0.5 * (all - GRAVITATION * central_mass * inverse))
            .collect();
        let strengths = (0..zones).map(|shell| 0.5 * (strength(shell) + strength(shell + 1))).collect();
        acceleration.insert(0, 0.0);
        Self {
            acceleration,
            potential,
            energy,
            masses,
            inverse_radii: inverse[1..=zones].to_vec(),
            strengths,
            central_mass,
        }
    }

    /// The work on each gram that a shell had when the field was `old`, and on each that it has now, as its centre moved.
    pub fn work_of_motion(&self, old: &Self, shell: usize) -> [f64; 2] {
        [self, old].map(|field| {
            0.5 * field.strengths[shell] * (self.inverse_radii[shell] - old.inverse_radii[shell])
        })
    }

    /// The part of [`energy_made`](Self::energy_made) that comes of a change in the central mass.
    pub fn energy_from_centre(&self, old: &Self) -> f64 {
        let shell = |n: usize| self.masses[n] * self.inverse_radii[n] + old.masses[n] * old.inverse_radii[n];
        0.5 * GRAVITATION
            * (old.central_mass - self.central_mass)
            * (0..self.masses.len()).map(shell).sum::<f64>()
    }

    /// The change in potential energy since the field was `old`, plus the work done on the mass that has moved.
    pub fn energy_made(&self, old: &Self) -> f64 {
        let shell = |n: usize| {
            let (change, [before, after]) = (
                self.masses[n] * self.energy[n + 1] - old.masses[n] * old.energy[n + 1],
                self.work_of_motion(old, n),
            );
            change - 0.5 * (self.potential[n + 1] + old.potential[n + 1]) * (self.masses[n] - old.masses[n])
                + (before * old.masses[n] + after * self.masses[n])
        };
        (0..self.masses.len()).map(shell).sum()
    }
}
