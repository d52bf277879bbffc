//! One run, on one tile.

use crate::fault::{Fault, Kind, parse};
use crate::{frame, to_js};
use nurad_core::problem::{Eos, Opacity};
use nurad_core::verify::Judge;
use nurad_core::{Decomposition, Inputs, Model, SetupError, Simulation};
use std::sync::Arc;
use wasm_bindgen::prelude::*;

/// The most memory that a run may need. The page's frames come on top of it.
const MAX_BYTES: f64 = 1e9;
/// This many first steps each get a row of history, so that a short run has smooth charts.
const RECORDED_STEPS: u64 = 200;

/// A simulation, and the judge that compares it with its exact solution.
#[wasm_bindgen]
pub struct Solver {
    model: Arc<Model>,
    simulation: Simulation,
    /// Or why the exact solution could not be found, which does not stop the run.
    judge: Option<Result<Judge, String>>,
}

#[wasm_bindgen]
impl Solver {
    /// Sets up the problem in `text`. `profile` holds the file that it names, if it names one.
    #[wasm_bindgen(constructor)]
    pub fn new(text: &str, profile: Option<Vec<u8>>) -> Result<Self, JsValue> {
        let problem = parse(text)?;
        let fault =
            |error: SetupError| Fault::in_text(text, problem.error_at(&error.key, &error.to_string()));
        let bytes = Decomposition::new(&problem, [1, 1]).map_err(fault)?.memory_bytes(&problem);
        if bytes > MAX_BYTES {
            let (needed, allowed) = (bytes / 1e9, MAX_BYTES / 1e9);
            let message = format!(
                "It needs about {needed:.1} GB, and the page allows {allowed} GB. Use fewer zones or groups, or run it natively."
            );
            return Err(Fault::new(Kind::Size, message).into());
        }
        if let (Eos::Table { file }, _) | (_, Opacity::Table { file }) = (&problem.eos, &problem.opacity) {
            let message =
                format!("It reads the table “{file}”. Run it natively, in the folder of that file.");
            return Err(Fault::new(Kind::Table, message).into());
        }
        let mut inputs = Inputs::default();
        inputs.profile = profile;
        let model = Model::new(problem.clone(), inputs).map_err(fault)?;
        let simulation = Simulation::alone(model.clone()).map_err(fault)?;
        let judge =
            problem.exact.as_ref().map(|_| Judge::new(&simulation).map_err(|error| error.to_string()));
        Ok(Self { model, simulation, judge })
    }

    /// Takes one step. After a failure the state is the last good one.
    pub fn step(&mut self) -> Result<(), JsValue> {
        Ok(self.simulation.step().map_err(|error| Fault::new(Kind::Solve, error))?)
    }

    /// Shows the step to the checks that follow the whole run, and returns a row of history if one is due.
    pub fn observe(&mut self) -> Option<Vec<f64>> {
        if let Some(Ok(judge)) = &mut self.judge {
            judge.observe(&self.simulation);
        }
        (self.simulation.steps() <= RECORDED_STEPS || self.simulation.history_due()).then(|| self.history())
    }

    /// A row of the history, in the order of the layout's columns.
    pub fn history(&self) -> Vec<f64> {
        self.simulation.history().into_iter().map(|(_, value)| value).collect()
    }

    /// Whether it has reached its end.
    pub fn finished(&self) -> bool {
        self.simulation.finished()
    }

    /// The fraction done, by time or by steps, whichever is further on.
    pub fn progress(&self) -> f64 {
        let max_steps = self.model.problem().time.max_steps.map_or(f64::INFINITY, |steps| steps as f64);
        (self.simulation.time() / self.simulation.end_time()).max(self.simulation.steps() as f64 / max_steps)
    }

    /// The hash of the whole state.
    pub fn digest(&self) -> String {
        self.simulation.digest()
    }

    /// What stays the same throughout the run.
    pub fn layout(&self) -> JsValue {
        to_js(&frame::layout(&self.model, &self.simulation))
    }

    /// The present state, for drawing.
    pub fn frame(&mut self) -> JsValue {
        let outcomes = match &mut self.judge {
            Some(Ok(judge)) => judge.outcomes(&self.simulation).map_err(|error| error.to_string()),
            Some(Err(message)) => Err(message.clone()),
            None => Ok(Vec::new()),
        };
        to_js(&frame::frame(&self.model, &self.simulation, outcomes))
    }
}
