//! Diffusion along a whole line of zones, solved directly.

/// The equations x − lower (x₋ − x) − upper (x₊ − x) = b, factored by Thomas's algorithm. No coefficient is negative.
pub(crate) struct Tridiagonal {
    lower: Vec<f64>,
    /// `upper` over the pivot, and one over the pivot.
    passed: Vec<f64>,
    inverse_pivots: Vec<f64>,
}

impl Tridiagonal {
    /// Nothing passes through the two ends.
    pub fn new(mut lower: Vec<f64>, mut upper: Vec<f64>) -> Self {
        (lower[0], upper[lower.len() - 1]) = (0.0, 0.0);
        // The share of the last pivot that is not passed on. Written so, no terms cancel however stiff the line is.
        let (mut inverse_pivots, mut kept) = (Vec::with_capacity(lower.len()), 0.0);
        for (lower, upper) in lower.iter().zip(&mut upper) {
            let own = 1.0 + lower * kept;
            let inverse = 1.0 / (own + *upper);
            (kept, *upper) = (own * inverse, *upper * inverse);
            inverse_pivots.push(inverse);
        }
        Self { lower, passed: upper, inverse_pivots }
    }

    /// Turns b into x.
    pub fn solve(&self, values: &mut [f64]) {
        let mut last = 0.0;
        for ((value, lower), inverse) in values.iter_mut().zip(&self.lower).zip(&self.inverse_pivots) {
            *value = (*value + lower * last) * inverse;
            last = *value;
        }
        for (value, passed) in values.iter_mut().zip(&self.passed).rev() {
            *value += passed * last;
            last = *value;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_solution_meets_its_equations_and_a_stiff_line_levels_out() {
        let (lower, upper, given) =
            (vec![0.0, 2.0, 0.5, 7.0], vec![3.0, 1.0, 4.0, 0.0], [1.0, -2.0, 5.0, 0.5]);
        let mut x = given;
        Tridiagonal::new(lower.clone(), upper.clone()).solve(&mut x);
        for n in 0..4usize {
            let flow = lower[n] * (x[n.saturating_sub(1)] - x[n]) + upper[n] * (x[(n + 1).min(3)] - x[n]);
            assert!((x[n] - flow - given[n]).abs() < 1e-14);
        }
        let mut x = given;
        Tridiagonal::new(vec![1e20; 4], vec![1e20; 4]).solve(&mut x);
        assert!(x.iter().all(|value| (value - 1.125).abs() < 1e-14), "{x:?}");
    }
}
