//! Each warning is given when it should be, and a sound run has none.

use crate::built_in::{history, problem, run, watch};
use nurad_core::{Inputs, Model, Simulation};

/// Whether any of a run's warnings has these words.
fn warns(simulation: &Simulation, words: &str) -> bool {
    simulation.summary().warnings.iter().any(|warning| warning.contains(words))
}

#[track_caller]
fn assert_sound(simulation: &Simulation) {
    assert_eq!(simulation.summary().warnings, [""; 0]);
}

fn start(name: &str, overrides: &str) -> Simulation {
    Model::new(problem(name, overrides), Inputs::default()).and_then(Simulation::alone).unwrap()
}

/// The run taken up again, with one of its controller's numbers or its datasets multiplied by a factor.
fn with_scaled(simulation: &Simulation, scaled: &str, factor: f64) -> Simulation {
    let scale = |name: &str, value: f64| if name == scaled { factor * value } else { value };
    let mut controller = simulation.controller();
    controller.iter_mut().for_each(|(name, value)| *value = scale(name, *value));
    let (model, datasets) = (simulation.model().clone(), simulation.datasets());
    let whole = nurad_core::Decomposition::new(model.problem(), [1, 1]).unwrap();
    let mut read = |path: &str, _: &[usize], shape: &[usize]| {
        let values = &datasets.iter().find(|dataset| dataset.path == path).unwrap().values;
        Ok(values.iter().map(|&value| scale(path, value)).take(shape.iter().product()).collect())
    };
    Simulation::restore(model, whole, Box::new(nurad_core::parallel::Alone), &controller, &mut read).unwrap()
}

const BLAST: &str = "exact=; grid={ x1 = { max = 1, zones = 100 } }; time={ end = 0.1 };
    initial={ density = 1, pressure = 'if(x1 < 0.01, 100, 1e-5)' }";

#[test]
fn a_blast_that_loses_energy_gets_a_warning_and_one_that_keeps_it_is_not() {
    assert!(warns(&run("sod", &format!("{BLAST}; hydro.energy=internal")), "`hydro.energy = \"total\"`"));
    assert!(!warns(&run("sod", &format!("{BLAST}; hydro.energy=total")), "budget"));
}

#[test]
fn an_error_in_any_of_the_budget_is_told_and_remembered() {
    let sound = run("sod", "exact=; hydro.energy=total; initial.ye=0.5; time={ max_steps = 99 }");
    assert_sound(&sound);
    for (number, factor, words) in [
        ("first_mass", 1.0 + 1e-5, "mass was off by up to 1.0e-5"),
        ("first_leptons", 1.0 + 1e-5, "lepton number by 1.0e-5"),
        ("first_energy", 1.02, "energy budget"),
    ] {
        let mut warned = with_scaled(&sound, number, factor);
        assert!(warns(&warned, words), "{:?}", warned.warnings());
        warned.step().unwrap();
        let mut mended = with_scaled(&warned, number, 1.0 / factor);
        assert!(history(&mut mended, "energy_error").abs() < 1e-3 && warns(&mended, words), "{number}");
    }
}

#[test]
fn a_stars_energy_is_held_closer_than_other_gas() {
    let star = start("polytrope", "grid.x2.zones=1");
    // The total is half of the gravitational energy, and a third of the sum of the sizes.
    assert!(warns(&with_scaled(&star, "first_energy", 1.005), "energy budget"));
    assert_sound(&with_scaled(&star, "first_energy", 1.001));
    assert_sound(&with_scaled(&start("sod", ""), "first_energy", 1.005));
}

#[test]
fn gas_that_feels_no_force_keeps_no_budget_on_energy() {
    let mut squeezed = run(
        "sod",
        "exact=; hydro.forces=false; time={ end = 0.3 }; grid={ x1 = { max = 1, zones = 20 } };
        initial={ density = 1, pressure = 1e-3, v1 = 'sin(2 * pi * x1)' }",
    );
    assert!(history(&mut squeezed, "energy_error").abs() > 0.01);
    assert_sound(&squeezed);
}

#[test]
fn a_core_of_few_zones_gets_a_warning() {
    let polytrope = |zones| start("polytrope", &format!("hydro.radial_zones=0; grid.x1.zones={zones}"));
    assert!(warns(&polytrope(5), "centre is too coarse"));
    assert_sound(&polytrope(10));
}

#[test]
fn a_collapse_on_wide_zones_gets_a_warning_before_it_starts() {
    for name in ["collapse", "hybrid-collapse"] {
        let on = |axis: &str| start(name, &format!("grid.x1={{ max = 1.5e8, zones = 100, {axis} }}"));
        assert!(on("first_width = 3e5").model().warnings()[0].contains("cannot resolve a neutron star"));
        assert_sound(&on("first_width = 1e5"));
    }
}

const SMALL_COLLAPSE: &str = "radiation.flavors=1; radiation.groups.count=6; time.after_bounce=5*ms";

