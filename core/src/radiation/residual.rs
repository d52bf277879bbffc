//! The implicit equations of a step, and their linearisation about a trial state.
//!
//! For each channel, `E − E₀ + dt ∇·F − gain = 0`, where `gain` is what collisions give it in the step.
//! For each zone, the gas's energy and its electrons fall by what the channels gain. Those two equations
//! are local, so they are solved for the changes in T and Ye and leave a system in the channels alone.

use super::absorption::absorb;
use super::coupling::{self, Scratch};
use super::{Channels, Medium, Physics, Sampler};
use crate::constants::{ATOMIC_MASS, LIGHT_SPEED};
use crate::hydro::Gas;
use crate::math::max;
use crate::matter::Thermo;
use crate::mesh::{Field, Layout, Span};
use crate::parallel::Tile;
use crate::problem::Coupling;
use crate::simd::{by_zone, dot, trim, vectorised};
use crate::solvers::Diffusion;

/// A bound on the rounding error of a short sum, relative to its largest term.
const ROUNDING: f64 = 16.0 * f64::EPSILON;
/// A channel is solved to the tolerance times its own energy plus this share of its zone's mean channel,
const ZONE_SHARE: f64 = 1e-3;
/// plus this share of the brightest channel anywhere.
const GRID_SHARE: f64 = 1e-14;

/// What is fixed while a step's equations are solved.
#[derive(Clone, Copy)]
pub(super) struct Step<'a> {
    pub tile: &'a Tile,
    pub physics: &'a Physics,
    pub medium: &'a Medium,
    pub diffusion: Diffusion<'a>,
    /// The time at its end.
    pub time: f64,
}

impl<'a> Step<'a> {
    pub fn implicit(self) -> bool {
        self.physics.settings.coupling == Coupling::Implicit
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

/// The gas's two equations in one zone. Pairs are (energy, leptons) for equations and (T, Ye) for unknowns.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Exchange {
    /// The gas's energy (erg/g) and Ye before the solve.
    pub start: [f64; 2],
    /// The derivatives of the gas's own contents: energy by T, energy by Ye, and electrons by Ye.
    pub capacity: [f64; 3],
    /// How T and Ye answer a loss by the channels, once emission has followed them.
    pub response: [[f64; 2]; 2],
    /// The Newton step of T and Ye if no channel were to change.
    pub step: [f64; 2],
    /// What the radiation gains from the gas if the trial state is accepted.
    pub gain: [f64; 2],
    /// ∂(μ/T)/∂Ye.
    pub degeneracy: f64,
    /// How far scattering and pairs move the radiation in a step.
    pub strength: f64,
}

impl Exchange {
    /// The inverse of the gas's capacities plus what the channels add for each unit of T and of Ye.
    #[inline(always)]
    pub fn inverse(&self, by_temperature: [f64; 2], by_ye: [f64; 2]) -> [[f64; 2]; 2] {
        let (a, b) = (self.capacity[0] + by_temperature[0], self.capacity[1] + by_ye[0]);
        let (c, d) = (by_temperature[1], self.capacity[2] + by_ye[1]);
        let determinant = a * d - b * c;
        let scale = if determinant == 0.0 { 0.0 } else { 1.0 / determinant };
        [[d * scale, -b * scale], [-c * scale, a * scale]]
    }
}

#[inline(always)]
pub(super) fn times(matrix: [[f64; 2]; 2], vector: [f64; 2]) -> [f64; 2] {
    [matrix[0][0] * vector[0] + matrix[0][1] * vector[1], matrix[1][0] * vector[0] + matrix[1][1] * vector[1]]
}

/// The equations at a trial state.
pub(super) struct Linearisation {
    /// E₀, with any prescribed source added.
    pub old: Field,
    /// −∂gain/∂E within each channel, ∂gain/∂T and ∂gain/∂Ye.
    pub damping: Field,
    pub by_temperature: Field,
    pub by_ye: Field,
    /// One over the square of the residual that each channel is allowed.
    pub weights: Field,
    /// The part of each residual that the channel gives up when the trial is accepted. The gas takes the
    /// rest, so that energy and lepton number are conserved however loosely the equations are solved.
    pub correction: Field,
    /// For each of the tile's zones, ghosts included.
    pub exchange: Vec<Exchange>,
    pub scratch: Scratch,
    states: Vec<Thermo>,
    /// Rows of collisional gains, changes less diffusion, the diffusion's diagonal, and errors.
    rows: [Vec<f64>; 4],
}

/// How far a trial state is from a solution.
#[derive(Clone, Copy)]
pub(super) struct Misfit {
    /// The largest residual on the tile over what is allowed, and its row.
    pub error: f64,
    pub worst: Option<Span>,
    /// The energy of the tile's brightest channel.
    pub brightest: f64,
}

/// A row's inputs to [`judge`] and [`balance`].
#[derive(Clone, Copy)]
struct Row<'a> {
    channels: &'a Channels,
    energy: &'a [f64],
    absorption: &'a [f64],
    damping: &'a [f64],
    gain: &'a [f64],
    gas: crate::matter::Zones<'a>,
    states: &'a [Thermo],
    dt: f64,
    tolerance: f64,
}

