//! A figure is reported rightly, or not at all.

use crate::built_in::{history, problem, watch, written};
use nurad_core::constants::RADIATION_CONSTANT;

fn columns(name: &str, keys: &str) -> Vec<String> {
    let start = watch(problem(name, &format!("exact=; time={{ max_steps = 0 }}; {keys}")), |_| {});
    start.history().into_iter().map(|column| column.0).collect()
}

#[test]
fn nickel_needs_burning() {
    let has_nickel = |keys| columns("thermal-bomb", keys).contains(&"nickel_mass".into());
    assert!(has_nickel("") && !has_nickel("hydro.burning=false"));
}

#[test]
fn grey_photons_have_no_mean_energy() {
    let has_mean = |groups: &str| {
        let keys = format!("radiation.groups={groups}; opacity.scattering=1; initial.radiation=0");
        columns("thermal-bomb", &keys).iter().any(|column| column.starts_with("mean_energy"))
    };
    assert!(has_mean("{ min = 0.01, max = 10, count = 4 }") && !has_mean("grey"));
}

#[test]
fn the_explosion_energy_counts_trapped_photons() {
    let mut ball = watch(
        written(
            "grid={ geometry = 'spherical', x1 = { max = 1e12, zones = 20 } }; gravity.kind=monopole; time.max_steps=0;
            initial={ density = 1e-8, temperature = 1e-4, v1 = '1e-6 * x1' }; radiation={}; opacity.absorption=density",
        ),
        |_| {},
    );
    // The gas has a thousandth of their energy.
    let photons = RADIATION_CONSTANT * 1e-16 * 4.0 / 3.0 * std::f64::consts::PI * 1e36;
    assert!((history(&mut ball, "explosion_energy") / photons - 1.0).abs() < 2e-3);
}
