//! Compares a run with the answer in its problem's `[exact]` section.
//!
//! It sees a run only as any other user does, through [`Simulation`].

mod exact;
mod judge;
mod miss;
mod points;
mod wave;

pub use judge::Judge;
pub use miss::{Miss, Standing};

use math::{ln, pow};
use nurad_core::problem::{self, Parameter, Problem, ProblemError};
use nurad_core::{Dataset, Inputs, Model, RunError, Simulation, formula, matter, text};
use nurad_numerics::{constants, math, runge_kutta};

/// The share of the theoretical order of convergence that the measured one must reach.
const ORDER_SHARE: f64 = 0.9;
/// Errors below this are rounding, and have no order.
const ROUNDING: f64 = 1e-13;

/// One run to verify: a problem, or one of its variants.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Case {
    /// The problem's name, and after a `/` the variant's.
    pub name: String,
    /// What to run.
    pub problem: Problem,
}

/// The result of one check.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Outcome {
    /// The check's name.
    pub check: String,
    /// The error found.
    pub error: f64,
    /// The error allowed.
    pub bound: f64,
    /// The error that the paper reports.
    pub paper: Option<f64>,
    /// The measured order of convergence. It is negative if the error grows under refinement.
    pub order: Option<f64>,
    /// The order in theory.
    pub expected_order: Option<f64>,
    /// What is on record, if the check is known to miss.
    pub miss: Option<Miss>,
    /// The run beside the right answer.
    pub plot: Plot,
}

impl Outcome {
    /// Whether the error is within its bound, and any measured order is high enough. NaN fails.
    pub fn passed(&self) -> bool {
        self.is_within_bound() && self.converges()
    }

    fn is_within_bound(&self) -> bool {
        self.error <= self.bound
    }

    fn converges(&self) -> bool {
        self.order.zip(self.expected_order).is_none_or(|(order, theory)| order >= ORDER_SHARE * theory)
    }
}

/// A profile, a spectrum or a time series, as computed and as it should be.
#[derive(Clone, Debug, Default, serde::Serialize)]
#[non_exhaustive]
pub struct Plot {
    /// What `x` is.
    pub x_label: String,
    /// What the curves are.
    pub y_label: String,
    /// The snapshot's dataset that it shows, if it is a profile of one along x1.
    pub dataset: Option<String>,
    /// The places, energies or times.
    pub x: Vec<f64>,
    /// The run's values.
    pub computed: Vec<f64>,
    /// The right values.
    pub exact: Vec<f64>,
}

