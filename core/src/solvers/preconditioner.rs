//! An approximate inverse of L + T, where L couples the values within each zone and T is [`Stencil`].
//!
//! It inverts each in turn, as (D + T)⁻¹ D L⁻¹ with D the diagonal of L. That is exact for one value in each zone,
//! and wherever only one of the two is stiff. L is a matrix A with further unknowns eliminated by a [`Schur`] complement, and A is taken to be
//! diagonal except in zones that are given [`Blocks`].

use super::approximate_inverse::ApproximateInverse;
use super::multigrid::Multigrid;
use super::schur::find_diagonal;
use super::{Blocks, Constraints, Schur, Stencil};
use crate::math::max;
use crate::mesh::{Field, Span};
use crate::parallel::Tile;
use crate::problem::Preconditioner as Kind;
use crate::rows::{multiply, scale_by, subtract};
use crate::simd::{trim, vectorised};

/// L.
#[derive(Clone, Copy)]
pub(crate) struct Local<'a> {
    /// The diagonal of A, less one.
    pub damping: &'a Field,
    pub schur: &'a Schur,
    pub constraints: Constraints<'a>,
    /// If not, L is A.
    pub has_schur: bool,
}

/// The inverse of D + T.
enum Spatial {
    Multigrid(Multigrid),
    Sparse(Box<ApproximateInverse>),
}

pub(crate) struct Preconditioner {
    /// One over A's diagonal.
    inverse: Field,
    blocks: Blocks,
    /// The correction of rank two that turns A⁻¹ into L⁻¹.
    schur: Schur,
    /// D.
    diagonal: Field,
    spatial: Spatial,
    /// What A⁻¹ takes from a span's values, and the Schur complement's sums of that.
    taken: Vec<f64>,
    sums: [Vec<f64>; 2],
}

vectorised! {
    fn invert_diagonal(damping: &[f64], inverse: &mut [f64]) {
        trim!(inverse.len(), damping);
        (0..inverse.len()).for_each(|k| inverse[k] = 1.0 / (1.0 + max(damping[k], 0.0)));
    }
}

impl Preconditioner {
    pub fn new(tile: &Tile, depth: usize, blocks: Blocks, kind: Kind) -> Self {
        let layout = tile.mesh.layout;
        let [inverse, diagonal] = [(); 2].map(|()| Field::new(layout, depth));
        let spatial = match kind {
            Kind::ApproximateInverse => Spatial::Sparse(Box::new(ApproximateInverse::new(layout, depth))),
            _ => Spatial::Multigrid(Multigrid::new(tile, depth)),
        };
        let [taken, first, second] = [depth, 1, 1].map(|depth| vec![0.0; layout.zones[0] * depth]);
        let schur = Schur::new(layout, depth);
        Self { inverse, blocks, schur, diagonal, spatial, taken, sums: [first, second] }
    }

    /// Prepares L⁻¹. `add_blocks` is called for each span, to add those of the zones that need them.
    pub fn factor_local(&mut self, tile: &Tile, local: Local, mut add_blocks: impl FnMut(Span, &mut Blocks)) {
        self.blocks.clear();
        for span in tile.mesh.layout.pieces(self.diagonal.depth()) {
            let damping = local.damping.at(span);
            find_diagonal(local.schur, local.constraints.weights, span, damping, self.diagonal.at_mut(span));
            if self.diagonal.depth() == 1 {
                continue;
            }
            invert_diagonal(damping, self.inverse.at_mut(span));
            add_blocks(span, &mut self.blocks);
            if local.has_schur {
                let columns = local.schur.columns.iter().zip(&mut self.schur.columns);
                for (column, solved) in columns.take(1 + usize::from(local.constraints.has_second)) {
                    multiply(self.inverse.at(span), column.at(span), solved.at_mut(span));
                    self.blocks.solve(span, column.at(span), solved.at_mut(span));
                }
                self.schur.factor(local.constraints, span);
            }
        }
    }

    /// Then prepares (D + T)⁻¹. Unless it may `coarsen`, it ignores diffusion along x2. Collective.
    pub fn factor_spatial(&mut self, tile: &Tile, diffusion: Stencil, coarsen: bool) {
        match &mut self.spatial {
            Spatial::Multigrid(multigrid) => multigrid.factor(tile, diffusion, &self.diagonal, coarsen),
            Spatial::Sparse(inverse) => inverse.factor(tile, diffusion, &self.diagonal),
        }
    }

    /// `out` ≈ (L + T)⁻¹ `vector`. Collective.
    pub fn apply(&mut self, tile: &Tile, local: Local, diffusion: Stencil, vector: &Field, out: &mut Field) {
        let Self { inverse, blocks, schur, diagonal, spatial, taken, sums } = self;
        let (depth, mut spans) = (vector.depth(), tile.mesh.layout.pieces(vector.depth()).peekable());
        let source = |row: Span, out: &mut [f64]| {
            // With one value, D is L.
            if depth == 1 {
                return out.copy_from_slice(vector.at(row));
            }
            while let Some(span) = spans.next_if(|span| span.j == row.j) {
                let (vector, out) =
                    (vector.at(span), &mut out[(span.i - row.i) * depth..][..span.len * depth]);
                multiply(inverse.at(span), vector, out);
                blocks.solve(span, vector, out);
                if local.has_schur {
                    let [first, second] = sums.each_mut().map(|sums| &mut sums[..span.len]);
                    subtract(vector, out, &mut taken[..out.len()]);
                    local.constraints.sum(&taken[..out.len()], [first, second]);
                    schur.solve(local.constraints, span, 1.0, [first, second], out);
                }
                scale_by(diagonal.at(span), out);
            }
        };
        match spatial {
            Spatial::Multigrid(multigrid) => multigrid.solve(tile, source, out),
            Spatial::Sparse(inverse) => inverse.solve(tile, diffusion, source, out),
        }
    }
}
