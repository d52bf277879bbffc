//! A star's edges, its budget and its diagnostics.

use crate::built_in::{dataset, history, problem, run, watch};
use nurad_core::problem::Problem;
use nurad_core::{Inputs, Model, Simulation};

/// A cheap collapse: the built-in star's matter and a little less pressure, with no neutrinos.
const PLAIN: &str = "radiation=; opacity=; initial.star.infall=4; time.after_bounce=; output.snapshot_every=";

fn mass_inside(simulation: &Simulation, radius: f64) -> f64 {
    let (faces, density) = (simulation.model().faces(0), dataset(simulation, "gas/density"));
    let cube = |face: f64| nurad_core::math::cube(face.min(radius));
    faces
        .windows(2)
        .zip(&density)
        .map(|(ends, density)| 4.18879 * density * (cube(ends[1]) - cube(ends[0])))
        .sum()
}

/// The star drains into a hole, so that steps are long.
fn draining(edge: &str, boundary: &str, zones: usize) -> Simulation {
    let grid = format!("grid.x1={{ min = '400 * km', max = '{edge} * km', zones = {zones}, ratio = 1.03 }}");
    let edges = format!("boundaries={{ x1_min.gas = 'flat', x1_max.gas = '{boundary}' }}");
    run("collapse", &format!("{PLAIN}; {grid}; {edges}; gravity.relativistic=false; time.end=0.8"))
}

#[test]
fn an_envelope_feeds_the_grid_as_the_rest_of_the_star_would() {
    // Zones grow as the radius does, so the two grids are alike where they overlap.
    let rate =
        |mut simulation: Simulation| (history(&mut simulation, "accretion_rate"), simulation.warnings());
    let (whole, _) = rate(draining("25000", "reflecting", 140));
    let (enveloped, warnings) = rate(draining("2500", "envelope", 62));
    assert!(
        (enveloped / whole - 1.0).abs() < 0.05 && warnings.is_empty(),
        "{enveloped} for {whole}: {warnings:?}"
    );
}

#[test]
fn an_edge_that_makes_up_mass_is_warned_of() {
    let warnings = |edge: &str| {
        let grid = "grid.x1={ max = '1500 * km', zones = 100 }; time.end=0.15";
        run("collapse", &format!("{PLAIN}; {grid}; boundaries.x1_max.gas={edge}")).warnings()
    };
    let is_fed = |warnings: Vec<String>| warnings.iter().any(|warning| warning.contains("has fed the star"));
    assert!(is_fed(warnings("flat")) && !is_fed(warnings("envelope")));
}

#[test]
fn a_star_with_its_centre_cut_out_falls_as_the_whole_one_does() {
    let speed_at_600_km = |min: u32| {
        let grid =
            format!("grid.x1={{ min = '{min} * km', max = '2000 * km', zones = {} }}", (2000 - min) / 20);
        let simulation = run(
            "collapse",
            &format!(
                "{PLAIN}; {grid}; initial.pressure=0.9 * 4.9e14 * density^(4/3); eos={{ gamma = 1.4 }}; gravity.relativistic=false; time.end=0.01"
            ),
        );
        dataset(&simulation, "gas/v1")[[0, (600 - min as usize) / 20]]
    };
    let [whole, cut] = [0, 300].map(speed_at_600_km);
    assert!((cut / whole - 1.0).abs() < 1e-3, "{cut} for {whole}");
}

#[test]
fn a_grid_without_an_edge_is_fitted_to_the_star_and_says_so() {
    let text = "eos.kind = 'nuclear'\ninitial.star = {}\ngravity.kind = 'monopole'\ntime.end = 1";
    let model = Model::new(Problem::parse(text, &[]).unwrap(), Inputs::default()).unwrap();
    let (edge, simulation) = (model.faces(0)[300], Simulation::alone(model.clone()).unwrap());
    let dynamical =
        (edge * edge * edge / (nurad_core::constants::GRAVITATION * mass_inside(&simulation, edge))).sqrt();
    assert!((0.95..=1.0).contains(&dynamical), "{dynamical} s at {edge:e} cm");
    let again = Problem::parse(&model.problem().to_toml(), &[]).unwrap();
    assert_eq!(again.grid.axes[0].max, edge);
    let error =
        Problem::parse("grid.x1.zones = 4\ninitial = { density = 1, pressure = 1 }\ntime.end = 1", &[])
            .unwrap_err();
    assert_eq!(error.key, "grid.x1.max");
}

#[test]
fn a_closed_relativistic_star_loses_nothing_and_shows_the_potential_s_work() {
    let mut simulation = run(
        "hybrid-collapse",
        "gravity.relativistic=true; grid.x1={ max = 1.5e8, zones = 150, first_width = 1e5, uniform_zones = 20 }",
    );
    assert_eq!(history(&mut simulation, "energy_lost"), 0.0);
    assert!(history(&mut simulation, "potential_work").abs() > 1e51);
    assert!(history(&mut simulation, "energy_error").abs() < 1e-12);
}

#[test]
fn a_radiating_star_keeps_its_energy_with_other_limiters_and_its_diagnostics_do_not_jump() {
    for limiter in ["bruenn", "minerbo"] {
        let small = format!(
            "grid.x1={{ max = 3e8, zones = 70, first_width = 2e5, uniform_zones = 10 }}; initial.star.infall=8; time.after_bounce=0.03;
            radiation.flavors=1; radiation.groups={{ min = 1, max = 600, count = 11 }}; radiation.limiter={limiter}; time.gas_steps=1; hydro.implicit_sound=false;
            opacity.electron_scattering=false; opacity.pairs=false; opacity.bremsstrahlung=false; opacity.ion_correlations=false;
            opacity.weak_magnetism=false"
        );
        let mut rows = Vec::new();
        watch(problem("collapse", &small), |simulation| {
            let row = simulation.history();
            let columns = ["energy_drift", "spared_energy", "gain_heating", "gain_mass", "shock_radius"];
            rows.push(columns.map(|name| row.iter().find(|column| column.0 == name).unwrap().1));
        });
        // A fiftieth of a supernova.
        let worst = rows.iter().map(|row| row[0].abs() + row[1].abs()).fold(0.0, f64::max);
        assert!(worst < 2e49, "{worst:e} erg with {limiter}");
        let late = &rows[rows.len() - 1000..];
        for column in 2..5 {
            let largest = late.iter().map(|row| row[column]).fold(0.0, f64::max);
            let jump =
                late.windows(2).map(|pair| (pair[1][column] - pair[0][column]).abs()).fold(0.0, f64::max);
            // The shock takes hundreds of steps to cross a zone.
            assert!(
                largest > 0.0 && jump < 0.02 * largest,
                "column {column}: {jump:e} of {largest:e} with {limiter}"
            );
        }
    }
}
