//! A viscosity between neighbouring rows that acts only where a shock squeezes them along x1.
//!
//! Nothing else ties one row's part of such a shock to the next. Where it stands still on the grid, as a
//! supernova's does, odd and even rows then drift apart and shed jets one zone wide (Quirk 1994).

use super::Gas;
use super::forces::face_density;
use crate::math::{max, min};
use crate::mesh::{Field, Layout, Mesh, Span};
use crate::simd::vectorised;

pub(crate) struct Shear {
    /// The speed at which rows mix, over the drop in v1 across a zone.
    strength: f64,
    /// At each zone's lower corner: the flow of x1 momentum along x2, and the work that it does.
    flow: Field,
    work: Field,
}

vectorised! {
    fn find_flow(mesh: &Mesh, strength: f64, gas: &Gas, span: Span, flow: &mut [f64], work: &mut [f64]) {
        let (velocity, density, beside) = (&gas.velocity[0], &gas.density, span.below(1));
        let (inner, own, outer) = (velocity.row(span.below(0)), velocity.row(span), velocity.row(span.above(0)));
        let (other_inner, other, other_outer) = (velocity.row(beside.below(0)), velocity.row(beside), velocity.row(beside.above(0)));
        let (a, b, c, d) = (density.row(span), density.row(span.below(0)), density.row(beside), density.row(beside.below(0)));
        let (area, gap, inverse_length) = (mesh.along[1].area.row(span), mesh.along[1].gap.row(span), mesh.along[0].inverse_gap.row(span));
        for n in 0..span.len {
            let squeeze = max(max(inner[n] - own[n], own[n] - outer[n]), max(other_inner[n] - other[n], other[n] - other_outer[n]));
            // Narrow rows mix more slowly, so that the step need be no shorter than for the other viscosity.
            let speed = strength * max(squeeze, 0.0) * min(gap.at(n) * inverse_length.at(n), 1.0);
            flow[n] = area.at(n) * min(min(a[n], b[n]), min(c[n], d[n])) * speed * (other[n] - own[n]);
            work[n] = flow[n] * (other[n] - own[n]);
        }
    }
}

impl Shear {
    pub fn new(layout: Layout, strength: f64) -> Self {
        Self { strength, flow: Field::new(layout, 1), work: Field::new(layout, 1) }
    }

    /// Finds the stress from the velocities and densities, whose ghost zones must be filled.
    pub fn measure(&mut self, mesh: &Mesh, gas: &Gas) {
        for span in mesh.layout.grown(1, 0, 1) {
            find_flow(mesh, self.strength, gas, span, self.flow.at_mut(span), self.work.at_mut(span));
        }
    }

    /// Evens out v1 by that stress, and heats the gas.
    pub fn apply(&self, mesh: &Mesh, dt: f64, gas: &mut Gas) {
        for span in mesh.layout.rows() {
            let (inverse_volume, on_face) =
                (mesh.along[1].inverse_volume.row(span), face_density(&mesh.along[0], &gas.density, span));
            let (velocity, energy) = (gas.velocity[0].at_mut(span), gas.energy.at_mut(span));
            let [flow, work] =
                [&self.flow, &self.work].map(|field| [field.row(span), field.row(span.above(1))]);
            for n in 0..span.len {
                let scale = dt * inverse_volume.at(n) / on_face(n);
                velocity[n] += scale * (flow[0][n] - flow[1][n]);
                energy[n] += scale * 0.5 * (work[0][n] + work[1][n]);
            }
        }
    }
}
