//! Inputs that a step could jump over or stick at, and edges and grids at their limits.

use crate::built_in::{dataset, history, watch, written};
use nurad_core::Simulation;
use nurad_core::math::{exp, sin};
use std::f64::consts::PI;

/// The temperature at which an ideal gas has P = ρ.
const UNIT: &str = "parameters.unit=m_u / erg_per_mev";

/// Runs to the end, in no more than so many steps.
#[track_caller]
fn run(keys: &str, most_steps: u64) -> Simulation {
    let end = watch(written(&format!("{keys}; time.max_steps={most_steps}")), |_| {});
    assert!(end.steps() < most_steps, "stuck at {} s: {keys}", end.time());
    end
}

#[track_caller]
fn assert_near(found: f64, right: f64, share: f64) {
    assert!((found / right - 1.0).abs() < share, "{found} for {right}");
}

#[test]
fn a_wind_that_starts_late_brings_its_mass() {
    let keys = "grid.x1={ max = 3, zones = 150 }; time.end=1; boundaries={ x1_min.gas = 'flat', x1_max.gas = 'fixed' };
        initial={ density = 2, pressure = 1e-7, v1 = 'if(x1 >= 3 && t > 0.55, -1.5, 0)' }";
    assert_near(history(&mut run(keys, 2000), "mass") - 6.0, 2.0 * 1.5 * 0.45, 0.01);
}

#[test]
fn no_flash_of_heat_or_light_is_stepped_over() {
    let gas = "grid.x1={ max = 1, zones = 8 }; time.end=5; initial={ density = 1, internal_energy = 1 }";
    let heated = run(&format!("{gas}; hydro.heating=if(abs(t - 3.217) < 1e-5, 2e5 * density, 0)"), 2000);
    assert_near(dataset(&heated, "gas/internal_energy")[[0, 3]], 5.0, 1e-3);
    let light =
        format!("{gas}; hydro.enabled=false; initial.radiation=2; radiation={{}}; opacity.scattering=3");
    let lit = run(&format!("{light}; opacity.source=600 / (1 + ((t - 4.1) / 1e-3)^2)"), 3000);
    assert_near(dataset(&lit, "radiation/photons")[[0, 3, 0]], 2.0 + 0.6 * PI, 0.01);
}

#[test]
fn no_more_light_leaves_a_clear_slab_than_shines_on_it() {
    let keys =
        "grid.x1={ max = 2, zones = 30 }; initial={ density = 1, temperature = 1e-9 }; hydro.enabled=false;
        radiation={}; opacity.scattering=1e-4; time={ end = '30 / c', max_step = '0.03 / c' };
        boundaries={ x1_min.radiation = 'free-streaming', x1_max.radiation.incoming_flux = 7e8 }";
    // With two moments, the most slanting rays have yet to cross.
    for (transport, arrived) in [("diffusion", 1.0), ("two-moment", 1.0 - 4.0 / 900.0)] {
        let simulation = run(&format!("{keys}; radiation.transport={transport}"), 3000);
        assert_near(dataset(&simulation, "flux/photons")[[0, 0, 0]], -7e8 * arrived, 2e-3);
    }
}

#[test]
fn an_atmosphere_of_one_zone_to_a_scale_height_does_not_evaporate() {
    for zones in [15, 22] {
        let keys = format!(
            "grid.x1={{ max = 7.5, zones = {zones} }}; gravity={{ kind = 'uniform', g1 = -2 }}; time.end=400;
            initial={{ density = 'exp(-2 * x1)', pressure = 'density' }}"
        );
        let end = run(&keys, 20_000);
        for (density, height) in dataset(&end, "gas/density").iter().zip(end.model().centres(0)) {
            // Balance on such a grid has a scale height that is some percent off, over 15 of them.
            assert!(
                (0.1..10.0).contains(&(density / exp(-2.0 * height))),
                "{zones} zones: {density} at {height}"
            );
        }
    }
}

