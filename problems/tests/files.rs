//! The built-in problems can be read, and the pages about problem files are true.

use nurad_core::Column;
use nurad_core::problem::{self, Problem};
use nurad_verify as verify;
use std::{env, fs, path::PathBuf};

fn page(name: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("../docs").join(name)
}

#[test]
fn every_problem_is_read_at_both_sizes_and_described() {
    for built_in in nurad_problems::all() {
        let read = |overrides: &[String]| {
            Problem::parse(built_in.text, overrides)
                .unwrap_or_else(|error| panic!("{}", error.describe(built_in.name)))
        };
        let problem = read(&[]);
        assert!(
            ![&problem.title, &problem.description, &problem.category].contains(&&String::new()),
            "{}",
            built_in.name
        );
        assert_eq!(Problem::parse(&problem.to_toml(), &[]).unwrap().to_toml(), problem.to_toml());
        read(&problem.browser.overrides);
        verify::cases(built_in.name, &problem).unwrap();
    }
}

/// The checks, in a problem and its variants, that are marked as misses and record no figure.
fn unrecorded_misses(name: &str, text: &str) -> Vec<String> {
    let mut found = Vec::new();
    for case in verify::cases(name, &Problem::parse(text, &[]).unwrap()).unwrap() {
        let text = case.problem.to_toml();
        let checks = text.split("\n[").filter_map(|section| section.strip_prefix("exact.checks."));
        let bare = checks.filter(|check| check.contains("\nmiss = ") && !check.contains("\nmissed_"));
        found.extend(bare.map(|check| format!("{}: {}", case.name, check.split(']').next().unwrap())));
    }
    found
}

#[test]
fn every_known_miss_records_its_figure() {
    for built_in in nurad_problems::all() {
        assert_eq!(
            unrecorded_misses(built_in.name, built_in.text),
            [""; 0],
            "`nurad verify` gives the figures"
        );
    }
    let sample = r#"
        grid.x1 = { max = 1, zones = 4 }
        initial = { density = 1, pressure = 1 }
        time.end = 1
        exact.checks.density = { value = 2, bound = 0.1, miss = "why", missed_error = 0.5 }
        exact.variants.bare.exact.checks.density.missed_error = ""
    "#;
    assert_eq!(unrecorded_misses("sample", sample), ["sample/bare: density"]);
}

fn history_page() -> String {
    let [general, stars] = Column::all().map(|columns| {
        let row = |Column { name, unit, about }: &Column| {
            let species = if name.ends_with('_') { "<species>" } else { "" };
            format!(
                "| `{name}{species}` | {} |{about} |\n",
                unit.replace("dimensionless", "").replace("**", "^").replace('*', " ")
            )
        };
        "| Column | Unit | Holds |\n|---|---|---|\n".to_owned() + &columns.iter().map(row).collect::<String>()
    });
    format!(
        "# History columns\n\nThis page is made from the columns' declarations. [Output](output.md#history) explains the \
         file.\n\n## Any run\n\n{general}\n## Runs with self-gravity\n\n{stars}"
    )
}

#[test]
fn the_references_and_the_schema_are_current() {
    for (name, text) in [
        ("reference/problem-keys.md", problem::reference()),
        ("reference/history-columns.md", history_page()),
        ("problem.schema.json", problem::json_schema()),
    ] {
        if env::var_os("NURAD_WRITE_DOCS").is_some() {
            fs::write(page(name), &text).unwrap();
        }
        let current = fs::read_to_string(page(name)).unwrap() == text;
        assert!(current, "docs/{name} is stale; run `NURAD_WRITE_DOCS=1 cargo test -p nurad-problems`");
    }
}

#[test]
fn the_manuals_examples_are_problems_and_its_overrides_apply() {
    let manual = fs::read_to_string(page("guide/problems.md")).unwrap();
    let blocks = manual.split("```toml\n").skip(1).map(|block| block.split("```").next().unwrap());
    let examples: Vec<Problem> = blocks.map(|text| Problem::parse(text, &[]).unwrap()).collect();
    let outcomes = verify::run(&examples[1], &Default::default()).unwrap();
    assert!(outcomes[0].passed(), "{:?}", (outcomes[0].error, outcomes[0].order));
    let rows = manual
        .split("| Override | Effect |")
        .nth(1)
        .unwrap()
        .lines()
        .skip(2)
        .take_while(|row| !row.is_empty());
    for argument in rows.flat_map(|row| row.split(" | ").next().unwrap().split('`').skip(1).step_by(2)) {
        assert_ne!(
            examples[0].with(&[argument.into()]).unwrap().to_toml(),
            examples[0].to_toml(),
            "{argument}"
        );
    }
}
