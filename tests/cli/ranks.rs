//! Runs under a real `mpirun`.

use crate::resume::RETRYING;
use crate::stop::{DOOMED, survives_a_full_disk, survives_kills};
use crate::support::{Desk, ENDLESS, EVERY_TERM, signal};

/// Starts ranks that each leave their process number in `pid-RANK`.
const NOTING_PIDS: &str = "mpirun -n 2 sh -c 'echo $$ > pid-$OMPI_COMM_WORLD_RANK; exec \"$@\"' -";

fn process_of(desk: &Desk, rank: usize) -> u32 {
    desk.read(&format!("pid-{rank}")).trim().parse().unwrap()
}

#[test]
fn any_ranks_give_one_digest_and_one_file() {
    let desk = Desk::new();
    let expected = desk.digest(&format!("nurad run {EVERY_TERM} --threads 1"), "alone");
    let last = |folder: &str| std::fs::read(desk.path(&desk.snapshots(folder).pop().unwrap())).unwrap();
    let layouts = [
        (1, ""),
        (2, ""),
        (3, ""),
        (4, "--ranks 2x2"),
        (5, "--ranks 5x1"),
        (7, ""),
        (2, "--ranks 2x1 --threads 2"),
    ];
    for (index, (ranks, options)) in layouts.into_iter().enumerate() {
        let folder = index.to_string();
        let command = format!("mpirun -n {ranks} nurad run {EVERY_TERM} {options}");
        assert_eq!(desk.digest(&command, &folder), expected, "{command}");
        let summary = desk.summary(&folder);
        let [along_x1, along_x2, threads] =
            [&summary["tiles"][0], &summary["tiles"][1], &summary["threads"]].map(|n| n.as_u64().unwrap());
        assert_eq!(along_x1 * along_x2 / threads, ranks);
        for name in ["history.csv", "series.xdmf"] {
            assert_eq!(desk.read(&format!("{folder}/{name}")), desk.read(&format!("alone/{name}")));
        }
        assert!(last(&folder) == last("alone"), "{command} wrote other bytes");
    }
}

#[test]
fn a_run_on_four_ranks_resumes_on_one_three_and_five() {
    let desk = Desk::new();
    let expected = desk.digest(&format!("mpirun -n 4 nurad run {RETRYING}"), "four");
    for ranks in [1, 3, 5] {
        let command = format!("mpirun -n {ranks} nurad resume four/snapshot-00002.h5");
        assert_eq!(desk.digest(&command, &ranks.to_string()), expected, "{ranks} ranks");
    }
}

#[test]
fn bad_input_on_any_rank_is_said_once() {
    let desk = Desk::new();
    desk.shell("mkdir other empty; nurad show sod > a.toml; nurad show sod --set time.end=9 > other/a.toml")
        .exits(0);
    let cases: [(&str, &[&str]); 7] = [
        ("-n 8 nurad run sod --set grid.x1.zones=4", &["4×1 zones", "8"]),
        ("-n 3 nurad run sod --ranks 2x1", &["--ranks", "3 were started"]),
        ("-n 3 nurad run sod --set time.ned=1", &["end"]),
        ("-n 3 nurad run sod --thread 2", &["--threads"]),
        ("-n 2 nurad run sod --set 'initial.density=1.9 - x1'", &["density"]),
        ("-n 1 nurad run a.toml : -n 1 -wdir empty nurad run a.toml", &["a.toml"]),
        ("-n 1 nurad run a.toml : -n 1 -wdir other nurad run a.toml", &["different problems"]),
    ];
    for (arguments, words) in cases {
        desk.shell(&format!("mpirun {arguments}")).exits(2).complains(words);
    }
    assert_eq!(
        desk.shell("mpirun -n 3 nurad list --names")
            .exits(0)
            .out
            .lines()
            .filter(|name| *name == "sod")
            .count(),
        1
    );
}

#[test]
fn a_failed_step_on_one_rank_ends_the_job_with_its_cause() {
    let desk = Desk::new();
    desk.shell(&format!("mpirun -n 2 nurad run {DOOMED} --out out")).exits(1).complains(&["zone"]);
    assert_eq!(desk.summary("out")["status"], "failed");
}

#[test]
fn a_signal_to_mpirun_or_to_one_rank_stops_all_cleanly() {
    let desk = Desk::new();
    for (name, rank) in [("USR1", None), ("TERM", Some(1))] {
        let mut run = desk.start(&format!("exec {NOTING_PIDS} nurad run {ENDLESS} --out {name}"));
        run.wait_for("the first snapshot", || !desk.snapshots(name).is_empty());
        signal(rank.map_or(run.id(), |rank| process_of(&desk, rank)), name);
        run.wait().exits(75);
        desk.assert_resumes_exactly(ENDLESS, name);
    }
    desk.shell(&format!("mpirun -n 3 nurad run {ENDLESS} --wall-time 1s --out timed")).exits(75);
    desk.assert_resumes_exactly(ENDLESS, "timed");
}

#[test]
fn killing_a_rank_ends_the_job_and_loses_no_snapshot() {
    let desk = Desk::new();
    let turn = std::cell::Cell::new(0);
    survives_kills(&desk, NOTING_PIDS, 3, |_| {
        signal(process_of(&desk, turn.replace(1 - turn.get())), "KILL")
    });
}

#[test]
fn a_full_disk_under_mpi_loses_no_snapshot() {
    survives_a_full_disk("mpirun -n 3");
}
