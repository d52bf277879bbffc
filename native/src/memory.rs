//! Refusing a run that the machine cannot hold.

use crate::failure::{Failure, Result};
use crate::terminal::bytes;
use sysinfo::{MemoryRefreshKind, RefreshKind, System};

/// What a process needs beside its tiles: the program, its libraries and the built-in tables.
const BASE: f64 = 40e6;

/// An estimate for one process whose `threads` tiles need `tile` bytes each.
pub fn of_process(tile: f64, threads: usize) -> f64 {
    BASE + tile * threads as f64
}

/// The machine's memory, or a container's share of it.
pub fn available() -> f64 {
    let system = System::new_with_specifics(
        RefreshKind::nothing().with_memory(MemoryRefreshKind::nothing().with_ram()),
    );
    match system.cgroup_limits().map_or(system.total_memory(), |limits| limits.total_memory) {
        0 => f64::INFINITY,
        total => total as f64,
    }
}

/// Fails if this machine has less than `needed` bytes.
pub fn require(needed: f64) -> Result<()> {
    let available = available();
    if needed <= available {
        return Ok(());
    }
    Err(Failure::bad_input(format!(
        "this run needs about {} of memory on a machine that has {}. Use fewer zones or groups, or spread \
         it over more machines with mpirun",
        bytes(needed),
        bytes(available)
    )))
}
