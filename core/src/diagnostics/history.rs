//! The numbers that describe a whole run: a row of its history, and its summary.

use super::books::{balance, totals};
use super::ejecta::ejecta;
use super::light::{Light, light};
use super::remnant::remnant;
use super::star::{centre, shock};
use super::strain::strain;
use super::verdict::{self, Explosion, Outcome};
use super::{Records, digest, front, warnings};
use crate::constants::SOLAR_MASS;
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
    /// T/|W|, the energy of rotation over that of gravity, if the problem has `initial.angular_velocity`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rotation_ratio: Option<f64>,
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
    /// After a bounce with neutrinos, the highest luminosity of electron neutrinos so far, erg/s.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub peak_nue_luminosity: Option<f64>,
    /// After a bounce, the furthest that the shock has reached, cm.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_shock_radius: Option<f64>,
    /// After a bounce, what has become of the star.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub outcome: Option<Outcome>,
    /// The same in a sentence or two.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub verdict: Option<String>,
    /// The explosion, if there is one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub explosion: Option<Explosion>,
    /// With turbulence, the energy that buoyancy has given it, erg. The model takes that from nowhere.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub buoyant_work: Option<f64>,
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
    /// Times that a zone had less energy than the coldest matter, and was given that matter's temperature; or
    /// less than `hydro.density_floor`.
    pub floors: u64,
    /// See [`Simulation::warnings`](crate::Simulation::warnings). Empty for a sound run.
    pub warnings: Vec<String>,
}

fn is_turbulent(State { model, books, .. }: &State) -> bool {
    model.tracers.turbulence.is_some() || books.buoyant_work != 0.0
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
    let hydro = &state.model.problem().hydro;
    let is_heated = hydro.heating.is_some() || !state.model.sources.is_empty() || books.source_energy != 0.0;
    row.extend(is_heated.then_some(("source_energy", books.source_energy)));
    if is_turbulent(state) {
        row.extend([("turbulent_energy", totals.turbulent), ("buoyant_work", books.buoyant_work)]);
    }
    if hydro.density_floor.is_some() || books.density_floors > 0 {
        row.extend([
            ("floor_mass", books.floor_mass),
            ("floor_leptons", books.floor_leptons),
            ("floor_energy", books.floor_energy),
        ]);
    }
    row.extend(
        (state.has_redshift() || books.redshift_energy != 0.0)
            .then_some(("redshift_energy", books.redshift_energy)),
    );
    row.extend(
        (hydro.time_dilation || books.dilation_energy != 0.0)
            .then_some(("dilation_energy", books.dilation_energy)),
    );
    if state.model.problem().initial.angular_velocity.is_some() {
        row.extend([
            ("angular_momentum", totals.angular_momentum),
            ("angular_momentum_lost", books.lost_angular_momentum),
            ("angular_momentum_error", balance.angular_momentum),
            ("rotational_energy", totals.rotational),
        ]);
    }
    if hydro.ye_of_density.is_some() || books.capture_leptons != 0.0 {
        row.extend([("capture_leptons", books.capture_leptons), ("capture_energy", books.capture_energy)]);
    }
    let (mut lights, mut behind_shock, mut blast) = (Vec::new(), Vec::new(), Vec::new());
    if state.model.is_star() {
        let shock = if records.bounced {
            Some(shock(state, records))
        } else {
            front::of(state, &front::radii(state, records))
        };
        let [shock_radius, least, most] =
            shock.map_or([0.0; 3], |shock| [shock.mean, shock.least, shock.most]);
        let (centre, ejecta) = (centre(state), ejecta(state, records));
        blast = vec![
            ("shock_radius_min", least),
            ("shock_radius_max", most),
            ("explosion_energy", ejecta.energy),
            ("recombination_energy", ejecta.recombination),
            ("envelope_binding", if shock.is_some() { ejecta.overburden } else { 0.0 }),
            ("ejecta_mass", ejecta.mass / SOLAR_MASS),
        ];
        blast.extend(ejecta.nickel.map(|nickel| ("nickel_mass", nickel / SOLAR_MASS)));
        blast.extend(state.model.has_strain.then(|| ("strain", strain(state))));
        row.extend([
            ("central_density", centre.density),
            ("central_temperature", centre.temperature),
            ("central_ye", centre.ye),
            ("central_lepton_fraction", centre.lepton_fraction),
            ("central_entropy", centre.entropy),
            ("shock_radius", shock_radius),
        ]);
        (lights, behind_shock) = (light(state), remnant(state, shock_radius));
    } else if state.tile.mesh.spherical && hydro.enabled && state.gravity.is_none() {
        blast.push(("explosion_energy", ejecta(state, records).energy));
    }
    let is_grey = state.model.spectrum().is_some_and(|spectrum| spectrum.is_grey());
    let columns = |prefix: &'static str, frame: usize| {
        lights.iter().flat_map(move |(species, frames)| {
            let Light { luminosity, mean_energy, rms_energy } = frames[frame];
            let columns =
                [("luminosity", luminosity), ("mean_energy", mean_energy), ("rms_energy", rms_energy)];
            // Grey radiation has no energy to give a particle.
            let known = columns.into_iter().take(if is_grey { 1 } else { 3 });
            known.map(move |(name, value)| (format!("{prefix}{name}_{}", species.name()), value))
        })
    };
    let [row, blast] = [row, blast].map(|row| row.into_iter().map(|(name, value)| (name.to_owned(), value)));
    row.chain(columns("", 0)).chain(behind_shock).chain(columns("observed_", 1)).chain(blast).collect()
}

/// Collective.
pub(crate) fn summary(state: &State, records: &Records) -> Summary {
    let (balance, books, [newton_iterations, krylov_iterations]) =
        (balance(state, &totals(state)), &state.books, solver_effort(state));
    let (bounced, explosion) = (records.bounced, verdict::explosion(state, records));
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
            rotation_ratio: state
                .model
                .problem()
                .initial
                .angular_velocity
                .as_ref()
                .map(|_| records.peak_rotation_ratio),
        }),
        peak_nue_luminosity: (bounced && records.peak_nue_luminosity > 0.0)
            .then_some(records.peak_nue_luminosity),
        max_shock_radius: bounced.then_some(records.max_shock_radius),
        outcome: verdict::outcome(state, records),
        verdict: verdict::sentence(state, records, explosion.as_ref()),
        explosion,
        buoyant_work: is_turbulent(state).then_some(books.buoyant_work),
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
