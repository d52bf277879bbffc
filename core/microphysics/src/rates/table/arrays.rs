//! The arrays of an opacity table in NuLib's layout (O'Connor 2015), and the checks on them.

/// A large array in C order: a `Vec`, or a part of a file that several processes map into memory.
pub trait Values: Send + Sync {
    /// How many numbers it holds.
    fn count(&self) -> usize;

    /// The number at a place below [`count`](Self::count).
    fn at(&self, place: usize) -> f64;
}

impl Values for Vec<f64> {
    fn count(&self) -> usize {
        self.len()
    }

    fn at(&self, place: usize) -> f64 {
        self[place]
    }
}

/// An opacity table. Fields have the names of NuLib's datasets; energies and temperatures are in MeV.
#[derive(Default)]
#[non_exhaustive]
pub struct TableArrays {
    /// Three (νe, ν̄e and the rest), four (the rest as neutrinos and antineutrinos) or six.
    pub number_species: usize,
    /// The energy of each group.
    pub neutrino_energies: Vec<f64>,
    /// Densities, g/cm³.
    pub rho_points: Vec<f64>,
    /// Temperatures.
    pub temp_points: Vec<f64>,
    /// Electron fractions.
    pub ye_points: Vec<f64>,
    /// 1/cm, net of stimulated absorption, indexed (group, species, ye, T, ρ).
    pub absorption_opacity: Option<Box<dyn Values>>,
    /// 1/cm, indexed likewise: the transport opacity, unless there is a `scattering_delta`.
    pub scattering_opacity: Option<Box<dyn Values>>,
    /// δ of a cross-section that varies as 1 + δ cos θ, indexed likewise.
    pub scattering_delta: Option<Box<dyn Values>>,
    /// erg/cm³/s/MeV/sr, summed over lumped species, indexed likewise. Runs do not read it.
    pub emissivities: Option<Box<dyn Values>>,
    /// The temperatures of the kernels, `temp_Ipoints`.
    pub kernel_temperatures: Vec<f64>,
    /// Their values of μe/T, `eta_Ipoints`.
    pub kernel_degeneracies: Vec<f64>,
    /// The Legendre moments Φ₀ and Φ₁ of out-scattering, cm³/s, indexed (final group, species, first group,
    /// μe/T, T). Runs read only Φ₀, downward.
    pub inelastic_phi: [Option<Box<dyn Values>>; 2],
    /// Those of pairs, indexed (production or annihilation, partner's group, species, group, μe/T, T). Runs
    /// read only Φ₀ of annihilation.
    pub epannihil_phi: [Option<Box<dyn Values>>; 2],
    /// The effective densities of `nucleon_pair_phi`, g/cm³.
    pub nucleon_densities: Vec<f64>,
    /// Our addition to the layout: Φ₀ of annihilation on nucleons, the inverse of bremsstrahlung, for every species,
    /// indexed (partner's group, group, effective density, T). It takes the place of the heavy flavors' absorption.
    pub nucleon_pair_phi: Option<Box<dyn Values>>,
}

/// What is wrong with an opacity table.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct TableError(pub(in crate::rates) String);

/// The numbers in an array, or none if it is absent.
pub(super) fn numbers(values: &Option<Box<dyn Values>>) -> &dyn Values {
    static NONE: Vec<f64> = Vec::new();
    values.as_deref().unwrap_or(&NONE)
}

impl TableArrays {
    /// The shape of the opacities and emissivities.
    pub fn opacity_shape(&self) -> [usize; 5] {
        let groups = self.neutrino_energies.len();
        [groups, self.number_species, self.ye_points.len(), self.temp_points.len(), self.rho_points.len()]
    }

    /// The shape of the scattering kernels.
    pub fn inelastic_shape(&self) -> [usize; 5] {
        let groups = self.neutrino_energies.len();
        [groups, self.number_species, groups, self.kernel_degeneracies.len(), self.kernel_temperatures.len()]
    }

    /// The shape of the pair kernels.
    pub fn epannihil_shape(&self) -> [usize; 6] {
        let [a, b, c, d, e] = self.inelastic_shape();
        [2, a, b, c, d, e]
    }

    /// The shape of the kernel of bremsstrahlung.
    pub fn nucleon_pair_shape(&self) -> [usize; 4] {
        let groups = self.neutrino_energies.len();
        [groups, groups, self.nucleon_densities.len(), self.kernel_temperatures.len()]
    }

    pub(super) fn has_kernels(&self) -> bool {
        self.inelastic_phi[0].is_some() || self.epannihil_phi[0].is_some() || self.nucleon_pair_phi.is_some()
    }

