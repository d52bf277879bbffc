//! Heavy nuclei of [measured mass](super::masses), as Hempel & Schaffner-Bielich (2010) treat them. Units are MeV and fm.
//!
//! Their closed shells, which a drop lacks, set μn − μp in the iron core, and so how fast it captures electrons. They
//! also hold on to protons that a drop would let go, which sets the pressure of a star's silicon.

use std::f64::consts::PI;

use super::clusters::{Census, Lattice, potentials};
use super::dual::Dual;
use super::force::Isotherm;
use super::masses::ISOTOPES;
use super::nucleons::Nucleons;
use crate::math::{cbrt, erfc, exp, ln, max, min, square};
use crate::simd::{dot, trim, vectorised};

/// Nuclei whose density is below e to this power, in units of the commonest particle's, are left out.
const LN_NEGLIGIBLE: f64 = -45.0;

/// Above this temperature, MeV, no heavy nucleus is left, and their partition functions are held, lest they overflow.
const HOTTEST: f64 = 30.0;

/// The logarithm of the partition function of a nucleus of mass number `mass`, by Fái & Randrup (1982):
/// g = g₀ + 0.2 A^(−5/3) ∫ exp(√(2aE) − E/T) dE up to its `binding` energy, with a = A (1 − 0.8 A^(−1/3))/8.
fn ln_partition_function(mass: f64, binding: f64, temperature: f64) -> f64 {
    let (root, ground) = (cbrt(mass), 1.0 + mass % 2.0);
    // √(E/T) at the integrand's peak, and at its end.
    let (peak, end) =
        ((temperature * mass * (1.0 - 0.8 / root) / 16.0).sqrt(), (binding / temperature).sqrt());
    let bell = PI.sqrt() * peak * exp(peak * peak) * (erfc(peak - end) - erfc(peak));
    ln(ground + 0.2 * temperature / (mass * square(root)) * (1.0 - exp(end * (2.0 * peak - end)) + bell))
}

/// What each proton in a drop is made to pay, in matter of this density.
///
/// A drop binds the nuclei between closed shells up to 0.075 MeV a nucleon too well, and has about 0.15 more entropy than
/// these, so it would always be the stable phase. The price is fitted to the published SFHo table. It leaves the drop the
/// nuclei that are too heavy, or too rich in neutrons, to have been weighed.
pub(super) fn handicap(density: f64) -> f64 {
    /// The density, 1/fm³, by which it has faded, slowly enough to change the pressure little.
    const REACH: f64 = 0.03;
    0.45 * square(max(1.0 - density / REACH, 0.0))
}

/// The nuclei at one temperature. Each vector has a value for each.
pub(super) struct Ensemble<'a> {
    isotherm: Isotherm<'a>,
    /// Neutrons and protons; and their products nn, np and pp.
    nucleons: [Vec<f64>; 2],
    products: [Vec<f64>; 3],
    /// The logarithm of the density in empty space, if the nucleons had no potential.
    ln_bare: Vec<f64>,
    /// The same in the matter that they were last placed in.
    ln_states: Vec<f64>,
    lattices: Vec<Lattice>,
    /// Their densities beside the nucleons that they last met, or the logarithms of those.
    densities: Vec<f64>,
}

vectorised! {
    fn saha(ln_states: &[f64], neutrons: &[f64], protons: &[f64], potentials: [f64; 2], ln_densities: &mut [f64]) {
        trim!(ln_densities.len(), ln_states, neutrons, protons);
        for kind in 0..ln_densities.len() {
            ln_densities[kind] = ln_states[kind] + neutrons[kind] * potentials[0] + protons[kind] * potentials[1];
        }
    }

    /// Turns logarithms into densities, and sums those times each of the `weights`.
    fn moments(ln_unit: f64, weights: [&[f64]; 5], densities: &mut [f64]) -> [f64; 5] {
        densities.iter_mut().for_each(|each| *each = exp(max(*each - ln_unit, 2.0 * LN_NEGLIGIBLE)));
        let mut sums = [0.0; 5];
        for (sum, weights) in sums.iter_mut().zip(weights) {
            *sum = dot(weights, densities);
        }
        sums
    }
}

