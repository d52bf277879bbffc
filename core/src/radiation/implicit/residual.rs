//! The implicit equations of a step (eqs. 49 and H3), put together from their terms at a trial state.
//!
//! ```text
//! E − E₀ + dt ∇·F − dt S = 0,    erg/cm³ in each channel
//! ```
//! Each zone also has the gas's two equations. They are local, so T and Ye are eliminated as a [`Border`].

use super::convergence::{Convergence, Errors, GasTerms, Terms};
use super::setting::Setting;
use crate::budget::Amounts;
use crate::hydro::Fluid;
use crate::matter::Thermo;
use crate::mesh::{Field, Layout, Span};
use crate::radiation::equilibrium::Spectra;
use crate::radiation::terms::absorption;
use crate::radiation::terms::collisions::{self, Collisions, Source};
use crate::radiation::terms::exchange::{self, Exchange};
use crate::radiation::{Channels, Sampler};
use crate::rows::{add_scaled, largest, subtract};
use crate::simd::trim;
use crate::solvers::Border;

/// Where scattering and pairs change no channel, nor the gas's temperature, faster than this much in a step,
/// they are evaluated once, at the first guess. That is stable up to a third, and as accurate as the rest.
pub(super) const EXPLICIT_LIMIT: f64 = 0.2;
/// No collision rate grows faster than this power of the temperature; that of pairs goes as the ninth.
const STEEPEST: f64 = 10.0;

/// The equations at a trial state.
pub(super) struct Equations {
    /// E₀, with prescribed sources and explicit collisions added.
    pub old: Field,
    /// −dt ∂S/∂E within each channel.
    pub damping: Field,
    /// Its columns are dt ∂S/∂T and dt ∂S/∂Ye. The second is unused if Ye cannot change.
    pub border: Border,
    /// The Newton step of T and Ye.
    pub gas_step: [Field; 2],
    /// Minus the changes in T and Ye that go with the last vector that the Jacobian was applied to.
    pub gas_response: [Field; 2],
    pub exchange: Exchange,
    pub collisions: Collisions,
    pub convergence: Convergence,
    /// How far scattering and pairs move each zone's radiation in a step, or `None` if they are explicit.
    pub strength: Vec<Option<f64>>,
    /// Their part of dt ∂S/∂T.
    kernel_slopes: Field,
    rows: Rows,
}

/// Values for one span.
struct Rows {
    states: Vec<Thermo>,
    gas_change: Amounts<Vec<f64>>,
    equilibrium: Spectra<Vec<f64>>,
    /// As in [`Terms`].
    gain: Vec<f64>,
    change: Vec<f64>,
    stiffness: Vec<f64>,
    /// One zone's gain and damping by scattering and pairs.
    kernel_gain: Vec<f64>,
    kernel_damping: Vec<f64>,
    /// Takes dt ∂S/∂Ye where Ye cannot change.
    discarded: Vec<f64>,
}

impl Equations {
    pub fn new(layout: Layout, channels: &Channels) -> Self {
        let (depth, zones) = (channels.count(), layout.zones[0]);
        let [old, damping, kernel_slopes] = [(); 3].map(|()| Field::new(layout, depth));
        let [gas_step, gas_response] = [(); 2].map(|()| [(); 2].map(|()| Field::new(layout, 1)));
        let row = || vec![0.0; zones * depth];
        let rows = Rows {
            states: vec![Thermo::default(); zones],
            gas_change: Amounts { energy: vec![0.0; zones], leptons: vec![0.0; zones] },
            equilibrium: Spectra { value: row(), by_temperature: row(), by_ye: row() },
            gain: row(),
            change: row(),
            stiffness: row(),
            kernel_gain: vec![0.0; depth],
            kernel_damping: vec![0.0; depth],
            discarded: row(),
        };
        Self {
            old,
            damping,
            border: Border::new(layout, depth),
            gas_step,
            gas_response,
            exchange: Exchange::new(layout),
            collisions: Collisions::new(channels),
            convergence: Convergence::new(layout, depth),
            strength: vec![None; layout.padded(0) * layout.padded(1)],
            kernel_slopes,
            rows,
        }
    }

    /// Linearises eqs. 49 and H3 about the `fluid`, whose radiation has its ghost zones, and writes the right-hand
    /// side of the Newton step. Trial zero of a solve decides what is explicit. `brightest` is over the whole grid.
    pub fn evaluate(
        &mut self,
        setting: Setting,
        fluid: &Fluid,
        trial: usize,
        brightest: f64,
        right_side: &mut Field,
    ) -> Errors {
        for span in setting.spans() {
            self.absorb(setting, fluid, span, trial);
            self.collide(setting, fluid, span, trial);
            let (energy, Rows { gain, change, stiffness, .. }) = (fluid.radiation.at(span), &mut self.rows);
            trim!(mut energy.len(), gain, change, stiffness);
            subtract(energy, self.old.at(span), change);
            setting.diffusion.add_to(&fluid.radiation, span, change);
            setting.diffusion.write_diagonal(span, stiffness);
            subtract(gain, change, right_side.at_mut(span));

            let (damping, absorption) = (self.damping.at(span), setting.medium.absorption.at(span));
            let terms = Terms { energy, change, stiffness, gain, damping, absorption };
            let gained = self.convergence.test_channels(setting, span, terms, brightest);
            let Exchange { capacity, gain: Amounts { energy, leptons }, .. } = &mut self.exchange;
            capacity
                .constraints(&setting.physics.channels)
                .sum(gained, [energy.at_mut(span), leptons.at_mut(span)]);
            if setting.physics.is_coupled() {
                let (zones, Amounts { energy, leptons }) = (fluid.gas.zones(span), &mut self.rows.gas_change);
                exchange::find_change(&self.exchange, span, zones, energy, leptons);
                let gas =
                    GasTerms { span, zones, exchange: &self.exchange, change: Amounts { energy, leptons } };
                self.convergence.test_gas(setting, gas, brightest);
                self.eliminate_gas(&setting.physics.channels, span, right_side.at_mut(span));
            }
        }
        std::mem::take(&mut self.convergence.errors)
    }

