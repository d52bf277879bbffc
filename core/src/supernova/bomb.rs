//! A star that is blown up by hand, as SNEC does it (Morozova et al. 2015): its zones, its nickel, and the bomb.

use super::cut::state_of;
use super::lagrangian::{graded_faces, mix_composition, shares};
use crate::constants::{GRAVITATION, SOLAR_MASS};
use crate::error::SetupError;
use crate::math::{ln, max, min, square};
use crate::matter::nuclei::{EQUILIBRIUM, Fractions, IRON, NICKEL};
use crate::mesh::{GHOSTS, shell_volume};
use crate::model::Model;
use crate::problem::{Bomb, Problem};
use crate::sources::ThermalBomb;
use crate::star::Profile;

/// The bomb heats this much of the innermost ejecta, g, or a tenth of them if that is less.
const HEATED: f64 = 0.1 * SOLAR_MASS;
/// The weight of an e-fold of a wind in the spacing of the zones.
const WIND: f64 = 0.08;

fn solar(mass: f64) -> String {
    format!("{:.3} solar masses", mass / SOLAR_MASS)
}

/// The faces of the zones, from the cut to the end of a `star` and of any wind beyond its `surface`.
pub(super) fn faces(
    problem: &Problem,
    bomb: &Bomb,
    star: &Profile,
    surface: f64,
) -> Result<Vec<f64>, SetupError> {
    let (masses, zones) = (star.enclosed_masses(), problem.grid.axes[0].zones);
    let ejected = star.mass() - bomb.mass_cut;
    if ejected <= 1e-3 * star.mass() {
        let message =
            format!("is {}, which leaves nothing of a star of {}", solar(bomb.mass_cut), solar(star.mass()));
        return Err(SetupError::new("bomb.mass_cut", message));
    }
    Ok(graded_faces(star.faces(), &masses, bomb.mass_cut, zones, |radius| {
        WIND * ln(max(radius / surface, 1.0))
    }))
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
    mix_composition(&masses, problem.ejecta.mixing_width, nuclei, &mut star.ye[GHOSTS..][..zones]);

    let temperature = &star.temperature[GHOSTS..];
    let energy = |n: usize| {
        let potential = -GRAVITATION * (masses[n] + masses[n + 1]) / (faces[n] + faces[n + 1]);
        (masses[n + 1] - masses[n])
            * (state_of(&nuclei[n], density[n], temperature[n])[1]
                + 0.25 * (square(velocity[n]) + square(velocity[n + 1]))
                + potential)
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
