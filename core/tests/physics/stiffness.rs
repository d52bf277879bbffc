//! Long steps, on which diffusion outweighs every other term by up to twenty powers of ten.

use crate::built_in::{dataset, watch};
use nurad_core::constants::{ATOMIC_MASS, MEV, RADIATION_CONSTANT};
use nurad_core::math::{pow, square};
use nurad_core::problem::Problem;

const START: f64 = 2e-3;

/// The temperature after one step of backward Euler, over which light crosses `thickness` paths, by bisection.
fn backward_euler(density: f64, thickness: f64, radiation: f64) -> f64 {
    let excess = |temperature: f64| {
        let emitted =
            (RADIATION_CONSTANT * square(square(temperature)) - radiation) * thickness / (1.0 + thickness);
        1.5 * density * MEV / ATOMIC_MASS * (temperature - START) + emitted
    };
    let halve = |[low, high]: [f64; 2], _| {
        let middle = 0.5 * (low + high);
        if excess(middle) > 0.0 { [low, middle] } else { [middle, high] }
    };
    (0..80).fold([0.0, 1.0], halve)[0]
}

#[test]
fn uniform_gas_relaxes_on_any_grid_as_in_one_zone() {
    let grids = [
        "x1 = { max = 1, zones = 5 }",
        "x1 = { max = 3, zones = 700 }",
        "geometry = 'spherical', x1 = { max = 1, zones = 31, ratio = 1.04 }",
        "geometry = 'cylindrical', x1 = { max = 1, zones = 14 }, x2 = { max = 2, zones = 9 }",
    ];
    let states = [1e-8, 1e-3, 3.0]
        .into_iter()
        .flat_map(|density| [1e-2, 1.0, 1e5, 1e11].map(|thickness| (density, thickness)));
    for (n, (density, thickness)) in states.enumerate() {
        let radiation = RADIATION_CONSTANT * pow([2e-5, 7e-4, 4e-3][n % 3], 4.0);
        for grid in grids {
            let text = format!(
                "grid = {{ {grid} }}
                initial = {{ density = {density:e}, temperature = {START}, radiation = {radiation:e} }}
                hydro.enabled = false
                radiation.groups = 'grey'
                opacity.absorption = '{thickness:e} / c'
                time = {{ end = 1, step = 1 }}"
            );
            let (simulation, exact) = (
                watch(Problem::parse(&text, &[]).unwrap(), |_| {}),
                backward_euler(density, thickness, radiation),
            );
            let worst = dataset(&simulation, "gas/temperature")
                .fold(0.0, |worst: f64, value| worst.max((value / exact - 1.0).abs()));
            // Ten times the solver's tolerance.
            assert!(worst < 1e-5 && simulation.steps() == 1, "off by {worst:e}: {text}");
            assert!(simulation.summary().energy_error.abs() < 1e-13, "{text}");
        }
    }
}

#[test]
fn a_long_step_levels_lumpy_radiation_and_keeps_its_energy() {
    let text = "grid = { x1 = { max = 1, zones = 24 }, x2 = { max = 1, zones = 20 } }
        initial = { density = 1, temperature = 1e-9, radiation = '3 + cos(pi * x1) * (1 + x2)' }
        hydro.enabled = false
        radiation = { limiter = 'none', coupling = 'none' }
        opacity.scattering = 1e-3
        time = { end = 1, step = 1 }";
    let energy = dataset(&watch(Problem::parse(text, &[]).unwrap(), |_| {}), "radiation/photons");
    assert!(energy.iter().all(|value| (value - 3.0).abs() < 1e-9), "{energy}");
}
