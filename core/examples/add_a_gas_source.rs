//! Gives the gas a radioactive nucleus to carry, and heats it by the decays.

use nurad_core::math::{exp, expm1, sin};
use nurad_core::problem::Problem;
use nurad_core::sources::{GasSource, Row};
use nurad_core::{Inputs, Model, Simulation};
use std::f64::consts::TAU;
use std::sync::Arc;

/// The nucleus's mean life, s, and the heat of a gram of it, erg.
const LIFE: f64 = 0.5;
const YIELD: f64 = 1e-3;

struct Decay;

impl GasSource for Decay {
    fn advected(&self) -> Vec<String> {
        vec!["fuel".to_owned()]
    }

    fn start(&self, row: Row<'_>, advected: &mut [&mut [f64]]) {
        advected[0].iter_mut().zip(row.x1).for_each(|(fuel, x)| *fuel = 0.5 + 0.25 * sin(TAU * x));
    }

    fn act(&self, row: Row<'_>, dt: f64, advected: &mut [&mut [f64]], heating: &mut [f64]) {
        for (zone, fuel) in advected[0].iter_mut().enumerate() {
            let decayed = -*fuel * expm1(-dt / LIFE);
            *fuel -= decayed;
            heating[zone] = row.zones.density[zone] * YIELD * decayed / dt;
        }
    }
}

/// A wind that carries the gas a quarter of the way round a ring.
const PROBLEM: &str = r#"
    grid.x1 = { max = 1, zones = 200 }
    initial = { density = 2, pressure = 1, v1 = 1 }
    boundaries = { x1_min.gas = "periodic", x1_max.gas = "periodic" }
    time.end = 0.25
"#;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut inputs = Inputs::default();
    inputs.sources.push(Arc::new(Decay));
    let mut simulation = Simulation::alone(Model::new(Problem::parse(PROBLEM, &[])?, inputs)?)?;
    while !simulation.finished() {
        simulation.step()?;
    }

    let (datasets, left) = (simulation.datasets(), exp(-0.25 / LIFE));
    let fuel = datasets.iter().find(|dataset| dataset.path == "gas/fractions/fuel").ok_or("no fuel")?;
    for (fuel, x) in fuel.values.iter().zip(simulation.model().centres(0)) {
        assert!((fuel - left * (0.5 + 0.25 * sin(TAU * (x - 0.25)))).abs() < 1e-3);
    }
    // The ring holds 1 g of fuel at first.
    let (history, expected) = (simulation.history(), YIELD * (1.0 - left));
    let given = history.iter().find(|column| column.0 == "source_energy").ok_or("no column")?.1;
    println!("The decays gave {given:.6e} erg; expected {expected:.6e}");
    assert!((given / expected - 1.0).abs() < 1e-10 && simulation.summary().energy_error.abs() < 1e-12);
    Ok(())
}
