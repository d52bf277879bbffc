//! Cubic B-splines along one axis of a table.
//!
//! A spline whose coefficients are a function's values at the [`nodes`](Axis::nodes) is that function,
//! blurred over about one interval. It has two continuous derivatives and never rings: it is convex if the
//! function is, across kinks too. Where a function is smooth, [`sharpen`] takes the blur out.

use std::array::from_fn;

use crate::math::{exp, ln, max, min, square};

/// Shifting a float's bits by this leaves one of 64 bins to each octave. No interval is narrower than a bin.
const BIN_SHIFT: u32 = 46;

/// Whether the spline is a polynomial in the quantity or in its logarithm.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Scale {
    Linear,
    Logarithmic,
}

/// Where one coefficient belongs.
#[derive(Clone, Copy)]
pub(super) struct Node {
    /// The quantity itself.
    pub value: f64,
    /// The quantity or its logarithm, by the axis's scale.
    pub coordinate: f64,
    /// The variance of the blur, in the coordinate.
    pub blur: f64,
}

struct Interval {
    /// The coordinate at which it starts.
    start: f64,
    /// The quantity at which it ends.
    end: f64,
    /// For each power of the distance from the start, its factor in the four B-splines.
    powers: [[f64; 4]; 4],
}

pub(super) struct Axis {
    pub nodes: Vec<Node>,
    pub range: [f64; 2],
    scale: Scale,
    intervals: Vec<Interval>,
    /// The interval in which each bin starts.
    bins: Vec<u16>,
}

/// The weights of four coefficients in a row, for a spline's value and derivatives by the coordinate.
pub(super) struct Weights {
    pub first: usize,
    pub coordinate: f64,
    pub value: [f64; 4],
    pub slope: [f64; 4],
    pub curvature: [f64; 4],
}

impl Axis {
    /// An axis over the positive `range`, with intervals whose width is a smooth function of the coordinate.
    pub fn new(range: [f64; 2], scale: Scale, width: impl Fn(f64) -> f64) -> Self {
        let logarithmic = scale == Scale::Logarithmic;
        let quantity = |coordinate| if logarithmic { exp(coordinate) } else { coordinate };
        let [low, high] = range.map(|end| if logarithmic { ln(end) } else { end });
        let mut knots = vec![low];
        for _ in 0..3 {
            // Solves knot + width(knot) = the next knot.
            knots.insert(0, (0..20).fold(knots[0], |knot, _| knots[0] - width(knot)));
        }
        while knots[knots.len() - 4] <= high {
            let last = knots[knots.len() - 1];
            knots.push(last + width(last));
        }
        let node = |knots: &[f64]| {
            let coordinate = knots[1..4].iter().sum::<f64>() / 3.0;
            let blur = knots[1..4].iter().map(|knot| square(knot - coordinate)).sum::<f64>() / 6.0;
            Node { value: quantity(coordinate), coordinate, blur }
        };
        let interval =
            |knots: &[f64]| Interval { start: knots[3], end: quantity(knots[4]), powers: basis(knots) };
        let intervals: Vec<Interval> = knots.windows(8).map(interval).collect();
        let bins = (range[0].to_bits() >> BIN_SHIFT..=range[1].to_bits() >> BIN_SHIFT)
            .map(|bin| intervals.partition_point(|each| each.end <= f64::from_bits(bin << BIN_SHIFT)) as u16)
            .collect();
        Self { nodes: knots.windows(5).map(node).collect(), range, scale, intervals, bins }
    }

    /// The nearest value in the range; for NaN, its low end.
    #[inline(always)]
    pub fn clamp(&self, value: f64) -> f64 {
        min(max(value, self.range[0]), self.range[1])
    }

    /// The weights at a value within the range.
    #[inline(always)]
    pub fn weights(&self, value: f64) -> Weights {
        let bin = (value.to_bits() >> BIN_SHIFT) - (self.range[0].to_bits() >> BIN_SHIFT);
        let below = usize::from(self.bins[bin as usize]);
        let first = below + usize::from(value > self.intervals[below].end);
        let Interval { start, powers: [a, b, c, d], .. } = &self.intervals[first];
        let coordinate = if self.scale == Scale::Logarithmic { ln(value) } else { value };
        let x = coordinate - start;
        Weights {
            first,
            coordinate,
            value: from_fn(|i| (a[i] + x * b[i]) + x * x * (c[i] + x * d[i])),
            slope: from_fn(|i| b[i] + x * (2.0 * c[i] + 3.0 * x * d[i])),
            curvature: from_fn(|i| 2.0 * c[i] + 6.0 * x * d[i]),
        }
    }

    /// The node below a point, and the weights of it and the next for linear interpolation.
    pub fn linear(&self, at: &Weights) -> (usize, [f64; 2]) {
        let above = |node: &&Node| at.coordinate >= node.coordinate;
        let below = at.first + self.nodes[at.first + 1..at.first + 3].iter().filter(above).count();
        let [low, high] = [below, below + 1].map(|index| self.nodes[index].coordinate);
        let share = (at.coordinate - low) / (high - low);
        (below, [1.0 - share, share])
    }
}

impl Weights {
    /// The value, slope and curvature of the spline with these coefficients.
    pub fn apply(&self, coefficients: &[f64]) -> [f64; 3] {
        let near = four(coefficients, self.first);
        [dot(self.value, near), dot(self.slope, near), dot(self.curvature, near)]
    }
}

#[inline(always)]
pub(super) fn four(values: &[f64], first: usize) -> [f64; 4] {
    let values = &values[first..first + 4];
    [values[0], values[1], values[2], values[3]]
}

#[inline(always)]
pub(super) fn dot(a: [f64; 4], b: [f64; 4]) -> f64 {
    (a[0] * b[0] + a[2] * b[2]) + (a[1] * b[1] + a[3] * b[3])
}

/// The coefficient that makes a spline follow a smooth function to fourth order, from the function's values
/// at the node and √blur to either side.
pub(super) fn sharpen([below, at, above]: [f64; 3]) -> f64 {
    at - 0.5 * ((below - at) + (above - at))
}

/// The four B-splines between the middle two of eight knots, by the recurrence of Cox and de Boor.
fn basis(knots: &[f64]) -> [[f64; 4]; 4] {
    let mut splines = [[0.0; 4]; 5];
    splines[3][0] = 1.0;
    for degree in 1..=3 {
        for i in 3 - degree..4 {
            // A polynomial times the line that is zero at one knot and one at another.
            let ramp = |polynomial: [f64; 4], zero: f64, one: f64| -> [f64; 4] {
                let raised = |power: usize| if power > 0 { polynomial[power - 1] } else { 0.0 };
                from_fn(|power| (raised(power) + (knots[3] - zero) * polynomial[power]) / (one - zero))
            };
            let rising = ramp(splines[i], knots[i], knots[i + degree]);
            let falling = ramp(splines[i + 1], knots[i + degree + 1], knots[i + 1]);
            splines[i] = from_fn(|power| rising[power] + falling[power]);
        }
    }
    from_fn(|power| from_fn(|i| splines[i][power]))
}
