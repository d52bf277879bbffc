//! A user's files, rows and names are kept, and what cannot be done is said before it is tried.

use crate::support::Desk;

const BRIEF: &str = "nurad run sod --set output.snapshot_every=0.1 --no-plots";

#[test]
fn overwrite_keeps_files_that_no_run_wrote() {
    let desk = Desk::new();
    desk.write("mine/problem.toml", "# a draft");
    desk.write("mine/history.csv", "year,event");
    let kept = || desk.shell("cat mine/*original*").out;
    desk.shell(&format!("{BRIEF} --out mine --overwrite")).exits(0);
    assert_eq!(kept(), "year,event# a draft");
    desk.shell(&format!("{BRIEF} --out mine --overwrite")).exits(0);
    assert_eq!(kept(), "year,event# a draft");
}

#[test]
fn resume_keeps_every_row_of_a_history_or_refuses_it() {
    let desk = Desk::new();
    desk.shell(&format!("{BRIEF} --set time.end=0.3 --out run")).exits(0);
    let (history, times) = (desk.read("run/history.csv"), desk.history_times("run"));
    let resume = || desk.shell("nurad resume run --set time.end=0.5 --no-plots");
    let mut lines: Vec<String> = history.lines().map(String::from).collect();
    lines[2] += " (odd)";
    let damaged = lines.join("\n") + "\n";
    desk.write("run/history.csv", &damaged);
    resume().exits(2).complains(&["history.csv", "line 3"]);
    assert_eq!(desk.read("run/history.csv"), damaged);
    // As a spreadsheet may save it.
    let quoted = history.lines().map(|line| format!("\"{}\"\r\n", line.replace(',', "\",\"")));
    desk.write("run/history.csv", format!("\u{feff}{}", quoted.collect::<String>()));
    resume().exits(0);
    assert!(desk.history_times("run").starts_with(&times));
}

#[test]
fn resume_refuses_what_has_already_acted() {
    let desk = Desk::new();
    desk.shell(&format!("{BRIEF} --set time.end=0.2 --out run")).exits(0);
    for change in ["initial.density=2", "perturbation.amplitude=0.1", "parameters.thin=0.5"] {
        desk.shell(&format!("nurad resume run --set time.end=0.3 --set {change}"))
            .exits(2)
            .complains(&["already acted"]);
    }
}

#[test]
fn a_thousand_fractions_are_written_under_their_own_names() {
    let desk = Desk::new();
    let fractions: String = (0..1000).map(|n| format!("Fe{n} = 0.001\n")).collect();
    let rest = "grid.x1 = { max = 1, zones = 4 }\ntime.max_steps = 1\n[initial]\ndensity = 1\npressure = 1";
    desk.write("many.toml", format!("{rest}\n[initial.fractions]\n{fractions}"));
    desk.digest("nurad run many.toml", "run");
    let names = desk.open(&desk.snapshots("run")[1]).group("gas/fractions").unwrap().member_names().unwrap();
    assert!(names.len() == 1000 && names.contains(&"Fe56".into()));
    assert!(desk.path("run/snapshot-00001.athdf").exists());
    desk.shell("nurad resume run --set time.max_steps=2 --no-plots").exits(0);
}

#[test]
fn too_many_snapshots_are_refused_however_the_run_ends() {
    for rest in ["sod --set time.max_steps=100000000", "collapse"] {
        Desk::new()
            .shell(&format!("nurad check {rest} --set output.snapshot_every=1e-12"))
            .exits(2)
            .complains(&["snapshot_every"]);
    }
}

#[test]
fn a_run_too_large_for_ulimit_is_refused() {
    let run =
        "ulimit -v 2000000; nurad run sod --set grid.x1.zones=4000 --set grid.x2.zones=4000 --threads 1";
    Desk::new().shell(run).exits(2).complains(&["memory"]);
}

#[test]
fn the_physics_is_printed_and_a_warning_comes_when_it_arises() {
    let desk = Desk::new();
    for command in ["check", "run --set time.max_steps=1 --no-plots"] {
        let out = desk.shell(&format!("nurad {command} supernova")).exits(0).out;
        assert!(
            ["SFHo", "STIR", "redshift", "bremsstrahlung"].iter().all(|word| out.contains(word)),
            "{out}"
        );
    }
    let mut running =
        desk.start("exec nurad run sod --set hydro.density_floor=0.5 --set time.end=1e9 2> errors");
    running.wait_for("a warning", || {
        desk.path("errors").exists() && desk.read("errors").contains("density floor")
    });
}
