//! What the radiation is made of: its species and its energy groups.
//!
//! Whatever has a value for each species and group is stored species by species, groups innermost.

use crate::constants::HBAR_C;
use crate::math::cube;
use crate::problem::{Particles, Radiation};
use std::f64::consts::PI;

/// One evolved kind of radiation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Species {
    /// Bosons with two polarisations.
    Photons,
    /// Particles with neither blocking nor stimulation.
    Classical,
    /// Electron neutrinos.
    Electron,
    /// Electron antineutrinos.
    AntiElectron,
    /// Muon neutrinos.
    Muon,
    /// Muon antineutrinos.
    AntiMuon,
    /// Tau neutrinos.
    Tau,
    /// Tau antineutrinos.
    AntiTau,
    /// The neutrinos and antineutrinos of so many heavy flavors, evolved once with their mean rates.
    Heavy {
        /// One or two.
        flavors: u8,
    },
}

impl Species {
    /// Its name in output files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Photons => "photons",
            Self::Classical => "classical",
            Self::Electron => "nue",
            Self::AntiElectron => "anue",
            Self::Muon => "numu",
            Self::AntiMuon => "anumu",
            Self::Tau => "nutau",
            Self::AntiTau => "anutau",
            Self::Heavy { .. } => "nux",
        }
    }

    /// How many real species it stands for. Stored energies and luminosities are those of one of them.
    pub fn weight(self) -> f64 {
        match self {
            Self::Heavy { flavors } => 2.0 * f64::from(flavors),
            _ => 1.0,
        }
    }

    /// The electron lepton number of one particle.
    pub fn lepton_number(self) -> f64 {
        match self {
            Self::Electron => 1.0,
            Self::AntiElectron => -1.0,
            _ => 0.0,
        }
    }

    /// The species that it is made with in pairs.
    pub fn antiparticle(self) -> Self {
        match self {
            Self::Electron => Self::AntiElectron,
            Self::AntiElectron => Self::Electron,
            Self::Muon => Self::AntiMuon,
            Self::AntiMuon => Self::Muon,
            Self::Tau => Self::AntiTau,
            Self::AntiTau => Self::Tau,
            own => own,
        }
    }

    /// The paper's η in the final-state factor 1 + ηf: +1 for bosons, −1 for fermions, else 0.
    pub fn statistics(self) -> f64 {
        match self {
            Self::Photons => 1.0,
            Self::Classical => 0.0,
            _ => -1.0,
        }
    }
}

/// The species and energy groups of a run. All its species share their statistics.
#[derive(Clone, Debug, PartialEq)]
pub struct Spectrum {
    species: Vec<Species>,
    grey: bool,
    edges: Vec<f64>,
    energies: Vec<f64>,
    states: Vec<f64>,
}

impl Spectrum {
    /// Groups between rising `edges`, in MeV. With no edges it is grey: one nominal group from 0 to 1 MeV.
    pub fn new(species: Vec<Species>, edges: Option<Vec<f64>>) -> Self {
        let grey = edges.is_none();
        let edges = edges.unwrap_or_else(|| vec![0.0, 1.0]);
        let polarisations = if species == [Species::Photons] { 2.0 } else { 1.0 };
        let states_below = |edge: f64| polarisations * cube(edge / HBAR_C) / (6.0 * PI * PI);
        let energies = edges.windows(2).map(|pair| 0.5 * (pair[0] + pair[1])).collect();
        let states = edges.windows(2).map(|pair| states_below(pair[1]) - states_below(pair[0])).collect();
        Self { species, grey, edges, energies, states }
    }

    /// The spectrum that a problem's `[radiation]` section describes.
    pub fn of(radiation: &Radiation) -> Self {
        use Species::{AntiElectron, AntiMuon, AntiTau, Electron, Muon, Tau};
        let species = match (radiation.particles, radiation.flavors) {
            (Particles::Photons, _) => vec![Species::Photons],
            (Particles::Classical, _) => vec![Species::Classical],
            (_, flavors @ 2..) if !radiation.distinct_species => {
                vec![Electron, AntiElectron, Species::Heavy { flavors: flavors - 1 }]
            }
            (_, flavors) => {
                [Electron, AntiElectron, Muon, AntiMuon, Tau, AntiTau][..2 * usize::from(flavors)].to_vec()
            }
        };
        Self::new(species, radiation.group_edges.clone())
    }

    /// The evolved species, in the order in which they are stored.
    pub fn species(&self) -> &[Species] {
        &self.species
    }

    /// Whether one group stands for the whole spectrum.
    pub fn is_grey(&self) -> bool {
        self.grey
    }

    /// The number of groups.
    pub fn groups(&self) -> usize {
        self.energies.len()
    }

    /// The number of values in a zone: species times groups.
    pub fn channels(&self) -> usize {
        self.species.len() * self.groups()
    }

    /// The groups' edges, MeV.
    pub fn edges(&self) -> &[f64] {
        &self.edges
    }

    /// The energy of each group's particles, MeV: the middle of its edges.
    ///
    /// With [`states`](Self::states) as weights, this makes sums over logarithmic groups fourth-order
    /// accurate integrals.
    pub fn energies(&self) -> &[f64] {
        &self.energies
    }

    /// Quantum states of one species in each group, per cm³. Occupancy is particles over states.
    pub fn states(&self) -> &[f64] {
        &self.states
    }
}