    /// Checks everything that a run reads.
    pub(super) fn check(&self) -> Result<(), TableError> {
        if ![3, 4, 6].contains(&self.number_species) {
            return Err(TableError(format!(
                "`number_species` is {}, but must be 3, 4 or 6",
                self.number_species
            )));
        }
        check_axis("neutrino_energies", &self.neutrino_energies, [1e-6, 1e5], "MeV")?;
        check_axis("rho_points", &self.rho_points, [1e-30, 1e18], "g/cm³")?;
        check_axis("temp_points", &self.temp_points, [1e-10, 1e4], "MeV, not kelvin")?;
        check_axis("ye_points", &self.ye_points, [0.0, 1.0], "electrons per baryon")?;
        let shape = self.opacity_shape();
        check_array("absorption_opacity", &self.absorption_opacity, &shape, |_| true, RATE)?;
        check_array("scattering_opacity", &self.scattering_opacity, &shape, |_| true, RATE)?;
        if self.scattering_delta.is_some() {
            check_array("scattering_delta", &self.scattering_delta, &shape, |_| true, [-3.0, 3.0])?;
        }
        if self.has_kernels() {
            check_axis("temp_Ipoints", &self.kernel_temperatures, [1e-10, 1e4], "MeV, not kelvin")?;
            check_axis("eta_Ipoints", &self.kernel_degeneracies, [0.0, 1e9], "μe/T")?;
        }
        if self.inelastic_phi[0].is_some() {
            let is_downward = |index: &[usize]| index[0] <= index[2];
            let shape = &self.inelastic_shape();
            check_array("inelastic_phi0", &self.inelastic_phi[0], shape, is_downward, KERNEL)?;
        }
        if self.epannihil_phi[0].is_some() {
            let is_annihilation = |index: &[usize]| index[0] == 1;
            let shape = &self.epannihil_shape();
            check_array("epannihil_phi0", &self.epannihil_phi[0], shape, is_annihilation, KERNEL)?;
        }
        if self.nucleon_pair_phi.is_some() {
            check_axis("nurad_nucleon_points", &self.nucleon_densities, [1e-30, 1e18], "g/cm³")?;
            let shape = self.nucleon_pair_shape();
            check_array("nurad_nucleon_phi0", &self.nucleon_pair_phi, &shape, |_| true, KERNEL)?;
        }
        Ok(())
    }
}

/// The possible opacities, 1/cm. Rounding leaves some that should be zero a little below it.
const RATE: [f64; 2] = [-1e-25, 1e30];
/// The possible kernels, cm³/s, whose usual size is 1e-30.
const KERNEL: [f64; 2] = [-1e-38, 1e10];

fn check_axis(name: &str, points: &[f64], [low, high]: [f64; 2], unit: &str) -> Result<(), TableError> {
    let fault = if points.len() < 2 {
        format!("has {} points, but needs at least 2", points.len())
    } else if let Some(point) = points.iter().find(|point| !(low..=high).contains(point)) {
        format!("holds {point:e}, but must hold values (not logarithms) from {low:e} to {high:e}, in {unit}")
    } else if let Some(at) = points.windows(2).position(|pair| pair[1] <= pair[0] * (1.0 + 1e-9) + 1e-300) {
        format!("must rise, but {:e} at index {at} is followed by {:e}", points[at], points[at + 1])
    } else {
        return Ok(());
    };
    Err(TableError(format!("`{name}` {fault}")))
}

fn check_array(
    name: &str,
    values: &Option<Box<dyn Values>>,
    shape: &[usize],
    is_read: impl Fn(&[usize]) -> bool,
    [low, high]: [f64; 2],
) -> Result<(), TableError> {
    let values = numbers(values);
    if shape.iter().try_fold(1_usize, |size, &count| size.checked_mul(count)) != Some(values.count()) {
        return Err(TableError(format!(
            "`{name}` has {} values, but its axes call for the shape {shape:?}",
            values.count()
        )));
    }
    let mut index = vec![0; shape.len()];
    for mut place in (0..values.count()).filter(|&place| !(low..=high).contains(&values.at(place))) {
        let value = values.at(place);
        for (index, count) in index.iter_mut().zip(shape).rev() {
            (*index, place) = (place % count, place / count);
        }
        if is_read(&index) {
            let low = if low > -1.0 { 0.0 } else { low };
            return Err(TableError(format!(
                "`{name}` is {value:e} at index {index:?}, but must lie between {low} and {high:e}"
            )));
        }
    }
    Ok(())
}
