//! A zone's collisions, S in eq. 20, with the gas's side of them. Nothing here knows of other zones.
//!
//! They couple a zone's channels to each other, and to its T and Ye. The gas's two equations are eliminated as a
//! [`Schur`] complement, which leaves a matrix L on the channels alone.

mod absorption;
mod context;
mod exchange;
mod inelastic;
mod occupancy;
mod pairs;
mod pauli;
mod scattering;

pub(super) use context::Context;
pub(super) use exchange::{Exchange, apply as apply_exchange};
pub(super) use inelastic::Inelastic;
pub(super) use pauli::enforce_exclusion;

use super::equilibrium::Spectra;
use super::{Channels, Field, Fluid, Physics, Sampler, Span};
use crate::budget::Amounts;
use crate::matter::Thermo;
use crate::mesh::Layout;
use crate::rows::{add_scaled, largest, multiply};
use crate::simd::trim;
use crate::solvers::{Blocks, Local, Preconditioner, Schur, Stencil};
use inelastic::Source;

/// Where scattering and pairs change no channel, nor the gas's temperature, faster than this much in a step,
/// they are evaluated once, at the first guess. That is stable up to a third, and as accurate as the rest.
pub(super) const EXPLICIT_LIMIT: f64 = 0.2;
/// No collision rate grows faster than this power of the temperature; that of pairs goes as the ninth.
const STEEPEST: f64 = 10.0;

/// Where scattering and pairs move more than this much of the radiation in a step, the preconditioner inverts
/// each species' block of groups.
const STIFF: f64 = 1.0;

/// The collisions on a tile, linearised about a trial state.
pub(super) struct Collisions {
    /// −dt ∂S/∂E within each channel.
    pub damping: Field,
    /// Its columns are dt ∂S/∂T and dt ∂S/∂Ye. The second is unused if Ye cannot change.
    schur: Schur,
    /// The Newton step of T and Ye.
    pub gas_step: [Field; 2],
    /// Minus the changes in T and Ye that go with the last vector that L was applied to.
    gas_response: [Field; 2],
    pub exchange: Exchange,
    inelastic: Inelastic,
    /// How far scattering and pairs move each zone's radiation in a step, or `None` if they are explicit.
    strength: Vec<Option<f64>>,
    /// Their part of dt ∂S/∂T.
    kernel_slopes: Field,
    pub rows: Rows,
}

/// Values for the last span that was evaluated.
pub(super) struct Rows {
    /// S dt in each channel.
    pub gain: Vec<f64>,
    /// What the gas has gained at the trial state.
    pub gas_change: Amounts<Vec<f64>>,
    states: Vec<Thermo>,
    equilibrium: Spectra<Vec<f64>>,
    /// One zone's gain and damping by scattering and pairs.
    kernel_gain: Vec<f64>,
    kernel_damping: Vec<f64>,
    /// Takes dt ∂S/∂Ye where Ye cannot change.
    discarded: Vec<f64>,
}

impl Collisions {
    pub fn new(layout: Layout, channels: &Channels) -> Self {
        let (depth, zones) = (channels.count(), layout.zones[0]);
        let [damping, kernel_slopes] = [(); 2].map(|()| Field::new(layout, depth));
        let [gas_step, gas_response] = [(); 2].map(|()| [(); 2].map(|()| Field::new(layout, 1)));
        let row = || vec![0.0; zones * depth];
        let rows = Rows {
            gain: row(),
            gas_change: Amounts { energy: vec![0.0; zones], leptons: vec![0.0; zones] },
            states: vec![Thermo::default(); zones],
            equilibrium: Spectra { value: row(), by_temperature: row(), by_ye: row() },
            kernel_gain: vec![0.0; depth],
            kernel_damping: vec![0.0; depth],
            discarded: row(),
        };
        let (schur, exchange, inelastic) =
            (Schur::new(layout, depth), Exchange::new(layout), Inelastic::new(channels));
        let strength = vec![None; layout.padded(0) * layout.padded(1)];
        Self { damping, schur, gas_step, gas_response, exchange, inelastic, strength, kernel_slopes, rows }
    }

