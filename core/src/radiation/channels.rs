//! Constants of each channel, laid out like a zone's radiation.

use crate::budget::Amounts;
use crate::constants::MEV;
use crate::simd::dot;
use crate::spectrum::Spectrum;
use crate::text::figure;

#[derive(Clone)]
pub(crate) struct Channels {
    pub spectrum: Spectrum,
    /// The paper's η.
    pub statistics: f64,
    /// Whether any channel carries lepton number.
    pub leptonic: bool,
    /// The energy of a particle, MeV.
    pub energy: Vec<f64>,
    /// The group's lower and upper edge, MeV.
    pub energy_min: Vec<f64>,
    pub energy_max: Vec<f64>,
    /// The group's width, MeV; one if grey.
    pub width: Vec<f64>,
    /// The energy density at an occupancy of one, erg/cm³: the paper's ε³/α, over the group.
    pub capacity: Vec<f64>,
    pub inverse_capacity: Vec<f64>,
    /// The real species that it stands for.
    pub weight: Vec<f64>,
    /// The lepton number of a particle.
    pub lepton_number: Vec<f64>,
    /// Lepton number in each erg. Grey radiation has no particles to count.
    pub leptons_per_erg: Vec<f64>,
}

impl Channels {
    pub fn new(spectrum: Spectrum) -> Self {
        let each = |value: &dyn Fn(crate::spectrum::Species, usize) -> f64| -> Vec<f64> {
            let groups = spectrum.groups();
            (0..spectrum.channels())
                .map(|channel| value(spectrum.species()[channel / groups], channel % groups))
                .collect()
        };
        let (energies, edges, counted) =
            (spectrum.energies(), spectrum.edges(), f64::from(!spectrum.is_grey()));
        let capacity = |group: usize| spectrum.states()[group] * energies[group] * MEV;
        Self {
            statistics: spectrum.species()[0].statistics(),
            leptonic: !spectrum.is_grey() && spectrum.species()[0].lepton_number() != 0.0,
            energy: each(&|_, group| energies[group]),
            energy_min: each(&|_, group| edges[group]),
            energy_max: each(&|_, group| edges[group + 1]),
            width: each(&|_, group| edges[group + 1] - edges[group]),
            capacity: each(&|_, group| capacity(group)),
            inverse_capacity: each(&|_, group| 1.0 / capacity(group)),
            weight: each(&|species, _| species.weight()),
            lepton_number: each(&|species, _| species.lepton_number()),
            leptons_per_erg: each(&|species, group| {
                counted * species.lepton_number() / (energies[group] * MEV)
            }),
            spectrum,
        }
    }

    pub fn count(&self) -> usize {
        self.energy.len()
    }

    /// Says that the value at `place`, among those of whole zones, is negative or not finite.
    pub fn refuse(&self, what: &str, values: &[f64], place: usize) -> String {
        let channel = place % self.count();
        let species = self.spectrum.species()[channel / self.spectrum.groups()].name();
        let whose = match self.spectrum.is_grey() {
            true => String::new(),
            false => format!(" for {species} at {} MeV", figure(self.energy[channel])),
        };
        format!("{what} is {}{whose}; it must be finite and not negative", figure(values[place]))
    }

    /// Whether occupancies exist and may not exceed one.
    pub fn exclusive(&self) -> bool {
        self.statistics < 0.0 && !self.spectrum.is_grey()
    }

    /// The energy and the lepton number in one zone's values.
    #[inline(always)]
    pub fn totals(&self, values: &[f64]) -> Amounts {
        Amounts { energy: dot(values, &self.weight), leptons: dot(values, &self.leptons_per_erg) }
    }
}