vectorised! {
    /// Splits each residual between channel and gas, and weighs it.
    ///
    /// `change` goes from E − E₀ + dt ∇·F to what the channel gains in the end, and `ties` from the
    /// diffusion's diagonal to the rounding error that reaches the gas.
    fn judge(row: Row<'_>, floor: f64, change: &mut [f64], ties: &mut [f64], minus_residual: &mut [f64], correction: &mut [f64], weights: &mut [f64], errors: &mut [f64]) {
        let (depth, Row { energy, absorption, damping, gain, .. }) = (row.channels.count(), row);
        let share = 1.0 / row.channels.weight.iter().sum::<f64>();
        by_zone!(depth, row.states.len(), |n| [energy, absorption, damping, gain] mut [change, ties, minus_residual, correction, weights, errors] {
            let faint = floor + ZONE_SHARE * share * dot(energy, &row.channels.weight);
            let heat = share * row.gas.density[n] * row.states[n].energy_by_temperature * row.gas.temperature[n];
            for k in 0..depth {
                let (thickness, residual, scale) = (LIGHT_SPEED * row.dt * absorption[k], change[k] - gain[k], energy[k] + faint);
                // Where absorption is stiff, a residual is a mistimed exchange with the gas. Elsewhere it is
                // the channel's own.
                let own = 1.0 / (1.0 + thickness);
                correction[k] = crate::math::min(own * residual, 0.5 * energy[k]);
                // Of two equal forms, each branch takes the one that does not cancel there.
                change[k] = if thickness > 1.0 { change[k] - correction[k] } else { gain[k] + (residual - correction[k]) };
                minus_residual[k] = -residual;
                let rounding = ROUNDING * energy[k] * (1.0 + ties[k]);
                let allowed = row.tolerance * (scale + crate::math::min(thickness * scale, heat)) + rounding + ROUNDING * energy[k] * damping[k].abs();
                ties[k] = rounding * thickness * own + ROUNDING * energy[k] * damping[k].abs() * own;
                weights[k] = 1.0 / (allowed * allowed);
                errors[k] = residual * residual * weights[k];
            }
        })
    }
}

vectorised! {
    /// Sets up the gas's equations, eliminates them from `right_side`, and writes each zone's squared error.
    fn balance(row: Row<'_>, coldest: f64, gained: &[f64], rounding: &[f64], by_temperature: &[f64], by_ye: &[f64], exchange: &mut [Exchange], right_side: &mut [f64], errors: &mut [f64]) {
        let (depth, channels, gain) = (row.channels.count(), row.channels, row.gain);
        by_zone!(depth, row.states.len(), |n| [gain, gained, rounding, by_temperature, by_ye] mut [right_side, errors] {
            let (zone, state, density, temperature) = (&mut exchange[n], &row.states[n], row.gas.density[n], row.gas.temperature[n]);
            let baryons = density * (1.0 / ATOMIC_MASS);
            let moved = [density * (state.energy - zone.start[0]), baryons * (row.gas.ye[n] - zone.start[1])];
            zone.capacity = [density * state.energy_by_temperature, density * state.energy_by_ye, baryons];
            zone.response = zone.inverse(channels.totals(by_temperature), channels.totals(by_ye));
            zone.gain = channels.totals(gained);
            let collided = channels.totals(gain);
            zone.step = times(zone.response, [-(moved[0] + collided[0]), -(moved[1] + collided[1])]);
            zone.degeneracy = state.potential_by_ye / max(temperature, super::equilibrium::COLDEST);
            for k in 0..depth {
                right_side[k] += by_temperature[k] * zone.step[0] + by_ye[k] * zone.step[1];
            }
            let surplus = moved[0] + zone.gain[0];
            let allowed = row.tolerance * zone.capacity[0] * temperature + ROUNDING * density * state.energy.abs() + dot(rounding, &channels.weight);
            // Gas at the lowest temperature there is cannot follow a further loss.
            let energy_error = if surplus == 0.0 || (temperature <= coldest && surplus > 0.0) { 0.0 } else { surplus / allowed };
            let lepton_error = (moved[1] + zone.gain[1]) / (0.1 * row.tolerance * baryons);
            errors[0] += energy_error * energy_error + lepton_error * lepton_error;
        })
    }
}

vectorised! {
    /// The largest value, or infinity if one is not a number. None may be negative.
    pub(super) fn largest(values: &[f64]) -> f64 {
        let bits = values.iter().fold(0, |most, value| (value.to_bits() & (u64::MAX >> 1)).max(most));
        f64::from_bits(bits.min(f64::INFINITY.to_bits()))
    }
}

vectorised! {
    fn subtract(a: &[f64], b: &[f64], out: &mut [f64]) {
        trim!(out.len(), a, b);
        (0..out.len()).for_each(|k| out[k] = a[k] - b[k]);
    }
}

