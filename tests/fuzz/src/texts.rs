//! The parsers of text.

use nurad_core::formula::{Formula, Variable};
use nurad_core::problem::{self, Eos, Problem, link};
use nurad_core::star::Profile;
use nurad_core::{Decomposition, Inputs, Model, Simulation, text};

/// Whether a problem is set up in milliseconds. A large one is slow by its author's wish.
pub fn is_small(problem: &Problem) -> bool {
    let bytes = Decomposition::new(problem, [1, 1]).map_or(0.0, |whole| whole.memory_bytes(problem));
    bytes < 2e6 && !matches!(problem.eos, Eos::Nuclear { .. })
}

/// Does what `nurad check` does.
fn check(problem: Problem, inputs: Inputs) {
    if let Ok(simulation) = Model::new(problem, inputs).and_then(Simulation::alone) {
        simulation.warnings();
    }
}

/// A formula that is read gives a value, and is read back from its own text to the same one.
pub fn formula(input: &[u8]) {
    let Ok(formula) = text::decode(input).parse::<Formula>() else { return };
    let again: Formula = formula.to_string().parse().expect("a formula's own text is read");
    for x in [0.0, -1.5, 3.0, 1e300, f64::NAN] {
        let at = [(Variable::X1, x), (Variable::X2, 0.5), (Variable::Time, 2.0), (Variable::Density, 1e9)];
        let [first, second] = [&formula, &again].map(|formula| formula.value(&at));
        assert!(first == second || first.is_nan() && second.is_nan(), "{first} became {second}");
    }
}

/// A link, or else the problem for one; and then any lines of `--set KEY=VALUE`.
pub fn link(input: &[u8]) {
    let input = text::decode(input);
    let mut parts = input.split("\n--set ").map(str::to_owned);
    let (written, settings) = (parts.next().unwrap_or_default(), parts.collect::<Vec<_>>());
    let text = match link::is_link(&written).then(|| link::decode(&written)) {
        Some(Ok(text)) => text,
        _ => written,
    };
    assert_eq!(link::decode(&link::encode(&text)).as_ref(), Ok(&text));
    let problem = match Problem::parse(&text, &settings) {
        Ok(problem) => problem,
        Err(error) => return drop(error.describe("link")),
    };
    // Snapshots hold the first of these, and `nurad url` makes a link of the second.
    Problem::parse(&problem.to_toml(), &[]).expect("a problem as run is read");
    drop(problem::edit(&text, &settings));
    if is_small(&problem) {
        check(problem, Inputs::default());
    }
}

const COLLAPSE: &str = r#"
    grid = { geometry = "spherical", x1 = { min = 0, zones = 8 } }
    eos.kind = "hybrid"
    initial.profile = "star"
    gravity.kind = "monopole"
    boundaries.x1_max.gas = "envelope"
    time.end = 1
"#;

/// A progenitor's file, and its mapping onto a grid.
pub fn star(input: &[u8]) {
    let Ok(profile) = Profile::read(input) else { return };
    profile.describe();
    let mut inputs = Inputs::default();
    inputs.profile = Some(input.to_vec());
    check(Problem::parse(COLLAPSE, &[]).expect("it is a valid problem"), inputs);
}
