//! The built-in rates as an opacity table.

use super::Nuclear;
use super::bremsstrahlung::Bremsstrahlung;
use super::couplings::electron_couplings;
use super::electrons::{Moment, Plasma};
use super::kernels::KernelTables;
use super::targets::fermi;
use crate::constants::{HBAR_C, LIGHT_SPEED, MEV};
use crate::math::{cube, exp};
use crate::matter::{Composition, EquationOfState, Thermo, Zones};
use crate::problem::NuclearRates;
use crate::rates::kernel_inputs::COLDEST;
use crate::rates::kernel_inputs::{LEAST_NUCLEONS, effective_density};
use crate::rates::lazy_table::spaced;
use crate::rates::{Rates, TableArrays, TableError, Values};
use crate::spectrum::{Species, Spectrum};
use ndarray::{Array, Array4, Array5, Array6, Dimension};
use std::f64::consts::PI;
use std::sync::Arc;

/// The widest ranges of a table's density, temperature and Ye. The equation of state may narrow them.
const RANGES: [[f64; 2]; 3] = [[1e6, 3e15], [COLDEST, 150.0], [0.01, 0.6]];
const DEGENERACIES: [f64; 2] = [0.1, 200.0];
const NUCLEONS: [f64; 2] = [LEAST_NUCLEONS, 2.0 * RANGES[0][1]];
/// No array may hold more numbers than this.
const MAX_VALUES: f64 = 2.5e8;

impl TableArrays {
    /// The built-in rates for the groups of `spectrum`, at so many densities, temperatures and values of Ye.
    /// Kernels have as many degeneracies, and densities of nucleons, as temperatures.
    ///
    /// For other codes, bremsstrahlung becomes absorption of the heavy flavors. Its kernel is kept too, unless pairs are
    /// `folded`: then all of them become absorption, for codes that do not couple a neutrino to its partner.
    pub fn of_nuclear(
        eos: Arc<dyn EquationOfState>,
        spectrum: &Spectrum,
        switches: NuclearRates,
        points: [usize; 3],
        folded: bool,
    ) -> Result<Self, TableError> {
        use Species::{AntiElectron, AntiMuon, AntiTau, Electron, Heavy, Muon, Tau};
        let species = if spectrum.species().contains(&Muon) {
            vec![Electron, AntiElectron, Muon, AntiMuon, Tau, AntiTau]
        } else {
            vec![Electron, AntiElectron, Heavy { flavors: 2 }]
        };
        let [densities, temperatures, yes] = points.map(|count| count as f64);
        let at_a_temperature = (densities * yes).max(2.0 * temperatures * spectrum.groups() as f64);
        let values = at_a_temperature * temperatures * (species.len() * spectrum.groups()) as f64;
        if spectrum.groups() < 2 || points.iter().any(|&count| count < 2) || values > MAX_VALUES {
            return Err(TableError(format!(
                "a table needs at least 2 groups and 2 points on each axis, and at most {MAX_VALUES:e} values in an array"
            )));
        }
        let domain = eos.domain();
        let within = |range: [f64; 2], domain: [f64; 2]| [range[0].max(domain[0]), range[1].min(domain[1])];
        let [low, high] = within(RANGES[2], domain.ye);
        let mut arrays = Self {
            number_species: species.len(),
            neutrino_energies: spectrum.energies().to_vec(),
            rho_points: spaced(within(RANGES[0], domain.density), 0.0, points[0]),
            temp_points: spaced(within(RANGES[1], domain.temperature), 0.0, points[1]),
            ye_points: (0..points[2])
                .map(|node| (low + (high - low) * node as f64 / (yes - 1.0)).min(high))
                .collect(),
            ..Self::default()
        };
        let spectrum = Spectrum::new(species, Some(spectrum.edges().to_vec()));
        let pairs = NuclearRates { pairs: switches.pairs && folded, electron_scattering: false, ..switches };
        arrays.add_opacities(&Nuclear::new(eos, &spectrum, pairs), &spectrum);
        let switches =
            if folded { NuclearRates { pairs: false, bremsstrahlung: false, ..switches } } else { switches };
        if switches.electron_scattering || switches.pairs || switches.bremsstrahlung {
            arrays.kernel_temperatures = arrays.temp_points.clone();
            arrays.kernel_degeneracies = spaced(DEGENERACIES, 0.0, points[1]);
        }
        let moments = [Moment::Zeroth, Moment::First];
        arrays.inelastic_phi =
            moments.map(|moment| switches.electron_scattering.then(|| arrays.inelastic(&spectrum, moment)));
        arrays.epannihil_phi =
            moments.map(|moment| switches.pairs.then(|| arrays.epannihil(&spectrum, moment)));
        if switches.bremsstrahlung {
            arrays.nucleon_densities = spaced(NUCLEONS, 0.0, points[1]);
            arrays.nucleon_pair_phi = Some(arrays.nucleon_pairs(&spectrum));
        }
        Ok(arrays)
    }

