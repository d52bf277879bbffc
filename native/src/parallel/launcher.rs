//! Whether `mpirun` or `srun` started this process, as its environment tells.

use crate::failure::Failure;
use std::time::Duration;

/// A launcher's word on this process's place in the job.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Launcher {
    pub rank: usize,
    /// There are at least so many. Some launchers leave it to MPI to say.
    pub size: Option<usize>,
}

/// The variables that hold rank and size. MPI's own come first, since `mpirun` may run inside a Slurm step.
const VARIABLES: [(&str, &str); 7] = [
    ("OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"),
    ("MV2_COMM_WORLD_RANK", "MV2_COMM_WORLD_SIZE"),
    // Hydra with `-pmi-port` tells only how many are on this machine.
    ("PMI_ID", ""),
    ("PMI_RANK", "PMI_SIZE"),
    ("PMIX_RANK", "SLURM_STEP_NUM_TASKS"),
    ("PALS_RANKID", "PALS_NRANKS"),
    ("SLURM_PROCID", "SLURM_STEP_NUM_TASKS"),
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
        let (name, rank, size) =
            VARIABLES.into_iter().find_map(|(rank, size)| Some((rank, number(rank)?, number(size))))?;
        // A batch script has SLURM_PROCID too, but no step. And a job of one process has no use for MPI, which may
        // not even start there: in the shell of `srun --pty` it starts once at most.
        let is_alone = size == Some(1) || (name == "SLURM_PROCID" && size.is_none());
        let beside = number("MPI_LOCALNRANKS").filter(|&count| count > 1);
        (!is_alone).then_some(Self { rank, size: size.or(beside) })
    }
}
