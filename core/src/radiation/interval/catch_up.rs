//! The explicit terms of a whole interval: the shift in energy, and advection.
//!
//! Trapped particles stay in their zone and are compressed again and again, which takes a scheme of second order.
//! Streaming ones leave at once, and fresh ones take their place. Compressing those for the whole interval would
//! shift a spectrum that was never there. So each channel is stepped only for the share w of the interval that it
//! stays, and its change is repeated 1/w times:
//!
//! ```text
//! E₀ = E + (E* − E)/w,    w = 1/(1 + N),    N = 2DΔt/Δx²,    D = c/3κ
//! ```
//! E₀ is a source for the solve, and may be negative. A steady state then does not depend on the interval.

use super::{Interval, carry};
use crate::budget::Amounts;
use crate::constants::{ATOMIC_MASS, LIGHT_SPEED};
use crate::hydro::Gas;
use crate::math::{max, square};
use crate::mesh::{Field, Mesh, Span};
use crate::radiation::Substep;
use crate::radiation::terms::pauli;
use crate::radiation::terms::work::Stay;
use crate::simd::{by_zone, trim, vectorised};

/// The least w. Rounding errors are repeated too.
const LEAST_STAY: f64 = 1e-4;

vectorised! {
    fn find_stay(mesh: &Mesh, dt: f64, opacity: &Field, span: Span, stay: &mut [f64]) {
        let (depth, opacity, inverse_width) = (opacity.depth(), opacity.at(span), mesh.along[0].inverse_width.row(span));
        by_zone!(depth, span.len, |n| [opacity] mut [stay] {
            let reach = 2.0 / 3.0 * LIGHT_SPEED * dt * square(inverse_width.at(n));
            (0..depth).for_each(|k| stay[k] = max(opacity[k] / (opacity[k] + reach), LEAST_STAY));
        })
    }

    /// Turns E, in `surplus`, into E₀ − E*. The solve starts from E*, so that must not be negative.
    fn repeat(stay: &[f64], surplus: &mut [f64], energy: &mut [f64]) {
        trim!(mut stay.len(), surplus, energy);
        for k in 0..stay.len() {
            let (change, kept) = (energy[k] - surplus[k], max(energy[k], 0.0));
            (surplus[k], energy[k]) = (change * (1.0 / stay[k] - 1.0) + (energy[k] - kept), kept);
        }
    }
}

impl Interval {
    /// Takes back what the gas was given in advance, for the solve to find what it is due.
    pub fn take_back_exchange(&self, step: &mut Substep) {
        let gas = &mut step.fluid.gas;
        for row in step.tile.mesh.layout.rows() {
            let (density, Amounts { energy: heat, leptons }) =
                (gas.density.row(row), self.tally.advanced.row(row));
            let (energy, ye) = (gas.energy.at_mut(row), gas.ye.at_mut(row));
            for n in 0..row.len {
                energy[n] -= heat[n] / density[n];
                ye[n] -= leptons[n] / density[n] * ATOMIC_MASS;
            }
        }
    }

    /// Takes the explicit terms of a `step` that is one of `parts` of the interval, after `done` others. `shift`
    /// is given the gas as it was then, with its mean velocity. Collective.
    pub fn catch_up(
        &mut self,
        step: &mut Substep,
        [done, parts]: [f64; 2],
        opacity: &Field,
        shift: impl FnOnce(&mut Substep, Stay),
    ) {
        let (mesh, layout) = (&step.tile.mesh, step.tile.mesh.layout);
        let mut gas = self.mean_gas(&step.fluid.gas, done / parts, parts * step.dt);
        std::mem::swap(&mut gas, &mut step.fluid.gas);
        let beyond = layout.axes().len() - 1;
        for row in layout.grown(1, beyond, beyond).map(|row| row.widened(1, 1)) {
            find_stay(mesh, step.dt, opacity, row, self.stay.at_mut(row));
        }
        self.surplus.copy_from(&step.fluid.radiation);
        shift(step, Stay::Partly(&self.stay));
        carry::advect(step, &self.tally.crossed, 1.0 / parts, &self.stay);
        step.fluid.gas = gas;
        pauli::enforce_exclusion(step, Stay::Partly(&self.stay));
        for row in layout.rows() {
            repeat(self.stay.at(row), self.surplus.at_mut(row), step.fluid.radiation.at_mut(row));
        }
    }

    /// The gas a `fraction` of the way through an interval of this `length`, with the interval's mean velocity.
    fn mean_gas(&self, now: &Gas, fraction: f64, length: f64) -> Gas {
        let mut gas = now.clone();
        for (density, before) in gas.density.all_mut().iter_mut().zip(self.solved_gas.density.all()) {
            *density = before + fraction * (*density - before);
        }
        for (velocity, displacement) in gas.velocity.iter_mut().zip(&self.tally.displacement) {
            velocity
                .all_mut()
                .iter_mut()
                .zip(displacement.all())
                .for_each(|(mean, moved)| *mean = moved / length);
        }
        gas
    }
}