    /// Any pairs that the `rates` have become absorption of the heavy flavors.
    fn add_opacities(&mut self, rates: &Nuclear, spectrum: &Spectrum) {
        let [mut absorption, mut scattering, mut emission] =
            [(); 3].map(|()| Array5::zeros(self.opacity_shape()));
        let bremsstrahlung = rates.switches.bremsstrahlung.then(|| Bremsstrahlung::new(spectrum.energies()));
        let plasma = KernelTables::new(spectrum, NuclearRates { bremsstrahlung: false, ..rates.switches });
        let [mut absorbing, mut deflecting] = [(); 2].map(|()| vec![0.0; spectrum.channels()]);
        for (y, t, d) in
            ndarray::indices((self.ye_points.len(), self.temp_points.len(), self.rho_points.len()))
        {
            let (density, temperature) = (self.rho_points[d], self.temp_points[t]);
            let zone = Zones { density: &[density], temperature: &[temperature], ye: &[self.ye_points[y]] };
            let (mut state, mut matter) = ([Thermo::default()], [Composition::default()]);
            rates.eos.states(zone, &mut state);
            rates.eos.compositions(zone, &mut matter);
            rates.opacities(zone, &mut absorbing, &mut deflecting);
            let kernel = bremsstrahlung
                .as_ref()
                .map(|it| it.annihilation(temperature, effective_density(density, &matter[0])));
            let by_nucleons = kernel.map(|kernel| pair_absorption(&kernel, spectrum, temperature));
            let kernels = rates
                .switches
                .pairs
                .then(|| plasma.kernels(temperature, matter[0].electron_potential, 0.0).annihilation)
                .flatten();
            let by_plasma = kernels.map(|kernels| {
                let each = kernels.outer_iter().map(|kernel| {
                    pair_absorption(&kernel.iter().copied().collect::<Vec<_>>(), spectrum, temperature)
                });
                each.flatten().collect::<Vec<_>>()
            });
            for (channel, (s, g)) in
                ndarray::indices((spectrum.species().len(), spectrum.groups())).into_iter().enumerate()
            {
                let (species, energy) = (spectrum.species()[s], spectrum.energies()[g]);
                let pairs = by_nucleons.as_ref().map_or(0.0, |it| it[g])
                    + by_plasma.as_ref().map_or(0.0, |it| it[channel]);
                let extra = if species.lepton_number() == 0.0 { pairs } else { 0.0 };
                let occupancy = fermi((energy - species.lepton_number() * state[0].potential) / temperature);
                let intensity = LIGHT_SPEED * MEV * cube(energy / (2.0 * PI * HBAR_C)) * occupancy;
                let index = [g, s, y, t, d];
                absorption[index] = absorbing[channel] + extra;
                scattering[index] = deflecting[channel];
                emission[index] = species.weight() * absorption[index] * intensity;
            }
        }
        [self.absorption_opacity, self.scattering_opacity, self.emissivities] =
            [absorption, scattering, emission]
                .map(|array| Some(stored(array.mapv_into(|value| value.max(LEAST)))));
    }

    /// Each node of the kernels, as (degeneracy, temperature), with its plasma.
    fn plasmas(&self) -> impl Iterator<Item = ((usize, usize), Plasma)> {
        let nodes = ndarray::indices((self.kernel_degeneracies.len(), self.kernel_temperatures.len()));
        nodes.into_iter().map(|(e, t)| {
            let temperature = self.kernel_temperatures[t];
            ((e, t), Plasma { temperature, potential: self.kernel_degeneracies[e] * temperature })
        })
    }

