//! Analytic products with the Jacobian of the implicit equations, and its preconditioner.
//!
//! The Jacobian is L + T. L is local: it ties a zone's channels to each other and, through T and Ye, to the
//! gas. T is diffusion, which ties each channel to itself in other zones. The preconditioner inverts each in
//! turn, as (D + T)⁻¹ D L⁻¹ with D the diagonal of L. That is exact for grey radiation, and wherever only one
//! of the two is stiff.

use super::Channels;
use super::coupling::{self, Scratch};
use super::residual::{Exchange, Linearisation, Step, times};
use crate::hydro::Gas;
use crate::math::max;
use crate::mesh::{Field, Layout, Span};
use crate::parallel::Tile;
use crate::problem::Preconditioner as Kind;
use crate::simd::{by_zone, trim, vectorised};
use crate::solvers::{ApproximateInverse, LinearSystem, Multigrid, Padding};

/// Where scattering and pairs move less than this much of the radiation in a step, products leave out their
/// terms between channels. Newton's method then still gains as many digits as this has in each iteration.
pub(super) const FAINT_COUPLING: f64 = 1e-4;
/// Where they move more than this, the preconditioner inverts each species' block of groups.
const STIFF_COUPLING: f64 = 1.0;

/// The preconditioner's inverse of D + T.
enum Spatial {
    Multigrid(Multigrid),
    Sparse(Box<ApproximateInverse>),
}

/// The preconditioner's inverse of L: that of its part A at fixed T and Ye, and a correction of rank two.
struct Local {
    /// One over A's diagonal.
    inverse: Field,
    /// A⁻¹ times the gain's derivatives by T and by Ye.
    follow: [Field; 2],
    /// D.
    diagonal: Field,
    /// For each zone, how T and Ye answer what A⁻¹ takes out of a vector.
    response: Vec<[[f64; 2]; 2]>,
    /// The zones of each row in which A⁻¹ is a dense block for each species, and those blocks.
    stiff: Vec<(Vec<usize>, Vec<f64>)>,
    row: Vec<f64>,
}

pub(super) struct Preconditioner {
    local: Local,
    spatial: Spatial,
}

vectorised! {
    fn multiply(a: &[f64], b: &[f64], out: &mut [f64]) {
        trim!(out.len(), a, b);
        (0..out.len()).for_each(|k| out[k] = a[k] * b[k]);
    }
}

vectorised! {
    /// Turns each channel's `loss` by collisions at fixed T and Ye into L times `vector`.
    fn add_matter(channels: &Channels, exchange: &[Exchange], by_temperature: &[f64], by_ye: &[f64], vector: &[f64], loss: &mut [f64]) {
        let depth = channels.count();
        by_zone!(depth, exchange.len(), |n| [by_temperature, by_ye, vector] mut [loss] {
            let [warming, ye_change] = times(exchange[n].response, channels.totals(loss));
            for k in 0..depth {
                loss[k] = vector[k] + (loss[k] - (by_temperature[k] * warming + by_ye[k] * ye_change));
            }
        })
    }
}

vectorised! {
    fn find_diagonals(channels: &Channels, exchange: &[Exchange], damping: &[f64], by_temperature: &[f64], by_ye: &[f64], inverse: &mut [f64], diagonal: &mut [f64]) {
        let (depth, weight, leptons) = (channels.count(), &channels.weight, &channels.leptons_per_erg);
        trim!(depth, weight, leptons);
        by_zone!(depth, exchange.len(), |n| [damping, by_temperature, by_ye] mut [inverse, diagonal] {
            for k in 0..depth {
                let (damping, [warming, ye_change]) = (max(damping[k], 0.0), times(exchange[n].response, [weight[k], leptons[k]]));
                inverse[k] = 1.0 / (1.0 + damping);
                diagonal[k] = 1.0 + damping * max(1.0 - (by_temperature[k] * warming + by_ye[k] * ye_change), 0.0);
            }
        })
    }
}

