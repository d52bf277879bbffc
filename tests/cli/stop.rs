//! Runs that are stopped, killed or out of disk.

use crate::support::{Desk, ENDLESS, signal};
use std::time::Duration;

#[test]
fn signals_and_the_wall_time_give_a_snapshot_and_status_75() {
    let desk = Desk::new();
    for name in ["TERM", "INT", "USR1", "USR2"] {
        let mut run = desk.start(&format!("exec nurad run {ENDLESS} --threads 2 --out {name}"));
        run.wait_for("the first snapshot", || !desk.snapshots(name).is_empty());
        desk.shell(&format!("nurad resume {name}")).exits(2).complains(&["another run"]);
        signal(run.id(), name);
        assert!(run.wait().exits(75).out.contains(&format!("Stopped by SIG{name}")));
        let last = desk.snapshots(name).pop().unwrap();
        assert_eq!(desk.summary(name)["steps"], desk.attribute::<i64>(&last, "step"));
        desk.assert_resumes_exactly(ENDLESS, name);
    }
    desk.shell(&format!("nurad run {ENDLESS} --wall-time 0.3s --out timed")).exits(75);
    assert_eq!(desk.summary("timed")["status"], "stopped");
    desk.assert_resumes_exactly(ENDLESS, "timed");
}

/// A run that spends most of its time writing snapshots.
pub const WRITING: &str =
    "sod --set grid.x1.zones=400 --set grid.x2.zones=32 --set time.end=100 --set output.snapshot_every=0.002";

/// Kills a run again and again, `NURAD_KILLS` times if that is set. `start` prefixes each command, and `kill`
/// is given the process that it started.
pub fn survives_kills(desk: &Desk, start: &str, by_default: u32, kill: impl Fn(u32)) {
    let kills = std::env::var("NURAD_KILLS").map_or(by_default, |count| count.parse().unwrap());
    let mut random = 2009_u64;
    for round in 0..kills {
        let before = desk.snapshots("out");
        let command = if round == 0 { format!("run {WRITING} --out out") } else { "resume out".into() };
        let mut run = desk.start(&format!("exec {start} nurad {command}"));
        // Some kills land in the start-up, and the others among the snapshots.
        if round % 4 != 3 || !start.is_empty() {
            run.wait_for("a new snapshot", || desk.snapshots("out").len() > before.len());
        }
        random = random.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        std::thread::sleep(Duration::from_micros((random >> 33) % 60_000));
        kill(run.id());
        let outcome = run.wait();
        assert!(
            !outcome.errors.contains("warning") && !outcome.errors.contains("error: "),
            "{}",
            outcome.errors
        );
        assert!(desk.snapshots("out").starts_with(&before));
    }
    desk.assert_resumes_exactly(WRITING, "out");
    assert_same_snapshots(desk, "out", "out-unbroken");
}

fn assert_same_snapshots(desk: &Desk, folder: &str, expected: &str) {
    let digests = |folder| {
        let digest =
            |snapshot: &String| desk.attribute::<hdf5::types::VarLenUnicode>(snapshot, "digest").to_string();
        desk.snapshots(folder).iter().map(digest).collect::<Vec<_>>()
    };
    assert_eq!(digests(folder), digests(expected));
}

#[test]
fn kills_at_random_moments_lose_no_snapshot() {
    survives_kills(&Desk::new(), "", 8, |process| signal(process, "KILL"));
}

/// Fills a small disk with a run that `start` prefixes, and resumes it from a copy.
pub fn survives_a_full_disk(start: &str) {
    let desk = Desk::new();
    let in_own_disk = |script: &str| {
        format!(
            "mkdir -p disk; unshare --map-root-user --mount bash -c 'mount -t tmpfs -o size=4m none disk && {script}'"
        )
    };
    let as_root = "OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1";
    let script = if desk.shell(&in_own_disk("true")).status == Some(0) {
        in_own_disk(&format!(
            "{as_root} {start} nurad run {WRITING} --out disk/out; s=$?; cp -r disk/out out; exit $s"
        ))
    } else {
        // Where a user may not have a disk of their own, /dev/full stands in for one snapshot.
        format!(
            "mkdir out; ln -s /dev/full out/.snapshot-00003.h5.partial; {start} nurad run {WRITING} --out out"
        )
    };
    desk.shell(&script).exits(1).complains(&["No space left", "nurad resume"]);
    assert!(desk.snapshots("out").len() > 1);
    desk.assert_resumes_exactly(WRITING, "out");
    assert_same_snapshots(&desk, "out", "out-unbroken");
}

#[test]
fn a_full_disk_loses_no_snapshot() {
    survives_a_full_disk("");
}

/// Two streams part so fast that a fixed step empties the zones between them, all in the right half.
pub const DOOMED: &str =
    "sod --set 'initial.v1=if(x1 > 1, 1e3, 0)' --set time.step=0.01 --set solver.max_retries=0";

#[test]
fn a_failed_step_saves_the_last_good_state_and_names_the_zone() {
    let desk = Desk::new();
    desk.shell(&format!("nurad run {DOOMED} --threads 2 --out out"))
        .exits(1)
        .complains(&["zone", "last good state"]);
    assert_eq!(desk.summary("out")["status"], "failed");
    assert_eq!(desk.summary("out")["time"], *desk.times("out").last().unwrap());
}
