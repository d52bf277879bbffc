//! Gas that heats or cools in a bath of radiation (eq. 86, corrected).

use super::{Point, Profile, bisect};
use crate::math::{atan, ln};

/// de/dt = rate (1 − e⁴/end⁴).
pub(super) struct Relaxation {
    pub start: f64,
    pub end: f64,
    pub rate: f64,
}

impl Profile for Relaxation {
    fn at(&self, _distance: f64, time: f64) -> Point {
        // ∫ dy / (1 − y⁴), on either side of y = 1.
        let clock = |y: f64| 0.25 * ln(((1.0 + y) / (1.0 - y)).abs()) + 0.5 * atan(y);
        let (first, elapsed) = (self.start / self.end, time * self.rate / self.end);
        let now = bisect([first, 1.0], |y| elapsed - (clock(y) - clock(first))).unwrap_or(1.0);
        Point { internal_energy: now * self.end, ..Point::UNKNOWN }
    }
}
