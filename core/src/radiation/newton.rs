//! Diffusion and collisions over one step, by Newton's method and BiCGSTAB (the paper's `sec:iter_soln`).

use super::jacobian::{Jacobian, Preconditioner};
use super::residual::{GENTLE, Linearisation, Step};
use super::stiff_diffusion::StiffDiffusion;
use super::trend::Trend;
use super::{Channels, Faces, Medium, Physics, Sampler, Walls, pool};
use crate::error::Fault;
use crate::hydro::{Gas, Outflow};
use crate::math::{max, min};
use crate::mesh::Field;
use crate::parallel::Tile;
use crate::problem::{self, Coupling, Limiter};
use crate::rows::{add_scaled, first_unusable, largest};
use crate::simd::{by_zone, trim, vectorised};
use crate::solvers::{BiCgStab, Diffusion};

/// A linear solve reduces its residual by at least the first of these, and by at most the second: beyond
/// that the equations' curvature undoes the work.
const REDUCTION: [f64; 2] = [3e-2, 1e-4];
/// It aims to leave this fraction of the residual that is allowed.
const MARGIN: f64 = 0.3;
/// How often a step's fluxes are slowed to the speed of light and its equations solved again.
const MOST_THROTTLES: usize = 30;
/// Fluxes may be too fast where the radiation is this much fainter than the brightest on the grid.
const DARK: f64 = 1e-8;

/// Iterations spent.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Effort {
    pub newton: u64,
    /// Products with the Jacobian: two for each whole iteration of BiCGSTAB.
    pub products: u64,
}

/// The implicit part of a step.
pub(crate) struct Implicit {
    newton: Newton,
    stiff: StiffDiffusion,
    pub trend: Trend,
}

/// What the iterations of one step have seen.
struct Progress {
    /// Evaluations of the equations.
    trials: usize,
    /// The energy of the brightest channel on the grid.
    brightest: f64,
    /// The largest diffusion number on the grid.
    stiffness: f64,
}

/// Newton's method and its workspace.
pub(super) struct Newton {
    pub(super) equations: Linearisation,
    pub(super) preconditioner: Preconditioner,
    pub(super) krylov: BiCgStab,
    row: Vec<f64>,
    effort: Effort,
}

vectorised! {
    /// Takes the Newton step of each channel, but keeps it positive and, if `capped`, below a full sea.
    fn step_channels(channels: &Channels, capped: bool, change: &[f64], energy: &mut [f64]) {
        let (depth, capacity) = (channels.count(), &channels.capacity);
        trim!(depth, capacity);
        by_zone!(depth, change.len() / depth, |_n| [change] mut [energy] {
            for k in 0..depth {
                let next = max(energy[k] + change[k], 0.01 * energy[k]);
                let next = if capped { min(next, max(capacity[k], energy[k])) } else { next };
                // Subnormal numbers are slow, and mean nothing.
                energy[k] = if next < 1e-200 { 0.0 } else { next };
            }
        })
    }
}

/// Whether a field is the same in every row of the grid.
fn rays_alike(tile: &Tile, field: &mut Field) -> bool {
    tile.exchange(field);
    let first = tile.mesh.offset[1] == 0;
    !tile.any(
        tile.mesh
            .layout
            .rows()
            .skip(usize::from(first))
            .any(|span| field.at(span) != field.at(span.below(1))),
    )
}

impl Implicit {
    pub fn new(tile: &Tile, physics: &Physics) -> Self {
        let (layout, depth) = (tile.mesh.layout, physics.channels.count());
        Self {
            newton: Newton::new(tile, physics),
            stiff: StiffDiffusion::new(layout, depth),
            trend: Trend::new(layout, depth),
        }
    }

    /// The iterations spent since the last call.
    pub fn take_effort(&mut self) -> Effort {
        std::mem::take(&mut self.newton.effort)
    }

