//! The step's equations as Newton's method sees them, with analytic products with their Jacobian.
//!
//! The Jacobian is L + T. L is local: it couples a zone's channels to each other and, through T and Ye, to the
//! gas. T is diffusion, which couples each channel to itself in other zones.

use super::convergence::Errors;
use super::damping::{step_channels, step_gas};
use super::residual::Equations;
use super::setting::Setting;
use crate::hydro::Fluid;
use crate::math::max;
use crate::mesh::{Field, Span};
use crate::parallel::Tile;
use crate::problem;
use crate::radiation::terms::collisions;
use crate::rows::{add_scaled, multiply};
use crate::solvers::{LinearSystem, Local, NonlinearSystem, Preconditioner};

/// Where scattering and pairs move more than this much of the radiation in a step, the preconditioner inverts
/// each species' block of groups.
const STIFF: f64 = 1.0;

/// The explicit terms of a long interval can take more from a faint channel than reaches it. It may then end this
/// share of its zone's brightest below zero, and the gas makes that up.
const OVERDRAFT: f64 = 1e-4;

/// What the trials of one step have seen.
#[derive(Default)]
pub(super) struct Progress {
    pub trials: usize,
    /// The last one's errors on the whole grid, but with the brightest channel so far. The zone is this tile's.
    pub errors: Errors,
    /// The diffusion number above which to give up.
    pub most_stiffness: f64,
    /// Whether the last one's residual is known to differ between rows.
    pub rays_differ: bool,
}

pub(super) struct System<'a> {
    pub setting: Setting<'a>,
    /// The trial state.
    pub fluid: &'a mut Fluid,
    pub equations: &'a mut Equations,
    pub preconditioner: &'a mut Preconditioner,
    pub progress: &'a mut Progress,
}

/// Whether a field is the same in every row of the grid. Collective.
fn rays_alike(tile: &Tile, field: &mut Field) -> bool {
    tile.exchange(field);
    let mut rows = tile.mesh.layout.rows().skip(usize::from(tile.mesh.offset[1] == 0));
    !tile.any(rows.any(|row| field.at(row) != field.at(row.below(1))))
}

impl NonlinearSystem for System<'_> {
    fn evaluate(&mut self, right_side: &mut Field) -> Option<f64> {
        let (tile, Progress { trials, errors, most_stiffness, rays_differ }) =
            (self.setting.tile, &mut *self.progress);
        tile.exchange(&mut self.fluid.radiation);
        let own = self.equations.evaluate(self.setting, self.fluid, *trials, errors.brightest, right_side);
        let mut rows = tile.mesh.layout.rows().map(|row| right_side.at(row));
        let differ = rows.next().zip(rows.last()).is_some_and(|(first, last)| first != last);
        let [largest, brightest, stiffness, differ] =
            tile.max([own.largest, own.brightest, own.stiffness, f64::from(differ)]);
        (*trials, errors.stiffness, *rays_differ) = (*trials + 1, stiffness, differ > 0.0);
        if stiffness > *most_stiffness {
            return None;
        }
        let (was_dark, zone) =
            (errors.brightest == 0.0 && brightest > 0.0, own.zone.filter(|_| own.largest == largest));
        *errors = Errors { largest, zone, brightest: max(brightest, errors.brightest), stiffness };
        if was_dark { self.evaluate(right_side) } else { Some(largest) }
    }

    fn factor(&mut self, right_side: &mut Field) {
        let (setting, Equations { damping, border, exchange, collisions, strength, .. }) =
            (self.setting, &mut *self.equations);
        let (tile, physics) = (setting.tile, setting.physics);
        // Rays that are alike need no coarsening, and without it they stay alike to the last bit.
        let planar = tile.mesh.directions().len() == 2
            && physics.solver.preconditioner != problem::Preconditioner::Lines;
        let coarsen = planar && (self.progress.rays_differ || !rays_alike(tile, right_side));
        let constraints = exchange.capacity.constraints(&physics.channels);
        let local = Local { damping, border, constraints, is_bordered: physics.is_coupled() };
        self.preconditioner.factor_local(tile, local, |span, all| {
            let stiff = setting
                .with_kernels(self.fluid, span)
                .filter(|&(n, _)| strength[span.places()][n] > Some(STIFF));
            for (place, zone) in stiff.map(|(n, zone)| (span.zone(n), zone)) {
                all.add(place, |blocks, links| {
                    collisions::write_blocks(zone, collisions, damping.at(place), blocks, links)
                });
            }
        });
        self.preconditioner.factor_spatial(tile, setting.diffusion, coarsen);
    }

    fn update(&mut self, iteration: usize, step: &Field) {
        let (physics, Fluid { gas, radiation, .. }) = (self.setting.physics, &mut *self.fluid);
        // A source or a boundary may rightly overfill a group, so the cap only steadies the first iterations.
        let (capped, domain) = (physics.channels.exclusive() && iteration < 4, physics.matter.domain());
        for row in self.setting.tile.mesh.layout.rows() {
            if physics.is_coupled() {
                let [warming, ye_change] = self.equations.gas_step.each_ref().map(|field| field.row(row));
                let (degeneracy, temperature) =
                    (self.equations.exchange.degeneracy.row(row), gas.temperature.at_mut(row));
                step_gas(domain, degeneracy, warming, ye_change, temperature, gas.ye.at_mut(row));
            }
            let overdraft = if self.setting.overdrawn && iteration > 0 { OVERDRAFT } else { 0.0 };
            step_channels(&physics.channels, capped, overdraft, step.at(row), radiation.at_mut(row));
        }
    }
}

