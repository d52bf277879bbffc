//! How far a run is: a bar on a terminal, and plain lines anywhere else.

use crate::terminal::{duration, rounded, say, simulated};
use indicatif::{ProgressBar, ProgressStyle};
use nurad_core::Simulation;
use nurad_core::problem::Time;
use std::collections::VecDeque;
use std::io::IsTerminal;
use std::time::{Duration, Instant};

const REDRAW: Duration = Duration::from_millis(100);
/// The time left is judged from the pace over so many redraws, because steps change length.
const PACE_OVER: usize = 50;
const TICKS: u64 = 1000;

/// Where a run stood at one moment.
#[derive(Clone, Copy)]
struct Mark {
    clock: Instant,
    time: f64,
    steps: u64,
}

impl Mark {
    fn of(simulation: &Simulation) -> Self {
        Self { clock: Instant::now(), time: simulation.time(), steps: simulation.steps() }
    }
}

pub struct Progress {
    bar: Option<ProgressBar>,
    limits: Time,
    first: Mark,
    recent: VecDeque<Mark>,
    last_line: Option<Instant>,
    central_density: Option<f64>,
}

impl Progress {
    pub fn start(simulation: &Simulation, limits: &Time) -> Self {
        let bar = std::io::stderr().is_terminal().then(|| {
            let style =
                ProgressStyle::with_template("{bar:16.cyan/blue} {wide_msg}").expect("a valid template");
            ProgressBar::new(TICKS).with_style(style.progress_chars("━╸─"))
        });
        let first = Mark::of(simulation);
        Self {
            bar,
            limits: limits.clone(),
            first,
            recent: [first].into(),
            last_line: None,
            central_density: None,
        }
    }

    /// Takes note of a row of the history.
    pub fn note(&mut self, row: &[(String, f64)]) {
        self.central_density = row.iter().find(|(name, _)| name == "central_density").map(|column| column.1);
    }

    pub fn update(&mut self, simulation: &Simulation) {
        let now = Mark::of(simulation);
        if self.last_line.is_some() && self.recent.back().is_some_and(|last| now.clock - last.clock < REDRAW)
        {
            return;
        }
        if self.recent.len() == PACE_OVER {
            self.recent.pop_front();
        }
        self.recent.push_back(now);

        // Lines thin out as a run goes on, so that days of it make a short log.
        let interval =
            ((now.clock - self.first.clock) / 10).clamp(Duration::from_secs(2), Duration::from_secs(600));
        if self.bar.is_none() && self.last_line.is_some_and(|last| now.clock - last < interval) {
            return;
        }
        self.last_line = Some(now.clock);
        let (done, outlook) = self.outlook(now, simulation.end_time());
        let step = simulated(simulation.last_step());
        let line = format!("t = {}  step {}  dt = {step}  {outlook}", simulated(now.time), now.steps);
        match &self.bar {
            Some(bar) => {
                bar.set_position((done * TICKS as f64) as u64);
                bar.set_message(line);
            }
            None => say!("{}", line.trim_end()),
        }
    }

    /// The fraction done, and words on what is left.
    fn outlook(&self, now: Mark, end: f64) -> (f64, String) {
        let last_step = self.limits.max_steps.map_or(f64::INFINITY, |steps| steps as f64);
        let done = (now.time / end).max(now.steps as f64 / last_step);
        let awaits_bounce =
            self.limits.after_bounce.is_some() && end == self.limits.end && last_step.is_infinite();
        if let Some(density) = self.central_density.filter(|_| awaits_bounce) {
            // The end is not known yet, but a collapse gains decades of density at a steady cost in steps.
            let decades_left = nurad_core::math::log10(self.limits.bounce_density / density);
            return (1.0 - decades_left / 5.0, format!("collapsing, ρ = {}", rounded(density, 3)));
        }
        let then = self.recent[0];
        let by_time = (end - now.time) / (now.time - then.time);
        let by_steps = (last_step - now.steps as f64) / (now.steps - then.steps) as f64;
        let left = by_time.min(by_steps) * (now.clock - then.clock).as_secs_f64();
        let known = left.is_finite() && self.recent.len() > 2;
        (done, if known { format!("{} left", duration(left)) } else { String::new() })
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.iter().for_each(ProgressBar::finish_and_clear);
    }
}