vectorised! {
    fn find_responses(channels: &Channels, exchange: &[Exchange], by_temperature: &[f64], by_ye: &[f64], response: &mut [[[f64; 2]; 2]]) {
        let depth = channels.count();
        by_zone!(depth, exchange.len(), |n| [by_temperature, by_ye] mut [] {
            response[n] = exchange[n].inverse(channels.totals(by_temperature), channels.totals(by_ye));
        })
    }
}

vectorised! {
    /// Turns A⁻¹ `vector` in `out` into D L⁻¹ `vector`.
    fn finish_local(channels: &Channels, local: &Local, span: Span, vector: &[f64], spare: &mut [f64], out: &mut [f64]) {
        let (depth, response, diagonal) = (channels.count(), &local.response[span.places()], local.diagonal.at(span));
        let (by_temperature, by_ye) = (local.follow[0].at(span), local.follow[1].at(span));
        by_zone!(depth, span.len, |n| [vector, by_temperature, by_ye, diagonal] mut [spare, out] {
            (0..depth).for_each(|k| spare[k] = vector[k] - out[k]);
            let [warming, ye_change] = times(response[n], channels.totals(spare));
            for k in 0..depth {
                out[k] = diagonal[k] * (out[k] + by_temperature[k] * warming + by_ye[k] * ye_change);
            }
        })
    }
}

/// `out` = A⁻¹ `vector` along a row, given its diagonal `inverse` and its `stiff` zones' blocks.
fn solve_fixed(
    inverse: &[f64],
    (zones, blocks): &(Vec<usize>, Vec<f64>),
    depth: usize,
    scratch: &mut Scratch,
    vector: &[f64],
    out: &mut [f64],
) {
    multiply(inverse, vector, out);
    for (&n, blocks) in zones.iter().zip(blocks.chunks_exact((blocks.len() / zones.len().max(1)).max(1))) {
        coupling::apply_blocks(
            blocks,
            scratch,
            &vector[n * depth..][..depth],
            &mut out[n * depth..][..depth],
        );
    }
}

impl Preconditioner {
    pub fn new(tile: &Tile, depth: usize, kind: Kind) -> Self {
        let layout: Layout = tile.mesh.layout;
        let [inverse, by_temperature, by_ye, diagonal] = [(); 4].map(|()| Field::new(layout, depth));
        let local = Local {
            inverse,
            follow: [by_temperature, by_ye],
            diagonal,
            response: vec![Default::default(); layout.padded(0) * layout.padded(1)],
            stiff: vec![Default::default(); layout.padded(1)],
            row: vec![0.0; layout.zones[0] * depth],
        };
        let spatial = match kind {
            Kind::ApproximateInverse => Spatial::Sparse(Box::new(ApproximateInverse::new(layout, depth))),
            _ => Spatial::Multigrid(Multigrid::new(tile, depth)),
        };
        Self { local, spatial }
    }
}

/// The Newton step's linear system.
pub(super) struct Jacobian<'a> {
    pub step: Step<'a>,
    pub gas: &'a Gas,
    pub energy: &'a Field,
    pub equations: &'a mut Linearisation,
    pub preconditioner: &'a mut Preconditioner,
    /// The [`Exchange::strength`] below which terms between channels are left out.
    pub faint: f64,
}

