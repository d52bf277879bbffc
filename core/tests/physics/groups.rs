//! Formulas that name a group's edges and width.

use crate::built_in::dataset;
use nurad_core::problem::Problem;
use nurad_core::{Inputs, Model, Simulation};

/// One opaque zone, with groups that are 1, 2 and 4 MeV wide.
const BOX: &str = r#"
    grid.x1 = { max = 1, zones = 1 }
    initial = { density = 1, temperature = 1e-3, radiation = 0 }
    radiation = { particles = "classical", groups.edges = [1, 2, 4, 8], coupling = "none", limiter = "none" }
    opacity.scattering = "2 * c / 3"
    time = { end = 1, step = 1 }
"#;

fn parse(overrides: &[&str]) -> Result<Problem, String> {
    let overrides: Vec<String> = overrides.iter().map(|&one| one.to_owned()).collect();
    Problem::parse(BOX, &overrides).map_err(|error| error.to_string())
}

/// The energy in each group after one second.
fn energies(overrides: &[&str]) -> Vec<f64> {
    let model = Model::new(parse(overrides).unwrap(), Inputs::default());
    let mut simulation = model.and_then(Simulation::alone).unwrap();
    simulation.step().unwrap();
    dataset(&simulation, "radiation/classical").into_iter().collect()
}

#[track_caller]
fn assert_energies(overrides: &[&str], expected: [f64; 3]) {
    let found = energies(overrides);
    let is_near = found.iter().zip(expected).all(|(found, expected)| (found / expected - 1.0).abs() < 1e-6);
    assert!(is_near, "{overrides:?} gives {found:?}");
}

#[test]
fn every_spectrum_can_give_each_group_its_integral() {
    let integral = "(energy_max^3 - energy_min^3) / energy_width";
    for key in ["initial.radiation", "opacity.source"] {
        assert_energies(&[&format!("{key}={integral}")], [7.0, 56.0, 448.0]);
    }
    // Diffusion crosses half the zone at 1 cm/s, so one implicit step brings in half of what lies beyond.
    for (condition, scale) in [("dirichlet", "1"), ("incoming_flux", "c / 4")] {
        assert_energies(
            &[&format!("boundaries.x1_min.radiation.{condition}={scale} * {integral}")],
            [3.5, 28.0, 224.0],
        );
    }
    // One implicit step fills a share cκ / (1 + cκ) of the equilibrium.
    let equilibrium = format!("opacity.equilibrium={integral}");
    assert_energies(&[&equilibrium, "opacity.absorption=energy_min / c"], [3.5, 56.0 / 1.5, 448.0 / 1.25]);
}

#[test]
fn a_kernel_sees_the_group_that_particles_leave() {
    let scattered =
        |kernel: &str| energies(&["initial.radiation=1", &format!("opacity.inelastic=1e-32 * {kernel}")]);
    let by_edges = scattered("(energy_min + energy_max + energy_width)");
    assert_eq!(by_edges, scattered("if(energy < 2, 4, if(energy < 4, 8, 16))"));
    assert!(by_edges[2] < 3.9, "{by_edges:?}");
}

#[test]
fn a_check_sees_the_edges_of_each_group() {
    let check =
        "exact.checks.radiation={ value = 'energy_max + energy_width', where = 'energy_min > 1', bound = 1 }";
    let problem = parse(&["initial.radiation=if(energy < 4, 6, 12)", check]).unwrap();
    assert!(nurad_verify::run(&problem, &Inputs::default()).unwrap()[0].error < 1e-12);
}

#[test]
fn a_parameter_of_the_same_name_keeps_its_meaning() {
    for name in ["energy_min", "energy_max", "energy_width"] {
        for spelling in [name.to_owned(), name.to_uppercase()] {
            let text = format!("{BOX}\n[parameters]\n{spelling} = 3\ntwice = '2 * {name}'");
            let problem = Problem::parse(&text, &[format!("initial.radiation={name} + twice")]).unwrap();
            let simulation = Model::new(problem, Inputs::default()).and_then(Simulation::alone).unwrap();
            assert_eq!(
                dataset(&simulation, "radiation/classical").into_iter().collect::<Vec<_>>(),
                [9.0, 18.0, 36.0]
            );
        }
    }
}

#[test]
fn grey_radiation_has_no_edges() {
    let message = parse(&["radiation.groups=grey", "opacity.scattering=energy_width"]).unwrap_err();
    assert!(message.contains("`energy_width`, which needs `radiation.groups`"), "{message}");
}