    /// Finds the gas's state, and starts the gain and its derivatives with those of absorption and emission.
    fn absorb(&mut self, setting: Setting, fluid: &Fluid, span: Span, trial: usize) {
        let (physics, energy, rows) = (setting.physics, fluid.radiation.at(span), &mut self.rows);
        let at = Sampler::new(&physics.channels, &setting.tile.mesh, &fluid.gas, span, setting.time);
        let states = &mut rows.states[..span.len];
        physics.matter.states(&fluid.gas, span, states);
        self.exchange.load(span, at.zones, states, physics.channels.leptonic);
        if trial == 0 {
            self.exchange.begin(span, at.zones, physics.matter.domain().temperature[0]);
        }
        let Rows { equilibrium: Spectra { value, by_temperature, by_ye }, gain, .. } = rows;
        trim!(mut energy.len(), value, by_temperature, by_ye, gain);
        physics.equilibrium.evaluate(at, &rows.states[..span.len], Spectra { value, by_temperature, by_ye });
        let equilibrium = Spectra { value, by_temperature, by_ye };
        let [by_temperature, by_ye] = self.border.columns.each_mut().map(|column| column.at_mut(span));
        let by_ye = if physics.channels.leptonic { by_ye } else { &mut rows.discarded };
        let source = absorption::Source { gain, damping: self.damping.at_mut(span), by_temperature, by_ye };
        let (opacity, dt) = (setting.medium.absorption.at(span), setting.diffusion.dt);
        absorption::source(opacity, equilibrium, energy, dt, source);
    }

    /// Adds those of scattering and pairs, or takes these explicitly.
    fn collide(&mut self, setting: Setting, fluid: &Fluid, span: Span, trial: usize) {
        let (channels, depth, first) = (&setting.physics.channels, fluid.radiation.depth(), trial == 0);
        let (strength, explicit) = (&mut self.strength[span.places()], &mut self.exchange.explicit);
        let (gain, damping) = (&mut self.rows.kernel_gain[..], &mut self.rows.kernel_damping[..]);
        if first && !channels.spectrum.is_grey() {
            explicit.energy.at_mut(span).fill(0.0);
            explicit.leptons.at_mut(span).fill(0.0);
        }
        for (n, zone) in setting.with_kernels(fluid, span) {
            if !first && strength[n].is_none() {
                continue;
            }
            let (place, slope) = (span.zone(n), self.kernel_slopes.at_mut(span.zone(n)));
            // The slope is dear. It is kept for one more trial, and not found where the last step did without.
            let sloped = if first { strength[n].is_some() } else { trial > 1 };
            let by_temperature = &mut slope[..if sloped { depth } else { 0 }];
            collisions::source(zone, &mut self.collisions, Source { gain, damping, by_temperature });
            let is_weak_on_gas = || {
                let turnover = channels.totals(gain).energy.abs()
                    + largest(damping) * channels.totals(zone.energy).energy;
                let heat = self.exchange.capacity.heat.row(span)[n] * zone.temperature;
                !setting.physics.is_coupled() || STEEPEST * turnover < heat
            };
            let stays_positive = || {
                self.old
                    .at(place)
                    .iter()
                    .zip(&*gain)
                    .fold(true, |all, (a, b)| all & ((a + b >= 0.0) | (*a < 0.0)))
            };
            if first && largest(damping) < setting.explicit_limit && is_weak_on_gas() && stays_positive() {
                add_scaled(1.0, gain, self.old.at_mut(place));
                let Amounts { energy, leptons } = channels.totals(gain);
                (explicit.energy.at_mut(span)[n], explicit.leptons.at_mut(span)[n], strength[n]) =
                    (energy, leptons, None);
                continue;
            }
            if first && !sloped {
                let source = Source::<&mut [f64]> { gain, damping, by_temperature: slope };
                collisions::source(zone, &mut self.collisions, source);
            }
            strength[n] = if first { Some(collisions::strength(zone, damping)) } else { strength[n] };
            add_scaled(1.0, gain, &mut self.rows.gain[n * depth..][..depth]);
            add_scaled(1.0, slope, self.border.columns[0].at_mut(place));
            add_scaled(1.0, damping, self.damping.at_mut(place));
        }
    }

    /// Finds the Newton step of T and Ye at fixed E, and moves what the channels gain by it to the right-hand side.
    fn eliminate_gas(&mut self, channels: &Channels, span: Span, right_side: &mut [f64]) {
        let constraints = self.exchange.capacity.constraints(channels);
        let [energy, leptons] = self.gas_step.each_mut().map(|field| field.at_mut(span));
        constraints.sum(&self.rows.gain, [energy, leptons]);
        add_scaled(1.0, &self.rows.gas_change.energy, energy);
        add_scaled(1.0, &self.rows.gas_change.leptons, leptons);
        self.border.factor(constraints, span);
        self.border.solve(constraints, span, -1.0, [energy, leptons], right_side);
    }
}
