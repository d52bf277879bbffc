//! The faces on which a tile meets the boundaries of the grid, the radiation beyond them, and what leaves through them.

use super::{Field, Fluid, Physics, Sampler, Substep};
use crate::constants::LIGHT_SPEED;
use crate::mesh::Span;
use crate::parallel::Tile;
use crate::problem::RadiationBoundary;
use crate::rows::first_unusable;

/// A run of boundary faces, at the lower (0) or upper (1) `side` of an axis.
pub(crate) struct Edge<'a> {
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

pub(crate) fn edges<'a>(tile: &'a Tile, physics: &'a Physics) -> impl Iterator<Item = Edge<'a>> {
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

/// Writes the values beyond the boundaries into the radiation's ghost zones.
pub(crate) fn fill(tile: &Tile, physics: &Physics, time: f64, fluid: &mut Fluid) {
    let (mesh, Fluid { gas, radiation: energy, .. }) = (&tile.mesh, fluid);
    for Edge { axis, kind, faces, inside, beyond, .. } in edges(tile, physics) {
        let (formula, scale) = match kind {
            RadiationBoundary::Dirichlet(formula) => (formula, 1.0),
            RadiationBoundary::IncomingFlux(formula) => (formula, 4.0 / LIGHT_SPEED),
            RadiationBoundary::FreeStreaming => {
                energy.at_mut(beyond).fill(0.0);
                continue;
            }
            _ => {
                energy.copy_span(inside, beyond);
                continue;
            }
        };
        let at = Sampler::new(&physics.channels, mesh, gas, inside, time);
        let (x1, x2) = (&mesh.faces[0][faces.i..][..1], mesh.faces[1][faces.j]);
        let at = if axis == 0 { Sampler { x1, ..at } } else { Sampler { x2, ..at } };
        let values = energy.at_mut(beyond);
        at.evaluate_spectrum(formula, values);
        if let Some(k) = first_unusable(values) {
            let rule = "it must be finite and not negative";
            let cause = || format!("the radiation given at the boundary is {:e}; {rule}", values[k]);
            tile.blame(Some("boundaries"), inside.zone(k / at.channels.count()), cause);
        }
        values.iter_mut().for_each(|value| *value *= scale);
    }
}

/// Counts in the budget what leaves in a step, given `flows(axis, E, faces)`: flux times area in each channel.
pub(crate) fn count_outflow(step: &mut Substep, flows: impl Fn(usize, &Field, Span) -> Vec<f64>) {
    let Substep { tile, physics, dt, fluid, budget, .. } = step;
    let channels = &physics.channels;
    for Edge { axis, side, faces, .. } in edges(tile, physics).filter(Edge::is_open) {
        let breadth = tile.mesh.along[axis].breadth.row(faces);
        for (n, flows) in flows(axis, &fluid.radiation, faces).chunks(channels.count()).enumerate() {
            budget.lose(channels.totals(flows), (2.0 * side as f64 - 1.0) * *dt * breadth.at(n));
        }
    }
}
