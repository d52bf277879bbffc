//! Analytic products with the Jacobian of the implicit equations, and its preconditioner.
//!
//! The Jacobian is L + T. L is local: it ties a zone's channels to each other and, through T and Ye, to the
//! gas. T is diffusion, which ties each channel to itself in other zones. The preconditioner inverts each in
//! turn, as (D + T)⁻¹ D L⁻¹ with D the diagonal of L. That is exact for grey radiation, and wherever only one
//! of the two is stiff.

use super::Channels;
use super::coupling::{self, Scratch};
use super::exchange::{Feedback, cut, rows, rows_mut};
use super::residual::{Linearisation, Step};
use crate::hydro::Gas;
use crate::math::max;
use crate::mesh::{Field, Span};
use crate::parallel::Tile;
use crate::problem::Preconditioner as Kind;
use crate::rows::{add_scaled, multiply, scale_by, subtract};
use crate::simd::{by_zone, trim, vectorised};
use crate::solvers::{ApproximateInverse, LinearSystem, Multigrid};

/// Where scattering and pairs move more than this much of the radiation in a step, the preconditioner inverts
/// each species' block of groups.
const STIFF: f64 = 1.0;

/// The preconditioner's inverse of D + T.
enum Spatial {
    Multigrid(Multigrid),
    Sparse(Box<ApproximateInverse>),
}

/// The inverse of A, which is L at fixed T and Ye.
struct Fixed {
    /// One over A's diagonal.
    inverse: Field,
    /// For each span, the zones in which the inverse is a dense block for each species, and those blocks.
    stiff: Vec<(Vec<usize>, Vec<f64>)>,
}

/// The preconditioner, and the workspace of products.
pub(super) struct Preconditioner {
    fixed: Fixed,
    /// The correction of rank two that turns A⁻¹ into L⁻¹.
    feedback: Feedback,
    /// D.
    diagonal: Field,
    spatial: Spatial,
    /// Minus the changes in T and Ye that go with the last vector that the Jacobian was applied to.
    answer: [Field; 2],
    channel_row: Vec<f64>,
    zone_rows: [Vec<f64>; 2],
}

vectorised! {
    fn find_diagonal(channels: &Channels, damping: &[f64], feedback: &Feedback, span: Span, diagonal: &mut [f64]) {
        let (depth, weight, leptons) = (channels.count(), &channels.weight, &channels.leptons_per_erg);
        let ([a, b, c, d], [by_temperature, by_ye]) = (rows(&feedback.response, span), rows(&feedback.slopes, span));
        trim!(depth, weight, leptons);
        trim!(span.len, a, b, c, d);
        by_zone!(depth, span.len, |n| [damping, by_temperature, by_ye] mut [diagonal] {
            for k in 0..depth {
                let (warming, ye_change) = (a[n] * weight[k] + b[n] * leptons[k], c[n] * weight[k] + d[n] * leptons[k]);
                diagonal[k] = 1.0 + max(damping[k], 0.0) * max(1.0 - (by_temperature[k] * warming + by_ye[k] * ye_change), 0.0);
            }
        })
    }
}

vectorised! {
    fn invert_diagonal(damping: &[f64], inverse: &mut [f64]) {
        trim!(inverse.len(), damping);
        (0..inverse.len()).for_each(|k| inverse[k] = 1.0 / (1.0 + max(damping[k], 0.0)));
    }
}

impl Fixed {
    /// `out` = A⁻¹ `vector` in the span that has this `number`.
    fn solve(&self, number: usize, span: Span, scratch: &mut Scratch, vector: &[f64], out: &mut [f64]) {
        let (depth, (zones, blocks)) = (self.inverse.depth(), &self.stiff[number]);
        multiply(self.inverse.at(span), vector, out);
        for (&n, blocks) in zones.iter().zip(blocks.chunks_exact((blocks.len() / zones.len().max(1)).max(1)))
        {
            coupling::apply_blocks(
                blocks,
                scratch,
                &vector[n * depth..][..depth],
                &mut out[n * depth..][..depth],
            );
        }
    }
}

impl Preconditioner {
    pub fn new(tile: &Tile, depth: usize, kind: Kind) -> Self {
        let layout = tile.mesh.layout;
        Self {
            fixed: Fixed {
                inverse: Field::new(layout, depth),
                stiff: layout.pieces(depth).map(|_| Default::default()).collect(),
            },
            feedback: Feedback::new(layout, depth),
            diagonal: Field::new(layout, depth),
            spatial: match kind {
                Kind::ApproximateInverse => Spatial::Sparse(Box::new(ApproximateInverse::new(layout, depth))),
                _ => Spatial::Multigrid(Multigrid::new(tile, depth)),
            },
            answer: [(); 2].map(|()| Field::new(layout, 1)),
            channel_row: vec![0.0; layout.zones[0] * depth],
            zone_rows: [(); 2].map(|()| vec![0.0; layout.zones[0]]),
        }
    }
}

/// The Newton step's linear system. Solving it also completes the Newton step of T and Ye.
pub(super) struct Jacobian<'a> {
    pub step: Step<'a>,
    pub gas: &'a Gas,
    pub energy: &'a Field,
    pub equations: &'a mut Linearisation,
    pub preconditioner: &'a mut Preconditioner,
}

