//! `nurad verify` as a command. What it proves of the physics is `make verify`.

use crate::support::Desk;

#[test]
fn the_table_has_a_row_for_each_check_of_each_case_asked_for() {
    let desk = Desk::new();
    let out = desk.shell("nurad verify sod/ sod/stretched uniform-sphere --threads 3").exits(0).out;
    let rows = |case: &str| out.lines().filter(|row| row.split(' ').next() == Some(case)).collect::<Vec<_>>();
    assert_eq!(["sod", "sod/stretched", "sod/along-y"].map(|case| rows(case).len()), [3, 3, 0], "{out}");
    assert!(rows("sod")[0].contains("(0.67)") && rows("sod")[0].contains(" ok"), "{out}");
    assert_eq!(rows("uniform-sphere")[0].matches("2.40e-14").count(), 2, "{out}");
    assert!(!rows("uniform-sphere/stretched").is_empty(), "{out}");
}

#[test]
fn a_miss_or_a_failed_run_is_named_and_the_other_cases_still_run() {
    let desk = Desk::new();
    let missed = desk.shell("nurad verify sod/ --set grid.x1.zones=20").exits(1);
    assert!(missed.complains(&["1 of 1 case failed: sod"]).out.contains("FAILED"));
    let script = "nurad show sod --set time.step=0.5 --set solver.max_retries=0 > wild.toml
        nurad verify wild.toml/ sod/";
    let out = desk.shell(script).exits(1).complains(&["1 of 2 cases failed: wild"]).out;
    assert!(out.contains("FAILED: step 1 failed") && out.contains(" ok"), "{out}");
}

#[test]
fn what_cannot_be_verified_is_bad_input() {
    let desk = Desk::new();
    for (arguments, cause) in [
        ("sod sdo", "did you mean `sod`?"),
        ("collapse", "no [exact] section"),
        ("sod/streched", "`stretched`"),
        ("sod/ --set exact.checks.density.where=0", "holds at no point"),
        ("sod/ --set exact.checks.density.missed_error=1", "needs `miss`"),
        ("sod/ --set 'exact.checks.density.miss=\" \"'", "must give the reason"),
        ("sod/ --set 'exact.refine={ x1 = 1, steps = 1 }'", "no `order` can be measured"),
    ] {
        desk.shell(&format!("nurad verify {arguments}")).exits(2).complains(&[cause]);
    }
}

#[test]
fn the_report_shows_its_plots_and_keeps_text_as_text() {
    let desk = Desk::new();
    desk.shell("nurad verify sod/ --set 'title=<b>a|b</b>' --report out").exits(0);
    let page = desk.read("out/results.md");
    for words in [r"## \<b\>a\|b\</b\>", "(sod.png)", "| sod | density |"] {
        assert!(page.contains(words), "no `{words}` in {page}");
    }
    assert!(std::fs::read(desk.path("out/sod.png")).unwrap().starts_with(b"\x89PNG"));
}

#[test]
fn a_known_miss_is_shown_and_counted_and_held_to_its_record() {
    let desk = Desk::new();
    desk.write(
        "off.toml",
        "grid.x1 = { max = 1, zones = 4 }\ninitial = { density = 1, pressure = 1 }\ntime.max_steps = 1\n\
         exact.checks.density = { value = 2, bound = 0.01, miss = 'half is <lost>' }\n",
    );
    let out = desk.shell("nurad verify off.toml --report out").exits(0).out;
    for words in ["Known miss: half is <lost>", "`missed_error = 5.00e-1`", "apart from 1 known miss."] {
        assert!(out.contains(words), "no `{words}` in {out}");
    }
    let page = desk.read("out/results.md");
    assert!(page.contains("| known miss |") && page.contains(r"half is \<lost\>"), "{page}");

    let with =
        |setting: &str| desk.shell(&format!("nurad verify off.toml --set exact.checks.density.{setting}"));
    assert!(!with("missed_error=0.5").exits(0).out.contains("missed_error ="));
    assert!(with("missed_error=0.4").exits(1).out.contains("FAILED: worse"));
    assert!(with("bound=0.6").exits(1).out.contains("remove `miss`"));
}
