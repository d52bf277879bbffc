use super::*;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const CLEAN: &str = r#"format = 1
title = "A hot spot"

[parameters]
heat = { value = 10, min = 1, max = 100 }   # a slider
radius = "edge / 10"
edge = "10 * km"
hot = "x1 < radius"

[grid]
geometry = "spherical"
x1 = { min = 0, max = "edge", zones = 200, ratio = 1.01 }
x2 = { min = 0, max = "pi", zones = 16 }

[eos]
kind = "ideal"
gamma = "5/3"

[initial]
density = 1e-3
temperature = "if(hot, heat, 1) * 10^6 * kelvin"

[hydro]
enabled = true

[radiation]
groups = "grey"

[boundaries]
x1_max = { gas = "flat", radiation = "free-streaming" }

[time]
end = 1e-100
"#;

fn parse(text: &str, overrides: &[&str]) -> Result<Problem, ProblemError> {
    Problem::parse(text, &overrides.iter().map(ToString::to_string).collect::<Vec<_>>())
}

/// Everything about a problem that a run can see.
fn meaning(mut problem: Problem) -> String {
    problem.source = Arc::default();
    let Some(Heat::Temperature(heat)) = problem.initial.heat.take() else { panic!("no temperature") };
    format!("{problem:?} {}", heat.value(&[(crate::formula::Variable::X1, 1.0)]))
}

#[test]
fn other_ways_of_typing_give_the_clean_problem() {
    let clean = meaning(parse(CLEAN, &[]).unwrap());
    for (from, to) in [
        ("\n", "\r\n"),
        ("\n", "\r"),
        ("format", "\u{feff}format"),
        ("format", "\nMüller's hot spot, no. 2\nformat"),
        (CLEAN, &format!("```toml\n{CLEAN}```\n")),
        ("10^6", "10^(7 – 1)"),
        (" = ", "\t=\u{a0}"),
        ("[grid]\ngeometry = \"spherical\"", "[Grid]\nGEOMETRY = \"Spherical\""),
        ("grey", "Gray"),
        ("free-streaming", "free_streaming"),
        ("1e-3", "1.0D-03"),
        ("1e-100", "1.0-100"),
        ("zones = 200", "zones = 200."),
        ("true", "True"),
        ("10^6 * kelvin", "10**6 * KELVIN"),
    ] {
        assert_eq!(meaning(parse(&CLEAN.replace(from, to), &[]).unwrap()), clean, "{to}");
    }
}

#[test]
fn the_filled_in_text_means_the_same_and_is_complete() {
    let problem =
        parse(CLEAN, &["radiation.groups={ min = 1, max = 9, count = 3 }", "title=a \"b\"\n\u{7f}"]).unwrap();
    let text = problem.to_toml();
    assert!(text.contains("cfl = 0.5") && text.contains("gamma = \"5/3\""), "{text}");
    let again = parse(&text, &[]).unwrap();
    assert_eq!(again.to_toml(), text);
    assert_eq!(meaning(again), meaning(problem));
}

#[test]
fn mistakes_get_their_place_and_the_nearest_name() {
    for (from, to, expected) in [
        ("zones = 200", "zone = 200", "12:31: unknown key `grid.x1.zone`; did you mean `zones`?"),
        ("[time]", "[tiem]", "32:2: unknown key `tiem`; did you mean `time`?"),
        ("enabled = true", "cfl = 0.3", "did you mean `time.cfl`?"),
        (
            "\"spherical\"",
            "\"sperical\"",
            "11:1: `grid.geometry` cannot be \"sperical\"; did you mean `spherical`?",
        ),
        ("\"ideal\"", "\"hybrid\"", "17:1: `eos.gamma` belongs to kind = \"ideal\""),
        ("heat, 1", "haet, 1", "21:1: in `initial.temperature`: unknown name `haet`; did you mean `heat`?"),
        ("\"5/3\"", "1", "17:1: `eos.gamma` must be above 1, not 1"),
        ("\"5/3\"", "1,4", "decimal comma"),
        ("\"5/3\"", "\"sqrt(-1)\"", "comes to NaN"),
        ("\"5/3\"", "nan", "not a finite number"),
        ("\"5/3\"", "\"hot\"", "takes a single number"),
        ("1e-3", "-1", "`initial.density` must be above 0"),
        (" * kelvin", "", "looks like kelvin"),
        ("\"10 * km\"", "\"radius\"", "circle"),
        ("\"pi\"", "180", "radians"),
        ("zones = 200", "zones = 1e15", "at most 1000000"),
        ("zones = 200", "zones = 2.5", "whole number"),
        (
            "gas = \"flat\", radiation = \"free-streaming\"",
            "gas = \"periodic\"",
            "`boundaries.x1_min` must be too",
        ),
        ("\"grey\"", "{ min = 0, max = 1, count = 4 }", "must be above 0"),
        ("end = 1e-100\n", "end =", "cut off"),
        ("format = 1", "time.cfl 0.3", "1:10: not valid TOML"),
        (CLEAN, " \n", "is empty"),
        ("format = 1", "format = 2", "update"),
        ("[hydro]", "[gravity]\ng1 = -1\n[hydro]", "unless `gravity.kind` is"),
        ("[hydro]", "[opacity]\nabsorption = \"energy^2\"\n[hydro]", "needs `radiation.groups`"),
        ("end = 1e-100", "after_bounce = 1", "without the gas's own gravity"),
        ("ratio = 1.01", "first_width = 1e-30", "at least 1e-12"),
        ("\"pi\", zones = 16 }", "1, zones = 16 }\n[gravity]\nkind = \"multipole\"", "any other wedge"),
        (
            "x1_max = { gas = \"flat\", radiation = \"free-streaming\" }",
            "x1_min.gas = \"periodic\"\nx1_max.gas = \"periodic\"",
            "that axis is a radius",
        ),
    ] {
        let message = parse(&CLEAN.replace(from, to), &[]).unwrap_err().to_string();
        assert!(message.contains(expected), "{to}: {message}");
    }
}