    /// Linearises a span about the `fluid`. Trial zero of a solve decides what is explicit, and adds that to E₀, `old`.
    pub fn evaluate(&mut self, at: Context, fluid: &Fluid, span: Span, trial: usize, old: &mut Field) {
        self.absorb(at, fluid, span, trial);
        self.add_inelastic(at, fluid, span, trial, old);
        if at.physics.is_coupled() {
            let Amounts { energy, leptons } = &mut self.rows.gas_change;
            exchange::find_change(&self.exchange, span, fluid.gas.zones(span), energy, leptons);
        }
    }

    /// Finds the gas's state, and starts the gain and its derivatives with those of absorption and emission.
    fn absorb(&mut self, at: Context, fluid: &Fluid, span: Span, trial: usize) {
        let (physics, energy, rows) = (at.physics, fluid.radiation.at(span), &mut self.rows);
        let sampler = Sampler::new(&physics.channels, &at.tile.mesh, &fluid.gas, span, at.time);
        let states = &mut rows.states[..span.len];
        physics.eos.states(&fluid.gas, span, states);
        self.exchange.load(span, sampler.zones, states, physics.channels.leptonic);
        if trial == 0 {
            self.exchange.begin(span, sampler.zones, physics.eos.domain().temperature[0]);
        }
        let Rows { equilibrium: Spectra { value, by_temperature, by_ye }, gain, .. } = rows;
        trim!(mut energy.len(), value, by_temperature, by_ye, gain);
        physics.equilibrium.evaluate(
            sampler,
            &rows.states[..span.len],
            Spectra { value, by_temperature, by_ye },
        );
        let equilibrium = Spectra { value, by_temperature, by_ye };
        let [by_temperature, by_ye] = self.schur.columns.each_mut().map(|column| column.at_mut(span));
        let by_ye = if physics.channels.leptonic { by_ye } else { &mut rows.discarded };
        let source = absorption::Source { gain, damping: self.damping.at_mut(span), by_temperature, by_ye };
        let (opacity, dt) = (at.medium.absorption.at(span), at.dt);
        absorption::source(opacity, equilibrium, energy, dt, source);
    }

    /// Adds those of scattering and pairs, or takes these explicitly.
    fn add_inelastic(&mut self, at: Context, fluid: &Fluid, span: Span, trial: usize, old: &mut Field) {
        let (channels, depth, first) = (&at.physics.channels, fluid.radiation.depth(), trial == 0);
        let (strength, explicit) = (&mut self.strength[span.places()], &mut self.exchange.explicit);
        let (gain, damping) = (&mut self.rows.kernel_gain[..], &mut self.rows.kernel_damping[..]);
        if first && !channels.spectrum.is_grey() {
            explicit.energy.at_mut(span).fill(0.0);
            explicit.leptons.at_mut(span).fill(0.0);
        }
        for (n, zone) in at.with_kernels(fluid, span) {
            if !first && strength[n].is_none() {
                continue;
            }
            let (place, slope) = (span.zone(n), self.kernel_slopes.at_mut(span.zone(n)));
            // The slope is expensive. It is kept for one more trial, and not found where the last step did without.
            let sloped = if first { strength[n].is_some() } else { trial > 1 };
            let by_temperature = &mut slope[..if sloped { depth } else { 0 }];
            inelastic::source(zone, &mut self.inelastic, Source { gain, damping, by_temperature });
            let is_weak_on_gas = || {
                let turnover = channels.totals(gain).energy.abs()
                    + largest(damping) * channels.totals(zone.energy).energy;
                let heat = self.exchange.capacity.heat.row(span)[n] * zone.temperature;
                !at.physics.is_coupled() || STEEPEST * turnover < heat
            };
            let stays_positive = || {
                old.at(place).iter().zip(&*gain).fold(true, |all, (a, b)| all & ((a + b >= 0.0) | (*a < 0.0)))
            };
            if first && largest(damping) < at.explicit_limit && is_weak_on_gas() && stays_positive() {
                add_scaled(1.0, gain, old.at_mut(place));
                let Amounts { energy, leptons } = channels.totals(gain);
                (explicit.energy.at_mut(span)[n], explicit.leptons.at_mut(span)[n], strength[n]) =
                    (energy, leptons, None);
                continue;
            }
            if first && !sloped {
                let source = Source::<&mut [f64]> { gain, damping, by_temperature: slope };
                inelastic::source(zone, &mut self.inelastic, source);
            }
            strength[n] = if first { Some(inelastic::strength(zone, damping)) } else { strength[n] };
            add_scaled(1.0, gain, &mut self.rows.gain[n * depth..][..depth]);
            add_scaled(1.0, slope, self.schur.columns[0].at_mut(place));
            add_scaled(1.0, damping, self.damping.at_mut(place));
        }
    }