#[test]
fn gas_whose_pressure_is_nearly_all_radiation_takes_the_steps_of_sound() {
    let keys = "parameters={ hot = '2e6 * kelvin', rho = 4e-9, p = 'a_rad * hot^4 / 3' }; radiation={};
        grid.x1={ min = -1e12, max = 1e12, zones = 100 }; opacity.absorption=1e6 * density; time.end=3e11 / sqrt(p / rho);
        initial={ density = 'rho * if(x1 > 0, 1, 0.125)', temperature = 'hot * if(x1 > 0, 1, 0.1^0.25)' }";
    // Behind the shock of Sod's tube, for γ = 4/3, the density is 0.276 of the dense side's.
    assert_near(dataset(&run(keys, 600), "gas/density")[[0, 30]], 0.276 * 4e-9, 0.02);
}

#[test]
fn cooling_with_a_cut_off_makes_an_isothermal_shock() {
    let keys = "grid.x1={ max = 0.5, zones = 60 }; boundaries.x1_max.gas=fixed; time.end=1;
        initial={ density = 1, temperature = 'unit', v1 = '-8 / 3' }; hydro.heating=-300 * density^2 * (temperature > unit)";
    // At Mach 3 it is nine times as dense.
    assert_near(dataset(&run(&format!("{UNIT}; {keys}"), 5000), "gas/density")[[0, 20]], 9.0, 0.03);
}

#[test]
fn cooling_that_takes_all_the_heat_ends_at_the_floor() {
    let keys = "grid.x1={ max = 1, zones = 10 }; initial={ density = 2, pressure = 1 }; hydro.heating=-5; time.end=3";
    let summary = run(keys, 500).summary();
    assert!(summary.floors > 0 && summary.warnings.iter().any(|warning| warning.contains("floor")));
}

#[test]
fn a_stiff_thermostat_gives_isothermal_sound() {
    let keys =
        "grid.x1={ max = 2, zones = 80 }; boundaries={ x1_min.gas = 'periodic', x1_max.gas = 'periodic' };
        initial={ density = '1 + 1e-4 * sin(pi * x1)', temperature = 'unit', v1 = '-1e-4 * sin(pi * x1)' };
        hydro.heating=1e8 * density * (1 - temperature / unit); time.end=1.5";
    let end = run(&format!("{UNIT}; {keys}"), 400);
    for (density, place) in dataset(&end, "gas/density").iter().zip(end.model().centres(0)) {
        assert!((density - 1.0 - 1e-4 * sin(PI * (place + 1.5))).abs() < 3e-6, "{density} at {place}");
    }
}

#[test]
fn the_work_of_gravity_across_a_periodic_edge_is_in_the_budget() {
    let keys = "grid={ x1 = { max = 1, zones = 4 }, x2 = { max = 2, zones = 30 } }; gravity={ kind = 'uniform', g2 = 3 };
        boundaries={ x2_min.gas = 'periodic', x2_max.gas = 'periodic' }; time.end=2;
        initial={ density = '3 + cos(pi * x2)', pressure = 1 }";
    let mut end = run(keys, 2000);
    assert_near(history(&mut end, "kinetic_energy"), 0.5 * 6.0 * 36.0, 1e-3);
    assert!(end.summary().energy_error.abs() < 1e-10 && end.warnings().is_empty());
}

#[test]
fn an_outflow_edge_lets_gas_leave_and_none_come_in() {
    let mass = |edge: &str, speed: f64| {
        let keys = format!(
            "grid.x1={{ max = 1, zones = 50 }}; initial={{ density = 1, pressure = 0.01, v1 = {speed} }}; time.end=0.2;
            boundaries={{ x1_min.gas = '{edge}', x1_max.gas = '{edge}' }}"
        );
        history(&mut run(&keys, 500), "mass")
    };
    for speed in [-1.0, 1.0] {
        assert_near(mass("flat", speed), 1.0, 1e-12);
        assert_near(mass("outflow", speed), 0.8, 1e-9);
    }
}
