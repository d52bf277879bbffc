//! A problem made ready to run: its grid, matter, rates and star.

mod envelope;
mod initial;
mod progenitor;
mod tracers;
pub(crate) mod warnings;

pub(crate) use envelope::first_radii;
pub(crate) use initial::{fill, perturbation};

use crate::error::SetupError;
use crate::formula::Variable;
use crate::hydro::{Envelope, Matter, Tracers};
use crate::matter::{self, Blended, EquationOfState, FormulaMatter, Hybrid, Ideal};
use crate::mesh::Coordinates;
use crate::problem::{
    self, Coupling, Eos, GasBoundary, GasSteps, Geometry, Limiter, Opacity, Particles, Problem,
};
use crate::radiation::{Channels, Equilibrium, Physics};
use crate::rates::{self, FormulaKernels, Rates};
use crate::sources::{GasSource, Sources};
use crate::spectrum::Spectrum;
use crate::star::{Mapped, Profile, Spin};
use std::sync::Arc;

/// What a problem needs from outside its own file.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Inputs {
    /// The contents of the file that `initial.profile` names.
    pub profile: Option<Vec<u8>>,
    /// An equation of state to use in place of the problem's.
    pub equation_of_state: Option<Arc<dyn EquationOfState>>,
    /// Rates to use in place of the problem's, for its [`Spectrum`].
    pub rates: Option<Arc<dyn Rates>>,
    /// What else acts on the gas, in order.
    pub sources: Vec<Arc<dyn GasSource>>,
}

/// The parts of a run that never change. The tiles of one process share one.
pub struct Model {
    problem: Problem,
    pub(crate) grid: [Coordinates; 2],
    pub(crate) matter: Matter,
    pub(crate) radiation: Option<Physics>,
    pub(crate) tracers: Tracers,
    pub(crate) sources: Sources,
    /// The star along x1, ghost zones included.
    pub(crate) star: Option<Mapped>,
    /// Its rotation, if that is from its file.
    spin: Option<Spin>,
    /// Whether the history has the gravitational wave.
    pub(crate) has_strain: bool,
    /// What lies beyond an `envelope` boundary at the start.
    pub(crate) envelope: Option<Envelope>,
    /// The energy of the star beyond the grid at the start, erg: negative, if it is bound.
    pub(crate) energy_beyond: f64,
    /// For nuclear matter, what tells its heat from its nuclei's rest energy.
    pub(crate) nuclear: Option<Arc<Blended>>,
    /// How long after bounce a star is a single ray, if it starts as one.
    pub(crate) ray_until: Option<f64>,
    /// Doubts about the inputs, as sentences that say what to do.
    setup_warnings: Vec<String>,
}

pub(crate) fn periodic(problem: &Problem) -> [bool; 2] {
    problem.boundaries.each_ref().map(|sides| sides[0].gas == GasBoundary::Periodic)
}

fn not_given(key: &str, file: &str) -> SetupError {
    SetupError::new(key, format!("the file `{file}` was not provided"))
}

fn matter(eos: &Eos, given: Option<Arc<dyn EquationOfState>>) -> Result<Matter, SetupError> {
    let general = |eos: Arc<dyn EquationOfState>| Matter { eos, ideal: None, blended: None };
    Ok(match (given, eos.clone()) {
        (Some(eos), _) => general(eos),
        (_, Eos::Ideal { gamma, mean_molecular_weight, neutrino_potential }) => {
            let ideal = Ideal::new(gamma, mean_molecular_weight, neutrino_potential);
            Matter { eos: Arc::new(ideal.clone()), ideal: Some(ideal), blended: None }
        }
        (_, Eos::Hybrid { k, gamma_low, gamma_high, gamma_thermal, transition_density }) => {
            general(Arc::new(Hybrid::new(k, gamma_low, gamma_high, gamma_thermal, transition_density)))
        }
        (_, Eos::Nuclear { .. }) => general(Arc::new(matter::Nuclear::of(eos).expect("the kind is nuclear"))),
        (_, Eos::Formula { pressure, internal_energy, neutrino_potential }) => {
            general(Arc::new(FormulaMatter { pressure, internal_energy, potential: neutrino_potential }))
        }
        (_, Eos::Table { file }) => return Err(not_given("eos.file", &file)),
    })
}

