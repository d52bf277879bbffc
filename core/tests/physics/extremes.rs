//! Cases in which codes of this kind are known to fail.

use crate::built_in::{dataset, history, problem, run, watch};
use nurad_core::Simulation;
use nurad_core::constants::LIGHT_SPEED;

fn assert_finite_and_positive(simulation: &Simulation, case: &str) {
    for dataset in simulation.datasets() {
        let lowest = match dataset.path.as_str() {
            "gas/density" => f64::MIN_POSITIVE,
            path if path.starts_with("radiation") || ["gas/pressure", "gas/temperature"].contains(&path) => {
                0.0
            }
            _ => f64::MIN,
        };
        let sound = dataset.values.iter().all(|value| (lowest..f64::INFINITY).contains(value));
        assert!(sound, "{case}: {} at step {}", dataset.path, simulation.steps());
    }
}

#[test]
fn gas_at_rest_in_a_wedge_stays_at_rest() {
    for zones in [1, 16] {
        let simulation = run(
            "sedov",
            &format!(
                "initial.temperature=1; time.max_steps=50; grid.x2={{ min = 0.3, max = 1, zones = {zones} }}"
            ),
        );
        assert!(simulation.steps() > 10);
        assert!(
            ["gas/v1", "gas/v2"]
                .iter()
                .all(|path| dataset(&simulation, path).iter().all(|&speed| speed == 0.0))
        );
    }
}

#[test]
fn pi_typed_by_hand_is_the_axis() {
    let digests = ["pi", "3.14159265", "3.1416"]
        .map(|pi| run("off-centre-pulse", &format!("grid.x2.max={pi}; time.max_steps=3")).digest());
    assert!(digests.iter().all(|digest| *digest == digests[0]));
}

#[test]
fn transparent_and_empty_groups_stay_finite_positive_and_causal() {
    let shared = "grid={ x1 = { max = 1, zones = 40 } }; radiation={ groups.edges = [1e-6, 2e-6, 4e-6] }; opacity={}; boundaries={};
        time={ end = '0.5 / c', step = '0.02 / c' }";
    for case in [
        "opacity.absorption=if(energy < 2e-6, 0, 10); initial.radiation=1e9 * (x1 < 0.3); boundaries.x1_max.radiation=free-streaming",
        "initial.radiation=0",
        "initial.radiation=0; boundaries.x1_min.radiation.dirichlet=1e9",
        "initial.radiation=1e9",
        "initial.radiation=1e9; boundaries.x1_max.radiation=free-streaming",
    ] {
        watch(problem("light-front", &format!("{shared}; {case}")), |simulation| {
            assert_finite_and_positive(simulation, case);
            let (energy, flux) =
                (dataset(simulation, "radiation/photons"), dataset(simulation, "flux/photons"));
            for (face, group) in (1..40).flat_map(|face| [(face, 0), (face, 1)]) {
                let brighter = energy[[0, face - 1, group]].max(energy[[0, face, group]]);
                assert!(
                    flux[[0, face, group]].abs() <= 1.001 * LIGHT_SPEED * brighter,
                    "{case}: face {face}"
                );
            }
        });
    }
}

#[test]
fn coupling_of_any_stiffness_converges_and_conserves() {
    for (name, power) in
        ["planck", "fermi-dirac"].into_iter().flat_map(|name| (-6..=10).map(move |power| (name, power)))
    {
        let mut simulation = run(name, &format!("parameters.stiffness=1e{power}"));
        assert_eq!(history(&mut simulation, "retries"), 0.0, "{name} at 1e{power}");
        for column in ["energy_error", "lepton_error"] {
            assert!(history(&mut simulation, column).abs() < 1e-13, "{column} of {name} at 1e{power}");
        }
    }
}

/// The flux that a step really used is found from the energy that it left beyond each face.
#[test]
fn no_step_of_a_light_front_carries_more_than_light_could() {
    let along_theta = "grid.x1.zones=2; grid.x2.zones=zones; boundaries={ x2_min.radiation.dirichlet = 1 }";
    for (courant, direction) in
        [0.05, 0.5, 2.0].into_iter().flat_map(|courant| [(courant, ""), (courant, along_theta)])
    {
        let (mut before, mut fastest) = (vec![1e-10; 100], 0.0_f64);
        watch(problem("light-front", &format!("parameters.courant={courant}; {direction}")), |simulation| {
            let energy = dataset(simulation, "radiation/classical");
            let after: Vec<f64> =
                (0..100).map(|n| energy[if direction.is_empty() { [0, n, 0] } else { [n, 0, 0] }]).collect();
            for face in (1..100).filter(|&face| after[face - 1] > 1e-4) {
                let crossed: f64 = (face..100).map(|n| after[n] - before[n]).sum();
                fastest = fastest.max(crossed / (courant * after[face - 1]));
            }
            before = after;
        });
        assert!((0.9..1.002).contains(&fastest), "{fastest} c at a Courant number of {courant} {direction}");
    }
}

/// `make test-examples` runs them at full size, and the stars too.
#[test]
fn every_problem_runs_to_its_end_at_both_ends_of_its_sliders() {
    let mut count = 0;
    for name in nurad_problems::all().iter().map(|built_in| built_in.name) {
        let plain = problem(name, "");
        let smaller = if plain.category == "Showcase" { "grid.x1.zones=32; grid.x2.zones=32" } else { "" };
        for end in [0, 1].into_iter().filter(|_| plain.initial.star.is_none()) {
            let sliders = plain
                .parameters
                .iter()
                .filter_map(|slider| Some(format!("parameters.{}={};", slider.name, slider.range?[end])));
            let sliders: String = sliders.collect();
            if !sliders.is_empty() {
                count += 1;
                println!("{name}: {sliders}");
                assert_finite_and_positive(&run(name, &format!("{sliders} {smaller}")), name);
            }
        }
    }
    assert!(count > 40);
}
