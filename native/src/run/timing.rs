//! Where a run's time went, and what its tiles said to each other.

use crate::parallel::Tile;
use nurad_core::parallel::Communicator;
use nurad_core::{RunError, Simulation};
use serde::Serialize;
use std::cell::RefCell;
use std::rc::Rc;
use std::time::{Duration, Instant};

pub const SET_UP: &str = "set-up";
pub const SNAPSHOTS: &str = "snapshots";
pub const HISTORY: &str = "history and progress";
const REST_OF_STEP: &str = "step control";

/// Charges all time to the phase that began last.
struct Phases {
    spent: Vec<(&'static str, Duration)>,
    current: usize,
    since: Instant,
}

impl Phases {
    fn begin(&mut self, name: &'static str) {
        let now = Instant::now();
        self.spent[self.current].1 += now - std::mem::replace(&mut self.since, now);
        self.current = self.spent.iter().position(|phase| phase.0 == name).unwrap_or_else(|| {
            self.spent.push((name, Duration::ZERO));
            self.spent.len() - 1
        });
    }
}

/// One tile's clock.
pub struct Stopwatch {
    phases: Rc<RefCell<Phases>>,
    stepping: Duration,
    longest_step: Duration,
    steps: u64,
    snapshots: u64,
    /// Messages and their bytes, reductions and theirs, and nanoseconds of waiting, inside steps.
    traffic: [i64; 5],
}

/// The costs of one invocation, as `summary.json` has them. Counts are those of the busiest tile.
#[derive(Serialize)]
pub struct Costs {
    pub step_seconds: f64,
    pub steps_taken: u64,
    pub snapshots_written: u64,
    pub seconds: serde_json::Map<String, serde_json::Value>,
    /// The part of `step_seconds` that a tile spent waiting for others, on average.
    pub waiting_seconds: f64,
    pub messages_per_step: f64,
    pub bytes_per_step: f64,
    pub reductions_per_step: f64,
    pub reduced_bytes_per_step: f64,
    /// The most that any one process held, where the system tells.
    pub peak_memory_bytes: Option<i64>,
}

impl Stopwatch {
    /// Times the phases of a simulation's steps, and counts all since `started` as set-up.
    pub fn attach(simulation: &mut Simulation, started: Instant) -> Self {
        let phases = Rc::new(RefCell::new(Phases {
            spent: vec![(SET_UP, Duration::ZERO)],
            current: 0,
            since: started,
        }));
        let observer = phases.clone();
        simulation.observe(Box::new(move |name| observer.borrow_mut().begin(name)));
        let zero = Duration::ZERO;
        Self { phases, stepping: zero, longest_step: zero, steps: 0, snapshots: 0, traffic: [0; 5] }
    }

    pub fn begin(&mut self, phase: &'static str) {
        self.snapshots += u64::from(phase == SNAPSHOTS);
        self.phases.borrow_mut().begin(phase);
    }

    pub fn step(&mut self, simulation: &mut Simulation, tile: &Tile) -> Result<(), RunError> {
        let counts = || {
            let traffic = tile.traffic();
            [
                traffic.messages,
                traffic.bytes,
                traffic.reductions,
                traffic.reduced_bytes,
                traffic.waiting.as_nanos() as u64,
            ]
        };
        let (start, before) = (Instant::now(), counts());
        self.begin(REST_OF_STEP);
        let result = simulation.step();
        self.begin(HISTORY);
        let (length, after) = (start.elapsed(), counts());
        self.stepping += length;
        self.longest_step = self.longest_step.max(length);
        self.steps += u64::from(result.is_ok());
        (0..5).for_each(|kind| self.traffic[kind] += (after[kind] - before[kind]) as i64);
        if let Some(trace) = &mut *tile.trace.borrow_mut() {
            trace.mark(simulation.steps(), simulation.solver_effort()[0]);
        }
        result
    }

    /// Ample time for one more step and a snapshot.
    pub fn reserve(&self) -> Duration {
        let phases = self.phases.borrow();
        let writing =
            phases.spent.iter().find(|phase| phase.0 == SNAPSHOTS).map_or(Duration::ZERO, |phase| phase.1);
        // A resumed run may not have written one yet, but its set-up read one.
        let snapshot =
            if self.snapshots > 0 { writing.div_f64(self.snapshots as f64) } else { phases.spent[0].1 };
        2 * (self.longest_step + snapshot)
    }

    /// Every tile calls this.
    pub fn costs(&mut self, tile: &Tile) -> Costs {
        self.begin(HISTORY);
        let [messages, bytes, reductions, reduced, waiting] = self.traffic;
        let (mut most, mut waiting) =
            ([messages, bytes, reductions, reduced, peak_memory().unwrap_or(0)], [waiting]);
        tile.max(&mut most);
        tile.sum(&mut waiting);
        let per_step = |count: i64| count as f64 / self.steps.max(1) as f64;
        let phases = self.phases.borrow();
        Costs {
            step_seconds: self.stepping.as_secs_f64(),
            steps_taken: self.steps,
            snapshots_written: self.snapshots,
            seconds: phases
                .spent
                .iter()
                .map(|(name, spent)| (name.to_string(), spent.as_secs_f64().into()))
                .collect(),
            waiting_seconds: 1e-9 * waiting[0] as f64 / tile.size() as f64,
            messages_per_step: per_step(most[0]),
            bytes_per_step: per_step(most[1]),
            reductions_per_step: per_step(most[2]),
            reduced_bytes_per_step: per_step(most[3]),
            peak_memory_bytes: Some(most[4]).filter(|&bytes| bytes > 0),
        }
    }
}

/// This process's largest resident size so far, on Linux.
fn peak_memory() -> Option<i64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kibibytes = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?.split_whitespace().next()?;
    Some(1024 * kibibytes.parse::<i64>().ok()?)
}
