//! What a cluster's launchers and file systems do to a job, with stand-ins for them.
#![cfg(target_os = "linux")]

use crate::support::{Desk, ENDLESS};

/// A desk, and the words that start a command with one of the faults of `cluster_faults.c`.
fn with_fault(fault: &str) -> (Desk, String) {
    let desk = Desk::new();
    desk.write("faults.c", include_str!("cluster_faults.c"));
    desk.shell("cc -shared -fPIC -Wall -Werror -o faults.so faults.c -ldl").exits(0);
    (desk, format!("env FAULT={fault} LD_PRELOAD=$PWD/faults.so"))
}

#[test]
fn a_step_of_one_task_starts_no_mpi_and_takes_every_core() {
    let (desk, faulty) = with_fault("no-mpi");
    let run = "nurad run sod --set grid.x1.zones=400 --set grid.x2.zones=400 --set time.max_steps=1";
    let expected = desk.digest(run, "plain");
    let launchers = [
        "SLURM_PROCID=0 SLURM_STEP_NUM_TASKS=1 PMIX_RANK=0",
        "SLURM_PROCID=0 SLURM_STEP_NUM_TASKS=1 PMI_RANK=0 PMI_SIZE=1",
        "SLURM_PROCID=0 SLURM_STEP_NUM_TASKS=4 PMIX_RANK=0 NURAD_NO_MPI=1",
    ];
    let commands = launchers.map(|variables| format!("{faulty} {variables} {run}"));
    let farmed = format!("{faulty} PMI_RANK=3 PMI_SIZE=4 {run} --no-mpi");
    for (number, command) in commands.iter().chain([&farmed]).enumerate() {
        assert_eq!(desk.digest(command, &number.to_string()), expected);
        assert_eq!(
            desk.summary(&number.to_string())["threads"],
            desk.summary("plain")["threads"],
            "{command}"
        );
    }
}

#[test]
fn ranks_of_another_mpis_hydra_do_not_run_as_copies() {
    let desk = Desk::new();
    for variables in ["PMI_ID=0 MPI_LOCALNRANKS=2", "PMI_ID=1"] {
        desk.shell(&format!("{variables} nurad run sod --out out")).exits(2).complains(&["--no-mpi"]);
        assert!(!desk.path("out").exists());
    }
}

#[test]
fn a_file_system_without_locks_loses_no_snapshot() {
    let (desk, faulty) = with_fault("no-locks");
    desk.digest(&format!("{faulty} nurad run {ENDLESS} --set time.max_steps=2"), "out");
    let before = desk.snapshots("out");
    let resume = "nurad resume out --set time.max_steps=4";
    desk.shell(&format!("{faulty} HDF5_USE_FILE_LOCKING=TRUE {resume}")).exits(2).complains(&["No locks"]);
    assert_eq!(desk.snapshots("out"), before);
    let resumed = desk.digest(&format!("{faulty} {resume}"), "out");
    assert_eq!(resumed, desk.digest(&format!("nurad run {ENDLESS} --set time.max_steps=4"), "unbroken"));
    assert!(desk.snapshots("out").starts_with(&before));
}

#[test]
fn a_file_for_yt_without_its_snapshot_holds_no_numbers() {
    let desk = Desk::new();
    desk.digest("nurad run sod --set time.max_steps=1", "out");
    let values: Vec<f64> = desk.open("out/snapshot-00000.athdf").dataset("prim").unwrap().read_raw().unwrap();
    assert!(!values.is_empty() && values.iter().all(|value| value.is_nan()), "{values:?}");
}

#[cfg(feature = "mpi")]
#[test]
fn only_a_few_ranks_read_a_new_snapshot_back() {
    let (desk, faulty) = with_fault("count-readers");
    desk.digest(&format!("mpirun -n 7 {faulty} nurad run sod --set time.max_steps=1"), "out");
    let log = desk.read("readers");
    assert_eq!(log.lines().collect::<std::collections::BTreeSet<_>>().len(), 4);
}

#[cfg(feature = "mpi")]
#[test]
fn sigusr1_stops_a_run_whose_mpi_takes_it_too() {
    let (desk, faulty) = with_fault("takes-usr1");
    let mut run = desk.start(&format!("exec mpirun -n 2 {faulty} nurad run {ENDLESS} --out out"));
    run.wait_for("the first snapshot", || !desk.snapshots("out").is_empty());
    crate::support::signal(run.id(), "USR1");
    assert!(run.wait().exits(75).out.contains("Stopped by SIGUSR1"));
}
