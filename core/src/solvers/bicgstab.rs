//! Van der Vorst's BiCGSTAB, preconditioned on the right, with its reductions merged.
//!
//! Each product with the matrix is followed by one reduction, which carries every inner product that the
//! next half step needs. Norms of new residuals follow from those by algebra.

use crate::math::{max, min, square};
use crate::mesh::{Field, Layout, Span};
use crate::parallel::{ExactSum, Tile};
use crate::rows::{add_scaled, largest};
use crate::simd::{by_zone, dot, trim, vectorised};

/// A matrix and an approximation to its inverse. Both are collective.
pub(crate) trait LinearSystem {
    /// `out` = A `vector`. It may fill the vector's ghost zones.
    fn apply(&mut self, vector: &mut Field, out: &mut Field);

    /// `out` ≈ A⁻¹ `vector`.
    fn precondition(&mut self, vector: &Field, out: &mut Field);

    /// `out` = W `residual` in a span, where W is the positive matrix that defines the norm, √(r·Wr).
    fn weigh(&self, span: Span, residual: &[f64], out: &mut [f64]);

    /// Hears that the solution has moved by `length` times the vector that was last applied, so that what
    /// depends linearly on the solution can follow at no further product.
    fn moved(&mut self, length: f64);
}

/// The solver's vectors.
pub(crate) struct BiCgStab {
    /// The right-hand side on entry, which the solve uses up.
    pub residual: Field,
    pub solution: Field,
    /// The first residual, weighed.
    shadow: Field,
    direction: Field,
    preconditioned: Field,
    /// A times the preconditioned direction, and times the preconditioned residual.
    products: [Field; 2],
    /// A row of weighted values, and one of sums over each zone.
    weighted: Vec<f64>,
    zone_sums: Vec<f64>,
}

vectorised! {
    fn turn(residual: &[f64], beta: f64, omega: f64, product: &[f64], direction: &mut [f64]) {
        trim!(direction.len(), residual, product);
        (0..direction.len()).for_each(|k| direction[k] = residual[k] + beta * (direction[k] - omega * product[k]));
    }

    fn zone_products(a: &[f64], b: &[f64], depth: usize, sums: &mut [f64]) {
        by_zone!(depth, sums.len(), |n| [a, b] mut [] { sums[n] = dot(a, b); })
    }
}

/// A norm that follows by algebra cancels, so it cannot vouch for a fall of more than this in its square.
const STEEPEST: f64 = 1e-9;

impl BiCgStab {
    pub fn new(layout: Layout, depth: usize) -> Self {
        let [residual, solution, shadow, direction, preconditioned, v, t] =
            [(); 7].map(|()| Field::new(layout, depth));
        let (weighted, zone_sums) = (vec![0.0; layout.zones[0] * depth], vec![0.0; layout.zones[0]]);
        Self { residual, solution, shadow, direction, preconditioned, products: [v, t], weighted, zone_sums }
    }

    /// The inner products of one of the `products` with the shadow, the residual and itself. `norms` are
    /// the squares of the first residual's and the present one's.
    fn project(
        &mut self,
        tile: &Tile,
        system: &impl LinearSystem,
        which: usize,
        norms: [f64; 2],
    ) -> [f64; 3] {
        let (mut sums, weighted, zones) =
            (<[ExactSum; 3]>::default(), &mut self.weighted, &mut self.zone_sums);
        let sizes = [norms[0].sqrt() * norms[1].sqrt(), norms[1], norms[1]];
        for span in tile.mesh.layout.pieces(self.shadow.depth()) {
            let (weighted, zones) = (&mut weighted[..span.len * self.shadow.depth()], &mut zones[..span.len]);
            let product = self.products[which].at(span);
            system.weigh(span, product, weighted);
            let pairs =
                [(self.shadow.at(span), product), (self.residual.at(span), weighted), (product, weighted)];
            for ((sum, (a, b)), size) in sums.iter_mut().zip(pairs).zip(sizes) {
                zone_products(a, b, self.shadow.depth(), zones);
                sum.add_rounded(zones, size);
            }
        }
        tile.sum(&sums)
    }

