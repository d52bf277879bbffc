//! Reasons to doubt a run, as sentences that say what to do. A sound run has none.
//!
//! Nothing here changes the state. What was once wrong is remembered in the [`Controller`], so a fault that has
//! passed is still told, and a resumed run tells the same as an unbroken one.

mod balance;
mod edge;
mod floors;
mod resolution;
mod setup;

use super::Simulation;
use super::control::Controller;

/// The steps between surveys, which sum over the whole grid. Steps of plain gas are far cheaper than others.
const GAS_SURVEY_STEPS: u64 = 100;
const SURVEY_STEPS: u64 = 20;

/// A length as an astronomer would give it, if it is that large.
fn length(cm: f64) -> String {
    if cm >= 1e4 { format!("{:.1} km", cm / 1e5) } else { format!("{cm:.2e} cm") }
}

impl Simulation {
    /// Every reason to doubt the run so far, those of [`Model::warnings`](super::Model::warnings) included.
    /// Collective.
    pub fn warnings(&self) -> Vec<String> {
        let records = self.survey();
        let frozen = (records.frozen_unasked > 0.0).then(|| setup::FROZEN_GAS.to_owned());
        let found = [
            resolution::centre(&records),
            resolution::neutrinosphere(&records),
            edge::shock(&self.model, &records),
            edge::feeding(&self.model, &records),
            balance::mass_and_leptons(&records),
            balance::energy(&self.model, &records),
            floors::in_use(&self.model, &records),
        ];
        frozen.into_iter().chain(self.model.input_warnings()).chain(found.into_iter().flatten()).collect()
    }

    /// Remembers what is doubtful in the first state, or in that after a step. Collective.
    pub(super) fn keep_watch(&mut self) {
        if self.shock_is_leaving() {
            self.controller.shock_left = 1.0;
        }
        let plain = self.transport.is_none() && !self.model.is_star();
        if self.steps().is_multiple_of(if plain { GAS_SURVEY_STEPS } else { SURVEY_STEPS }) {
            self.controller = self.survey();
        }
    }

    /// The controller, with its records of the worst brought up to the present state. Collective.
    fn survey(&self) -> Controller {
        let mut records = self.controller.clone();
        self.survey_books(&mut records);
        self.survey_floors(&mut records);
        self.survey_resolution(&mut records);
        records
    }
}
