//! Time dilation for the gas (after Zha et al. 2020), with the lapse α = exp(Φ/c²).
//!
//! The velocity is the one that a distant observer sees, α times the gas's own. Advection and compression then keep
//! their form, and to first order in v/c every force is weaker:
//!
//! ```text
//! ρ dv/dt = α² (−∇P − ∇·Q + ρg + f)
//! ```
//! A star's equilibrium is the same, and it rings more slowly. The work that ρv²/2 no longer shows is counted.

use crate::math::square;
use crate::mesh::{Lapse, Mesh, Span};

/// α² on the faces along each axis, for each of a tile's columns.
pub(crate) struct Dilation([Vec<f64>; 2]);

impl Dilation {
    /// In a `potential` that is given as for [`Lapse::of`].
    pub fn new(mesh: &Mesh, potential: &[f64]) -> Self {
        let (lapse, columns) = (Lapse::of(potential), mesh.layout.inner(0));
        Self([0, 1].map(|axis| {
            let mut squares = vec![1.0; columns.start];
            squares.extend(
                (columns.start..=columns.end).map(|column| square(lapse.on_face(mesh, axis, column))),
            );
            squares
        }))
    }

    /// α² on some `faces` along an axis.
    pub fn on(&self, axis: usize, faces: Span) -> &[f64] {
        &self.0[axis][faces.i..][..faces.len]
    }

    /// Weakens the `change` in velocity on them.
    pub(super) fn slow(&self, axis: usize, faces: Span, change: &mut [f64]) {
        change.iter_mut().zip(self.on(axis, faces)).for_each(|(change, square)| *change *= square);
    }
}
