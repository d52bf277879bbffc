//! Numbers that carry their derivatives, which give Newton's method its Jacobian.

use std::array::from_fn;
use std::ops::{Add, Div, Mul, Neg, Sub};

use crate::math;

/// A value and its derivatives by `N` unknowns.
#[derive(Clone, Copy, Debug)]
pub(super) struct Dual<const N: usize> {
    pub value: f64,
    pub slopes: [f64; N],
}

impl<const N: usize> Dual<N> {
    pub fn constant(value: f64) -> Self {
        Self { value, slopes: [0.0; N] }
    }

    pub fn unknowns(values: [f64; N]) -> [Self; N] {
        from_fn(|i| Self { value: values[i], slopes: from_fn(|j| if i == j { 1.0 } else { 0.0 }) })
    }

    /// A function of this number, given the function's value and slope here.
    pub fn chain(self, value: f64, slope: f64) -> Self {
        Self { value, slopes: from_fn(|i| self.slopes[i] * slope) }
    }

    pub fn exp(self) -> Self {
        let value = math::exp(self.value);
        self.chain(value, value)
    }

    pub fn ln(self) -> Self {
        self.chain(math::ln(self.value), 1.0 / self.value)
    }

    pub fn sqrt(self) -> Self {
        let value = self.value.sqrt();
        self.chain(value, 0.5 / value)
    }

    pub fn cbrt(self) -> Self {
        let value = math::cbrt(self.value);
        self.chain(value, value / (3.0 * self.value))
    }

    pub fn recip(self) -> Self {
        let value = 1.0 / self.value;
        self.chain(value, -value * value)
    }

    pub fn square(self) -> Self {
        self.chain(self.value * self.value, 2.0 * self.value)
    }

    /// The fraction whose odds have this logarithm, and one less that fraction, both without cancellation.
    pub fn shares(self) -> (Self, Self) {
        let odds = self.exp();
        let rest = (odds + 1.0).recip();
        let slope = odds.value * rest.value * rest.value;
        (self.chain(odds.value * rest.value, slope), rest)
    }
}

impl<const N: usize> Add for Dual<N> {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self { value: self.value + other.value, slopes: from_fn(|i| self.slopes[i] + other.slopes[i]) }
    }
}

impl<const N: usize> Sub for Dual<N> {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self { value: self.value - other.value, slopes: from_fn(|i| self.slopes[i] - other.slopes[i]) }
    }
}

impl<const N: usize> Mul for Dual<N> {
    type Output = Self;
    #[allow(clippy::suspicious_arithmetic_impl, reason = "the product rule")]
    fn mul(self, other: Self) -> Self {
        let slopes = from_fn(|i| self.slopes[i] * other.value + self.value * other.slopes[i]);
        Self { value: self.value * other.value, slopes }
    }
}

impl<const N: usize> Div for Dual<N> {
    type Output = Self;
    fn div(self, other: Self) -> Self {
        let inverse = 1.0 / other.value;
        let value = self.value * inverse;
        Self { value, slopes: from_fn(|i| (self.slopes[i] - value * other.slopes[i]) * inverse) }
    }
}

impl<const N: usize> Neg for Dual<N> {
    type Output = Self;
    fn neg(self) -> Self {
        self * -1.0
    }
}

impl<const N: usize> Add<f64> for Dual<N> {
    type Output = Self;
    fn add(self, other: f64) -> Self {
        Self { value: self.value + other, ..self }
    }
}

impl<const N: usize> Sub<f64> for Dual<N> {
    type Output = Self;
    fn sub(self, other: f64) -> Self {
        Self { value: self.value - other, ..self }
    }
}

impl<const N: usize> Mul<f64> for Dual<N> {
    type Output = Self;
    fn mul(self, other: f64) -> Self {
        self.chain(self.value * other, other)
    }
}

/// The change of the unknowns that zeroes the linearised residuals, by elimination with row pivoting.
pub(super) fn newton_step<const N: usize>(mut rows: [Dual<N>; N]) -> [f64; N] {
    for column in 0..N {
        for row in column + 1..N {
            if rows[row].slopes[column].abs() > rows[column].slopes[column].abs() {
                rows.swap(row, column);
            }
        }
        let pivot = rows[column];
        for row in &mut rows[column + 1..] {
            *row = *row - pivot * (row.slopes[column] / pivot.slopes[column]);
        }
    }
    let mut step = [0.0; N];
    for row in (0..N).rev() {
        let known: f64 = (row + 1..N).map(|column| rows[row].slopes[column] * step[column]).sum();
        step[row] = -(rows[row].value + known) / rows[row].slopes[row];
    }
    step
}
