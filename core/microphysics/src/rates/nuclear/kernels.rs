//! The kernels of every species, put together from tables of their parts.

use super::bremsstrahlung::Bremsstrahlung;
use super::couplings::electron_couplings;
use super::electrons::{Moment, Plasma};
use super::nucleon_recoil::NucleonRecoil;
use crate::math::max;
use crate::problem::NuclearRates;
use crate::rates::Kernels;
use crate::rates::coarse::{downward, step_weight};
use crate::rates::kernel_inputs::{COLDEST, temperatures};
use crate::rates::lazy_table::{Axis, LazyTable, spaced};
use crate::spectrum::Spectrum;
use ndarray::Array3;

/// Values of η = μe/T a twelfth apart in ln(η + 2).
fn degeneracies() -> Axis {
    Axis::logarithmic(&spaced([0.0, 2e4], 2.0, 112), 2.0)
}

pub struct KernelTables {
    energies: Vec<f64>,
    /// Each species' weights of the two parts of a kernel.
    couplings: Vec<[f64; 2]>,
    /// The two parts, for each group and each group below it.
    scattering: Option<LazyTable<2>>,
    /// The first part, for each pair of groups. The second is its transpose.
    pairs: Option<LazyTable<2>>,
    bremsstrahlung: Option<Bremsstrahlung>,
    recoil: Option<NucleonRecoil>,
}

impl KernelTables {
    pub fn new(spectrum: &Spectrum, switches: NuclearRates) -> Self {
        let table = || LazyTable::new([temperatures(), degeneracies()]);
        Self {
            energies: spectrum.energies().to_vec(),
            couplings: spectrum.species().iter().map(|&species| electron_couplings(species)).collect(),
            scattering: switches.electron_scattering.then(table),
            pairs: switches.pairs.then(table),
            bremsstrahlung: switches.bremsstrahlung.then(|| Bremsstrahlung::new(spectrum.energies())),
            recoil: (switches.nucleon_scattering && switches.nucleon_recoil)
                .then(|| NucleonRecoil::new(spectrum, switches.weak_magnetism)),
        }
    }

    /// Whether any process couples groups.
    pub fn any(&self) -> bool {
        self.scattering.is_some() || self.pairs.is_some() || self.need_nucleons()
    }

    /// Whether any depends on their density.
    pub fn need_nucleons(&self) -> bool {
        self.bremsstrahlung.is_some() || self.recoil.is_some()
    }

    /// `nucleons` is the effective density for bremsstrahlung.
    pub fn kernels(&self, temperature: f64, electron_potential: f64, nucleons: f64) -> Kernels {
        let temperature = max(temperature, COLDEST);
        let inputs = [temperature, electron_potential / temperature];
        let mut annihilation = self.pairs.as_ref().map(|table| self.pairs(table, inputs));
        if let Some(bremsstrahlung) = self.bremsstrahlung.as_ref().filter(|_| nucleons > 0.0) {
            let kernel = bremsstrahlung.annihilation(temperature, nucleons);
            let total = annihilation.get_or_insert_with(|| vec![0.0; self.couplings.len() * kernel.len()]);
            for species in total.chunks_exact_mut(kernel.len()) {
                species.iter_mut().zip(&kernel).for_each(|(total, kernel)| *total += kernel);
            }
        }
        let mut scattering = self.scattering.as_ref().map(|table| self.scattering(table, inputs));
        if let Some(recoil) = self.recoil.as_ref().filter(|_| nucleons > 0.0) {
            let total = scattering
                .get_or_insert_with(|| vec![0.0; self.couplings.len() * self.energies.len().pow(2)]);
            recoil.add(temperature, electron_potential, nucleons, total);
        }
        let shape = (self.couplings.len(), self.energies.len(), self.energies.len());
        let shaped = |values| Array3::from_shape_vec(shape, values).expect("a matrix for each species");
        Kernels { scattering: scattering.map(shaped), annihilation: annihilation.map(shaped) }
    }

    fn scattering(&self, table: &LazyTable<2>, inputs: [f64; 2]) -> Vec<f64> {
        let energies = &self.energies;
        let groups = energies.len();
        let compute = |node| {
            let plasma = plasma(table.inputs(node));
            let weighted = |(from, to): (usize, usize)| {
                plasma
                    .scattering(energies[from], energies[to], Moment::Zeroth)
                    .map(|part| part * step_weight(from - to))
            };
            downward(groups).flat_map(weighted).collect()
        };
        let mut parts = vec![0.0; groups * (groups - 1)];
        table.interpolate(inputs, compute, &mut [&mut parts]);
        let mut kernel = vec![0.0; self.couplings.len() * groups * groups];
        for (matrix, [own, opposite]) in kernel.chunks_exact_mut(groups * groups).zip(&self.couplings) {
            let mut parts = parts.chunks_exact(2);
            for from in 1..groups {
                for (value, parts) in matrix[from * groups..][..from].iter_mut().zip(&mut parts) {
                    *value = own * parts[0] + opposite * parts[1];
                }
            }
        }
        kernel
    }

    fn pairs(&self, table: &LazyTable<2>, inputs: [f64; 2]) -> Vec<f64> {
        let energies = &self.energies;
        let groups = energies.len();
        let compute = |node| {
            let mut matrix = vec![0.0; groups * groups];
            for (g, h) in (0..groups).flat_map(|g| (0..=g).map(move |h| (g, h))) {
                [matrix[g * groups + h], matrix[h * groups + g]] =
                    plasma(table.inputs(node)).annihilation(energies[g], energies[h], Moment::Zeroth);
            }
            matrix
        };
        let mut first = vec![0.0; groups * groups];
        table.interpolate(inputs, compute, &mut [&mut first]);
        let mut second = Vec::with_capacity(first.len());
        for column in 0..groups {
            second.extend(first.chunks_exact(groups).map(|row| row[column]));
        }
        let mut kernel = Vec::with_capacity(self.couplings.len() * first.len());
        for [own, opposite] in &self.couplings {
            kernel.extend(first.iter().zip(&second).map(|(first, second)| own * first + opposite * second));
        }
        kernel
    }
}

fn plasma([temperature, degeneracy]: [f64; 2]) -> Plasma {
    Plasma { temperature, potential: degeneracy * temperature }
}
