//! A star that is blown up by hand, as SNEC does it (Morozova et al. 2015): its zones, its nickel, their mixing, and the bomb.

use crate::constants::{GRAVITATION, RADIATION_CONSTANT, SOLAR_MASS};
use crate::error::SetupError;
use crate::gravity::shell_volume;
use crate::math::{cbrt, cube, interpolate, ln, max, min, square};
use crate::matter::nuclei::{EQUILIBRIUM, Fractions, IRON, NICKEL};
use crate::matter::{Blend, Substance};
use crate::mesh::GHOSTS;
use crate::model::Model;
use crate::problem::{Bomb, Problem};
use crate::sources::ThermalBomb;
use crate::star::Profile;

/// The bomb heats this much of the innermost ejecta, g, or a tenth of them if that is less.
const HEATED: f64 = 0.1 * SOLAR_MASS;
/// How often the boxcar passes.
const PASSES: usize = 4;
/// Zones are equal steps in q + a ln(q + q₀) − a ln(1 − q + q₁), where q is the share of the ejecta inside. These are a, q₀ and q₁.
const GRADING: [f64; 3] = [0.06, 0.01, 2e-5];

fn solar(mass: f64) -> String {
    format!("{:.3} solar masses", mass / SOLAR_MASS)
}

/// The faces of the zones, from the cut to the surface. Those at both ends are lighter, for the bomb and for the breakout.
pub(super) fn faces(problem: &Problem, bomb: &Bomb, star: &Profile) -> Result<Vec<f64>, SetupError> {
    let (masses, zones) = (star.enclosed_masses(), problem.grid.axes[0].zones);
    let ejected = star.mass() - bomb.mass_cut;
    if ejected <= 1e-3 * star.mass() {
        let message =
            format!("is {}, which leaves nothing of a star of {}", solar(bomb.mass_cut), solar(star.mass()));
        return Err(SetupError::new("bomb.mass_cut", message));
    }
    let ([weight, inner, outer], cubes) =
        (GRADING, star.faces().iter().map(|&face| cube(face)).collect::<Vec<_>>());
    let place = |share: f64| share + weight * ln((share + inner) / (1.0 - share + outer));
    let face = |n: usize| {
        let wanted = place(0.0) + (place(1.0) - place(0.0)) * n as f64 / zones as f64;
        let share = root([0.0, 1.0], |share| place(share) < wanted);
        cbrt(interpolate(&masses, &cubes, bomb.mass_cut + share * ejected))
    };
    Ok((0..zones).map(face).chain([star.outer_radius()]).collect())
}

/// The number in a `range` at which `is_too_low` turns false.
fn root(range: [f64; 2], is_too_low: impl Fn(f64) -> bool) -> f64 {
    let halve = |[low, high]: [f64; 2], _| {
        if is_too_low(0.5 * (low + high)) { [0.5 * (low + high), high] } else { [low, 0.5 * (low + high)] }
    };
    (0..60).fold(range, halve)[0]
}

/// The share of each zone, between these `masses`, that lies within a `range` of them.
fn shares(masses: &[f64], [low, high]: [f64; 2]) -> impl Iterator<Item = f64> {
    masses.windows(2).map(move |ends| max(min(ends[1], high) - max(ends[0], low), 0.0) / (ends[1] - ends[0]))
}

/// Each zone in turn, outward, evens out all that lies within the `width` above its foot. `masses` are those inside the faces.
fn mix(masses: &[f64], width: f64, mut values: Vec<&mut f64>) {
    for first in (0..values.len()).cycle().take(PASSES * values.len()) {
        let end = masses.partition_point(|&mass| mass < masses[first] + width).min(values.len());
        let masses = &masses[first..=end.max(first)];
        let shares: Vec<f64> = shares(masses, [masses[0], masses[0] + width]).collect();
        let weight = |n: usize| shares[n] * (masses[n + 1] - masses[n]);
        let held: f64 = (0..shares.len()).map(|n| weight(n) * *values[first + n]).sum();
        let mean = held / (0..shares.len()).map(weight).sum::<f64>();
        values[first..]
            .iter_mut()
            .zip(&shares)
            .for_each(|(value, share)| **value += share * (mean - **value));
    }
}

