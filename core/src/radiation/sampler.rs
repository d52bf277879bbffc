//! Formulas evaluated for each channel of a run of zones.

use super::Channels;
use crate::formula::{Binding, Formula, Variable};
use crate::hydro::Gas;
use crate::matter::Zones;
use crate::mesh::{Mesh, Span};
use crate::sources::Row;

/// What a formula may ask about a run of zones.
#[derive(Clone, Copy)]
pub(crate) struct Sampler<'a> {
    pub channels: &'a Channels,
    pub x1: &'a [f64],
    pub x2: f64,
    pub time: f64,
    pub zones: Zones<'a>,
}

impl<'a> Sampler<'a> {
    /// For the centres of a span's zones.
    pub fn new(channels: &'a Channels, mesh: &'a Mesh, gas: &'a Gas, span: Span, time: f64) -> Self {
        let Row { x1, x2, time, zones } = Row::new(mesh, gas, span, time);
        Self { channels, x1, x2, time, zones }
    }

    pub fn evaluate(&self, formula: &Formula, out: &mut [f64]) {
        if let Some(value) = formula.as_constant() {
            return out.fill(value);
        }
        let (depth, zones) = (self.channels.count(), self.zones);
        let by_zone = [
            (Variable::X1, self.x1),
            (Variable::Density, zones.density),
            (Variable::Temperature, zones.temperature),
            (Variable::Ye, zones.ye),
        ];
        let by_channel = [
            (Variable::Energy, &self.channels.energy),
            (Variable::EnergyMin, &self.channels.energy_min),
            (Variable::EnergyMax, &self.channels.energy_max),
            (Variable::EnergyWidth, &self.channels.width),
            (Variable::Lepton, &self.channels.lepton_number),
        ];
        let spread =
            |values: &[f64]| values.iter().flat_map(|&value| std::iter::repeat_n(value, depth)).collect();
        let zones = by_zone.iter().filter(|input| depth > 1 && formula.uses(input.0));
        let channels = by_channel.iter().filter(|input| formula.uses(input.0));
        let channels = channels.map(|input| (input.0, input.1.repeat(out.len() / depth)));
        let columns: Vec<(Variable, Vec<f64>)> =
            zones.map(|input| (input.0, spread(input.1))).chain(channels).collect();
        let mut bindings =
            vec![(Variable::X2, Binding::Same(self.x2)), (Variable::Time, Binding::Same(self.time))];
        bindings.extend(by_zone.iter().filter(|_| depth == 1).map(|input| (input.0, Binding::Each(input.1))));
        bindings.extend(columns.iter().map(|(variable, values)| (*variable, Binding::Each(values))));
        formula.evaluate(&bindings, out);
    }

    /// The same for a formula that gives an amount in each MeV: the amount in each group.
    pub fn evaluate_spectrum(&self, formula: &Formula, out: &mut [f64]) {
        self.evaluate(formula, out);
        out.iter_mut().zip(self.channels.width.iter().cycle()).for_each(|(value, width)| *value *= width);
    }
}
