//! Files of format 1 still open.

use crate::support::Desk;

fn with_fixtures() -> Desk {
    let desk = Desk::new();
    desk.write("problem.toml", include_bytes!("../fixtures/format-1/problem.toml"));
    desk.write("link.txt", include_bytes!("../fixtures/format-1/link.txt"));
    desk.write("snapshot.h5", include_bytes!("../fixtures/format-1/snapshot.h5"));
    desk.write("star.h5", include_bytes!("../fixtures/format-1/star.h5"));
    desk
}

/// Checks that two snapshots hold the same gas and neutrinos, to a fraction `bound` of each field's largest value.
#[track_caller]
fn assert_alike(desk: &Desk, snapshots: [&str; 2], bound: f64) {
    assert_alike_within(desk, snapshots, bound, usize::MAX);
}

/// The same in the first so many `zones` of a 1-D run.
fn assert_alike_within(desk: &Desk, snapshots: [&str; 2], bound: f64, zones: usize) {
    let files = snapshots.map(|snapshot| desk.open(snapshot));
    for name in ["gas/density", "gas/temperature", "gas/ye", "gas/v1", "radiation/nue", "radiation/nux"] {
        let [old, new] = files.each_ref().map(|file| file.dataset(name).unwrap().read_raw::<f64>().unwrap());
        let count = zones.saturating_mul(*files[0].dataset(name).unwrap().shape().get(2).unwrap_or(&1));
        let largest = old.iter().fold(0.0, |largest: f64, value| largest.max(value.abs()));
        let is_near = |(old, new): (&f64, &f64)| (old - new).abs() <= bound * largest;
        assert!(
            old.len() == new.len() && old.iter().zip(&new).take(count).all(is_near),
            "{name} of {snapshots:?}"
        );
    }
}

#[test]
fn the_problem_and_its_link_give_the_run_that_they_gave() {
    let desk = with_fixtures();
    assert_eq!(desk.shell("nurad show \"$(cat link.txt)\"").exits(0).out, desk.read("problem.toml"));
    assert_eq!(
        desk.digest("nurad run problem.toml", "file"),
        desk.digest("nurad run \"$(cat link.txt)\"", "link")
    );
    // The numerics may improve, but a key that changed its meaning would show.
    assert_alike(&desk, ["snapshot.h5", desk.snapshots("file").last().unwrap()], 0.05);
}

#[test]
fn the_snapshots_resume_from_their_state_and_plot() {
    let desk = with_fixtures();
    for (snapshot, folder) in [("snapshot.h5", "lump"), ("star.h5", "star")] {
        desk.digest(&format!("nurad resume {snapshot} --set time.max_steps=6"), folder);
        assert_eq!(desk.summary(folder)["steps"], 6);
        assert_eq!(desk.times(folder)[0], desk.attribute::<f64>(snapshot, "time"));
        assert_alike(&desk, [snapshot, &desk.snapshots(folder)[0]], 0.0);
        assert!(desk.summary(folder)["lepton_error"].as_f64().unwrap().abs() < 1e-10);
        desk.shell(&format!("nurad plot {snapshot} --out plots")).exits(0);
    }
}

#[test]
fn a_run_of_a_short_file_keeps_its_physics_and_loses_only_a_key_that_never_acted() {
    let desk = Desk::new();
    desk.write("problem.toml", include_bytes!("../fixtures/short-file/problem.toml"));
    desk.write("link.txt", include_bytes!("../fixtures/short-file/link.txt"));
    desk.write("snapshot.h5", include_bytes!("../fixtures/short-file/snapshot.h5"));
    for command in [
        "run problem.toml --out file",
        "run \"$(cat link.txt)\" --out link",
        "resume snapshot.h5 --set time.max_steps=6 --out resumed",
    ] {
        let outcome = desk.shell(&format!("nurad {command} --no-plots")).exits(0);
        assert!(
            outcome.errors.contains("`eos.incompressibility` is left out"),
            "{command}: {}",
            outcome.errors
        );
        // A link holds the short file itself, which gets today's defaults.
        let is_as_stored = outcome.out.contains("Newtonian") && outcome.out.contains("held still");
        assert_eq!(is_as_stored, !command.contains("link"), "{command}: {}", outcome.out);
    }
    assert_alike(&desk, ["snapshot.h5", desk.snapshots("file").last().unwrap()], 1e-6);
}

#[test]
fn a_star_that_stopped_between_two_solves_goes_on_as_its_problem_does() {
    let desk = Desk::new();
    desk.write("problem.toml", include_bytes!("../fixtures/supernova/problem.toml"));
    desk.write("link.txt", include_bytes!("../fixtures/supernova/link.txt"));
    desk.write("snapshot.h5", include_bytes!("../fixtures/supernova/snapshot.h5"));
    let to_the_end = "--set time.max_steps=2000 --set time.end=0.06";
    assert_eq!(
        desk.digest(&format!("nurad run problem.toml {to_the_end}"), "file"),
        desk.digest(&format!("nurad run \"$(cat link.txt)\" {to_the_end}"), "link")
    );
    desk.digest(&format!("nurad resume snapshot.h5 {to_the_end}"), "resumed");
    assert_alike(&desk, ["snapshot.h5", &desk.snapshots("resumed")[0]], 0.0);
    assert!(desk.summary("resumed")["lepton_error"].as_f64().unwrap().abs() < 1e-10);
    let [resumed, whole] = ["resumed", "file"].map(|folder| desk.snapshots(folder).pop().unwrap());
    // Beyond the iron core, the snapshot's silicon has burnt at a temperature at which it no longer does.
    assert_alike_within(&desk, [&resumed, &whole], 0.05, 35);
}
