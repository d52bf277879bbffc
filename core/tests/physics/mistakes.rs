//! A value that cannot be used is blamed on the key that gave it, in the zone where it is.

use crate::built_in::problem;
use nurad_core::parallel::Alone;
use nurad_core::{Decomposition, Inputs, Model, SetupError, Simulation};

/// Ten zones of still gas and grey photons.
const SLAB: &str =
    "exact=; grid={ x1 = { max = 1, zones = 10 } }; initial={ density = 1, temperature = 1e-3 };
    radiation={ particles = 'photons', groups = 'grey' }; opacity={ absorption = 1, scattering = 1 };
    hydro.enabled=false; time={ end = 1e-9 }";

fn start(name: &str, overrides: &str) -> Result<Simulation, SetupError> {
    Model::new(problem(name, overrides), Inputs::default()).and_then(Simulation::alone)
}

#[track_caller]
fn assert_refused(name: &str, overrides: &str, key: &str, words: &str) {
    let error = start(name, overrides).err().expect(overrides);
    assert!(error.key == key && error.message.contains(words), "{overrides}: {error}");
}

#[test]
fn a_state_beyond_the_equation_of_state_names_its_key_its_value_and_the_range() {
    let nuclear = "exact=; eos={ kind = 'nuclear' }; initial={ density = 1e9, temperature = 1 }";
    for (setting, value, range) in [
        ("initial.ye=0.61", "electron fraction is 0.61,", "0.01 to 0.6, in zone 0"),
        ("initial.ye=0.6000001", "is 0.6000001,", "0.01 to 0.6,"),
        ("initial.density=5", "density is 5 g/cm³", "10 to 3e15 g/cm³"),
        ("initial.temperature=300", "temperature is 300 MeV", "0.002 to 250 MeV"),
        ("initial.temperature=1e-4", "temperature is 1e-4 MeV", "0.002 to 250 MeV"),
        ("initial.pressure=1", "pressure is 1 erg/cm³", "erg/cm³ at a density of 1e9 g/cm³"),
        ("initial.internal_energy=1e45", "internal energy is 1e45", "erg/cm³ at a density of 1e9 g/cm³"),
    ] {
        let (key, overrides) = (setting.split_once('=').unwrap().0, format!("{nuclear}; {setting}"));
        assert_refused("sod", &overrides, key, value);
        assert_refused("sod", &overrides, key, range);
    }
    assert_refused(
        "sod",
        &format!("{nuclear}; initial.pressure=1e27; initial.ye=0.61"),
        "initial.ye",
        "0.61",
    );
    assert_refused("sod", "initial.temperature=-1 + 0 * x1", "initial.temperature", "0 MeV and above");
    assert_refused("collapse", "initial.ye=0.61", "initial.ye", "is 0.61,");
    assert_refused("collapse", "initial.density=1", "initial.density", "is 1 g/cm³");
    assert_refused("collapse", "initial.star.outer_ye=0.61", "initial.star", "`initial.star.outer_ye`");
}

#[test]
fn a_negative_opacity_is_named_with_its_zone_whenever_it_sets_in() {
    for name in ["absorption", "scattering"] {
        for (grid, region, zone) in
            [("", "x1 > 0.5", "in zone 5 "), ("grid.x2.zones=4", "x1 > 0.7 && x2 > 0.5", "in zone (7, 2) ")]
        {
            let key = format!("opacity.{name}");
            let cause = format!("the {name} opacity is -2; it must be finite and not negative, {zone}");
            assert_refused("sod", &format!("{SLAB}; {grid}; {key}=if({region}, -2, 1)"), &key, &cause);
            for steps in ["", "time.step=1e-10"] {
                let later = format!("{SLAB}; {grid}; {steps}; {key}=if({region} && t > 4.4e-10, -2, 1)");
                let mut simulation = start("sod", &later).unwrap();
                let error = (0..1000).find_map(|_| simulation.step().err()).expect(&later);
                assert!(error.cause.starts_with(&format!("{key}: {cause}")), "{later}: {error}");
            }
        }
    }
}

#[test]
fn an_opacity_that_heating_makes_negative_stops_the_run() {
    let heated = "initial.radiation=1e20 * (x1 > 0.8); opacity.scattering=1e4 * (1.1e-3 - temperature)";
    let mut simulation = start("sod", &format!("{SLAB}; {heated}")).unwrap();
    let error = (0..2000).find_map(|_| simulation.step().err()).unwrap();
    assert!(error.cause.contains("scattering opacity is -") && error.cause.contains("in zone 9 "), "{error}");
}

#[test]
fn a_negative_spectrum_is_named_with_its_group() {
    for key in ["opacity.absorption", "opacity.equilibrium", "initial.radiation"] {
        let overrides = format!("{SLAB}; radiation.groups={{ edges = [1, 2, 3] }}; {key}=2 - energy");
        assert_refused("sod", &overrides, key, "is -0.5 for photons at 2.5 MeV");
    }
}

#[test]
fn a_snapshots_counts_are_whole_numbers_that_cannot_overflow() {
    let run = start("sod", "exact=").unwrap();
    let (whole, datasets) = (Decomposition::new(run.model().problem(), [1, 1]).unwrap(), run.datasets());
    let with = |name: &str, value: f64| {
        let mut controller = run.controller();
        controller.iter_mut().find(|number| number.0 == name).unwrap().1 = value;
        let mut read = |path: &str, _: &[usize], shape: &[usize]| {
            let values = &datasets.iter().find(|dataset| dataset.path == path).unwrap().values;
            Ok(values.iter().copied().take(shape.iter().product()).collect())
        };
        Simulation::restore(run.model().clone(), whole, Box::new(Alone), &controller, &mut read)
    };
    for count in [-1.0, 0.5, 1e308] {
        assert!(with("steps", count).err().unwrap().message.contains("`steps` cannot be"));
    }
    let warnings = with("density_floors", 1.0).unwrap().warnings();
    assert!(!warnings.iter().any(|warning| warning.contains("coldest")), "{warnings:?}");
}