#[test]
fn overrides_do_what_is_meant() {
    let overrides = [
        "parameters.heat=20",
        "eos.kind=hybrid",
        "initial.pressure=2 * heat",
        "initial.profile=1.50",
        "opacity.scattering=1",
    ];
    let problem = parse(CLEAN, &overrides).unwrap();
    assert_eq!((problem.parameters[0].value, problem.parameters[0].range), (20.0, Some([1.0, 100.0])));
    assert!(matches!(problem.eos, Eos::Hybrid { .. }));
    assert!(matches!(&problem.initial.heat, Some(Heat::Pressure(p)) if p.as_constant() == Some(40.0)));
    assert_eq!(problem.initial.profile.as_deref(), Some("1.50"));
    assert!(parse(CLEAN, &["radiation="]).unwrap().radiation.is_none());
    assert_eq!(parse(CLEAN, &["grid.x2.max=3.1416"]).unwrap().grid.axes[1].max, std::f64::consts::PI);
    for (argument, expected) in [
        ("grid.x1.zone=4", "--set grid.x1.zone=4: unknown key `grid.x1.zone`; did you mean `zones`?"),
        ("parameters.haet=4", "did you mean `heat`?"),
        ("grid.x1.zones=0", "--set grid.x1.zones=0: `grid.x1.zones` must be at least 1"),
        ("eos.kind=table", "--set eos.kind=table: `eos.file` is missing"),
        ("time.stpe=", "did you mean `step`?"),
        ("zones", "KEY=VALUE"),
    ] {
        let message = parse(CLEAN, &[argument]).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn edits_keep_comments_and_layout() {
    let overrides = ["parameters.heat=20", "eos.kind=hybrid", "time.cfl=0.3", "gravity.kind=monopole"];
    let expected = CLEAN.replace("value = 10", "value = 20").replace("ideal\"\ngamma = \"5/3", "hybrid");
    let expected = expected.replace("[time]\n", "[time]\ncfl = 0.3\n") + "\n[gravity]\nkind = \"monopole\"\n";
    assert_eq!(edit(CLEAN, &overrides.map(String::from)).unwrap(), expected);
}

#[test]
fn broken_links_say_how_they_are_broken() {
    use link::{LinkError, decode, encode};
    let whole = encode(CLEAN);
    assert_eq!(
        decode(&format!("http://localhost/#{}\n {}&log=1", &whole[..40], &whole[40..])).unwrap(),
        CLEAN
    );
    for length in 3..whole.len() {
        assert_eq!(decode(&whole[..length]), Err(LinkError::CutOff), "{length}");
    }
    assert_eq!(decode(&whole.replacen("v1", "v2", 1)), Err(LinkError::Newer(2)));
    assert_eq!(decode(&whole.replacen("v1.e", "v1.f", 1)), Err(LinkError::Damaged));
    assert_eq!(decode(&encode(&" ".repeat(MAX_FILE_BYTES + 1))), Err(LinkError::TooLarge));
}

#[test]
fn parameters_that_double_and_double_are_refused() {
    let doubling: String = (0..60).map(|n| format!("p{} = \"p{n} * p{n}\"\n", n + 1)).collect();
    let text = CLEAN.replace("[parameters]\n", &format!("[parameters]\np0 = \"x1\"\n{doubling}"));
    assert!(parse(&text, &[]).unwrap_err().message.contains("written out"));
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1), cases: 1000, failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn no_damage_to_a_file_panics(at in 0..CLEAN.len(), length in 0_usize..12, new in r#"[-\[\]{}"'\\=.,#é\n0-9a-z ]{0,4}"#) {
        let text = format!("{}{new}{}", &CLEAN[..at], &CLEAN[(at + length).min(CLEAN.len())..]);
        if let Ok(problem) = parse(&text, &[]) {
            prop_assert_eq!(parse(&problem.to_toml(), &[]).unwrap().to_toml(), problem.to_toml());
        }
        drop(edit(&text, &["time.cfl=0.3".into(), "eos.kind=hybrid".into(), "hydro=".into()]));
    }

    #[test]
    fn an_edit_means_what_its_overrides_do(overrides in prop::collection::vec(
        "(grid|grid\\.x2|grid\\.x1\\.zones|eos\\.kind|parameters|parameters\\.(heat|edge|é)(\\.max)?|radiation(\\.groups)?|\
         hydro|time(\\.step)?|boundaries(\\.x1_max)?|exact(\\.checks(\\.a)?)?|browser(\\.a)?|)=(|0|3|1e300|hybrid|\\{\\}|\\[1\\]|true)",
        1..4,
    )) {
        if let Ok(problem) = Problem::parse(CLEAN, &overrides) {
            prop_assert_eq!(parse(&edit(CLEAN, &overrides).unwrap(), &[]).unwrap().to_toml(), problem.to_toml());
        }
    }

    #[test]
    fn no_damage_to_a_link_changes_its_problem(at in 0_usize..400, new in "[-_#&%é.a-zA-Z0-9]{1,2}") {
        let mut address = link::encode(CLEAN);
        address.replace_range(at..=at, &new);
        prop_assert!(link::decode(&address).ok().is_none_or(|text| text == CLEAN));
    }
}
