//! Follows a run and keeps the score of each check.

use super::points::{Points, State};
use super::{Miss, Outcome, Plot, VerifyError, wave};
use crate::Simulation;
use crate::exact::{self, Profile};
use crate::formula::Formula;
use crate::points::{label, needs_radiation};
use crate::problem::exact::{Check, Measure, Norm, Reference};
use crate::text::suggestion;
use ndarray::{Array3, Zip};

/// A time series is thinned whenever it grows to this length.
const LONGEST_SERIES: usize = 1000;

/// The comparison of one run, on a single tile, with its exact solution.
pub struct Judge {
    profile: Option<Box<dyn Profile>>,
    distance: Formula,
    scores: Vec<Score>,
}

/// A check, and what it has seen so far.
struct Score {
    name: String,
    check: Check,
    initial: Array3<f64>,
    /// The running result of a measure that looks at every step.
    record: Option<f64>,
    /// The time and the largest value when it last looked.
    previous: [f64; 2],
    /// Time, value and right value, for one step in `stride`.
    series: Vec<[f64; 3]>,
    stride: u64,
}

/// A check's points, their right values, and their weights, which are zero outside its region.
struct Comparison {
    points: Points,
    exact: Array3<f64>,
    weights: Array3<f64>,
}

impl Judge {
    /// Starts to follow a run that has not yet taken a step.
    ///
    /// # Errors
    /// If the problem has no `[exact]` section, or one that does not fit the run.
    pub fn new(simulation: &Simulation) -> Result<Self, VerifyError> {
        let model = simulation.model().clone();
        let problem = model.problem();
        let fault = |key: &str, message: &str| problem.error_at(key, &format!("`{key}`: {message}"));
        let exact =
            problem.exact.as_ref().ok_or_else(|| fault("exact", "the problem has no such section"))?;
        let solve = |solution| exact::solve(solution, problem, &**model.equation_of_state());
        let profile =
            exact.solution.as_ref().map(solve).transpose().map_err(|why| fault("exact.solution", &why))?;
        let mut judge = Self { profile, distance: exact.distance.clone(), scores: Vec::new() };
        let state = State {
            model: &model,
            faces: [0, 1].map(|axis| simulation.faces(axis)),
            time: simulation.time(),
            datasets: simulation.datasets(),
        };
        let history = simulation.history();
        for (name, check) in exact.checks.iter().filter(|(_, check)| check.when != Some(0.0)).cloned() {
            let key = format!("exact.checks.{name}");
            let columns: Vec<&str> = history.iter().map(|(column, _)| column.as_str()).collect();
            if let Some(column) = check.history.as_deref().filter(|column| !columns.contains(column)) {
                return Err(fault(
                    &key,
                    &format!("the history has no such column; {}", suggestion(column, &columns)),
                )
                .into());
            } else if check.field.is_some_and(needs_radiation) && model.spectrum().is_none() {
                return Err(fault(&key, "the problem has no radiation").into());
            }
            let initial = points(&check, &state, &history).values;
            let (previous, series) = ([f64::NAN; 2], Vec::new());
            let score = Score { name, check, initial, record: None, previous, series, stride: 1 };
            if score.check.value.is_none()
                && judge.compare(&score, &state, &history).exact.iter().all(|value| value.is_nan())
            {
                return Err(fault(&key, "the named solution does not give this; write its `value`").into());
            }
            judge.scores.push(score);
        }
        Ok(judge)
    }

    /// Takes note of a step. Call it after each; it costs nothing unless a check needs it.
    pub fn observe(&mut self, simulation: &Simulation) {
        let model = simulation.model().clone();
        let watching = |of_field: bool| {
            self.scores.iter().any(|score| score.watches() && score.check.field.is_some() == of_field)
        };
        let history = if watching(false) { simulation.history() } else { Vec::new() };
        let datasets = if watching(true) { simulation.datasets() } else { Vec::new() };
        let state = State {
            model: &model,
            faces: [0, 1].map(|axis| simulation.faces(axis)),
            time: simulation.time(),
            datasets,
        };
        for n in 0..self.scores.len() {
            if self.scores[n].watches() {
                let comparison = self.compare(&self.scores[n], &state, &history);
                self.scores[n].note(&comparison, state.time, simulation.steps());
            }
        }
    }

    /// The result of each check, were the run to end now.
    ///
    /// # Errors
    /// If a check's region holds no point.
    pub fn outcomes(&self, simulation: &Simulation) -> Result<Vec<Outcome>, VerifyError> {
        let model = simulation.model().clone();
        let state = State {
            model: &model,
            faces: [0, 1].map(|axis| simulation.faces(axis)),
            time: simulation.time(),
            datasets: simulation.datasets(),
        };
        let history = simulation.history();
        let outcome = |score: &Score| {
            let comparison = self.compare(score, &state, &history);
            if comparison.counted().next().is_none() {
                let key = format!("exact.checks.{}.where", score.name);
                return Err(model.problem().error_at(&key, &format!("`{key}` holds at no point")).into());
            }
            Ok(score.outcome(&comparison, &state))
        };
        self.scores.iter().map(outcome).collect()
    }

