//! Refusing a run that the machine cannot hold.

use crate::failure::{Failure, Result};
use crate::terminal::bytes;
use rustix::process::{Resource, getrlimit};
use std::path::Path;
use sysinfo::{MemoryRefreshKind, ProcessesToUpdate, RefreshKind, System};

/// What a process needs beside its tiles: the program, its libraries and the built-in tables.
const BASE: f64 = 40e6;

/// An estimate for one process whose `threads` tiles need `tile` bytes each.
pub fn of_process(tile: f64, threads: usize) -> f64 {
    BASE + tile * threads as f64
}

/// The least limit on memory of a process's control `groups` and their parents, as Slurm's `--mem` sets one.
fn group_limit(groups: &str, mounts: &Path) -> f64 {
    let limit_of = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (mount, file) = match controllers {
            "" => ("", "memory.max"),
            _ if controllers.split(',').any(|name| name == "memory") => ("memory", "memory.limit_in_bytes"),
            _ => return None,
        };
        let read = |group: &Path| std::fs::read_to_string(mounts.join(mount).join(group).join(file)).ok();
        let limits = Path::new(group.trim_start_matches('/')).ancestors().filter_map(read);
        limits.filter_map(|text| text.trim().parse::<u64>().ok()).min()
    };
    groups.lines().filter_map(limit_of).min().map_or(f64::INFINITY, |bytes| bytes as f64)
}

/// What `ulimit -v` and `ulimit -d` leave a run. They count all that the process has mapped, its libraries too.
fn process_limit() -> f64 {
    let mut system = System::new();
    let own = sysinfo::get_current_pid().ok();
    system.refresh_processes(ProcessesToUpdate::Some(own.as_slice()), false);
    let mapped =
        own.and_then(|own| system.process(own)).map_or(0.0, |process| process.virtual_memory() as f64);
    let limit = |resource| getrlimit(resource).current.map_or(f64::INFINITY, |bytes| bytes as f64);
    (limit(Resource::As) - mapped + BASE).min(limit(Resource::Data))
}

/// The machine's memory, or the share of it that a job, a container or this process has.
pub fn available() -> f64 {
    let system = System::new_with_specifics(
        RefreshKind::nothing().with_memory(MemoryRefreshKind::nothing().with_ram()),
    );
    let groups = std::fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    let limit = group_limit(&groups, Path::new("/sys/fs/cgroup"));
    let limit = limit.min(process_limit());
    if system.total_memory() == 0 { limit } else { limit.min(system.total_memory() as f64) }
}

/// Fails if this machine has less than `needed` bytes.
pub fn require(needed: f64) -> Result<()> {
    let available = available();
    if needed <= available {
        return Ok(());
    }
    Err(Failure::bad_input(format!(
        "this run needs about {} of memory on a machine that has {} for it. Use fewer zones or groups, \
         give the job more, or spread it over more machines with mpirun",
        bytes(needed),
        bytes(available)
    )))
}

#[cfg(test)]
mod tests {
    use super::group_limit;

    #[test]
    fn a_limit_on_a_parent_group_counts_in_either_version() {
        let mounts = tempfile::tempdir().unwrap();
        let files = [
            ("slurm/job_7/memory.max", "2000000000"),
            ("slurm/job_7/step_0/memory.max", "3000000000"),
            ("slurm/job_7/step_0/task_0/memory.max", "max"),
            ("memory/slurm/job_8/memory.limit_in_bytes", "500000000"),
            ("memory/slurm/job_8/step_0/memory.limit_in_bytes", "9223372036854771712"),
        ];
        for (name, limit) in files.map(|(name, limit)| (mounts.path().join(name), format!("{limit}\n"))) {
            std::fs::create_dir_all(name.parent().unwrap()).unwrap();
            std::fs::write(name, limit).unwrap();
        }
        let limit = |groups| group_limit(groups, mounts.path());
        assert_eq!(limit("0::/slurm/job_7/step_0/task_0\n"), 2e9);
        assert_eq!(limit("5:cpu,cpuacct:/slurm/job_7\n4:memory:/slurm/job_8/step_0\n0::/\n"), 5e8);
        assert_eq!(limit("0::/user.slice\n"), f64::INFINITY);
    }
}
