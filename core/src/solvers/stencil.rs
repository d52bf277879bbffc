//! The five-point diffusion operator, applied to each of a zone's values on its own.

use crate::mesh::{Field, Mesh, Span};
use crate::simd::{by_zone, vectorised};

/// The operator −dt ∇·(D∇), as fluxes through faces over the zone's volume.
///
/// A boundary is a face like any other, with the value beyond it in the ghost zone.
#[derive(Clone, Copy)]
pub(crate) struct Diffusion<'a> {
    pub mesh: &'a Mesh,
    /// D × area / gap on the faces of each direction.
    pub conductance: &'a [Field; 2],
    pub dt: f64,
}

vectorised! {
    fn add_outflow(operator: Diffusion<'_>, axis: usize, field: &Field, span: Span, out: &mut [f64]) {
        let (depth, inverse_volume) = (field.depth(), operator.mesh.along[axis].inverse_volume.row(span));
        let (low, high) = (operator.conductance[axis].at(span), operator.conductance[axis].at(span.above(axis)));
        let (below, own, above) = (field.at(span.below(axis)), field.at(span), field.at(span.above(axis)));
        by_zone!(depth, span.len, |n| [low, high, below, own, above] mut [out] {
            let scale = operator.dt * inverse_volume.at(n);
            for k in 0..depth {
                out[k] += scale * (low[k] * (own[k] - below[k]) + high[k] * (own[k] - above[k]));
            }
        })
    }
}

vectorised! {
    fn add_coupling(operator: Diffusion<'_>, axis: usize, span: Span, faces: Span, out: &mut [f64]) {
        let (conductance, inverse_volume) = (&operator.conductance[axis], operator.mesh.along[axis].inverse_volume.row(span));
        let (depth, conductance) = (conductance.depth(), conductance.at(faces));
        by_zone!(depth, span.len, |n| [conductance] mut [out] {
            for k in 0..depth {
                out[k] += operator.dt * inverse_volume.at(n) * conductance[k];
            }
        })
    }
}

impl Diffusion<'_> {
    /// Adds the operator times `field` to `out`.
    pub fn add_to(self, field: &Field, span: Span, out: &mut [f64]) {
        self.mesh.layout.axes().for_each(|axis| add_outflow(self, axis, field, span, out));
    }

    /// Adds to `out` how strongly each value is tied to its neighbour on one side.
    pub fn add_coupling(self, axis: usize, side: usize, span: Span, out: &mut [f64]) {
        add_coupling(self, axis, span, span.shift(axis, side as isize), out);
    }

    /// Adds the operator's diagonal to `out`.
    pub fn add_diagonal(self, span: Span, out: &mut [f64]) {
        self.mesh
            .layout
            .axes()
            .for_each(|axis| (0..2).for_each(|side| self.add_coupling(axis, side, span, out)));
    }
}
