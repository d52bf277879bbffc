//! How far a run is: a bar on a terminal, word to a host, and plain lines anywhere else.

use crate::host::{self, Host};
use crate::terminal::{complain, duration, rounded, say, simulated};
use indicatif::{ProgressBar, ProgressStyle};
use nurad_core::Simulation;
use nurad_core::math::{ln, pow};
use nurad_core::problem::Time;
use std::collections::VecDeque;
use std::io::IsTerminal;
use std::rc::Rc;
use std::time::{Duration, Instant};

const REDRAW: Duration = Duration::from_millis(100);
/// The time left is judged from the pace over so many redraws, because steps change length.
const PACE_OVER: usize = 50;
/// The growth of a star's central density is judged over so many rows, because sound waves ring in it.
const GROWTH_OVER: usize = 30;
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

enum Outlet {
    Bar(ProgressBar),
    Host(Rc<dyn Host>),
    Lines,
}

pub struct Progress {
    outlet: Outlet,
    limits: Time,
    /// Whether steps are to grow from microseconds to hours, so that no pace tells the time left.
    is_staged: bool,
    first: Mark,
    recent: VecDeque<Mark>,
    last_line: Option<Instant>,
    /// A star's time and central density in the last rows of the history, until it has bounced.
    centre: VecDeque<(f64, f64)>,
    /// The warnings that have been given, each up to its first figure.
    warned: Vec<String>,
}

impl Progress {
    pub fn start(simulation: &Simulation, limits: &Time) -> Self {
        let outlet = match host::current() {
            Some(host) => Outlet::Host(host),
            None if std::io::stderr().is_terminal() => {
                let style =
                    ProgressStyle::with_template("{bar:12.cyan/blue} {wide_msg}").expect("a valid template");
                Outlet::Bar(ProgressBar::new(TICKS).with_style(style.progress_chars("━╸─")))
            }
            None => Outlet::Lines,
        };
        let first = Mark::of(simulation);
        Self {
            outlet,
            limits: limits.clone(),
            is_staged: simulation.problem().ejecta.cut_after.is_some(),
            first,
            recent: [first].into(),
            last_line: None,
            centre: VecDeque::new(),
            warned: Vec::new(),
        }
    }

    /// Gives the warnings that are new. They come again at the end, but by then a long run has been spent.
    pub fn warn(&mut self, simulation: &Simulation) {
        for warning in simulation.noticed_warnings() {
            let opening: String = warning.chars().take_while(|letter| !letter.is_ascii_digit()).collect();
            if !self.warned.contains(&opening) {
                self.warned.push(opening);
                match &self.outlet {
                    Outlet::Bar(bar) => bar.suspend(|| complain("warning", &warning)),
                    _ => complain("warning", &warning),
                }
            }
        }
    }

    /// Takes note of a row of the history.
    pub fn note(&mut self, row: &[(String, f64)]) {
        let density = row.iter().find(|(name, _)| name == "central_density");
        if self.centre.len() == GROWTH_OVER {
            self.centre.pop_front();
        }
        self.centre.extend(density.map(|column| (row[0].1, column.1)));
        if row.iter().any(|(name, radius)| name == "shock_radius" && *radius > 0.0) {
            self.centre.clear();
        }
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
        if matches!(self.outlet, Outlet::Lines)
            && self.last_line.is_some_and(|last| now.clock - last < interval)
        {
            return;
        }
        self.last_line = Some(now.clock);
        let (done, outlook) = self.outlook(now, simulation.end_time(), simulation.last_step());
        let step = rounded(simulation.last_step(), 3);
        let line = format!("t = {}  step {}  dt = {step} s  {outlook}", simulated(now.time), now.steps);
        match &self.outlet {
            Outlet::Bar(bar) => {
                bar.set_position((done * TICKS as f64) as u64);
                bar.set_message(line);
            }
            Outlet::Host(host) => host.note_progress(done, line.trim_end()),
            Outlet::Lines => say!("{}", line.trim_end()),
        }
    }

    /// The fraction done, and words on what is left.
    fn outlook(&self, now: Mark, end: f64, step: f64) -> (f64, String) {
        let then = self.recent[0];
        let steps = now.steps as f64;
        let (paced_steps, paced_time) = ((now.steps - then.steps) as f64, now.time - then.time);
        let step = if paced_steps > 0.0 { paced_time / paced_steps } else { step };
        let to_last_step = self.limits.max_steps.map_or(f64::INFINITY, |last| last as f64 - steps);
        let sure = to_last_step.min((end - now.time) / step);
        let collapse = self.collapse(step).filter(|_| end == self.limits.end);
        let guess = collapse.map(|(_, steps_left)| steps_left).filter(|&guess| guess < sure);

        let steps_left = guess.unwrap_or(sure);
        let seconds = steps_left / paced_steps * (now.clock - then.clock).as_secs_f64();
        let mut words = Vec::new();
        // Before a core starts to fall in, the end time says nothing of when the run will end.
        if seconds.is_finite()
            && !self.is_staged
            && self.recent.len() > 2
            && (collapse.is_none() || guess.is_some() || sure == to_last_step)
        {
            words.push(format!("{}{} left", if guess.is_some() { "about " } else { "" }, duration(seconds)));
        }
        words.extend(collapse.map(|(density, _)| format!("ρ = {}", rounded(density, 3))));
        let by_steps = steps / (steps + guess.unwrap_or(to_last_step));
        let by_time = if self.is_staged { ln(1.0 + now.time) / ln(1.0 + end) } else { now.time / end };
        (by_steps.max(by_time), words.join("  "))
    }

    /// For a run that ends some time after a bounce: the central density, and a guess at the steps left.
    ///
    /// The bounce comes in about the time in which that density grows by a factor e. Until then the step
    /// shrinks as the speed of sound grows, about as the fifth root of the density.
    fn collapse(&self, step: f64) -> Option<(f64, f64)> {
        let after_bounce = self.limits.after_bounce.or(self.limits.stalled_after)?;
        let (time, density) = *self.centre.back()?;
        let (earlier, before) = self.centre[0];
        let growth = ln(density / before) / (time - earlier);
        let to_go = self.limits.bounce_density / density;
        let to_bounce = if to_go > 1.0 { 1.0 / growth.max(0.0) } else { 0.0 };
        Some((density, (to_bounce + after_bounce * pow(to_go.max(1.0), 0.2)) / step))
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Outlet::Bar(bar) = &self.outlet {
            bar.finish_and_clear();
        }
    }
}
