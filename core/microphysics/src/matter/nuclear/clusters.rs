//! Nuclei lighter than an alpha particle, as ideal gases that exclude the nucleons from their volume (Hempel &
//! Schaffner-Bielich 2010). They take up much of a young neutron star's mantle. Units are MeV and fm.

use std::array::from_fn;
use std::f64::consts::PI;

use super::dual::Dual;
use super::force::{ALPHA_VOLUME, CHARGE_SQUARED, Force, Isotherm};
use super::nucleons::Nucleons;
use crate::math::{cbrt, cube, ln, square};

/// The volume that each bound nucleon takes up.
pub(super) const NUCLEON_VOLUME: f64 = ALPHA_VOLUME / 4.0;

/// Protons, neutrons, 2J + 1 of the ground state, and its binding energy (the Atomic Mass Evaluation).
const NUCLEI: [[f64; 4]; LIGHT] = [[1.0, 1.0, 3.0, 2.225], [1.0, 2.0, 2.0, 8.482], [2.0, 1.0, 2.0, 7.718]];
pub(super) const LIGHT: usize = 3;

/// A nucleus among the electrons of its Wigner-Seitz cell.
pub(super) struct Lattice {
    /// Half of its own Coulomb energy.
    energy: f64,
    /// (A/Z)^(1/3).
    spread: f64,
}

impl Lattice {
    pub fn new(force: &Force, protons: f64, mass: f64) -> Self {
        let radius = cbrt(3.0 * mass / (4.0 * PI * force.saturation_density));
        Self { energy: 0.3 * square(protons) * CHARGE_SQUARED / radius, spread: cbrt(mass / protons) }
    }

    /// What they add to its binding, given the cube `root` of their density over that of saturation.
    #[inline(always)]
    pub fn screening(&self, root: f64) -> f64 {
        self.energy * (3.0 * root * self.spread - cube(root * self.spread))
    }
}

/// What a bound neutron and a bound proton each add to the logarithm of a nucleus's density.
pub(super) fn potentials<const N: usize>(nucleons: &Nucleons<N>, coldness: f64) -> [Dual<N>; 2] {
    let work = nucleons.pressure * NUCLEON_VOLUME;
    nucleons.potentials.map(|potential| (potential - work) * coldness)
}

/// The light nuclei, in matter of one density, temperature and electron fraction.
pub(super) struct Clusters {
    /// The logarithm of each one's density, if the nucleons had no potential and no pressure.
    ln_states: [f64; LIGHT],
    coldness: f64,
}

/// Sums over the nuclei in a fm³.
pub(super) struct Census<const N: usize> {
    pub number: Dual<N>,
    /// Bound neutrons and protons.
    pub bound: [Dual<N>; 2],
}

impl Clusters {
    /// None unless the force has clusters, and the matter has room for them.
    pub fn new(isotherm: Isotherm<'_>, density: f64, ye: f64) -> Option<Self> {
        let filled = density / isotherm.force.saturation_density;
        if !isotherm.force.has_clusters || filled >= 1.0 {
            return None;
        }
        let (coldness, root) = (1.0 / isotherm.heat.temperature, cbrt(filled * ye));
        let free_states = isotherm.heat.ln_quantum_density + ln(1.0 - filled);
        let ln_states = NUCLEI.map(|[protons, neutrons, states, binding]| {
            let mass = protons + neutrons;
            let screening = Lattice::new(isotherm.force, protons, mass).screening(root);
            free_states + ln(states * mass * mass.sqrt()) + (binding + screening) * coldness
        });
        Some(Self { ln_states, coldness })
    }

    /// The logarithm of each one's density in equilibrium with these nucleons, by Saha's equation.
    pub fn ln_densities<const N: usize>(&self, nucleons: &Nucleons<N>) -> [Dual<N>; LIGHT] {
        let [neutron, proton] = potentials(nucleons, self.coldness);
        from_fn(|kind| proton * NUCLEI[kind][0] + neutron * NUCLEI[kind][1] + self.ln_states[kind])
    }
}

impl<const N: usize> Census<N> {
    /// Of light nuclei with these densities.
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
