//! The star that a problem starts from, and what it settles: the grid's outer edge, and the mass inside the inner.

use super::bomb;
use crate::error::SetupError;
use crate::formula::{Formula, Variable};
use crate::hydro::GasEos;
use crate::math::{cube, max, pow, sin, square};
use crate::matter::nuclei::FREEZING;
use crate::matter::{Domain, EquationOfState, Nuclear};
use crate::model::{Star, not_given};
use crate::problem::{AngularVelocity, Eos, Geometry, Problem};
use crate::quadrature::{gauss, panels};
use crate::star::{Profile, Spin};
use std::f64::consts::PI;

/// The radius of a grid that is to hold an explosion, cm.
const EXPLOSION_REACH: f64 = 2e9;

/// Denser matter is that of the core, g/cm³.
pub(super) const CORE_DENSITY: f64 = 1e8;

/// The share of the captures of matter in equilibrium that a star's own has. Its cooler shells are of light nuclei,
/// which capture next to nothing.
fn capture_share(density: f64, temperature: f64) -> f64 {
    let beyond = max(temperature / FREEZING[0], density / CORE_DENSITY);
    ((beyond - 1.0) / 0.5).clamp(0.0, 1.0)
}

/// Takes a problem's star from the contents of its `file`, and fills in the keys that are left to the star.
pub(crate) fn prepare_star(
    problem: &mut Problem,
    eos: &GasEos,
    file: Option<&[u8]>,
) -> Result<Star, SetupError> {
    let profile = load(problem, &*eos.base, file)?;
    let surface = profile.as_ref().map_or(0.0, Profile::outer_radius);
    let shines = problem.bomb.is_some() || problem.ejecta.cut_after.is_some();
    let whole = profile.clone().filter(|_| shines).map(|star| whole_star(problem, star)).transpose()?;
    let profile = if problem.bomb.is_some() { whole.clone() } else { profile };
    let faces = problem
        .bomb
        .zip(profile.as_ref())
        .map(|(bomb, star)| bomb::faces(problem, &bomb, star, surface))
        .transpose()?;
    let warnings = match (&faces, &profile) {
        (Some(faces), Some(star)) => {
            // These are no part of the problem's text, in which they could not act.
            (problem.grid.axes[0].min, problem.grid.axes[0].max) = (faces[0], star.outer_radius());
            problem.gravity.central_mass = problem.bomb.map_or(0.0, |bomb| bomb.mass_cut);
            Vec::new()
        }
        _ => fit(problem, profile.as_ref(), eos.domain())?,
    };
    Ok(Star {
        faces,
        surface,
        whole,
        spin: spin(problem, profile.as_ref())?,
        profile,
        absorption_factor: Some(capture_share),
        warnings,
    })
}

/// A `star` that is to shine, with any wind.
fn whole_star(Problem { initial, .. }: &Problem, star: Profile) -> Result<Profile, SetupError> {
    let key = if initial.profile.is_some() { "initial.profile" } else { "initial.star" };
    star.check_is_whole().map_err(|error| SetupError::new(key, error))?;
    let Some(wind) = initial.wind else { return Ok(star) };
    star.with_wind(wind).map_err(|error| SetupError::new("initial.wind", error))
}

/// Whether the problem is of a core that can fall to nuclear density.
pub(super) fn is_collapse(problem: &Problem) -> bool {
    let is_progenitor = problem.initial.star.is_some() || problem.initial.profile.is_some();
    let expected = is_progenitor || problem.time.after_bounce.is_some() || problem.radiation.is_some();
    let collapses = match problem.eos {
        Eos::Hybrid { gamma_low, .. } => expected || gamma_low < 4.0 / 3.0,
        _ => expected && problem.eos.is_nuclear(),
    };
    collapses && problem.gravity.is_own() && problem.hydro.enabled && problem.hydro.forces
}

/// The problem's star, from the contents of its `file`.
pub(crate) fn load(
    problem: &Problem,
    eos: &dyn EquationOfState,
    file: Option<&[u8]>,
) -> Result<Option<Profile>, SetupError> {
    Ok(match (&problem.initial.profile, &problem.initial.star) {
        (Some(name), _) => {
            let (star, composition) = Profile::split(file.ok_or_else(|| not_given("initial.profile", name))?);
            let star = Profile::read(star)
                .and_then(|profile| profile.check_suits(problem, eos.domain()).map(|()| profile))
                .map_err(|error| SetupError::new("initial.profile", format!("{name}: {error}")))?;
            let (key, Some(name)) = ("initial.composition", &problem.initial.composition) else {
                return Ok(Some(star));
            };
            let star = star.with_composition(composition.ok_or_else(|| not_given(key, name))?);
            Some(star.map_err(|error| SetupError::new(key, format!("{name}: {error}")))?)
        }
        (_, Some(core)) => {
            // Ionising gas has no degenerate electrons to hold a core up.
            let nuclear = matches!(problem.eos, Eos::Ionising).then(Nuclear::sfho);
            let eos = nuclear.as_ref().map_or(eos, |nuclear| nuclear);
            Some(Profile::iron_core(core, eos).map_err(|error| SetupError::new("initial.star", error))?)
        }
        _ => None,
    })
}

