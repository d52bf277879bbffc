//! Gas and radiation that cross a boundary.

use crate::built_in::{dataset, history, watch};
use nurad_core::constants::LIGHT_SPEED;
use nurad_core::problem::Problem;

#[test]
fn a_beam_that_overtakes_outflowing_gas_is_shifted_by_doppler_and_keeps_its_budget() {
    let (beam, speed, end) = (1e14, 3e8, 0.02);
    let text = format!(
        "grid.x1 = {{ max = 1e8, zones = 50 }}
        initial = {{ density = 1, temperature = 1e-6, radiation = {beam:e}, v1 = '{speed:e} * x1 / 1e8' }}
        hydro = {{ enabled = true, energy = 'total' }}
        radiation = {{ particles = 'photons', coupling = 'none', transport = 'diffusion', causal = false }}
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

#[test]
fn a_steady_wind_passes_through_flux_conserving_boundaries() {
    let worst_error = |boundary: &str| {
        let text = format!(
            "grid = {{ geometry = 'spherical', x1 = {{ min = 1, max = 2, zones = 80, ratio = 1.01 }} }}
            initial = {{ density = '1 / x1^2', pressure = 1e-6, v1 = 1 }}
            hydro.forces = false
            boundaries = {{ x1_min.gas = '{boundary}', x1_max.gas = '{boundary}' }}
            time.end = 1"
        );
        let simulation = watch(Problem::parse(&text, &[]).unwrap(), |_| {});
        let (density, radii) = (dataset(&simulation, "gas/density"), simulation.model().centres(0));
        density
            .iter()
            .zip(radii)
            .map(|(density, radius)| (density * radius * radius - 1.0).abs())
            .fold(0.0, f64::max)
    };
    let [conserving, flat] = ["flux-conserving", "flat"].map(worst_error);
    assert!(conserving < 0.02 && flat > 0.5, "{conserving} and {flat}");
}

#[test]
fn a_front_that_crosses_moving_gas_keeps_its_budget() {
    // Nothing is absorbed or compressed. Light that has entered has E in the gas's frame, and E + vF/c² at rest.
    let text = "grid.x1 = { max = 1e8, zones = 200 }
        initial = { density = 1e-3, temperature = 1e-6, radiation = 1, v1 = 1e9 }
        hydro = { enabled = true, energy = 'total' }
        radiation = { particles = 'photons', coupling = 'none' }
        opacity.scattering = 1e-14
        boundaries.x1_min = { gas = 'flat', radiation.dirichlet = 1e14 }
        boundaries.x1_max = { gas = 'flat', radiation = 'free-streaming' }
        time = { end = 2e-3, step = 2e-6 }";
    let mut simulation = watch(Problem::parse(text, &[]).unwrap(), |_| {});
    let moving = history(&mut simulation, "radiation_energy") * 1e9 / LIGHT_SPEED;
    let drift = history(&mut simulation, "energy_drift");
    assert!(drift.abs() < 0.2 * moving, "{drift:e} of {moving:e}");
}

#[test]
fn a_periodic_wedge_keeps_its_mass_or_is_refused() {
    let wedge = |min: &str, max: &str| {
        let text = format!(
            "grid = {{ geometry = 'spherical', x1 = {{ min = 1, max = 2, zones = 8 }}, x2 = {{ min = '{min}', max = '{max}', zones = 20, ratio = 1.03 }} }}
            initial = {{ density = '2 + sin(5 * x2)', pressure = 1, v2 = 0.7 }}
            boundaries = {{ x2_min.gas = 'periodic', x2_max.gas = 'periodic' }}
            time.end = 2"
        );
        Problem::parse(&text, &[])
    };
    let mut simulation = watch(wedge("pi / 4", "3 * pi / 4").unwrap(), |_| {});
    for column in ["mass_lost", "mass_error", "energy_error"] {
        assert!(history(&mut simulation, column).abs() < 1e-13, "{column}");
    }
    for [min, max] in [["0.3", "1"], ["0", "pi"]] {
        assert!(wedge(min, max).unwrap_err().message.contains("evenly about the equator"));
    }
}

#[test]
fn the_budget_balances_across_every_kind_of_open_edge() {
    for (geometry, edge) in ["cartesian", "cylindrical", "spherical"]
        .into_iter()
        .flat_map(|geometry| ["flat", "fixed", "flux-conserving"].map(|edge| (geometry, edge)))
    {
        let text = format!(
            "grid = {{ geometry = '{geometry}', x1 = {{ min = 1, max = 2, zones = 14, ratio = 1.03 }}, x2 = {{ min = 0.5, max = 1.4, zones = 11 }} }}
            initial = {{ density = '2 + sin(4 * x1 + 3 * x2)', pressure = 'if(x1 + x2 < 2.4, 5, 1)', v1 = 'cos(3 * x2 + t)', v2 = 'sin(5 * x1)' }}
            gravity = {{ kind = 'uniform', g1 = -1, g2 = 0 }}
            boundaries = {{ x1_min.gas = '{edge}', x1_max.gas = '{edge}', x2_min.gas = '{edge}', x2_max.gas = '{edge}' }}
            time.end = 0.4"
        );
        let mut simulation = watch(Problem::parse(&text, &[]).unwrap(), |_| {});
        assert!(history(&mut simulation, "energy_lost").abs() > 0.01);
        for column in ["mass_error", "energy_error"] {
            let error = history(&mut simulation, column);
            assert!(error.abs() < 1e-13, "{column} is {error:e} with {edge} edges on a {geometry} grid");
        }
    }
}
