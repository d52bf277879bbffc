//! Rotation about the axis. Its known answers are the problems `rigid-rotation`, `rotating-polytrope` and `spin-up`.

use crate::built_in::{dataset, history, problem, run, watch, written};
use nurad_core::constants::GRAVITATION;
use nurad_core::math::{cos, sin, square};
use nurad_core::problem::Problem;
use nurad_core::{Inputs, Model, Simulation};
use std::f64::consts::PI;

fn assert_balanced(run: &mut Simulation) {
    for column in ["angular_momentum_error", "energy_error", "mass_error"] {
        assert!(history(run, column).abs() < 1e-13, "{column}: {}", history(run, column));
    }
}

#[test]
fn a_blast_through_sheared_gas_and_out_of_the_grid_keeps_the_budget() {
    let sphere = "grid={ geometry = 'spherical', x1 = { max = 1, zones = 24 }, x2.zones = 12 }; hydro.angular_coarsening=true";
    let drum = "grid={ geometry = 'cylindrical', x1 = { max = 1, zones = 16 }, x2 = { max = 1, zones = 16 } }; boundaries.x2_max.gas=flat";
    let shells = "grid={ geometry = 'spherical', x1 = { max = 1, zones = 40 } }; gravity.kind=uniform; gravity.g1=-1; turbulence.mixing_length=1";
    for grid in [sphere, drum, shells] {
        let keys = format!(
            "{grid}; boundaries.x1_max.gas=flat; time.end=0.5; hydro.density_floor=0.3
            ; initial={{ density = 1, pressure = '1 + 30 * exp(-30 * ((x1 - 0.3)^2 + 0.01 * x2^2))', angular_velocity = '4 * cos(4 * x1 + x2)' }}"
        );
        let mut end = watch(written(&keys), |_| {});
        assert!(
            history(&mut end, "angular_momentum_lost").abs() > 0.01 && history(&mut end, "floor_mass") > 0.0
        );
        assert_balanced(&mut end);
    }
}

#[test]
fn gas_that_circulates_along_the_axis_leaves_no_angular_momentum_there() {
    let keys = |zones: usize| {
        format!(
            "grid={{ geometry = 'cylindrical', x1 = {{ max = 1, zones = {zones} }}, x2 = {{ max = 1, zones = {zones} }} }}
            ; initial={{ density = 1, pressure = 20, angular_velocity = 0.01 }}; time.end=0.3
            ; initial.v1='sin(pi * x1) * (1 - 2 * x2^2)'; initial.v2='-pi / 2 * cos(pi * x1) * x2 * (1 - x2^2)'"
        )
    };
    // On the axis Ω/ρ grows as the gas is stretched along it, which a dye of its first height shows.
    let [coarse, fine] = [24, 48].map(|zones| {
        let end = watch(written(&format!("{}; initial.fractions.height='x1'", keys(zones))), |_| {});
        let [rate, density, height] = ["angular_velocity", "density", "fractions/height"]
            .map(|name| dataset(&end, &format!("gas/{name}")));
        let error = |i: usize| {
            let stretch = 2.0 / zones as f64 / (height[[0, i + 1]] - height[[0, i - 1]]);
            (rate[[0, i]] / (0.01 * density[[0, i]] * stretch) - 1.0).abs()
        };
        (zones / 4..3 * zones / 4).map(error).fold(0.0, f64::max)
    });
    assert!(fine < 0.01 && fine < 0.4 * coarse, "{coarse}, {fine}");
}

#[test]
fn a_shell_feels_two_thirds_of_the_equators_centrifugal_force() {
    let keys =
        "grid={ geometry = 'spherical', x1 = { max = 1, zones = 40 } }; time={ step = 1e-4, max_steps = 1 }
        ; initial={ density = 1, pressure = 1, angular_velocity = 3 }";
    let velocity = dataset(&watch(written(keys), |_| {}), "gas/v1")[[0, 20]];
    assert!((velocity / (1e-4 * 2.0 / 3.0 * square(3.0) * 0.5) - 1.0).abs() < 1e-5, "{velocity}");
}

