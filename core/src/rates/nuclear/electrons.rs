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
use crate::quadrature::panels;

/// Panels end at these distances from a Fermi edge, in temperatures. Past the last an occupancy is nil.
const EDGE: [f64; 4] = [3.0, 9.0, 20.0, 40.0];

/// A gas of electrons and positrons, MeV.
#[derive(Clone, Copy, Debug)]
pub struct Plasma {
    pub temperature: f64,
    pub potential: f64,
}

impl Plasma {
    /// The kernel for a neutrino to scatter from the energy `from` down to `to`.
    pub fn scattering(self, from: f64, to: f64) -> [f64; 2] {
        let on_electrons = self.scattering_on(self.potential, from, to);
        let has_positrons = self.potential < EDGE[2] * self.temperature;
        let on_positrons =
            if has_positrons { self.scattering_on(-self.potential, from, to) } else { [0.0; 2] };
        [on_electrons[0] + on_positrons[1], on_electrons[1] + on_positrons[0]]
    }

    /// The kernel for a neutrino of energy `own` to annihilate with an antineutrino of energy `partner`.
    /// Exchanging the energies exchanges its two parts.
    pub fn annihilation(self, own: f64, partner: f64) -> [f64; 2] {
        let total = own + partner;
        let edges = [min(self.potential, total), total];
        self.integrate([own, partner], total, edges, |electron| {
            let positron = total - electron;
            let least = min(min(own, partner), min(electron, positron));
            let vacancy = self.vacancy(self.potential, electron) * self.vacancy(-self.potential, positron);
            [vacancy * crossed(own - positron, least), vacancy * crossed(own - electron, least)]
        })
    }

    fn scattering_on(self, potential: f64, from: f64, to: f64) -> [f64; 2] {
        let surface = max(potential, 0.0);
        let edges = [max(potential - (from - to), 0.0), surface];
        self.integrate([from, to], surface + EDGE[3] * self.temperature, edges, |electron| {
            let least = min(electron, to);
            let occupancy = fermi((electron - potential) / self.temperature);
            let weight = occupancy * self.vacancy(potential, electron + from - to);
            [weight * direct(from + electron, least), weight * crossed(to - electron, least)]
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

/// s²/32 integrated over the total momentum, given the total energy and the least of the four energies.
fn direct(total: f64, least: f64) -> f64 {
    cube(least) * (square(total) / 3.0 - total * least / 2.0 + square(least) / 5.0)
}

/// u²/32 integrated over the momentum exchanged, given the energy exchanged and the least of the four.
fn crossed(exchanged: f64, least: f64) -> f64 {
    direct(-exchanged.abs(), least)
}
