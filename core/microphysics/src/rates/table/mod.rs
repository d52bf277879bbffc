//! Rates from an opacity table.
//!
//! The table's arrays are never copied, so processes can share them. The few nodes that a run visits are
//! regrouped once and kept, with groups innermost.

mod arrays;
mod regroup;
#[cfg(test)]
mod tests;

pub use arrays::{TableArrays, TableError, Values};

use super::coarse::{downward, step_weight};
use super::kernel_inputs::plasma_inputs;
use super::lazy_table::{Axis, LazyTable};
use super::{Kernels, Rates};
use crate::matter::{EquationOfState, Zones};
use crate::spectrum::{Species, Spectrum};
use arrays::numbers;
use ndarray::Array3;
use regroup::{Place, sources};
use std::sync::Arc;

/// Neutrino rates interpolated in a table.
///
/// Beyond its densities an opacity is proportional to the density. Temperatures, electron fractions and
/// degeneracies beyond the table's are taken at its edge.
pub struct Tabulated {
    arrays: TableArrays,
    eos: Option<Arc<dyn EquationOfState>>,
    species: Vec<Species>,
    places: Vec<Place>,
    /// Absorption then scattering, by Ye, temperature and density.
    opacities: LazyTable<3>,
    /// By degeneracy and temperature.
    scattering: Option<LazyTable<2>>,
    annihilation: Option<LazyTable<2>>,
    /// By effective density and temperature.
    bremsstrahlung: Option<LazyTable<2>>,
}

impl Tabulated {
    /// Checks a table and fits it to the neutrinos and groups of `spectrum`. Kernels take the electrons'
    /// chemical potential from `eos`, which a table without them does not need.
    pub fn new(
        arrays: TableArrays,
        eos: Option<Arc<dyn EquationOfState>>,
        spectrum: &Spectrum,
    ) -> Result<Self, TableError> {
        if spectrum.is_grey() || spectrum.species().iter().any(|species| species.statistics() >= 0.0) {
            return Err(TableError("an opacity table needs neutrinos in energy groups".to_owned()));
        }
        arrays.check()?;
        if arrays.has_kernels() && eos.is_none() {
            return Err(TableError("its kernels need the electrons' chemical potential, so the equation of state must be of kind \"nuclear\" or \"table\"".to_owned()));
        }
        let logarithmic = |nodes: &[f64]| Axis::logarithmic(nodes, 0.0);
        let energies = logarithmic(&arrays.neutrino_energies);
        let kernel_table = |_| {
            let degeneracies = &arrays.kernel_degeneracies;
            let offset = if degeneracies[0] > 0.0 { 0.0 } else { degeneracies[1] };
            LazyTable::new([
                Axis::logarithmic(degeneracies, offset),
                logarithmic(&arrays.kernel_temperatures),
            ])
        };
        Ok(Self {
            eos,
            species: spectrum.species().to_vec(),
            places: spectrum.energies().iter().map(|&energy| Place::new(&energies, energy)).collect(),
            opacities: LazyTable::new([
                Axis::linear(&arrays.ye_points),
                logarithmic(&arrays.temp_points),
                logarithmic(&arrays.rho_points),
            ]),
            scattering: arrays.inelastic_phi[0].as_ref().map(kernel_table),
            annihilation: arrays.epannihil_phi[0].as_ref().map(kernel_table),
            bremsstrahlung: arrays.nucleon_pair_phi.as_ref().map(|_| {
                LazyTable::new(
                    [&arrays.nucleon_densities, &arrays.kernel_temperatures].map(|it| logarithmic(it)),
                )
            }),
            arrays,
        })
    }

    /// The mean of something over the table's species that stand for one of the run's.
    fn mean(&self, species: Species, of_source: impl Fn(usize) -> f64) -> f64 {
        let sources = sources(species, self.arrays.number_species);
        sources.iter().map(|&source| of_source(source)).sum::<f64>() / sources.len() as f64
    }

    fn opacities_at(&self, [ye, temperature, density]: [usize; 3]) -> Vec<f64> {
        let arrays = &self.arrays;
        let shape = arrays.opacity_shape();
        let index = |group, source| flat(shape, [group, source, ye, temperature, density]);
        let mut list = Vec::new();
        for (values, anisotropy) in
            [(&arrays.absorption_opacity, &None), (&arrays.scattering_opacity, &arrays.scattering_delta)]
        {
            let value = |index: usize| {
                numbers(values).at(index)
                    * anisotropy.as_ref().map_or(1.0, |delta| 1.0 - delta.at(index) / 3.0)
            };
            for &species in &self.species {
                let in_group = |group| self.mean(species, |source| value(index(group, source)));
                list.extend(self.places.iter().map(|place| place.opacity(in_group)));
            }
        }
        if self.bremsstrahlung.is_some() {
            let absorption = list.chunks_mut(self.places.len()).zip(&self.species);
            absorption
                .filter(|(_, species)| species.lepton_number() == 0.0)
                .for_each(|(list, _)| list.fill(0.0));
        }
        list
    }

    /// The kernel of each species for each of the [`downward`] steps. The angle average is Φ₀/2.
    fn scattering_at(&self, [degeneracy, temperature]: [usize; 2]) -> Vec<f64> {
        let (values, shape) = (numbers(&self.arrays.inelastic_phi[0]), self.arrays.inelastic_shape());
        let kernel = |species: Species, from: usize, to: usize| {
            let between = |from, to| {
                self.mean(species, |source| {
                    values.at(flat(shape, [to, source, from, degeneracy, temperature]))
                })
            };
            // Toward zero energy it vanishes linearly.
            let fading = self.places[to].beyond.min(1.0);
            0.5 * step_weight(from - to) * fading * self.places[from].kernel(self.places[to], between)
        };
        let steps = || downward(self.places.len());
        self.species
            .iter()
            .flat_map(|&species| steps().map(move |(from, to)| kernel(species, from, to)))
            .collect()
    }