    /// Moves the solution along the preconditioned vector whose image is one of the `products`, and the
    /// residual too if it is still `needed`.
    fn advance(&mut self, layout: Layout, length: f64, which: usize, needed: bool) {
        for span in layout.rows() {
            add_scaled(length, self.preconditioned.at(span), self.solution.at_mut(span));
            if needed {
                add_scaled(-length, self.products[which].at(span), self.residual.at_mut(span));
            }
        }
    }

    /// Whether no zone's part of the residual has a norm above one.
    fn is_spread_thin(&mut self, tile: &Tile, system: &impl LinearSystem) -> bool {
        let (depth, weighted, zones) = (self.residual.depth(), &mut self.weighted, &mut self.zone_sums);
        !tile.any(tile.mesh.layout.pieces(depth).any(|span| {
            let (weighted, zones) = (&mut weighted[..span.len * depth], &mut zones[..span.len]);
            system.weigh(span, self.residual.at(span), weighted);
            zone_products(self.residual.at(span), weighted, depth, zones);
            largest(zones) > 1.0
        }))
    }

    /// Iterates from zero, until eq. H45 holds. `goals(first norm)` gives two norms: the residual's must fall to the first, or to
    /// the second with no zone's own above one.
    ///
    /// It also stops after `most` iterations, or if the method breaks down. Returns the number of
    /// products with the matrix: two for each whole iteration.
    pub fn solve(
        &mut self,
        tile: &Tile,
        system: &mut impl LinearSystem,
        goals: impl FnOnce(f64) -> [f64; 2],
        most: usize,
    ) -> usize {
        let (layout, mut sum) = (tile.mesh.layout, [ExactSum::default()]);
        for span in layout.pieces(self.shadow.depth()) {
            let zones = &mut self.zone_sums[..span.len];
            self.solution.at_mut(span).fill(0.0);
            system.weigh(span, self.residual.at(span), self.shadow.at_mut(span));
            zone_products(self.shadow.at(span), self.residual.at(span), self.shadow.depth(), zones);
            sum[0].add_all(zones);
        }
        // Norms are squared from here on.
        let [first] = tile.sum(&sum);
        // Later norms follow from this one, and would never get below the rounding of their terms.
        let zones = tile.decomposition.zones().iter().product::<usize>() as f64;
        let [goal, lenient] = goals(first.sqrt()).map(square);
        let goal = max(goal, 4.0 * ExactSum::GRAIN * zones * first);
        // Residuals gather in a small part of a grid, so above this some zone's is all but sure to exceed one.
        let lenient = min(lenient, 0.1 * zones);
        let (mut norm, mut rho, mut products) = (first, first, 0);
        while norm > goal && products < 2 * most {
            // The first direction is the residual, and is copied only if there is to be a second.
            system.precondition(
                if products == 0 { &self.residual } else { &self.direction },
                &mut self.preconditioned,
            );
            system.apply(&mut self.preconditioned, &mut self.products[0]);
            products += 1;
            let [shadow_v, residual_v, v_v] = self.project(tile, system, 0, [first, norm]);
            let alpha = rho / shadow_v;
            if !alpha.is_finite() {
                break;
            }
            norm = max(norm - alpha * (2.0 * residual_v - alpha * v_v), STEEPEST * norm);
            if products == 1 && norm > goal {
                self.direction.copy_from(&self.residual);
            }
            self.advance(layout, alpha, 0, norm > goal);
            system.moved(alpha);
            if norm <= goal || (norm <= lenient && self.is_spread_thin(tile, system)) {
                break;
            }

            system.precondition(&self.residual, &mut self.preconditioned);
            system.apply(&mut self.preconditioned, &mut self.products[1]);
            products += 1;
            let [shadow_t, residual_t, t_t] = self.project(tile, system, 1, [first, norm]);
            let (omega, next_rho) = (residual_t / t_t, -residual_t / t_t * shadow_t);
            if !omega.is_finite() {
                break;
            }
            norm = max(norm - omega * residual_t, STEEPEST * norm);
            self.advance(layout, omega, 1, norm > goal);
            system.moved(omega);
            let beta = next_rho / rho * alpha / omega;
            if norm <= goal || !beta.is_normal() || (norm <= lenient && self.is_spread_thin(tile, system)) {
                break;
            }
            rho = next_rho;
            for span in layout.rows() {
                let product = self.products[0].at(span);
                turn(self.residual.at(span), beta, omega, product, self.direction.at_mut(span));
            }
        }
        products
    }
}
