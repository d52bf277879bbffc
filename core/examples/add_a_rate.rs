//! Adds a process to the built-in rates, and watches it fill hot matter with heavy-flavor neutrinos.

use nurad_core::constants::{ATOMIC_MASS, LIGHT_SPEED, MEV};
use nurad_core::math::{exp, square};
use nurad_core::matter::Zones;
use nurad_core::problem::Problem;
use nurad_core::rates::{Kernels, Rates};
use nurad_core::spectrum::Spectrum;
use nurad_core::{Inputs, Model, Simulation};
use std::sync::Arc;

/// A made-up opacity, 1/cm, for every species.
fn new_opacity(density: f64, energy: f64) -> f64 {
    1e-45 * square(energy) * density / ATOMIC_MASS
}

struct WithNewProcess {
    others: Arc<dyn Rates>,
    spectrum: Spectrum,
}

impl Rates for WithNewProcess {
    // Absorption is enough: the transport adds the emission by detailed balance.
    fn opacities(&self, zones: Zones<'_>, absorption: &mut [f64], scattering: &mut [f64]) {
        self.others.opacities(zones, absorption, scattering);
        for (zone, &density) in absorption.chunks_mut(self.spectrum.channels()).zip(zones.density) {
            for (opacity, &energy) in zone.iter_mut().zip(self.spectrum.energies().iter().cycle()) {
                *opacity += new_opacity(density, energy);
            }
        }
    }

    fn kernel_inputs(&self, zones: Zones<'_>, inputs: &mut [Option<[f64; 3]>]) {
        self.others.kernel_inputs(zones, inputs);
    }

    fn kernels(&self, inputs: [f64; 3]) -> Kernels {
        self.others.kernels(inputs)
    }
}

/// A bath in which nothing else makes heavy flavors.
const PROBLEM: &str = r#"
    grid.x1 = { max = "km", zones = 4 }
    eos.kind = "nuclear"
    initial = { density = 1e12, temperature = 8, ye = 0.2, radiation = 0 }
    radiation = { particles = "neutrinos", flavors = 3, coupling = "none", groups.edges = [5, 10, 20, 40] }
    opacity = { kind = "nuclear", electron_scattering = false, pairs = false, bremsstrahlung = false }
    time = { end = 1e-4, step = 2e-7 }
"#;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let problem = Problem::parse(PROBLEM, &[])?;
    let usual = Model::new(problem.clone(), Inputs::default())?;
    let (others, spectrum) = usual.rates().zip(usual.spectrum()).ok_or("no radiation")?;
    let mut inputs = Inputs::default();
    inputs.equation_of_state = Some(usual.equation_of_state().clone());
    inputs.rates = Some(Arc::new(WithNewProcess { others: others.clone(), spectrum: spectrum.clone() }));
    let mut simulation = Simulation::alone(Model::new(problem, inputs)?)?;
    while !simulation.finished() {
        simulation.step()?;
    }

    let datasets = simulation.datasets();
    let heavy = datasets.iter().find(|dataset| dataset.path == "radiation/nux").ok_or("no heavy flavors")?;
    for (group, (&energy, &states)) in spectrum.energies().iter().zip(spectrum.states()).enumerate() {
        let occupancy = heavy.values[[0, 0, group]] / (states * energy * MEV);
        let filled = occupancy * (1.0 + exp(energy / 8.0));
        let expected = 1.0 - exp(-LIGHT_SPEED * new_opacity(1e12, energy) * simulation.time());
        println!("{energy:4} MeV: {filled:.4} of the way to equilibrium; expected {expected:.4}");
        assert!((filled / expected - 1.0).abs() < 0.01);
    }
    Ok(())
}
