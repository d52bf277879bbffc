//! From a table's species and energies to a run's.

use crate::math::{exp, ln, max, pow};
use crate::rates::lazy_table::Axis;
use crate::spectrum::Species;

/// Tables write zero as some such number.
const NEGLIGIBLE: f64 = 1e-90;

/// The species of a table with `count` of them whose mean stands for a species of a run.
pub(super) fn sources(species: Species, count: usize) -> &'static [usize] {
    match (species, count) {
        (Species::Electron, _) => &[0],
        (Species::AntiElectron, _) => &[1],
        (_, 3) | (Species::Muon, _) | (Species::Tau, 4) => &[2],
        (Species::AntiMuon, _) | (Species::AntiTau, 4) => &[3],
        (Species::Tau, _) => &[4],
        (Species::AntiTau, _) => &[5],
        (_, 4) | (Species::Heavy { flavors: 1 }, _) => &[2, 3],
        _ => &[2, 3, 4, 5],
    }
}

/// Where the energy of one of a run's groups lies among a table's.
#[derive(Clone, Copy, Debug)]
pub(super) struct Place {
    below: usize,
    /// How far toward the next, in the logarithm of energy.
    fraction: f64,
    /// The logarithmic distance to the next.
    spacing: f64,
    /// The energy over the nearest that the table covers.
    pub beyond: f64,
}

impl Place {
    pub fn new(energies: &Axis, energy: f64) -> Self {
        let (below, fraction) = energies.locate(energy);
        let spacing = ln(energies.nodes()[below + 1] / energies.nodes()[below]);
        Self { below, fraction, spacing, beyond: energy / energies.clamp(energy) }
    }

    /// An opacity, from that in each of the table's groups. It is a power of the energy between them, and
    /// beyond them goes on as the last power, but no faster than a cross-section's E².
    pub fn opacity(self, in_group: impl Fn(usize) -> f64) -> f64 {
        let (low, high) = (max(in_group(self.below), 0.0), max(in_group(self.below + 1), 0.0));
        let slope =
            if low.min(high) > NEGLIGIBLE { (ln(high / low) / self.spacing).clamp(0.0, 2.0) } else { 2.0 };
        blend([(1.0 - self.fraction, low), (self.fraction, high)]) * pow(self.beyond, slope)
    }

    /// A kernel between this energy and another, from those between the table's groups.
    ///
    /// Cells are cut along the diagonal, so downward scattering is never mixed with upward.
    pub fn kernel(self, other: Self, between: impl Fn(usize, usize) -> f64) -> f64 {
        let (g, h) = (self.below, other.below);
        let (most, least, corner) = if self.fraction >= other.fraction {
            (self.fraction, other.fraction, between(g + 1, h))
        } else {
            (other.fraction, self.fraction, between(g, h + 1))
        };
        blend([(1.0 - most, between(g, h)), (most - least, corner), (least, between(g + 1, h + 1))])
    }
}

/// A weighted mean: geometric, or arithmetic next to a threshold where a value is zero.
fn blend<const N: usize>(terms: [(f64, f64); N]) -> f64 {
    let terms = terms.iter().filter(|(weight, _)| *weight > 1e-9);
    if terms.clone().all(|(_, value)| *value > NEGLIGIBLE) {
        exp(terms.map(|(weight, value)| weight * ln(*value)).sum())
    } else {
        terms.map(|(weight, value)| weight * max(*value, 0.0)).sum()
    }
}
