//! Reasons to doubt a run, as sentences that say what to do. A sound run has none.
//!
//! What was once wrong is remembered in the [`Records`], so a fault that has passed is still told, and a resumed
//! run tells the same as an unbroken one.

mod balance;
mod edge;
mod floors;
mod groups;
mod pace;
mod resolution;

use super::Records;
use crate::state::State;

/// The steps between surveys, which sum over the whole grid. Steps of plain gas are far cheaper than others.
const GAS_SURVEY_STEPS: u64 = 100;
const SURVEY_STEPS: u64 = 20;
/// The survey of the groups integrates a spectrum in every zone.
const GROUP_SURVEY_STEPS: u64 = 400;

const NO_COLLAPSE: &str = "The core expanded instead of collapsing: with this equation of state and these rates, its \
    pressure holds it up. Check that the star's file shows infall, and that `nurad check` lists the physics that you meant.";

/// Collective.
pub(crate) fn warnings(state: &State, records: &Records) -> Vec<String> {
    let mut records = survey(state, *records);
    groups::survey_groups(state, &mut records);
    // That is a share of the whole run, so it may pass before the end.
    recorded_warnings(state, &records).into_iter().chain(pace::too_seldom(state)).collect()
}

/// Those that the surveys so far have found.
pub(crate) fn recorded_warnings(state: &State, records: &Records) -> Vec<String> {
    let (model, time) = (&state.model, &state.model.problem().time);
    let awaits_bounce =
        time.after_bounce.or(time.stalled_after).or(time.after_explosion).is_some() && !records.bounced;
    let found = [
        (awaits_bounce && records.expanded).then(|| match state.rotation() {
            Some(_) => format!("{NO_COLLAPSE} Or it may spin too fast to fall."),
            None => NO_COLLAPSE.to_owned(),
        }),
        resolution::centre(records),
        resolution::neutrinosphere(records),
        edge::shock(model, records),
        edge::feeding(state),
        edge::feeding_at_centre(state, records),
        groups::too_narrow(model, records),
        balance::mass_and_leptons(records),
        balance::energy(model, records),
        floors::in_use(state, records),
        floors::of_density(state),
    ];
    model.warnings().into_iter().chain(found.into_iter().flatten()).collect()
}

/// Remembers what is doubtful in the first state, or in that after so many more `steps`. Collective.
pub(crate) fn keep_watch(state: &State, steps: u64, records: &mut Records) {
    records.shock_left |= edge::shock_is_leaving(state, records);
    let plain = state.transport.is_none() && !state.model.is_star();
    if state.clock.steps % if plain { GAS_SURVEY_STEPS } else { SURVEY_STEPS } < steps {
        *records = survey(state, *records);
    }
    if state.clock.steps % GROUP_SURVEY_STEPS < steps {
        groups::survey_groups(state, records);
    }
}

/// The records of the worst, brought up to the present state. Collective.
fn survey(state: &State, mut records: Records) -> Records {
    balance::survey_books(state, &mut records);
    edge::survey_centre(state, &mut records);
    floors::survey_floors(state, &mut records);
    resolution::survey_resolution(state, &mut records);
    records
}