    /// Diffuses and collides the radiation from `time` for `dt`, and gives the gas what the radiation lost.
    ///
    /// The gas's temperature is left near its new value, and its pressure stale.
    pub fn advance(
        &mut self,
        walls: Walls<'_>,
        medium: &Medium,
        faces: &mut Faces,
        [time, dt]: [f64; 2],
        gas: &mut Gas,
        before: &Field,
        energy: &mut Field,
        outflow: &mut Outflow,
    ) -> Result<(), Fault> {
        let Walls { tile, physics } = walls;
        self.newton.add_source(walls, gas, time + 0.5 * dt, dt, energy, outflow);
        walls.fill(gas, time + dt, energy);
        let [brightest] =
            tile.max([tile.mesh.layout.rows().map(|span| largest(energy.at(span))).fold(0.0, max)]);
        self.newton.equations.exchange.start_from(gas);
        let domain = (physics.settings.coupling == Coupling::Implicit).then(|| physics.matter.eos.domain());
        self.trend.guess(tile.mesh.layout, dt, domain, gas, before, energy);
        let causal = physics.settings.causal && physics.settings.limiter != Limiter::None;
        let mut progress = Progress { trials: 0, brightest, stiffness: 0.0 };
        let mut throttles = 0;
        self.stiff.begin(physics.solver.tolerance);
        loop {
            let conductance = self.stiff.conductance().unwrap_or(&faces.conductance);
            let diffusion = Diffusion { mesh: &tile.mesh, conductance, dt };
            let step = Step { tile, physics, medium, diffusion, time: time + dt, gentle: GENTLE };
            let solved = self.newton.iterate(step, self.stiff.most(), &mut progress, gas, energy)?;
            let whole = Diffusion { mesh: &tile.mesh, conductance: &faces.conductance, dt };
            let negligible = DARK * progress.brightest;
            if solved && self.stiff.is_settled(tile, whole, energy, negligible)? {
                throttles += 1;
                if !causal
                    || throttles > MOST_THROTTLES
                    || !tile.any(faces.throttle(&tile.mesh, energy, negligible))
                {
                    break;
                }
            }
            if !solved || self.stiff.conductance().is_some() {
                let whole = Diffusion { mesh: &tile.mesh, conductance: &faces.conductance, dt };
                self.stiff.update(whole, energy, &mut self.newton.equations.old);
            }
        }
        let conductance = self.stiff.conductance().unwrap_or(&faces.conductance);
        walls.book(|axis, span| self.stiff.flows(conductance, axis, energy, span), dt, outflow);
        let Linearisation { exchange, correction, .. } = &mut self.newton.equations;
        tile.mesh
            .layout
            .rows()
            .for_each(|row| exchange.return_noise(&physics.channels, row, energy, correction));
        if progress.stiffness > pool::STIFF {
            let diffusion = Diffusion { mesh: &tile.mesh, conductance, dt };
            pool::share_out(walls, diffusion, energy, &mut self.newton.equations.correction, outflow);
        }
        self.newton.accept(walls, gas, energy, outflow);
        Ok(())
    }
}

impl Newton {
    pub fn new(tile: &Tile, physics: &Physics) -> Self {
        let (layout, depth) = (tile.mesh.layout, physics.channels.count());
        Self {
            equations: Linearisation::new(layout, &physics.channels),
            preconditioner: Preconditioner::new(tile, depth, physics.solver.preconditioner),
            krylov: BiCgStab::new(layout, depth),
            row: vec![0.0; layout.zones[0] * depth],
            effort: Effort::default(),
        }
    }

    /// Sets E₀.
    fn add_source(
        &mut self,
        Walls { tile, physics }: Walls<'_>,
        gas: &Gas,
        time: f64,
        dt: f64,
        energy: &Field,
        outflow: &mut Outflow,
    ) {
        for span in tile.mesh.layout.rows() {
            let old = self.equations.old.at_mut(span);
            old.copy_from_slice(energy.at(span));
            let Some(source) = &physics.source else { continue };
            Sampler::new(&physics.channels, &tile.mesh, gas, span, time)
                .evaluate_spectrum(source, &mut self.row);
            old.iter_mut().zip(&self.row).for_each(|(old, source)| *old += dt * source);
            if let Some(k) = first_unusable(old) {
                tile.report(span.zone(k / energy.depth()), || {
                    "opacity.source is not a number, or takes more than there is".to_owned()
                });
            }
            for (n, source) in self.row.chunks(energy.depth()).enumerate() {
                outflow.add(physics.channels.totals(source), -dt * tile.mesh.volume.row(span).at(n));
            }
        }
    }

