//! Exact solutions that no formula can state. They share nothing with the solver but the equation of state.

mod radiative_shock;
mod relaxation;
mod riemann;
mod sedov;
mod su_olson;

use crate::math::{exp, ln};
use crate::matter::{EquationOfState, Thermo, state_at};
use crate::problem::exact::{GasState, Solution};
use crate::problem::{Eos, Problem};

/// A solution at one place and time. What it does not give is NaN.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Point {
    pub density: f64,
    pub velocity: f64,
    pub pressure: f64,
    /// erg/cm³.
    pub internal_energy: f64,
    pub temperature: f64,
    /// The energy in the first two groups, erg/cm³.
    pub radiation: [f64; 2],
}

impl Point {
    const UNKNOWN: Self = Self {
        density: f64::NAN,
        velocity: f64::NAN,
        pressure: f64::NAN,
        internal_energy: f64::NAN,
        temperature: f64::NAN,
        radiation: [f64::NAN; 2],
    };
}

/// A solution in one dimension.
pub(crate) trait Profile: Send + Sync {
    fn at(&self, distance: f64, time: f64) -> Point;

    /// For a steady front, which may stand anywhere: the density behind it less that ahead.
    fn steady_jump(&self) -> Option<f64> {
        None
    }
}

/// Works out a named solution, or says why it has none.
pub(crate) fn solve(
    solution: &Solution,
    problem: &Problem,
    eos: &dyn EquationOfState,
) -> Result<Box<dyn Profile>, String> {
    let ye = problem.initial.ye.as_ref().and_then(|ye| ye.as_constant()).unwrap_or(0.5);
    let matter = Matter { eos, ye };
    let gamma = || match problem.eos {
        Eos::Ideal { gamma, .. } => Ok(gamma),
        _ => Err("it needs an ideal gas"),
    };
    Ok(match *solution {
        Solution::Riemann { left, right } => Box::new(riemann::Riemann::new(matter, left, right)?),
        Solution::Sedov { energy, density, dimensions } => {
            Box::new(sedov::Sedov::new(gamma()?, energy, density, dimensions))
        }
        Solution::Relaxation { start, end, rate } => Box::new(relaxation::Relaxation { start, end, rate }),
        Solution::Marshak { opacity, flux, epsilon } => {
            Box::new(su_olson::Marshak { opacity, flux, epsilon })
        }
        Solution::PicketFence { opacities, source, half_width, duration } => {
            Box::new(su_olson::PicketFence { opacities, source, half_width, duration })
        }
        Solution::RadiativeShock { upstream, absorption, opacity } => {
            let temperature = matter.temperature(upstream)?;
            let shock =
                radiative_shock::RadiativeShock::new(gamma()?, upstream, temperature, absorption, opacity);
            Box::new(shock?)
        }
    })
}

/// An equation of state at one electron fraction.
#[derive(Clone, Copy)]
struct Matter<'a> {
    eos: &'a dyn EquationOfState,
    ye: f64,
}

impl Matter<'_> {
    fn state(self, density: f64, temperature: f64) -> Thermo {
        state_at(self.eos, density, temperature, self.ye)
    }

    fn temperature(self, gas: GasState) -> Result<f64, String> {
        let range = self.eos.domain().temperature.map(|limit| ln(limit.clamp(1e-60, 1e30)));
        let root = bisect(range, |log| self.state(gas.density, exp(log)).pressure - gas.pressure);
        root.map(exp).ok_or_else(|| format!("no temperature gives a pressure of {:e}", gas.pressure))
    }
}

/// Where `function` crosses zero, if its signs at the two ends differ.
fn bisect([mut low, mut high]: [f64; 2], mut function: impl FnMut(f64) -> f64) -> Option<f64> {
    let (first, last) = (function(low), function(high));
    if first.is_nan() || last.is_nan() || (first < 0.0) == (last < 0.0) {
        return (first == 0.0).then_some(low);
    }
    for _ in 0..64 {
        let middle = 0.5 * (low + high);
        *(if (function(middle) < 0.0) == (first < 0.0) { &mut low } else { &mut high }) = middle;
    }
    Some(0.5 * (low + high))
}

/// The row of `table` at which the rising `column` is `value`: linear between rows, constant beyond them.
fn interpolate<const N: usize>(table: &[[f64; N]], column: usize, value: f64) -> [f64; N] {
    let above = table.partition_point(|row| row[column] < value).clamp(1, table.len() - 1);
    let (low, high) = (table[above - 1], table[above]);
    let part = ((value - low[column]) / (high[column] - low[column])).clamp(0.0, 1.0);
    std::array::from_fn(|n| low[n] + part * (high[n] - low[n]))
}

#[cfg(test)]
mod tests;