    fn compare(&self, score: &Score, state: &State, history: &[(String, f64)]) -> Comparison {
        let points = points(&score.check, state, history);
        let evaluate = |formula: &Formula| match score.check.field {
            Some(_) => state.evaluate(formula, &points),
            None => Points::single(formula.value(&[(crate::formula::Variable::Time, state.time)])).values,
        };
        let exact = match (&score.check.value, &self.profile, score.check.field) {
            (Some(Reference::Initial), ..) => score.initial.clone(),
            (Some(Reference::Formula(formula)), ..) => evaluate(formula),
            (None, Some(profile), Some(field)) => state.solution(&**profile, &self.distance, field, &points),
            (None, ..) => points.values.mapv(|_| f64::NAN),
        };
        let mut weights = points.weights();
        if let Some(region) = &score.check.region {
            // A point at which the region is not a number counts, so that a mistake cannot hide it.
            weights.zip_mut_with(&evaluate(region), |weight, &inside| *weight *= f64::from(inside != 0.0));
        }
        Comparison { points, exact, weights }
    }
}

fn points(check: &Check, state: &State, history: &[(String, f64)]) -> Points {
    let column = || history.iter().find(|(name, _)| Some(name) == check.history.as_ref());
    check.field.map_or_else(
        || Points::single(column().map_or(f64::NAN, |column| column.1)),
        |field| state.points(field),
    )
}

/// The larger of two numbers, or NaN if either is.
fn larger(a: f64, b: f64) -> f64 {
    if a > b || a.is_nan() { a } else { b }
}

impl Comparison {
    /// The value, right value and weight of each point that counts.
    fn counted(&self) -> impl Iterator<Item = [f64; 3]> {
        let all = Zip::from(&self.points.values)
            .and(&self.exact)
            .and(&self.weights)
            .map_collect(|&a, &b, &c| [a, b, c]);
        all.into_iter().filter(|point| point[2] > 0.0)
    }

    fn norm(&self, norm: Norm, of: impl Fn(f64, f64) -> f64) -> f64 {
        let (total, weights) = self.counted().fold((0.0, 0.0), |(total, weights), [value, exact, weight]| {
            let size = of(value, exact).abs();
            match norm {
                Norm::L1 => (total + weight * size, weights + weight),
                Norm::L2 => (total + weight * size * size, weights + weight),
                Norm::Max => (larger(total, size), 1.0),
            }
        });
        if norm == Norm::L2 { (total / weights).sqrt() } else { total / weights }
    }

    /// The norm of `difference`, over the check's scale. Right values that are all zero have a scale of one.
    fn error(&self, check: &Check, norm: Norm, difference: impl Fn(f64, f64) -> f64) -> f64 {
        let scale = check.scale.unwrap_or_else(|| self.norm(norm, |_, exact| exact));
        self.norm(norm, difference) / if scale == 0.0 { 1.0 } else { scale }
    }
}

impl Score {
    /// Whether it looks at every step. Its plot is then against time.
    fn watches(&self) -> bool {
        self.initial.len() == 1
            || matches!(
                self.check.measure,
                Measure::Worst | Measure::Excess | Measure::Peak | Measure::Arrival
            )
    }

    fn note(&mut self, comparison: &Comparison, time: f64, step: u64) {
        let Some([highest, exact, _]) =
            comparison.counted().reduce(|a, b| if b[0] > a[0] || b[0].is_nan() { b } else { a })
        else {
            return;
        };
        let check = &self.check;
        let latest = match check.measure {
            Measure::Worst => Some(comparison.error(check, check.norm, |value, exact| value - exact)),
            Measure::Excess => {
                Some(comparison.error(check, Norm::Max, |value, exact| larger(value - exact, 0.0)))
            }
            Measure::Peak => Some(highest),
            _ => check.level.filter(|&level| highest >= level && self.record.is_none()).map(|level| {
                let [then, before] = self.previous;
                if then.is_nan() {
                    time
                } else {
                    then + (time - then) * (level - before) / (highest - before)
                }
            }),
        };
        self.record = self.record.into_iter().chain(latest).reduce(larger);
        self.previous = [time, highest];
        if step.is_multiple_of(self.stride) {
            self.series.push([time, highest, check.level.unwrap_or(exact)]);
        }
        if self.series.len() == LONGEST_SERIES {
            self.series = self.series.iter().copied().skip(1).step_by(2).collect();
            self.stride *= 2;
        }
    }

    fn outcome(&self, comparison: &Comparison, state: &State) -> Outcome {
        let check = &self.check;
        let mut plot = match check.field {
            Some(field) if !self.watches() => {
                comparison.points.plot(state.model, field, &comparison.exact, &comparison.weights)
            }
            _ => {
                let [x, computed, exact] =
                    [0, 1, 2].map(|column| self.series.iter().map(|row| row[column]).collect());
                let y_label = check.field.map(label).or(check.history.as_deref()).unwrap_or("").into();
                Plot { x_label: "time, s".into(), y_label, dataset: None, x, computed, exact }
            }
        };
        let record = self.record.unwrap_or(f64::NAN);
        let off_by = |measured: f64| comparison.error(check, Norm::Max, |_, exact| measured - exact);
        let error = match check.measure {
            Measure::End => comparison.error(check, check.norm, |value, exact| value - exact),
            Measure::Worst | Measure::Excess => record,
            Measure::Peak | Measure::Arrival => off_by(record),
            Measure::Wavelength | Measure::Damping => {
                let measured =
                    wave::measure(&plot.x, &plot.computed)[usize::from(check.measure == Measure::Damping)];
                let y_label = format!("{}, as measured", self.name);
                let (x, exact) = (vec![state.time], plot.exact.iter().take(1).copied().collect());
                let computed = vec![measured];
                plot = Plot { x_label: "time, s".into(), y_label, dataset: None, x, computed, exact };
                off_by(measured)
            }
        };
        let (bound, paper, expected_order) = (check.bound, check.paper, check.order);
        let miss = Miss::of(check);
        Outcome { check: self.name.clone(), error, bound, paper, order: None, expected_order, miss, plot }
    }
}
