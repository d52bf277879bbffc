//! Arithmetic on whole rows of numbers.

use crate::simd::{by_zone, dot, trim, vectorised};

/// A bound on the rounding error of a short sum, relative to its largest term.
pub const ROUNDING: f64 = 16.0 * f64::EPSILON;

vectorised! {
    /// Each zone's sum of its values times `weights`.
    pub fn sum_zones(values: &[f64], weights: &[f64], sums: &mut [f64]) {
        let depth = weights.len();
        by_zone!(depth, sums.len(), |n| [values] mut [] { sums[n] = dot(values, weights); })
    }

    /// `out` = `a` × `b`.
    pub fn multiply(a: &[f64], b: &[f64], out: &mut [f64]) {
        trim!(out.len(), a, b);
        (0..out.len()).for_each(|k| out[k] = a[k] * b[k]);
    }

    /// `out` = `a` − `b`.
    pub fn subtract(a: &[f64], b: &[f64], out: &mut [f64]) {
        trim!(out.len(), a, b);
        (0..out.len()).for_each(|k| out[k] = a[k] - b[k]);
    }

    /// `out` += `scale` × `values`.
    pub fn add_scaled(scale: f64, values: &[f64], out: &mut [f64]) {
        trim!(out.len(), values);
        (0..out.len()).for_each(|k| out[k] += scale * values[k]);
    }

    /// `out` ×= `factors`.
    pub fn scale_by(factors: &[f64], out: &mut [f64]) {
        trim!(out.len(), factors);
        (0..out.len()).for_each(|k| out[k] *= factors[k]);
    }

    /// The largest size of a value, or infinity if one is not a number.
    pub fn largest(values: &[f64]) -> f64 {
        let bits = values.iter().fold(0, |most, value| value.abs().to_bits().max(most));
        f64::from_bits(bits.min(f64::INFINITY.to_bits()))
    }

    /// The place of the first value that is negative, infinite or not a number.
    pub fn first_unusable(values: &[f64]) -> Option<usize> {
        let usable = |value: &f64| (0.0..f64::INFINITY).contains(value);
        let all = values.iter().fold(true, |all, value| all & usable(value));
        if all { None } else { values.iter().position(|value| !usable(value)) }
    }
}
