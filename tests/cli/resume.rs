//! Going on from a snapshot.

use crate::support::Desk;

/// So few Newton iterations that steps fail and are retried, and several snapshots.
pub const RETRYING: &str = "every-term --set grid.x1.zones=15 --set grid.x2.zones=5 --set solver.max_newton=2 \
    --set time.max_steps=12 --set output.snapshot_every=2e-5";
const SOD: &str = "sod --set output.snapshot_every=0.125";

/// Runs a case with one process, and under a real `mpirun`. The case is given what starts the program.
macro_rules! alone_and_on_ranks {
    ($($case:ident),*) => {$(
        mod $case {
            #[test]
            fn alone() {
                super::$case("nurad");
            }

            #[cfg(feature = "mpi")]
            #[test]
            fn on_ranks() {
                super::$case("mpirun -n 2 nurad");
            }
        }
    )*};
}

alone_and_on_ranks!(
    every_snapshot_resumes_to_the_same_bits,
    snapshots_keep_their_times_and_numbers,
    an_early_snapshot_branches_into_a_new_folder,
    damaged_snapshots_are_skipped_with_a_warning_and_kept,
    a_1d_run_maps_to_2d_alike_on_any_tiles
);

fn every_snapshot_resumes_to_the_same_bits(nurad: &str) {
    let desk = Desk::new();
    let expected = desk.digest(&format!("nurad run {RETRYING}"), "whole");
    let snapshots = desk.snapshots("whole");
    assert!(snapshots.len() > 3 && desk.summary("whole")["retries"].as_f64().unwrap() > 0.0);
    for (index, snapshot) in snapshots.iter().enumerate() {
        let command = format!("{nurad} resume {snapshot} --threads {}", 1 + index % 3);
        assert_eq!(desk.digest(&command, &index.to_string()), expected, "from {snapshot}");
        assert_eq!(desk.read(&format!("{index}/history.csv")), desk.read("whole/history.csv"));
    }
}

fn snapshots_keep_their_times_and_numbers(nurad: &str) {
    let desk = Desk::new();
    let expected = desk.digest(&format!("nurad run {SOD} --set time.end=0.5"), "whole");
    desk.digest(&format!("nurad run {SOD} --set time.end=0.25"), "parts");
    let contents =
        || desk.snapshots("parts").into_iter().map(|name| std::fs::read(desk.path(&name)).unwrap());
    let before: Vec<_> = contents().collect();

    desk.shell(&format!("{nurad} resume parts --no-plots --set time.end=0.5")).exits(0);
    assert_eq!(desk.summary("parts")["digest"], expected);
    desk.shell(&format!(
        "{nurad} resume parts --no-plots --set time.end=0.625 --set output.snapshot_every=0.0625"
    ))
    .exits(0);
    // A finished run has nothing to add.
    desk.shell(&format!("{nurad} resume parts --no-plots")).exits(0);

    let times = [0.0, 0.125, 0.25, 0.375, 0.5, 0.5625, 0.625];
    assert_eq!(desk.times("parts"), times);
    assert_eq!(desk.snapshots("parts")[6], "parts/snapshot-00006.h5");
    assert!(contents().take(3).eq(before));
    assert!(times.iter().all(|time| desk.history_times("parts").contains(time)));
    assert_eq!(desk.read("parts/series.xdmf").matches("<Time ").count(), 7);
}

fn an_early_snapshot_branches_into_a_new_folder(nurad: &str) {
    let desk = Desk::new();
    let expected = desk.digest(&format!("nurad run {SOD} --set time.end=0.5"), "old");
    desk.shell(&format!("{nurad} resume old/snapshot-00001.h5 --out old"))
        .exits(2)
        .complains(&["another --out"]);
    desk.shell(&format!("{nurad} resume old/snapshot-00001.h5 --no-plots --set time.end=0.25")).exits(0);
    assert_eq!(desk.times("old-resumed"), [0.125, 0.25]);
    assert_eq!(desk.history_times("old-resumed").last(), Some(&0.25));
    assert_eq!((desk.snapshots("old").len(), &desk.summary("old")["digest"]), (5, &expected.into()));
}

