//! Stars whose files give no temperature or no Ye.

use crate::built_in::written;
use nurad_core::constants::GRAVITATION;
use nurad_core::problem::Problem;
use nurad_core::star::Profile;
use nurad_core::{Inputs, Model, SetupError, Simulation};

fn volume(radius: f64) -> f64 {
    4.0 / 3.0 * std::f64::consts::PI * nurad_core::math::cube(radius)
}

/// A uniform ball in a `.short` file whose first row is the centre, with zeros for T and Ye.
fn cold_ball() -> String {
    let row = |point: u32| {
        let radius = 1e7 * f64::from(point);
        format!("{} {:e} {radius:e} 0.0 1e9 0.0 0.0 0.0\n", point + 1, 1e9 * volume(radius))
    };
    format!("11\n{}", (0..11).map(row).collect::<String>())
}

fn start(overrides: &[&str]) -> Result<Simulation, SetupError> {
    let text = "grid = { geometry = 'spherical', x1 = { max = 1e8, zones = 8 } }
        initial.profile = 'ball.short'
        gravity.kind = 'monopole'
        time = { end = 1e-3, step = 1e-4 }";
    let overrides: Vec<String> = overrides.iter().map(|&one| one.to_owned()).collect();
    let mut inputs = Inputs::default();
    inputs.profile = Some(cold_ball().into_bytes());
    Model::new(Problem::parse(text, &overrides).unwrap(), inputs).and_then(Simulation::alone)
}

#[test]
fn a_star_without_temperature_or_ye_runs_on_matter_that_needs_none() {
    let star = Profile::read(cold_ball().as_bytes()).unwrap();
    let mapped = star.onto(&[0.0, 3e6, 1e8]);
    assert!(
        mapped.density.iter().all(|density| (density / 1e9 - 1.0).abs() < 1e-12)
            && star.warnings(false, false).is_empty()
    );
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
        let free_fall = -GRAVITATION * 1e9 * volume(5e7) / (5e7 * 5e7) * 1e-3;
        assert!((speeds[[0, 4]] / free_fall - 1.0).abs() < 0.01, "{overrides:?}: {speeds}");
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
    let error = Profile::read(cold_ball().replacen(" 0.0 1e9", " 5e9 1e9", 3).as_bytes()).unwrap_err();
    assert!(error.to_string().contains("line 5: the temperature is 0 here"), "{error}");
}

#[test]
fn ye_is_needed_only_by_an_equation_of_state_that_uses_it() {
    let rows: String = (1..=12).map(|n| format!("{n}e7 5e9 -1e6 1e9\n")).collect();
    let model = |eos: &str| {
        let mut inputs = Inputs::default();
        inputs.profile = Some(format!("r_outer T v rho\n{rows}").into_bytes());
        Model::new(
            written(&format!("initial.profile=star; eos.kind={eos}; grid.x1.max=9e7; time.end=1")),
            inputs,
        )
    };
    assert!(model("ideal").is_ok() && model("nuclear").err().unwrap().message.contains("name one `ye`"));
}
