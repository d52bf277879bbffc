//! The nucleons and nuclei of one zone, as neutrinos meet them.

use super::couplings::{MASS_DIFFERENCE, NUCLEON_MASS};
use crate::constants::{ATOMIC_MASS, HBAR_C};
use crate::math::{cbrt, exp, max, min, square};
use crate::matter::Composition;
use std::f64::consts::PI;

/// Number densities, 1/cm³, and potentials, MeV.
#[derive(Clone, Copy, Debug)]
pub struct Targets {
    pub temperature: f64,
    pub electron_potential: f64,
    /// μn − μp with the difference of their rest masses.
    pub nucleon_potential_difference: f64,
    /// Un − Up.
    pub field_difference: f64,
    /// Free neutrons and protons that have room to recoil: Bruenn's η_nn and η_pp.
    pub scatterers: [f64; 2],
    /// All free neutrons and protons.
    pub nucleons: [f64; 2],
    /// Free neutrons that have room to become protons, and the reverse: Bruenn's η_np and η_pn.
    pub absorbers: [f64; 2],
    pub alphas: f64,
    pub nuclei: f64,
    pub mass_number: f64,
    pub charge: f64,
}

impl Targets {
    /// `potential` is that of electron neutrinos in equilibrium. μn − μp is formed from it, so that captures
    /// are in detailed balance at exactly the potential that the transport uses.
    pub fn new(
        density: f64,
        temperature: f64,
        potential: f64,
        field_difference: f64,
        matter: &Composition,
    ) -> Self {
        let baryons = density / ATOMIC_MASS;
        let number = |fraction: f64| baryons * max(fraction, 0.0);
        let nucleons = [number(matter.neutrons), number(matter.protons)];
        let unblocked = nucleons.map(|number| unblocked_share(number, temperature));
        let difference = matter.electron_potential - potential;
        let has_nuclei = matter.mass_number >= 1.0 && matter.charge > 0.0;
        Self {
            temperature,
            electron_potential: matter.electron_potential,
            nucleon_potential_difference: difference,
            field_difference,
            scatterers: [nucleons[0] * unblocked[0], nucleons[1] * unblocked[1]],
            nucleons,
            absorbers: absorbers(
                nucleons,
                (difference - MASS_DIFFERENCE - field_difference) / temperature,
                min(unblocked[0], unblocked[1]),
            ),
            alphas: 0.25 * number(matter.alphas),
            nuclei: if has_nuclei { number(matter.nuclei) / matter.mass_number } else { 0.0 },
            mass_number: if has_nuclei { matter.mass_number } else { 1.0 },
            charge: if has_nuclei { matter.charge } else { 0.0 },
        }
    }
}

/// The occupancy of a fermion state that lies `excess` temperatures above the chemical potential.
#[inline(always)]
pub fn fermi(excess: f64) -> f64 {
    1.0 / (1.0 + exp(excess))
}

/// (T/n) ∂n/∂μ of a gas of nucleons, bridged between its two limits as by Mezzacappa & Bruenn 1993.
fn unblocked_share(number: f64, temperature: f64) -> f64 {
    let fermi_energy = square(HBAR_C * cbrt(3.0 * PI * PI * number)) / (2.0 * NUCLEON_MASS);
    1.0 / (1.0 + square(fermi_energy / (1.5 * temperature))).sqrt()
}

/// Bruenn's η_np = (n_n − n_p) / (1 − e⁻ˣ) and η_pn = e⁻ˣ η_np, where `excess` is x = (μn − μp − Q − Un + Up) / T.
///
/// Their sum is the number of free nucleons times a blocking factor, which is 0/0 in symmetric matter. There
/// the least error in an equation of state would give it any value, so it goes over to `ideal`, that of a
/// free gas. It is also held below 1, and above a floor that rises to 1 in matter too thin to block.
fn absorbers([neutrons, protons]: [f64; 2], excess: f64, ideal: f64) -> [f64; 2] {
    const NEARLY_SYMMETRIC: f64 = 0.03;
    const THIN: f64 = 1e13 / ATOMIC_MASS;
    let total = neutrons + protons;
    if total == 0.0 {
        return [0.0; 2];
    }
    let shares = [fermi(-excess), fermi(excess)];
    let (actual, thermal) = ((neutrons - protons) / total, shares[0] - shares[1]);
    let blocking =
        (actual * thermal + ideal * square(NEARLY_SYMMETRIC)) / (square(thermal) + square(NEARLY_SYMMETRIC));
    let blocking = min(max(blocking, ideal / (1.0 + total / THIN)), 1.0);
    shares.map(|share| total * blocking * share)
}
