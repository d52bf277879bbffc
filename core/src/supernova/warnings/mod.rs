//! Warnings about a star, as sentences that say what to do.

mod edge;
mod resolution;

pub(crate) use edge::look_at_outer_edge;
pub(crate) use resolution::wide_core_zones;

use super::progenitor::is_collapse;
use super::{Records, State};
use crate::budget::Term;
use crate::diagnostics::Totals;
use crate::diagnostics::warnings::ENERGY_SHARE;
use crate::math::max;

/// The error allowed in a star's energy, over its gravitational energy. Its fate turns on a small difference of large energies.
const STAR_SHARE: f64 = 1e-3;
/// Gas whose heat is less than this share of its gravitational energy is falling dust, and no star.
const LEAST_SUPPORT: f64 = 0.1;
/// A tenth of a supernova's energy, erg. A collapse is not held to less than this by [`STAR_SHARE`].
const COLLAPSE_ALLOWANCE: f64 = 1e50;

const NO_COLLAPSE: &str = "The core expanded instead of collapsing: with this equation of state and these opacities, its \
    pressure holds it up. Check that the star's file shows infall, and that `nurad check` lists the physics that you meant.";

/// A length as an astronomer would give it, if it is that large.
fn length(cm: f64) -> String {
    if cm >= 1e4 { format!("{:.1} km", cm / 1e5) } else { format!("{cm:.2e} cm") }
}

/// The error allowed in the energy, erg, if the gas is a star.
pub(crate) fn energy_allowance(state: &State, totals: &Totals) -> Option<f64> {
    let problem = state.model.problem();
    let (binding, heat) = (totals.gravitational.abs(), totals.internal.abs() + totals.radiation);
    // Gravity may be the lesser part, and cold, fast flow has an error in proportion to its motion.
    let allowance = max(STAR_SHARE * max(binding, heat), ENERGY_SHARE * (totals.kinetic + totals.rotational));
    // Ejecta carry the error of the collapse that they were cut from.
    let is_cut = state.budget.terms[Term::MatterOffset] != 0.0;
    if is_collapse(problem) && problem.hydro.burning || is_cut {
        // It is run to find an explosion, which is no larger for a heavier neutron star.
        return Some(max(COLLAPSE_ALLOWANCE, ENERGY_SHARE * totals.kinetic));
    } else if is_collapse(problem) {
        return Some(max(allowance, COLLAPSE_ALLOWANCE));
    }
    (state.model.settings.is_self_gravitating() && heat > LEAST_SUPPORT * binding).then_some(allowance)
}

/// Takes the present state into the `records`. Collective.
pub(crate) fn survey(state: &State, records: &mut Records) {
    edge::survey_centre(state, records);
    resolution::survey_resolution(state, records);
}

/// Those that the surveys so far have found.
pub(crate) fn found(state: &State, records: &Records) -> impl Iterator<Item = String> + use<> {
    let time = &state.model.problem().time;
    let awaits_bounce =
        time.after_bounce.or(time.stalled_after).or(time.after_explosion).is_some() && !records.bounced;
    let found = [
        (awaits_bounce && records.expanded).then(|| match state.rotation() {
            Some(_) => format!("{NO_COLLAPSE} Or it may spin too fast to fall."),
            None => NO_COLLAPSE.to_owned(),
        }),
        resolution::centre(records),
        resolution::neutrinosphere(records),
        edge::shock(state, records),
        edge::feeding(state),
        edge::feeding_at_centre(state, records),
    ];
    found.into_iter().flatten()
}
