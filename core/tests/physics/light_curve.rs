//! Stars that are blown up by a bomb.

use crate::built_in::{dataset, history, problem, run};
use nurad_core::constants::{DAY, SOLAR_MASS};
use nurad_core::math::{exp, pow};
use nurad_core::{Inputs, Model};

#[test]
fn a_supergiant_has_the_plateau_of_popov_and_the_tail_of_its_nickel() {
    let mut simulation =
        run("light-curve", "grid.x1.zones=70; time={ end = '200 * day', max_step = 'day / 2' }");
    let summary = simulation.summary();
    let (explosion, light) = (summary.explosion.unwrap(), summary.light_curve.unwrap());
    assert!(summary.warnings.is_empty() && summary.mass_error.abs() < 1e-12, "{:?}", summary.warnings);
    assert!((explosion.final_energy.unwrap() / 1e51 - 1.0).abs() < 0.03, "{explosion:?}");
    assert!(
        (explosion.nickel_mass.unwrap() / 0.05 - 1.0).abs() < 0.01 && explosion.fallback_mass.unwrap() < 0.01
    );
    // Popov's (1993) scalings, for 12 solar masses and 700 solar radii.
    let popov =
        [1.8e42 * pow(1.2, -0.5) * pow(1.4, 2.0 / 3.0), 96.0 * DAY * pow(1.2, 0.5) * pow(1.4, 1.0 / 6.0)];
    for (found, expected) in [light.plateau_luminosity, light.plateau_end].into_iter().zip(popov) {
        assert!((found.unwrap() / expected - 1.0).abs() < 0.3, "{light:?}");
    }
    let cobalt = 0.05 * SOLAR_MASS * 7.29e9 * exp(-200.0 / 111.3);
    assert!((history(&mut simulation, "bolometric_luminosity") / cobalt - 1.0).abs() < 0.1);
}

#[test]
fn mixing_moves_the_nickel_and_keeps_its_mass() {
    let [plain, mixed] = [0.0, 1.0].map(|width| {
        let mut simulation = run("light-curve", &format!("parameters.mixing={width}; time.max_steps=0"));
        let (nickel, density) =
            (dataset(&simulation, "gas/fractions/ni56"), dataset(&simulation, "gas/density"));
        let cubes: Vec<f64> = simulation.faces(0).iter().map(|&face| face * face * face).collect();
        let mass: f64 = (0..density.len())
            .map(|n| 4.18879 * (cubes[n + 1] - cubes[n]) * density[[0, n]] * nickel[[0, n]])
            .sum();
        assert!((mass / SOLAR_MASS / 0.05 - 1.0).abs() < 1e-5, "{mass:e}");
        assert_eq!(history(&mut simulation, "source_energy"), 0.0);
        nickel.iter().filter(|&&fraction| fraction > 1e-4).count()
    });
    assert!(mixed > plain + 10, "{mixed} zones for {plain}");
}

#[test]
fn what_cannot_be_blown_up_is_refused_before_the_first_step() {
    for (keys, key) in [
        ("bomb.mass_cut=30 * Msun", "bomb.mass_cut"),
        ("bomb.nickel_mass=20 * Msun", "bomb.nickel_mass"),
        ("initial.star.radius=700", "initial.star"),
        ("initial.star={ infall = 1 }", "initial.star"),
        ("initial.wind={ mass_loss = 1e-3, radius = 1e15 }", "initial.wind"),
        ("initial.wind={ mass_loss = 1e23, radius = 1000 }", "initial.wind"),
    ] {
        assert_eq!(Model::new(problem("light-curve", keys), Inputs::default()).err().unwrap().key, key);
    }
    for keys in
        ["bomb.mass_cut=1.4", "bomb.final_energy=1", "grid.x1.max=1e13", "grid.x2.zones=4", "eos.kind=ideal"]
    {
        assert!(problem("light-curve", "").with(&[keys.into()]).is_err(), "{keys}");
    }
}

#[test]
fn a_star_with_no_envelope_is_refused_before_its_collapse() {
    let error =
        Model::new(problem("type-ii", "initial.star={ infall = 1 }"), Inputs::default()).err().unwrap();
    assert!(error.to_string().contains("no envelope"), "{error}");
    for keys in
        ["grid.x2.zones=4", "hydro.burning=false", "ejecta.mixing_width=0.4", "ejecta.snapshot_every=5"]
    {
        assert!(problem("type-ii", "").with(&[keys.into()]).is_err(), "{keys}");
    }
}

#[test]
fn a_wind_adds_its_mass_and_delays_the_light() {
    let [bare, windy] = ["", "initial.wind={ mass_loss = 6.3e24, radius = 1.5e14 }"]
        .map(|wind| run("light-curve", &format!("grid.x1.zones=70; time.end=8 * day; {wind}")));
    let [bare_light, light] = [&bare, &windy].map(|it| it.summary().light_curve.unwrap());
    assert!(light.breakout_time > bare_light.breakout_time + DAY && windy.warnings().is_empty(), "{light:?}");
    let [bare, windy] = [bare, windy].map(|mut it| history(&mut it, "mass") + history(&mut it, "mass_lost"));
    assert!(((windy - bare) / (6.3e24 / 1e6 * (1.5e14 - 700.0 * 6.957e10)) - 1.0).abs() < 0.01);
}

#[test]
fn a_formula_sees_the_free_electrons() {
    let slab = |kelvin: f64| {
        let keys = format!(
            "grid.x1={{ max = 1e12, zones = 20 }}; eos.kind=ionising; hydro.enabled=false
            ; initial={{ density = 1e-12, temperature = '{kelvin} * kelvin', radiation = 1, fractions.h1 = 1 }}
            ; radiation={{ coupling = 'none', limiter = 'none' }}; opacity={{ scattering = '1e3 * density * electrons * hydrogen' }}
            ; boundaries={{ x1_min.radiation.dirichlet = 1, x1_max.radiation.dirichlet = 0 }}; time.end=1e6"
        );
        let simulation = crate::built_in::watch(crate::built_in::written(&keys), |_| {});
        dataset(&simulation, "flux/photons")[[0, 10, 0]]
    };
    // Hydrogen is 8.05% ionised at 6000 K.
    assert!((slab(1e5) / slab(6000.0) / 0.0805 - 1.0).abs() < 0.01);
}