#[test]
fn shells_that_fall_in_from_beyond_the_grid_keep_their_angular_momentum() {
    // A uniform sphere of dust falls as one, to cos²β of its radius, where β + sin β cos β = t √(8πG/3).
    let keys = "grid={ geometry = 'spherical', x1 = { max = 1, zones = 60 } }; gravity.kind=monopole
        ; initial={ density = 1, pressure = 1e-14, angular_velocity = 1e-7 }; boundaries.x1_max.gas=envelope
        ; time={ end = 1500, max_step = 5 }";
    let mut end = watch(written(keys), |_| {});
    let fallen = 1500.0 * (8.0 * PI * GRAVITATION / 3.0).sqrt();
    let angle = (0..20).fold(0.5, |angle, _| angle + 0.5 * (fallen - angle - 0.5 * sin(2.0 * angle)));
    for rate in dataset(&end, "gas/angular_velocity") {
        assert!((rate / 1e-7 * square(square(cos(angle))) - 1.0).abs() < 0.01, "{rate}");
    }
    assert!(history(&mut end, "angular_momentum_error").abs() < 1e-13);
}

#[test]
fn a_rotation_of_zero_changes_no_bit() {
    let [plain, still] =
        ["", "initial.angular_velocity=0"].map(|key| run("polytrope", &format!("time.max_steps=5; {key}")));
    assert_eq!(plain.digest(), still.digest());
    assert_eq!(dataset(&still, "gas/angular_velocity").sum(), 0.0);
}

#[test]
fn a_stars_own_rotation_is_kept_unless_it_is_declined() {
    let start = |omega: fn(f64) -> f64, keys: &str| {
        let row = |zone: i32| {
            let radius = 1e7 * f64::from(zone);
            format!("{radius:e} {:e} 5e9 0.45 0 {:e}\n", 1e9 / f64::from(zone), omega(radius))
        };
        let text = format!(
            "radius[cm] density temperature[K] ye velocity omega\n{}",
            (1..=30).map(row).collect::<String>()
        );
        let (mut inputs, keys) =
            (Inputs::default(), format!("initial={{ profile = 'star' }}; grid.x1.max=2e8; {keys}"));
        inputs.profile = Some(text.into_bytes());
        Model::new(problem("rotating-collapse", &keys), inputs).and_then(Simulation::alone)
    };
    let law = |radius: f64| radius / 1e8 - 3.0;
    let kept = start(law, "").unwrap();
    let (rates, radius) = (dataset(&kept, "gas/angular_velocity"), kept.model().centres(0)[220]);
    assert!((rates[[0, 220]] - law(radius)).abs() < 1e-12 && rates[[15, 220]] == rates[[0, 220]]);
    let has_warning = |run: &Simulation| run.warnings().iter().any(|warning| warning.contains("rotation"));
    assert!(!has_warning(&kept) && has_warning(&start(law, "initial.angular_velocity=0").unwrap()));
    let refusal = start(|_| 0.0, "initial.angular_velocity=profile").err().unwrap().to_string();
    assert!(refusal.contains("has no rotation"), "{refusal}");
    let gapped = |radius: f64| if radius == 5e7 { f64::NAN } else { 1.0 };
    let refusal = start(gapped, "").err().unwrap().to_string();
    assert!(
        refusal.contains("5.0000e7 cm") && start(gapped, "initial.angular_velocity=none").is_ok(),
        "{refusal}"
    );
}

#[test]
fn rotation_without_an_axis_or_without_its_file_is_refused() {
    let refusal = |keys: &[&str]| {
        let text = "grid.x1 = { max = 1, zones = 4 }\ninitial = { density = 1, pressure = 1 }\ntime.end = 1";
        Problem::parse(text, &keys.iter().map(|key| key.to_string()).collect::<Vec<_>>())
            .unwrap_err()
            .describe("")
    };
    assert!(refusal(&["initial.angular_velocity=1"]).contains("Cartesian"));
    assert!(refusal(&["initial.angular_velocity=1", "grid.geometry=cylindrical"]).contains("zones along x2"));
    assert!(
        refusal(&["initial.angular_velocity=profile", "grid.geometry=spherical"]).contains("initial.profile")
    );
}
