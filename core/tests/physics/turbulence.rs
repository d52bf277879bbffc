//! The STIR model.

use crate::built_in::{dataset, history, watch, written};
use nurad_core::math::tanh;
use nurad_core::problem::Problem;

/// Gas of one density at rest, whose entropy falls upward: ω² = g²/c², and Λ = αP.
const UNSTABLE: &str = "grid.x1={ max = 1, zones = 100 }; gravity={ kind = 'uniform', g1 = -1 };
    initial={ density = 1, pressure = '2 - x1' }";

/// They are small, so that they hardly mix away the ω that drives them.
#[test]
fn eddies_grow_as_a_hyperbolic_tangent() {
    for end in [1.0, 6.0] {
        let run =
            watch(written(&format!("{UNSTABLE}; turbulence.mixing_length=0.003; time.end={end}")), |_| {});
        let energies = dataset(&run, "gas/turbulent_energy");
        for (energy, height) in energies.iter().zip(run.model().centres(0)).skip(5).take(90) {
            let (frequency, length) = ((0.6 / (2.0 - height)).sqrt(), 0.003 * (2.0 - height));
            let exact = frequency * length * tanh(0.5 * frequency * end);
            assert!((energy.sqrt() / exact - 1.0).abs() < 3e-3, "at {height}: {} for {exact}", energy.sqrt());
        }
    }
}

#[test]
fn a_stable_atmosphere_has_none() {
    let stable = format!("{UNSTABLE}; initial={{ density = 'exp(-x1)', pressure = 'exp(-x1)' }}; time.end=3");
    let [plain, stirred] = ["", "turbulence.mixing_length=1.25"]
        .map(|more| watch(written(&format!("{stable}; {more}")), |_| {}));
    assert!(dataset(&stirred, "gas/turbulent_energy").iter().all(|&energy| energy == 0.0));
    assert_eq!(dataset(&plain, "gas/density"), dataset(&stirred, "gas/density"));
}

#[test]
fn nor_has_a_stable_shell_that_flies_apart_in_weak_gravity() {
    let ejecta = "grid={ geometry = 'spherical', x1 = { min = 1, max = 2, zones = 50 } }; time.end=0.05;
        gravity={ kind = 'monopole', central_mass = '0.01 / G' }; turbulence.mixing_length=1.25;
        boundaries={ x1_min.gas = 'flat', x1_max.gas = 'flat' }; initial={ density = 'x1^-4', pressure = 1, v1 = '5 * x1' }";
    let mut end = watch(written(ejecta), |_| {});
    assert!(history(&mut end, "buoyant_work") < 1e-9 * history(&mut end, "kinetic_energy"));
}

#[test]
fn mixing_conserves_what_is_mixed_and_only_buoyancy_makes_energy() {
    let layered = "initial.ye=if(x1 < 0.5, 0.2, 0.4); initial.fractions.dye=if(x1 < 0.5, 1, 0)";
    let mut end =
        watch(written(&format!("{UNSTABLE}; {layered}; turbulence.mixing_length=0.5; time.end=6")), |_| {});
    let dye = dataset(&end, "gas/fractions/dye");
    assert!(dye[[0, 10]] < 0.7 && dye[[0, 90]] > 0.3, "{dye}");
    assert!(((dye * dataset(&end, "gas/density")).sum() / 50.0 - 1.0).abs() < 1e-12);
    let [made, drift, leptons] =
        ["buoyant_work", "energy_drift", "lepton_error"].map(|column| history(&mut end, column));
    assert!(made > 0.01 && drift.abs() < 1e-10 * made && leptons.abs() < 1e-13, "{made} {drift} {leptons}");
}

#[test]
fn it_is_refused_where_it_means_nothing() {
    let text = written(&format!("{UNSTABLE}; turbulence.mixing_length=1; time.end=1")).to_toml();
    for (change, cause) in [("grid.x2.zones=4", "2-D grid"), ("gravity={ kind = 'none' }", "needs gravity")] {
        assert!(
            Problem::parse(&text, &[change.to_owned()]).unwrap_err().to_string().contains(cause),
            "{change}"
        );
    }
}

/// In a shell whose eddies are nearly uniform, a pressure would have next to no force.
#[test]
fn the_eddies_stress_is_radial() {
    let shell = "grid={ geometry = 'spherical', x1 = { min = 1, max = 2, zones = 100 } };
        gravity={ kind = 'monopole', central_mass = '1e9 / G' }; initial={ density = 1e-3, pressure = '1e6 / x1' };
        turbulence.mixing_length=0.3; time.end=1e-4";
    let mut steps = Vec::new();
    let end = watch(written(shell), |run| {
        let fields = ["density", "pressure", "turbulent_energy", "v1"]
            .map(|name| dataset(run, &format!("gas/{name}")));
        steps.push((run.time(), fields));
    });
    let [(earlier, before), _, (later, after)] = &steps[steps.len() - 4..steps.len() - 1] else {
        unreachable!()
    };
    let ([density, pressure, eddies, _], radius) = (&steps[steps.len() - 3].1, end.model().faces(0)[50]);
    let stress = density * eddies;
    let mean = |field: &ndarray::ArrayD<f64>| 0.5 * (field[[0, 49]] + field[[0, 50]]);
    let slope = |field: &ndarray::ArrayD<f64>| (field[[0, 50]] - field[[0, 49]]) / 0.01;
    let acceleration = (after[3][[0, 50]] - before[3][[0, 50]]) / (later - earlier);
    let left = mean(density) * (acceleration + 1e9 / (radius * radius)) + slope(pressure) + slope(&stress);
    let curvature = -2.0 * mean(&stress) / radius;
    assert!((left / curvature - 1.0).abs() < 0.05, "{left} for {curvature}");
    let summary = end.summary();
    assert!(
        summary.energy_error.abs() < 1e-10 && summary.buoyant_work.is_some_and(|work| work > 0.0),
        "{summary:?}"
    );
}
