//! Books that do not balance.

use crate::diagnostics::Records;
use crate::diagnostics::books::{Totals, balance, totals};
use crate::math::{max, min};
use crate::model::Model;
use crate::model::warnings::{is_collapse, moves_under_own_gravity};
use crate::problem::{EnergyForm, Problem};
use crate::state::State;

/// The error allowed in mass and lepton number, which every scheme conserves to rounding.
const NUMBER_SHARE: f64 = 1e-6;
/// The error allowed in energy, over the sum of the sizes of its kinds.
const ENERGY_SHARE: f64 = 1e-2;
/// The same in a star, over its gravitational energy. Its fate turns on a small difference of large energies.
const STAR_SHARE: f64 = 1e-3;
/// Gas whose heat is less than this share of its gravitational energy is falling dust, and no star.
const LEAST_SUPPORT: f64 = 0.1;
/// A tenth of a supernova's energy, erg. A collapse is not held to less than this by [`STAR_SHARE`].
const COLLAPSE_ALLOWANCE: f64 = 1e50;

/// The size of an error, as a number that a snapshot can hold. NaN is the largest.
fn size(error: f64) -> f64 {
    if error.is_finite() { error.abs() } else { f64::MAX }
}

/// Whether the equations conserve energy. Gas that feels no force still does work, which nothing supplies.
fn conserves_energy(problem: &Problem) -> bool {
    let pushed = problem.radiation.as_ref().is_none_or(|radiation| radiation.force);
    !problem.hydro.enabled || problem.hydro.forces && pushed
}

/// The error allowed in the energy, erg, if the gas is a star.
fn star_allowance(problem: &Problem, totals: &Totals) -> Option<f64> {
    let (binding, heat) = (totals.gravitational.abs(), totals.internal.abs() + totals.radiation);
    // Gravity may be the lesser part, and cold, fast flow has an error in proportion to its motion.
    let allowance = max(STAR_SHARE * max(binding, heat), ENERGY_SHARE * (totals.kinetic + totals.rotational));
    if is_collapse(problem) && problem.hydro.burning {
        // It is run to find an explosion, which is no larger for a heavier neutron star.
        return Some(max(COLLAPSE_ALLOWANCE, ENERGY_SHARE * totals.kinetic));
    } else if is_collapse(problem) {
        return Some(max(allowance, COLLAPSE_ALLOWANCE));
    }
    (moves_under_own_gravity(problem) && heat > LEAST_SUPPORT * binding).then_some(allowance)
}

/// Collective.
pub(super) fn survey_books(state: &State, records: &mut Records) {
    let (problem, totals) = (state.model.problem(), totals(state));
    let balance = balance(state, &totals);
    // Rounding goes with what the grid holds now, and an inflow may have made that far more than at first.
    let shrink = min(state.books.first_mass / totals.mass, 1.0);
    records.worst_mass_error = max(size(shrink * balance.mass), records.worst_mass_error);
    records.worst_lepton_error = max(size(shrink * balance.leptons), records.worst_lepton_error);

    // What cold gas was spared has its own column, but is no less missing.
    let missing = size(balance.energy) + size(state.books.spared_energy);
    let relative = if missing == 0.0 { 0.0 } else { size(missing / balance.energy_scale) };
    let mut excess = size(relative / ENERGY_SHARE);
    if let Some(allowance) = star_allowance(problem, &totals) {
        excess = max(excess, size(missing / allowance));
    }
    if conserves_energy(problem) && excess > records.worst_energy_excess {
        records.worst_energy_excess = excess;
        records.worst_energy_drift = size(missing);
        records.worst_energy_error = relative;
    }
}

pub(super) fn mass_and_leptons(records: &Records) -> Option<String> {
    let (mass, leptons) = (records.worst_mass_error, records.worst_lepton_error);
    (max(mass, leptons) > NUMBER_SHARE).then(|| {
        format!(
            "The books do not balance: mass was off by up to {mass:.1e} of the whole, and lepton number by \
             {leptons:.1e}, where only rounding is expected. See in the history when that began, and check the \
             boundaries and any change made on resuming."
        )
    })
}

pub(super) fn energy(model: &Model, records: &Records) -> Option<String> {
    let hydro = &model.problem().hydro;
    let advice = match hydro.energy {
        _ if !hydro.enabled => "Use shorter steps, or a smaller `solver.tolerance`",
        EnergyForm::Internal => "Set `hydro.energy = \"total\"`, which conserves it in shocks",
        _ if model.spectrum().is_some_and(|spectrum| !spectrum.is_grey()) => {
            "Widen the range of `radiation.groups` if its first or last holds much, or use more zones"
        }
        _ => "Use more zones or a smaller `time.cfl`, and see whether the results change",
    };
    (records.worst_energy_excess > 1.0).then(|| {
        format!(
            "The books on energy do not balance: {:.1e} erg, or {:.1e} of the whole, went unaccounted for. \
             {advice}.",
            records.worst_energy_drift, records.worst_energy_error
        )
    })
}
