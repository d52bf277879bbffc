//! The implicit equations of a step, and their linearisation about a trial state.
//!
//! For each channel, `E − E₀ + dt ∇·F − gain = 0`, where `gain` is what collisions give it in the step.

use super::absorption::absorb;
use super::coupling::{self, Scratch};
use super::exchange::{Exchange, Feedback, ROUNDING, cut, rows_mut, sum_zones};
use super::{Medium, Physics, Sampler};
use crate::constants::LIGHT_SPEED;
use crate::hydro::Gas;
use crate::math::{max, min};
use crate::matter::Thermo;
use crate::mesh::{Field, Layout, Span};
use crate::parallel::Tile;
use crate::problem::Coupling;
use crate::rows::{add_scaled, largest, subtract};
use crate::simd::{by_zone, trim, vectorised};
use crate::solvers::Diffusion;

/// A channel is solved to the tolerance times its own energy plus this share of its zone's mean channel,
const ZONE_SHARE: f64 = 1e-3;
/// plus this share of the brightest channel anywhere.
const GRID_SHARE: f64 = 1e-14;
/// Where scattering and pairs change no channel, nor the gas's temperature, faster than this much in a step,
/// they are evaluated once, at the first guess. That is stable up to a third, and as accurate as the rest.
pub(super) const GENTLE: f64 = 0.2;
/// No collision rate grows faster than this power of the temperature; that of pairs goes as the ninth.
const STEEPEST: f64 = 10.0;

/// What is fixed while a step's equations are solved.
#[derive(Clone, Copy)]
pub(super) struct Step<'a> {
    pub tile: &'a Tile,
    pub physics: &'a Physics,
    pub medium: &'a Medium,
    pub diffusion: Diffusion<'a>,
    /// The time at its end.
    pub time: f64,
    /// [`GENTLE`], or zero to take everything implicitly.
    pub gentle: f64,
}

impl<'a> Step<'a> {
    pub fn implicit(self) -> bool {
        self.physics.settings.coupling == Coupling::Implicit
    }

    /// The tile's zones, in spans short enough for their channels to stay in the fastest cache.
    pub fn spans(self) -> impl Iterator<Item = Span> + use<> {
        self.tile.mesh.layout.pieces(self.physics.channels.count())
    }

    /// The zones of a span that have kernels, with their places in it.
    pub fn coupled(
        self,
        gas: &'a Gas,
        energy: &'a Field,
        span: Span,
    ) -> impl Iterator<Item = (usize, coupling::Zone<'a>)> {
        let channels = &self.physics.channels;
        let kernels = if channels.spectrum.is_grey() { &[] } else { &self.medium.kernels[span.places()] };
        kernels.iter().enumerate().filter_map(move |(n, matrices)| {
            let (matrices, temperature) = (matrices.as_deref()?, gas.temperature.row(span)[n]);
            Some((
                n,
                coupling::Zone {
                    channels,
                    matrices,
                    energy: energy.at(span.zone(n)),
                    temperature,
                    dt: self.diffusion.dt,
                },
            ))
        })
    }
}

/// The equations at a trial state.
pub(super) struct Linearisation {
    /// E₀, with prescribed sources and explicit collisions added.
    pub old: Field,
    /// −∂gain/∂E within each channel.
    pub damping: Field,
    /// ∂gain/∂T and ∂gain/∂Ye, and the gas's response.
    pub feedback: Feedback,
    pub exchange: Exchange,
    /// One over the square of the residual that each channel is allowed.
    pub weights: Field,
    /// The part of each residual that the channel gives up when the trial is accepted. The gas takes the
    /// rest, so that energy and lepton number are conserved however loosely the equations are solved.
    pub correction: Field,
    /// How far scattering and pairs move each zone's radiation in a step, or `None` if they are explicit.
    pub strength: Vec<Option<f64>>,
    /// Their part of ∂gain/∂T.
    kernel_slopes: Field,
    pub scratch: Scratch,
    states: Vec<Thermo>,
    /// Scratch with a value for each channel of a span, and with one for each zone.
    channel_rows: [Vec<f64>; 4],
    zone_rows: [Vec<f64>; 4],
}

