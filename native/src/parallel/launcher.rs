//! Whether `mpirun` or `srun` started this process, as its environment tells.

use crate::failure::Failure;
use std::time::Duration;

/// A launcher's word on this process's place in the job.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Launcher {
    pub rank: usize,
    /// Some launchers leave it to MPI to say.
    pub size: Option<usize>,
}

/// The variables that hold rank and size. MPI's own come first, since `mpirun` may run inside a Slurm step.
const VARIABLES: [(&str, &str); 5] = [
    ("OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"),
    ("MV2_COMM_WORLD_RANK", "MV2_COMM_WORLD_SIZE"),
    ("PMI_RANK", "PMI_SIZE"),
    ("PMIX_RANK", "SLURM_STEP_NUM_TASKS"),
    ("PALS_RANKID", "PALS_NRANKS"),
];

impl Launcher {
    pub fn detect() -> Option<Self> {
        Self::from_variables(|name| std::env::var(name).ok()?.parse().ok())
    }

    /// For a process other than the first, with a failure that the first has most likely met too. The launcher
    /// ends the job when the first has spoken and exited, so this returns only if that does not happen.
    pub fn let_first_speak(failure: Failure) -> Failure {
        std::thread::sleep(Duration::from_secs(3));
        failure
    }

    pub(super) fn from_variables(number: impl Fn(&str) -> Option<usize>) -> Option<Self> {
        let named = |(rank, size)| Some(Self { rank: number(rank)?, size: number(size) });
        // A batch script and an interactive shell have SLURM_PROCID too, but no step of several tasks.
        let slurm = || named(("SLURM_PROCID", "SLURM_STEP_NUM_TASKS")).filter(|step| step.size > Some(1));
        VARIABLES.into_iter().find_map(named).or_else(slurm)
    }
}
