//! Inelastic scattering and pairs: the collisions that couple a zone's channels.
//!
//! With occupancy f, states n, and vacancy v = 1 + ηf, scattering gives
//! `df[g]/dt = v[g] Σ R(h→g) n[h] f[h] − f[g] Σ R(g→h) n[h] v[h]`, and pairs give
//! `df[g]/dt = v[g] u[g] Σ A[g,h] n[h] u[h] v̄[h] − f[g] Σ A[g,h] n[h] f̄[h]`, with u = exp(−ε/T).
//! Upward scattering is the downward kernel times exp(−Δε/T), so both balance exactly at the present T.

use super::Channels;
use super::equilibrium::COLDEST;
use super::kernels::Matrices;
use crate::math::{exp, max};
use crate::simd::{dot, inlined, trim, vectorised};
use crate::solvers::{Padding, invert, multiply, with_lanes};
use std::cmp::Ordering;

/// One zone's share of the problem.
#[derive(Clone, Copy)]
pub(super) struct Zone<'a> {
    pub channels: &'a Channels,
    pub matrices: &'a Matrices,
    pub energy: &'a [f64],
    pub temperature: f64,
    pub dt: f64,
}

/// Vectors over a zone's channels and groups.
pub(super) struct Scratch {
    padding: Padding,
    /// For each species, where its antiparticle's channels start.
    partners: Vec<usize>,
    /// The rise in energy from the group below; zero past each end. One more than the groups.
    rises: Vec<f64>,
    /// exp(−rise/T), and then exp(−ε/T) for each group.
    boltzmann: Vec<f64>,
    /// Minus the energies whose Boltzmann factors those are.
    exponents: Vec<f64>,
    /// States, occupancy, and the states times occupancy and times vacancy, for each channel.
    states: Vec<f64>,
    occupancy: Vec<f64>,
    filled: Vec<f64>,
    vacant: Vec<f64>,
    /// Padded vectors over groups.
    vectors: [Vec<f64>; 5],
}

impl Scratch {
    pub fn new(channels: &Channels) -> Self {
        let (spectrum, zeros) = (&channels.spectrum, || vec![0.0; channels.count()]);
        let (padding, energies, species) =
            (Padding::new(spectrum.groups()), spectrum.energies(), spectrum.species());
        let place = |wanted| species.iter().position(|&species| species == wanted).unwrap_or(0);
        let rises: Vec<f64> =
            [0.0].into_iter().chain(energies.windows(2).map(|pair| pair[1] - pair[0])).chain([0.0]).collect();
        let exponents: Vec<f64> = rises.iter().chain(energies).map(|energy| -energy).collect();
        Self {
            padding,
            partners: species.iter().map(|species| place(species.antiparticle()) * padding.size).collect(),
            rises,
            boltzmann: exponents.clone(),
            exponents,
            states: spectrum.states().repeat(species.len()),
            occupancy: zeros(),
            filled: zeros(),
            vacant: zeros(),
            vectors: [(); 5].map(|()| vec![0.0; padding.stride]),
        }
    }

    /// How many numbers [`invert_blocks`] writes.
    pub fn blocks_size(&self) -> usize {
        let follows =
            |(species, &partner): (usize, &usize)| 1 + usize::from(partner < species * self.padding.size);
        self.partners.iter().enumerate().map(follows).sum::<usize>() * self.padding.area()
    }

    /// Finds the Boltzmann factors and occupancies of a zone.
    #[inline(always)]
    fn load(&mut self, zone: Zone<'_>) {
        let coldness = 1.0 / max(zone.temperature, COLDEST);
        // Factors too small to matter are cut to zero, before products of them turn subnormal and slow.
        for (factor, exponent) in self.boltzmann.iter_mut().zip(&self.exponents) {
            *factor = if exponent * coldness > -200.0 { exp(exponent * coldness) } else { 0.0 };
        }
        for ((occupancy, energy), scale) in
            self.occupancy.iter_mut().zip(zone.energy).zip(&zone.channels.inverse_capacity)
        {
            *occupancy = energy * scale;
        }
    }
}

