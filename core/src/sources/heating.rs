//! `hydro.heating`: dε/dt = H(T)/ρ in each zone, at fixed density and Ye.
//!
//! The temperature moves one way, toward the nearest at which H vanishes, and never passes it. So where H is stiff or
//! switches off, it is followed in pieces of temperature, and not of time. In each it is linear in ε, and the
//! solution is an exponential.

use super::Row;
use crate::formula::{Binding, Formula, Variable};
use crate::hydro::{Gas, GasEos};
use crate::math::{expm1, ln, max, min};
use crate::matter::Thermo;
use crate::mesh::{Mesh, Span};

/// Heun's method serves while the temperature and the heating change by less than this share.
const MILD: f64 = 0.05;
/// A piece is halved until the heating in its middle is this near to linear, or it is the narrowest share of T.
const CURVATURE: f64 = 3e-3;
const NARROWEST: f64 = 1e-7;
const WIDEST: f64 = 0.25;
const MOST_PIECES: usize = 5000;

pub(crate) struct Heating<'a> {
    pub formula: &'a Formula,
    pub eos: &'a GasEos,
    pub mesh: &'a Mesh,
    /// The middle of the step, s.
    pub time: f64,
}

/// What a step of heating does to one zone.
#[derive(Clone, Copy)]
pub(crate) struct Heat {
    /// erg/g.
    pub gain: f64,
    /// The rate of that at the start, erg/g/s.
    pub rate: f64,
    /// ∂ε/∂T there.
    pub capacity: f64,
    /// Whether the cooling would have gone on below the coldest matter.
    pub is_floored: bool,
}

impl Heating<'_> {
    /// H/ρ at these temperatures, erg/g/s.
    fn rates(&self, gas: &Gas, span: Span, temperature: &[f64], rates: &mut [f64]) {
        let Row { x1, x2, zones, .. } = Row::new(self.mesh, gas, span, self.time);
        let bindings = [
            (Variable::X1, Binding::Each(x1)),
            (Variable::X2, Binding::Same(x2)),
            (Variable::Time, Binding::Same(self.time)),
            (Variable::Density, Binding::Each(zones.density)),
            (Variable::Temperature, Binding::Each(temperature)),
            (Variable::Ye, Binding::Each(zones.ye)),
        ];
        self.formula.evaluate(&bindings, rates);
        rates.iter_mut().zip(zones.density).for_each(|(rate, density)| *rate /= density);
    }

    /// What a step `dt` does to a run of zones. A gain is NaN where the formula gives no number.
    pub fn step(&self, gas: &Gas, span: Span, dt: f64) -> Vec<Heat> {
        let (temperature, mut states) = (gas.temperature.row(span), vec![Thermo::default(); span.len]);
        self.eos.states(gas, span, &mut states);
        let [mut first, mut last] = [(); 2].map(|()| vec![0.0; span.len]);
        self.rates(gas, span, temperature, &mut first);
        let rise = |n: usize| dt * first[n] / states[n].energy_by_temperature;
        let reached: Vec<f64> = (0..span.len).map(|n| temperature[n] + rise(n)).collect();
        self.rates(gas, span, &reached, &mut last);
        let (coldest, is_steady) =
            (self.eos.domain().temperature[0], !self.formula.uses(Variable::Temperature));
        let heat = |n: usize| {
            let (rate, capacity) = (first[n], states[n].energy_by_temperature);
            let is_mild = rise(n).abs() <= MILD * (temperature[n] - coldest)
                && (last[n] - rate).abs() <= MILD * rate.abs();
            let (gain, is_floored) = match () {
                _ if rate == 0.0 || !rate.is_finite() || is_steady && rate > 0.0 => (dt * rate, false),
                _ if is_mild => (0.5 * dt * (rate + last[n]), false),
                _ => self.follow(gas, span.zone(n), rise(n).abs(), dt),
            };
            Heat { gain, rate, capacity, is_floored }
        };
        (0..span.len).map(heat).collect()
    }

    /// The gain of one zone whose first rate would change its temperature by a `guess`, and whether it met the floor.
    fn follow(&self, gas: &Gas, zone: Span, guess: f64, dt: f64) -> (f64, bool) {
        let (blends, zones, [coldest, hottest]) =
            (self.eos.blends(gas, zone), gas.zones(zone), self.eos.domain().temperature);
        let at = |temperature: f64| {
            let mut rate = [0.0];
            self.rates(gas, zone, &[temperature], &mut rate);
            (self.eos.substance(&blends).state(0, zones.density[0], temperature, zones.ye[0]).energy, rate[0])
        };
        let (start, (first_energy, first_rate)) = (zones.temperature[0], at(zones.temperature[0]));
        // Pieces in proportion to the temperature would never leave zero, nor reach it.
        let near_zero = 1e-6
            * if start > 0.0 {
                start
            } else if guess.is_finite() {
                guess
            } else {
                1e-6
            };
        let (mut temperature, mut energy, mut rate, mut left, mut width) =
            (start, first_energy, first_rate, dt, guess);
        for _ in 0..MOST_PIECES {
            width = min(max(width, NARROWEST * temperature), WIDEST * max(temperature, near_zero));
            let next = temperature + width.copysign(rate);
            let next = if rate < 0.0 && next < near_zero { coldest } else { next.clamp(coldest, hottest) };
            if next == temperature {
                // The equation of state reports what is too hot.
                return (energy - first_energy + left * max(rate, 0.0), rate < 0.0);
            }
            let ((next_energy, next_rate), middle) = (at(next), at(0.5 * (temperature + next)));
            let (change, slope) = (next_energy - energy, (next_rate - rate) / (next_energy - energy));
            let is_linear = (rate + slope * (middle.0 - energy) - middle.1).abs() <= CURVATURE * rate.abs();
            if !is_linear && change * rate > 0.0 && width > NARROWEST * max(temperature, near_zero) {
                width *= 0.5;
                continue;
            }
            let ratio = next_rate / rate;
            let duration =
                change / rate * if (ratio - 1.0).abs() < 1e-8 { 1.0 } else { ln(ratio) / (ratio - 1.0) };
            if !(ratio > 0.0 && duration < left) {
                let growth = if change * rate > 0.0 { slope * left } else { f64::NEG_INFINITY };
                let mean = if growth.abs() < 1e-8 { 1.0 } else { expm1(growth) / growth };
                return (energy - first_energy + rate * left * mean, false);
            }
            (temperature, energy, rate, left, width) =
                (next, next_energy, next_rate, left - max(duration, 0.0), 2.0 * width);
        }
        (f64::NAN, false)
    }
}
