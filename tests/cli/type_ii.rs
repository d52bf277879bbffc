//! A star from its collapse to its light, on any tiles and across stops, and its tracers.

use crate::support::Desk;

/// A coarse core that falls fast, and is heated just after its bounce so that it explodes at once.
const STAR: &str = r#"
    grid.x1 = { zones = 60, first_width = 2.5e5 }
    initial.star = { infall = 12, envelope_mass = "4 * Msun", radius = "400 * Rsun" }
    radiation = { particles = "neutrinos", flavors = 1, groups.count = 5 }
    hydro.heating = "if(t > 0.075, if(t < 0.11, 2e21 * density * exp(-((x1 - 150 * km) / (50 * km))^2), 0), 0)"
    time = { end = 4, after_explosion = 0.05 }
    output = { tracers = 20, snapshot_every = 0.05 }
"#;
const WHOLE: &str = "--set time.after_explosion= --set 'time.end=3 * day' --set ejecta.cut_after=0.1";

fn tracers(desk: &Desk, folder: &str, name: &str) -> Vec<f64> {
    desk.open(&format!("{folder}/tracers.h5")).dataset(name).unwrap().read_raw().unwrap()
}

/// The rows of numbers in a file, after so many lines.
fn table(text: &str, skipped: usize) -> Vec<Vec<f64>> {
    text.lines()
        .skip(skipped)
        .map(|line| line.split(' ').map(|word| word.parse().unwrap()).collect())
        .collect()
}

#[test]
fn a_finished_explosion_goes_on_to_its_light_with_the_digest_of_one_run() {
    let desk = Desk::new();
    desk.write("star.toml", STAR);
    desk.shell(&format!("nurad run star.toml {WHOLE} --threads 1 --out whole")).exits(0);
    for plot in ["shock.png", "core-profiles.png", "profiles.png", "light-curve.png", "ejecta.png"] {
        assert!(desk.path("whole/plots").join(plot).exists(), "{plot}");
    }
    let summary = desk.summary("whole");
    let figure = |name: &str| summary.pointer(name).unwrap().as_f64().unwrap();
    assert!(figure("/mass_error").abs() < 1e-12 && figure("/lepton_error").abs() < 1e-11);
    assert!(figure("/energy_drift").abs() < 0.02 * figure("/explosion/final_energy"));
    assert!((0.2..1.0).contains(&(figure("/light_curve/breakout_time") / 86400.0)));
    // Every baryon of the star is in the remnant or on the grid.
    let checked = desk.shell("nurad check star.toml").exits(0).out;
    let star: f64 =
        checked.split(" solar masses").next().unwrap().rsplit(' ').next().unwrap().parse().unwrap();
    assert!(
        (figure("/explosion/remnant_mass") + desk.last("whole", "mass") / 1.98841e33 - star).abs() < 1e-3
    );

    let snapshots = desk.snapshots("whole");
    let cut = snapshots.iter().position(|it| desk.open(it).link_exists("radiation/photons")).unwrap();
    for (name, snapshot, ranks) in [("before", cut - 1, "3x1"), ("after", cut + 8, "2x1")] {
        assert_eq!(
            summary["digest"],
            desk.digest(&format!("nurad resume {} --ranks {ranks}", snapshots[snapshot]), name)
        );
        assert_eq!(summary["verdict"], desk.summary(name)["verdict"]);
        assert_eq!(desk.read("whole/history.csv"), desk.read(&format!("{name}/history.csv")));
        assert_eq!(tracers(&desk, "whole", "time"), tracers(&desk, name, "time"));
    }
    desk.shell("nurad resume after --set ejecta.mixing_width=0").exits(2).complains(&["cannot change"]);

    // It lands on its own end, so its later steps are others.
    desk.digest("nurad run star.toml", "first");
    desk.digest(&format!("nurad resume first {WHOLE}"), "first");
    let energy = desk.summary("first")["explosion"]["final_energy"].as_f64().unwrap();
    assert!((energy / figure("/explosion/final_energy") - 1.0).abs() < 0.02);

    for (format, heading, columns, ye) in [("winnet", 2, 9, 4), ("xnet", 4, 12, 3)] {
        desk.shell(&format!("nurad tracers whole --format {format} --out {format}")).exits(0);
        let rows = table(&desk.read(&format!("{format}/trajectory-00007.dat")), heading);
        assert!(rows.iter().all(|row| row.len() == columns && row.iter().all(|it| it.is_finite())));
        assert!(rows.windows(2).all(|pair| pair[0][0] < pair[1][0]) && rows[0][0] == 0.0);
        assert!(
            rows.iter().any(|row| row[1] > 2.0)
                && rows[rows.len() - 1][1] < 0.1
                && (rows[0][ye] - 0.5).abs() < 0.01
        );
    }
    let (mut whole, mut electrons) = (0.0, 0.0);
    for line in desk.read("winnet/seeds-00001.dat").lines().skip(2) {
        let (name, fraction) = line.trim().split_once(' ').unwrap();
        let known = [("fe56", 26.0 / 56.0), ("ni56", 0.5), ("ca48", 20.0 / 48.0)];
        let (fraction, ye): (f64, _) =
            (fraction.parse().unwrap(), known.iter().find(|it| it.0 == name).unwrap().1);
        (whole, electrons) = (whole + fraction, electrons + fraction * ye);
    }
    let first = table(&desk.read("winnet/trajectory-00001.dat"), 2)[0][4];
    assert!((whole - 1.0).abs() < 1e-6 && (electrons - first).abs() < 1e-5 && first < 0.495);
    desk.shell("nurad tracers whole --format xnet --out xnet").exits(2).complains(&["--overwrite"]);
    desk.shell("nurad tracers xnet --format xnet --out other").exits(2).complains(&["output.tracers"]);
}

#[test]
fn tracers_that_move_with_a_round_star_stay_at_their_enclosed_masses() {
    let desk = Desk::new();
    let bomb = "thermal-bomb --set time.end=0.2 --set output.tracers=12 --set output.snapshot_every=";
    desk.digest(&format!("nurad run {bomb}"), "line");
    desk.digest(&format!("nurad run {bomb} --set grid.x2.zones=4 --threads 1"), "plane");
    desk.digest(
        &format!("nurad run {bomb} --set grid.x2.zones=4 --set time.max_steps=60 --ranks 2x2"),
        "parts",
    );
    desk.digest("nurad resume parts --set time.max_steps= --ranks 3x1", "parts");
    let last = |folder: &str, name: &str| -> Vec<f64> {
        let all = tracers(&desk, folder, name);
        all.chunks(all.len() / 12).map(|row| row[row.len() - 1]).collect()
    };
    assert_eq!(last("plane", "radius"), last("parts", "radius"));
    assert_eq!(last("plane", "temperature"), last("parts", "temperature"));
    assert!(last("line", "radius")[0] > 1.5 * tracers(&desk, "line", "radius")[0]);
    for (by_mass, moved) in last("line", "radius").into_iter().zip(last("plane", "radius")) {
        assert!((moved / by_mass - 1.0).abs() < 0.015, "{moved:e} for {by_mass:e}");
    }
}
