//! Pair production (eqs. 24 and 26) and annihilation, as the change in each group's
//! [occupancy](crate::radiation::terms::occupancy), 1/s.
//!
//! ```text
//! df[g]/dt = v[g] u[g] Σ A[g,h] n[h] u[h] v̄[h] − f[g] Σ A[g,h] n[h] f̄[h],    u = exp(−ε/T)
//! ```
//! A bar marks the antiparticle. The two balance exactly at the T that is being solved for.

use super::occupancy::{Occupancies, Rates, Zone};
use crate::constants::MEV;
use crate::radiation::medium::Packed;
use crate::simd::{trim, vectorised};
use crate::solvers::multiply;
use std::cmp::Ordering;

/// The two sums of eqs. 24 and 26 for one species; and if `SLOPES`, their derivatives by T.
#[inline(always)]
pub(super) fn rates<const LANES: usize, const SLOPES: bool>(
    kernel: &Packed,
    species: usize,
    zone: &Occupancies,
    out: &mut Rates,
) {
    let (groups, area, partner) = (zone.padding.size, zone.padding.area(), zone.partners[species]);
    let (matrix, terms) = (&kernel.entries[species * area..][..area], &mut out.spare[..groups]);
    let (u, vacant) = (zone.energy_factors(), &zone.vacant[partner..][..groups]);
    let energy = |group: usize| -zone.exponents[groups + 1..][..groups][group];
    multiply::<LANES>(matrix, &zone.filled[partner..][..groups], &mut out.out_of);
    (0..groups).for_each(|h| terms[h] = u[h] * vacant[h]);
    multiply::<LANES>(matrix, terms, &mut out.into);
    if SLOPES {
        (0..groups).for_each(|h| terms[h] *= energy(h));
        multiply::<LANES>(matrix, terms, &mut out.into_slope);
        for (g, (slope, sum)) in out.into_slope[..groups].iter_mut().zip(&out.into).enumerate() {
            *slope = u[g] * (*slope + energy(g) * sum);
        }
        out.out_of_slope.fill(0.0);
    }
    out.into.iter_mut().zip(u).for_each(|(sum, u)| *sum *= u);
}

vectorised! {
    /// Adds −dt ∂S[g]/∂Ē[h] to the block of a species that is its own partner, and to each antiparticle's link.
    ///
    /// The particle's is left out. Where pairs are stiff, antiparticles are too rare to move their partners.
    pub(super) fn add_blocks(kernel: &Packed, zone: Zone, state: &Occupancies, blocks: &mut [f64], links: &mut [f64]) {
        let (padding, eta, u) = (state.padding, zone.channels.statistics, state.energy_factors());
        let (groups, mut links) = (padding.size, links.chunks_exact_mut(padding.area()));
        for (species, block) in blocks.chunks_exact_mut(padding.area()).enumerate() {
            let matrix = match state.partners[species].cmp(&(species * groups)) {
                Ordering::Greater => continue,
                Ordering::Equal => block,
                Ordering::Less => links.next().expect("a link for each pair"),
            };
            let (f, capacity) = (&state.occupancy[species * groups..], &zone.channels.capacity);
            for h in 0..groups {
                let rate = &kernel.entries[species * padding.area() + h * padding.stride..];
                let scale = kernel.scale * zone.dt / (zone.channels.energy[h] * MEV);
                let column = &mut matrix[h * padding.stride..][..groups];
                trim!(groups, rate, f, capacity);
                for g in 0..groups {
                    column[g] += scale
                        * capacity[g]
                        * f64::from(rate[g])
                        * (f[g] - eta * (1.0 + eta * f[g]) * u[g] * u[h]);
                }
            }
        }
    }
}
