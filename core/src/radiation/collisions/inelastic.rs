//! The collisions that couple a zone's channels, added up (eq. H6): [`scattering`] and [`pairs`].

use super::occupancy::{Occupancies, Rates, Zone};
use super::{pairs, scattering};
use crate::constants::LIGHT_SPEED;
use crate::math::{max, square};
use crate::radiation::Channels;
use crate::radiation::equilibrium::COLDEST;
use crate::radiation::medium::{Matrices, Packed};
use crate::rows::largest;
use crate::simd::{dot, prefetch, trim, vectorised};
use crate::solvers::{Blocks, with_lanes};
use std::ops::Range;

/// The workspace for one zone.
#[derive(Clone)]
pub(crate) struct Inelastic {
    state: Occupancies,
    rates: Rates,
}

/// S dt in each channel of a zone, and how it answers to the unknowns.
pub(crate) struct Source<Row> {
    pub gain: Row,
    /// Minus its derivative by the channel's own E.
    pub damping: Row,
    /// Empty, if it is not wanted.
    pub by_temperature: Row,
}

impl Inelastic {
    pub fn new(channels: &Channels) -> Self {
        let state = Occupancies::new(channels);
        let [into, out_of, into_slope, out_of_slope, spare] =
            [(); 5].map(|()| vec![0.0; state.padding.stride]);
        Self { state, rates: Rates { into, out_of, into_slope, out_of_slope, spare } }
    }

    /// Writes the `opacity` that these collisions have for a zone's flux, 1/cm, and their net `gain` over c.
    ///
    /// Scattering into a group is blocked by what is in it already, so it damps the flux as scattering out of it does.
    pub fn find_opacity(
        &mut self,
        channels: &Channels,
        (matrices, next): (&Matrices, Option<&Matrices>),
        (energy, temperature): (&[f64], f64),
        opacity: &mut [f64],
        gain: &mut [f64],
    ) {
        let zone = Zone { channels, matrices, next, energy, temperature, dt: 1.0 / LIGHT_SPEED };
        source(zone, self, Source { gain, damping: opacity, by_temperature: &mut [] });
        opacity.iter_mut().for_each(|opacity| *opacity = max(*opacity, 0.0));
    }

    /// Room for what [`write_blocks`] writes. Each antiparticle follows its particle.
    pub fn blocks(&self) -> Blocks {
        let Occupancies { padding, partners, .. } = &self.state;
        let firsts = (0..).step_by(padding.size).zip(partners);
        Blocks::new(*padding, firsts.map(|(first, &partner)| (partner < first).then_some(partner)).collect())
    }

    /// Calls `add(a species' channels, their f, the kernel's scale, rates)` for each species and process.
    #[inline(always)]
    fn each_process<const LANES: usize, const SLOPES: bool>(
        &mut self,
        zone: Zone,
        mut add: impl FnMut(Range<usize>, &[f64], f64, &Rates),
    ) {
        let (area, Self { state, rates }) = (self.state.padding.area(), self);
        for species in 0..state.partners.len() {
            let own = species * state.padding.size..(species + 1) * state.padding.size;
            let fetch = |kernel: Option<&Packed>| {
                kernel.into_iter().for_each(|kernel| prefetch(&kernel.entries[species * area..][..area]));
            };
            if let Some(kernel) = &zone.matrices.scattering {
                fetch(zone.next.and_then(|next| next.scattering.as_ref()));
                scattering::rates::<LANES, SLOPES>(kernel, species, state, rates);
                add(own.clone(), &state.occupancy[own.clone()], kernel.scale, rates);
            }
            if let Some(kernel) = &zone.matrices.annihilation {
                fetch(zone.next.and_then(|next| next.annihilation.as_ref()));
                pairs::rates::<LANES, SLOPES>(kernel, species, state, rates);
                add(own.clone(), &state.occupancy[own], kernel.scale, rates);
            }
        }
    }
}

#[inline(always)]
fn find_source<const LANES: usize, const SLOPES: bool>(
    zone: Zone,
    work: &mut Inelastic,
    out: Source<&mut [f64]>,
) {
    let (eta, warming) = (zone.channels.statistics, 1.0 / square(max(zone.temperature, COLDEST)));
    let Occupancies { states, occupancy, filled, vacant, .. } = &mut work.state;
    for (k, (filled, vacant)) in filled.iter_mut().zip(vacant).enumerate() {
        (*filled, *vacant) = (states[k] * occupancy[k], states[k] * (1.0 + eta * occupancy[k]));
    }
    work.each_process::<LANES, SLOPES>(
        zone,
        #[inline(always)]
        |own, f, scale, Rates { into, out_of, into_slope, out_of_slope, .. }| {
            let (dt, capacity) = (scale * zone.dt, &zone.channels.capacity[own.clone()]);
            let by_temperature = &mut out.by_temperature[if SLOPES { own.clone() } else { 0..0 }];
            let (gain, damping) = (&mut out.gain[own.clone()], &mut out.damping[own]);
            trim!(gain.len(), into, out_of, into_slope, out_of_slope, f);
            for g in 0..gain.len() {
                let (vacancy, scale) = (1.0 + eta * f[g], dt * capacity[g]);
                gain[g] += scale * (vacancy * into[g] - f[g] * out_of[g]);
                damping[g] += dt * (out_of[g] - eta * into[g]);
                if SLOPES {
                    by_temperature[g] += scale * warming * (vacancy * into_slope[g] - f[g] * out_of_slope[g]);
                }
            }
        },
    );
}

