//! The place of `hydro.heating` in a step, and its limit on the step's length.

use super::Step;
use super::sources::give;
use crate::formula::Formula;
use crate::hydro::Fluid;
use crate::math::{cbrt, max, min, square};
use crate::settings::Motion;
use crate::sources::{Heat, Heating};
use crate::state::State;

/// Heating may change a temperature by the Courant number over this in a step.
const CAUTION: f64 = 10.0;

impl Step<'_> {
    /// Heats or cools gas that has been compressed, so that the second kick feels the pressure that is left.
    pub(super) fn heat(&mut self, formula: &Formula) {
        let (State { model, tile, clock, fluid: Fluid { gas, .. }, .. }, dt) = (&mut *self.state, self.dt);
        let heating = Heating { formula, eos: &model.eos, mesh: &tile.mesh, time: clock.time + 0.5 * dt };
        for row in tile.mesh.layout.rows() {
            let heats = heating.step(gas, row, dt);
            tile.count_floors(heats.iter().filter(|heat| heat.is_floored).count());
            let means =
                heats.iter().zip(gas.density.row(row)).map(|(heat, density)| density * heat.gain / dt);
            give(tile, Some("hydro.heating"), row, dt, &means.collect::<Vec<_>>(), gas, self.budget);
        }
        model.eos.apply(tile, gas);
    }
}

/// The longest step, up to `dt`, that the heating allows. The gas by itself allows a `courant` step. Collective.
pub(super) fn limit(State { model, tile, clock, fluid, .. }: &State, dt: f64, courant: f64) -> f64 {
    let (settings, gas, rows) = (&model.settings, &fluid.gas, || tile.mesh.layout.rows());
    let Some(formula) = &settings.heating else { return dt };
    let heating = Heating { formula, eos: &model.eos, mesh: &tile.mesh, time: clock.time + 0.5 * dt };
    // Gas with no heat at all would allow no step.
    let [hottest] =
        tile.max([rows().flat_map(|row| gas.temperature.row(row)).fold(0.0, |most, it| max(*it, most))]);
    // The heating is right over any step, so it is not followed in time much more finely than the flow or the clock is.
    let shortest = max(min(0.5 * courant, 0.01 * clock.time), 1e-6 * dt);
    let (cfl, mut longest) = (settings.limits.cfl, dt);
    for row in rows() {
        for (n, Heat { gain, rate, capacity, .. }) in heating.step(gas, row, dt).into_iter().enumerate() {
            let allowed = cfl / CAUTION * capacity * max(gas.temperature.row(row)[n], 1e-3 * hottest);
            if gain.abs() > allowed {
                longest = min(longest, max(allowed / rate.abs(), shortest));
            }
            // Nor may the sound of the heated gas cross the zone. Its squared speed rises by about the gain.
            let expands = gain > 0.0 && settings.motion == Motion::Dynamic;
            for along in if expands { tile.mesh.directions() } else { &[] } {
                let reach = cfl / along.inverse_width.row(row).at(n);
                let if_steady = if gain <= 1.05 * rate * dt { cbrt(square(reach) / rate) } else { 0.0 };
                longest = min(longest, max(reach / gain.sqrt(), if_steady));
            }
        }
    }
    let [rate] = tile.max([if longest < dt { 1.0 / longest } else { 0.0 }]);
    min(dt, 1.0 / rate)
}
