//! Reasons to doubt a run, as sentences that say what to do. A sound run has none.
//!
//! What was once wrong is remembered in the [`Records`], so a fault that has passed is still told, and a resumed
//! run tells the same as an unbroken one.

mod balance;
mod edge;
mod floors;
mod pace;
mod resolution;

use super::Records;
use crate::model::warnings::FROZEN_GAS;
use crate::state::State;

/// The steps between surveys, which sum over the whole grid. Steps of plain gas are far cheaper than others.
const GAS_SURVEY_STEPS: u64 = 100;
const SURVEY_STEPS: u64 = 20;

const NO_COLLAPSE: &str = "The core expanded instead of collapsing. The star may have been saved too soon, or \
    have a central Ye near 0.46 from a small network, which this matter holds up. Use a model nearer to collapse, \
    or lower `initial.ye`.";

/// Collective.
pub(crate) fn warnings(state: &State, records: &Records) -> Vec<String> {
    let (records, model) = (&survey(state, *records), &state.model);
    let frozen = records.frozen_unasked.then(|| FROZEN_GAS.to_owned());
    let time = &model.problem().time;
    let awaits_bounce =
        time.after_bounce.or(time.stalled_after).or(time.after_explosion).is_some() && !records.bounced;
    let found = [
        (awaits_bounce && records.expanded).then(|| match state.rotation() {
            Some(_) => format!("{NO_COLLAPSE} Or it may spin too fast to fall."),
            None => NO_COLLAPSE.to_owned(),
        }),
        resolution::centre(records),
        resolution::neutrinosphere(records),
        pace::too_seldom(state),
        edge::shock(model, records),
        edge::feeding(state),
        balance::mass_and_leptons(records),
        balance::energy(model, records),
        floors::in_use(state, records),
        floors::of_density(state),
    ];
    frozen.into_iter().chain(model.input_warnings()).chain(found.into_iter().flatten()).collect()
}

/// Remembers what is doubtful in the first state, or in that after so many more `steps`. Collective.
pub(crate) fn keep_watch(state: &State, steps: u64, records: &mut Records) {
    records.shock_left |= edge::shock_is_leaving(state, records);
    let plain = state.transport.is_none() && !state.model.is_star();
    if state.clock.steps % if plain { GAS_SURVEY_STEPS } else { SURVEY_STEPS } < steps {
        *records = survey(state, *records);
    }
}

/// The records of the worst, brought up to the present state. Collective.
fn survey(state: &State, mut records: Records) -> Records {
    balance::survey_books(state, &mut records);
    floors::survey_floors(state, &mut records);
    resolution::survey_resolution(state, &mut records);
    records
}

/// Notes whether the gas is still only by default.
///
/// A snapshot's problem has its defaults filled in, so a resumed run goes by its record, unless told anew.
pub(crate) fn note_frozen_gas(state: &State, records: &mut Records) {
    let problem = state.model.problem();
    let remembered = records.frozen_unasked && !problem.is_overridden("hydro.enabled");
    records.frozen_unasked = !problem.hydro.enabled && (problem.lacks_hydro() || remembered);
}
