//! The numbers that describe a whole run: a row of its history, and its summary.

use super::books::{balance, totals};
use super::light::{Light, light};
use super::remnant::remnant;
use super::star::{centre, shock};
use super::{Records, digest, warnings};
use crate::state::State;
use serde::Serialize;

/// The core when it is densest.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Bounce {
    /// When, s.
    pub time: f64,
    /// The highest that it reached, g/cm³.
    pub central_density: f64,
    /// Electrons per baryon.
    pub central_ye: f64,
    /// Electrons and net electron neutrinos per baryon.
    pub central_lepton_fraction: f64,
    /// Per baryon, in units of Boltzmann's constant.
    pub central_entropy: f64,
    /// The mass inside the forming shock, in solar masses.
    pub shock_mass: f64,
}

/// What a run has come to.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// The time reached, s.
    pub time: f64,
    /// Steps taken.
    pub steps: u64,
    /// See [`Simulation::digest`](crate::Simulation::digest).
    pub digest: String,
    /// The bounce, once there has been one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bounce: Option<Bounce>,
    /// After a bounce, the highest luminosity of electron neutrinos so far, erg/s.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub peak_nue_luminosity: Option<f64>,
    /// After a bounce, the furthest that the shock has reached, cm.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_shock_radius: Option<f64>,
    /// Mass that the books cannot account for, over the first mass.
    pub mass_error: f64,
    /// The same for electron lepton number.
    pub lepton_error: f64,
    /// The same for energy, over the sum of the sizes of its kinds.
    pub energy_error: f64,
    /// That energy itself, erg.
    pub energy_drift: f64,
    /// Newton iterations of the radiation solves.
    pub newton_iterations: u64,
    /// Their BiCGSTAB iterations.
    pub krylov_iterations: u64,
    /// Steps that failed and were taken again, shorter.
    pub retries: u64,
    /// Times that a zone had less energy than the coldest matter, and was given that matter's temperature.
    pub floors: u64,
    /// See [`Simulation::warnings`](crate::Simulation::warnings). Empty for a sound run.
    pub warnings: Vec<String>,
}

/// Newton iterations, and Krylov iterations.
pub(crate) fn solver_effort(State { books, .. }: &State) -> [u64; 2] {
    [books.newton_iterations, books.jacobian_products.div_ceil(2)]
}

/// Collective.
pub(crate) fn history(state: &State, records: &Records) -> Vec<(String, f64)> {
    let (totals, books, [newton, krylov]) = (totals(state), &state.books, solver_effort(state));
    let balance = balance(state, &totals);
    let mut row = vec![
        ("time", state.clock.time),
        ("step", state.clock.steps as f64),
        ("dt", state.clock.last_step),
        ("mass", totals.mass),
        ("mass_lost", books.lost_mass),
        ("mass_error", balance.mass),
        ("lepton_number", totals.leptons),
        ("lepton_number_lost", books.lost_leptons),
        ("lepton_error", balance.leptons),
        ("total_energy", totals.energy()),
        ("energy_lost", books.lost_energy),
        ("energy_error", balance.relative_energy()),
        ("energy_drift", balance.energy),
        ("internal_energy", totals.internal),
        ("kinetic_energy", totals.kinetic),
        ("gravitational_energy", totals.gravitational),
        ("radiation_energy", totals.radiation),
        ("newton_iterations", newton as f64),
        ("krylov_iterations", krylov as f64),
        ("retries", books.retries as f64),
        ("floors", books.floors as f64),
        ("potential_work", books.potential_work),
        ("spared_energy", books.spared_energy),
    ];
    row.extend(state.model.sources.list.first().map(|_| ("source_energy", books.source_energy)));
    row.extend(
        (state.has_redshift() || books.redshift_energy != 0.0)
            .then_some(("redshift_energy", books.redshift_energy)),
    );
    let (mut lights, mut behind_shock) = (Vec::new(), Vec::new());
    if state.model.is_star() {
        let (centre, shock_radius) = (centre(state), if records.bounced { shock(state)[0] } else { 0.0 });
        row.extend([
            ("central_density", centre.density),
            ("central_temperature", centre.temperature),
            ("central_ye", centre.ye),
            ("central_lepton_fraction", centre.lepton_fraction),
            ("central_entropy", centre.entropy),
            ("shock_radius", shock_radius),
        ]);
        (lights, behind_shock) = (light(state), remnant(state, shock_radius));
    }
    let columns = |prefix: &'static str, frame: usize| {
        lights.iter().flat_map(move |(species, frames)| {
            let Light { luminosity, mean_energy, rms_energy } = frames[frame];
            let columns =
                [("luminosity", luminosity), ("mean_energy", mean_energy), ("rms_energy", rms_energy)];
            columns.map(|(name, value)| (format!("{prefix}{name}_{}", species.name()), value))
        })
    };
    let row = row.into_iter().map(|(name, value)| (name.to_owned(), value));
    row.chain(columns("", 0)).chain(behind_shock).chain(columns("observed_", 1)).collect()
}

/// Collective.
pub(crate) fn summary(state: &State, records: &Records) -> Summary {
    let (balance, books, [newton_iterations, krylov_iterations]) =
        (balance(state, &totals(state)), &state.books, solver_effort(state));
    let bounced = records.bounced;
    Summary {
        time: state.clock.time,
        steps: state.clock.steps,
        digest: digest(state),
        bounce: bounced.then_some(Bounce {
            time: records.peak_time,
            central_density: records.peak_density,
            central_ye: records.peak_ye,
            central_lepton_fraction: records.peak_lepton_fraction,
            central_entropy: records.peak_entropy,
            shock_mass: records.peak_shock_mass,
        }),
        peak_nue_luminosity: bounced.then_some(records.peak_nue_luminosity),
        max_shock_radius: bounced.then_some(records.max_shock_radius),
        mass_error: balance.mass,
        lepton_error: balance.leptons,
        energy_error: balance.relative_energy(),
        energy_drift: balance.energy,
        newton_iterations,
        krylov_iterations,
        retries: books.retries,
        floors: books.floors,
        warnings: warnings(state, records),
    }
}
