//! The paper's preconditioner: a sparse approximate inverse with the operator's own five points.
//!
//! Row i of M is chosen so that row i of MA equals the identity's at i and at i's four neighbours. Those
//! neighbours do not touch each other, so the little system for each row has a closed solution.

use super::Stencil;
use crate::mesh::{Field, Layout, Span};
use crate::parallel::Tile;

pub(crate) struct ApproximateInverse {
    /// One over the operator's diagonal.
    inverse_diagonal: Field,
    /// The diagonal of the approximate inverse.
    centre: Field,
    scaled: Field,
}

/// Calls `visit(axis, side, neighbours)` for each side of a span.
fn for_neighbours(layout: Layout, span: Span, mut visit: impl FnMut(usize, usize, Span)) {
    layout
        .axes()
        .for_each(|axis| (0..2).for_each(|side| visit(axis, side, span.shift(axis, 2 * side as isize - 1))));
}

impl ApproximateInverse {
    pub fn new(layout: Layout, channels: usize) -> Self {
        let [inverse_diagonal, centre, scaled] = [(); 3].map(|()| Field::new(layout, channels));
        Self { inverse_diagonal, centre, scaled }
    }

    /// Prepares to invert `diagonal` + `operator`.
    pub fn factor(&mut self, tile: &Tile, operator: Stencil, diagonal: &Field) {
        let layout = tile.mesh.layout;
        for span in layout.rows() {
            let centre = self.centre.at_mut(span);
            operator.write_diagonal(span, centre);
            crate::rows::add_scaled(1.0, diagonal.at(span), centre);
            let inverses = self.inverse_diagonal.at_mut(span).iter_mut();
            inverses.zip(centre).for_each(|(inverse, value)| *inverse = 1.0 / *value);
        }
        tile.exchange(&mut self.inverse_diagonal);
        let [mut there, mut back] = [(); 2].map(|()| vec![0.0; layout.zones[0] * diagonal.depth()]);
        for span in layout.rows() {
            let centre = self.centre.at_mut(span);
            for_neighbours(layout, span, |axis, side, neighbours| {
                operator.write_coupling(axis, side, span, &mut there);
                operator.write_coupling(axis, 1 - side, neighbours, &mut back);
                let inverse = self.inverse_diagonal.at(neighbours);
                (0..centre.len()).for_each(|k| centre[k] -= there[k] * back[k] * inverse[k]);
            });
            centre.iter_mut().for_each(|value| *value = 1.0 / *value);
        }
    }

    /// Applies the approximate inverse to the rows that `source` writes.
    pub fn solve(
        &mut self,
        tile: &Tile,
        operator: Stencil,
        mut source: impl FnMut(Span, &mut [f64]),
        out: &mut Field,
    ) {
        let layout = tile.mesh.layout;
        for span in layout.rows() {
            source(span, out.at_mut(span));
            crate::rows::multiply(out.at(span), self.inverse_diagonal.at(span), self.scaled.at_mut(span));
        }
        tile.exchange(&mut self.scaled);
        let mut couplings = vec![0.0; layout.zones[0] * out.depth()];
        for span in layout.rows() {
            let out = out.at_mut(span);
            for_neighbours(layout, span, |axis, side, neighbours| {
                operator.write_coupling(axis, side, span, &mut couplings);
                let values = self.scaled.at(neighbours);
                (0..out.len()).for_each(|k| out[k] += couplings[k] * values[k]);
            });
            out.iter_mut().zip(self.centre.at(span)).for_each(|(out, centre)| *out *= centre);
        }
    }
}
