//! What is fixed during a sweep of advection.

use crate::hydro::{Edges, GasEos, Tracers};
use crate::mesh::{Direction, Field, Mesh};
use crate::parallel::Tile;

#[derive(Clone, Copy)]
pub(crate) struct Sweep<'a> {
    pub tile: &'a Tile,
    pub mesh: &'a Mesh,
    pub edges: &'a Edges,
    pub tracers: &'a Tracers,
    pub axis: usize,
    pub dt: f64,
    /// The equation of state by which gas cools as it spills into near vacuum, if it has a pressure to do work with.
    pub cooling: Option<&'a GasEos>,
    /// The acceleration on each face along the axis, with any that is centrifugal.
    pub gravity: Option<&'a Field>,
}

impl Sweep<'_> {
    pub(super) fn along(&self) -> &Direction {
        &self.mesh.along[self.axis]
    }
}