#[test]
fn a_neutrinosphere_in_wide_zones_gets_a_warning() {
    let grid =
        |zones| format!("grid.x1={{ max = 3e8, zones = {zones}, first_width = 1.2e5, uniform_zones = 8 }}");
    assert!(warns(
        &run("collapse", &format!("{SMALL_COLLAPSE}; {}", grid(40))),
        "neutrinosphere is too coarse"
    ));
    assert_sound(&run("collapse", &format!("{SMALL_COLLAPSE}; {}", grid(90))));
}

#[test]
fn the_shock_of_a_bounce_gets_a_warning_once_it_reaches_the_edge() {
    let overrides = "exact=; hydro.energy=total; parameters.softened=1.32; eos.gamma_thermal=1.5;
        time={ after_bounce = 0.1, max_steps = 50000 };
        grid.x1={ max = 1.2e8, zones = 120, first_width = 1e5 }";
    let mut silent_out_to: f64 = 0.0;
    let ended = watch(problem("hybrid-collapse", overrides), |simulation| {
        if simulation.steps() % 50 == 0 && !warns(simulation, "outer edge") {
            silent_out_to = silent_out_to.max(history(simulation, "shock_radius"));
        }
    });
    assert!(warns(&ended, "outer edge") && silent_out_to > 0.8 * 1.2e8, "{silent_out_to:e}");
}

#[test]
fn a_blast_that_has_left_a_star_gets_a_warning() {
    let star = "exact=; hydro.energy=total; grid.x2.zones=1; grid.x1.max=3; boundaries.x1_max.gas=flat;
        initial.pressure=2 * pi * G * (star^2 + 300 * (x1 < 0.5))";
    assert!(!warns(&run("polytrope", &format!("{star}; time={{ end = 100 }}")), "outer edge"));
    assert!(warns(&run("polytrope", &format!("{star}; time={{ end = 5000 }}")), "outer edge"));
}

#[test]
fn a_blast_may_leave_a_tube_or_reflect_in_it() {
    for edge in ["flat", "reflecting"] {
        let overrides = format!("{BLAST}; hydro.energy=total; time.end=2; boundaries.x1_max.gas={edge}");
        assert!(!warns(&run("sod", &overrides), "outer edge"));
    }
}

#[test]
fn floors_are_told() {
    let expanded = |temperature: f64| {
        let overrides = format!(
            "exact=; eos={{ kind = 'nuclear' }}; grid={{ x1 = {{ max = 1, zones = 20 }} }}; time={{ end = 1e-9 }};
             initial={{ density = 1e3, temperature = {temperature}, ye = 0.5, v1 = '1e8 * x1' }};
             boundaries.x1_max.gas=flat"
        );
        run("sod", &overrides)
    };
    // The built-in matter is no colder than 0.002 MeV.
    assert!(warns(&expanded(0.00201), "floor was in use"));
    assert_sound(&expanded(0.01));
}

#[test]
fn hybrid_matter_may_touch_its_floor_but_not_sink_far_below_it() {
    let cold = start("hybrid-collapse", "");
    for (factor, warned) in [(0.999, false), (0.98, true)] {
        let mut chilled = with_scaled(&cold, "state/specific_energy", factor);
        chilled.step().unwrap();
        assert!(history(&mut chilled, "floors") > 0.0);
        assert_eq!(warns(&chilled, "floor was in use"), warned);
    }
}

#[test]
fn a_core_that_expands_instead_of_collapsing_gets_a_warning() {
    let star = "radiation=; opacity=; output=; grid.x1={ max = 3e8, zones = 60 }; time.end=0.4";
    assert!(warns(&run("collapse", &format!("{star}; initial.ye=0.5")), "instead of collapsing"));
    assert!(!warns(
        &run("collapse", &format!("{star}; initial.ye=0.4; time.end=0.05")),
        "instead of collapsing"
    ));
}

#[test]
fn groups_that_miss_the_spectrum_get_a_warning() {
    let with_groups_to = |most: f64| {
        let keys = "exact=; grid={ x1 = { max = 1, zones = 2 } }; initial={ density = 1, temperature = 1e-3 }; opacity.absorption=1";
        run(
            "sod",
            &format!(
                "{keys}; radiation.groups={{ min = 1e-5, max = {most}, count = 12 }}; time={{ max_steps = 2 }}"
            ),
        )
    };
    assert!(warns(&with_groups_to(2e-3), "82% above"));
    assert_sound(&with_groups_to(2e-2));
}

#[test]
fn an_inner_edge_that_feeds_a_bomb_gets_a_warning() {
    let bomb = |edge: &str| run("thermal-bomb", &format!("boundaries.x1_min.gas={edge}; time.end=0.1"));
    assert!(warns(&bomb("flat"), "inner edge has fed"));
    assert_sound(&bomb("outflow"));
}
