//! One call of the equation of state in a step, in place of two.
//!
//! The pressure that is predicted for the step's end and the one that is found there have the same density and Ye,
//! and all but the same energy. So the second is taken from the thermodynamic derivatives at the first. Its error, the square of the
//! relative change in temperature, does not add up, for the energy is what is evolved.

use crate::hydro::{Gas, GasEos};
use crate::matter::{Outcome, ROUGH_STEP, Thermo, sound_speed_squared};
use crate::mesh::Layout;
use crate::parallel::Tile;

/// The predicted state of each of a tile's zones, if there was one.
pub(crate) struct Derivatives(Vec<Option<Thermo>>);

impl Derivatives {
    pub fn new(layout: Layout) -> Self {
        Self(vec![None; layout.zones[0] * layout.zones[1]])
    }

    /// As [`GasEos::predict_pressure`], to about 1e-5.
    pub fn predict_pressure(&mut self, eos: &GasEos, tile: &Tile, dt: f64, gas: &mut Gas) {
        let mut expansion = vec![0.0; tile.mesh.layout.zones[0]];
        for (row, states) in tile.mesh.layout.rows().zip(self.0.chunks_mut(expansion.len())) {
            crate::hydro::find_expansion(&tile.mesh, gas, dt, row, &mut expansion);
            eos.predict_row(tile, row, &expansion, ROUGH_STEP, gas, |n, state, outcome, pressure| {
                (*pressure, states[n]) = (state.pressure, (outcome == Outcome::Found).then_some(*state));
            });
        }
    }

    /// As [`GasEos::apply`], after a prediction.
    pub fn apply(&self, eos: &GasEos, tile: &Tile, gas: &mut Gas) {
        let [coldest, hottest] = eos.domain().temperature;
        for (zone, state) in tile.mesh.layout.rows().flat_map(|row| row.zones()).zip(&self.0) {
            let (density, energy, temperature) =
                (gas.density.row(zone)[0], gas.energy.row(zone)[0], gas.temperature.row(zone)[0]);
            let is_near = |step: f64| {
                step.abs() <= ROUGH_STEP * temperature && (coldest..=hottest).contains(&(temperature + step))
            };
            match state.as_ref().map(|state| (state, (energy - state.energy) / state.energy_by_temperature)) {
                Some((state, step)) if is_near(step) => {
                    gas.temperature.at_mut(zone)[0] = temperature + step;
                    gas.pressure.at_mut(zone)[0] = state.pressure + step * state.pressure_by_temperature;
                    gas.sound_speed_squared.at_mut(zone)[0] = sound_speed_squared(density, state);
                }
                _ => eos.apply_in(tile, zone, gas),
            }
        }
    }
}
