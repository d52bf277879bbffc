//! The field of the gas averaged over spheres: Newton's, or Marek et al.'s (2006) effective potential, case A.

use super::shells::{shell_masses, shell_totals, shell_volume};
use crate::constants::{GRAVITATION, LIGHT_SPEED};
use crate::hydro::Gas;
use crate::math::{cube, max, square};
use crate::mesh::{Coordinates, Field, GHOSTS, Span};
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
    /// The central mass's part of the potential.
    central: Vec<f64>,
    /// Without the ghost zones.
    masses: Vec<f64>,
}

/// The pull on each face of the grid from the mass inside it (eqs. F8 and F9).
fn newtonian(faces: &[f64], masses: &[f64], central_mass: f64) -> Vec<f64> {
    let inside = [0.0].iter().chain(masses).scan(central_mass, |inside, mass| {
        *inside += mass;
        Some(*inside)
    });
    let pull =
        |(&radius, mass): (&f64, f64)| if radius > 0.0 { -GRAVITATION * mass / square(radius) } else { 0.0 };
    faces.iter().zip(inside).map(pull).collect()
}

/// The pull from the Tolman-Oppenheimer-Volkoff equation, with each shell's mass-energy reduced by
/// Γ = √(1 + v²/c² − 2Gm/rc²). The radiation that counts is the trapped part, with a third of it as pressure.
///
/// It returns the shells' masses too.
fn relativistic(
    tile: &Tile,
    gas: &Gas,
    radiation: Option<&Field>,
    central_mass: f64,
) -> (Vec<f64>, Vec<f64>) {
    let (faces, c2) = (tile.mesh.grid[0].inner_faces(), square(LIGHT_SPEED));
    let density = |span: Span, n: usize| gas.density.row(span)[n];
    let heat = |span: Span, n: usize| density(span, n) * gas.energy.row(span)[n] / c2;
    let pressure = |span: Span, n: usize| gas.pressure.row(span)[n] / c2;
    let speed = |span: Span, n: usize| 2.0 * density(span, n) * gas.kinetic(span)(n) / c2;
    let trapped = |span: Span, n: usize| radiation.map_or(0.0, |field| field.row(span)[n]) / c2;
    let [masses, heat, pressure, speed, trapped] =
        shell_totals(tile, [&density, &heat, &pressure, &speed, &trapped]);

    let gamma_squared = |mass: f64, radius: f64, speed: f64| {
        max(1.0 + speed - 2.0 * GRAVITATION * mass / (radius * c2), 1e-2)
    };
    let mut pulls = newtonian(&faces[..1], &[], central_mass);
    let mut inside = central_mass;
    for shell in 0..masses.len() {
        let (mass, radius) = (masses[shell] + heat[shell] + trapped[shell], faces[shell + 1]);
        let middle = crate::math::cbrt(0.5 * (cube(faces[shell]) + cube(radius)));
        inside += mass * gamma_squared(inside + 0.5 * mass, middle, speed[shell] / masses[shell]).sqrt();
        let on_face =
            |value: &dyn Fn(usize) -> f64| 0.5 * (value(shell) + value((shell + 1).min(masses.len() - 1)));
        let stress = on_face(&|n| (pressure[n] + trapped[n] / 3.0) / shell_volume(faces, n));
        let enthalpy = on_face(&|n| 1.0 + (heat[n] + pressure[n]) / masses[n]);
        let curvature = gamma_squared(inside, radius, on_face(&|n| speed[n] / masses[n]));
        pulls.push(
            -GRAVITATION * (inside + 4.0 * PI * cube(radius) * stress) * enthalpy
                / (square(radius) * curvature),
        );
    }
    (pulls, masses)
}

/// The potential whose differences between zones give the `pulls` on the faces, with a vacuum outside.
fn integrate(radii: &Coordinates, pulls: &[f64]) -> Vec<f64> {
    let (faces, widths) = (radii.inner_faces(), &radii.widths[GHOSTS - 1..]);
    let last = pulls.len() - 1;
    let mut potential = vec![pulls[last] * (faces[last] - 0.5 * widths[last + 1]); last + 2];
    for face in (0..=last).rev() {
        potential[face] = potential[face + 1] + pulls[face] * 0.5 * (widths[face] + widths[face + 1]);
    }
    potential
}

impl Shells {
    pub fn new(
        tile: &Tile,
        gas: &Gas,
        radiation: Option<&Field>,
        is_relativistic: bool,
        central_mass: f64,
    ) -> Self {
        let faces = tile.mesh.grid[0].inner_faces();
        let (mut acceleration, masses) = if is_relativistic {
            relativistic(tile, gas, radiation, central_mass)
        } else {
            let masses = shell_masses(tile, gas);
            (newtonian(faces, &masses, central_mass), masses)
        };
        let potential = integrate(&tile.mesh.grid[0], &acceleration);
        let central =
            integrate(&tile.mesh.grid[0], &newtonian(faces, &vec![0.0; masses.len()], central_mass));
        let energy = potential.iter().zip(&central).map(|(all, central)| 0.5 * (all + central)).collect();
        acceleration.insert(0, 0.0);
        Self { acceleration, potential, energy, central, masses }
    }

    /// The part of [`energy_made`](Self::energy_made) that comes of a change in the central mass.
    pub fn energy_from_centre(&self, old: &Self) -> f64 {
        let shell =
            |n: usize| 0.5 * (self.masses[n] + old.masses[n]) * (self.central[n + 1] - old.central[n + 1]);
        (0..self.masses.len()).map(shell).sum()
    }

    /// The change in potential energy since the field was `old`, plus the work done on the mass that has moved.
    pub fn energy_made(&self, old: &Self) -> f64 {
        let shell = |n: usize| {
            let change = self.masses[n] * self.energy[n + 1] - old.masses[n] * old.energy[n + 1];
            change - 0.5 * (self.potential[n + 1] + old.potential[n + 1]) * (self.masses[n] - old.masses[n])
        };
        (0..self.masses.len()).map(shell).sum()
    }
}
