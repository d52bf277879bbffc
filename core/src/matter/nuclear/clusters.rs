//! Nuclei of measured mass that a liquid drop cannot stand for, as ideal gases that exclude the nucleons from their
//! volume (Hempel & Schaffner-Bielich 2010). Units are MeV and fm.
//!
//! Deuterons and three-body nuclei take up much of a young neutron star's mantle. The closed shells of the iron group
//! hold on to protons that a drop would let go, which sets the pressure of a star's silicon.

use std::array::from_fn;
use std::f64::consts::PI;

use super::dual::Dual;
use super::force::{ALPHA_VOLUME, CHARGE_SQUARED, Isotherm};
use super::nucleons::Nucleons;
use crate::math::{cbrt, cube, ln, square};

/// The volume that each bound nucleon takes up.
pub(super) const NUCLEON_VOLUME: f64 = ALPHA_VOLUME / 4.0;

/// Protons, neutrons, 2J + 1 of the ground state, and its binding energy (the Atomic Mass Evaluation).
const NUCLEI: [[f64; 4]; ALL] = [
    [1.0, 1.0, 3.0, 2.225],
    [1.0, 2.0, 2.0, 8.482],
    [2.0, 1.0, 2.0, 7.718],
    [24.0, 28.0, 1.0, 456.352],
    [25.0, 28.0, 8.0, 462.912],
    [26.0, 26.0, 1.0, 447.700],
    [26.0, 28.0, 1.0, 471.765],
    [26.0, 29.0, 4.0, 481.063],
    [26.0, 30.0, 1.0, 492.260],
    [27.0, 28.0, 8.0, 476.829],
    [27.0, 30.0, 8.0, 498.287],
    [28.0, 28.0, 1.0, 483.996],
    [28.0, 29.0, 4.0, 494.243],
    [28.0, 30.0, 1.0, 506.460],
    [28.0, 32.0, 1.0, 526.847],
];
/// The first so many are those lighter than an alpha particle.
pub(super) const LIGHT: usize = 3;
pub(super) const ALL: usize = 15;

/// The first `K` nuclei, in matter of one density, temperature and electron fraction.
pub(super) struct Clusters<const K: usize> {
    /// The logarithm of each one's density, if the nucleons had no potential and no pressure.
    ln_states: [f64; K],
    coldness: f64,
}

/// Sums over the clusters in a fm³.
pub(super) struct Census<const N: usize> {
    pub number: Dual<N>,
    /// Bound neutrons and protons.
    pub bound: [Dual<N>; 2],
}

impl<const K: usize> Clusters<K> {
    /// None unless the force has clusters, and the matter has room for them.
    pub fn new(isotherm: Isotherm<'_>, density: f64, ye: f64) -> Option<Self> {
        let filled = density / isotherm.force.saturation_density;
        if !isotherm.force.has_clusters || filled >= 1.0 {
            return None;
        }
        let coldness = 1.0 / isotherm.heat.temperature;
        let free_states = isotherm.heat.ln_quantum_density + ln(1.0 - filled);
        let ln_states = from_fn(|kind| {
            let [protons, neutrons, states, binding] = NUCLEI[kind];
            let mass = protons + neutrons;
            // The electrons of its Wigner-Seitz cell screen it.
            let radius = cbrt(3.0 * mass / (4.0 * PI * isotherm.force.saturation_density));
            let ratio = cbrt(filled * ye * mass / protons);
            let screening = 0.3 * square(protons) * CHARGE_SQUARED / radius * (3.0 * ratio - cube(ratio));
            free_states + ln(states * mass * mass.sqrt()) + (binding + screening) * coldness
        });
        Some(Self { ln_states, coldness })
    }

    /// The logarithm of each one's density in equilibrium with these nucleons, by Saha's equation.
    pub fn ln_densities<const N: usize>(&self, nucleons: &Nucleons<N>) -> [Dual<N>; K] {
        let work = nucleons.pressure * NUCLEON_VOLUME;
        let [neutron, proton] = nucleons.potentials.map(|potential| (potential - work) * self.coldness);
        from_fn(|kind| proton * NUCLEI[kind][0] + neutron * NUCLEI[kind][1] + self.ln_states[kind])
    }
}

impl<const N: usize> Census<N> {
    /// Of the first nuclei, with these densities.
    pub fn new(densities: &[Dual<N>]) -> Self {
        let mut census = Self { number: Dual::constant(0.0), bound: [Dual::constant(0.0); 2] };
        for (&density, [protons, neutrons, ..]) in densities.iter().zip(NUCLEI) {
            census.number = census.number + density;
            census.bound = [census.bound[0] + density * neutrons, census.bound[1] + density * protons];
        }
        census
    }
}

/// The baryons of light nuclei with these densities, as neutrinos meet them: an unpaired neutron or proton counts as
/// free, and the pairs as alpha particles.
pub(super) fn as_targets<const N: usize>(densities: &[Dual<N>]) -> [f64; 3] {
    let [deuterons, tritons, helions] = from_fn(|kind| densities[kind].value);
    [tritons, helions, 2.0 * (deuterons + tritons + helions)]
}
