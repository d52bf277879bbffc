//! Physics that acts on the gas zone by zone: heating, cooling, and quantities that the gas carries.

use crate::formula::{Binding, Formula, Variable};
use crate::hydro::{Gas, Matter};
use crate::math::max;
use crate::matter::{Thermo, Zones};
use crate::mesh::{Mesh, Span};
use std::ops::Range;
use std::sync::Arc;

/// A run of zones along x1.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Row<'a> {
    /// Their centres.
    pub x1: &'a [f64],
    /// The centre of their row.
    pub x2: f64,
    /// The time, s.
    pub time: f64,
    /// Their matter.
    pub zones: Zones<'a>,
}

impl<'a> Row<'a> {
    pub(crate) fn new(mesh: &'a Mesh, gas: &'a Gas, span: Span, time: f64) -> Self {
        let (x1, x2) = (&mesh.centres[0][span.i..][..span.len], mesh.centres[1][span.j]);
        Self { x1, x2, time, zones: gas.zones(span) }
    }
}

/// A term in the equation of the gas's energy, with any quantities that it needs the gas to carry.
///
/// A zone's result must depend on that zone alone, and not on earlier calls.
pub trait GasSource: Send + Sync {
    /// Names its advected quantities. Each is an amount in a gram of gas, and is `gas/fractions/NAME` in a snapshot.
    fn advected(&self) -> Vec<String> {
        Vec::new()
    }

    /// Writes their first values, and those that `fixed` boundaries hold. There is one slice for each name.
    fn start(&self, _row: Row<'_>, _advected: &mut [&mut [f64]]) {}

    /// Acts for a time `dt`: changes its quantities, and writes the mean `heating` over that time, erg/cm³/s.
    ///
    /// The row's time is the middle of the step. Nothing shortens a step for a source's sake, so one that is fast
    /// must integrate itself over `dt`, or have `time.max_step` set.
    fn act(&self, row: Row<'_>, dt: f64, advected: &mut [&mut [f64]], heating: &mut [f64]);
}

/// A model's sources, each with the places of its quantities among all that are advected.
pub(crate) type Sources = Vec<(Arc<dyn GasSource>, Range<usize>)>;

/// `hydro.heating`, by the midpoint rule.
pub(crate) struct Heating<'a> {
    pub formula: &'a Formula,
    pub matter: &'a Matter,
    pub mesh: &'a Mesh,
}

impl Heating<'_> {
    fn evaluate(&self, gas: &Gas, span: Span, time: f64, temperature: &[f64]) -> Vec<f64> {
        let (Row { x1, x2, zones, .. }, mut heating) =
            (Row::new(self.mesh, gas, span, time), vec![0.0; span.len]);
        let bindings = [
            (Variable::X1, Binding::Each(x1)),
            (Variable::X2, Binding::Same(x2)),
            (Variable::Time, Binding::Same(time)),
            (Variable::Density, Binding::Each(zones.density)),
            (Variable::Temperature, Binding::Each(temperature)),
            (Variable::Ye, Binding::Each(zones.ye)),
        ];
        self.formula.evaluate(&bindings, &mut heating);
        heating
    }

    /// ρ ∂ε/∂T of each zone.
    fn capacities(&self, gas: &Gas, span: Span) -> Vec<f64> {
        let mut states = vec![Thermo::default(); span.len];
        self.matter.states(gas, span, &mut states);
        states
            .iter()
            .zip(gas.density.row(span))
            .map(|(state, density)| density * state.energy_by_temperature)
            .collect()
    }

    /// Its mean over a step `dt` from `time`, erg/cm³/s.
    pub fn mean(&self, gas: &Gas, span: Span, time: f64, dt: f64) -> Vec<f64> {
        let mut temperature = gas.temperature.row(span).to_vec();
        if self.formula.uses(Variable::Temperature) {
            let (first, capacities) =
                (self.evaluate(gas, span, time, &temperature), self.capacities(gas, span));
            for (n, temperature) in temperature.iter_mut().enumerate() {
                let rise = 0.5 * dt * first[n] / capacities[n];
                *temperature = if rise.is_finite() {
                    max(*temperature + rise, 0.5 * *temperature)
                } else {
                    *temperature
                };
            }
        }
        self.evaluate(gas, span, time + 0.5 * dt, &temperature)
    }

    /// The highest relative rate at which it changes a temperature, or itself by way of that, 1/s. Gas counts as no
    /// colder than `least`.
    pub fn fastest_rate(&self, gas: &Gas, span: Span, time: f64, least: f64) -> f64 {
        let (temperature, capacities) = (gas.temperature.row(span), self.capacities(gas, span));
        let (warmer, heating): (Vec<f64>, _) = (
            temperature.iter().map(|it| it + 0.01 * max(*it, least)).collect(),
            self.evaluate(gas, span, time, temperature),
        );
        let changed = self.evaluate(gas, span, time, &warmer);
        let rate = |n: usize| {
            max(heating[n].abs(), 100.0 * (changed[n] - heating[n]).abs())
                / (capacities[n] * max(temperature[n], least))
        };
        (0..span.len).map(rate).fold(0.0, |most, rate| max(rate, most))
    }
}