/// Makes the star's own iron group stable, and puts the bomb's nickel in.
fn place_nickel(bomb: &Bomb, masses: &[f64], nuclei: &mut [Fractions]) -> Result<(), SetupError> {
    let (cut, whole) = (masses[0], masses[nuclei.len()]);
    let boundary =
        min(bomb.nickel_boundary.unwrap_or(min(cut + 1.6 * SOLAR_MASS, 0.5 * (cut + whole))), whole);
    if bomb.nickel_mass > boundary - cut {
        let message = format!(
            "is {}, but only {} lie between the cut and `bomb.nickel_boundary`, of {} in all",
            solar(bomb.nickel_mass),
            solar(boundary - cut),
            solar(whole - cut)
        );
        return Err(SetupError::new("bomb.nickel_mass", message));
    }
    for (zone, share) in nuclei.iter_mut().zip(shares(masses, [cut, boundary])) {
        let nickel = share * bomb.nickel_mass / (boundary - cut);
        zone[IRON] += std::mem::take(&mut zone[NICKEL]) + std::mem::take(&mut zone[EQUILIBRIUM]);
        *zone = zone.map(|fraction| fraction * (1.0 - nickel));
        zone[NICKEL] = nickel;
    }
    Ok(())
}

/// Gives the model's star its nickel, mixes it, and finds the energy that the bomb needs.
pub(crate) fn prime(model: &mut Model) -> Result<(), SetupError> {
    let (faces, problem) = (model.faces(0).to_vec(), model.problem().clone());
    let Some((bomb, star)) = problem.bomb.zip(model.star.as_mut()) else { return Ok(()) };
    let zones = faces.len() - 1;
    let (density, velocity, nuclei) =
        (&star.density[GHOSTS..], &star.velocity[GHOSTS..], &mut star.nuclei[GHOSTS..][..zones]);
    let mut masses = vec![problem.gravity.central_mass];
    (0..zones).for_each(|n| masses.push(masses[n] + density[n] * shell_volume(&faces, n)));
    place_nickel(&bomb, &masses, nuclei)?;
    for kind in 0..EQUILIBRIUM {
        mix(&masses, problem.ejecta.mixing_width, nuclei.iter_mut().map(|zone| &mut zone[kind]).collect());
    }
    mix(&masses, problem.ejecta.mixing_width, star.ye[GHOSTS..][..zones].iter_mut().collect());

    let heat = |n: usize, temperature: f64| {
        let gas = Substance::Ionising(&[Blend::of_atoms(|kind| nuclei[n][kind])]).state(
            0,
            density[n],
            temperature,
            0.5,
        );
        gas.energy + RADIATION_CONSTANT * square(square(temperature)) / density[n]
    };
    let temperature = &star.temperature[GHOSTS..];
    let energy = |n: usize| {
        let potential = -GRAVITATION * (masses[n] + masses[n + 1]) / (faces[n] + faces[n + 1]);
        (masses[n + 1] - masses[n])
            * (heat(n, temperature[n]) + 0.25 * (square(velocity[n]) + square(velocity[n + 1])) + potential)
    };
    let (held, heated) =
        ((0..zones).map(energy).sum::<f64>(), min(HEATED, 0.1 * (masses[zones] - masses[0])));
    if held >= bomb.final_energy {
        return Err(SetupError::new(
            "bomb.final_energy",
            format!("is less than the {held:.2e} erg that the star has already"),
        ));
    }
    model.bomb = Some(ThermalBomb { energy: bomb.final_energy - held, mass: heated });
    Ok(())
}
