//! Inelastic scattering (eq. 25), as the change in each group's [occupancy](crate::radiation::terms::occupancy), 1/s.
//!
//! ```text
//! df[g]/dt = v[g] Σ R(h→g) n[h] f[h] − f[g] Σ R(g→h) n[h] v[h]
//! ```
//! R upward is R downward times exp(−Δε/T), so the two balance exactly at the T that is being solved for.

use super::occupancy::{Occupancies, Rates, Zone};
use crate::constants::MEV;
use crate::math::max;
use crate::radiation::medium::Packed;
use crate::simd::{trim, vectorised};

/// The two sums of eq. 25 for one species; and if `SLOPES`, their derivatives by T.
///
/// Horner's rule multiplies in one group's Boltzmann factor at a time, so that none can overflow.
/// Downward scattering has a factor of one, which no other exceeds.
#[inline(always)]
pub(super) fn rates<const LANES: usize, const SLOPES: bool>(
    kernel: &Packed,
    species: usize,
    zone: &Occupancies,
    out: &mut Rates,
) {
    let (groups, area, factors) = (zone.padding.size, zone.padding.area(), zone.rise_factors());
    let (matrix, rises) = (kernel.entries[species * area..][..area].as_chunks::<LANES>().0, &zone.rises);
    let (arriving, leaving) = (&zone.filled[species * groups..], &zone.vacant[species * groups..]);
    trim!(groups, arriving, leaving);
    let (stride, blocks) = (zone.padding.stride, zone.padding.stride / LANES);
    for block in 0..blocks {
        let own = block * LANES..(block + 1) * LANES;
        let window = |start: usize| &zone.steps[start + block * LANES..][..LANES];
        let (mut sums, mut slopes) = ([0.0; LANES], [0.0; LANES]);
        for from in 0..groups {
            let (column, amount) = (&matrix[from * blocks + block], arriving[from]);
            let (factor, rise, downward) = (factors[from + 1], rises[from + 1], window(stride - 1 - from));
            for lane in 0..LANES {
                let factor = max(factor, downward[lane]);
                sums[lane] = (sums[lane] + f64::from(column[lane]) * amount) * factor;
                if SLOPES {
                    slopes[lane] = slopes[lane] * factor + sums[lane] * (rise * (1.0 - downward[lane]));
                }
            }
        }
        out.into[own.clone()].copy_from_slice(&sums);
        SLOPES.then(|| out.into_slope[own.clone()].copy_from_slice(&slopes));
        let (mut sums, mut slopes) = ([0.0; LANES], [0.0; LANES]);
        for to in (0..groups).rev() {
            let (column, amount) = (&matrix[to * blocks + block], leaving[to]);
            let (factor, rise, downward) = (factors[to], rises[to], window(2 * stride - to));
            for lane in 0..LANES {
                let factor = max(factor, downward[lane]);
                sums[lane] = (sums[lane] + f64::from(column[lane]) * amount) * factor;
                if SLOPES {
                    slopes[lane] = slopes[lane] * factor + sums[lane] * (rise * (1.0 - downward[lane]));
                }
            }
        }
        out.out_of[own.clone()].copy_from_slice(&sums);
        SLOPES.then(|| out.out_of_slope[own].copy_from_slice(&slopes));
    }
}

vectorised! {
    /// Writes each species' block of −dt ∂S[g]/∂E[h], which is right off the diagonal.
    pub(super) fn write_blocks(kernel: &Packed, zone: Zone, state: &Occupancies, spare: &mut Rates, blocks: &mut [f64]) {
        let (padding, eta, factors) = (state.padding, zone.channels.statistics, state.rise_factors());
        // The Boltzmann factors for scattering from h to each group, and from each group to h.
        let (groups, up, down) = (padding.size, &mut spare.into, &mut spare.out_of);
        for h in 0..groups {
            let mut factor = 1.0;
            for g in h..groups {
                (down[g], up[g]) = (1.0, factor);
                factor *= factors[g + 1];
            }
            down[..h].iter_mut().for_each(|factor| *factor *= factors[h]);
            let (capacity, scale) =
                (&zone.channels.capacity, kernel.scale * zone.dt / (zone.channels.energy[h] * MEV));
            for species in 0..state.partners.len() {
                let start = species * padding.area() + h * padding.stride;
                let (column, rate) = (&mut blocks[start..][..groups], &kernel.entries[start..]);
                let f = &state.occupancy[species * groups..];
                trim!(groups, rate, f, capacity, up, down);
                for g in 0..groups {
                    column[g] = -scale
                        * capacity[g]
                        * f64::from(rate[g])
                        * ((1.0 + eta * f[g]) * up[g] - eta * f[g] * down[g]);
                }
            }
        }
    }
}