/// Stiff gains are small differences of large rates, and their rounding errors would make or lose particles.
/// This takes the surplus back from each channel in proportion to its rate.
fn conserve_number(zone: Zone, partners: &[usize], damping: &[f64], gain: &mut [f64]) {
    let (groups, paired) = (zone.channels.spectrum.groups(), zone.matrices.annihilation.is_some());
    let count = |first: usize, value: &dyn Fn(usize) -> f64| -> f64 {
        (first..first + groups).map(|k| value(k) / zone.channels.energy[k]).sum()
    };
    let turnover = |k: usize| zone.energy[k] * damping[k].abs();
    // Scattering keeps each species' number, and pairs only its excess over its partner's.
    for (first, &partner) in
        (0..).step_by(groups).zip(partners).filter(|&(first, &partner)| !paired || first < partner)
    {
        let members = &[(first, 1.0), (partner, -1.0)][..1 + usize::from(paired)];
        let surplus: f64 = members.iter().map(|&(first, sign)| sign * count(first, &|k| gain[k])).sum();
        let rate: f64 = members.iter().map(|&(first, _)| count(first, &turnover)).sum();
        for &(first, sign) in members.iter().filter(|_| rate > 0.0) {
            (first..first + groups).for_each(|k| gain[k] -= sign * surplus / rate * turnover(k));
        }
    }
}

vectorised! {
    /// Scattering and pairs in eqs. 20 and H6.
    pub(crate) fn source(zone: Zone, work: &mut Inelastic; Source { gain, damping, by_temperature }) {
        work.state.load(zone);
        [&mut *gain, damping, by_temperature].into_iter().for_each(|out| out.fill(0.0));
        let (padding, out) = (work.state.padding, Source::<&mut [f64]> { gain, damping, by_temperature });
        match out.by_temperature.is_empty() {
            false => with_lanes!(padding, find_source::<true>(zone, work, out)),
            true => with_lanes!(padding, find_source::<false>(zone, work, out)),
        }
        if largest(damping) > 100.0 {
            conserve_number(zone, &work.state.partners, damping, gain);
        }
    }
}

/// The rates are linear in nf and nv, so those of a change are the change in the rates.
#[inline(always)]
fn find_loss<const LANES: usize>(zone: Zone, work: &mut Inelastic, change: &[f64], loss: &mut [f64]) {
    let (eta, Occupancies { states, filled, vacant, .. }) = (zone.channels.statistics, &mut work.state);
    for (k, (filled, vacant)) in filled.iter_mut().zip(vacant).enumerate() {
        *filled = states[k] * change[k] * zone.channels.inverse_capacity[k];
        *vacant = eta * *filled;
    }
    work.each_process::<LANES, false>(
        zone,
        #[inline(always)]
        |own, f, scale, Rates { into, out_of, .. }| {
            let (capacity, loss) = (&zone.channels.capacity[own.clone()], &mut loss[own]);
            trim!(loss.len(), into, out_of, f);
            for g in 0..loss.len() {
                loss[g] -=
                    zone.dt * capacity[g] * ((1.0 + eta * f[g]) * scale * into[g] - f[g] * scale * out_of[g]);
            }
        },
    );
}

vectorised! {
    /// Adds to each channel's `loss` in a step the part that a small `change` in the other channels causes.
    pub(crate) fn add_loss(zone: Zone, work: &mut Inelastic, change: &[f64], loss: &mut [f64]) {
        work.state.load(zone);
        with_lanes!(work.state.padding, find_loss(zone, work, change, loss))
    }

    /// Writes I − dt ∂S/∂E as [`Blocks`], given the `damping` of all collisions.
    pub(crate) fn write_blocks(zone: Zone, work: &mut Inelastic, damping: &[f64], blocks: &mut [f64], links: &mut [f64]) {
        let Inelastic { state, rates } = work;
        state.load(zone);
        if let Some(kernel) = &zone.matrices.scattering {
            scattering::write_blocks(kernel, zone, state, rates, blocks);
        }
        for (k, column) in blocks.chunks_exact_mut(state.padding.stride).enumerate() {
            column[k % state.padding.size] = 1.0 + max(damping[k], 0.0);
        }
        if let Some(kernel) = &zone.matrices.annihilation {
            pairs::add_blocks(kernel, zone, state, blocks, links);
        }
    }
}

/// How far scattering and pairs move a zone's radiation in a step: the greatest of any species' mean of
/// their `damping` over its energy.
pub(crate) fn strength(zone: Zone, damping: &[f64]) -> f64 {
    let groups = zone.channels.spectrum.groups();
    let species = zone.energy.chunks_exact(groups).zip(damping.chunks_exact(groups));
    let mean = |(energy, damping): (&[f64], &[f64])| {
        let total = energy.iter().sum::<f64>();
        if total > 0.0 { dot(energy, damping).abs() / total } else { largest(damping) }
    };
    species.map(mean).fold(0.0, max)
}