fn radiation(
    problem: &Problem,
    settings: &problem::Radiation,
    matter: &Matter,
    given: Option<Arc<dyn Rates>>,
) -> Result<Physics, SetupError> {
    let spectrum = Spectrum::of(settings);
    let (mut opacity_formulas, mut own_equilibrium, mut own_source, mut coupled) = (None, None, None, true);
    // Nuclear rates are dear, and hold no heat waves that a zone's own opacity could stop.
    let mut face_temperatures = settings.particles != Particles::Neutrinos;
    let are_built_in = given.is_none() && matches!(problem.opacity, Opacity::Nuclear(_));
    let rates: Arc<dyn Rates> = match (given, problem.opacity.clone()) {
        (Some(rates), _) => rates,
        (_, Opacity::Formula { absorption, scattering, equilibrium, source, inelastic, pairs }) => {
            face_temperatures =
                [&absorption, &scattering].iter().any(|formula| formula.uses(Variable::Temperature));
            (opacity_formulas, own_equilibrium, own_source) =
                (Some([absorption, scattering]), equilibrium, source);
            coupled = inelastic.is_some() || pairs.is_some();
            Arc::new(FormulaKernels { spectrum: spectrum.clone(), inelastic, pairs })
        }
        (_, Opacity::Nuclear(switches)) => {
            Arc::new(rates::Nuclear::new(matter.eos.clone(), &spectrum, switches))
        }
        (_, Opacity::Table { file }) => return Err(not_given("opacity.file", &file)),
    };
    let equilibrium = match (own_equilibrium, settings.particles) {
        (Some(formula), _) => Equilibrium::Formula(formula),
        // One polarisation of fermions with no chemical potential.
        (_, Particles::Neutrinos) if spectrum.is_grey() => Equilibrium::Grey(7.0 / 16.0),
        _ if spectrum.is_grey() => Equilibrium::Grey(1.0),
        (_, Particles::Photons) if !coupled => Equilibrium::Planck,
        _ => Equilibrium::Occupancy,
    };
    let [x1, x2] = &problem.grid.axes;
    let lever = if problem.grid.geometry == Geometry::Spherical { x1.max } else { 1.0 };
    let extent =
        crate::math::max(x1.max - x1.min, if x2.zones > 1 { lever * (x2.max - x2.min) } else { 0.0 });
    Ok(Physics {
        settings: problem::Radiation {
            redshift: settings.redshift && problem.gravity.relativistic && problem.gravity.is_own(),
            geometric_cap: settings.geometric_cap
                && problem.grid.geometry == Geometry::Spherical
                && settings.limiter != Limiter::None,
            ..settings.clone()
        },
        solver: problem.solver.clone(),
        channels: Channels::new(spectrum),
        equilibrium,
        matter: matter.clone(),
        rates,
        spares_cool_shells: are_built_in,
        opacity_formulas,
        source: own_source,
        boundaries: problem.boundaries.clone().map(|sides| sides.map(|side| side.radiation)),
        least_opacity: 1e-6 / extent,
        face_temperatures: face_temperatures && settings.coupling != Coupling::None,
        watched_radius: if problem.gravity.is_own() {
            problem.output.luminosity_radius
        } else {
            f64::INFINITY
        },
    })
}

impl Model {
    /// Builds the grid, the tables and the star.
    ///
    /// Its [`problem`](Self::problem) has what the star settles filled in: `grid.x1.max`, `gravity.central_mass` and
    /// `initial.angular_velocity`.
    pub fn new(mut problem: Problem, inputs: Inputs) -> Result<Arc<Self>, SetupError> {
        let mut matter = matter(&problem.eos, inputs.equation_of_state)?;
        let needs_nuclei = problem.eos.is_nuclear() && (problem.hydro.burning || problem.gravity.is_own());
        let nuclear = needs_nuclei.then(|| Arc::new(Blended::new(matter.eos.clone())));
        matter.blended = nuclear.clone().filter(|_| problem.hydro.burning);
        let profile = progenitor::load(&problem, &*matter.eos, inputs.profile.as_deref())?;
        let setup_warnings = progenitor::fit(&mut problem, profile.as_ref(), matter.domain())?;
        let periodic = periodic(&problem);
        let grid = [0, 1].map(|axis| Coordinates::new(&problem.grid.axes[axis], periodic[axis]));
        if let Some(axis) = (0..2).find(|&axis| !grid[axis].faces.windows(2).all(|pair| pair[0] < pair[1])) {
            let message = "some zones are too thin for their faces to be told apart; use a ratio nearer 1, or fewer zones";
            return Err(SetupError::new(format!("grid.x{}", axis + 1), message));
        }
        for (axis, name) in ["grid.x1", "grid.x2"].into_iter().enumerate() {
            let (asked, faces) = (&problem.grid.axes[axis], grid[axis].inner_faces());
            if asked.ratio == 1.0
                && asked.first_width.is_some_and(|width| faces[1] - faces[0] > 1.001 * width)
            {
                let message =
                    "zones that start so narrow cannot fill the axis; use more, or fewer uniform ones";
                return Err(SetupError::new(format!("{name}.first_width"), message));
            }
        }
        let physics = |settings| radiation(&problem, settings, &matter, inputs.rates);
        let radiation = problem.radiation.as_ref().map(physics).transpose()?;
        let star = profile.as_ref().map(|profile| profile.onto(&grid[0].faces));
        let (tracers, sources) = tracers::list(&problem, &matter, &grid, inputs.sources)?;
        let beyond =
            |(star, matter): (&Profile, &Blended)| star.energy_beyond(problem.grid.axes[0].max, matter);
        let energy_beyond = profile.as_ref().zip(nuclear.as_deref()).map_or(0.0, beyond);
        let mut model = Self {
            ray_until: problem.ray_until(),
            spin: progenitor::spin(&problem, profile.as_ref())?,
            has_strain: problem.gravity.is_own() && problem.grid.axes[1].zones > 1 && problem.covers_sphere(),
            problem,
            grid,
            matter,
            radiation,
            tracers,
            sources,
            energy_beyond,
            nuclear,
            star,
            envelope: None,
            setup_warnings,
        };
        model.envelope = envelope::build(&model, profile.as_ref())?;
        Ok(Arc::new(model))
    }

