//! The faces of a tile on which the gas's velocity is not its own to choose.
//!
//! The velocity on an open edge is the boundary condition's. The half zone of kinetic energy that goes with it
//! is therefore counted as part of the boundary: what the gas gives it has left, less what it keeps.

use crate::hydro::Gas;
use crate::math::square;
use crate::mesh::{Layout, Mesh, Span};
use crate::parallel::{ExactSum, Tile};
use crate::problem::GasBoundary;

/// The edges of the grid that a tile touches.
#[derive(Clone, Copy)]
pub(crate) struct Edges {
    layout: Layout,
    /// For each axis, at its lower and upper end. `None` where there is a neighbour.
    kinds: [[Option<GasBoundary>; 2]; 2],
    /// The tile's first zones along x1, which are too narrow for motion along x2 at any useful time step.
    pub radial_zones: usize,
}

/// A run of faces on an edge.
#[derive(Clone, Copy)]
pub(crate) struct Edge {
    pub kind: GasBoundary,
    pub faces: Span,
    /// The zones that touch them, and the faces on the far side of those.
    pub inside: Span,
    pub inner_faces: Span,
    /// +1 at the upper end of the axis, −1 at the lower.
    pub outward: f64,
}

impl Edge {
    pub fn is_open(&self) -> bool {
        self.kind != GasBoundary::Reflecting
    }

    /// Whether its velocity is a copy of that on the next faces in.
    pub fn follows(&self) -> bool {
        matches!(
            self.kind,
            GasBoundary::Flat | GasBoundary::FluxConserving | GasBoundary::Free | GasBoundary::Outflow
        )
    }

    /// The velocity that it takes from an `inner` one, if it follows.
    pub fn admit(&self, inner: f64) -> f64 {
        if self.kind == GasBoundary::Outflow && self.outward * inner < 0.0 { 0.0 } else { inner }
    }
}

impl Edges {
    /// `radial_zones` counts from the start of the whole grid.
    pub fn new(tile: &Tile, kinds: [[GasBoundary; 2]; 2], radial_zones: usize) -> Self {
        let layout = tile.mesh.layout;
        let touched =
            |axis: usize, side: usize| layout.axes().contains(&axis) && tile.neighbour(axis, side).is_none();
        Self {
            layout,
            kinds: [0, 1].map(|axis| [0, 1].map(|side| touched(axis, side).then_some(kinds[axis][side]))),
            radial_zones: radial_zones.saturating_sub(tile.mesh.offset[0]).min(layout.zones[0]),
        }
    }

    /// The edge faces of one axis that lie in row `j`.
    #[inline(always)]
    pub fn in_row(&self, axis: usize, j: usize) -> impl Iterator<Item = Edge> + '_ {
        (0..2).filter_map(move |side| {
            let kind = self.kinds[axis][side]?;
            let index = self.layout.ghosts[axis] + side * self.layout.zones[axis];
            let faces = match axis {
                0 => self.layout.span(index..index + 1, j),
                _ if index == j => self.layout.span(self.layout.inner(0), j),
                _ => return None,
            };
            let outward = 2 * side as isize - 1;
            let (inside, inner_faces) = (faces.shift(axis, -(side as isize)), faces.shift(axis, -outward));
            Some(Edge { kind, faces, inside, inner_faces, outward: outward as f64 })
        })
    }

    /// All the edge faces of one axis.
    pub fn along(&self, axis: usize) -> impl Iterator<Item = Edge> + '_ {
        let (rows, any) = (self.layout.inner(1), self.kinds[axis].iter().any(Option::is_some));
        (rows.start..if any { rows.end + axis } else { 0 }).flat_map(move |j| self.in_row(axis, j))
    }

    /// Adds `sign` times the kinetic energy of the half zones on open edges to `sum`.
    pub fn add_kinetic_energy(&self, mesh: &Mesh, gas: &Gas, sign: f64, sum: &mut ExactSum) {
        for axis in self.layout.axes() {
            for Edge { faces, inside, .. } in self.along(axis).filter(Edge::is_open) {
                let (density, volume, velocity) =
                    (gas.density.row(inside), mesh.volume.row(inside), gas.velocity[axis].row(faces));
                (0..faces.len)
                    .for_each(|n| sum.add(0.25 * sign * density[n] * volume.at(n) * square(velocity[n])));
            }
        }
    }

    /// Stops all motion along x2 in the radial zones.
    pub fn suppress_angular_motion(&self, gas: &mut Gas) {
        for span in self.layout.rows().filter(|_| self.radial_zones > 0) {
            gas.velocity[1].at_mut(span.part(0..self.radial_zones)).fill(0.0);
        }
    }
}