vectorised! {
    fn measure_strength(zone: coupling::Zone<'_>, absorption: &[f64], damping: &[f64], spare: &mut [f64]) -> f64 {
        let absorption = &absorption[..damping.len()];
        coupling::strength(zone.channels.spectrum.groups(), zone.energy, damping, |k| LIGHT_SPEED * zone.dt * absorption[k], spare)
    }
}

impl Linearisation {
    pub fn new(layout: Layout, channels: &Channels) -> Self {
        let [old, damping, by_temperature, by_ye, weights, correction] =
            [(); 6].map(|()| Field::new(layout, channels.count()));
        Self {
            old,
            damping,
            by_temperature,
            by_ye,
            weights,
            correction,
            exchange: vec![Exchange::default(); layout.padded(0) * layout.padded(1)],
            scratch: Scratch::new(channels),
            states: vec![Thermo::default(); layout.zones[0]],
            rows: [(); 4].map(|()| vec![0.0; layout.zones[0] * channels.count()]),
        }
    }

    /// Linearises about the gas's T and Ye and the radiation's `energy`, whose ghost zones are filled, and
    /// writes the right-hand side of the Newton step. The `first` trial of a solve is the gas's starting state.
    ///
    /// `brightest` is the energy of the brightest channel on the whole grid.
    pub fn evaluate(
        &mut self,
        step: Step<'_>,
        gas: &Gas,
        energy: &Field,
        first: bool,
        brightest: f64,
        right_side: &mut Field,
    ) -> Misfit {
        let (physics, channels, dt) = (step.physics, &step.physics.channels, step.diffusion.dt);
        let (depth, coldest) = (channels.count(), physics.matter.eos.domain().temperature[0]);
        let mut misfit = Misfit { error: 0.0, worst: None, brightest: 0.0 };
        for span in step.tile.mesh.layout.rows() {
            let [gain, change, ties, errors] = &mut self.rows;
            let (by_temperature, by_ye, damping) =
                (self.by_temperature.at_mut(span), self.by_ye.at_mut(span), self.damping.at_mut(span));
            let (at, exchange) = (
                Sampler::new(channels, &step.tile.mesh, gas, span, step.time),
                &mut self.exchange[span.places()],
            );
            physics.matter.eos.states(at.zones, &mut self.states);
            if first {
                exchange
                    .iter_mut()
                    .zip(&self.states)
                    .zip(at.zones.ye)
                    .for_each(|((zone, state), &ye)| zone.start = [state.energy, ye]);
            }
            let absorption = step.medium.absorption.at(span);
            physics.equilibrium.evaluate(at, &self.states, [gain, by_temperature, by_ye]);
            absorb(absorption, dt, energy.at(span), gain, by_temperature, by_ye, damping);
            for (n, zone) in step.coupled(gas, energy, span) {
                let own = n * depth..(n + 1) * depth;
                coupling::collide(
                    zone,
                    &mut self.scratch,
                    &mut gain[own.clone()],
                    &mut by_temperature[own.clone()],
                    &mut damping[own.clone()],
                );
                exchange[n].strength =
                    measure_strength(zone, &absorption[own.clone()], &damping[own], &mut errors[..depth]);
            }

            subtract(energy.at(span), self.old.at(span), change);
            step.diffusion.add_to(energy, span, change);
            ties.fill(0.0);
            step.diffusion.add_diagonal(span, ties);
            if brightest == 0.0 {
                // Nothing shines yet, so go by what is about to.
                let coming =
                    (0..ties.len()).map(|k| (change[k] - gain[k]).abs() / (1.0 + ties[k] + damping[k].abs()));
                misfit.brightest = coming.fold(misfit.brightest, max);
            }
            let (states, tolerance) = (&self.states[..], physics.solver.tolerance);
            let row = Row {
                channels,
                energy: energy.at(span),
                absorption,
                damping,
                gain,
                gas: at.zones,
                states,
                dt,
                tolerance,
            };
            let (right_side, floor) = (right_side.at_mut(span), GRID_SHARE * brightest + 1e-120);
            judge(
                row,
                floor,
                change,
                ties,
                right_side,
                self.correction.at_mut(span),
                self.weights.at_mut(span),
                errors,
            );
            if step.implicit() {
                balance(row, coldest, change, ties, by_temperature, by_ye, exchange, right_side, errors);
            } else {
                exchange
                    .iter_mut()
                    .zip(change.chunks(depth))
                    .for_each(|(zone, gained)| zone.gain = channels.totals(gained));
            }
            misfit.brightest = max(largest(energy.at(span)), misfit.brightest);
            let error = largest(errors);
            if error.sqrt() > misfit.error {
                let k = errors.iter().position(|&value| value == error || value.is_nan()).unwrap_or(0);
                misfit = Misfit { error: error.sqrt(), worst: Some(span.zone(k / depth)), ..misfit };
            }
        }
        misfit
    }
}
