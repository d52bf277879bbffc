//! What a short file gets, and keys that cannot act.

use crate::built_in::{dataset, problem, watch, written};
use nurad_core::problem::{GasBoundary, Problem, RadiationBoundary};

const SHORT: &str = "initial.profile=star.txt; radiation.particles=neutrinos";
const TUBE: &str =
    "grid.x1={ max = 1, zones = 20 }; initial={ density = 1, pressure = '1 + x1' }; time.end=0.1";

fn refusal(keys: &str) -> String {
    let keys: Vec<String> = keys.split(';').map(|key| key.trim().into()).collect();
    Problem::parse("format = 1", &keys).expect_err(&keys.join("; ")).message
}

#[test]
fn a_star_with_neutrinos_gets_the_physics_of_supernova() {
    let physics = |it: Problem| {
        let steps = (it.time.cfl, it.time.gas_steps, it.time.max_change);
        format!(
            "{:?}",
            (
                it.grid.axes,
                it.eos,
                it.hydro,
                it.gravity,
                it.radiation,
                it.opacity,
                it.solver,
                it.boundaries,
                steps
            )
        )
    };
    assert_eq!(physics(written(SHORT)), physics(problem("supernova", "initial={ profile = 'star.txt' }")));
    let Problem { hydro, gravity, radiation, .. } = written(SHORT);
    assert!(hydro.enabled && hydro.burning && gravity.relativistic && radiation.unwrap().redshift);
    assert!(problem("supernova-2d", "").hydro.time_dilation);
}

#[test]
fn a_stars_edge_stays_open_wherever_it_is_put() {
    let Problem { grid, boundaries, .. } = written(&format!("{SHORT}; grid.x1.max=3e9"));
    assert_eq!((grid.axes[0].zones, &boundaries[0][1].gas), (300, &GasBoundary::Envelope));
    assert!(matches!(boundaries[0][1].radiation, RadiationBoundary::FreeStreaming));
}

#[test]
fn radiation_leaves_the_gas_free_to_move() {
    let lit = watch(written(&format!("{TUBE}; radiation={{}}")), |_| {});
    assert!((dataset(&lit, "gas/v1")[[0, 10]] + 0.1).abs() < 1e-3);
}

#[test]
fn a_stored_problem_is_the_same_problem() {
    for text in [written(SHORT), written(TUBE), problem("every-term", "")].map(|it| it.to_toml()) {
        let again = Problem::parse(&text, &[]).unwrap();
        assert_eq!((again.to_toml(), again.migrations()), (text, &[][..]));
    }
}

#[test]
fn keys_that_cannot_act_are_refused() {
    for (base, keys, cause) in [
        (SHORT, "eos={ kind = 'nuclear', interaction = 'sfho', incompressibility = 180 }", "on SFHo"),
        (SHORT, "gravity.relativistic=false; radiation.redshift=true", "without `gravity.relativistic`"),
        (TUBE, "grid.x1.ratio=1.02; grid.x1.first_width=0.01", "beside a `ratio`"),
        (TUBE, "opacity.absorption=1", "without a `[radiation]` section"),
        (TUBE, "radiation={ transport = 'two-moment', limiter = 'bruenn' }", "with two-moment transport"),
        (TUBE, "time.step=0.01; time.first_step=0.001", "beside a fixed `time.step`"),
    ] {
        let message = refusal(&format!("{base}; {keys}"));
        assert!(message.contains("cannot act") && message.contains(cause), "{message}");
    }
    let unused = format!("parameters.idle = 1\n{}", written(TUBE).to_toml());
    assert!(
        Problem::parse(&unused, &["parameters.idle=2".into()])
            .unwrap_err()
            .message
            .contains("no formula uses it")
    );
    assert!(refusal("initial.profile=star.txt; radiation={}; time.end=1").contains("transparent"));
}

#[test]
fn a_users_own_absorption_is_not_scaled_at_any_density() {
    // Neutrinos in a cold bath decay as exp(−cκt).
    for density in [1.0, 1e6, 1e12] {
        let keys = format!(
            "grid.x1={{ max = 1, zones = 1 }}; initial={{ density = {density:e}, temperature = 1e-3, radiation = 1e20 }};
            hydro.enabled=false; radiation={{ particles = 'neutrinos', groups.edges = [5, 10], coupling = 'none' }};
            opacity.absorption=1 / c; time={{ end = 1, step = 1e-3 }}"
        );
        let left = dataset(&watch(written(&keys), |_| {}), "radiation/nue")[[0, 0, 0]] / 5e20;
        assert!((left * std::f64::consts::E - 1.0).abs() < 1e-3, "{left} at {density}");
    }
}
