//! A viscosity between neighbouring rows that acts only where a shock squeezes them along x1.
//!
//! Nothing else couples one row's part of such a shock to the next. Where it stands still on the grid, as a
//! supernova's does, odd and even rows then drift apart and shed jets one zone wide (Quirk 1994). And where
//! it runs along an axis of symmetry, it bulges ahead there.

use crate::hydro::{Edges, Gas};
use crate::math::{max, min};
use crate::mesh::{Field, Layout, Mesh, Span};
use crate::parallel::Tile;
use crate::simd::vectorised;

pub(crate) struct Shear {
    /// The speed at which rows mix, over the drop in v1 across a zone.
    strength: f64,
    /// In each zone: the drop in v1, if it is that of a shock.
    jump: Field,
    /// At each zone's lower corner: the x1 momentum that flows along x2 each second.
    flow: Field,
    /// On each x1 face: v1 midway through the change.
    midway: Field,
}

vectorised! {
    fn find_flow(mesh: &Mesh, strength: f64, gas: &Gas, jump: &Field, span: Span, flow: &mut [f64]) {
        let (velocity, density, beside, along) = (&gas.velocity[0], &gas.density, span.below(1), &mesh.along[1]);
        let (own, other) = (velocity.row(span), velocity.row(beside));
        let jumps = [jump.row(span), jump.row(span.below(0)), jump.row(beside), jump.row(beside.below(0))];
        let (a, b, c, d) = (density.row(span), density.row(span.below(0)), density.row(beside), density.row(beside.below(0)));
        let (area, gap, inverse_length) = (along.area.row(span), along.gap.row(span), mesh.along[0].inverse_gap.row(span));
        let (low_breadth, high_breadth) = (along.breadth.row(span.below(0)), along.breadth.row(span));
        for n in 0..span.len {
            let squeeze = max(max(jumps[0][n], jumps[1][n]), max(jumps[2][n], jumps[3][n]));
            // Narrow rows mix more slowly, so that the step need be no shorter than for the other viscosity.
            let speed = strength * squeeze * min(gap.at(n) * inverse_length.at(n), 1.0);
            let area = area.at(n) * 0.5 * (low_breadth.at(n) + high_breadth.at(n));
            flow[n] = area * min(min(a[n], b[n]), min(c[n], d[n])) * speed * (other[n] - own[n]);
        }
    }

    fn find_jumps(mesh: &Mesh, gas: &Gas, span: Span, out: &mut [f64]) {
        let jump = crate::hydro::forces::viscosity::jump(&mesh.along[0], gas, span);
        (0..span.len).for_each(|n| out[n] = jump(n));
    }

    fn even_out(mesh: &Mesh, flow: &Field, density: &Field, dt: f64, faces: Span, velocity: &mut [f64], midway: &mut [f64]) {
        let (flow_in, flow_out, below) = (flow.row(faces), flow.row(faces.above(1)), faces.below(0));
        let (low, high, low_volume, high_volume) = (density.row(below), density.row(faces), mesh.volume.row(below), mesh.volume.row(faces));
        for n in 0..faces.len {
            let half = dt * (flow_in[n] - flow_out[n]) / (low[n] * low_volume.at(n) + high[n] * high_volume.at(n));
            (midway[n], velocity[n]) = (velocity[n] + half, velocity[n] + 2.0 * half);
        }
    }

    /// Each zone gets a quarter of the work done at each of its corners.
    fn heat(shear: &Shear, mesh: &Mesh, density: &[f64], dt: f64, row: Span, energy: &mut [f64]) {
        let power = crate::simd::inlined(#[inline(always)] |corners: Span| {
            let (flow, lower, upper) = (shear.flow.row(corners), shear.midway.row(corners.below(1)), shear.midway.row(corners));
            #[inline(always)]
            move |n: usize| flow[n] * (lower[n] - upper[n])
        });
        let (a, b, c, d) = (power(row), power(row.above(0)), power(row.above(1)), power(row.above(0).above(1)));
        let (density, volume) = (&density[..row.len], mesh.volume.row(row));
        (0..row.len).for_each(|n| energy[n] += 0.25 * dt * ((a(n) + b(n)) + (c(n) + d(n))) / (density[n] * volume.at(n)));
    }
}

impl Shear {
    pub fn new(layout: Layout, strength: f64) -> Self {
        let [jump, flow, midway] = [(); 3].map(|()| Field::new(layout, 1));
        Self { strength, jump, flow, midway }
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
        for zones in mesh.layout.grown(1, 2, 2).map(|row| row.widened(1, 1)) {
            find_jumps(mesh, gas, zones, self.jump.at_mut(zones));
        }
        for corners in mesh.layout.grown(1, 1, 2).map(|row| row.faces(0)) {
            find_flow(mesh, self.strength, gas, &self.jump, corners, self.flow.at_mut(corners));
            edges.in_row(0, corners.j).for_each(|edge| self.flow.at_mut(edge.faces).fill(0.0));
            if on_edge(corners.j) {
                self.flow.at_mut(corners).fill(0.0);
            }
        }
        for faces in mesh.layout.grown(1, 1, 1).map(|row| row.faces(0)) {
            let (velocity, midway) = (gas.velocity[0].at_mut(faces), self.midway.at_mut(faces));
            even_out(mesh, &self.flow, &gas.density, dt, faces, velocity, midway);
        }
        mesh.layout
            .rows()
            .for_each(|row| heat(self, mesh, gas.density.row(row), dt, row, gas.energy.at_mut(row)));
    }
}
