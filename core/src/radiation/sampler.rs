//! Formulas evaluated for each channel of a run of zones.

use super::Channels;
use crate::formula::{Binding, Formula, Variable};
use crate::hydro::{Gas, atoms};
use crate::matter::{Blend, Ionising, Zones};
use crate::mesh::{Field, Mesh, Span};
use crate::sources::Row;

/// What a formula may ask about a run of zones.
#[derive(Clone, Copy)]
pub(crate) struct Sampler<'a> {
    pub channels: &'a Channels,
    pub x1: &'a [f64],
    pub x2: f64,
    pub time: f64,
    pub zones: Zones<'a>,
    /// What the gas carries, and where these zones are in that.
    pub advected: (&'a [Field], Span),
}

impl<'a> Sampler<'a> {
    /// For the centres of a span's zones.
    pub fn new(channels: &'a Channels, mesh: &'a Mesh, gas: &'a Gas, span: Span, time: f64) -> Self {
        let Row { x1, x2, time, zones } = Row::new(mesh, gas, span, time);
        Self { channels, x1, x2, time, zones, advected: (&gas.advected, span) }
    }

    /// What ionising gas is made of.
    pub fn atoms(&self) -> Vec<Blend> {
        atoms(self.advected.0, self.advected.1)
    }

    pub fn evaluate(&self, formula: &Formula, out: &mut [f64]) {
        if let Some(value) = formula.as_constant() {
            return out.fill(value);
        }
        let (depth, zones) = (self.channels.count(), self.zones);
        let atoms =
            if Variable::OF_ATOMS.iter().any(|&it| formula.uses(it)) { self.atoms() } else { Vec::new() };
        let [hydrogen, helium] =
            [0, 1].map(|kind| atoms.iter().map(|blend| blend.elements()[kind]).collect::<Vec<_>>());
        let electrons =
            if formula.uses(Variable::Electrons) { Ionising::electrons(zones, &atoms) } else { Vec::new() };
        let by_zone = [
            (Variable::Hydrogen, &hydrogen[..]),
            (Variable::Helium, &helium),
            (Variable::Electrons, &electrons),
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
        bindings.extend(
            by_zone
                .iter()
                .filter(|input| depth == 1 && formula.uses(input.0))
                .map(|input| (input.0, Binding::Each(input.1))),
        );
        bindings.extend(columns.iter().map(|(variable, values)| (*variable, Binding::Each(values))));
        formula.evaluate(&bindings, out);
    }

    /// The same for a formula that gives an amount in each MeV: the amount in each group.
    pub fn evaluate_spectrum(&self, formula: &Formula, out: &mut [f64]) {
        self.evaluate(formula, out);
        out.iter_mut().zip(self.channels.width.iter().cycle()).for_each(|(value, width)| *value *= width);
    }
}
