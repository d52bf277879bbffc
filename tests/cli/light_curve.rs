//! A light curve on any tiles and across stops, and the files for SNEC.

use crate::support::Desk;

const SMALL: &str = "light-curve --set grid.x1.zones=40 --set 'time.end=30 * day' --set time.max_step=day --set 'output.snapshot_every=3 * day'";

#[test]
fn a_light_curve_has_one_digest_and_its_ejecta_can_be_read_again() {
    let desk = Desk::new();
    desk.shell(&format!("nurad run {SMALL} --threads 1 --out whole")).exits(0);
    for plot in ["light-curve.png", "ejecta.png", "movie.gif"] {
        assert!(desk.path("whole/plots").join(plot).exists(), "{plot}");
    }
    // The bomb is still going off at the first stop.
    desk.digest(&format!("nurad run {SMALL} --set time.max_steps=20 --ranks 3x1"), "parts");
    desk.digest("nurad resume parts --set time.max_steps=600 --threads 1", "parts");
    let (whole, digest) =
        (desk.summary("whole"), desk.digest("nurad resume parts --set time.max_steps= --ranks 2x1", "parts"));
    assert_eq!(whole["digest"], digest);
    assert_eq!(whole["light_curve"], desk.summary("parts")["light_curve"]);
    desk.shell("nurad resume parts --set bomb.final_energy=2e51").exits(2).complains(&["cannot change"]);

    desk.digest(&format!("nurad run {SMALL} --set time.max_steps=1"), "early");
    // A progenitor reaches its centre, so the remnant is spread over the first zone.
    let short = desk.read("early/ejecta.short");
    let first: Vec<&str> = short.lines().nth(1).unwrap().split(' ').collect();
    let [mass, radius] = [1, 2].map(|n| first[n].parse::<f64>().unwrap());
    let filled = format!("{:e}", mass / (4.18879 * radius * radius * radius));
    desk.write("early/ejecta.short", short.replacen(first[4], &filled, 1));
    let again = "nurad run light-curve --set initial.profile=early/ejecta.short --set 'bomb.mass_cut=1.6 * Msun' --set time.max_steps=3";
    desk.digest(&format!("{again} --set initial.composition=early/ejecta.iso.dat"), "again");
    assert!((desk.last("again", "mass") / desk.last("early", "mass") - 1.0).abs() < 0.03);
    let composition = desk.read("early/ejecta.iso.dat");
    desk.write("early/ejecta.iso.dat", &composition[..composition.len() - 60]);
    desk.digest("nurad resume again --set time.max_steps=5", "again");
    desk.shell(&format!("{again} --set initial.composition=early/ejecta.iso.dat"))
        .exits(2)
        .complains(&["initial.composition", "line 43"]);
}