/// The rotation in the `star`'s file, if the problem asks for it.
fn spin(problem: &Problem, star: Option<&Profile>) -> Result<Option<Spin>, SetupError> {
    if !matches!(problem.initial.angular_velocity, Some(AngularVelocity::Profile)) {
        return Ok(None);
    }
    let fault = match star.and_then(Profile::spin) {
        Some(Spin { gap: Some(radius), .. }) => {
            format!("no number for the rotation at {radius:.4e} cm; mend it, or set this key to \"none\"")
        }
        Some(spin) => return Ok(Some(spin.clone())),
        None => "no rotation; give a formula, or add a column named `omega`".to_owned(),
    };
    Err(SetupError::new(
        "initial.angular_velocity",
        format!("is \"profile\", but the star's file has {fault}"),
    ))
}

/// Fills in what the problem left to its star, and returns any warnings about the result.
fn fit(problem: &mut Problem, star: Option<&Profile>, domain: Domain) -> Result<Vec<String>, SetupError> {
    if let Some(star) = star.filter(|_| problem.initial.profile.is_some()) {
        problem.settle_rotation(star.spin().is_some() && problem.grid.geometry == Geometry::Spherical);
    }
    // A formula takes the place of the star's own rotation. One that leaves the core at rest may be a slider's zero.
    let in_core = [(Variable::X1, 1e7), (Variable::X2, 0.5 * PI), (Variable::Time, 0.0)];
    let turns =
        |given: &AngularVelocity| given.formula().is_none_or(|formula| formula.value(&in_core) != 0.0);
    let (moves, turns) = (
        problem.initial.v1.is_some() || !is_collapse(problem),
        problem.initial.angular_velocity.as_ref().is_none_or(turns),
    );
    let mut warnings = star.map(|star| star.warnings(moves, turns)).unwrap_or_default();
    if let Some(star) = star {
        if problem.grid.axes[0].max == f64::INFINITY {
            let is_supernova = problem.hydro.burning && problem.radiation.is_some();
            let least =
                if is_supernova || problem.time.after_explosion.is_some() { EXPLOSION_REACH } else { 0.0 };
            problem
                .set_outer_edge(star.fitted_radius(domain, least))
                .map_err(|error| SetupError::new(error.key, error.message))?;
        }
        let (edge, surface) = (problem.grid.axes[0].max, star.outer_radius());
        if edge > surface * (1.0 + 1e-9) {
            let message = format!(
                "the grid reaches {edge:.4e} cm but the star ends at {surface:.4e} cm; make the grid smaller"
            );
            return Err(SetupError::new("grid.x1.max", message));
        }
    }
    let hole = problem.grid.axes[0].min;
    if !problem.gravity.is_own() || hole == 0.0 {
        return Ok(warnings);
    }
    let inside = match (&problem.initial.density, star) {
        (Some(density), _) => mass_of_formula(density, problem),
        (_, star) => star.map(|star| star.onto(&[0.0, hole]).density[0] * 4.0 * PI / 3.0 * cube(hole)),
    };
    match inside {
        Some(mass) if !problem.states_central_mass() => problem.set_central_mass(mass),
        None if !problem.states_central_mass() => warnings.push(
            "The initial density has no finite, positive integral inside `grid.x1.min`, so nothing there attracts \
             the gas. Set `gravity.central_mass`, to 0 if that is meant."
                .to_owned(),
        ),
        Some(mass) if star.is_some() && problem.gravity.central_mass < 0.5 * mass => warnings.push(format!(
            "The star has {mass:.3e} g inside `grid.x1.min`, but `gravity.central_mass` is {:.3e} g. Leave that key \
             out, and the star's own mass is used.",
            problem.gravity.central_mass
        )),
        _ => {}
    }
    Ok(warnings)
}

/// The mass of a `density` inside the inner edge, as if the grid's wedge filled the sphere, unless it diverges.
fn mass_of_formula(density: &Formula, problem: &Problem) -> Option<f64> {
    /// Each shell is 2% thinner than the last, down to a millionth of the radius.
    const SHELLS: i32 = 700;
    let [radii, angles] = problem.grid.axes;
    let breaks: Vec<f64> =
        (0..=8).map(|n| angles.min + (angles.max - angles.min) * f64::from(n) / 8.0).collect();
    let angles: Vec<(f64, f64)> = panels(&breaks).map(|(angle, width)| (angle, width * sin(angle))).collect();
    let angles = if density.uses(Variable::X2) { &angles[..] } else { &angles[..1] };
    let mean = |radius: f64| {
        let at = |angle: f64| {
            density.value(&[(Variable::X1, radius), (Variable::X2, angle), (Variable::Time, 0.0)])
        };
        angles.iter().map(|&(angle, weight)| weight * at(angle)).sum::<f64>()
            / angles.iter().map(|angle| angle.1).sum::<f64>()
    };
    let face = |shell: i32| radii.min * pow(0.98, f64::from(shell));
    let mass = |shell: i32| -> f64 {
        let nodes = gauss(face(shell + 1), face(shell));
        nodes.iter().map(|&(radius, width)| 4.0 * PI * square(radius) * width * mean(radius)).sum()
    };
    let masses: Vec<f64> = (0..SHELLS).map(mass).collect();
    let total: f64 = masses.iter().sum();
    let converges = masses[masses.len() - 1] <= 1e-4 * total;
    (total.is_finite() && converges && masses.iter().all(|&mass| mass >= 0.0)).then_some(total)
}