/// For each group g, `Σ R(h→g) arriving[h]` and `Σ R(g→h) leaving[h]`; and if `SLOPES`, T² times their
/// derivatives by T.
///
/// Horner's rule multiplies in one group's Boltzmann factor at a time, so that none can overflow.
#[inline(always)]
fn scatter<const LANES: usize, const SLOPES: bool>(
    matrix: &[f32],
    rises: &[f64],
    factors: &[f64],
    arriving: &[f64],
    leaving: &[f64],
    out: [&mut [f64]; 4],
) {
    let (matrix, groups) = (matrix.as_chunks::<LANES>().0, arriving.len());
    let [into, out_of, into_slope, out_of_slope] = out.map(|vector| vector.as_chunks_mut::<LANES>().0);
    let blocks = into.len();
    for block in 0..blocks {
        let group: [f64; LANES] = std::array::from_fn(|lane| (block * LANES + lane) as f64);
        let (mut sums, mut slopes) = ([0.0; LANES], [0.0; LANES]);
        for from in 0..groups {
            let (column, amount, factor, rise) =
                (&matrix[from * blocks + block], arriving[from], factors[from + 1], rises[from + 1]);
            for lane in 0..LANES {
                let (factor, rise) = if group[lane] > from as f64 { (factor, rise) } else { (1.0, 0.0) };
                sums[lane] = (sums[lane] + f64::from(column[lane]) * amount) * factor;
                if SLOPES {
                    slopes[lane] = slopes[lane] * factor + sums[lane] * rise;
                }
            }
        }
        (into[block], into_slope[block]) = (sums, slopes);
        let (mut sums, mut slopes) = ([0.0; LANES], [0.0; LANES]);
        for to in (0..groups).rev() {
            let (column, amount, factor, rise) =
                (&matrix[to * blocks + block], leaving[to], factors[to], rises[to]);
            for lane in 0..LANES {
                let (factor, rise) = if group[lane] < to as f64 { (factor, rise) } else { (1.0, 0.0) };
                sums[lane] = (sums[lane] + f64::from(column[lane]) * amount) * factor;
                if SLOPES {
                    slopes[lane] = slopes[lane] * factor + sums[lane] * rise;
                }
            }
        }
        (out_of[block], out_of_slope[block]) = (sums, slopes);
    }
}

#[inline(always)]
fn collide_with<const LANES: usize, const SLOPES: bool>(
    zone: Zone<'_>,
    scratch: &mut Scratch,
    gain: &mut [f64],
    by_temperature: &mut [f64],
    damping: &mut [f64],
) {
    scratch.load(zone);
    let Scratch {
        padding,
        partners,
        rises,
        boltzmann,
        states,
        occupancy,
        filled,
        vacant,
        vectors: [a, b, c, d, e],
        ..
    } = scratch;
    let (groups, eta) = (padding.size, zone.channels.statistics);
    for out in [&mut *gain, by_temperature, damping] {
        out.fill(0.0);
    }
    let (warming, (factors, cold)) =
        (1.0 / crate::math::square(max(zone.temperature, COLDEST)), boltzmann.split_at(groups + 1));
    for (k, (filled, vacant)) in filled.iter_mut().zip(vacant.iter_mut()).enumerate() {
        (*filled, *vacant) = (states[k] * occupancy[k], states[k] * (1.0 + eta * occupancy[k]));
    }
    for (species, &partner) in partners.iter().enumerate() {
        let (own, matrix) = (
            species * groups..(species + 1) * groups,
            species * padding.area()..(species + 1) * padding.area(),
        );
        let (f, capacity, energy) = (
            &occupancy[own.clone()],
            &zone.channels.capacity[own.clone()],
            &zone.channels.energy[own.clone()],
        );
        let (gain, by_temperature, damping) = (
            &mut gain[own.clone()],
            &mut by_temperature[if SLOPES { own.clone() } else { 0..0 }],
            &mut damping[own.clone()],
        );
        // Each process fills vacancies at the rate `into`, and empties the group at the rate `out_of`.
        let mut add = inlined(
            #[inline(always)]
            |unit: f64, into: &[f64], out_of: &[f64], into_slope: &[f64], out_of_slope: &[f64]| {
                let dt = unit * zone.dt;
                trim!(groups, into, out_of, into_slope, out_of_slope, f, capacity);
                for g in 0..groups {
                    let (vacancy, scale) = (1.0 + eta * f[g], dt * capacity[g]);
                    gain[g] += scale * (vacancy * into[g] - f[g] * out_of[g]);
                    if SLOPES {
                        by_temperature[g] +=
                            scale * warming * (vacancy * into_slope[g] - f[g] * out_of_slope[g]);
                    }
                    damping[g] += dt * (out_of[g] - eta * into[g]);
                }
            },
        );
        if let Some(scattering) = &zone.matrices.scattering {
            scatter::<LANES, SLOPES>(
                &scattering.entries[matrix.clone()],
                rises,
                factors,
                &filled[own.clone()],
                &vacant[own.clone()],
                [a, b, c, d],
            );
            add(scattering.scale, a, b, c, d);
        }
        if let Some(annihilation) = &zone.matrices.annihilation {
            let (matrix, spare, partner_vacant) =
                (&annihilation.entries[matrix], &mut e[..groups], &vacant[partner..][..groups]);
            trim!(groups, cold, energy);
            multiply::<LANES>(matrix, &filled[partner..][..groups], b);
            (0..groups).for_each(|h| spare[h] = cold[h] * partner_vacant[h]);
            multiply::<LANES>(matrix, spare, a);
            if SLOPES {
                (0..groups).for_each(|h| spare[h] *= energy[h]);
                multiply::<LANES>(matrix, spare, c);
            }
            for (g, (made, slope)) in a[..groups].iter_mut().zip(&mut c[..groups]).enumerate() {
                (*made, *slope) = (cold[g] * *made, cold[g] * (*slope + energy[g] * *made));
            }
            d.fill(0.0);
            add(annihilation.scale, a, b, c, d);
        }
    }
    if crate::rows::largest(damping) > 100.0 {
        keep_count(zone, partners, damping, gain);
    }
}

