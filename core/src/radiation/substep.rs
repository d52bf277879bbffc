//! What the radiation is given for a step of its own.

use super::Physics;
use crate::budget::StepBudget;
use crate::hydro::{Boundaries, Fluid};
use crate::math::{max, min};
use crate::parallel::Tile;

/// The time from one solve to the next.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Interval {
    /// s.
    pub start: f64,
    pub length: f64,
    /// The gas steps in it.
    pub steps: u64,
    /// Whether there could have been more than one.
    pub is_subcycled: bool,
    /// It is solved in so many equal parts: more than one only after a failure.
    pub parts: u32,
}

pub(crate) struct Substep<'a> {
    pub tile: &'a Tile,
    pub physics: &'a Physics,
    pub boundaries: &'a Boundaries,
    pub interval: Interval,
    /// The start and the length of that, or of the part of it in hand, s.
    pub time: f64,
    pub dt: f64,
    /// Whether the gas feels the radiation's force.
    pub is_pushing: bool,
    /// The radiation at the start of the interval, with the gas at the start of its last step; and both as they now are.
    pub start: &'a Fluid,
    pub fluid: &'a mut Fluid,
    pub budget: &'a mut StepBudget,
}

impl Substep<'_> {
    /// In a 2-D subcycle, the worst zone's errors may be so many times those that a shell is allowed.
    pub const WORST_ZONE: f64 = 3.0;

    /// The solver's tolerance is for each step of the gas, so the error that it lets in each second is the same.
    pub fn tolerance(&self) -> f64 {
        let (own, steps) = (self.physics.solver.tolerance, self.interval.steps.min(100));
        let local = if steps > 1 && self.tile.mesh.directions().len() == 2 { Self::WORST_ZONE } else { 1.0 };
        max(own, local * min(own * steps as f64, 1e-3))
    }

    /// The same fields, over one part of the interval.
    pub fn part(&mut self, part: u32) -> Substep<'_> {
        let dt = self.interval.length / f64::from(self.interval.parts);
        Substep {
            time: self.interval.start + f64::from(part) * dt,
            dt,
            fluid: &mut *self.fluid,
            budget: &mut *self.budget,
            ..*self
        }
    }
}
