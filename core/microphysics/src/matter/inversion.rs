//! Finding the temperature at which matter has a given energy or pressure.

use super::{BATCH, Substance, Thermo, Zones};
use crate::math::{max, min};

/// A Newton step this small, relative to T, is taken along the tangent without asking again. It leaves an
/// error of about its square.
pub const LAST_STEP: f64 = 1e-5;
/// The same where that error need only be below the truncation error of a step.
pub const ROUGH_STEP: f64 = 3e-3;
const MOST_ITERATIONS: usize = 200;

/// How the search for one zone's temperature ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Found,
    /// Even the coldest matter has more; the temperature is the lowest there is.
    TooCold,
    /// Even the hottest matter has less.
    TooHot,
    /// The density or Ye is outside the domain, or something is not a number.
    Invalid,
}

/// The equation `energy_weight ε + pressure_weight P = target` for the temperature of one zone.
#[derive(Clone, Copy, Debug, Default)]
pub struct Balance {
    pub energy_weight: f64,
    pub pressure_weight: f64,
    pub target: f64,
}

/// Newton's method inside a bracket, so that it needs no convexity (the paper's appendix G).
struct Search {
    /// The nearest temperatures known to be too low and too high.
    bracket: [Option<f64>; 2],
    last_step: f64,
}

impl Search {
    /// Moves `temperature` on, and says whether that is the end.
    fn advance(
        &mut self,
        balance: Balance,
        (range, last_step): ([f64; 2], f64),
        temperature: &mut f64,
        state: &mut Thermo,
    ) -> Option<Outcome> {
        let here = *temperature;
        let excess =
            balance.energy_weight * state.energy + balance.pressure_weight * state.pressure - balance.target;
        let slope = balance.energy_weight * state.energy_by_temperature
            + balance.pressure_weight * state.pressure_by_temperature;
        if excess.is_nan() {
            return Some(Outcome::Invalid);
        }
        let step = if excess == 0.0 { 0.0 } else { -excess / slope };
        if step.abs() <= last_step * here && (range[0]..=range[1]).contains(&(here + step)) {
            *temperature += step;
            state.pressure += step * state.pressure_by_temperature;
            state.energy += step * state.energy_by_temperature;
            return Some(Outcome::Found);
        } else if excess > 0.0 && here <= range[0] {
            return Some(Outcome::TooCold);
        } else if excess < 0.0 && here >= range[1] {
            return Some(Outcome::TooHot);
        }
        self.bracket[usize::from(excess > 0.0)] = Some(here);
        let newton = (slope > 0.0).then_some(here + step);
        *temperature = match self.bracket {
            [Some(low), Some(high)] if high - low <= 1e-13 * high => return Some(Outcome::Found),
            [Some(low), Some(high)] => newton
                .filter(|&next| low < next && next < high && step.abs() < 0.5 * self.last_step)
                .unwrap_or(if high > 4.0 * low {
                    max((low * high).sqrt(), 1e-3 * high)
                } else {
                    0.5 * (low + high)
                }),
            [Some(_), None] if here == 0.0 => min(newton.unwrap_or(1e-12), range[1]),
            [Some(_), None] => min(min(newton.unwrap_or(2.0 * here), 100.0 * here), range[1]),
            _ => max(newton.unwrap_or(0.5 * here), range[0]),
        };
        self.last_step = (*temperature - here).abs();
        None
    }
}

/// Solves each zone's [`Balance`] (eqs. D57 and I10), starting from `temperature`, and calls `done(zone, state, outcome)`.
pub fn solve_temperatures(
    matter: Substance,
    density: &[f64],
    ye: &[f64],
    temperature: &mut [f64],
    balance: impl Fn(usize) -> Balance,
    done: impl FnMut(usize, &Thermo, Outcome),
) {
    search_temperatures(matter, LAST_STEP, density, ye, temperature, balance, done);
}

/// The same, where a relative change of up to `last_step` is taken along the tangent.
pub fn search_temperatures(
    matter: Substance,
    last_step: f64,
    density: &[f64],
    ye: &[f64],
    temperature: &mut [f64],
    balance: impl Fn(usize) -> Balance,
    mut done: impl FnMut(usize, &Thermo, Outcome),
) {
    let domain = matter.domain();
    let mut states = [Thermo::default(); BATCH];
    let [mut densities, mut temperatures, mut yes] = [[0.0; BATCH]; 3];
    let mut open = Vec::<(usize, Search)>::with_capacity(BATCH);
    for first in (0..density.len()).step_by(BATCH) {
        for n in first..density.len().min(first + BATCH) {
            if domain.locate(density[n], temperature[n], ye[n]) != Outcome::Invalid {
                temperature[n] = min(max(temperature[n], domain.temperature[0]), domain.temperature[1]);
                open.push((n, Search { bracket: [None; 2], last_step: f64::INFINITY }));
            } else {
                done(n, &Thermo::default(), Outcome::Invalid);
            }
        }
        for iteration in 1..=MOST_ITERATIONS {
            let count = open.len();
            if count == 0 {
                break;
            }
            for (slot, &(n, _)) in open.iter().enumerate() {
                (densities[slot], temperatures[slot], yes[slot]) = (density[n], temperature[n], ye[n]);
            }
            let (density, ye) = (&densities[..count], &yes[..count]);
            let zones = Zones { density, temperature: &temperatures[..count], ye };
            matter.states(zones, |slot| open[slot].0, &mut states[..count]);
            let mut slot = 0;
            open.retain_mut(|(n, search)| {
                let state = &mut states[slot];
                slot += 1;
                let outcome =
                    search.advance(balance(*n), (domain.temperature, last_step), &mut temperature[*n], state);
                let outcome = outcome.or((iteration == MOST_ITERATIONS).then_some(Outcome::Invalid));
                outcome.inspect(|&outcome| done(*n, state, outcome)).is_none()
            });
        }
    }
}

/// The square of the adiabatic sound speed.
pub fn sound_speed_squared(density: f64, state: &Thermo) -> f64 {
    let heating = state.pressure / (density * density) - state.energy_by_density;
    let thermal = state.pressure_by_temperature * heating / state.energy_by_temperature;
    // Matter at zero temperature may have no heat capacity, and between phases the sum may be negative.
    max(state.pressure_by_density + max(thermal, 0.0), max(state.pressure / density, 0.0))
}

impl super::Domain {
    /// The density, temperature and Ye within it that are nearest to these.
    #[inline]
    pub fn nearest(&self, [density, temperature, ye]: [f64; 3]) -> [f64; 3] {
        let within = |[low, high]: [f64; 2], value: f64| min(max(value, low), high);
        [within(self.density, density), within(self.temperature, temperature), within(self.ye, ye)]
    }

    /// Where a state lies with respect to the domain.
    pub fn locate(&self, density: f64, temperature: f64, ye: f64) -> Outcome {
        let within = |[low, high]: [f64; 2], value: f64| (low..=high).contains(&value);
        match temperature {
            _ if !(density > 0.0 && within(self.density, density) && within(self.ye, ye)) => Outcome::Invalid,
            _ if temperature < self.temperature[0] => Outcome::TooCold,
            _ if temperature > self.temperature[1] => Outcome::TooHot,
            _ => Outcome::Found,
        }
    }
}
