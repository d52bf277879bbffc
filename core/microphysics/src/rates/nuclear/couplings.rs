//! The constants of the weak interaction (Particle Data Group 2018).

use crate::constants::{HBAR_C, NEUTRON_MASS, PROTON_MASS};
use crate::spectrum::Species;
use std::f64::consts::PI;

/// Fermi's constant, 1/MeV².
const FERMI: f64 = 1.166_378_7e-11;
/// G²/π, in cm²/MeV²: every cross-section is this times an energy squared.
pub const CROSS_SECTION: f64 = FERMI * FERMI * HBAR_C * HBAR_C / PI;
/// The nucleon's axial coupling.
pub const AXIAL: f64 = 1.2724;
/// The square of the quark-mixing element V_ud, which weakens captures.
pub const QUARK_MIXING: f64 = 0.9742 * 0.9742;
/// sin²θ of the weak mixing angle.
pub const WEAK_MIXING: f64 = 0.2312;
/// The nucleons' mean rest energy, MeV.
pub const NUCLEON_MASS: f64 = 0.5 * (NEUTRON_MASS + PROTON_MASS);
/// The neutron's rest energy less the proton's, MeV.
pub const MASS_DIFFERENCE: f64 = NEUTRON_MASS - PROTON_MASS;

const PROTON_ANOMALOUS_MOMENT: f64 = 1.7928;
const NEUTRON_ANOMALOUS_MOMENT: f64 = -1.9130;

/// How a nucleon couples to neutrinos, at zero momentum transfer.
#[derive(Clone, Copy, Debug)]
pub struct Current {
    pub vector: f64,
    pub axial: f64,
    pub magnetic: f64,
}

impl Current {
    /// The current that turns a neutron into a proton, or back.
    pub const CHARGED: Self =
        Self { vector: 1.0, axial: AXIAL, magnetic: PROTON_ANOMALOUS_MOMENT - NEUTRON_ANOMALOUS_MOMENT };
    /// The neutron's neutral current.
    pub const NEUTRON: Self = Self::neutral(-0.5, 0.0, NEUTRON_ANOMALOUS_MOMENT);
    /// The proton's neutral current.
    pub const PROTON: Self = Self::neutral(0.5, 1.0, PROTON_ANOMALOUS_MOMENT);

    const fn neutral(isospin: f64, charge: f64, moment: f64) -> Self {
        Self {
            vector: isospin - 2.0 * WEAK_MIXING * charge,
            axial: isospin * AXIAL,
            magnetic: isospin * Self::CHARGED.magnetic - 2.0 * WEAK_MIXING * moment,
        }
    }
}

/// The share of a species that is left-handed neutrinos; the rest is right-handed antineutrinos.
pub fn left_handed_share(species: Species) -> f64 {
    match species {
        Species::Electron | Species::Muon | Species::Tau => 1.0,
        Species::AntiElectron | Species::AntiMuon | Species::AntiTau => 0.0,
        _ => 0.5,
    }
}

/// The squared couplings of a species to electrons of its own handedness and of the opposite one.
pub fn electron_couplings(species: Species) -> [f64; 2] {
    let left = WEAK_MIXING + if species.lepton_number() == 0.0 { -0.5 } else { 0.5 };
    let (left, right) = (left * left, WEAK_MIXING * WEAK_MIXING);
    let share = left_handed_share(species);
    [share * left + (1.0 - share) * right, share * right + (1.0 - share) * left]
}
