//! The books, where radiation does work on gas that crosses a boundary.

use crate::built_in::{dataset, history, watch};
use nurad_core::constants::LIGHT_SPEED;
use nurad_core::problem::Problem;

#[test]
fn a_beam_that_overtakes_outflowing_gas_is_shifted_by_doppler_and_keeps_its_books() {
    let (beam, speed, end) = (1e14, 3e8, 0.02);
    let text = format!(
        "grid.x1 = {{ max = 1e8, zones = 50 }}
        initial = {{ density = 1, temperature = 1e-6, radiation = {beam:e}, v1 = '{speed:e} * x1 / 1e8' }}
        hydro = {{ enabled = true, energy = 'total' }}
        radiation = {{ particles = 'photons', coupling = 'none', causal = false }}
        opacity.scattering = 1e-16
        boundaries.x1_min.radiation.dirichlet = {beam:e}
        boundaries.x1_max = {{ gas = 'flat', radiation = 'free-streaming' }}
        time = {{ end = {end}, step = 1e-5 }}"
    );
    let mut simulation = watch(Problem::parse(&text, &[]).unwrap(), |_| {});
    let energy = dataset(&simulation, "radiation/photons");
    let shift = 1.0 - energy[[0, 49, 0]] / energy[[0, 0, 0]];
    let doppler = 2.0 * dataset(&simulation, "gas/v1")[[0, 49]] / LIGHT_SPEED;
    // D lags, so slow ripples ride on so flat a beam. Isotropic radiation would be shifted by a third less.
    assert!((shift / doppler - 1.0).abs() < 0.1, "{shift} for {doppler}");
    // A beam's pressure is its energy density. A third of that would miss two thirds of the work.
    let drift = history(&mut simulation, "energy_drift") / (beam * speed * end);
    assert!(drift.abs() < 0.1, "{drift}");
}
