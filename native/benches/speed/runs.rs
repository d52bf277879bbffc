//! Runs of the real program, and what their summaries say that they cost.

use nurad_core::problem::Problem;
use nurad_core::spectrum::Spectrum;
use std::path::{Path, PathBuf};
use std::process::Command;
use tempfile::TempDir;

/// A finished run.
pub struct Run {
    folder: TempDir,
    summary: serde_json::Value,
}

/// What the steps of one invocation cost.
#[derive(Clone, Copy)]
pub struct Cost {
    /// Zones, times groups and evolved species.
    pub unknowns: f64,
    /// Seconds for each step, and iterations in one.
    pub step: f64,
    pub newton: f64,
    pub krylov: f64,
    pub bytes: f64,
}

/// The cores that a run uses.
#[derive(Clone, Copy)]
pub enum Cores {
    Threads(usize),
    Ranks(usize),
}

pub const ONE: Cores = Cores::Threads(1);

/// One of the peers' problems.
pub fn file(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("benches/problems/{name}.toml"))
}

fn invoke(verb: &str, subject: &Path, settings: &[&str], cores: Cores) -> Run {
    let (program, folder) = (env!("CARGO_BIN_EXE_nurad"), TempDir::new().expect("a temporary folder"));
    let (mut command, threads) = match cores {
        Cores::Threads(threads) => (Command::new(program), threads),
        Cores::Ranks(ranks) => {
            let mut command = Command::new("mpirun");
            command.envs([("OMPI_ALLOW_RUN_AS_ROOT", "1"), ("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1")]);
            command.args(["-n", &ranks.to_string(), program]);
            (command, 1)
        }
    };
    command
        .arg(verb)
        .arg(subject)
        .args(["--no-plots", "--threads", &threads.to_string(), "--out"])
        .arg(folder.path());
    let output = command
        .args(settings.iter().flat_map(|setting| ["--set", setting]))
        .output()
        .expect("the program starts");
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    let summary = std::fs::read(folder.path().join("summary.json")).expect("a summary");
    Run { folder, summary: serde_json::from_slice(&summary).expect("JSON") }
}

impl Run {
    pub fn new(problem: impl AsRef<Path>, settings: &[&str]) -> Self {
        invoke("run", problem.as_ref(), settings, ONE)
    }

    fn number(&self, key: &str) -> f64 {
        self.summary[key].as_f64().unwrap_or(f64::NAN)
    }

    /// The seconds of all its steps, and its bytes of memory.
    pub fn totals(&self) -> [f64; 2] {
        ["step_seconds", "peak_memory_bytes"].map(|key| self.number(key))
    }

    /// Goes on for so many steps, or to the end.
    pub fn then(&self, steps: u64, settings: &[&str], cores: Cores) -> Self {
        let last = format!("time.max_steps={}", self.number("steps") as u64 + steps);
        invoke("resume", self.folder.path(), &[settings, &[&last]].concat(), cores)
    }

    /// The cost of the next steps, in the fastest of some trials.
    pub fn measure(&self, steps: u64, trials: usize, cores: Cores) -> Cost {
        let costs = (0..trials).map(|_| self.then(steps, &[], cores).cost_since(self));
        costs.min_by(|a, b| a.step.total_cmp(&b.step)).expect("a trial")
    }

    /// The cost of this run, which went on from `start`.
    pub fn cost_since(&self, start: &Self) -> Cost {
        let text = std::fs::read_to_string(self.folder.path().join("problem.toml")).expect("the problem");
        let problem = Problem::parse(&text, &[]).expect("the problem as run");
        let channels = problem.radiation.as_ref().map_or(1, |radiation| Spectrum::of(radiation).channels());
        let steps = self.number("steps_taken");
        let each_step = |key: &str| (self.number(key) - start.number(key)) / steps;
        Cost {
            unknowns: (problem.grid.axes[0].zones * problem.grid.axes[1].zones * channels) as f64,
            step: self.number("step_seconds") / steps,
            newton: each_step("newton_iterations"),
            krylov: each_step("krylov_iterations"),
            bytes: self.number("peak_memory_bytes"),
        }
    }
}
