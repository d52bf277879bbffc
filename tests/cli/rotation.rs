//! A rotating collapse, on any tiles and across stops.

use crate::support::Desk;

/// A coarse core that is already falling fast.
const SMALL: &str = "rotating-collapse --set 'grid.x1={ max = 2e8, zones = 50, first_width = 2e5 }' \
    --set grid.x2.zones=6 --set initial.star.infall=10 --set output.snapshot_every= --set time.after_bounce=0.003";

#[test]
fn a_rotating_bounce_has_one_digest_and_one_wave_on_any_tiles_and_across_stops() {
    let desk = Desk::new();
    desk.shell(&format!("nurad run {SMALL} --threads 1 --out whole")).exits(0);
    assert!(desk.path("whole/plots/wave.png").exists());
    let summary = desk.summary("whole");
    assert!(summary["bounce"]["rotation_ratio"].as_f64().unwrap() > 0.0);
    let stop = (summary["steps"].as_u64().unwrap() - 50) / 10 * 10;
    desk.digest(&format!("nurad run {SMALL} --set time.max_steps={stop} --threads 1"), "part");
    let digest = desk.digest("nurad resume part --set time.max_steps= --ranks 13x3", "rest");
    assert_eq!(digest, summary["digest"]);
    assert_eq!(desk.read("rest/strain.txt"), desk.read("whole/strain.txt"));
    assert!(desk.read("rest/series.xdmf").contains("angular_velocity"));
    desk.shell("nurad resume part --set initial.angular_velocity=0 --out still")
        .exits(2)
        .complains(&["initial.angular_velocity"]);
}
