//! A problem made ready to run: its grid, matter, rates and star.

mod adapted;
mod envelope;
mod initial;
mod tracers;

pub(crate) use envelope::{OVERLAP, first_radii};
pub(crate) use initial::{fill, perturbation};

use crate::error::SetupError;
use crate::formula::Variable;
use crate::hydro::{Envelope, GasEos, Tracers};
use crate::matter::nuclei::Fractions;
use crate::matter::{self, Blended, EquationOfState, FormulaMatter, Hybrid, Ideal};
use crate::mesh::Coordinates;
use crate::problem::{
    self, Coupling, Eos, GasBoundary, Geometry, GridMotion, Limiter, Opacity, Particles, Problem, Transport,
};
use crate::radiation::{Channels, DiffusionOptions, Equilibrium, Method, Physics};
use crate::rates::{self, FormulaKernels, Rates};
use crate::settings::Settings;
use crate::sources::{GasSource, Sources, ThermalBomb};
use crate::spectrum::Spectrum;
use crate::star::{Mapped, Profile, Spin};
use std::sync::Arc;

/// What a problem needs from outside its own file.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Inputs {
    /// The contents of the file that `initial.profile` names. Any of `initial.composition` follow, after [`Profile::COMPOSITION`].
    pub profile: Option<Vec<u8>>,
    /// An equation of state to use in place of the problem's.
    pub equation_of_state: Option<Arc<dyn EquationOfState>>,
    /// Rates to use in place of the problem's, for its [`Spectrum`].
    pub rates: Option<Arc<dyn Rates>>,
    /// What else acts on the gas, in order.
    pub sources: Vec<Arc<dyn GasSource>>,
}

/// The parts of a run that never change. The tiles of one process share one.
#[derive(Clone)]
pub struct Model {
    problem: Problem,
    pub(crate) settings: Settings,
    /// The grid at the start. Each tile's mesh has it from then on.
    pub(crate) grid: [Coordinates; 2],
    /// The faces along x1 that the problem gives, before an adaptive mesh fits them to the gas.
    pub(crate) given_faces: Vec<f64>,
    pub(crate) eos: GasEos,
    pub(crate) radiation: Option<Physics>,
    pub(crate) tracers: Tracers,
    pub(crate) sources: Sources,
    pub(crate) bomb: Option<ThermalBomb>,
    /// The stellar model on that grid, ghost zones included.
    pub(crate) star: Option<Mapped>,
    /// Its rotation, if that is from its file.
    spin: Option<Spin>,
    /// What lies beyond an `envelope` boundary at the start.
    pub(crate) envelope: Option<Envelope>,
    /// Radii from the grid's edge outward, and the energy of the star beyond each at the start, erg: negative, if it is bound.
    pub(crate) energies_beyond: Option<[Vec<f64>; 2]>,
    /// For nuclear matter, what tells its heat from its nuclei's rest energy.
    pub(crate) nuclear: Option<Arc<Blended>>,
    /// The radius of the star, without any wind.
    pub(crate) surface: f64,
    /// With `ejecta.cut_after`, the model of the ejecta, and the whole star that they are to hold.
    pub(crate) after_cut: Option<(Arc<Self>, Arc<Profile>)>,
    /// Where its tracers start.
    pub(crate) parcels: Vec<Tracer>,
    /// Warnings about the inputs, as sentences that say what to do.
    pub(crate) input_warnings: Vec<String>,
}

/// A parcel of a star, as it starts.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Tracer {
    /// The mass that it stands for, g.
    pub mass: f64,
    /// The mass inside it, g.
    pub enclosed_mass: f64,
    /// Its mass fraction of each of [`nuclei::names`](crate::matter::nuclei::names).
    pub nuclei: Fractions,
    /// Its θ.
    pub(crate) angle: f64,
}

/// What a model takes from a star, if its problem has one.
#[derive(Default)]
pub(crate) struct Star {
    pub profile: Option<Profile>,
    /// Its radius; and if it is to shine, all of it with any wind.
    pub surface: f64,
    pub whole: Option<Profile>,
    pub spin: Option<Spin>,
    /// The faces along x1, if they follow from its mass.
    pub faces: Option<Vec<f64>>,
    /// A factor on the built-in absorption opacity, given the density and the temperature.
    pub absorption_factor: Option<fn(f64, f64) -> f64>,
    pub warnings: Vec<String>,
}