fn damaged_snapshots_are_skipped_with_a_warning_and_kept(nurad: &str) {
    let desk = Desk::new();
    let expected =
        desk.digest(&format!("nurad run {SOD} --set time.end=0.5 --set grid.x1.zones=2000"), "out");
    let history = desk.read("out/history.csv");
    let damage = |name: &str, change: fn(&mut Vec<u8>)| {
        let mut bytes = std::fs::read(desk.path(name)).unwrap();
        change(&mut bytes);
        desk.write(name, bytes);
    };
    damage("out/snapshot-00004.h5", |bytes| bytes.truncate(bytes.len() / 2));
    damage("out/snapshot-00003.h5", |bytes| *bytes.iter_mut().nth_back(100).unwrap() ^= 1);
    damage("out/snapshot-00002.h5", Vec::clear);
    damage("out/history.csv", |bytes| bytes.truncate(bytes.len() - 9));

    desk.shell(&format!("{nurad} resume out/snapshot-00003.h5")).exits(2).complains(&["damaged"]);
    let warnings = desk.shell(&format!("{nurad} resume out --no-plots")).exits(0).errors;
    assert_eq!(warnings.matches("skipping a snapshot").count(), 3, "{warnings}");
    assert_eq!(desk.summary("out")["digest"], expected);
    assert_eq!(desk.read("out/history.csv"), history);
    assert!(desk.path("out/snapshot-00003.h5.damaged").exists());
}

/// Gives a file's dataset another shape, and stores none of its values.
fn hollow_out(desk: &Desk, path: &str, name: &str, shape: &[usize]) {
    let file = hdf5::File::open_rw(desk.path(path)).unwrap();
    file.unlink(name).unwrap();
    file.new_dataset::<f64>().shape(shape).create(name).unwrap();
    file.close().unwrap();
    // Another test's child may have inherited the lock, which a new file does not have.
    let bytes = std::fs::read(desk.path(path)).unwrap();
    std::fs::remove_file(desk.path(path)).unwrap();
    desk.write(path, bytes);
}

#[test]
fn arrays_that_do_not_fit_their_grid_are_not_plotted() {
    let desk = Desk::new();
    desk.digest("nurad run every-term --set time.max_steps=0", "out");
    for (name, shape) in [
        ("grid/group_edges", &[0][..]),
        ("grid/x1_faces", &[1]),
        ("grid/x2_faces", &[5]),
        ("gas/ye", &[2, 2]),
    ] {
        desk.shell("cp out/snapshot-00000.h5 edited.h5").exits(0);
        hollow_out(&desk, "edited.h5", name, shape);
        desk.shell("nurad plot edited.h5").exits(2).complains(&[name]);
    }
}

#[test]
fn a_small_file_cannot_ask_for_any_amount_of_memory() {
    let desk = Desk::new();
    desk.digest("nurad run sod --set time.max_steps=1", "out");
    hollow_out(&desk, "out/snapshot-00001.h5", "grid/x1_faces", &[1 << 40]);
    desk.shell("nurad export collapse --eos eos.h5 --eos-points 3x3x2").exits(0);
    hollow_out(&desk, "eos.h5", "logpress", &[512, 512, 512]);
    for command in [
        "resume out/snapshot-00001.h5",
        "plot out/snapshot-00001.h5",
        "check collapse --set eos.kind=table --set eos.file=eos.h5",
    ] {
        desk.shell(&format!("nurad {command}")).exits(2).complains(&["more than the file holds"]);
    }
}

#[test]
fn a_snapshot_needs_neither_its_folder_nor_its_progenitor() {
    let desk = Desk::new();
    let row = |zone: i32| {
        let radius = 4e6 * f64::from(zone);
        format!("{radius:e} {:e} 5e9 0.45 0\n", 1e9 / (1.0 + radius * radius / 4e14))
    };
    desk.write(
        "setup/star.txt",
        "radius density temperature ye velocity\n".to_string() + &(1..400).map(row).collect::<String>(),
    );
    desk.shell("nurad show collapse --set initial.profile=star.txt --set grid.x1.zones=60 > setup/star.toml")
        .exits(0);
    let expected = desk.digest("nurad run setup/star.toml --set time.max_steps=4", "whole");
    desk.digest("nurad run setup/star.toml --set time.max_steps=2", "half");
    desk.shell("mv half/snapshot-00001.h5 alone.h5; rm -r half setup").exits(0);
    assert_eq!(desk.digest("nurad resume alone.h5 --set time.max_steps=4", "rest"), expected);
}

fn a_1d_run_maps_to_2d_alike_on_any_tiles(nurad: &str) {
    let desk = Desk::new();
    desk.digest("nurad run every-term --set grid.x2.zones=1 --set time.max_steps=2", "line");
    let in_2d = |start: &str, seed: u32, workers: &str, folder| {
        let settings = format!("--set grid.x2.zones=6 --set time.max_steps=4 --set perturbation.seed={seed}");
        desk.digest(&format!("{start} resume line {settings} {workers}"), folder)
    };
    let expected = in_2d("nurad", 7, "--threads 1", "one");
    assert_eq!(in_2d("nurad", 7, "--ranks 2x3", "six"), expected);
    assert_eq!(in_2d(nurad, 7, "--threads 2", "launched"), expected);
    assert_ne!(in_2d(nurad, 8, "--threads 1", "other"), expected);
    assert_eq!(desk.times("one")[0], *desk.times("line").last().unwrap());
}

