//! A viscosity between neighbouring rows that acts only where a shock squeezes them along x1.
//!
//! Nothing else ties one row's part of such a shock to the next. Where it stands still on the grid, as a
//! supernova's does, odd and even rows then drift apart and shed jets one zone wide (Quirk 1994).

use super::{Edges, Gas};
use crate::math::{max, min};
use crate::mesh::{Field, Layout, Mesh, Span};
use crate::parallel::Tile;
use crate::simd::vectorised;

pub(crate) struct Shear {
    /// The speed at which rows mix, over the drop in v1 across a zone.
    strength: f64,
    /// At each zone's lower corner: the x1 momentum that flows along x2 each second.
    flow: Field,
    /// On each x1 face: v1 midway through the change.
    midway: Field,
}

vectorised! {
    fn find_flow(mesh: &Mesh, strength: f64, gas: &Gas, span: Span, flow: &mut [f64]) {
        let (velocity, density, beside, along) = (&gas.velocity[0], &gas.density, span.below(1), &mesh.along[1]);
        let (inner, own, outer) = (velocity.row(span.below(0)), velocity.row(span), velocity.row(span.above(0)));
        let (other_inner, other, other_outer) = (velocity.row(beside.below(0)), velocity.row(beside), velocity.row(beside.above(0)));
        let (a, b, c, d) = (density.row(span), density.row(span.below(0)), density.row(beside), density.row(beside.below(0)));
        let (area, gap, inverse_length) = (along.area.row(span), along.gap.row(span), mesh.along[0].inverse_gap.row(span));
        let (low_breadth, high_breadth) = (along.breadth.row(span.below(0)), along.breadth.row(span));
        for n in 0..span.len {
            let squeeze = max(max(inner[n] - own[n], own[n] - outer[n]), max(other_inner[n] - other[n], other[n] - other_outer[n]));
            // Narrow rows mix more slowly, so that the step need be no shorter than for the other viscosity.
            let speed = strength * max(squeeze, 0.0) * min(gap.at(n) * inverse_length.at(n), 1.0);
            let area = area.at(n) * 0.5 * (low_breadth.at(n) + high_breadth.at(n));
            flow[n] = area * min(min(a[n], b[n]), min(c[n], d[n])) * speed * (other[n] - own[n]);
        }
    }
}

impl Shear {
    pub fn new(layout: Layout, strength: f64) -> Self {
        Self { strength, flow: Field::new(layout, 1), midway: Field::new(layout, 1) }
    }

    /// Evens out v1, and heats the gas by the kinetic energy that it loses. Velocities and densities need their
    /// ghost zones. Nothing flows on the edges.
    pub fn apply(&mut self, tile: &Tile, edges: &Edges, dt: f64, gas: &mut Gas) {
        let mesh = &tile.mesh;
        // A thin tile's ghost rows may reach an edge that it does not touch.
        let on_edge = |j: usize| {
            let place = (mesh.offset[1] + j).wrapping_sub(mesh.layout.ghosts[1]);
            !tile.periodic[1] && [0, tile.decomposition.zones()[1]].contains(&place)
        };
        for corners in mesh.layout.grown(1, 1, 2).map(|row| row.faces(0)) {
            find_flow(mesh, self.strength, gas, corners, self.flow.at_mut(corners));
            edges.in_row(0, corners.j).for_each(|edge| self.flow.at_mut(edge.faces).fill(0.0));
            if on_edge(corners.j) {
                self.flow.at_mut(corners).fill(0.0);
            }
        }
        for faces in mesh.layout.grown(1, 1, 1).map(|row| row.faces(0)) {
            let (flow_in, flow_out, below) =
                (self.flow.row(faces), self.flow.row(faces.above(1)), faces.below(0));
            let (low, high) = (gas.density.row(below), gas.density.row(faces));
            let (low_volume, high_volume) = (mesh.volume.row(below), mesh.volume.row(faces));
            let (velocity, midway) = (gas.velocity[0].at_mut(faces), self.midway.at_mut(faces));
            for n in 0..faces.len {
                let half = dt * (flow_in[n] - flow_out[n])
                    / (low[n] * low_volume.at(n) + high[n] * high_volume.at(n));
                (midway[n], velocity[n]) = (velocity[n] + half, velocity[n] + 2.0 * half);
            }
        }
        for row in mesh.layout.rows() {
            let (density, volume, energy) =
                (gas.density.row(row), mesh.volume.row(row), gas.energy.at_mut(row));
            for corners in [row, row.above(0), row.above(1), row.above(0).above(1)] {
                let (flow, lower, upper) =
                    (self.flow.row(corners), self.midway.row(corners.below(1)), self.midway.row(corners));
                (0..row.len).for_each(|n| {
                    energy[n] += 0.25 * dt * flow[n] * (lower[n] - upper[n]) / (density[n] * volume.at(n))
                });
            }
        }
    }
}