/// Why a case gave no result.
#[derive(Clone, Debug, thiserror::Error)]
pub enum VerifyError {
    /// The problem cannot be run or checked.
    #[error(transparent)]
    Problem(#[from] ProblemError),
    /// The run failed.
    #[error(transparent)]
    Run(#[from] RunError),
}

/// A problem and its variants, or nothing if it has no `[exact]` section.
///
/// # Errors
/// If a variant's overrides make a bad problem.
pub fn cases(name: &str, problem: &Problem) -> Result<Vec<Case>, ProblemError> {
    let Some(exact) = &problem.exact else { return Ok(Vec::new()) };
    let variants = exact.variants.iter().map(|(variant, overrides)| match problem.with(overrides) {
        Ok(problem) => Ok(Case { name: format!("{name}/{variant}"), problem }),
        Err(error) => Err(problem.error_at(&format!("exact.variants.{variant}"), &error.message)),
    });
    [plain_case(name.into(), problem)].into_iter().chain(variants).collect()
}

/// The problem itself. A variant that only puts parameters where they now are says what to expect of it.
fn plain_case(name: String, problem: &Problem) -> Result<Case, ProblemError> {
    let changes_nothing = |setting: &&String| {
        let (key, value) = setting.split_once('=').unwrap_or_default();
        let is_there =
            |it: &Parameter| key == format!("parameters.{}", it.name) && value.parse() == Ok(it.value);
        problem.parameters.iter().any(is_there)
    };
    let mut variants = problem.exact.iter().flat_map(|exact| &exact.variants);
    let same = variants.find(|(_, overrides)| {
        let mut settings = overrides.iter().filter(|setting| !setting.starts_with("exact.")).peekable();
        settings.peek().is_some() && settings.all(|setting| changes_nothing(&setting))
    });
    let problem = same.map_or_else(|| Ok(problem.clone()), |(_, overrides)| problem.with(overrides))?;
    Ok(Case { name, problem })
}

/// The problem with each slider in turn at each of its ends, or nothing if it has no `[exact]` section.
///
/// # Errors
/// If an end makes a bad problem.
pub fn slider_cases(name: &str, problem: &Problem) -> Result<Vec<Case>, ProblemError> {
    let sliders = problem.parameters.iter().filter(|_| problem.exact.is_some());
    let ends = sliders
        .flat_map(|slider| slider.range.into_iter().flatten().map(|end| format!("{}={end:?}", slider.name)));
    ends.map(|end| plain_case(format!("{name}/{end}"), &problem.with(&[format!("parameters.{end}")])?))
        .collect()
}

/// Runs a problem to its end on this thread and judges it, with a second run if it states an order.
///
/// # Errors
/// If the problem cannot be set up, or a run fails.
pub fn run(problem: &Problem, inputs: &Inputs) -> Result<Vec<Outcome>, VerifyError> {
    let mut outcomes = run_once(problem, inputs)?;
    if outcomes.iter().any(|outcome| outcome.expected_order.is_some()) {
        let (overrides, factor) = (refinement(problem, 1), refinement_factor(problem));
        if overrides.is_empty() || factor == 1.0 {
            let message =
                "`exact.refine` changes no zones, groups or fixed step, so no `order` can be measured";
            return Err(problem.error_at("exact.refine", message).into());
        }
        let refined = run_once(&problem.with(&overrides)?, inputs)?;
        for (outcome, refined) in outcomes.iter_mut().zip(refined) {
            // An infinite error on the coarser grid must not pass for an infinite order.
            let gain = ln(outcome.error / refined.error);
            let order = if refined.error.is_finite() { gain / ln(factor) } else { f64::NAN };
            let is_exact = outcome.error < ROUNDING && refined.error < ROUNDING;
            outcome.order = outcome.expected_order.filter(|_| !is_exact).map(|_| order);
        }
    }
    Ok(outcomes)
}

fn run_once(problem: &Problem, inputs: &Inputs) -> Result<Vec<Outcome>, VerifyError> {
    let simulation = Model::new(problem.clone(), inputs.clone()).and_then(Simulation::alone);
    let mut simulation = simulation.map_err(|error| problem.error_at(&error.key, &error.to_string()))?;
    let mut judge = Judge::new(&simulation)?;
    while !simulation.finished() {
        simulation.step()?;
        judge.observe(&simulation);
    }
    judge.outcomes(&simulation)
}

/// The factors of `exact.refine` on zones along x1 and x2, groups and steps; 1 where there is nothing to refine.
fn factors(problem: &Problem) -> [f64; 4] {
    let [x1, x2, groups, steps] = match &problem.exact {
        Some(exact) => [exact.refine.x1, exact.refine.x2, exact.refine.groups, exact.refine.steps],
        None => [2.0, 2.0, 1.0, 2.0],
    };
    let along = |axis: usize, factor: f64| if problem.grid.axes[axis].zones > 1 { factor } else { 1.0 };
    [along(0, x1), along(1, x2), groups, steps]
}

/// The factor by which one level of [`refinement`] improves the resolution that the order refers to.
pub fn refinement_factor(problem: &Problem) -> f64 {
    factors(problem).into_iter().find(|&factor| factor != 1.0).unwrap_or(1.0)
}

/// The overrides that apply the factors of `exact.refine` so many times.
pub fn refinement(problem: &Problem, level: i32) -> Vec<String> {
    let [x1, x2, groups, steps] = factors(problem).map(|factor| pow(factor, f64::from(level)));
    let mut values: Vec<(String, f64)> = Vec::new();
    for ((axis, name), factor) in
        problem.grid.axes.iter().zip(["x1", "x2"]).zip([x1, x2]).filter(|each| each.1 != 1.0)
    {
        values.push((format!("grid.{name}.zones"), (axis.zones as f64 * factor).round().max(1.0)));
        if axis.ratio != 1.0 {
            values.push((format!("grid.{name}.ratio"), pow(axis.ratio, 1.0 / factor)));
        } else if let Some(width) = axis.first_width {
            values.push((format!("grid.{name}.first_width"), width / factor));
        }
        if axis.ratio != 1.0 || axis.first_width.is_some() {
            values.push((format!("grid.{name}.uniform_zones"), (axis.uniform_zones as f64 * factor).round()));
        }
    }
    let edges = problem.radiation.as_ref().and_then(|radiation| radiation.group_edges.as_ref());
    let time = &problem.time;
    let others = [
        (
            "hydro.radial_zones",
            Some((problem.hydro.radial_zones as f64 * x1).round()).filter(|&zones| zones > 0.0),
        ),
        (
            "radiation.groups.count",
            edges.filter(|_| groups != 1.0).map(|edges| ((edges.len() - 1) as f64 * groups).round()),
        ),
        ("time.step", time.step.map(|step| step / steps)),
        ("time.max_step", time.max_step.map(|step| step / steps)),
        ("time.max_steps", time.max_steps.map(|most| (most as f64 * steps).round())),
    ];
    values.extend(others.into_iter().filter_map(|(key, value)| Some((key.into(), value?))));
    values.into_iter().map(|(key, value)| format!("{key}={value:?}").trim_end_matches(".0").into()).collect()
}