impl Jacobian<'_> {
    /// Each channel's loss to collisions at fixed T and Ye when the channels change by `vector`.
    pub fn losses(&mut self, span: Span, vector: &[f64], out: &mut [f64]) {
        let (equations, depth) = (&mut *self.equations, self.energy.depth());
        multiply(equations.damping.at(span), vector, out);
        for (n, zone) in self.step.coupled(self.gas, self.energy, span) {
            if equations.exchange[span.places()][n].strength >= self.faint {
                coupling::respond(
                    zone,
                    &mut equations.scratch,
                    &vector[n * depth..][..depth],
                    &mut out[n * depth..][..depth],
                );
            }
        }
    }

    /// Builds the preconditioner. Unless it may `coarsen`, it ignores diffusion along x2.
    pub fn factor(&mut self, coarsen: bool) {
        let (equations, local, step) = (&mut *self.equations, &mut self.preconditioner.local, self.step);
        let (channels, depth) = (&step.physics.channels, self.energy.depth());
        let block = channels.spectrum.species().len() * Padding::new(channels.spectrum.groups()).area();
        for span in step.tile.mesh.layout.rows() {
            let (exchange, damping) = (&equations.exchange[span.places()], equations.damping.at(span));
            let slopes = [equations.by_temperature.at(span), equations.by_ye.at(span)];
            find_diagonals(
                channels,
                exchange,
                damping,
                slopes[0],
                slopes[1],
                local.inverse.at_mut(span),
                local.diagonal.at_mut(span),
            );
            let (zones, blocks) = &mut local.stiff[span.j];
            let stiff = || {
                step.coupled(self.gas, self.energy, span).filter(|(n, zone)| {
                    exchange[*n].strength > STIFF_COUPLING && zone.matrices.scattering.is_some()
                })
            };
            zones.clear();
            zones.extend(stiff().map(|(n, _)| n));
            blocks.resize(zones.len() * block, 0.0);
            for ((n, zone), blocks) in stiff().zip(blocks.chunks_exact_mut(block)) {
                coupling::invert_blocks(zone, &mut equations.scratch, &damping[n * depth..][..depth], blocks);
            }
            if step.implicit() {
                for (slope, follow) in slopes.into_iter().zip(&mut local.follow) {
                    solve_fixed(
                        local.inverse.at(span),
                        &local.stiff[span.j],
                        depth,
                        &mut equations.scratch,
                        slope,
                        follow.at_mut(span),
                    );
                }
                find_responses(
                    channels,
                    exchange,
                    local.follow[0].at(span),
                    local.follow[1].at(span),
                    &mut local.response[span.places()],
                );
            }
        }
        match &mut self.preconditioner.spatial {
            Spatial::Multigrid(multigrid) => {
                multigrid.factor(step.tile, step.diffusion, &local.diagonal, coarsen)
            }
            Spatial::Sparse(inverse) => inverse.factor(step.tile, step.diffusion, &local.diagonal),
        }
    }
}

impl LinearSystem for Jacobian<'_> {
    fn apply(&mut self, vector: &mut Field, out: &mut Field) {
        let (tile, channels) = (self.step.tile, &self.step.physics.channels);
        tile.exchange_during(vector, |vector| {
            for span in tile.mesh.layout.rows() {
                self.losses(span, vector.at(span), out.at_mut(span));
                let (equations, exchange) = (&*self.equations, &self.equations.exchange[span.places()]);
                add_matter(
                    channels,
                    exchange,
                    equations.by_temperature.at(span),
                    equations.by_ye.at(span),
                    vector.at(span),
                    out.at_mut(span),
                );
            }
        });
        tile.mesh.layout.rows().for_each(|span| self.step.diffusion.add_to(vector, span, out.at_mut(span)));
    }

    fn precondition(&mut self, vector: &Field, out: &mut Field) {
        let (step, Preconditioner { local, spatial }) = (self.step, &mut *self.preconditioner);
        let (scratch, mut spare) = (&mut self.equations.scratch, std::mem::take(&mut local.row));
        let source = |span: Span, out: &mut [f64]| {
            // With one channel, D is L.
            if vector.depth() == 1 {
                return out.copy_from_slice(vector.at(span));
            }
            solve_fixed(
                local.inverse.at(span),
                &local.stiff[span.j],
                vector.depth(),
                scratch,
                vector.at(span),
                out,
            );
            finish_local(&step.physics.channels, local, span, vector.at(span), &mut spare, out);
        };
        match spatial {
            Spatial::Multigrid(multigrid) => multigrid.solve(step.tile, source, out),
            Spatial::Sparse(inverse) => inverse.solve(step.tile, step.diffusion, source, out),
        }
        local.row = spare;
    }
}
