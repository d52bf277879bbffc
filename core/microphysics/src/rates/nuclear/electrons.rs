//! Scattering on electrons and positrons, and annihilation into them: angle-averaged kernels in cm³/s.
//!
//! Electrons are massless, as in Bruenn 1985. A squared matrix element is then s² or u² in Mandelstam's
//! variables, its integral over all angles is a polynomial in the four energies, and one integral over the
//! electron's energy is left. Each kernel has two parts, to be weighted by
//! [`electron_couplings`](super::couplings::electron_couplings).

use super::couplings::CROSS_SECTION;
use super::targets::fermi;
use crate::constants::LIGHT_SPEED;
use crate::math::{cube, max, min, square};
use crate::quadrature::{gauss, panels};

/// Panels end at these distances from a Fermi edge, in temperatures. Past the last an occupancy is nil.
const EDGE: [f64; 4] = [3.0, 9.0, 20.0, 40.0];

/// What is averaged over angles: a kernel, or the kernel times the cosine between the two neutrinos.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Moment {
    Zeroth,
    First,
}

/// A gas of electrons and positrons, MeV.
#[derive(Clone, Copy, Debug)]
pub struct Plasma {
    pub temperature: f64,
    pub potential: f64,
}

impl Plasma {
    /// The kernel for a neutrino to scatter from the energy `from` down to `to`.
    pub fn scattering(self, from: f64, to: f64, moment: Moment) -> [f64; 2] {
        let on_electrons = self.scattering_on(self.potential, from, to, moment);
        let has_positrons = self.potential < EDGE[2] * self.temperature;
        let on_positrons =
            if has_positrons { self.scattering_on(-self.potential, from, to, moment) } else { [0.0; 2] };
        [on_electrons[0] + on_positrons[1], on_electrons[1] + on_positrons[0]]
    }

    /// The kernel for a neutrino of energy `own` to annihilate with an antineutrino of energy `partner`.
    /// Exchanging the energies exchanges its two parts.
    pub fn annihilation(self, own: f64, partner: f64, moment: Moment) -> [f64; 2] {
        let total = own + partner;
        let edges = [min(self.potential, total), total];
        self.integrate([own, partner], total, edges, |electron| {
            let positron = total - electron;

            let vacancy = self.vacancy(self.potential, electron) * self.vacancy(-self.potential, positron);
            // Both neutrinos come in, so the partner points against the momentum exchanged.
            let weight = if moment == Moment::First { -vacancy } else { vacancy };
            [
                weight * crossed([own, positron], [partner, electron], moment),
                weight * crossed([own, electron], [partner, positron], moment),
            ]
        })
    }

    fn scattering_on(self, potential: f64, from: f64, to: f64, moment: Moment) -> [f64; 2] {
        let surface = max(potential, 0.0);
        let edges = [max(potential - (from - to), 0.0), surface];
        self.integrate([from, to], surface + EDGE[3] * self.temperature, edges, |electron| {
            let recoiling = electron + (from - to);
            let occupancy = fermi((electron - potential) / self.temperature);
            let weight = occupancy * self.vacancy(potential, recoiling);
            [
                weight * direct([from, electron], [to, recoiling], moment),
                weight * crossed([from, recoiling], [to, electron], moment),
            ]
        })
    }

    fn vacancy(self, potential: f64, energy: f64) -> f64 {
        fermi((potential - energy) / self.temperature)
    }

    /// A kernel, from its integrand over electron energies up to `top`. That has kinks at the two
    /// `neutrinos`' energies, and changes within a temperature at the `edges`.
    fn integrate(
        self,
        neutrinos: [f64; 2],
        top: f64,
        edges: [f64; 2],
        integrand: impl Fn(f64) -> [f64; 2],
    ) -> [f64; 2] {
        let mut breaks = vec![0.0, top, neutrinos[0], neutrinos[1], edges[0], edges[1]];
        for distance in EDGE.map(|distance| distance * self.temperature) {
            breaks.extend([edges[0] - distance, edges[1] + distance]);
            // Between the edges, each half is cut for the nearer one.
            if 2.0 * distance < edges[1] - edges[0] {
                breaks.extend([edges[0] + distance, edges[1] - distance]);
            }
        }
        breaks.retain(|energy| (0.0..=top).contains(energy));
        breaks.sort_by(f64::total_cmp);
        let sums = panels(&breaks).fold([0.0; 2], |sums, (energy, width)| {
            let values = integrand(energy);
            [sums[0] + width * values[0], sums[1] + width * values[1]]
        });
        sums.map(|sum| 16.0 * CROSS_SECTION * LIGHT_SPEED * sum / square(neutrinos[0] * neutrinos[1]))
    }
}

/// s²/32 integrated over the total momentum. Each pair holds the energies of a neutrino and an electron that
/// share that momentum.
fn direct(before: [f64; 2], after: [f64; 2], moment: Moment) -> f64 {
    over_momentum(-(before[0] + before[1]), before, after, moment)
}

/// u²/32 integrated over the momentum exchanged, which is the difference within either pair.
fn crossed(one: [f64; 2], other: [f64; 2], moment: Moment) -> f64 {
    over_momentum((one[0] - one[1]).abs(), one, other, moment)
}

/// ∫ (K² − `start`²)² dK / 32 from `start`, over twice the least of the four energies.
///
/// About K the two pairs turn freely, so the mean cosine between their neutrinos is the product of each one's
/// cosine to K.
fn over_momentum(start: f64, one: [f64; 2], other: [f64; 2], moment: Moment) -> f64 {
    let least = min(min(one[0], one[1]), min(other[0], other[1]));
    if moment == Moment::Zeroth {
        return cube(least) * (square(start) / 3.0 + start * least / 2.0 + square(least) / 5.0);
    }
    let terms = gauss(0.0, 2.0 * least).map(|(distance, width)| {
        let squared = square(start + distance);
        let along = |[neutrino, electron]: [f64; 2]| {
            (squared + (neutrino - electron) * (neutrino + electron)) / (2.0 * neutrino)
        };
        width * square(distance * (2.0 * start + distance)) * along(one) * along(other)
            / max(squared, f64::MIN_POSITIVE)
    });
    terms.iter().sum::<f64>() / 32.0
}
