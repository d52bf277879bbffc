//! The numbers that describe a whole run: a row of its history, and its summary.

use super::Simulation;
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
    /// See [`Simulation::digest`].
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
    /// See [`Simulation::warnings`]. Empty for a sound run.
    pub warnings: Vec<String>,
}

impl Simulation {
    /// One row of the history, as named columns that are the same throughout a run. Collective.
    pub fn history(&self) -> Vec<(String, f64)> {
        let (totals, books, [newton, krylov]) = (self.totals(), &self.controller, self.solver_effort());
        let balance = self.balance(&totals);
        let mut row = vec![
            ("time", books.time),
            ("step", books.steps),
            ("dt", books.last_step),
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
            ("retries", books.retries),
            ("floors", books.floors),
            ("potential_work", books.potential_work),
            ("spared_energy", books.spared_energy),
        ];
        let (mut lights, mut remnant) = (Vec::new(), Vec::new());
        if self.model.is_star() {
            let (centre, shock_radius) =
                (self.centre(), if books.bounced > 0.0 { self.shock()[0] } else { 0.0 });
            row.extend([
                ("central_density", centre.density),
                ("central_temperature", centre.temperature),
                ("central_ye", centre.ye),
                ("central_lepton_fraction", centre.lepton_fraction),
                ("central_entropy", centre.entropy),
                ("shock_radius", shock_radius),
            ]);
            (lights, remnant) = (self.light(), self.remnant(shock_radius));
        }
        let lights = lights.iter().flat_map(|light| {
            let columns = [
                ("luminosity", light.luminosity),
                ("mean_energy", light.mean_energy),
                ("rms_energy", light.rms_energy),
            ];
            columns.map(|(name, value)| (format!("{name}_{}", light.species.name()), value))
        });
        row.into_iter().map(|(name, value)| (name.to_owned(), value)).chain(lights).chain(remnant).collect()
    }

    /// The run so far. Collective.
    pub fn summary(&self) -> Summary {
        let (balance, books, [newton_iterations, krylov_iterations]) =
            (self.balance(&self.totals()), &self.controller, self.solver_effort());
        let bounced = books.bounced > 0.0;
        Summary {
            time: books.time,
            steps: self.steps(),
            digest: self.digest(),
            bounce: bounced.then_some(Bounce {
                time: books.peak_time,
                central_density: books.peak_density,
                central_ye: books.peak_ye,
                central_lepton_fraction: books.peak_lepton_fraction,
                central_entropy: books.peak_entropy,
                shock_mass: books.peak_shock_mass,
            }),
            peak_nue_luminosity: bounced.then_some(books.peak_nue_luminosity),
            max_shock_radius: bounced.then_some(books.max_shock_radius),
            mass_error: balance.mass,
            lepton_error: balance.leptons,
            energy_error: balance.relative_energy(),
            energy_drift: balance.energy,
            newton_iterations,
            krylov_iterations,
            retries: books.retries as u64,
            floors: books.floors as u64,
            warnings: self.warnings(),
        }
    }
}
