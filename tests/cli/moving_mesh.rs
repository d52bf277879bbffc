//! Runs whose faces move, and runs that go on with other zones.

use crate::support::Desk;

fn faces(desk: &Desk, snapshot: &str) -> Vec<f64> {
    desk.open(snapshot).dataset("grid/x1_faces").unwrap().read_raw().unwrap()
}

#[test]
fn a_moving_mesh_has_one_digest_on_any_tiles_and_across_stops() {
    let desk = Desk::new();
    for motion in ["lagrangian", "adaptive"] {
        let problem =
            format!("every-term --set grid.motion={motion} --set time.gas_steps=4 --set time.step=2e-6");
        let expected =
            desk.digest(&format!("nurad run {problem} --set time.max_steps=14 --threads 1"), motion);
        let snapshots = desk.snapshots(motion);
        assert_ne!(faces(&desk, &snapshots[0]), faces(&desk, &snapshots[1]));
        // One of these is between two solves.
        for stop in [10, 11] {
            let part = format!("{motion}-{stop}");
            desk.digest(&format!("nurad run {problem} --set time.max_steps={stop} --ranks 3x2"), &part);
            let resume = format!("nurad resume {part} --set time.max_steps=14 --ranks 2x1");
            assert_eq!(desk.digest(&resume, &part), expected, "{part}");
        }
    }
}

#[test]
fn a_1d_run_goes_on_with_twice_the_zones() {
    let desk = Desk::new();
    let star = "collapse --set grid.x1.zones=50 --set grid.x1.first_width=2.5e5 --set radiation.flavors=1 \
        --set radiation.groups.count=5 --set initial.star.infall=8";
    desk.digest(&format!("nurad run {star} --set time.end=0.02"), "coarse");
    desk.digest("nurad resume coarse --set time.end=0.03", "longer");
    desk.shell("nurad resume coarse --set grid.x1.zones=100 --set time.end=0.03 --no-plots").exits(0);
    assert_eq!(faces(&desk, desk.snapshots("coarse-remapped").last().unwrap()).len(), 101);
    for column in ["mass_error", "lepton_error"] {
        assert!(desk.last("coarse-remapped", column).abs() < 1e-12, "{column}");
    }
    for column in ["central_density", "kinetic_energy", "luminosity_nue"] {
        let ratio = desk.last("coarse-remapped", column) / desk.last("longer", column);
        assert!((ratio - 1.0).abs() < 0.05, "{column}: {ratio}");
    }
}

#[test]
fn a_file_that_asks_for_sharp_shells_is_told_what_replaces_them() {
    let desk = Desk::new();
    desk.write(
        "old.toml",
        "grid.sharp_shells = true\ninitial.star = {}\nradiation.particles = 'neutrinos'\ntime.max_steps = 1",
    );
    let notes = desk.shell("nurad run old.toml --no-plots --out old").exits(0).errors;
    assert!(notes.contains("`grid.sharp_shells` is left out"), "{notes}");
    assert!(desk.read("old/problem.toml").contains("motion = \"adaptive\""));
}
