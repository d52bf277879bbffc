//! Gravitational redshift and time dilation (O'Connor & Couch 2018; Rahman, Just & Janka 2019).
//!
//! ```text
//! ∂E/∂t + ∇·(αF) + F·∇α − ∂(ε F·∇α)/∂ε = αS,    F = −D α⁻³ ∇(α³E) at fixed αε,    α = exp(Φ/c²)
//! ```
//! Each zone's spectrum is shifted to the lapse of a face before the two are differenced there. The shift is linear in
//! ln(f/(1 + ηf)), so thermal equilibrium has no flux. Particles that climb then move down the groups, with
//! the [Doppler shift](crate::radiation::doppler). Φ is the potential's mean over each sphere.

use crate::math::{exp, ln, max, min, square};
use crate::mesh::{Field, Lapse, Layout, Mesh, Span};
use crate::radiation::Channels;
use crate::simd::{by_zone, trim, vectorised};

vectorised! {
    /// d ln(f/(1 + ηf))/d ln ε of each group of a species, from the harmonic mean of the slopes beside it.
    fn find_steepness(channels: &Channels, odds: &[f64], out: &mut [f64]) {
        let (groups, energy) = (odds.len(), &channels.energy);
        trim!(groups, energy);
        let slope = |high: usize| (odds[high] - odds[high - 1]) / (energy[high] - energy[high - 1]);
        for g in 0..groups {
            let (below, above) = (slope(g.clamp(1, groups - 1)), slope((g + 1).min(groups - 1)));
            out[g] = if below * above > 0.0 { 2.0 * energy[g] * below * above / (below + above) } else { 0.0 };
        }
    }

    /// Each channel's occupancy at energies that are higher by the fraction `shifts`, over that at its own.
    fn find_ratios(channels: &Channels, shifts: &[f64], steepness: &[f64], energy: &[f64], ratios: &mut [f64]) {
        let (depth, inverse_capacity) = (channels.count(), &channels.inverse_capacity);
        trim!(depth, inverse_capacity);
        by_zone!(depth, shifts.len(), |n| [steepness, energy] mut [ratios] {
            for k in 0..depth {
                let blocked = max(channels.statistics * energy[k] * inverse_capacity[k], -1.0);
                let fall = exp(-min(max(steepness[k] * shifts[n], -1.0), 1.0));
                ratios[k] = 1.0 / max((1.0 + blocked) * fall - blocked, 0.3);
            }
        })
    }
}

/// The spectra on each side of the faces along x1, as those faces see them.
pub(super) struct Shifted {
    steepness: Field,
    /// For the zones below and above a row of faces: their energies as seen, and those over their own.
    pub energies: [Vec<f64>; 2],
    pub ratios: [Vec<f64>; 2],
}

impl Shifted {
    pub fn new(layout: Layout, depth: usize) -> Self {
        let rows = || [(); 2].map(|()| vec![0.0; (layout.zones[0] + 1) * depth]);
        Self { steepness: Field::rolling(layout, depth), energies: rows(), ratios: rows() }
    }

    pub fn update(&mut self, mesh: &Mesh, channels: &Channels, lapse: &Lapse, energy: &Field, faces: Span) {
        let (zones, groups) = (faces.widened(1, 0), channels.spectrum.groups());
        let (mut odds, inverse_capacity) = (vec![0.0; groups], &channels.inverse_capacity);
        let species = energy.at(zones).chunks(groups).zip(self.steepness.at_mut(zones).chunks_mut(groups));
        for (energy, steepness) in species.filter(|_| groups > 1) {
            for (g, odds) in odds.iter_mut().enumerate() {
                let occupancy = energy[g] * inverse_capacity[g] + 1e-100;
                *odds = ln(occupancy / max(1.0 + channels.statistics * occupancy, 1e-12));
            }
            find_steepness(channels, &odds, steepness);
        }
        for (side, zones) in [faces.below(0), faces].into_iter().enumerate() {
            let half = 0.5 - side as f64;
            let shifts: Vec<f64> =
                (0..faces.len).map(|n| exp(half * lapse.rise(mesh, faces.i + n)) - 1.0).collect();
            let (own, ratios) = (energy.at(zones), &mut self.ratios[side][..faces.len * energy.depth()]);
            if channels.spectrum.is_grey() {
                let each = ratios.chunks_mut(energy.depth()).zip(shifts);
                each.for_each(|(ratios, shift)| ratios.fill(1.0 / square(square(1.0 + shift))));
            } else {
                find_ratios(channels, &shifts, self.steepness.at(zones), own, ratios);
            }
            crate::rows::multiply(own, ratios, &mut self.energies[side][..own.len()]);
        }
    }
}