    fn inelastic(&self, spectrum: &Spectrum, moment: Moment) -> Box<dyn Values> {
        let mut phi = Array5::zeros(self.inelastic_shape());
        let energies = spectrum.energies();
        for (((e, t), plasma), (from, to)) in
            self.plasmas().flat_map(|node| triangle(spectrum).map(move |pair| (node, pair)))
        {
            let parts = plasma.scattering(energies[from], energies[to], moment);
            let reverse = exp((energies[to] - energies[from]) / plasma.temperature);
            for (s, &species) in spectrum.species().iter().enumerate() {
                let value = legendre(species, parts);
                phi[[to, s, from, e, t]] = floored(value, moment);
                phi[[from, s, to, e, t]] = floored(value * reverse, moment);
            }
        }
        stored(phi)
    }

    fn epannihil(&self, spectrum: &Spectrum, moment: Moment) -> Box<dyn Values> {
        let mut phi = Array6::zeros(self.epannihil_shape());
        let energies = spectrum.energies();
        for (((e, t), plasma), (g, h)) in
            self.plasmas().flat_map(|node| triangle(spectrum).map(move |pair| (node, pair)))
        {
            let [first, second] = plasma.annihilation(energies[g], energies[h], moment);
            let reverse = exp(-(energies[g] + energies[h]) / plasma.temperature);
            for (s, &species) in spectrum.species().iter().enumerate() {
                for (own, partner, parts) in [(g, h, [first, second]), (h, g, [second, first])] {
                    let value = legendre(species, parts);
                    phi[[0, partner, s, own, e, t]] = floored(value * reverse, moment);
                    phi[[1, partner, s, own, e, t]] = floored(value, moment);
                }
            }
        }
        stored(phi)
    }

    fn nucleon_pairs(&self, spectrum: &Spectrum) -> Box<dyn Values> {
        let (mut phi, groups) = (Array4::zeros(self.nucleon_pair_shape()), spectrum.groups());
        let bremsstrahlung = Bremsstrahlung::new(spectrum.energies());
        for (d, t) in ndarray::indices((self.nucleon_densities.len(), self.kernel_temperatures.len())) {
            let kernel = bremsstrahlung.annihilation(self.kernel_temperatures[t], self.nucleon_densities[d]);
            for ((own, partner), mean) in ndarray::indices((groups, groups)).into_iter().zip(kernel) {
                phi[[partner, own, d, t]] = floored(2.0 * mean, Moment::Zeroth);
            }
        }
        stored(phi)
    }
}

/// Readers take logarithms, so what would be zero is written as this.
const LEAST: f64 = 1e-100;

fn floored(value: f64, moment: Moment) -> f64 {
    if moment == Moment::Zeroth { value.max(LEAST) } else { value }
}

/// Each group with itself and each group below it.
fn triangle(spectrum: &Spectrum) -> impl Iterator<Item = (usize, usize)> + use<> {
    (0..spectrum.groups()).flat_map(|g| (0..=g).map(move |h| (g, h)))
}

/// Φ of a species, which is twice the mean over angles.
fn legendre(species: Species, parts: [f64; 2]) -> f64 {
    let [own, opposite] = electron_couplings(species);
    2.0 * (own * parts[0] + opposite * parts[1])
}

fn stored<D: Dimension>(array: Array<f64, D>) -> Box<dyn Values> {
    Box::new(array.into_raw_vec_and_offset().0)
}

/// The opacity in each group that emits, by Kirchhoff's law, the pairs that a kernel makes in empty space.
fn pair_absorption(kernel: &[f64], spectrum: &Spectrum, temperature: f64) -> Vec<f64> {
    let boltzmann: Vec<f64> = spectrum.energies().iter().map(|energy| exp(-energy / temperature)).collect();
    let in_group = |(row, own): (&[f64], &f64)| {
        let partners = row.iter().zip(spectrum.states()).zip(&boltzmann);
        (1.0 + own) / LIGHT_SPEED
            * partners.map(|((kernel, states), factor)| kernel * states * factor).sum::<f64>()
    };
    kernel.chunks_exact(spectrum.groups()).zip(&boltzmann).map(in_group).collect()
}