/// How far a trial state is from a solution.
#[derive(Clone, Copy, Default)]
pub(super) struct Misfit {
    /// The largest residual on the tile over what is allowed, and its zone.
    pub error: f64,
    pub worst: Option<Span>,
    /// The energy of the tile's brightest channel.
    pub brightest: f64,
    /// The largest diffusion number: the diagonal of −dt ∇·(D∇).
    pub stiffness: f64,
}

impl Misfit {
    /// Takes in a span's squared errors.
    fn note(&mut self, span: Span, errors: &[f64]) {
        let error = largest(errors);
        if error.sqrt() > self.error {
            let k = errors.iter().position(|&value| value == error || value.is_nan()).unwrap_or(0);
            (self.error, self.worst) = (error.sqrt(), Some(span.zone(k * span.len / errors.len())));
        }
    }
}

vectorised! {
    /// For each channel, the energy by which its own error is measured.
    fn find_scales(energy: &[f64], totals: &[f64], share: f64, floor: f64, scale: &mut [f64]) {
        let depth = energy.len() / totals.len();
        by_zone!(depth, totals.len(), |n| [energy] mut [scale] {
            (0..depth).for_each(|k| scale[k] = energy[k] + (floor + ZONE_SHARE * share * totals[n]));
        })
    }
}

vectorised! {
    /// Splits each residual between channel and gas, and weighs it.
    ///
    /// `change` goes from E − E₀ + dt ∇·F to what the channel gains in the end, `ties` from the diffusion's
    /// diagonal to the rounding error that reaches the gas, and `weights` from [`find_scales`].
    /// `errors` are squared.
    fn judge(inputs: [&[f64]; 4], dt: f64, tolerance: f64, change: &mut [f64], ties: &mut [f64], minus_residual: &mut [f64], correction: &mut [f64], weights: &mut [f64], errors: &mut [f64]) {
        let [energy, absorption, damping, gain] = inputs;
        trim!(change.len(), energy, absorption, damping, gain);
        for k in 0..change.len() {
            let (thickness, residual, scale) = (LIGHT_SPEED * dt * absorption[k], change[k] - gain[k], weights[k]);
            let (diffusive, collisional) = (ROUNDING * energy[k] * (1.0 + ties[k]), ROUNDING * energy[k] * damping[k].abs());
            // Where absorption is stiff, a residual is a mistimed exchange with the gas. Elsewhere it is the
            // channel's own, and so is whatever the rounding of the fluxes explains.
            let (own, noise) = (1.0 / (1.0 + thickness), max(min(residual, diffusive), -diffusive));
            correction[k] = min(noise + own * (residual - noise), 0.5 * energy[k]);
            // Of two equal forms, each branch takes the one that does not cancel there.
            change[k] = if thickness > 1.0 { change[k] - correction[k] } else { gain[k] + (residual - correction[k]) };
            minus_residual[k] = -residual;
            let allowed = tolerance * scale * (1.0 + thickness) + diffusive + collisional;
            ties[k] = min(diffusive, collisional) + collisional * own;
            weights[k] = 1.0 / (allowed * allowed);
            errors[k] = residual * residual * weights[k];
        }
    }
}

impl Linearisation {
    pub fn new(layout: Layout, channels: &super::Channels) -> Self {
        let [old, damping, weights, correction, kernel_slopes] =
            [(); 5].map(|()| Field::new(layout, channels.count()));
        Self {
            old,
            damping,
            feedback: Feedback::new(layout, channels.count()),
            exchange: Exchange::new(layout),
            weights,
            correction,
            strength: vec![None; layout.padded(0) * layout.padded(1)],
            kernel_slopes,
            scratch: Scratch::new(channels),
            states: vec![Thermo::default(); layout.zones[0]],
            channel_rows: [(); 4].map(|()| vec![0.0; layout.zones[0] * channels.count()]),
            zone_rows: [(); 4].map(|()| vec![0.0; layout.zones[0]]),
        }
    }