impl System<'_> {
    /// `out` = L `vector`.
    fn apply_local(&mut self, span: Span, vector: &[f64], out: &mut [f64]) {
        let (equations, physics, depth) =
            (&mut *self.equations, self.setting.physics, self.fluid.radiation.depth());
        multiply(equations.damping.at(span), vector, out);
        for (n, zone) in self.setting.with_kernels(self.fluid, span) {
            if equations.strength[span.places()][n].is_some() {
                let own = n * depth..(n + 1) * depth;
                collisions::add_loss(zone, &mut equations.collisions, &vector[own.clone()], &mut out[own]);
            }
        }
        if physics.is_coupled() {
            let constraints = equations.exchange.capacity.constraints(&physics.channels);
            let [energy, leptons] = equations.gas_response.each_mut().map(|field| field.at_mut(span));
            constraints.sum(out, [energy, leptons]);
            equations.border.solve(constraints, span, -1.0, [energy, leptons], out);
        }
        add_scaled(1.0, vector, out);
    }
}

impl LinearSystem for System<'_> {
    fn apply(&mut self, vector: &mut Field, out: &mut Field) {
        let setting @ Setting { tile, diffusion, .. } = self.setting;
        tile.exchange_during(vector, |vector| {
            for span in setting.spans() {
                self.apply_local(span, vector.at(span), out.at_mut(span));
                if !tile.awaits_ghosts(span) {
                    diffusion.add_to(vector, span, out.at_mut(span));
                }
            }
        });
        for span in setting.spans().filter(|&span| tile.awaits_ghosts(span)) {
            diffusion.add_to(vector, span, out.at_mut(span));
        }
    }

    fn precondition(&mut self, vector: &Field, out: &mut Field) {
        let (physics, Equations { damping, border, exchange, .. }) = (self.setting.physics, &*self.equations);
        let constraints = exchange.capacity.constraints(&physics.channels);
        let local = Local { damping, border, constraints, is_bordered: physics.is_coupled() };
        self.preconditioner.apply(self.setting.tile, local, self.setting.diffusion, vector, out);
    }

    fn weigh(&self, span: Span, residual: &[f64], out: &mut [f64]) {
        self.equations.convergence.weigh(self.setting, span, residual, out);
    }

    /// Completes the Newton step of T and Ye.
    fn moved(&mut self, length: f64) {
        let physics = self.setting.physics;
        let unknowns = usize::from(physics.is_coupled()) * (1 + usize::from(physics.channels.leptonic));
        let Equations { gas_response, gas_step, .. } = &mut *self.equations;
        for (response, step) in gas_response.iter().zip(gas_step).take(unknowns) {
            add_scaled(-length, response.all(), step.all_mut());
        }
    }
}