impl<'a> Ensemble<'a> {
    pub fn new(isotherm: Isotherm<'a>) -> Self {
        let chain = |&(protons, lightest, bindings): &(u8, u8, &'static [f64])| {
            (lightest..)
                .zip(bindings)
                .map(move |(neutrons, &binding)| ([neutrons, protons].map(f64::from), binding))
        };
        let (nuclei, bindings): (Vec<[f64; 2]>, Vec<f64>) = ISOTOPES.iter().flat_map(chain).unzip();
        let each = |value: &dyn Fn([f64; 2]) -> f64| nuclei.iter().copied().map(value).collect::<Vec<_>>();
        let temperature = isotherm.heat.temperature;
        let bare = |(&[n, p], binding): (&[f64; 2], f64)| {
            let ln_levels = ln_partition_function(n + p, binding, min(temperature, HOTTEST));
            isotherm.heat.ln_quantum_density + 1.5 * ln(n + p) + ln_levels + binding / temperature
        };
        let ln_bare: Vec<f64> = nuclei.iter().zip(bindings).map(bare).collect();
        Self {
            isotherm,
            nucleons: [0, 1].map(|kind| each(&|counts| counts[kind])),
            products: [[0, 0], [0, 1], [1, 1]].map(|[a, b]| each(&|counts| counts[a] * counts[b])),
            lattices: nuclei.iter().map(|&[n, p]| Lattice::new(isotherm.force, p, n + p)).collect(),
            ln_states: ln_bare.clone(),
            densities: ln_bare.clone(),
            ln_bare,
        }
    }

    /// Places them in matter of this density, which is below saturation, and electron fraction.
    pub fn place(&mut self, density: f64, ye: f64) {
        let filled = density / self.isotherm.force.saturation_density;
        let (ln_room, root, coldness) =
            (ln(1.0 - filled), cbrt(filled * ye), 1.0 / self.isotherm.heat.temperature);
        for ((ln_states, ln_bare), lattice) in
            self.ln_states.iter_mut().zip(&self.ln_bare).zip(&self.lattices)
        {
            *ln_states = ln_bare + ln_room + lattice.screening(root) * coldness;
        }
    }

    /// Counts them in equilibrium with these nucleons, by Saha's equation. The unit of density is the commonest's, or
    /// e^`ln_least` if that is more; its logarithm is returned too.
    pub fn census<const N: usize>(&mut self, nucleons: &Nucleons<N>, ln_least: f64) -> (Census<N>, f64) {
        let potentials = potentials(nucleons, 1.0 / self.isotherm.heat.temperature);
        let ([neutrons, protons], [nn, np, pp]) = (&self.nucleons, &self.products);
        saha(&self.ln_states, neutrons, protons, potentials.map(|each| each.value), &mut self.densities);
        let commonest = self.densities.iter().fold(f64::MIN, |most, &each| max(most, each));
        let ln_unit = max(commonest, ln_least);
        if commonest < ln_unit + LN_NEGLIGIBLE {
            return (Census::new(&[]), ln_unit);
        }
        let [n, p, nn, np, pp] = moments(ln_unit, [neutrons, protons, nn, np, pp], &mut self.densities);
        let sum = |value: f64, by: [f64; 2]| Dual { value, ..potentials[0] * by[0] + potentials[1] * by[1] };
        let number = sum(self.densities.iter().sum(), [n, p]);
        (Census { number, bound: [sum(n, [nn, np]), sum(p, [np, pp])] }, ln_unit)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_partition_function_is_its_integral() {
        for (mass, binding, temperature) in [(56.0, 492.0, 0.5), (57.0, 500.0, 3.0), (80.0, 674.0, HOTTEST)] {
            let (level, step) = (mass / 8.0 * (1.0 - 0.8 / cbrt(mass)), f64::sqrt(binding) / 1e5);
            let roots = (0..100_000).map(|n| step * (f64::from(n) + 0.5));
            let integral: f64 = roots
                .map(|root| 2.0 * root * step * exp((2.0 * level).sqrt() * root - root * root / temperature))
                .sum();
            let expected = ln(1.0 + mass % 2.0 + 0.2 * crate::math::pow(mass, -5.0 / 3.0) * integral);
            assert!((ln_partition_function(mass, binding, temperature) - expected).abs() < 1e-6, "{mass}");
        }
    }
}