    /// Linearises about the gas's T and Ye and the radiation's `energy`, whose ghost zones are filled, and
    /// writes the right-hand side of the Newton step. Trial zero of a solve settles what is explicit.
    ///
    /// `brightest` is the energy of the brightest channel on the whole grid.
    pub fn evaluate(
        &mut self,
        step: Step<'_>,
        gas: &Gas,
        energy: &Field,
        trial: usize,
        brightest: f64,
        right_side: &mut Field,
    ) -> Misfit {
        let mut misfit = Misfit::default();
        for span in step.spans() {
            self.collide(step, gas, energy, span, trial);
            self.judge_channels(step, energy, span, brightest, right_side.at_mut(span), &mut misfit);
            if step.implicit() {
                self.eliminate_gas(step, gas, span, brightest, right_side.at_mut(span), &mut misfit);
            }
        }
        misfit
    }

    /// Leaves the collisions' gains in the first channel row, and the gas's energies in the first zone row.
    fn collide(&mut self, step: Step<'_>, gas: &Gas, energy: &Field, span: Span, trial: usize) {
        let first = trial == 0;
        let (physics, channels, depth) = (step.physics, &step.physics.channels, energy.depth());
        let (at, states) =
            (Sampler::new(channels, &step.tile.mesh, gas, span, step.time), &mut self.states[..span.len]);
        physics.matter.eos.states(at.zones, states);
        self.exchange.load(
            span,
            at.zones,
            states,
            first.then(|| physics.matter.eos.domain().temperature[0]),
            channels.leptonic,
            &mut self.zone_rows[0][..span.len],
        );

        let ([gain, more, more_damping, unused], damping) =
            (cut(&mut self.channel_rows, span.len * depth), self.damping.at_mut(span));
        let [by_temperature, by_ye] = rows_mut(&mut self.feedback.slopes, span);
        let by_ye = if channels.leptonic { by_ye } else { unused };
        physics.equilibrium.evaluate(at, states, [gain, by_temperature, by_ye]);
        absorb(
            step.medium.absorption.at(span),
            step.diffusion.dt,
            energy.at(span),
            gain,
            by_temperature,
            by_ye,
            damping,
        );

        let (strength, mut explicit) =
            (&mut self.strength[span.places()], rows_mut(&mut self.exchange.explicit, span));
        if first && !channels.spectrum.is_grey() {
            explicit.iter_mut().for_each(|row| row.fill(0.0));
        }
        for (n, zone) in step.coupled(gas, energy, span) {
            if !first && strength[n].is_none() {
                continue;
            }
            let (own, more, more_damping) =
                (n * depth..(n + 1) * depth, &mut more[..depth], &mut more_damping[..depth]);
            let slope = self.kernel_slopes.at_mut(span.zone(n));
            // The slope is dear. It is kept for one more trial, and not found where the last step did without.
            let sloped = if first { strength[n].is_some() } else { trial > 1 };
            coupling::collide(zone, &mut self.scratch, more, sloped.then_some(&mut *slope), more_damping);
            let gentle_on_gas = || {
                let turnover =
                    channels.totals(more)[0].abs() + largest(more_damping) * channels.totals(zone.energy)[0];
                !step.implicit()
                    || STEEPEST * turnover < self.exchange.capacity[0].row(span)[n] * zone.temperature
            };
            let old = self.old.at(span.zone(n));
            let positive = || old.iter().zip(&*more).fold(true, |all, (old, more)| all & (old + more >= 0.0));
            if first && largest(more_damping) < step.gentle && gentle_on_gas() && positive() {
                add_scaled(1.0, more, self.old.at_mut(span.zone(n)));
                [explicit[0][n], explicit[1][n]] = channels.totals(more);
                strength[n] = None;
                continue;
            }
            if first && !sloped {
                coupling::collide(zone, &mut self.scratch, more, Some(&mut *slope), more_damping);
            }
            strength[n] =
                Some(if first { coupling::strength(zone, more_damping) } else { strength[n].unwrap_or(0.0) });
            add_scaled(1.0, more, &mut gain[own.clone()]);
            add_scaled(1.0, slope, &mut by_temperature[own.clone()]);
            add_scaled(1.0, more_damping, &mut damping[own]);
        }
    }

