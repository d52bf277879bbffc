//! Gravitational redshift and time dilation (O'Connor & Couch 2018; Rahman, Just & Janka 2019).
//!
//! ```text
//! ∂E/∂t + ∇·(αF) + F·∇α − ∂(ε F·∇α)/∂ε = αS,    F = −D α⁻³ ∇(α³E) at fixed αε
//! ```
//! Each zone's spectrum is shifted to the lapse of a face before the two are differenced there. The shift is linear in
//! ln(f/(1 + ηf)), so thermal equilibrium has no flux. Particles that climb then move down the groups, with
//! the [Doppler shift](crate::radiation::doppler). Φ is the potential's mean over each sphere.

use crate::math::{choose, exp, ln_of_normal, max, min, square};
use crate::mesh::{Field, Lapse, Mesh, Span};
use crate::radiation::Channels;
use crate::simd::{by_zone, trim, vectorised};

vectorised! {
    /// d ln(f/(1 + ηf))/d ln ε of each channel, from the harmonic mean of the slopes beside it.
    fn find_steepness(channels: &Channels, energy: &[f64], out: &mut [f64]) {
        let (depth, groups, quantum, inverse_capacity) = (channels.count(), channels.spectrum.groups(), &channels.energy, &channels.inverse_capacity);
        let (mut odds, mut below, mut above) = (vec![0.0; depth], vec![0.0; depth], vec![0.0; depth]);
        trim!(depth, quantum, inverse_capacity);
        trim!(mut depth, odds, below, above);
        by_zone!(depth, energy.len() / depth, |_n| [energy] mut [out] {
            for k in 0..depth {
                let occupancy = max(energy[k], 0.0) * inverse_capacity[k] + 1e-100;
                odds[k] = ln_of_normal(occupancy / max(1.0 + channels.statistics * occupancy, 1e-12));
            }
            (1..depth).for_each(|k| below[k] = (odds[k] - odds[k - 1]) / (quantum[k] - quantum[k - 1]));
            above[..depth - 1].copy_from_slice(&below[1..]);
            for (first, last) in (0..depth).step_by(groups).map(|first| (first, first + groups - 1)) {
                (below[first], above[last]) = (above[first], below[last]);
            }
            for k in 0..depth {
                let product = below[k] * above[k];
                out[k] = choose(product > 0.0, 2.0 * quantum[k] * product / (below[k] + above[k]), 0.0);
            }
        })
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
    steepness: Vec<f64>,
    /// For the zones below and above a row of faces: their energies as seen, and those over their own.
    pub energies: [Vec<f64>; 2],
    pub ratios: [Vec<f64>; 2],
}

impl Shifted {
    /// For rows of up to so many `faces`.
    pub fn new(faces: usize, depth: usize) -> Self {
        let rows = || [(); 2].map(|()| vec![0.0; faces * depth]);
        Self { steepness: vec![0.0; (faces + 1) * depth], energies: rows(), ratios: rows() }
    }

    pub fn update(&mut self, mesh: &Mesh, channels: &Channels, lapse: &Lapse, energy: &Field, faces: Span) {
        let rises: Vec<f64> = (0..faces.len).map(|n| lapse.rise(mesh, faces.i + n)).collect();
        self.shift(channels, &rises, energy.at(faces.widened(1, 0)));
    }

    /// For faces across which ln α `rises`, between zones that have this `energy`.
    pub fn shift(&mut self, channels: &Channels, rises: &[f64], energy: &[f64]) {
        let depth = channels.count();
        if channels.spectrum.groups() > 1 {
            find_steepness(channels, energy, &mut self.steepness);
        }
        for side in 0..2 {
            let shifts: Vec<f64> = rises.iter().map(|rise| exp((0.5 - side as f64) * rise) - 1.0).collect();
            let (own, ratios) = (
                &energy[side * depth..][..rises.len() * depth],
                &mut self.ratios[side][..rises.len() * depth],
            );
            if channels.spectrum.is_grey() {
                ratios
                    .chunks_mut(depth)
                    .zip(shifts)
                    .for_each(|(ratios, shift)| ratios.fill(1.0 / square(square(1.0 + shift))));
            } else {
                find_ratios(channels, &shifts, &self.steepness[side * depth..], own, ratios);
            }
            crate::rows::multiply(own, ratios, &mut self.energies[side][..own.len()]);
        }
    }
}
