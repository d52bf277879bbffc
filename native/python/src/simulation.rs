//! A simulation that Python steps. It cannot move between threads, so it has one of its own.

use crate::convert::{Array, Doubles, RunError, raised};
use nurad::embed;
use nurad_core::snapshot::{grid, with_totals};
use pyo3::prelude::*;
use std::sync::mpsc::{Sender, channel};
use std::time::{Duration, Instant};

/// Stepping returns to Python this often, which can then see Ctrl-C.
const SLICE: Duration = Duration::from_millis(100);

struct Running {
    simulation: nurad_core::Simulation,
    /// Those that the program would have written so far.
    rows: Vec<Vec<f64>>,
}

impl Running {
    fn record(&mut self) {
        self.rows.push(self.simulation.history().into_iter().map(|(_, value)| value).collect());
    }
}

type Errand = Box<dyn FnOnce(&mut Running) + Send>;

#[pyclass(frozen, module = "nurad._native")]
pub struct Simulation(Sender<Errand>);

fn thread_ended<E>(_: E) -> PyErr {
    RunError::new_err("a bug in nurad has ended this simulation")
}

impl Simulation {
    fn ask<T: Send + 'static>(
        &self,
        py: Python<'_>,
        errand: impl FnOnce(&mut Running) -> T + Send + 'static,
    ) -> PyResult<T> {
        let (reply, answer) = channel();
        self.0.send(Box::new(move |running| drop(reply.send(errand(running))))).map_err(thread_ended)?;
        py.detach(move || answer.recv()).map_err(thread_ended)
    }
}

#[pymethods]
impl Simulation {
    #[new]
    fn new(py: Python<'_>, problem: String, settings: Vec<String>) -> PyResult<Self> {
        let ((errands, inbox), (reply, answer)) = (channel::<Errand>(), channel());
        std::thread::Builder::new().spawn(move || match embed::simulation(&problem, &settings) {
            Err(failure) => drop(reply.send(Err(failure))),
            Ok(simulation) => {
                let mut running = Running { simulation, rows: Vec::new() };
                running.record();
                drop(reply.send(Ok(())));
                inbox.into_iter().for_each(|errand| errand(&mut running));
            }
        })?;
        py.detach(move || answer.recv()).map_err(thread_ended)?.map_err(raised)?;
        Ok(Self(errands))
    }

    /// Steps toward the step `last` or the time `until`, and returns whether there is further to go.
    fn advance(&self, py: Python<'_>, last: u64, until: f64) -> PyResult<bool> {
        let stepped = self.ask(py, move |running| {
            let start = Instant::now();
            while let simulation = &mut running.simulation
                && !simulation.finished()
                && simulation.steps() < last
                && simulation.time() < until
            {
                if start.elapsed() > SLICE {
                    return Ok(true);
                }
                simulation.step()?;
                if simulation.finished() || simulation.snapshot_due() || simulation.history_due() {
                    running.record();
                }
            }
            Ok(false)
        });
        stepped?.map_err(|error: nurad_core::RunError| RunError::new_err(error.to_string()))
    }

    /// The time, the steps, and whether it has finished.
    fn clock(&self, py: Python<'_>) -> PyResult<(f64, u64, bool)> {
        self.ask(py, |Running { simulation, .. }| {
            (simulation.time(), simulation.steps(), simulation.finished())
        })
    }

    /// As JSON.
    fn summary(&self, py: Python<'_>) -> PyResult<String> {
        let json = self.ask(py, |running| serde_json::to_string(&running.simulation.summary()))?;
        json.map_err(|error| RunError::new_err(error.to_string()))
    }

    fn history(&self, py: Python<'_>) -> PyResult<Vec<(String, Doubles)>> {
        self.ask(py, |Running { simulation, rows }| {
            let column = |place: usize| Doubles(rows.iter().map(|row| row[place]).collect());
            simulation
                .history()
                .into_iter()
                .enumerate()
                .map(|(place, (name, _))| (name, column(place)))
                .collect()
        })
    }

    /// Its time, step, digest and arrays, as a snapshot would have them.
    fn snapshot(&self, py: Python<'_>) -> PyResult<(f64, u64, String, Vec<Array>)> {
        self.ask(py, |Running { simulation, .. }| {
            let arrays = grid(simulation).into_iter().chain(with_totals(simulation.datasets()));
            let arrays = arrays
                .map(|it| (it.path, it.units.into(), it.shape, Doubles(it.values.into_iter().collect())));
            (simulation.time(), simulation.steps(), simulation.digest(), arrays.collect())
        })
    }
}
