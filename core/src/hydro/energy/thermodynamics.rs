//! Compression work, and the temperature and pressure that go with the gas's energy.

use crate::hydro::Gas;
use crate::math::max;
use crate::matter::nuclei::KINDS;
use crate::matter::{
    Balance, Blend, Blended, Domain, EquationOfState, Ideal, Ionising, LAST_STEP, Outcome, Substance, Thermo,
    explain, search_temperatures, solve_temperatures, sound_speed_squared,
};
use crate::mesh::{Field, Mesh, Span};
use crate::parallel::Tile;
use crate::simd::vectorised;
use std::sync::Arc;

/// An equation of state, with its closed form if it is the ideal gas.
#[derive(Clone)]
pub(crate) struct GasEos {
    pub base: Arc<dyn EquationOfState>,
    pub ideal: Option<Ideal>,
    /// If the gas carries nuclei, `base` is that of its share in equilibrium alone.
    pub blended: Option<Arc<Blended>>,
    /// If so it carries nuclei too, which never change.
    pub is_ionising: bool,
}

vectorised! {
    /// The fraction by which each zone's gas expands in a time `dt` (eq. G2).
    pub(crate) fn find_expansion(mesh: &Mesh, gas: &Gas, dt: f64, span: Span, expansion: &mut [f64]) {
        let (first, second) = (gas.divergence(&mesh.along[0], span), gas.divergence(&mesh.along[1], span));
        (0..span.len).for_each(|n| expansion[n] = dt * (first(n) + second(n)));
    }

    fn predict_ideal(ideal: &Ideal, expansion: &[f64], density: &[f64], energy: &[f64], temperature: &mut [f64], pressure: &mut [f64]) {
        let (index, warming) = (ideal.gamma - 1.0, 1.0 / ideal.heat_capacity);
        for n in 0..expansion.len() {
            let heat = max(energy[n], 0.0) / max(1.0 + index * expansion[n], 0.5);
            (temperature[n], pressure[n]) = (heat * warming, index * density[n] * heat);
        }
    }

    fn add_work(sign: f64, expansion: &[f64], density: &[f64], pressure: &[f64], energy: &mut [f64]) {
        (0..expansion.len()).for_each(|n| energy[n] -= sign * pressure[n] * expansion[n] / density[n]);
    }

    fn hold_up(expansion: &[f64], predicted: &[f64], pressure: &mut [f64]) {
        for n in 0..expansion.len() {
            let least = predicted[n] - 0.5 * pressure[n].abs() / max(-expansion[n], 1e-100);
            pressure[n] = if expansion[n] < 0.0 { max(least, pressure[n]) } else { pressure[n] };
        }
    }
}

struct Thermal<Row> {
    temperature: Row,
    pressure: Row,
    sound_squared: Row,
}

vectorised! {
    /// Returns the number of zones whose energy is negative, and whether any zone's state is unusable.
    fn apply_ideal(ideal: &Ideal, density: &[f64], energy: &[f64]; Thermal { temperature, pressure, sound_squared }) -> (usize, bool) {
        let (gamma, warming, mut floors, mut broken) = (ideal.gamma, 1.0 / ideal.heat_capacity, 0, false);
        for n in 0..density.len() {
            let heat = max(energy[n], 0.0);
            temperature[n] = heat * warming;
            pressure[n] = (gamma - 1.0) * density[n] * heat;
            sound_squared[n] = gamma * (gamma - 1.0) * heat;
            floors += usize::from(energy[n] < 0.0);
            broken |= !((density[n] > 0.0) & (density[n] * energy[n]).is_finite());
        }
        (floors, broken)
    }
}

/// What a run of ionising zones is made of, given the fields of their `nuclei`.
pub(crate) fn atoms(nuclei: &[Field], span: Span) -> Vec<Blend> {
    let rows: [&[f64]; KINDS] = std::array::from_fn(|kind| nuclei[kind].row(span));
    (0..span.len).map(|n| Blend::of_atoms(|kind| rows[kind][n])).collect()
}

impl GasEos {
    /// Whether the first of what the gas carries are its nuclei.
    pub fn has_nuclei(&self) -> bool {
        self.is_ionising || self.blended.is_some()
    }

    pub fn domain(&self) -> Domain {
        self.blended.as_ref().map_or_else(|| self.base.domain(), |blended| blended.domain())
    }

    /// What a run of zones is made of, if that can differ.
    pub fn blends(&self, gas: &Gas, span: Span) -> Vec<Blend> {
        if self.is_ionising {
            return atoms(&gas.advected, span);
        }
        let Some(blended) = &self.blended else { return Vec::new() };
        blended.blends(|kind| gas.advected[kind].row(span))
    }

    pub fn substance<'a>(&'a self, blends: &'a [Blend]) -> Substance<'a> {
        match &self.blended {
            Some(blended) => Substance::Blended(blended, blends),
            None if self.is_ionising && !blends.is_empty() => Substance::Ionising(blends),
            None => Substance::Plain(&*self.base),
        }
    }

    /// Fills in the whole state of a run of zones, at their temperatures.
    pub fn states(&self, gas: &Gas, span: Span, states: &mut [Thermo]) {
        if self.is_ionising {
            let blends = self.blends(gas, span);
            return Ionising::fill(gas.zones(span), |zone| blends[zone], true, states);
        }
        let Some(blended) = &self.blended else { return self.base.states(gas.zones(span), states) };
        let blends = self.blends(gas, span);
        blended.states(gas.zones(span), |zone| blends[zone], true, states);
    }

