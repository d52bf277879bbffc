//! When a run is surveyed for trouble, and the warnings that come of it.

use super::Simulation;
use crate::Model;
use crate::diagnostics::warnings::{Worst, too_seldom};
use crate::supernova::{Records, warnings as star};

/// The steps between surveys, which sum over the whole grid. Steps of plain gas are far cheaper than others.
const GAS_SURVEY_STEPS: u64 = 100;
const SURVEY_STEPS: u64 = 20;
/// The survey of the groups integrates a spectrum in every zone.
const GROUP_SURVEY_STEPS: u64 = 400;

impl Model {
    /// The warnings that need no state, as sentences that say what to do. [`Simulation::warnings`] has these and more.
    pub fn warnings(&self) -> Vec<String> {
        let defects = self.eos.base.warnings().iter().map(|defect| {
            format!("In the equation of state, {defect}. If that bears on this run, mend it or use another.")
        });
        self.input_warnings.iter().cloned().chain(defects).chain(star::wide_core_zones(self)).collect()
    }
}

impl Simulation {
    /// Takes the surveys that are due at the start, or after a subcycle. Collective.
    pub(super) fn survey(&mut self) {
        let Self { state, star, worst, completed, .. } = self;
        let is_plain = state.model.radiation.is_none() && !state.model.settings.gravity.is_own();
        star::look_at_outer_edge(state, star);
        if state.clock.steps % if is_plain { GAS_SURVEY_STEPS } else { SURVEY_STEPS } < *completed {
            worst.survey(state, star::energy_allowance);
            star::survey(state, star);
        }
        if state.clock.steps % GROUP_SURVEY_STEPS < *completed {
            worst.survey_groups(state);
        }
    }

    /// Every warning about the run so far, those of [`Model::warnings`] included. Collective.
    pub fn warnings(&self) -> Vec<String> {
        let (mut star, mut worst) = (self.star, self.worst);
        worst.survey(&self.state, star::energy_allowance);
        worst.survey_groups(&self.state);
        star::survey(&self.state, &mut star);
        // That is a share of the whole run, so it may pass before the end.
        self.warnings_of(&star, &worst).chain(too_seldom(&self.state)).collect()
    }

    /// Those of the [`warnings`](Self::warnings) that the run has noticed by itself. They may lag by some hundred
    /// steps, but cost next to nothing, and one tile may ask alone.
    pub fn noticed_warnings(&self) -> Vec<String> {
        self.warnings_of(&self.star, &self.worst).collect()
    }

    fn warnings_of(&self, star: &Records, worst: &Worst) -> impl Iterator<Item = String> + use<> {
        self.first
            .warnings()
            .into_iter()
            .chain(star::found(&self.state, star))
            .chain(worst.warnings(&self.state))
    }
}
