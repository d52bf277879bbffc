//! Runs the built-in problems, for the tests that start from one.

use ndarray::ArrayD;
use nurad_core::problem::Problem;
use nurad_core::{Inputs, Model, Simulation};
use std::path::{Path, PathBuf};

pub fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

/// A built-in problem with overrides, which `;` separates.
pub fn problem(name: &str, overrides: &str) -> Problem {
    let text = nurad_problems::find(name).unwrap().text;
    let overrides: Vec<String> =
        overrides.split(';').filter(|one| !one.trim().is_empty()).map(|one| one.trim().into()).collect();
    Problem::parse(text, &overrides).unwrap_or_else(|error| panic!("{}", error.describe(name)))
}

/// A problem that is wholly given by such overrides.
pub fn written(keys: &str) -> Problem {
    let keys: Vec<String> =
        keys.split(';').map(|one| one.trim().into()).filter(|one: &String| !one.is_empty()).collect();
    Problem::parse("format = 1", &keys).unwrap_or_else(|error| panic!("{}", error.describe("the test")))
}

/// Runs a problem to its end, looking at it after every step.
pub fn watch(problem: Problem, mut look: impl FnMut(&mut Simulation)) -> Simulation {
    let mut simulation = Model::new(problem, Inputs::default()).and_then(Simulation::alone).unwrap();
    while !simulation.finished() {
        simulation.step().unwrap();
        look(&mut simulation);
    }
    simulation
}

pub fn run(name: &str, overrides: &str) -> Simulation {
    watch(problem(name, overrides), |_| {})
}

pub fn dataset(simulation: &Simulation, path: &str) -> ArrayD<f64> {
    simulation.datasets().into_iter().find(|dataset| dataset.path == path).unwrap().values
}

pub fn history(simulation: &mut Simulation, column: &str) -> f64 {
    simulation.history().into_iter().find(|(name, _)| name == column).unwrap().1
}