    /// Finds the pressure that the gas will have when it has done its work for a time `dt` more: the implicit
    /// half of the work of compression (eq. G1).
    ///
    /// That work is the kick's to do. But given a field in which to keep the pressure, it is done in `advance`,
    /// so that the radiation meets the gas as it will be.
    pub fn predict_pressure(&self, tile: &Tile, dt: f64, gas: &mut Gas, mut advance: Option<&mut Field>) {
        let mut expansion = vec![0.0; tile.mesh.layout.zones[0]];
        for span in tile.mesh.layout.rows() {
            find_expansion(&tile.mesh, gas, dt, span, &mut expansion);
            if let Some(ideal) = &self.ideal {
                let pressure = advance.as_deref_mut().unwrap_or(&mut gas.pressure).at_mut(span);
                let (density, energy) = (gas.density.row(span), gas.energy.row(span));
                predict_ideal(ideal, &expansion, density, energy, gas.temperature.at_mut(span), pressure);
            } else {
                let mut pressure = advance.as_deref_mut().map(|field| field.at_mut(span));
                self.predict_row(tile, span, &expansion, LAST_STEP, gas, |n, state, _, own| {
                    *pressure.as_mut().map_or(own, |kept| &mut kept[n]) = state.pressure
                });
            }
            if let Some(predicted) = &advance {
                add_work(
                    1.0,
                    &expansion,
                    gas.density.row(span),
                    predicted.row(span),
                    gas.energy.at_mut(span),
                );
            }
        }
    }

    /// Finds the temperatures that a row will have after this `expansion`, and calls
    /// `done(zone, state, outcome, the gas's pressure)`. A change of up to `last_step` is extrapolated linearly.
    pub(super) fn predict_row(
        &self,
        tile: &Tile,
        span: Span,
        expansion: &[f64],
        last_step: f64,
        gas: &mut Gas,
        mut done: impl FnMut(usize, &Thermo, Outcome, &mut f64),
    ) {
        let blends = self.blends(gas, span);
        let (density, energy, ye) = (gas.density.row(span), gas.energy.row(span), gas.ye.row(span));
        let (eos, temperature, pressure) =
            (self.substance(&blends), gas.temperature.at_mut(span), gas.pressure.at_mut(span));
        let balance = |n: usize| Balance {
            energy_weight: 1.0,
            pressure_weight: expansion[n] / density[n],
            target: energy[n],
        };
        search_temperatures(eos, last_step, density, ye, temperature, balance, |n, state, outcome| {
            if matches!(outcome, Outcome::TooHot | Outcome::Invalid) {
                tile.report(span.zone(n), || explain(self.domain(), outcome, density[n], ye[n]));
            }
            done(n, state, outcome, &mut pressure[n]);
        });
    }

    /// Undoes that work, for the kick to do it with the pressure that the radiation has left.
    ///
    /// Where the heat of compression was radiated at once, there is none to take back. The kick's pressure then
    /// stays near enough to the predicted one to cost the gas no more than half its own.
    pub fn take_back_work(&self, mesh: &Mesh, dt: f64, gas: &mut Gas, predicted: &Field) {
        let mut expansion = vec![0.0; mesh.layout.zones[0]];
        for span in mesh.layout.rows() {
            find_expansion(mesh, gas, dt, span, &mut expansion);
            add_work(-1.0, &expansion, gas.density.row(span), predicted.row(span), gas.energy.at_mut(span));
            hold_up(&expansion, predicted.row(span), gas.pressure.at_mut(span));
        }
    }

    /// Brings temperature, pressure and sound speed into line with density, energy and Ye (eq. 58).
    ///
    /// Gas with less energy than the coldest matter keeps its energy, takes that matter's temperature and
    /// pressure, and is counted as a floor.
    pub fn apply(&self, tile: &Tile, gas: &mut Gas) {
        tile.mesh.layout.rows().for_each(|row| self.apply_in(tile, row, gas));
    }

    pub(super) fn apply_in(&self, tile: &Tile, span: Span, gas: &mut Gas) {
        let blends = self.blends(gas, span);
        let (density, energy, ye) = (gas.density.row(span), gas.energy.row(span), gas.ye.row(span));
        let (temperature, pressure, sound_squared) =
            (gas.temperature.at_mut(span), gas.pressure.at_mut(span), gas.sound_speed_squared.at_mut(span));
        if let Some(ideal) = &self.ideal
            && let (floors, false) =
                apply_ideal(ideal, density, energy, Thermal { temperature, pressure, sound_squared })
        {
            tile.count_floors(floors);
            return;
        }
        let balance = |n: usize| Balance { energy_weight: 1.0, pressure_weight: 0.0, target: energy[n] };
        solve_temperatures(
            self.substance(&blends),
            density,
            ye,
            temperature,
            balance,
            |n, state, outcome| {
                match outcome {
                    Outcome::Found => {}
                    Outcome::TooCold => tile.count_floors(1),
                    _ => tile.report(span.zone(n), || explain(self.domain(), outcome, density[n], ye[n])),
                }
                pressure[n] = state.pressure;
                sound_squared[n] = sound_speed_squared(density[n], state);
            },
        );
    }
}
