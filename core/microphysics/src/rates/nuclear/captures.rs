//! Captures of electrons, positrons and their neutrinos (Bruenn 1985, appendix C), with the nucleons'
//! mean fields as in Hempel 2015.
//!
//! Each opacity is the sum of an emissivity and an absorptivity, so it is net of stimulated absorption.

use super::couplings::{AXIAL, CROSS_SECTION, MASS_DIFFERENCE, QUARK_MIXING};
use super::lanes::update_groups;
use super::recoil::capture_factor;
use super::targets::Targets;
use crate::constants::ELECTRON_MASS;
use crate::math::{exp, max, min, square};
use crate::simd::vectorised;
use crate::spectrum::Species;

/// The excitation energy of the Gamow-Teller resonance in the daughter nucleus, MeV.
const RESONANCE: f64 = 3.0;

/// νe n ⇌ e⁻ p, or its counterpart for antineutrinos.
pub struct NucleonCaptures {
    is_antineutrino: bool,
    /// For each group, the energy of the electron or positron, MeV.
    lepton_energies: Vec<f64>,
    /// For each group, cm²/MeV².
    strengths: Vec<f64>,
}

impl NucleonCaptures {
    pub fn new(species: Species, energies: &[f64], weak_magnetism: bool) -> Self {
        let shift = species.lepton_number() * MASS_DIFFERENCE;
        let strength = CROSS_SECTION * QUARK_MIXING * (1.0 + 3.0 * square(AXIAL));
        let with_recoil = |&energy: &f64| {
            let recoil = if weak_magnetism { capture_factor(species, energy) } else { 1.0 };
            strength * recoil
        };
        Self {
            is_antineutrino: species == Species::AntiElectron,
            lepton_energies: energies.iter().map(|energy| energy + shift).collect(),
            strengths: energies.iter().map(with_recoil).collect(),
        }
    }

    /// Adds their opacity in each group, 1/cm.
    pub fn add(&self, targets: &Targets, opacity: &mut [f64]) {
        let [neutrons, protons] = targets.absorbers;
        let (emitters, absorbers, potential) = if self.is_antineutrino {
            (neutrons, protons, -targets.electron_potential)
        } else {
            (protons, neutrons, targets.electron_potential)
        };
        let exchange = Exchange { emitters, absorbers, potential, coldness: 1.0 / targets.temperature };
        let shift = if self.is_antineutrino { -targets.field_difference } else { targets.field_difference };
        add_nucleons(exchange, shift, &self.lepton_energies, &self.strengths, opacity);
    }
}

/// Adds the opacity of νe A′ ⇌ e⁻ A, which turns an f7/2 proton into an f5/2 neutron.
pub fn add_nucleus_captures(targets: &Targets, energies: &[f64], opacity: &mut [f64]) {
    let protons = (targets.charge - 20.0).clamp(0.0, 8.0);
    let holes = (40.0 - (targets.mass_number - targets.charge)).clamp(0.0, 6.0);
    let emitters = targets.nuclei * 2.0 / 7.0 * protons * holes;
    if emitters > 0.0 {
        let coldness = 1.0 / targets.temperature;
        let absorbers = emitters * exp(-RESONANCE * coldness);
        let exchange = Exchange { emitters, absorbers, potential: targets.electron_potential, coldness };
        add_nuclei(exchange, targets.nucleon_potential_difference + RESONANCE, energies, opacity);
    }
}

/// The targets on the two sides of a capture, 1/cm³, and the gas of charged leptons between them.
#[derive(Clone, Copy)]
pub struct Exchange {
    pub emitters: f64,
    pub absorbers: f64,
    pub potential: f64,
    /// 1/T.
    pub coldness: f64,
}

impl Exchange {
    /// Emitters times the occupancy of the charged lepton's state, plus absorbers times its vacancy.
    #[inline(always)]
    pub fn active(self, lepton_energy: f64) -> f64 {
        let odds = exp(min(max((lepton_energy - self.potential) * self.coldness, -500.0), 500.0));
        (self.emitters + self.absorbers * odds) / (1.0 + odds)
    }
}

/// Energy times momentum of an electron, MeV², and zero below its rest energy.
#[inline(always)]
fn phase_space(energy: f64) -> f64 {
    let energy = max(energy, ELECTRON_MASS);
    energy * (square(energy) - square(ELECTRON_MASS)).sqrt()
}

vectorised! {
    fn add_nucleons(exchange: Exchange, shift: f64, lepton_energies: &[f64], strengths: &[f64], opacity: &mut [f64]) {
        update_groups(opacity, [lepton_energies, strengths], #[inline(always)] |opacity, [energy, strength]| {
            opacity + strength * phase_space(energy + shift) * exchange.active(energy + shift)
        });
    }

    fn add_nuclei(exchange: Exchange, threshold: f64, energies: &[f64], opacity: &mut [f64]) {
        const STRENGTH: f64 = CROSS_SECTION * QUARK_MIXING * AXIAL * AXIAL;
        update_groups(opacity, [energies], #[inline(always)] |opacity, [energy]| {
            opacity + STRENGTH * phase_space(energy + threshold) * exchange.active(energy + threshold)
        });
    }
}