/// Stiff gains are small differences of large rates, and their rounding errors would make or lose particles.
/// This takes the surplus back from each channel in proportion to its rate.
fn keep_count(zone: Zone<'_>, partners: &[usize], damping: &[f64], gain: &mut [f64]) {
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
    /// Writes what scattering and pairs give each channel in a step, its derivative by T if that is
    /// wanted, and minus its derivative by the channel's own energy.
    pub(super) fn collide(zone: Zone<'_>, scratch: &mut Scratch, gain: &mut [f64], by_temperature: Option<&mut [f64]>, damping: &mut [f64]) {
        match by_temperature {
            Some(slope) => with_lanes!(scratch.padding, collide_with::<true>(zone, scratch, gain, slope, damping)),
            None => with_lanes!(scratch.padding, collide_with::<false>(zone, scratch, gain, &mut [], damping)),
        }
    }
}

#[inline(always)]
fn respond_with<const LANES: usize>(zone: Zone<'_>, scratch: &mut Scratch, change: &[f64], loss: &mut [f64]) {
    scratch.load(zone);
    let Scratch {
        padding,
        partners,
        rises,
        boltzmann,
        states,
        occupancy,
        filled,
        vectors: [a, b, c, d, e],
        ..
    } = scratch;
    let (groups, eta, (factors, cold)) =
        (padding.size, zone.channels.statistics, boltzmann.split_at(padding.size + 1));
    for (k, filled) in filled.iter_mut().enumerate() {
        *filled = states[k] * change[k] * zone.channels.inverse_capacity[k];
    }
    for (species, &partner) in partners.iter().enumerate() {
        let (own, matrix) = (
            species * groups..(species + 1) * groups,
            species * padding.area()..(species + 1) * padding.area(),
        );
        let (f, capacity, loss) =
            (&occupancy[own.clone()], &zone.channels.capacity[own.clone()], &mut loss[own.clone()]);
        let mut add = inlined(
            #[inline(always)]
            |into: &[f64], out_of: &[f64], into_scale: f64, out_of_scale: f64| {
                trim!(groups, into, out_of, f, capacity);
                for g in 0..groups {
                    loss[g] -= zone.dt
                        * capacity[g]
                        * ((1.0 + eta * f[g]) * into_scale * into[g] - f[g] * out_of_scale * out_of[g]);
                }
            },
        );
        if let Some(scattering) = &zone.matrices.scattering {
            scatter::<LANES, false>(
                &scattering.entries[matrix.clone()],
                rises,
                factors,
                &filled[own.clone()],
                &filled[own],
                [a, b, c, d],
            );
            add(a, b, scattering.scale, eta * scattering.scale);
        }
        if let Some(annihilation) = &zone.matrices.annihilation {
            let (matrix, spare, partner_filled) =
                (&annihilation.entries[matrix], &mut e[..groups], &filled[partner..][..groups]);
            trim!(groups, cold);
            multiply::<LANES>(matrix, partner_filled, b);
            (0..groups).for_each(|h| spare[h] = cold[h] * partner_filled[h]);
            multiply::<LANES>(matrix, spare, a);
            a.iter_mut().zip(cold).for_each(|(made, cold)| *made *= cold);
            add(a, b, eta * annihilation.scale, annihilation.scale);
        }
    }
}

vectorised! {
    /// Adds to each channel's `loss` in a step the part that a small `change` in the other channels causes.
    pub(super) fn respond(zone: Zone<'_>, scratch: &mut Scratch, change: &[f64], loss: &mut [f64]) {
        with_lanes!(scratch.padding, respond_with(zone, scratch, change, loss))
    }
}

