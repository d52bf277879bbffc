//! The faces on which a tile meets the boundaries of the grid.

use super::Physics;
use crate::mesh::Span;
use crate::parallel::Tile;
use crate::problem::RadiationBoundary;

/// A run of boundary faces, at the lower (0) or upper (1) `side` of an axis.
pub(super) struct Edge<'a> {
    pub axis: usize,
    pub side: usize,
    pub kind: &'a RadiationBoundary,
    pub faces: Span,
    pub inside: Span,
    pub beyond: Span,
}

impl Edge<'_> {
    pub fn is_open(&self) -> bool {
        *self.kind != RadiationBoundary::ZeroFlux
    }
}

pub(super) fn edges<'a>(tile: &'a Tile, physics: &'a Physics) -> impl Iterator<Item = Edge<'a>> {
    let layout = tile.mesh.layout;
    let sides = layout.axes().flat_map(move |axis| tile.boundary_sides(axis).map(move |side| (axis, side)));
    sides.flat_map(move |(axis, side)| {
        layout.layer(axis, tile.edge(axis, side)).map(move |faces| {
            let (inside, beyond) =
                (faces.shift(axis, -(side as isize)), faces.shift(axis, side as isize - 1));
            Edge { axis, side, kind: &physics.boundaries[axis][side], faces, inside, beyond }
        })
    })
}
