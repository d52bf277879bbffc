//! A run as its users see it: the state, the step and the diagnostics together, and the contents of snapshots.

mod datasets;
mod ray;
mod remap;
mod restore;
mod schedule;
mod spread;

pub use datasets::Dataset;

use crate::diagnostics::{self, Records, Summary};
use crate::error::{RunError, SetupError};
use crate::model::{self, Model};
use crate::parallel::{Alone, Communicator, Decomposition};
use crate::state::State;
use crate::step::Stepper;
use std::sync::Arc;

/// One tile of a run.
///
/// With several tiles, each has its own `Simulation`. Methods marked *collective* must be called on all of
/// them in the same order, and give all of them the same result.
///
/// ```
/// use nurad_core::{Inputs, Model, Simulation, problem::Problem};
///
/// let text = r#"
///     grid.x1 = { min = 0, max = 1, zones = 100 }
///     initial = { density = "if(x1 < 0.5, 1, 0.125)", pressure = "if(x1 < 0.5, 1, 0.1)" }
///     time.end = 0.2
/// "#;
/// let model = Model::new(Problem::parse(text, &[])?, Inputs::default())?;
/// let mut simulation = Simulation::alone(model)?;
/// while !simulation.finished() {
///     simulation.step()?;
/// }
/// assert_eq!(simulation.time(), 0.2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Simulation {
    pub(crate) state: State,
    /// While the `state` is a single [ray], the tile of the whole grid that waits for it.
    plane: Option<State>,
    stepper: Stepper,
    records: Records,
    /// The steps that the last one completed: none if the radiation waits, and else all since its last solve.
    completed: u64,
}

impl Simulation {
    /// Starts one tile of a run. Collective.
    pub fn new(
        model: Arc<Model>,
        decomposition: Decomposition,
        communicator: Box<dyn Communicator>,
    ) -> Result<Self, SetupError> {
        let (mut state, mut plane) = (State::new(model, decomposition, communicator)?, None);
        if ray::must_wait(&state.model, &state, &Records::default()) {
            let ray = ray::ray_of(&state.model)?;
            plane = Some(std::mem::replace(&mut state, ray));
        }
        for row in state.tile.mesh.layout.rows() {
            model::fill(&state.model, &state.tile, row, None, 0.0, &mut state.fluid);
        }
        let mut simulation = Self::begin(state, plane, Records::default())?;
        simulation.state.books = diagnostics::opening_books(&simulation.state);
        diagnostics::keep_watch(&simulation.state, 1, &mut simulation.records);
        Ok(simulation)
    }

    /// Starts a run that has a single tile.
    pub fn alone(model: Arc<Model>) -> Result<Self, SetupError> {
        let decomposition = Decomposition::new(model.problem(), [1, 1])?;
        Self::new(model, decomposition, Box::new(Alone))
    }

    fn begin(mut state: State, plane: Option<State>, records: Records) -> Result<Self, SetupError> {
        Ok(Self { stepper: Stepper::begin(&mut state)?, state, plane, records, completed: 1 })
    }

    /// Takes one step of the gas, with a solve of the radiation if `time.gas_steps` makes one due. Collective.
    ///
    /// A step that fails is undone and tried again at half the length, up to `solver.max_retries` times.
    pub fn step(&mut self) -> Result<(), RunError> {
        let stop = self.next_stop();
        let waited = self.state.clock.unsolved_steps;
        self.stepper.step(&mut self.state, stop)?;
        self.completed = if self.state.clock.unsolved_steps == 0 { waited + 1 } else { 0 };
        if self.state.model.is_star() && (self.completed > 0 || !self.records.bounced) {
            diagnostics::watch_star(&self.state, &mut self.records);
        }
        diagnostics::watch_centre(&self.state, &mut self.records);
        if self.completed > 0 {
            diagnostics::keep_watch(&self.state, self.completed, &mut self.records);
        }
        self.spread_if_due().map_err(|error| {
            let cause = format!("the star could not be spread along x2: {error}");
            RunError { step: self.steps(), time: self.time(), dt: self.last_step(), cause }
        })
    }

    /// What is being run.
    pub fn model(&self) -> &Arc<Model> {
        &self.plane.as_ref().unwrap_or(&self.state).model
    }

    /// Calls `observer` with the name of each phase of a step as it begins, for those who have a clock.
    pub fn observe(&mut self, observer: Box<dyn FnMut(&'static str)>) {
        self.stepper.observer = Some(observer);
    }

    /// Newton iterations and Krylov iterations so far, those of failed steps included.
    pub fn solver_effort(&self) -> [u64; 2] {
        diagnostics::solver_effort(&self.state)
    }

    /// One row of the history, as named columns that are the same throughout a run. Collective.
    pub fn history(&self) -> Vec<(String, f64)> {
        diagnostics::history(&self.state, &self.records)
    }

    /// The run so far. Collective.
    pub fn summary(&self) -> Summary {
        diagnostics::summary(&self.state, &self.records)
    }

    /// Every reason to doubt the run so far, those of [`Model::warnings`] included. Collective.
    pub fn warnings(&self) -> Vec<String> {
        diagnostics::warnings(&self.state, &self.records)
    }

    /// Those of the [`warnings`](Self::warnings) that the run has noticed by itself. They may lag by some hundred
    /// steps, but cost next to nothing, and one tile may ask alone.
    pub fn noticed_warnings(&self) -> Vec<String> {
        diagnostics::recorded_warnings(&self.state, &self.records)
    }

    /// Sixteen hexadecimal digits that change with any bit of the fields, the time or the step control.
    /// It is a check on accidents, not a cryptographic hash. Collective.
    pub fn digest(&self) -> String {
        diagnostics::digest(&self.state)
    }
}
