//! The energy that neutrinos exchange with the nucleons that scatter them.
//!
//! Each step in energy is far smaller than a group, so it is a diffusion in energy (Kompaneets 1957; Suwa, Tahara &
//! Komatsu 2019). With N states for each MeV and the transport opacity κ, the flux of particles up the spectrum is
//!
//! ```text
//! J = −N cκ (ε²T/m) [∂f/∂ε + f(1 − f)/T]
//! ```
//! It is written as a kernel between neighbouring groups. The nucleons are taken to be free and not degenerate.

use super::elastic::NucleonScattering;
use crate::constants::{ATOMIC_MASS, HBAR_C, LIGHT_SPEED, MEV};
use crate::math::{cube, exp, max, min, square};
use crate::spectrum::Spectrum;
use std::f64::consts::PI;

/// A nucleon's rest energy, MeV.
const MASS: f64 = ATOMIC_MASS * LIGHT_SPEED * LIGHT_SPEED / MEV;

pub struct NucleonRecoil {
    spectrum: Spectrum,
    /// Half way from each group's energy to the next one's, MeV.
    midpoints: Vec<f64>,
    /// For each species: at the midpoints, and at the groups' own energies.
    scattering: Vec<[NucleonScattering; 2]>,
}

/// The free neutrons and protons in each cm³ of matter that has this `effective` density for bremsstrahlung. There is a
/// proton for each electron, up to half of all.
fn nucleons(temperature: f64, electron_potential: f64, effective: f64) -> [f64; 2] {
    let electrons = electron_potential * (square(electron_potential) + square(PI * temperature))
        / (3.0 * square(PI) * cube(HBAR_C));
    let protons = min(electrons, effective / ATOMIC_MASS / (34.0f64 / 3.0).sqrt());
    [(square(effective / ATOMIC_MASS) + 187.0 / 9.0 * square(protons)).sqrt() - 14.0 / 3.0 * protons, protons]
}

impl NucleonRecoil {
    pub fn new(spectrum: &Spectrum, weak_magnetism: bool) -> Self {
        let midpoints: Vec<f64> =
            spectrum.energies().windows(2).map(|pair| 0.5 * (pair[0] + pair[1])).collect();
        let of = |&species| {
            [&midpoints, spectrum.energies()]
                .map(|energies| NucleonScattering::new(species, energies, weak_magnetism))
        };
        Self {
            scattering: spectrum.species().iter().map(of).collect(),
            spectrum: spectrum.clone(),
            midpoints,
        }
    }

    /// Adds to each species' downward `kernel`, cm³/s.
    pub fn add(&self, temperature: f64, electron_potential: f64, effective: f64, kernel: &mut [f64]) {
        let (edges, energies, states) =
            (self.spectrum.edges(), self.spectrum.energies(), self.spectrum.states());
        let (groups, targets) = (energies.len(), nucleons(temperature, electron_potential, effective));
        for (matrix, scattering) in kernel.chunks_exact_mut(groups * groups).zip(&self.scattering) {
            let [mut between, mut own] = [groups - 1, groups].map(|count| vec![0.0; count]);
            scattering[0].add(targets, &mut between);
            scattering[1].add(targets, &mut own);
            for from in 1..groups {
                let (middle, step) = (self.midpoints[from - 1], energies[from] - energies[from - 1]);
                let each_mev =
                    3.0 * states[from] * square(middle) / (cube(edges[from + 1]) - cube(edges[from]));
                let diffusive = each_mev * between[from - 1] * square(middle) * temperature / step;
                // The occupancy at the midpoint is the geometric mean across it. But no group cools faster than in cold matter.
                let cold = states[from] * own[from] * square(energies[from]) / step;
                let downward =
                    min(diffusive * exp(min(0.5 * step / temperature, 100.0)), diffusive + max(cold, 0.0));
                matrix[from * groups + from - 1] +=
                    LIGHT_SPEED / MASS * downward / (states[from] * states[from - 1]);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problem::Problem;

    /// A particle loses ε(ε − 6T)/m in each transport mean free path, and κ goes as ε².
    #[test]
    fn a_hot_spectrum_cools_at_the_rate_of_single_scatterings() {
        for (count, tolerance) in [(14, 0.2), (56, 0.02)] {
            let text = format!(
                "initial.star = {{}}\nradiation = {{ particles = 'neutrinos', flavors = 1, groups = {{ count = {count} }} }}"
            );
            let spectrum = Spectrum::of(&Problem::parse(&text, &[]).unwrap().radiation.unwrap());
            let (energies, states, [gas, hot]) = (spectrum.energies(), spectrum.states(), [4.0, 5.0]);
            let (recoil, mut kernel, mut opacity) =
                (NucleonRecoil::new(&spectrum, false), vec![0.0; 2 * count * count], vec![0.0; count]);
            recoil.add(gas, 0.0, 1e12, &mut kernel);
            recoil.scattering[0][1].add([1e12 / ATOMIC_MASS, 0.0], &mut opacity);
            let f = |g: usize| exp(-energies[g] / hot);
            let lost = |g: usize| {
                let step = energies[g] - energies[g - 1];
                kernel[g * count + g - 1]
                    * states[g]
                    * states[g - 1]
                    * step
                    * (f(g) - f(g - 1) * exp(-step / gas))
            };
            let exact = |g: usize| {
                states[g] * f(g) * LIGHT_SPEED * opacity[g] * energies[g] * (energies[g] - 6.0 * gas) / MASS
            };
            let ratio = (1..count).map(lost).sum::<f64>() / (0..count).map(exact).sum::<f64>();
            assert!((ratio - 1.0).abs() < tolerance, "{count} groups: {ratio}");
        }
    }

    #[test]
    fn neutrons_are_found_from_the_effective_density() {
        let [neutrons, protons] = nucleons(5.0, 30.0, 3e12);
        let effective = (square(neutrons) + square(protons) + 28.0 / 3.0 * neutrons * protons).sqrt();
        assert!((effective * ATOMIC_MASS / 3e12 - 1.0).abs() < 1e-12 && neutrons > 5.0 * protons);
    }
}
