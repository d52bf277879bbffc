//! The first guess of a solve: that everything goes on changing as it did in the last one.
//!
//! It saves a Newton iteration in most steps. It also moves the last bits of the answer, so snapshots hold it.

use crate::hydro::Gas;
use crate::math::{max, min};
use crate::matter::Domain;
use crate::mesh::{Field, Layout};
use crate::simd::{trim, vectorised};

/// A change of more than this fraction is a jump, and is not expected again.
const JUMP: f64 = 0.25;

/// How fast the last solve changed each unknown, per second. During a solve, each unknown's starting value.
pub(crate) struct Trend {
    pub radiation: Field,
    pub temperature: Field,
    pub ye: Field,
}

vectorised! {
    /// Moves each value on, unless that leaves the open `range`, and leaves its old value in place of its rate.
    fn extrapolate(dt: f64, range: [f64; 2], rates: &mut [f64], values: &mut [f64]) {
        let rates = &mut rates[..values.len()];
        for k in 0..values.len() {
            let (old, guess) = (values[k], values[k] + dt * rates[k]);
            let sound = (min(old, guess) > range[0]) & (guess < range[1]) & ((guess - old).abs() < 2.0 * JUMP * old);
            (rates[k], values[k]) = (old, if sound { guess } else { old });
        }
    }
}

vectorised! {
    /// Turns old values into rates. Returns the largest change, and the largest value.
    fn differentiate(inverse_dt: f64, values: &[f64], rates: &mut [f64]) -> [f64; 2] {
        trim!(rates.len(), values);
        let mut most = [0; 2];
        for k in 0..rates.len() {
            let (change, size) = (values[k] - rates[k], max(values[k], rates[k]));
            rates[k] = if change.abs() < JUMP * size { change * inverse_dt } else { 0.0 };
            most = [change.abs().to_bits().max(most[0]), size.abs().to_bits().max(most[1])];
        }
        most.map(f64::from_bits)
    }
}

impl Trend {
    pub fn new(layout: Layout, channels: usize) -> Self {
        let [radiation, temperature, ye] = [channels, 1, 1].map(|depth| Field::new(layout, depth));
        Self { radiation, temperature, ye }
    }

    /// Starts a solve. T and Ye are guessed only if they are unknowns, which have a `domain`.
    pub(super) fn guess(
        &mut self,
        layout: Layout,
        dt: f64,
        domain: Option<Domain>,
        gas: &mut Gas,
        energy: &mut Field,
    ) {
        let [temperatures, fractions] =
            domain.map_or([[0.0; 2]; 2], |domain| [domain.temperature, domain.ye]);
        for span in layout.rows() {
            extrapolate(dt, [0.0, f64::INFINITY], self.radiation.at_mut(span), energy.at_mut(span));
            extrapolate(dt, temperatures, self.temperature.at_mut(span), gas.temperature.at_mut(span));
            extrapolate(dt, fractions, self.ye.at_mut(span), gas.ye.at_mut(span));
        }
    }

    /// Ends a solve. Returns the tile's largest change to a channel and its brightest, and the same for T.
    pub fn learn(&mut self, layout: Layout, dt: f64, gas: &Gas, energy: &Field) -> [f64; 4] {
        layout.rows().fold([0.0; 4], |most, span| {
            differentiate(1.0 / dt, gas.ye.at(span), self.ye.at_mut(span));
            let [a, b] = differentiate(1.0 / dt, energy.at(span), self.radiation.at_mut(span));
            let [c, d] = differentiate(1.0 / dt, gas.temperature.at(span), self.temperature.at_mut(span));
            [max(a, most[0]), max(b, most[1]), max(c, most[2]), max(d, most[3])]
        })
    }

    /// After a failed step nothing is expected.
    pub fn forget(&mut self) {
        [&mut self.radiation, &mut self.temperature, &mut self.ye]
            .into_iter()
            .for_each(|rates| rates.all_mut().fill(0.0));
    }
}