pub(crate) fn not_given(key: &str, file: &str) -> SetupError {
    SetupError::new(key, format!("the file `{file}` was not provided"))
}

/// The equation of state that is `given`, or else the problem's.
pub(crate) fn equation_of_state(
    Problem { eos, hydro, .. }: &Problem,
    given: Option<Arc<dyn EquationOfState>>,
) -> Result<GasEos, SetupError> {
    let burns = eos.is_nuclear() && hydro.burning;
    let general = |eos: Arc<dyn EquationOfState>| GasEos {
        blended: burns.then(|| Arc::new(Blended::new(eos.clone()))),
        base: eos,
        ideal: None,
        is_ionising: false,
    };
    Ok(match (given, eos.clone()) {
        (Some(eos), _) => general(eos),
        (_, Eos::Ideal { gamma, mean_molecular_weight, neutrino_potential }) => {
            let ideal = Ideal::new(gamma, mean_molecular_weight, neutrino_potential);
            GasEos { base: Arc::new(ideal.clone()), ideal: Some(ideal), blended: None, is_ionising: false }
        }
        (_, Eos::Hybrid { k, gamma_low, gamma_high, gamma_thermal, transition_density }) => {
            general(Arc::new(Hybrid::new(k, gamma_low, gamma_high, gamma_thermal, transition_density)))
        }
        (_, Eos::Ionising) => GasEos { is_ionising: true, ..general(Arc::new(matter::Ionising)) },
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
    eos: &GasEos,
    given: Option<Arc<dyn Rates>>,
    absorption_factor: Option<fn(f64, f64) -> f64>,
    resolved: &Settings,
) -> Result<Physics, SetupError> {
    let spectrum = Spectrum::of(settings);
    let (mut opacity_formulas, mut own_equilibrium, mut own_source, mut coupled) = (None, None, None, true);
    // Nuclear rates are expensive, and hold no heat waves that a zone's own opacity could stop.
    let mut face_temperatures = settings.particles != Particles::Neutrinos;
    let mut is_stellar = false;
    let are_built_in = given.is_none() && matches!(problem.opacity, Opacity::Nuclear(_));
    let rates: Arc<dyn Rates> = match (given, problem.opacity.clone()) {
        (Some(rates), _) => rates,
        (_, Opacity::Formula { absorption, scattering, equilibrium, source, inelastic, pairs }) => {
            face_temperatures = [&absorption, &scattering]
                .iter()
                .any(|formula| formula.uses(Variable::Temperature) || formula.uses(Variable::Electrons));
            (opacity_formulas, own_equilibrium, own_source) =
                (Some([absorption, scattering]), equilibrium, source);
            coupled = inelastic.is_some() || pairs.is_some();
            Arc::new(FormulaKernels { spectrum: spectrum.clone(), inelastic, pairs })
        }
        (_, Opacity::Stellar) => {
            (is_stellar, coupled) = (true, false);
            Arc::new(FormulaKernels { spectrum: spectrum.clone(), inelastic: None, pairs: None })
        }
        (_, Opacity::Nuclear(switches)) => {
            Arc::new(rates::Nuclear::new(eos.base.clone(), &spectrum, switches))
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
    let (is_limited, is_spherical) =
        (settings.limiter != Limiter::None, problem.grid.geometry == Geometry::Spherical);
    let radius = if is_spherical { x1.max } else { 1.0 };
    let extent =
        crate::math::max(x1.max - x1.min, if x2.zones > 1 { radius * (x2.max - x2.min) } else { 0.0 });
    Ok(Physics {
        particles: settings.particles,
        method: match settings.transport {
            Transport::TwoMoment => Method::TwoMoment { steady_rays: settings.steady_rays },
            Transport::Diffusion => Method::Diffusion(DiffusionOptions {
                limiter: settings.limiter,
                causal: settings.causal && is_limited,
            }),
        },
        coupling: settings.coupling,
        pushes: settings.force,
        redshift: resolved.redshift,
        mesh_moves: resolved.mesh_moves(),
        solver: problem.solver.clone(),
        channels: Channels::new(spectrum),
        equilibrium,
        eos: eos.clone(),
        rates,
        absorption_factor: if are_built_in { absorption_factor } else { None },
        opacity_formulas,
        is_stellar,
        source: own_source,
        boundaries: problem.boundaries.clone().map(|sides| sides.map(|side| side.radiation)),
        least_opacity: 1e-6 / extent,
        face_temperatures: face_temperatures && settings.coupling != Coupling::None,
    })
}

impl Model {
    /// Builds the grid and the opacities of a problem that its `star` has been fitted to.
    pub(crate) fn build(
        problem: Problem,
        eos: GasEos,
        star: Star,
        inputs: Inputs,
    ) -> Result<Self, SetupError> {
        let (settings, profile) =
            (Settings::new(&problem, !inputs.sources.is_empty()), star.profile.as_ref());
        let is_nuclear_star = problem.eos.is_nuclear() && problem.gravity.is_own();
        let nuclear =
            eos.blended.clone().or_else(|| is_nuclear_star.then(|| Arc::new(Blended::new(eos.base.clone()))));
        let mut grid =
            [0, 1].map(|axis| Coordinates::new(&problem.grid.axes[axis], settings.is_periodic()[axis]));
        if let Some(faces) = &star.faces {
            grid[0] = Coordinates::through(faces, false);
        }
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
        let physics =
            |section| radiation(&problem, section, &eos, inputs.rates, star.absorption_factor, &settings);
        let radiation = problem.radiation.as_ref().map(physics).transpose()?;
        let (tracers, sources) = tracers::list(&problem, &eos, &grid, inputs.sources)?;
        let beyond = |(star, eos): (&Profile, &Blended)| star.energies_beyond(problem.grid.axes[0].max, eos);
        let mut model = Self {
            energies_beyond: profile.zip(nuclear.as_deref()).map(beyond),
            star: profile.map(|profile| profile.onto(&grid[0].faces)),
            spin: star.spin,
            input_warnings: star.warnings,
            envelope: None,
            bomb: None,
            surface: star.surface,
            after_cut: None,
            parcels: Vec::new(),
            given_faces: grid[0].inner_faces().to_vec(),
            problem,
            settings,
            grid,
            eos,
            radiation,
            tracers,
            sources,
            nuclear,
        };
        match model.settings.grid_motion {
            GridMotion::Fixed => {}
            GridMotion::Lagrangian => {
                model.take_zones(Coordinates::through(model.faces(0), model.grid[0].periodic), profile)
            }
            GridMotion::Adaptive => model.adapt_zones(profile)?,
        }
        model.envelope = envelope::build(&model, profile)?;
        Ok(model)
    }

    /// The same in 1-D, on these zones along x1, and with no perturbation.
    pub(crate) fn in_1d(&self, x1: Coordinates) -> Self {
        let mut model = self.clone();
        let [radial, angular] = &mut model.problem.grid.axes;
        (radial.zones, angular.zones, model.settings.perturbation) = (x1.inner_centres().len(), 1, None);
        Self { grid: [x1, Coordinates::new(angular, false)], ..model }
    }

    /// Whether the grid's outer edge keeps ahead of all that a star throws off.
    pub(crate) fn follows_ejecta(&self) -> bool {
        match self.settings.grid_motion {
            GridMotion::Fixed => false,
            GridMotion::Lagrangian => self.settings.boundaries[0][1] != GasBoundary::Reflecting,
            GridMotion::Adaptive => self.envelope.is_some(),
        }
    }

    /// The tracers that `output.tracers` asks for.
    pub fn tracers(&self) -> &[Tracer] {
        &self.parcels
    }

    /// The problem that it was made from.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The coordinates of the faces along x1 (axis 0) or x2 (axis 1), at the start of a run.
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
        &self.eos.base
    }

    /// The rates in use, if there is radiation. Opacities that are formulas are not among them.
    pub fn rates(&self) -> Option<&Arc<dyn Rates>> {
        self.radiation.as_ref().map(|physics| &physics.rates)
    }
}
