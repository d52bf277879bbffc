//! Stars without a velocity, a temperature or a Ye, and stars that rotate.

use super::files::{short, table};
use super::rival_columns::moving;
use super::*;
use crate::problem::Problem;
use crate::{Inputs, Model, SetupError, Simulation};

fn doubts(text: &str) -> Vec<String> {
    Profile::read(text.as_bytes()).unwrap().doubts(false, false)
}

fn rotating_short(omega: impl Fn(f64) -> f64) -> String {
    table("12", |[n, m, r, t, d, v, y, _]| format!("{n} {m:e} {r:e} {t:e} {d:e} {v:e} {y:e} {:e}", omega(n)))
}

#[test]
fn a_star_with_velocities_that_does_not_rotate_raises_no_doubt() {
    for text in [short(), rotating_short(|_| 5e-14), moving("u v w", "velocity 0 0"), moving("v w", "0 1")] {
        assert_eq!(doubts(&text), [""; 0]);
    }
}

#[test]
fn a_missing_velocity_is_a_doubt() {
    for text in [moving("entropy", "1"), moving("u", "energy")] {
        assert!(
            matches!(&doubts(&text)[..], [only] if only.contains("at rest") && only.contains("`velocity`"))
        );
    }
}

#[test]
fn rotation_is_a_doubt_in_every_format() {
    let body = |contents: &str| moving("", contents).split_once('\n').unwrap().1.to_owned();
    let kepler = "cell outer radius  cell density  cell temperature  cell Y_e  cell outer velocity  cell angular velocity";
    for text in [
        rotating_short(|zone| -2.0 / zone),
        format!("{kepler}\n{}", body("velocity 2")),
        format!("number of variables = 5\ndens\ntemp\nye\nvelx\nvelz\n{}", body("velocity spin")),
        format!(
            "num_zones\n12\n\nradius_cm rho temperature ye velocity log_omega\n{}",
            body("velocity 0.30103")
        ),
        moving("v Omega[rad/s]", "velocity 2"),
        moving("v_r v_phi", "velocity spin"),
        moving("u v w", "velocity 0 spin"),
    ] {
        assert!(matches!(&doubts(&text)[..], [only] if only.contains(" 2 rad/s at the centre")), "{text}");
    }
    assert!(doubts(&rotating_short(|zone| zone - 1.0))[0].contains("up to 11 rad/s"));
}

#[test]
#[ignore = "needs NURAD_DATA"]
fn of_the_real_stars_only_those_that_rotate_raise_a_doubt() {
    assert!(real("progenitors/kepler_rotating/35OC@presn").doubts(false, false)[0].contains("1.9787 rad/s"));
    for path in [
        "short/s15s7b2.short",
        "short/s20WH07.short",
        "flash/d96InitModel.txt",
        "kepler_v10201/s15presn",
        "kepler_sukhbold2016_tabbed/s9.0_presn",
        "mesa/CC.mod",
    ] {
        assert_eq!(real(&format!("progenitors/{path}")).doubts(false, false), [""; 0], "{path}");
    }
}

/// A uniform ball in a `.short` file whose first row is the centre, with zeros for T and Ye.
fn cold_ball() -> String {
    let row = |point: u32| {
        let radius = 1e7 * f64::from(point);
        format!("{} {:e} {radius:e} 0.0 1e9 0.0 0.0 0.0\n", point + 1, 1e9 * volume(0.0, radius))
    };
    format!("11\n{}", (0..11).map(row).collect::<String>())
}

fn start(overrides: &[&str]) -> Result<Simulation, SetupError> {
    let text = "grid = { geometry = 'spherical', x1 = { max = 1e8, zones = 8 } }
        initial.profile = 'ball.short'
        gravity.kind = 'monopole'
        time = { end = 1e-3, step = 1e-4 }";
    let overrides: Vec<String> = overrides.iter().map(|&one| one.to_owned()).collect();
    let inputs = Inputs { profile: Some(cold_ball().into_bytes()), ..Inputs::default() };
    Model::new(Problem::parse(text, &overrides).unwrap(), inputs).and_then(Simulation::alone)
}

#[test]
fn a_star_without_temperature_or_ye_runs_on_matter_that_needs_none() {
    let star = Profile::read(cold_ball().as_bytes()).unwrap();
    let mapped = star.onto(&[0.0, 3e6, 1e8]);
    assert!(difference(&mapped.density, &[1e9; 2]) < 1e-12 && star.doubts(false, false).is_empty());
    assert_eq!([mapped.temperature, mapped.ye], [[0.0; 2]; 2]);
    for overrides in [
        &["eos.kind=hybrid"][..],
        &["eos.kind=hybrid", "initial.pressure=1e28"],
        &["eos.kind=ideal", "initial.pressure=4.9e14 * density^(4/3)"],
        &["eos.kind=nuclear", "initial.temperature=0.5", "initial.ye=0.45"],
    ] {
        let mut simulation = start(overrides).unwrap();
        while !simulation.finished() {
            simulation.step().unwrap();
        }
        let history = simulation.history();
        assert!(history.iter().all(|(_, value)| value.is_finite()), "{overrides:?}: {history:?}");
        // The pressure is uniform, so the inside of the ball starts to fall freely.
        let speeds = simulation.datasets().into_iter().find(|it| it.path == "gas/v1").unwrap().values;
        let free_fall = -crate::constants::GRAVITATION * 1e9 * volume(0.0, 5e7) / (5e7 * 5e7) * 1e-3;
        assert!(difference(&[speeds[[0, 4]]], &[free_fall]) < 0.01, "{overrides:?}: {speeds}");
    }
}

#[test]
fn matter_that_needs_them_says_what_the_star_lacks() {
    for (overrides, cause) in [
        (&["eos.kind=nuclear", "grid.x1.max=1e9"][..], "temperature and Ye are zero"),
        (&["eos.kind=nuclear", "initial.ye=0.45"], "temperature is zero"),
        (&["eos.kind=nuclear", "initial.temperature=0.5"], "Ye is zero"),
        (&["eos.kind=ideal"], "temperature is zero"),
        (
            &[
                "eos={ kind = 'formula', pressure = 'density * ye', internal_energy = 'temperature' }",
                "initial.temperature=1",
            ],
            "Ye is zero",
        ),
    ] {
        let error = start(overrides).err().unwrap();
        assert!(error.key == "initial.profile" && error.message.contains(cause), "{error}");
    }
    assert_refused(&cold_ball().replacen(" 0.0 1e9", " 5e9 1e9", 3), "line 5: the temperature is 0 here");
}