    /// Finds the Newton step of T and Ye at fixed E, and moves what the channels gain by it to the right-hand side.
    pub fn eliminate_gas(&mut self, channels: &Channels, span: Span, right_side: &mut [f64]) {
        let constraints = self.exchange.capacity.constraints(channels);
        let [energy, leptons] = self.gas_step.each_mut().map(|field| field.at_mut(span));
        constraints.sum(&self.rows.gain, [energy, leptons]);
        add_scaled(1.0, &self.rows.gas_change.energy, energy);
        add_scaled(1.0, &self.rows.gas_change.leptons, leptons);
        self.schur.factor(constraints, span);
        self.schur.solve(constraints, span, -1.0, [energy, leptons], right_side);
    }

    /// `out` = L `vector`.
    pub fn apply(&mut self, at: Context, fluid: &Fluid, span: Span, vector: &[f64], out: &mut [f64]) {
        let depth = fluid.radiation.depth();
        multiply(self.damping.at(span), vector, out);
        for (n, zone) in at.with_kernels(fluid, span) {
            if self.strength[span.places()][n].is_some() {
                let own = n * depth..(n + 1) * depth;
                inelastic::add_loss(zone, &mut self.inelastic, &vector[own.clone()], &mut out[own]);
            }
        }
        if at.physics.is_coupled() {
            let constraints = self.exchange.capacity.constraints(&at.physics.channels);
            let [energy, leptons] = self.gas_response.each_mut().map(|field| field.at_mut(span));
            constraints.sum(out, [energy, leptons]);
            self.schur.solve(constraints, span, -1.0, [energy, leptons], out);
        }
        add_scaled(1.0, vector, out);
    }

    /// Adds to the Newton step of T and Ye what goes with a `length` of that vector.
    pub fn complete_gas_step(&mut self, physics: &Physics, length: f64) {
        let unknowns = usize::from(physics.is_coupled()) * (1 + usize::from(physics.channels.leptonic));
        for (response, step) in self.gas_response.iter().zip(&mut self.gas_step).take(unknowns) {
            add_scaled(-length, response.all(), step.all_mut());
        }
    }

    /// L, as the preconditioner sees it.
    pub fn local<'a>(&'a self, physics: &'a Physics) -> Local<'a> {
        let constraints = self.exchange.capacity.constraints(&physics.channels);
        Local { damping: &self.damping, schur: &self.schur, constraints, has_schur: physics.is_coupled() }
    }

    /// Room for the dense blocks of L.
    pub fn blocks(&self) -> Blocks {
        self.inelastic.blocks()
    }

    /// Gives the `preconditioner` the `transport` and L, with dense blocks where they are needed. Collective.
    pub fn factor(
        &self,
        at: Context,
        fluid: &Fluid,
        (transport, coarsen): (Stencil, bool),
        preconditioner: &mut Preconditioner,
    ) {
        let mut work = self.inelastic.clone();
        preconditioner.factor(at.tile, (self.local(at.physics), transport), coarsen, |span, all| {
            let stiff =
                at.with_kernels(fluid, span).filter(|&(n, _)| self.strength[span.places()][n] > Some(STIFF));
            for (place, zone) in stiff.map(|(n, zone)| (span.zone(n), zone)) {
                all.add(place, |blocks, links| {
                    inelastic::write_blocks(zone, &mut work, self.damping.at(place), blocks, links)
                });
            }
        });
    }
}
