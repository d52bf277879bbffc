//! Sums of floating-point numbers that do not depend on their order.

use crate::rows::largest;

/// Digits of 32 bits that cover every finite `f64` and a sum's carries, and a count of non-finite terms.
const DIGITS: usize = 68;

/// A sum held as one long integer, so that adding to it never rounds (Kulisch's accumulator).
///
/// Each digit has 31 spare bits, enough for two thousand million terms.
#[derive(Clone, Debug)]
pub(crate) struct ExactSum(pub(super) [i64; DIGITS]);

impl Default for ExactSum {
    fn default() -> Self {
        Self([0; DIGITS])
    }
}

/// Adding and subtracting this many units rounds a smaller number to a whole number of them.
const ROUNDER: f64 = 1.5 * (1u64 << 52) as f64;

crate::simd::vectorised! {
    /// The sum of the terms, each rounded to a whole number of units, unless it might itself round.
    fn sum_units(terms: &[f64], unit: f64) -> Option<f64> {
        let (rounder, (blocks, rest)) = (ROUNDER * unit, terms.as_chunks::<8>());
        let (mut sums, mut sizes) = ([0.0; 8], [0.0; 8]);
        for block in blocks {
            for lane in 0..8 {
                sums[lane] += (block[lane] + rounder) - rounder;
                sizes[lane] += block[lane].abs();
            }
        }
        for (lane, term) in rest.iter().enumerate() {
            sums[lane] += (term + rounder) - rounder;
            sizes[lane] += term.abs();
        }
        (sizes.iter().sum::<f64>() < 0.25 * rounder).then(|| sums.iter().sum())
    }

    /// Leaves of each term what [`sum_units`] rounds away.
    fn keep_rest(unit: f64, terms: &mut [f64]) {
        terms.iter_mut().for_each(|term| *term -= (*term + ROUNDER * unit) - ROUNDER * unit);
    }
}

impl ExactSum {
    /// The most by which [`add_rounded`](Self::add_rounded) moves a term, over the size that it is given.
    pub const GRAIN: f64 = 1.0 / (1u64 << 48) as f64;

    pub fn merge(&mut self, other: &Self) {
        self.0.iter_mut().zip(other.0).for_each(|(own, other)| *own += other);
    }

    #[inline(always)]
    pub fn add(&mut self, term: f64) {
        let bits = term.to_bits();
        let exponent = (bits >> 52) as usize & 0x7ff;
        if exponent == 0x7ff {
            self.0[DIGITS - 1] += 1;
            return;
        }
        let mantissa = (bits & ((1 << 52) - 1)) | (u64::from(exponent != 0) << 52);
        let position = exponent.max(1) - 1;
        let (digit, shift) = (position / 32, position % 32);
        let sign = (bits as i64 >> 63) | 1;
        let upper = mantissa >> (32 - shift);
        self.0[digit] += sign * ((mantissa << shift) & 0xffff_ffff) as i64;
        self.0[digit + 1] += sign * (upper & 0xffff_ffff) as i64;
        self.0[digit + 2] += sign * (upper >> 32) as i64;
    }

    /// Adds many terms, and leaves them spoilt. Their leading bits are split off and summed in vectors.
    pub fn add_all(&mut self, terms: &mut [f64]) {
        for _ in 0..3 {
            let size = largest(terms) * terms.len() as f64;
            let unit = Self::unit(size);
            let Some(sum) = (1e-250..1e250).contains(&size).then(|| sum_units(terms, unit)).flatten() else {
                break;
            };
            self.add(sum);
            keep_rest(unit, terms);
        }
        if largest(terms) > 0.0 {
            terms.iter().filter(|&&term| term != 0.0).for_each(|&term| self.add(term));
        }
    }

    fn unit(size: f64) -> f64 {
        f64::from_bits(size.to_bits() & (0x7ff << 52)) * Self::GRAIN
    }

    /// Adds terms after rounding each to a tiny part of `size`, which is many times faster if their sum is not
    /// far above that. The result still does not depend on how the terms are split among calls.
    pub fn add_rounded(&mut self, terms: &[f64], size: f64) {
        let unit = Self::unit(size);
        match sum_units(terms, unit) {
            Some(sum) => self.add(sum),
            None => terms.iter().for_each(|&term| self.add((term + ROUNDER * unit) - ROUNDER * unit)),
        }
    }

    /// The sum within one unit in the last place, or NaN if a term was not finite.
    pub fn value(&self) -> f64 {
        if self.0[DIGITS - 1] != 0 {
            return f64::NAN;
        }
        // Carry until each digit is between −2³¹ and 2³¹. The leading three then settle the result.
        let mut digits = self.0;
        for n in 0..DIGITS - 1 {
            let carry = (digits[n] + (1 << 31)) >> 32;
            digits[n] -= carry << 32;
            digits[n + 1] += carry;
        }
        let top = digits.iter().rposition(|&digit| digit != 0).unwrap_or(0).max(2);
        let leading =
            digits[top - 2..=top].iter().rev().fold(0i128, |sum, &digit| (sum << 32) + i128::from(digit));
        crate::math::scalbn(leading as f64, 32 * (top as i32 - 2) - 1074)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sum(terms: &[f64]) -> f64 {
        let mut sum = ExactSum::default();
        sum.add_all(&mut terms.to_vec());
        sum.value()
    }

    #[test]
    fn nothing_is_lost_to_cancellation() {
        for small in [1.0, -0.1, 3e-300, 5e-324, f64::MAX] {
            assert_eq!(sum(&[1e300, small, -7e299, -1e300, 7e299]), small);
        }
        assert_eq!(sum(&[]), 0.0);
        assert!(sum(&[1.0, f64::INFINITY]).is_nan());
    }

    #[test]
    fn rounded_sums_do_not_depend_on_their_pieces() {
        let terms: Vec<f64> =
            (1..2000).map(|n| crate::math::sin(f64::from(n)) * crate::math::exp(f64::from(n % 30))).collect();
        for size in [1.0, 1e11, 1e15] {
            let in_pieces = |length: usize| {
                let mut sum = ExactSum::default();
                terms.chunks(length).for_each(|piece| sum.add_rounded(piece, size));
                sum.value()
            };
            assert_eq!([1, 7, 64].map(in_pieces), [in_pieces(2000); 3]);
            assert!((in_pieces(2000) - sum(&terms)).abs() < 1e-10 * size + 1e-14 * sum(&terms).abs());
        }
    }

    #[test]
    fn order_does_not_matter() {
        let mut terms: Vec<f64> =
            (1..2000).map(|n| crate::math::sin(f64::from(n)) * crate::math::exp(f64::from(n % 60))).collect();
        let (forward, plain) = (sum(&terms), terms.iter().sum::<f64>());
        terms.sort_by(f64::total_cmp);
        assert_eq!(sum(&terms), forward);
        let mut one_by_one = ExactSum::default();
        terms.iter().for_each(|&term| one_by_one.add(term));
        assert_eq!(one_by_one.value(), forward);
        assert!((forward / plain - 1.0).abs() < 1e-12);
    }
}
