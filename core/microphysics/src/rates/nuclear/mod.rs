//! The built-in rates of neutrinos in nuclear matter: those of Bruenn 1985, and later refinements.

mod bremsstrahlung;
mod captures;
mod couplings;
mod elastic;
mod electrons;
mod export;
mod kernels;
mod lanes;
mod nucleon_recoil;
mod recoil;
mod shell_model;
mod targets;
#[cfg(test)]
mod tests;

use super::kernel_inputs::plasma_inputs;
use super::{Kernels, Rates};
use crate::matter::{BATCH, Composition, EquationOfState, Thermo, Zones};
use crate::problem::NuclearRates;
use crate::spectrum::{Species, Spectrum};
use captures::{NucleonCaptures, add_nucleus_captures};
use elastic::{NucleonScattering, NucleusScattering};
use kernels::KernelTables;
use std::sync::Arc;
use targets::Targets;

/// The built-in neutrino rates, for matter whose equation of state gives its composition.
pub struct Nuclear {
    eos: Arc<dyn EquationOfState>,
    switches: NuclearRates,
    energies: Vec<f64>,
    species: Vec<SpeciesRates>,
    nucleus_scattering: Option<NucleusScattering>,
    kernels: KernelTables,
}

/// The processes that are switched on and that differ between species.
struct SpeciesRates {
    nucleon_captures: Option<NucleonCaptures>,
    nucleus_captures: bool,
    nucleon_scattering: Option<NucleonScattering>,
}

impl Nuclear {
    /// The processes that `switches` names, for the neutrinos and groups of `spectrum`.
    pub fn new(eos: Arc<dyn EquationOfState>, spectrum: &Spectrum, switches: NuclearRates) -> Self {
        let energies = spectrum.energies();
        let rates_of = |&species: &Species| SpeciesRates {
            nucleon_captures: (switches.nucleon_captures && species.lepton_number() != 0.0)
                .then(|| NucleonCaptures::new(species, energies, switches.weak_magnetism)),
            nucleus_captures: switches.nucleus_captures && species == Species::Electron,
            nucleon_scattering: (switches.nucleon_scattering)
                .then(|| NucleonScattering::new(species, energies, switches.weak_magnetism)),
        };
        Self {
            eos,
            switches,
            energies: energies.to_vec(),
            species: spectrum.species().iter().map(rates_of).collect(),
            nucleus_scattering: (switches.nucleus_scattering)
                .then(|| NucleusScattering::new(energies, switches.ion_correlations)),
            kernels: KernelTables::new(spectrum, switches),
        }
    }

    /// The opacities of one zone, whose ρYe is `electrons`.
    fn fill(&self, targets: &Targets, electrons: f64, absorption: &mut [f64], scattering: &mut [f64]) {
        let groups = self.energies.len();
        let (first, others) = scattering.split_at_mut(groups);
        match &self.nucleus_scattering {
            Some(nuclei) => nuclei.set(targets, first),
            None => first.fill(0.0),
        }
        others.chunks_exact_mut(groups).for_each(|other| other.copy_from_slice(first));
        absorption.fill(0.0);
        let scatterers =
            if self.switches.many_body { elastic::correlated(targets) } else { targets.scatterers };
        let opacities = absorption.chunks_exact_mut(groups).zip(scattering.chunks_exact_mut(groups));
        for (rates, (absorption, scattering)) in self.species.iter().zip(opacities) {
            if let Some(captures) = &rates.nucleon_captures {
                captures.add(targets, absorption);
            }
            if rates.nucleus_captures && self.switches.shell_model_captures {
                shell_model::add_captures(
                    targets,
                    shell_model::excitation(targets, electrons),
                    &self.energies,
                    absorption,
                );
            } else if rates.nucleus_captures {
                add_nucleus_captures(targets, &self.energies, absorption);
            }
            if let Some(nucleons) = &rates.nucleon_scattering {
                nucleons.add(scatterers, scattering);
            }
        }
    }
}

impl Rates for Nuclear {
    fn opacities(&self, zones: Zones<'_>, absorption: &mut [f64], scattering: &mut [f64]) {
        let channels = self.species.len() * self.energies.len();
        let mut opacities = absorption.chunks_exact_mut(channels).zip(scattering.chunks_exact_mut(channels));
        let mut states = [Thermo::default(); BATCH];
        let mut matter = [Composition::default(); BATCH];
        for batch in zones.batches() {
            let count = batch.density.len();
            self.eos.states(batch, &mut states[..count]);
            self.eos.compositions(batch, &mut matter[..count]);
            for (zone, (absorption, scattering)) in (0..count).zip(&mut opacities) {
                let (density, temperature) = (batch.density[zone], batch.temperature[zone]);
                let fields = if self.switches.mean_fields {
                    self.eos.potential_difference(density, &matter[zone])
                } else {
                    0.0
                };
                let targets =
                    Targets::new(density, temperature, states[zone].potential, fields, &matter[zone]);
                self.fill(&targets, density * batch.ye[zone], absorption, scattering);
            }
        }
    }

    /// The temperature, the electrons' potential, and the effective density for bremsstrahlung.
    fn kernel_inputs(&self, zones: Zones<'_>, inputs: &mut [Option<[f64; 3]>]) {
        if self.kernels.any() {
            plasma_inputs(&*self.eos, zones, self.kernels.need_nucleons(), inputs);
        } else {
            inputs.fill(None);
        }
    }

    fn kernels(&self, [temperature, electron_potential, nucleons]: [f64; 3]) -> Kernels {
        self.kernels.kernels(temperature, electron_potential, nucleons)
    }
}
