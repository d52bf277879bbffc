//! What the radiation's substeps are given.

use super::Physics;
use crate::budget::StepBudget;
use crate::hydro::{Boundaries, DualEnergy, Fluid};
use crate::math::{max, min};
use crate::parallel::Tile;

/// What the radiation does in a step of the gas.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Turn {
    /// It takes the same step.
    Together,
    Waits,
    /// It goes from its last solve, at the time `since`, to the step's `end`, in so many equal `parts`. That is
    /// so many `steps` of the gas.
    CatchesUp {
        since: f64,
        end: f64,
        parts: u32,
        steps: u64,
    },
}

pub(crate) struct Substep<'a> {
    pub tile: &'a Tile,
    pub physics: &'a Physics,
    pub boundaries: &'a Boundaries,
    /// The start of the step and its length, s.
    pub time: f64,
    pub dt: f64,
    pub turn: Turn,
    /// The fields at that time, and as they now are.
    pub start: &'a Fluid,
    pub fluid: &'a mut Fluid,
    pub dual_energy: &'a mut DualEnergy,
    pub budget: &'a mut StepBudget,
}

impl Substep<'_> {
    /// The solver's tolerance is for each step of the gas, so the error that it lets in each second is the same.
    pub fn tolerance(&self) -> f64 {
        let steps = if let Turn::CatchesUp { steps, .. } = self.turn { steps.min(100) } else { 1 };
        let own = self.physics.solver.tolerance;
        max(own, min(own * steps as f64, 1e-3))
    }

    /// The same fields, over another stretch of time.
    pub fn over(&mut self, time: f64, dt: f64) -> Substep<'_> {
        let (fluid, dual_energy, budget) = (&mut *self.fluid, &mut *self.dual_energy, &mut *self.budget);
        Substep { time, dt, fluid, dual_energy, budget, ..*self }
    }
}
