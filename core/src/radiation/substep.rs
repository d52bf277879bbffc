//! What the radiation's substeps are given.

use super::Physics;
use crate::hydro::{Boundaries, DualEnergy, Fluid, Outflow};
use crate::parallel::Tile;

pub(crate) struct Substep<'a> {
    pub tile: &'a Tile,
    pub physics: &'a Physics,
    pub boundaries: &'a Boundaries,
    /// The start of the step and its length, s.
    pub time: f64,
    pub dt: f64,
    /// The fields at that time, and as they now are.
    pub start: &'a Fluid,
    pub fluid: &'a mut Fluid,
    pub dual_energy: &'a mut DualEnergy,
    pub outflow: &'a mut Outflow,
}
