//! What the gas dynamics and the rates ask of matter.

/// The matter in a run of zones: three slices of one length.
#[derive(Clone, Copy, Debug)]
pub struct Zones<'a> {
    /// Density, g/cm³.
    pub density: &'a [f64],
    /// Temperature, MeV.
    pub temperature: &'a [f64],
    /// Electrons per baryon.
    pub ye: &'a [f64],
}

/// The thermodynamic state of one zone. Each derivative holds the other two of ρ, T and Ye fixed.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Thermo {
    /// Pressure, erg/cm³.
    pub pressure: f64,
    /// ∂P/∂ρ.
    pub pressure_by_density: f64,
    /// ∂P/∂T.
    pub pressure_by_temperature: f64,
    /// Internal energy, erg/g. It counts every rest mass that a change of Ye alters, and may be negative.
    pub energy: f64,
    /// ∂ε/∂ρ.
    pub energy_by_density: f64,
    /// ∂ε/∂T.
    pub energy_by_temperature: f64,
    /// ∂ε/∂Ye.
    pub energy_by_ye: f64,
    /// Entropy per baryon, in units of Boltzmann's constant.
    pub entropy: f64,
    /// The chemical potential of electron neutrinos in equilibrium with it, μe + μp − μn, MeV.
    pub potential: f64,
    /// ∂μ/∂T.
    pub potential_by_temperature: f64,
    /// ∂μ/∂Ye.
    pub potential_by_ye: f64,
}

/// What nuclear matter in one zone is made of.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Composition {
    /// Mass fraction of free neutrons.
    pub neutrons: f64,
    /// Mass fraction of free protons.
    pub protons: f64,
    /// Mass fraction of alpha particles.
    pub alphas: f64,
    /// Mass fraction of heavy nuclei.
    pub nuclei: f64,
    /// Nucleons in the representative heavy nucleus.
    pub mass_number: f64,
    /// Protons in it.
    pub charge: f64,
    /// The electrons' chemical potential with their rest mass, MeV.
    pub electron_potential: f64,
}

/// The lowest and highest values at which an equation of state may be asked.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Domain {
    /// Density, g/cm³.
    pub density: [f64; 2],
    /// Temperature, MeV.
    pub temperature: [f64; 2],
    /// Electrons per baryon.
    pub ye: [f64; 2],
}

impl Domain {
    /// Every state that makes physical sense.
    pub const ALL: Self = Self { density: [0.0, f64::MAX], temperature: [0.0, f64::MAX], ye: [0.0, 1.0] };
}

/// Pressure and energy as functions of density, temperature and electron fraction.
///
/// Methods take a run of zones, so that a call's cost is shared. A zone's result must depend on that zone
/// alone, and not on its place in the run or on earlier calls: the same-bits promise rests on it.
pub trait EquationOfState: Send + Sync {
    /// Fills in the state of each zone. Zones outside the [`domain`](Self::domain) may give any numbers,
    /// but no panic.
    fn states(&self, zones: Zones<'_>, states: &mut [Thermo]);

    /// Where it is valid.
    fn domain(&self) -> Domain {
        Domain::ALL
    }

    /// The highest Ye at which it is also valid below 1e11 g/cm³, where neutrinos can make a wind rich in protons.
    fn highest_wind_ye(&self) -> f64 {
        self.domain().ye[1]
    }

    /// Its known defects, each a clause that says where. They become warnings of every run that uses it.
    fn warnings(&self) -> &[String] {
        &[]
    }

    /// Fills in the composition of each zone. Only nuclear matter has one.
    fn compositions(&self, _zones: Zones<'_>, compositions: &mut [Composition]) {
        compositions.fill(Composition::default());
    }

    /// The mean-field potential of a free neutron less that of a free proton, MeV, in `matter` of this `density`.
    fn potential_difference(&self, _density: f64, _matter: &Composition) -> f64 {
        0.0
    }
}

/// The state of one zone.
pub fn state_at(eos: &dyn EquationOfState, density: f64, temperature: f64, ye: f64) -> Thermo {
    let mut state = [Thermo::default()];
    eos.states(Zones { density: &[density], temperature: &[temperature], ye: &[ye] }, &mut state);
    state[0]
}

/// Zones that are worked on together in arrays on the stack.
pub(crate) const BATCH: usize = 64;

impl<'a> Zones<'a> {
    /// The same zones, at most [`BATCH`] at a time.
    pub(crate) fn batches(self) -> impl Iterator<Item = Zones<'a>> {
        let (temperature, ye) = (self.temperature.chunks(BATCH), self.ye.chunks(BATCH));
        let batches = self.density.chunks(BATCH).zip(temperature).zip(ye);
        batches.map(|((density, temperature), ye)| Zones { density, temperature, ye })
    }
}
