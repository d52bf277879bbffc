//! The Lane-Emden function, from which a problem file builds a polytrope.

use crate::math::{max, pow};
use crate::runge_kutta::runge_kutta;

/// A star without a surface is followed no farther than this, which bounds the cost.
const FARTHEST: f64 = 1e6;

/// θ(ξ) for the polytropic `index`, to about 1e-8, and zero outside the star.
pub(super) fn lane_emden(index: f64, radius: f64) -> f64 {
    if !(index >= 0.0 && radius.is_finite()) {
        return f64::NAN;
    }
    let slope = |x: f64, [theta, rate]: [f64; 2]| [rate, -pow(max(theta, 0.0), index) - 2.0 * rate / x];
    // The series steps over the singular point at the centre.
    let mut x = radius.abs().min(0.05);
    let mut y = [1.0 - x * x / 6.0 + index * pow(x, 4.0) / 120.0, -x / 3.0 + index * pow(x, 3.0) / 30.0];
    while x < radius.abs() && y[0] > 0.0 {
        if x > FARTHEST {
            return f64::NAN;
        }
        let step = (0.02 * x).min(radius.abs() - x);
        y = runge_kutta(slope, x, y, step);
        x += step;
    }
    max(y[0], 0.0)
}
