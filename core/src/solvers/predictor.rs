//! The first guess of a solve: that an unknown goes on changing as it did in the last one.
//!
//! It saves a Newton iteration in most steps. It also moves the last bits of the answer, so snapshots hold it.

use crate::math::{max, min};
use crate::mesh::{Field, Layout};
use crate::simd::{trim, vectorised};

/// A change of more than this fraction is a jump, and is not expected again.
const JUMP: f64 = 0.25;

pub(crate) struct Predictor {
    layout: Layout,
    /// How fast each value last changed, per second.
    pub rates: Field,
    /// The values that the guess replaced.
    replaced: Field,
}

vectorised! {
    fn extrapolate(dt: f64, range: [f64; 2], start: Option<&[f64]>, rates: &[f64], replaced: &mut [f64], values: &mut [f64]) {
        let (rates, start) = (&rates[..values.len()], start.map(|start| &start[..values.len()]));
        trim!(mut values.len(), replaced);
        for k in 0..values.len() {
            let from = start.map_or(values[k], |start| start[k]);
            let guess = from + dt * rates[k];
            let sound = (min(from, guess) > range[0]) & (guess < range[1]) & ((guess - from).abs() < 2.0 * JUMP * from);
            (replaced[k], values[k]) = (values[k], if sound & (rates[k] != 0.0) { guess } else { values[k] });
        }
    }

    fn differentiate(inverse_dt: f64, start: &[f64], replaced: &[f64], values: &[f64], rates: &mut [f64]) -> [f64; 2] {
        trim!(rates.len(), start, replaced, values);
        let mut most = [0; 2];
        for k in 0..rates.len() {
            let (change, size) = (values[k] - start[k], max(values[k], replaced[k]));
            rates[k] = if change.abs() < JUMP * size { change * inverse_dt } else { 0.0 };
            most = [(values[k] - replaced[k]).abs().to_bits().max(most[0]), size.abs().to_bits().max(most[1])];
        }
        most.map(f64::from_bits)
    }

    fn find_lasting_change(start: &[f64], replaced: &[f64], values: &[f64]) -> f64 {
        trim!(values.len(), start, replaced);
        let mut most = 0;
        for k in 0..values.len() {
            most = min((values[k] - start[k]).abs(), (values[k] - replaced[k]).abs()).to_bits().max(most);
        }
        f64::from_bits(most)
    }
}

impl Predictor {
    pub fn new(layout: Layout, depth: usize) -> Self {
        Self { layout, rates: Field::new(layout, depth), replaced: Field::new(layout, depth) }
    }

    /// Moves each value on by its rate, from `start` if there is one, unless that leaves the open `range`.
    pub fn guess(&mut self, dt: f64, range: [f64; 2], start: Option<&Field>, values: &mut Field) {
        for row in self.layout.rows() {
            let (start, rates) = (start.map(|start| start.at(row)), self.rates.at(row));
            extrapolate(dt, range, start, rates, self.replaced.at_mut(row), values.at_mut(row));
        }
    }

    /// The values before the last guess.
    pub fn replaced(&self) -> &Field {
        &self.replaced
    }

    /// The largest change that the solve made, but for what only took `values` back to those at the `start`.
    pub fn lasting_change(&self, start: &Field, values: &Field) -> f64 {
        let in_row = |row| find_lasting_change(start.at(row), self.replaced.at(row), values.at(row));
        self.layout.rows().map(in_row).fold(0.0, max)
    }

    /// Takes the rates from a solution. Returns the largest change that the solve made, and the largest value.
    pub fn learn(&mut self, dt: f64, start: Option<&Field>, values: &Field) -> [f64; 2] {
        self.layout.rows().fold([0.0; 2], |most, row| {
            let (start, replaced) = (start.unwrap_or(&self.replaced).at(row), self.replaced.at(row));
            let [change, size] =
                differentiate(1.0 / dt, start, replaced, values.at(row), self.rates.at_mut(row));
            [max(change, most[0]), max(size, most[1])]
        })
    }
}