vectorised! {
    /// Writes, for each species, the inverse of one plus its losses by `damping`, by scattering, and by pairs if
    /// it is its own partner. Then come the links: for each antiparticle, its losses by a change in its particle.
    ///
    /// The reverse is left out. Where pairs are stiff, antiparticles are too rare to move their partners.
    pub(super) fn invert_blocks(zone: Zone<'_>, scratch: &mut Scratch, damping: &[f64], blocks: &mut [f64]) {
        scratch.load(zone);
        let Scratch { padding, partners, boltzmann, occupancy, vectors: [up, down, spare, ..], .. } = scratch;
        let (groups, eta) = (padding.size, zone.channels.statistics);
        blocks.fill(0.0);
        up.fill(1.0);
        for h in 0..groups {
            // The Boltzmann factors for scattering from h to each group, and from each group to h.
            let mut factor = 1.0;
            for g in h..groups {
                (down[g], up[g]) = (1.0, factor);
                factor *= boltzmann[g + 1];
            }
            down[..h].iter_mut().for_each(|factor| *factor *= boltzmann[h]);
            for (species, block) in blocks.chunks_exact_mut(padding.area()).take(partners.len()).enumerate() {
                let (first, column) = (species * groups, &mut block[h * padding.stride..][..groups]);
                if let Some(scattering) = &zone.matrices.scattering {
                    let (kernel, f) = (&scattering.entries[species * padding.area() + h * padding.stride..], &occupancy[first..]);
                    let (capacity, scale) = (&zone.channels.capacity, scattering.scale * zone.dt / (zone.channels.energy[h] * crate::constants::MEV));
                    trim!(groups, kernel, f, capacity, up, down);
                    for g in 0..groups {
                        column[g] = -scale * capacity[g] * f64::from(kernel[g]) * ((1.0 + eta * f[g]) * up[g] - eta * f[g] * down[g]);
                    }
                }
                column[h] = 1.0 + max(damping[first + h], 0.0);
            }
        }
        let (blocks, links) = blocks.split_at_mut(partners.len() * padding.area());
        if let Some(annihilation) = &zone.matrices.annihilation {
            let (cold, mut links) = (&boltzmann[groups + 1..], links.chunks_exact_mut(padding.area()));
            for (species, block) in blocks.chunks_exact_mut(padding.area()).enumerate() {
                let matrix = match partners[species].cmp(&(species * groups)) {
                    Ordering::Greater => continue,
                    Ordering::Equal => block,
                    Ordering::Less => links.next().expect("a link for each pair"),
                };
                for h in 0..groups {
                    let (kernel, f) = (&annihilation.entries[species * padding.area() + h * padding.stride..], &occupancy[species * groups..]);
                    let (capacity, scale) = (&zone.channels.capacity, annihilation.scale * zone.dt / (zone.channels.energy[h] * crate::constants::MEV));
                    let column = &mut matrix[h * padding.stride..][..groups];
                    trim!(groups, kernel, f, capacity, cold);
                    for g in 0..groups {
                        column[g] += scale * capacity[g] * f64::from(kernel[g]) * (f[g] - eta * (1.0 + eta * f[g]) * cold[g] * cold[h]);
                    }
                }
            }
        }
        for block in blocks.chunks_exact_mut(padding.area()) {
            with_lanes!(padding, invert(block, spare));
        }
    }
}

vectorised! {
    /// Solves for `out` with the inverted `blocks`, each antiparticle after its particle.
    pub(super) fn apply_blocks(blocks: &[f64], scratch: &mut Scratch, vector: &[f64], out: &mut [f64]) {
        let Scratch { padding, partners, vectors: [product, rest, ..], .. } = scratch;
        let (groups, (blocks, links)) = (padding.size, blocks.split_at(partners.len() * padding.area()));
        let mut links = links.chunks_exact(padding.area());
        for (species, block) in blocks.chunks_exact(padding.area()).enumerate() {
            let (first, partner) = (species * groups, partners[species]);
            let mut own = &vector[first..][..groups];
            if partner < first && let Some(link) = links.next() {
                with_lanes!(padding, multiply(link, &out[partner..][..groups], rest));
                rest.iter_mut().zip(own).for_each(|(rest, own)| *rest = own - *rest);
                own = &rest[..groups];
            }
            with_lanes!(padding, multiply(block, own, product));
            out[first..][..groups].copy_from_slice(&product[..groups]);
        }
    }
}

/// How far scattering and pairs move a zone's radiation in a step: the greatest of any species' mean of
/// their `damping` over its energy.
pub(super) fn strength(zone: Zone<'_>, damping: &[f64]) -> f64 {
    let groups = zone.channels.spectrum.groups();
    let species = zone.energy.chunks_exact(groups).zip(damping.chunks_exact(groups));
    let mean = |(energy, damping): (&[f64], &[f64])| {
        let total = energy.iter().sum::<f64>();
        if total > 0.0 { dot(energy, damping).abs() / total } else { crate::rows::largest(damping) }
    };
    species.map(mean).fold(0.0, max)
}
