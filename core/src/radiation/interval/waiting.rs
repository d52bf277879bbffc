//! What the gas feels between solves.
//!
//! The force of the last solve goes on, and trapped radiation is compressed with the gas. Without that its
//! pressure would lag behind sound waves, and drive them:
//!
//! ```text
//! f = f₀ − ∇δP,    δP = (4/9) E_trapped δρ/ρ
//! ```
//! Each gram also goes on exchanging energy and leptons at its last rate, so that a steady flow stays steady.

use super::Interval;
use crate::budget::Amounts;
use crate::constants::ATOMIC_MASS;
use crate::hydro::Gas;
use crate::mesh::Field;
use crate::parallel::Tile;
use crate::radiation::edges::edges;
use crate::radiation::{Physics, Substep};
use crate::rows::add_scaled;

impl Interval {
    /// Adds a step's motion to the tally.
    pub fn add_motion(&mut self, step: &Substep) {
        let moving = self.tally.displacement.iter_mut().zip(&step.fluid.gas.velocity);
        for (sum, velocity) in moving.take(step.fluid.gas.components) {
            add_scaled(step.dt, velocity.all(), sum.all_mut());
        }
    }

    /// Gives the gas a step's worth of what the next solve is expected to give it.
    pub fn advance_exchange(&mut self, step: &mut Substep) {
        let (gas, dt, tally) = (&mut step.fluid.gas, step.dt, &mut self.tally);
        for row in step.tile.mesh.layout.rows() {
            let (density, rates) = (gas.density.row(row), tally.rates.row(row));
            let (energy, ye) = (gas.energy.at_mut(row), gas.ye.at_mut(row));
            let Amounts { energy: heat, leptons } = &mut tally.advanced;
            let (heat, leptons) = (heat.at_mut(row), leptons.at_mut(row));
            for n in 0..row.len {
                energy[n] += dt * rates.energy[n];
                ye[n] += dt * rates.leptons[n] * ATOMIC_MASS;
                heat[n] += dt * rates.energy[n] * density[n];
                leptons[n] += dt * rates.leptons[n] * density[n];
            }
        }
    }

    /// Finds the `force` on gas whose density has its ghost zones, as must the `trapped` radiation.
    pub fn hold_force(
        &mut self,
        tile: &Tile,
        physics: &Physics,
        gas: &Gas,
        trapped: &Field,
        force: &mut [Field; 2],
    ) {
        let (mesh, beyond) = (&tile.mesh, tile.mesh.layout.axes().len() - 1);
        for row in mesh.layout.grown(1, beyond, beyond).map(|row| row.widened(1, 1)) {
            let (now, before) = (gas.density.row(row), self.solved_gas.density.row(row));
            let (trapped, squeeze) = (trapped.row(row), self.squeeze.at_mut(row));
            for n in 0..row.len {
                squeeze[n] = 8.0 / 9.0 * trapped[n] * (now[n] - before[n]) / (now[n] + before[n]);
            }
        }
        for along in mesh.directions() {
            for span in mesh.layout.grown(along.axis, 0, 1) {
                let (low, high) = (self.squeeze.row(span.below(along.axis)), self.squeeze.row(span));
                let (solved, inverse_gap) =
                    (self.solved_force[along.axis].row(span), along.inverse_gap.row(span));
                let force = force[along.axis].at_mut(span);
                (0..span.len).for_each(|n| force[n] = solved[n] + (low[n] - high[n]) * inverse_gap.at(n));
            }
        }
        edges(tile, physics).for_each(|edge| force[edge.axis].at_mut(edge.faces).fill(0.0));
    }
}