    /// The kernel of each species for each pair of groups.
    fn annihilation_at(&self, [degeneracy, temperature]: [usize; 2]) -> Vec<f64> {
        let (values, shape) = (numbers(&self.arrays.epannihil_phi[0]), self.arrays.epannihil_shape());
        let kernel = |species: Species, own: Place, partner: Place| {
            let between = |g, h| {
                self.mean(species, |source| {
                    values.at(flat(shape, [1, h, source, g, degeneracy, temperature]))
                })
            };
            0.5 * (own.beyond * partner.beyond) * own.kernel(partner, between)
        };
        let mut list = Vec::new();
        for &species in &self.species {
            for &own in &self.places {
                // Particle and antiparticle must agree to the last bit on how often they meet.
                let agreed = |&partner: &Place| {
                    0.5 * (kernel(species, own, partner) + kernel(species.antiparticle(), partner, own))
                };
                list.extend(self.places.iter().map(agreed));
            }
        }
        list
    }

    /// The kernel of any species for each pair of groups.
    fn bremsstrahlung_at(&self, [density, temperature]: [usize; 2]) -> Vec<f64> {
        let (values, shape) = (numbers(&self.arrays.nucleon_pair_phi), self.arrays.nucleon_pair_shape());
        let between = |g, h| values.at(flat(shape, [h, g, density, temperature]));
        let pairs =
            self.places.iter().flat_map(|&own| self.places.iter().map(move |&partner| (own, partner)));
        pairs
            .map(|(own, partner)| 0.25 * (own.kernel(partner, between) + partner.kernel(own, between)))
            .collect()
    }
}

/// The place of an element in an array in C order.
fn flat<const N: usize>(shape: [usize; N], index: [usize; N]) -> usize {
    shape.iter().zip(index).fold(0, |place, (count, index)| place * count + index)
}

/// The degeneracy and the temperature at which to look up a kernel. Where the table's temperatures end, the
/// chemical potential is kept.
fn kernel_place(table: &LazyTable<2>, [temperature, potential, _]: [f64; 3]) -> [f64; 2] {
    [potential / table.axes[1].clamp(temperature), temperature]
}

impl Rates for Tabulated {
    fn opacities(&self, zones: Zones<'_>, absorption: &mut [f64], scattering: &mut [f64]) {
        let channels = self.species.len() * self.places.len();
        let opacities = absorption.chunks_exact_mut(channels).zip(scattering.chunks_exact_mut(channels));
        for (zone, (absorption, scattering)) in opacities.enumerate() {
            let density = zones.density[zone];
            let inputs = [zones.ye[zone], zones.temperature[zone], density];
            self.opacities.interpolate(inputs, |node| self.opacities_at(node), &mut [absorption, scattering]);
            let beyond = density / self.opacities.axes[2].clamp(density);
            if beyond != 1.0 {
                absorption.iter_mut().chain(scattering).for_each(|opacity| *opacity *= beyond);
            }
        }
    }

    /// The temperature, the electrons' potential, and the effective density for bremsstrahlung.
    fn kernel_inputs(&self, zones: Zones<'_>, inputs: &mut [Option<[f64; 3]>]) {
        match &self.eos {
            Some(eos) if self.arrays.has_kernels() => {
                plasma_inputs(&**eos, zones, self.bremsstrahlung.is_some(), inputs)
            }
            _ => inputs.fill(None),
        }
    }

    fn kernels(&self, inputs: [f64; 3]) -> Kernels {
        let (species, groups) = (self.species.len(), self.places.len());
        let scattering = self.scattering.as_ref().map(|table| {
            let mut steps = vec![0.0; species * groups * (groups - 1) / 2];
            let place = kernel_place(table, inputs);
            table.interpolate(place, |node| self.scattering_at(node), &mut [&mut steps]);
            let mut kernel = Array3::zeros((species, groups, groups));
            let indices =
                (0..species).flat_map(|species| downward(groups).map(move |(from, to)| [species, from, to]));
            indices.zip(steps).for_each(|(index, value)| kernel[index] = value);
            kernel
        });
        let mut annihilation = self.annihilation.as_ref().map(|table| {
            let mut kernel = vec![0.0; species * groups * groups];
            let place = kernel_place(table, inputs);
            table.interpolate(place, |node| self.annihilation_at(node), &mut [&mut kernel]);
            Array3::from_shape_vec((species, groups, groups), kernel).expect("a matrix for each species")
        });
        let [temperature, _, nucleons] = inputs;
        if let Some(table) = self.bremsstrahlung.as_ref().filter(|_| nucleons > 0.0) {
            let mut kernel = vec![0.0; groups * groups];
            let place = [nucleons, temperature];
            table.interpolate(place, |node| self.bremsstrahlung_at(node), &mut [&mut kernel]);
            let total = annihilation.get_or_insert_with(|| Array3::zeros((species, groups, groups)));
            total.iter_mut().zip(kernel.iter().cycle()).for_each(|(total, kernel)| *total += kernel);
        }
        Kernels { scattering, annihilation }
    }
}