    /// Leaves in the third channel row the rounding errors that reach the gas, and in the last zone row the
    /// radiation's energy.
    fn judge_channels(
        &mut self,
        step: Step<'_>,
        energy: &Field,
        span: Span,
        brightest: f64,
        right_side: &mut [f64],
        misfit: &mut Misfit,
    ) {
        let (channels, own, damping) = (&step.physics.channels, energy.at(span), self.damping.at(span));
        let ([gain, change, ties, errors], totals) =
            (cut(&mut self.channel_rows, own.len()), &mut self.zone_rows[3][..span.len]);
        subtract(own, self.old.at(span), change);
        step.diffusion.add_to(energy, span, change);
        step.diffusion.write_diagonal(span, ties);
        misfit.stiffness = max(largest(ties), misfit.stiffness);
        misfit.brightest = max(largest(own), misfit.brightest);
        if brightest == 0.0 {
            // Nothing shines yet, so go by what is about to.
            let coming =
                (0..ties.len()).map(|k| (change[k] - gain[k]).abs() / (1.0 + ties[k] + damping[k].abs()));
            misfit.brightest = coming.fold(misfit.brightest, max);
        }
        sum_zones(own, &channels.weight, totals);
        let (weights, floor, share) = (
            self.weights.at_mut(span),
            GRID_SHARE * brightest + 1e-120,
            1.0 / channels.weight.iter().sum::<f64>(),
        );
        find_scales(own, totals, share, floor, weights);
        let (inputs, tolerance) =
            ([own, step.medium.absorption.at(span), damping, gain], step.physics.solver.tolerance);
        judge(
            inputs,
            step.diffusion.dt,
            tolerance,
            change,
            ties,
            right_side,
            self.correction.at_mut(span),
            weights,
            errors,
        );
        channels.sum(change, rows_mut(&mut self.exchange.gain, span));
        misfit.note(span, errors);
    }

    /// Judges the gas's equations, and moves the Newton step that they ask for to the right-hand side.
    fn eliminate_gas(
        &mut self,
        step: Step<'_>,
        gas: &Gas,
        span: Span,
        brightest: f64,
        right_side: &mut [f64],
        misfit: &mut Misfit,
    ) {
        let (physics, channels) = (step.physics, &step.physics.channels);
        let ([gain, _, rounding, ..], [energy, leptons, errors, radiation]) =
            (cut(&mut self.channel_rows, right_side.len()), cut(&mut self.zone_rows, span.len));
        sum_zones(rounding, &channels.weight, errors);
        let coldest = physics.matter.eos.domain().temperature[0];
        self.exchange.weigh(
            span,
            gas.zones(span),
            physics.solver.tolerance,
            coldest,
            [energy, leptons],
            errors,
        );
        self.exchange.set_weights(
            span,
            gas.temperature.row(span),
            radiation,
            physics.solver.tolerance,
            GRID_SHARE * brightest,
        );
        misfit.note(span, errors);

        self.feedback.close(channels, &self.exchange.capacity, span);
        let [warming, ye_change] = rows_mut(&mut self.exchange.step, span);
        channels.sum(gain, [warming, ye_change]);
        add_scaled(1.0, energy, warming);
        add_scaled(1.0, leptons, ye_change);
        self.feedback.answer(channels, span, -1.0, [warming, ye_change], right_side);
    }
}
