//! Ye as a function of density.

use crate::built_in::{dataset, history, watch, written};
use nurad_core::Simulation;

/// Uniform matter at rest, whose Ye is lowered from 0.35 to 0.34 in one step.
fn capture(density: f64) -> [Simulation; 2] {
    [0, 1].map(|steps| {
        let keys = format!(
            "grid.x1={{ max = 1e6, zones = 4 }}; eos.kind=nuclear; hydro.ye_of_density=0.34; time.max_steps={steps}
            ; initial={{ density = {density}, temperature = 2, ye = 0.35 }}"
        );
        watch(written(&keys), |_| {})
    })
}

#[test]
fn trapped_captures_keep_the_entropy_and_escaping_ones_take_ten_mev() {
    let [before, after] = capture(1e13).map(|run| dataset(&run, "gas/entropy")[[0, 0]]);
    assert!((after - before).abs() < 2e-3, "{before}, {after}");
    let [_, mut after] = capture(1e12);
    let each = history(&mut after, "capture_energy") / history(&mut after, "capture_leptons");
    assert!((each / nurad_core::constants::MEV - 10.0).abs() < 1e-9, "{each}");
    assert_eq!(dataset(&after, "gas/ye")[[0, 0]], 0.34);
}

#[test]
fn trapped_neutrinos_push_without_changing_the_gass_entropy_and_the_budget_balances() {
    let wave = |key: &str| {
        let keys = format!(
            "grid.x1={{ max = 1e6, zones = 32 }}; eos.kind=nuclear; time.end=2e-4; {key}
            ; initial={{ density = 2e13, temperature = 4, ye = 0.3, v1 = '1e8 * sin(pi * x1 / 1e6)' }}"
        );
        watch(written(&keys), |_| {})
    };
    let (plain, mut pushed) = (wave(""), wave("hydro.ye_of_density=0.5"));
    let [speeds, entropies] =
        ["gas/v1", "gas/entropy"].map(|path| [&plain, &pushed].map(|run| dataset(run, path)));
    assert!(speeds[1][[0, 16]] < speeds[0][[0, 16]] - 1e6, "{speeds:?}");
    assert!((&entropies[1] - &entropies[0]).iter().all(|change| change.abs() < 1e-3), "{entropies:?}");
    assert!(
        history(&mut pushed, "capture_energy") != 0.0 && history(&mut pushed, "energy_error").abs() < 1e-13
    );
}
