//! Measures a damped wave.

use crate::math::{acos, ln};
use std::f64::consts::TAU;

/// The wavelength and the damping rate of a wave about zero, from evenly spaced samples.
///
/// This is Prony's method. Samples of one damped wave obey y₊ = a y + b y₋ exactly, so a and b are fitted.
pub(super) fn measure(places: &[f64], values: &[f64]) -> [f64; 2] {
    let &[first, .., last] = places else { return [f64::NAN; 2] };
    let spacing = (last - first) / (places.len() - 1) as f64;
    // Samples about a quarter of a wave apart are the most independent.
    let crossings = values.windows(2).filter(|pair| pair[0] * pair[1] < 0.0).count();
    let gap = (values.len() / (2 * crossings + 2)).max(1);
    let sum = |one: usize, other: usize| {
        values.windows(2 * gap + 1).map(|y| y[one * gap] * y[other * gap]).sum::<f64>()
    };
    let determinant = sum(1, 1) * sum(0, 0) - sum(0, 1) * sum(0, 1);
    let a = (sum(2, 1) * sum(0, 0) - sum(2, 0) * sum(0, 1)) / determinant;
    let b = (sum(2, 0) * sum(1, 1) - sum(2, 1) * sum(0, 1)) / determinant;
    let (decay, length) = ((-b).sqrt(), spacing * gap as f64);
    [TAU * length / acos(0.5 * a / decay), -ln(decay) / length]
}
