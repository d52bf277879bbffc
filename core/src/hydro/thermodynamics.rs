//! Compression work, and the temperature and pressure that go with the gas's energy.

use super::Gas;
use crate::math::max;
use crate::matter::{
    Balance, EquationOfState, Ideal, Outcome, explain, solve_temperatures, sound_speed_squared,
};
use crate::mesh::{Direction, Span};
use crate::parallel::Tile;
use crate::simd::vectorised;
use std::sync::Arc;

/// The furthest that gas may move in a step, in zones. Beyond one, upwind interpolation extrapolates.
const LONGEST_MOVE: f64 = 1.0;

/// An equation of state, with its closed form if it is the ideal gas.
#[derive(Clone)]
pub(crate) struct Matter {
    pub eos: Arc<dyn EquationOfState>,
    pub ideal: Option<Ideal>,
}

vectorised! {
    /// Multiplies `volume` by the factor by which a sweep along one direction will swell each zone's gas,
    /// and says whether any gas moves too far.
    fn swell(along: &Direction, gas: &Gas, dt: f64, span: Span, volume: &mut [f64]) -> bool {
        let (swelling, velocity) = (gas.divergence(along, span), gas.velocity[along.axis].row(span));
        let (inverse_gap, mut wild) = (along.inverse_gap.row(span), false);
        for n in 0..span.len {
            let half = 0.5 * dt * swelling(n);
            let calm = (half.abs() < 0.5 * LONGEST_MOVE) & ((velocity[n] * dt * inverse_gap.at(n)).abs() < LONGEST_MOVE);
            let swollen = volume[n] * (1.0 + half) / (1.0 - half);
            volume[n] = if calm { swollen } else { f64::NAN };
            wild |= !calm;
        }
        wild
    }
}

vectorised! {
    fn compress_ideal(gamma: f64, volume: &[f64], density: &[f64], energy: &mut [f64], pressure: &mut [f64]) {
        for n in 0..volume.len() {
            let half = 0.5 * (volume[n] - 1.0);
            let new = (energy[n] - half * pressure[n] / density[n]) / (volume[n] + half * (gamma - 1.0));
            energy[n] = new * volume[n];
            pressure[n] = 0.5 * (pressure[n] + (gamma - 1.0) * density[n] * new);
        }
    }
}

vectorised! {
    /// Returns the number of zones whose energy is negative, and whether any zone's state is unusable.
    fn settle_ideal(ideal: &Ideal, density: &[f64], energy: &[f64], temperature: &mut [f64], pressure: &mut [f64], sound: &mut [f64]) -> (usize, bool) {
        let (gamma, warming, mut floors, mut broken) = (ideal.gamma, 1.0 / ideal.heat_capacity, 0, false);
        for n in 0..density.len() {
            let heat = max(energy[n], 0.0);
            temperature[n] = heat * warming;
            pressure[n] = (gamma - 1.0) * density[n] * heat;
            sound[n] = gamma * (gamma - 1.0) * heat;
            floors += usize::from(energy[n] < 0.0);
            broken |= !((density[n] > 0.0) & (density[n] * energy[n]).is_finite());
        }
        (floors, broken)
    }
}

impl Matter {
    /// Does the work of compression, implicitly and with the pressure centred in time (`app:gas-lagrange`).
    ///
    /// Each zone's gas is taken to the density that advection is about to give it, which keeps the entropy of
    /// degenerate matter to second order. The pressure is left at its mean over the step.
    pub fn compress(&self, tile: &Tile, dt: f64, gas: &mut Gas) {
        let [mut volume, mut density, mut balances] = [(); 3].map(|()| vec![0.0; tile.mesh.layout.zones[0]]);
        for span in tile.mesh.layout.rows() {
            volume.fill(1.0);
            let wild = tile
                .mesh
                .directions()
                .iter()
                .filter(|along| swell(along, gas, dt, span, &mut volume))
                .count();
            if wild > 0
                && let Some(n) = volume.iter().position(|volume| volume.is_nan())
            {
                tile.report(span.zone(n), || "the gas would cross more than a zone in one step".to_owned());
                continue;
            }
            let (old_density, energy, pressure) =
                (gas.density.row(span), gas.energy.at_mut(span), gas.pressure.at_mut(span));
            if let Some(ideal) = &self.ideal {
                compress_ideal(ideal.gamma, &volume, old_density, energy, pressure);
                continue;
            }
            // ε' + h P' = ε − h P, where h is half the change in the volume of a gram.
            let half = &mut volume;
            for n in 0..span.len {
                density[n] = old_density[n] / half[n];
                half[n] = 0.5 * (half[n] - 1.0) / old_density[n];
                balances[n] = energy[n] - half[n] * pressure[n];
            }
            let balance =
                |n: usize| Balance { energy_weight: 1.0, pressure_weight: half[n], target: balances[n] };
            let ye = gas.ye.row(span);
            solve_temperatures(
                &*self.eos,
                &density,
                ye,
                gas.temperature.at_mut(span),
                balance,
                |n, state, outcome| {
                    if matches!(outcome, Outcome::TooHot | Outcome::Invalid) {
                        tile.report(span.zone(n), || explain(&*self.eos, outcome, density[n], ye[n]));
                    }
                    energy[n] = balances[n] - half[n] * state.pressure;
                    pressure[n] = 0.5 * (pressure[n] + state.pressure);
                },
            );
        }
    }

    /// Brings temperature, pressure and sound speed into line with density, energy and Ye.
    ///
    /// Gas with less energy than the coldest matter keeps its energy, takes that matter's temperature and
    /// pressure, and is counted as a floor.
    pub fn settle(&self, tile: &Tile, gas: &mut Gas) {
        for span in tile.mesh.layout.rows() {
            let (density, energy, ye) = (gas.density.row(span), gas.energy.row(span), gas.ye.row(span));
            let (temperature, pressure, sound) =
                (gas.temperature.at_mut(span), gas.pressure.at_mut(span), gas.sound.at_mut(span));
            if let Some(ideal) = &self.ideal
                && let (floors, false) = settle_ideal(ideal, density, energy, temperature, pressure, sound)
            {
                tile.count_floors(floors);
                continue;
            }
            let balance = |n: usize| Balance { energy_weight: 1.0, pressure_weight: 0.0, target: energy[n] };
            solve_temperatures(&*self.eos, density, ye, temperature, balance, |n, state, outcome| {
                match outcome {
                    Outcome::Found => {}
                    Outcome::TooCold => tile.count_floors(1),
                    _ => tile.report(span.zone(n), || explain(&*self.eos, outcome, density[n], ye[n])),
                }
                pressure[n] = state.pressure;
                sound[n] = sound_speed_squared(density[n], state);
            });
        }
    }
}
