//! Warnings about any run, as sentences that say what to do. A sound run has none.

use super::Totals;
use crate::state::State;

mod balance;
mod floors;
mod groups;
mod subcycling;
mod worst;

pub(crate) use balance::ENERGY_SHARE;
pub(crate) use subcycling::too_seldom;
pub(crate) use worst::Worst;

/// The energy error that a run is allowed beside [`ENERGY_SHARE`], erg, if it has a stricter limit.
pub(crate) type Allowance = fn(&State, &Totals) -> Option<f64>;

impl Worst {
    /// Takes the present state into account. Collective.
    pub fn survey(&mut self, state: &State, allowance: Allowance) {
        balance::survey_budget(state, allowance, self);
        floors::survey_floors(state, self);
    }

    /// The same for the energy groups, which is far more expensive. Collective.
    pub fn survey_groups(&mut self, state: &State) {
        groups::survey_groups(state, self);
    }

    pub fn warnings(&self, state: &State) -> impl Iterator<Item = String> + use<> {
        let found = [
            groups::too_narrow(&state.model, self),
            balance::mass_and_leptons(self),
            balance::energy(&state.model, self),
            floors::in_use(state, self),
            floors::of_density(state),
        ];
        found.into_iter().flatten()
    }
}
