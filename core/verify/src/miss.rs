//! Known misses: checks that keep a bound which the code does not meet, and may not drift from their record.

use super::Outcome;
use crate::math::max;
use crate::problem::exact::Check;

/// The share by which a miss may be worse than its record. An order below one gets the slack of one.
const SLACK: f64 = 0.05;

/// Why a check is known to miss, and by how much.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Miss {
    /// Why, in the words of the problem's file.
    pub reason: String,
    /// The error on record.
    pub error: Option<f64>,
    /// The order on record.
    pub order: Option<f64>,
}

impl Miss {
    pub(super) fn of(check: &Check) -> Option<Self> {
        Some(Self { reason: check.miss.clone()?, error: check.missed_error, order: check.missed_order })
    }
}

/// How a check's result compares with what its problem expects.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Standing {
    /// It meets its bound and order.
    Passed,
    /// It does not, and is not known to miss.
    Failed,
    /// It misses, as it is known to.
    KnownMiss,
    /// It is marked as a miss, but passes.
    NoLongerMisses,
    /// It misses by more than is on record, or gives no number.
    Worse,
}

impl Standing {
    /// Whether the problem's file tells the truth about the check.
    pub fn is_expected(self) -> bool {
        matches!(self, Self::Passed | Self::KnownMiss)
    }
}

impl Outcome {
    /// The result, in the light of any known miss.
    ///
    /// Once a miss has one figure on record, whichever of error and order has none must pass.
    pub fn standing(&self) -> Standing {
        let Some(miss) = &self.miss else {
            return if self.passed() { Standing::Passed } else { Standing::Failed };
        };
        if self.passed() {
            return Standing::NoLongerMisses;
        }
        let has_numbers = self.error.is_finite() && !self.order.is_some_and(f64::is_nan);
        let unrecorded = miss.error.is_none() && miss.order.is_none();
        let error_holds =
            self.is_within_bound() || miss.error.is_some_and(|record| self.error <= (1.0 + SLACK) * record);
        let order_holds = self.converges()
            || (self.order.zip(miss.order))
                .is_some_and(|(order, record)| order >= record - SLACK * max(record.abs(), 1.0));
        if has_numbers && (unrecorded || error_holds && order_holds) {
            Standing::KnownMiss
        } else {
            Standing::Worse
        }
    }

    /// The keys that a miss lacks, with their present values, as lines of a problem's file.
    pub fn figures_to_record(&self) -> Vec<String> {
        let Some(miss) = &self.miss else { return Vec::new() };
        let error = (miss.error.is_none() && !self.is_within_bound() && self.error.is_finite())
            .then(|| format!("missed_error = {:.2e}", self.error));
        let order =
            (self.order.filter(|order| miss.order.is_none() && !self.converges() && order.is_finite()))
                .map(|order| format!("missed_order = {order:.2}"));
        error.into_iter().chain(order).collect()
    }
}
