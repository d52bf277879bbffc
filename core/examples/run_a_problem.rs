//! Runs Sod's shock tube and reads the result.

use nurad_core::problem::Problem;
use nurad_core::{Inputs, Model, Simulation};

const PROBLEM: &str = r#"
    grid.x1 = { min = 0, max = 1, zones = 100 }
    eos = { kind = "ideal", gamma = 1.4 }
    initial = { density = "if(x1 < 0.5, 1, 0.125)", pressure = "if(x1 < 0.5, 1, 0.1)" }
    time.end = 0.2
"#;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let problem = Problem::parse(PROBLEM, &["grid.x1.zones=400".into()])?;
    let model = Model::new(problem, Inputs::default())?;
    let mut simulation = Simulation::alone(model.clone())?;
    while !simulation.finished() {
        simulation.step()?;
    }

    let datasets = simulation.datasets();
    let density = datasets.iter().find(|dataset| dataset.path == "gas/density").ok_or("no density")?;
    let shocked = density.values.iter().filter(|&&density| density > 0.2).count();
    let shock = model.faces(0)[shocked];
    println!("After {} steps the shock is at {shock}; digest {}", simulation.steps(), simulation.digest());
    assert!((shock - 0.8504).abs() < 0.005, "the exact solution has it at 0.8504");
    Ok(())
}
