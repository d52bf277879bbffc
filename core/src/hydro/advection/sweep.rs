//! What is fixed during a sweep of advection.

use crate::hydro::{Edge, Edges, GasEos, Tracers};
use crate::mesh::{Direction, Field, Mesh};
use crate::parallel::Tile;

#[derive(Clone, Copy)]
pub(crate) struct Sweep<'a> {
    pub tile: &'a Tile,
    /// The mesh before the sweep, and after it.
    pub mesh: &'a Mesh,
    pub after: &'a Mesh,
    /// For each of the tile's columns: the velocity of its lower face along the axis, and its volume before over that after.
    pub face_velocities: &'a [f64],
    pub dilution: &'a [f64],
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
    /// Whether gas can cross an edge: if that is open, or moves through the gas.
    pub(super) fn is_crossed(&self, edge: &Edge) -> bool {
        edge.is_open() || self.axis == 0 && self.face_velocities[edge.faces.i] != 0.0
    }

    pub(super) fn along(&self) -> &Direction {
        &self.mesh.along[self.axis]
    }
}
