//! The built-in problems can be read, and the pages about problem files are true.

use nurad_core::problem::{self, Problem};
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
    }
}

#[test]
fn the_reference_and_the_schema_are_current() {
    for (name, text) in
        [("problem-reference.md", problem::reference()), ("problem.schema.json", problem::json_schema())]
    {
        if env::var_os("NURAD_WRITE_DOCS").is_some() {
            fs::write(page(name), &text).unwrap();
        }
        let current = fs::read_to_string(page(name)).unwrap() == text;
        assert!(current, "docs/{name} is stale; run `NURAD_WRITE_DOCS=1 cargo test -p nurad-problems`");
    }
}
