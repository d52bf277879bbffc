//! The first guess of a solve: that everything goes on changing as it did in the last one.
//!
//! The radiation's change is taken over the whole step. Compression and advection leave it rough where diffusion
//! is stiff and will smooth it again, so the last solutions are the better guide.
//!
//! It saves a Newton iteration in most steps. It also moves the last bits of the answer, so snapshots hold it.

use crate::hydro::Gas;
use crate::math::{max, min};
use crate::matter::Domain;
use crate::mesh::{Field, Layout};
use crate::simd::{trim, vectorised};

/// A change of more than this fraction is a jump, and is not expected again.
const JUMP: f64 = 0.25;

/// How fast each unknown last changed, per second. During a solve, each unknown's starting value.
pub(crate) struct Trend {
    pub radiation: Field,
    pub temperature: Field,
    pub ye: Field,
}

vectorised! {
    /// Moves each value on by its rate, from `start` if there is one, unless that leaves the open `range`. The old
    /// value takes the place of the rate.
    fn extrapolate(dt: f64, range: [f64; 2], start: Option<&[f64]>, rates: &mut [f64], values: &mut [f64]) {
        let (rates, start) = (&mut rates[..values.len()], start.map(|start| &start[..values.len()]));
        for k in 0..values.len() {
            let from = start.map_or(values[k], |start| start[k]);
            let guess = from + dt * rates[k];
            let sound = (min(from, guess) > range[0]) & (guess < range[1]) & ((guess - from).abs() < 2.0 * JUMP * from);
            (rates[k], values[k]) = (values[k], if sound & (rates[k] != 0.0) { guess } else { values[k] });
        }
    }
}

vectorised! {
    /// Turns old values into rates, since `start` if there is one. Returns the largest change from an old value,
    /// and the largest value.
    fn differentiate(inverse_dt: f64, start: Option<&[f64]>, values: &[f64], rates: &mut [f64]) -> [f64; 2] {
        trim!(rates.len(), values);
        let (start, mut most) = (start.map(|start| &start[..values.len()]), [0; 2]);
        for k in 0..rates.len() {
            let (old, size) = (rates[k], max(values[k], rates[k]));
            let change = values[k] - start.map_or(old, |start| start[k]);
            rates[k] = if change.abs() < JUMP * size { change * inverse_dt } else { 0.0 };
            most = [(values[k] - old).abs().to_bits().max(most[0]), size.abs().to_bits().max(most[1])];
        }
        most.map(f64::from_bits)
    }
}

impl Trend {
    pub fn new(layout: Layout, channels: usize) -> Self {
        let [radiation, temperature, ye] = [channels, 1, 1].map(|depth| Field::new(layout, depth));
        Self { radiation, temperature, ye }
    }

    /// Starts a solve, given the radiation `before` the step. T and Ye are guessed only if they are unknowns, which have a `domain`.
    pub(super) fn guess(
        &mut self,
        layout: Layout,
        dt: f64,
        domain: Option<Domain>,
        gas: &mut Gas,
        before: &Field,
        energy: &mut Field,
    ) {
        let [temperatures, fractions] =
            domain.map_or([[0.0; 2]; 2], |domain| [domain.temperature, domain.ye]);
        for span in layout.rows() {
            extrapolate(
                dt,
                [0.0, f64::INFINITY],
                Some(before.at(span)),
                self.radiation.at_mut(span),
                energy.at_mut(span),
            );
            extrapolate(dt, temperatures, None, self.temperature.at_mut(span), gas.temperature.at_mut(span));
            extrapolate(dt, fractions, None, self.ye.at_mut(span), gas.ye.at_mut(span));
        }
    }

    /// Ends a solve. Returns the tile's largest change to a channel and its brightest, and the same for T.
    pub fn learn(&mut self, layout: Layout, dt: f64, gas: &Gas, before: &Field, energy: &Field) -> [f64; 4] {
        layout.rows().fold([0.0; 4], |most, span| {
            differentiate(1.0 / dt, None, gas.ye.at(span), self.ye.at_mut(span));
            let [a, b] =
                differentiate(1.0 / dt, Some(before.at(span)), energy.at(span), self.radiation.at_mut(span));
            let [c, d] =
                differentiate(1.0 / dt, None, gas.temperature.at(span), self.temperature.at_mut(span));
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
