//! What becomes of a star. These have no neutrinos, so that they are quick.

use crate::built_in::{history, problem, run, watch};
use nurad_core::Outcome;

/// A bounce that no neutrinos drain, and no nuclei take energy from, is a prompt explosion.
const PROMPT: &str = "exact=; output.snapshot_every=; time.after_bounce=; time.end=1";

#[test]
fn an_explosion_is_timed_and_ends_the_run_inside_the_grid() {
    let mut passed = None;
    let keys = format!("{PROMPT}; eos.gamma_thermal=1.5; time.after_explosion=0.5");
    let mut end = watch(problem("hybrid-collapse", &keys), |run| {
        if run.steps() % 20 == 0 && passed.is_none() && history(run, "shock_radius") > 500e5 {
            passed = Some(run.time());
        }
    });
    let summary = end.summary();
    let (explosion, bounce) = (summary.explosion.as_ref().unwrap(), summary.bounce.as_ref().unwrap());
    assert_eq!(summary.outcome, Some(Outcome::Exploded));
    assert!((bounce.time + explosion.time - passed.unwrap()).abs() < 5e-4, "{summary:?}");
    let reach = history(&mut end, "shock_radius") / end.model().problem().grid.axes[0].max;
    assert!(
        (0.8..0.82).contains(&reach) && !summary.warnings.iter().any(|it| it.contains("outer edge")),
        "{reach}"
    );
    assert!(explosion.energy > 1e49 && explosion.net_energy < explosion.energy, "{explosion:?}");
    assert!(summary.verdict.unwrap().starts_with("The star exploded"));
}

#[test]
fn a_shock_that_is_still_rising_when_the_run_ends_is_undecided() {
    let summary = run("hybrid-collapse", &format!("{PROMPT}; time.stalled_after=0.002")).summary();
    assert_eq!((summary.outcome, &summary.explosion), (Some(Outcome::Undecided), &None));
    assert!((summary.time - summary.bounce.unwrap().time - 0.002).abs() < 1e-9);
    assert!(summary.verdict.unwrap().contains("undecided"));
}

#[test]
fn a_shock_that_has_long_stood_still_has_stalled() {
    let coarse = "grid.x1={ max = 1.5e8, zones = 40, first_width = 3e5, uniform_zones = 6 }";
    let summary = run(
        "hybrid-collapse",
        &format!("{PROMPT}; {coarse}; eos.gamma_thermal=1.05; time.stalled_after=0.9"),
    )
    .summary();
    assert_eq!((summary.outcome, &summary.explosion), (Some(Outcome::Stalled), &None));
    assert!(summary.verdict.unwrap().starts_with("The shock has stalled"));
}

#[test]
fn matter_too_soft_for_the_core_makes_a_black_hole() {
    // No cold star of this matter holds a solar mass.
    let soft = format!("{PROMPT}; gravity.relativistic=true; eos.gamma_high=1.6; eos.gamma_thermal=1.3");
    let summary = run("hybrid-collapse", &soft).summary();
    assert_eq!(summary.outcome, Some(Outcome::BlackHole));
    assert!(summary.time < 0.5 && summary.verdict.unwrap().contains("black hole"));
}

#[test]
fn a_star_at_rest_has_no_outcome_and_no_explosion_energy() {
    let mut end = run("polytrope", "");
    assert_eq!((end.summary().outcome, history(&mut end, "explosion_energy")), (None, 0.0));
}

#[test]
fn a_weak_broad_shock_is_not_mistaken_for_a_sharp_one_inside_it() {
    // The outer one drops by half the speed of sound over several zones, and by under a fifth of it in any one.
    let keys = "exact=; grid.x1={ min = 1, max = 2, zones = 100 }; grid.x2.zones=1; hydro.radial_zones=; initial.density=1; \
                initial.pressure=0.5; initial.v1='1 - 0.5 * tanh((x1 - 1.3) / 0.001) - 0.25 * tanh((x1 - 1.7) / 0.015)'; time.max_steps=1";
    let radius = history(&mut run("polytrope", keys), "shock_radius");
    assert!((radius - 1.7).abs() < 0.01, "{radius}");
}