    /// The same gas on other zones along x1 alone, without radiation or sources.
    fn regridded(&self, radii: Coordinates, star: Option<Mapped>) -> Self {
        let (mut problem, matter) = (self.problem.clone(), self.matter.clone());
        (problem.grid.axes[0].zones, problem.grid.axes[1].zones) = (radii.inner_centres().len(), 1);
        problem.perturbation = None;
        let grid = [radii, Coordinates::new(&problem.grid.axes[1], false)];
        let (sources, setup_warnings) = Default::default();
        Self {
            problem,
            grid,
            matter,
            radiation: None,
            tracers: self.tracers.clone(),
            spin: self.spin.clone(),
            has_strain: self.has_strain,
            energy_beyond: self.energy_beyond,
            nuclear: self.nuclear.clone(),
            sources,
            star,
            envelope: None,
            ray_until: None,
            setup_warnings,
        }
    }

    /// The same with a single zone along x2, and no perturbation.
    pub(crate) fn ray(&self) -> Arc<Self> {
        Arc::new(Self {
            radiation: self.radiation.clone(),
            sources: self.sources.clone(),
            envelope: self.envelope.clone(),
            setup_warnings: self.setup_warnings.clone(),
            ..self.regridded(self.grid[0].clone(), self.star.clone())
        })
    }

    /// The problem that it was made from.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The coordinates of the faces along x1 (axis 0) or x2 (axis 1).
    pub fn faces(&self, axis: usize) -> &[f64] {
        self.grid[axis].inner_faces()
    }

    /// The coordinates of the zones' centres, midway between their faces.
    pub fn centres(&self, axis: usize) -> &[f64] {
        self.grid[axis].inner_centres()
    }

    /// The radiation's species and groups, if there is radiation.
    pub fn spectrum(&self) -> Option<&Spectrum> {
        self.radiation.as_ref().map(|physics| &physics.channels.spectrum)
    }

    /// The equation of state in use.
    pub fn equation_of_state(&self) -> &Arc<dyn EquationOfState> {
        &self.matter.eos
    }

    /// The rates in use, if there is radiation. Opacities that are formulas are not among them.
    pub fn rates(&self) -> Option<&Arc<dyn Rates>> {
        self.radiation.as_ref().map(|physics| &physics.rates)
    }

    /// The most steps of the gas for each solve. Only gas that feels forces has a step of its own to keep to.
    pub(crate) fn most_gas_steps(&self) -> u64 {
        let Problem { hydro, time, .. } = &self.problem;
        match time.gas_steps {
            _ if !(hydro.enabled && hydro.forces && self.radiation.is_some()) => 1,
            GasSteps::Most(steps) => steps,
            GasSteps::Auto => u64::MAX,
        }
    }

    /// Whether the gas is a sphere that feels its own gravity.
    pub(crate) fn is_star(&self) -> bool {
        self.problem.gravity.is_own()
    }

    pub(crate) fn describe_place(&self, [i, j]: [usize; 2]) -> String {
        let (x1, x2) = (self.centres(0)[i], self.centres(1)[j]);
        match self.centres(1).len() {
            1 => format!("in zone {i} at x1 = {x1:.4e}"),
            _ => format!("in zone ({i}, {j}) at x1 = {x1:.4e}, x2 = {x2:.4e}"),
        }
    }
}
