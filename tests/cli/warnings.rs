//! What is said of a run with warnings.

use crate::support::Desk;
use serde_json::json;

#[test]
fn a_run_with_warnings_says_so_last_and_a_sound_one_has_an_empty_list() {
    let desk = Desk::new();
    let said =
        desk.shell("nurad run sod --set hydro.density_floor=0.2 --no-plots --out warned 2>&1").exits(0).out;
    let warning = desk.summary("warned")["warnings"][0].as_str().unwrap().to_owned();
    let last: Vec<_> = said.lines().rev().take(2).collect();
    assert!(last[0].contains("HAS WARNINGS") && last[1] == format!("warning: {warning}"), "{said}");
    assert!(said.contains("Finished with 1 warning at"), "{said}");

    assert!(!desk.shell("nurad run planck --no-plots --out sound 2>&1").exits(0).out.contains("warning"));
    assert_eq!(desk.summary("sound")["warnings"], json!([]));
}

#[test]
fn check_gives_what_is_known_before_the_first_step() {
    let desk = Desk::new();
    let coarse =
        desk.shell("nurad check collapse --set 'grid.x1={ max = 5e8, zones = 12, ratio = 1.001 }'").exits(0);
    assert!(
        coarse.errors.contains("cannot resolve a neutron star") && coarse.errors.contains("fell to half")
    );
    assert!(coarse.out.contains("but see the 2 warnings"), "{}", coarse.out);
}

#[test]
fn no_built_in_problem_has_warnings_at_its_start() {
    let desk = Desk::new();
    let checked = desk.shell("for name in $(nurad list --names); do nurad check $name; done").exits(0);
    assert_eq!(checked.errors, "");
    assert_eq!(checked.out.matches("The problem is valid.").count(), nurad_problems::all().len());
}

#[test]
fn warnings_are_the_same_on_any_tiles_and_across_a_resume() {
    let desk = Desk::new();
    let blast = "polytrope --set grid.x1.zones=30 --set grid.x2.zones=4 --set grid.x1.max=3 \
        --set hydro.energy=internal --set boundaries.x1_max.gas=flat --set time.max_steps=300 \
        --set 'initial.density=star + 9 * (x1 < 0.2)' --set 'initial.pressure=G * (star^2 + 1e4 * (x1 < 0.5))'";
    let digest = desk.digest(&format!("nurad run {blast} --threads 1"), "whole");
    let expected = desk.summary("whole")["warnings"].clone();
    for words in ["centre is too coarse", "outer edge", "energy budget"] {
        assert!(expected.to_string().contains(words), "no `{words}` in {expected}");
    }
    desk.digest(&format!("nurad run {blast} --set time.max_steps=133 --ranks 3x2"), "parts");
    assert_eq!(desk.digest("nurad resume parts --set time.max_steps=300 --ranks 2x1", "parts"), digest);
    assert_eq!(desk.summary("parts")["warnings"], expected);
}