impl Jacobian<'_> {
    /// Builds the preconditioner. Unless it may `coarsen`, it ignores diffusion along x2.
    pub fn factor(&mut self, coarsen: bool) {
        let (equations, step) = (&mut *self.equations, self.step);
        let Preconditioner { fixed, feedback, diagonal, spatial, .. } = &mut *self.preconditioner;
        let (channels, depth) = (&step.physics.channels, self.energy.depth());
        let block = equations.scratch.blocks_size();
        for (number, span) in step.spans().enumerate() {
            let (strength, damping) = (&equations.strength[span.places()], equations.damping.at(span));
            find_diagonal(channels, damping, &equations.feedback, span, diagonal.at_mut(span));
            if depth == 1 {
                continue;
            }
            invert_diagonal(damping, fixed.inverse.at_mut(span));
            let (zones, blocks) = &mut fixed.stiff[number];
            let stiff =
                || step.coupled(self.gas, self.energy, span).filter(|(n, _)| strength[*n] > Some(STIFF));
            zones.clear();
            zones.extend(stiff().map(|(n, _)| n));
            blocks.resize(zones.len() * block, 0.0);
            for ((n, zone), blocks) in stiff().zip(blocks.chunks_exact_mut(block)) {
                coupling::invert_blocks(zone, &mut equations.scratch, &damping[n * depth..][..depth], blocks);
            }
            if step.implicit() {
                for (slope, follow) in equations
                    .feedback
                    .slopes
                    .iter()
                    .zip(&mut feedback.slopes)
                    .take(1 + usize::from(channels.leptonic))
                {
                    fixed.solve(number, span, &mut equations.scratch, slope.at(span), follow.at_mut(span));
                }
                feedback.close(channels, &equations.exchange.capacity, span);
            }
        }
        match spatial {
            Spatial::Multigrid(multigrid) => multigrid.factor(step.tile, step.diffusion, diagonal, coarsen),
            Spatial::Sparse(inverse) => inverse.factor(step.tile, step.diffusion, diagonal),
        }
    }

    /// `out` = L `vector`.
    fn apply_local(&mut self, span: Span, vector: &[f64], out: &mut [f64]) {
        let (equations, channels, depth) =
            (&mut *self.equations, &self.step.physics.channels, self.energy.depth());
        multiply(equations.damping.at(span), vector, out);
        for (n, zone) in self.step.coupled(self.gas, self.energy, span) {
            if equations.strength[span.places()][n].is_some() {
                coupling::respond(
                    zone,
                    &mut equations.scratch,
                    &vector[n * depth..][..depth],
                    &mut out[n * depth..][..depth],
                );
            }
        }
        if self.step.implicit() {
            let [first, second] = rows_mut(&mut self.preconditioner.answer, span);
            channels.sum(out, [first, second]);
            equations.feedback.answer(channels, span, -1.0, [first, second], out);
        }
        add_scaled(1.0, vector, out);
    }
}

impl LinearSystem for Jacobian<'_> {
    fn apply(&mut self, vector: &mut Field, out: &mut Field) {
        let step = self.step;
        step.tile.exchange_during(vector, |vector| {
            for span in step.spans() {
                self.apply_local(span, vector.at(span), out.at_mut(span));
                if !step.tile.awaits_ghosts(span) {
                    step.diffusion.add_to(vector, span, out.at_mut(span));
                }
            }
        });
        for span in step.spans().filter(|&span| step.tile.awaits_ghosts(span)) {
            step.diffusion.add_to(vector, span, out.at_mut(span));
        }
    }

    fn precondition(&mut self, vector: &Field, out: &mut Field) {
        let (step, scratch) = (self.step, &mut self.equations.scratch);
        let Preconditioner { fixed, feedback, diagonal, spatial, channel_row, zone_rows, .. } =
            &mut *self.preconditioner;
        let (channels, mut spans) = (&step.physics.channels, step.spans().enumerate().peekable());
        let source = |row: Span, out: &mut [f64]| {
            // With one channel, D is L.
            if vector.depth() == 1 {
                return out.copy_from_slice(vector.at(row));
            }
            while let Some((number, span)) = spans.next_if(|(_, span)| span.j == row.j) {
                let (vector, out) = (
                    vector.at(span),
                    &mut out[(span.i - row.i) * vector.depth()..][..span.len * vector.depth()],
                );
                fixed.solve(number, span, scratch, vector, out);
                if step.implicit() {
                    let (taken, [first, second]) = (&mut channel_row[..out.len()], cut(zone_rows, span.len));
                    subtract(vector, out, taken);
                    channels.sum(taken, [first, second]);
                    feedback.answer(channels, span, 1.0, [first, second], out);
                }
                scale_by(diagonal.at(span), out);
            }
        };
        match spatial {
            Spatial::Multigrid(multigrid) => multigrid.solve(step.tile, source, out),
            Spatial::Sparse(inverse) => inverse.solve(step.tile, step.diffusion, source, out),
        }
    }

    fn weigh(&self, span: Span, residual: &[f64], out: &mut [f64]) {
        multiply(self.equations.weights.at(span), residual, out);
        if self.step.implicit() {
            self.equations.exchange.add_weighted(&self.step.physics.channels, span, residual, out);
        }
    }

    fn moved(&mut self, length: f64) {
        let unknowns =
            usize::from(self.step.implicit()) * (1 + usize::from(self.step.physics.channels.leptonic));
        for (answer, step) in
            self.preconditioner.answer.iter().zip(&mut self.equations.exchange.step).take(unknowns)
        {
            add_scaled(-length, answer.all(), step.all_mut());
        }
    }
}
