//! The changes that can act on a run that is resumed.

use super::{GasBoundary, Initial, Problem, ProblemError};

impl Problem {
    /// Refuses a change from the `stored` problem of a snapshot that comes too late to act. A run that
    /// `is_yet_to_be_mapped` from 1-D to 2-D has its perturbation still to come, and one that is not past its cut has its ejecta.
    ///
    /// # Errors
    /// The first such key, with its place.
    #[doc(hidden)]
    pub fn check_resumes(
        &self,
        stored: &Self,
        is_yet_to_be_mapped: bool,
        is_cut: bool,
    ) -> Result<(), ProblemError> {
        // A `fixed` edge goes on reading the formulas of `[initial]`.
        let is_read_again = self.boundaries.as_flattened().iter().any(|edge| edge.gas == GasBoundary::Fixed);
        let (has_ejecta, wind) = (is_cut || stored.bomb.is_some(), stored.initial.wind);
        let [ours, theirs] = [self, stored].map(|it| (it.output.tracers, it.output.tracer_masses));
        let changes = [
            ("initial.wind", has_ejecta && self.initial.wind != wind),
            ("output.tracers", ours != theirs && ours.0 > 0 && theirs.0 > 0),
            ("grid", is_cut && self.grid.axes != stored.grid.axes),
            (
                "initial",
                Initial { wind, ..self.initial.clone() } != stored.initial && !is_read_again
                    || self.initial.star != stored.initial.star,
            ),
            ("bomb", self.bomb != stored.bomb),
            ("ejecta.mixing_width", has_ejecta && self.ejecta.mixing_width != stored.ejecta.mixing_width),
            ("ejecta.cut_after", is_cut && self.ejecta.cut_after != stored.ejecta.cut_after),
            ("perturbation", self.perturbation != stored.perturbation && !is_yet_to_be_mapped),
            (
                "time.first_step",
                self.time.first_step.is_some_and(|step| Some(step) != stored.time.first_step),
            ),
        ];
        let Some((key, _)) = changes.into_iter().find(|change| change.1) else { return Ok(()) };
        let message = format!(
            "`{key}` cannot change when a run resumes: it has already acted. Start a new run for that"
        );
        Err(self.error_at(key, &message))
    }
}
