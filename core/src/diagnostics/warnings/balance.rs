//! A conservation budget that does not balance.

use super::{Allowance, Worst};
use crate::budget::{Conserved, Term};
use crate::diagnostics::{balance, totals};
use crate::math::{max, min};
use crate::model::Model;
use crate::problem::{EnergyForm, Problem};
use crate::state::State;

/// The error allowed in mass and lepton number, which every scheme conserves to rounding.
const NUMBER_SHARE: f64 = 1e-6;
/// The error allowed in energy, over the sum of the sizes of its kinds.
pub(crate) const ENERGY_SHARE: f64 = 1e-2;

/// The size of an error, as a number that a snapshot can hold. NaN is the largest.
fn size(error: f64) -> f64 {
    if error.is_finite() { error.abs() } else { f64::MAX }
}

/// Whether the equations conserve energy. Gas that feels no force still does work, which nothing supplies.
fn conserves_energy(problem: &Problem) -> bool {
    let pushed = problem.radiation.as_ref().is_none_or(|radiation| radiation.force);
    !problem.hydro.enabled || problem.hydro.forces && pushed
}

/// Collective.
pub(super) fn survey_budget(state: &State, allowance: Allowance, worst: &mut Worst) {
    let (problem, totals) = (state.model.problem(), totals(state));
    let balance = balance(state, &totals);
    // Rounding goes with what the grid holds now, and an inflow may have made that far more than at first.
    let shrink = min(state.budget.first[Conserved::Mass as usize] / totals.mass, 1.0);
    worst.worst_mass_error = max(size(shrink * balance.mass), worst.worst_mass_error);
    worst.worst_lepton_error = max(size(shrink * balance.leptons), worst.worst_lepton_error);

    // The dual-energy discrepancy has its own column, but is no less missing.
    let missing = size(balance.energy) + size(state.budget.terms[Term::DualEnergy]);
    let relative = if missing == 0.0 { 0.0 } else { size(missing / balance.energy_scale) };
    let mut excess = size(relative / ENERGY_SHARE);
    if let Some(allowance) = allowance(state, &totals) {
        excess = max(excess, size(missing / allowance));
    }
    if conserves_energy(problem) && excess > worst.worst_energy_excess {
        worst.worst_energy_excess = excess;
        worst.worst_energy_drift = size(missing);
        worst.worst_energy_error = relative;
    }
}

pub(super) fn mass_and_leptons(worst: &Worst) -> Option<String> {
    let (mass, leptons) = (worst.worst_mass_error, worst.worst_lepton_error);
    (max(mass, leptons) > NUMBER_SHARE).then(|| {
        format!(
            "The conservation budget does not balance: mass was off by up to {mass:.1e} of the whole, and lepton number by \
             {leptons:.1e}, where only rounding is expected. See in the history when that began, and check the \
             boundaries and any change made on resuming."
        )
    })
}

pub(super) fn energy(model: &Model, worst: &Worst) -> Option<String> {
    let hydro = &model.problem().hydro;
    let advice = match hydro.energy {
        _ if !hydro.enabled => "Use shorter steps, or a smaller `solver.tolerance`",
        EnergyForm::Internal => "Set `hydro.energy = \"total\"`, which conserves it in shocks",
        _ if model.spectrum().is_some_and(|spectrum| !spectrum.is_grey()) => {
            "Widen the range of `radiation.groups` if its first or last holds much, or use more zones"
        }
        _ => "Use more zones or a smaller `time.cfl`, and see whether the results change",
    };
    (worst.worst_energy_excess > 1.0).then(|| {
        format!(
            "The energy budget does not balance: {:.1e} erg, or {:.1e} of the whole, went unaccounted for. \
             {advice}.",
            worst.worst_energy_drift, worst.worst_energy_error
        )
    })
}
