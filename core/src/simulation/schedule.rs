//! Where a run is in time, when it writes, and when it ends.

use super::Simulation;
use crate::integrator::SLACK;
use crate::math::{max, min};
use crate::supernova;

impl Simulation {
    /// The time reached, s.
    pub fn time(&self) -> f64 {
        self.state.clock.time
    }

    /// The steps taken.
    pub fn steps(&self) -> u64 {
        self.state.clock.steps
    }

    /// The length of the last step, s.
    pub fn last_step(&self) -> f64 {
        self.state.clock.last_step
    }

    /// The time at which the run ends, as far as is known: a star's bounce and its fate can move it.
    pub fn end_time(&self) -> f64 {
        min(max(supernova::end_time(&self.state, &self.star), self.time()), self.model().settings.limits.end)
    }

    /// Whether the run has reached its end time or its last step.
    pub fn finished(&self) -> bool {
        self.time() >= self.end_time()
            || self.model().problem().time.max_steps.is_some_and(|most| self.steps() >= most)
    }

    /// The time between snapshots. After a cut it is halved until it is within the time.
    fn snapshot_spacing(&self) -> Option<f64> {
        let mut spacings =
            std::iter::successors(self.model().problem().output.snapshot_every, |every| Some(0.5 * every));
        spacings.find(|&every| self.star.cut_time == 0.0 || every <= self.time())
    }

    /// Whether the time is a multiple of `output.snapshot_every`, or the next step will cut the neutron star out.
    pub fn snapshot_due(&self) -> bool {
        self.is_on_schedule() || supernova::cut::is_due(&self.state, &self.star)
    }

    fn is_on_schedule(&self) -> bool {
        let due = |every: f64| {
            (self.time() - (self.time() / every).round() * every).abs()
                <= SLACK * min(every, self.last_step())
        };
        self.snapshot_spacing().is_some_and(due)
    }

    /// Whether the last step was the first to solve for the radiation since a multiple of `output.history_every`.
    pub fn history_due(&self) -> bool {
        self.steps() % self.model().problem().output.history_every < self.completed
    }

    /// The next time that a step must land on.
    pub(super) fn next_stop(&self) -> f64 {
        let end = if self.time() < self.end_time() { self.end_time() } else { f64::INFINITY };
        let Some(every) = self.snapshot_spacing() else { return end };
        let passed =
            if self.is_on_schedule() { (self.time() / every).round() } else { (self.time() / every).floor() };
        let snapshot = (passed + 1.0) * every;
        if snapshot < end - 1e-12 * every { snapshot } else { end }
    }
}