#[test]
fn the_grid_cannot_change_under_the_values() {
    let desk = Desk::new();
    desk.digest("nurad run sod", "out");
    for setting in ["grid.x2.max=5", "grid.geometry=cylindrical"] {
        desk.shell(&format!("nurad resume out --set {setting}"))
            .exits(2)
            .complains(&[&setting[..7], "cannot change"]);
    }
}

#[test]
fn the_star_cannot_change_under_the_values() {
    let desk = Desk::new();
    desk.digest("nurad run collapse --set time.max_steps=0", "out");
    desk.shell("nurad resume out --set initial.profile=other.short").exits(2).complains(&["cannot change"]);
}

#[test]
fn files_that_the_user_changed_are_kept_and_those_deleted_return() {
    let desk = Desk::new();
    desk.digest(&format!("nurad run {SOD} --set time.end=0.25"), "out");
    let refusal = desk.shell("nurad resume out --no-plots --set time.end=0.125").exits(2).errors;
    assert!(refusal.contains("`time.end` is 125 ms"), "{refusal}");
    desk.shell("echo '# mine' >> out/problem.toml; sed -i '1s/$/,mine/; 2,$s/$/,7/' out/history.csv; rm out/series.xdmf")
        .exits(0);
    let before = ["problem.toml", "history.csv"].map(|name| (name, desk.read(&format!("out/{name}"))));
    let warnings = desk.shell("nurad resume out --no-plots --set time.end=0.5").exits(0).errors;
    for (name, text) in before {
        assert!(warnings.contains(&format!("{name}.earlier")), "{warnings}");
        assert_eq!(desk.read(&format!("out/{name}.earlier")), text);
    }
    assert_eq!(desk.read("out/series.xdmf").matches("<Time ").count(), 5);

    desk.shell(
        "echo '# mine' >> out/problem.toml; nurad run out/problem.toml --out out --overwrite --no-plots",
    )
    .exits(0);
    assert!(desk.read("out/problem.toml.original").ends_with("# mine\n"));
}

#[test]
fn a_history_with_fewer_columns_keeps_its_rows() {
    let desk = Desk::new();
    desk.digest(
        "nurad run every-term --set grid.x2.zones=1 --set time.max_steps=2 --set output.history_every=1",
        "old",
    );
    let cells = |folder: &str| -> Vec<Vec<String>> {
        let text = desk.read(&format!("{folder}/history.csv"));
        text.lines().map(|line| line.split(',').map(String::from).collect()).collect()
    };
    let (mut older, mut expected) = (cells("old"), cells("old"));
    let unknown = ["luminosity_nue", "observed_luminosity_nue", "energy_drift"].map(|name| (name, "nan"));
    for (name, filling) in unknown.into_iter().chain([("potential_work", "0")]) {
        let [place, expected_place] =
            [&older, &expected].map(|table| table[0].iter().position(|column| column == name).unwrap());
        older.iter_mut().for_each(|row| _ = row.remove(place));
        expected[1..].iter_mut().for_each(|row| row[expected_place] = filling.into());
    }
    desk.write("old/history.csv", older.iter().map(|row| row.join(",") + "\n").collect::<String>());

    for folder in ["new", "old"] {
        let resumed = desk.shell(&format!("nurad resume old --set time.max_steps=4 --out {folder}")).exits(0);
        assert!(resumed.errors.is_empty() && resumed.out.contains("burst.png"), "{}", resumed.errors);
        assert_eq!(cells(folder)[..4], expected);
        assert_eq!(desk.history_times(folder).len(), 5);
        let signal = desk.read(&format!("{folder}/neutrinos.ecsv"));
        assert_eq!(signal.lines().filter(|line| !line.starts_with(['#', 'T'])).count(), 2, "{signal}");
    }
}

#[test]
fn a_history_with_more_columns_keeps_its_rows_and_a_copy() {
    let desk = Desk::new();
    desk.digest("nurad run polytrope --set grid.x2.zones=1 --set time.max_steps=20", "out");
    let before = desk.read("out/history.csv");
    desk.digest("nurad resume out --set gravity.kind=none --set time.max_steps=30", "out");
    assert_eq!((desk.history_times("out").len(), desk.read("out/history.csv.earlier")), (4, before));
}
