//! Faces that move along x1, and the implicit sound that goes with them.

use crate::built_in::{dataset, history, problem, run, watch};
use nurad_core::Simulation;

const MOTIONS: [&str; 2] = ["lagrangian", "adaptive"];

/// The furthest that a face has gone, in its first zone's widths.
fn travel(simulation: &Simulation) -> f64 {
    let (first, last) = (simulation.model().faces(0), simulation.faces(0));
    (1..first.len()).map(|n| (last[n] - first[n]).abs() / (first[n] - first[n - 1])).fold(0.0, f64::max)
}

#[test]
fn uniform_gas_stays_uniform_while_faces_sweep_through_it() {
    for geometry in ["cartesian", "spherical"] {
        let blast = format!(
            "grid={{ geometry = '{geometry}', motion = 'adaptive', x1 = {{ min = 0, max = 8, zones = 200 }} }}
            ; parameters.along='x1 - 0.5'"
        );
        let simulation = run("sod", &blast);
        let (first, last) = (simulation.model().faces(0), simulation.faces(0));
        let ahead: Vec<usize> = (0..200).filter(|&n| last[n] > 4.0).collect();
        assert!(ahead.iter().any(|&n| (last[n] - first[n]).abs() > 0.1), "{geometry}");
        for (path, value) in [("gas/density", 0.125), ("gas/pressure", 0.1), ("gas/v1", 0.0)] {
            let field = dataset(&simulation, path);
            let worst = ahead.iter().map(|&n| (field[[0, n]] - value).abs()).fold(0.0, f64::max);
            assert!(worst < 1e-13, "{path} is off by {worst:e} on a {geometry} grid");
        }
    }
}

#[test]
fn no_gas_crosses_a_lagrangian_face() {
    let dyed = "grid.motion=lagrangian; initial.fractions={ inner = 'x1 < 1', outer = 'x1 >= 1' }";
    let simulation = run("contraction", dyed);
    assert!(travel(&simulation) > 10.0);
    let dye = dataset(&simulation, "gas/fractions/inner");
    assert!(dye.iter().all(|share| share * (1.0 - share) < 1e-12), "{dye}");
}

#[test]
fn a_bouncing_star_keeps_its_mass_and_energy() {
    for motion in MOTIONS {
        for sound in [false, true] {
            let keys = format!(
                "grid.x1={{ max = 1.5e8, zones = 80, first_width = 2e5, uniform_zones = 10 }}; grid.motion={motion}
                ; hydro.implicit_sound={sound}; boundaries.x1_max.gas=reflecting"
            );
            let mut simulation = run("hybrid-collapse", &keys);
            let errors = ["mass_error", "energy_error"].map(|column| history(&mut simulation, column).abs());
            assert!(simulation.summary().bounce.is_some() && travel(&simulation) > 3.0, "{motion}");
            assert!(errors[0] < 1e-13 && errors[1] < 1e-11, "{errors:?} on a {motion} mesh");
        }
    }
}

#[test]
fn radiation_and_rotation_are_conserved_in_2d() {
    for motion in MOTIONS {
        let keys = format!("grid.motion={motion}; time={{ max_steps = 20, step = 1e-5, gas_steps = 4 }}");
        let mut worst = [0.0_f64; 4];
        let simulation = watch(problem("every-term", &keys), |simulation| {
            let errors = ["mass_error", "lepton_error", "angular_momentum_error", "energy_error"];
            worst = [0, 1, 2, 3].map(|n| worst[n].max(history(simulation, errors[n]).abs()));
        });
        assert!(travel(&simulation) > 0.1, "{motion}");
        assert!(
            worst[..3].iter().all(|&error| error < 1e-13) && worst[3] < 1e-4,
            "{worst:?} on a {motion} mesh"
        );
    }
}

/// Its radius goes as √K, whatever its mass, and its central density as the inverse cube of that.
#[test]
fn a_slowly_cooled_polytrope_shrinks_in_steps_far_longer_than_sound_takes() {
    let keys = "grid.x2.zones=1; grid.motion=lagrangian; hydro={ implicit_sound = true, heating = 'log(0.7) * k * 0.7^(t / 1e7) * density^2 / 1e7' }
        ; time={ end = 1e7 }";
    let simulation = run("polytrope", keys);
    let (centre, steps) = (dataset(&simulation, "gas/density")[[0, 0]], simulation.steps());
    assert!((centre * nurad_core::math::pow(0.7, 1.5) - 1.0).abs() < 5e-3, "{centre}");
    // Sound crosses a zone at the centre in 34 s.
    assert!(steps < 10_000, "{steps}");
}
