//! Adds an equation of state, an ideal gas with trapped light, and measures its speed of sound.

use nurad_core::constants::{ATOMIC_MASS, MEV, RADIATION_CONSTANT};
use nurad_core::math::{cube, square};
use nurad_core::matter::{EquationOfState, Thermo, Zones};
use nurad_core::problem::Problem;
use nurad_core::{Inputs, Model, Simulation};
use std::sync::Arc;

/// P / ρT of the gas alone, with a mean molecular weight of 1.
const GAS_CONSTANT: f64 = MEV / ATOMIC_MASS;

struct GasAndLight;

impl EquationOfState for GasAndLight {
    fn states(&self, zones: Zones<'_>, states: &mut [Thermo]) {
        for (zone, state) in states.iter_mut().enumerate() {
            let (density, temperature) = (zones.density[zone], zones.temperature[zone]);
            let light_by_temperature = 4.0 * RADIATION_CONSTANT * cube(temperature);
            let light = light_by_temperature * temperature / 4.0;
            *state = Thermo {
                pressure: GAS_CONSTANT * density * temperature + light / 3.0,
                pressure_by_density: GAS_CONSTANT * temperature,
                pressure_by_temperature: GAS_CONSTANT * density + light_by_temperature / 3.0,
                energy: 1.5 * GAS_CONSTANT * temperature + light / density,
                energy_by_density: -light / square(density),
                energy_by_temperature: 1.5 * GAS_CONSTANT + light_by_temperature / density,
                ..Thermo::default()
            };
        }
    }
}

/// A standing wave between walls. It is at rest after a quarter of a period, if sound has Chandrasekhar's Γ₁.
const PROBLEM: &str = r#"
    grid.x1 = { max = 1, zones = 200 }
    initial = { density = 1, temperature = "3e7 * kelvin", v1 = "100 * sin(pi * x1)" }
    time.end = "0.5 / sqrt(gamma * (gas + light))"

    [parameters]
    gas = "3e7 * 8.314463e7"
    light = "a_rad * (3e7 * kelvin)^4 / 3"
    beta = "gas / (gas + light)"
    gamma = "(32 - 24 * beta - 3 * beta^2) / (24 - 21 * beta)"
"#;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut inputs = Inputs::default();
    inputs.equation_of_state = Some(Arc::new(GasAndLight));
    let mut simulation = Simulation::alone(Model::new(Problem::parse(PROBLEM, &[])?, inputs)?)?;
    while !simulation.finished() {
        simulation.step()?;
    }

    let datasets = simulation.datasets();
    let velocity = datasets.iter().find(|dataset| dataset.path == "gas/v1").ok_or("no velocity")?;
    let left = velocity.values[[0, 100]];
    println!("Of 100 cm/s, {left:.3} are left");
    assert!(left.abs() < 1.0, "the speed of sound is off by over 0.6%");
    Ok(())
}
