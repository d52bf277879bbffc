//! The changes that can act on a run that is resumed.

use super::{GasBoundary, Problem, ProblemError};

impl Problem {
    /// Refuses a change from the `stored` problem of a snapshot that comes too late to act. A run that
    /// `is_yet_to_be_mapped` from 1-D to 2-D has its perturbation still to come.
    ///
    /// # Errors
    /// The first such key, with its place.
    #[doc(hidden)]
    pub fn check_resumes(&self, stored: &Self, is_yet_to_be_mapped: bool) -> Result<(), ProblemError> {
        // A `fixed` edge goes on reading the formulas of `[initial]`.
        let is_read_again = self.boundaries.as_flattened().iter().any(|edge| edge.gas == GasBoundary::Fixed);
        let changes = [
            (
                "initial",
                self.initial != stored.initial && !is_read_again || self.initial.star != stored.initial.star,
            ),
            ("bomb", self.bomb != stored.bomb),
            ("ejecta", self.ejecta != stored.ejecta),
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
