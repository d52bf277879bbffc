//! Arithmetic on whole rows of numbers.

use crate::simd::{trim, vectorised};

vectorised! {
    /// `out` = `a` × `b`.
    pub(crate) fn multiply(a: &[f64], b: &[f64], out: &mut [f64]) {
        trim!(out.len(), a, b);
        (0..out.len()).for_each(|k| out[k] = a[k] * b[k]);
    }
}

vectorised! {
    /// `out` = `a` − `b`.
    pub(crate) fn subtract(a: &[f64], b: &[f64], out: &mut [f64]) {
        trim!(out.len(), a, b);
        (0..out.len()).for_each(|k| out[k] = a[k] - b[k]);
    }
}

vectorised! {
    /// `out` += `scale` × `values`.
    pub(crate) fn add_scaled(scale: f64, values: &[f64], out: &mut [f64]) {
        trim!(out.len(), values);
        (0..out.len()).for_each(|k| out[k] += scale * values[k]);
    }
}

vectorised! {
    /// `out` ×= `factors`.
    pub(crate) fn scale_by(factors: &[f64], out: &mut [f64]) {
        trim!(out.len(), factors);
        (0..out.len()).for_each(|k| out[k] *= factors[k]);
    }
}

vectorised! {
    /// The largest size of a value, or infinity if one is not a number.
    pub(crate) fn largest(values: &[f64]) -> f64 {
        let bits = values.iter().fold(0, |most, value| value.abs().to_bits().max(most));
        f64::from_bits(bits.min(f64::INFINITY.to_bits()))
    }
}

vectorised! {
    /// The place of the first value that is negative, infinite or not a number.
    pub(crate) fn first_unusable(values: &[f64]) -> Option<usize> {
        let usable = |value: &f64| (0.0..f64::INFINITY).contains(value);
        let all = values.iter().fold(true, |all, value| all & usable(value));
        if all { None } else { values.iter().position(|value| !usable(value)) }
    }
}