    /// Solves the equations and says so, unless their diffusion number is above `most_stiffness`.
    fn iterate(
        &mut self,
        step: Step<'_>,
        most_stiffness: f64,
        Progress { trials, brightest, stiffness }: &mut Progress,
        gas: &mut Gas,
        energy: &mut Field,
    ) -> Result<bool, Fault> {
        let (tile, solver) = (step.tile, &step.physics.solver);
        let (mut iteration, mut last_error) = (0, 0.0);
        loop {
            tile.exchange(energy);
            let misfit =
                self.equations.evaluate(step, gas, energy, *trials, *brightest, &mut self.krylov.residual);
            *trials += 1;
            let [error, now_brightest, now_stiffness] =
                tile.max([misfit.error, misfit.brightest, misfit.stiffness]);
            *stiffness = now_stiffness;
            if now_stiffness > most_stiffness {
                return Ok(false);
            }
            let was_dark = *brightest == 0.0 && now_brightest > 0.0;
            *brightest = max(now_brightest, *brightest);
            if was_dark {
                continue;
            }
            // Accepting the first trial would be an explicit step, whose errors grow until they are noticed.
            if error == 0.0 || (error <= 1.0 && iteration > 0) {
                return Ok(true);
            }
            if iteration == solver.max_newton || error.is_infinite() {
                if let Some(zone) = misfit.worst.filter(|_| misfit.error == error) {
                    tile.report(zone, || match error.is_finite() {
                        true => format!("the radiation solve is still {error:.1e} times its tolerance after {iteration} Newton iterations"),
                        false => "the radiation solve met a value that is not a number".to_owned(),
                    });
                }
                return tile.agree().map(|()| true);
            }
            // A preconditioner that has just served well serves again.
            self.solve(step, error, error > 0.03 * last_error, gas, energy);
            self.update(step, iteration, gas, energy);
            (iteration, last_error) = (iteration + 1, error);
        }
    }

    /// Solves for the Newton step of the channels, whose worst residual is `error` times what is allowed.
    fn solve(&mut self, step: Step<'_>, error: f64, refactor: bool, gas: &Gas, energy: &Field) {
        let (tile, solver) = (step.tile, &step.physics.solver);
        let (equations, preconditioner) = (&mut self.equations, &mut self.preconditioner);
        let mut jacobian = Jacobian { step, gas, energy, equations, preconditioner };
        if refactor {
            // Rays that are alike need no coarsening, and without it they stay alike to the last bit.
            let planar =
                tile.mesh.directions().len() == 2 && solver.preconditioner != problem::Preconditioner::Lines;
            jacobian.factor(planar && !rays_alike(tile, &mut self.krylov.residual));
        }
        // Newton's method goes by the worst residual, which falls about as the norm does.
        let enough = |norm: f64| max(MARGIN * norm / error, 0.7);
        let goals = |norm: f64| {
            let least = REDUCTION[0] * norm;
            [min(least, max(REDUCTION[1] * norm, enough(norm))), least]
        };
        let products = self.krylov.solve(tile, &mut jacobian, goals, solver.max_krylov);
        self.effort.newton += 1;
        self.effort.products += products as u64;
    }

    fn update(&mut self, step: Step<'_>, iteration: usize, gas: &mut Gas, energy: &mut Field) {
        let (channels, domain) = (&step.physics.channels, step.physics.matter.eos.domain());
        // A source or a boundary may rightly overfill a group, so the cap only steadies the first iterations.
        let capped = channels.exclusive() && iteration < 4;
        for span in step.tile.mesh.layout.rows() {
            let change = self.krylov.solution.at(span);
            if step.implicit() {
                self.equations.exchange.take_step(
                    span,
                    domain,
                    gas.temperature.at_mut(span),
                    gas.ye.at_mut(span),
                );
            }
            step_channels(channels, capped, change, energy.at_mut(span));
        }
    }

    /// Closes the books of the last trial.
    fn accept(
        &mut self,
        Walls { tile, physics }: Walls<'_>,
        gas: &mut Gas,
        energy: &mut Field,
        outflow: &mut Outflow,
    ) {
        let exchange = &self.equations.exchange;
        for span in tile.mesh.layout.rows() {
            add_scaled(-1.0, self.equations.correction.at(span), energy.at_mut(span));
            if physics.settings.coupling != Coupling::None {
                exchange.pay(span, gas.density.row(span), gas.energy.at_mut(span), gas.ye.at_mut(span));
                continue;
            }
            for n in 0..span.len {
                let gain = [0, 1]
                    .map(|kind| exchange.gain[kind].row(span)[n] + exchange.explicit[kind].row(span)[n]);
                outflow.add(gain, -tile.mesh.volume.row(span).at(n));
            }
        }
    }
}
