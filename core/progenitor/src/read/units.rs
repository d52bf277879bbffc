//! Units that a header gives apart from the names of the columns.

use super::lines::{Line, bare};
use super::names::{Quantity, Unit, meaning, splittings};
use super::rotation_names::is_rotation;

/// The names with their units, if `line` has a unit for each of the first columns.
pub fn from_row(names: &[String], line: &Line) -> Option<Vec<String>> {
    let words = line.text.split_whitespace().map(|word| bare(word).to_owned()).collect();
    splittings(line.text).into_iter().chain([words]).find_map(|units| {
        let joined: Vec<String> = names
            .iter()
            .enumerate()
            .map(|(at, name)| join(name, units.get(at).map(|unit| &**unit)))
            .collect();
        let is_known = |name: &&String| meaning(name).is_some_and(|it| matches!(it.unit, Unit::Known(_)));
        (joined.iter().filter(is_known).count() >= names.iter().filter(is_known).count() + 2)
            .then_some(joined)
    })
}

/// The names with any units that the `comments` of an ECSV file give, as in `- {name: radius, unit: km}`.
pub fn from_ecsv(names: &[String], comments: &[Line]) -> Vec<String> {
    let (mut column, mut units) = ("", Vec::new());
    for entry in comments.iter().flat_map(|line| line.text.split([',', '{', '}'])) {
        match entry.trim_start_matches(['-', ' ']).split_once(':') {
            Some(("name", name)) => column = bare(name),
            Some(("unit", unit)) => units.push((column, bare(unit))),
            _ => {}
        }
    }
    names.iter().map(|name| join(name, units.iter().find(|unit| unit.0 == name).map(|unit| unit.1))).collect()
}

/// A name with a `unit`, if it is read and has none of its own.
fn join(name: &str, unit: Option<&str>) -> String {
    let lacks_unit = match meaning(name) {
        Some(it) => it.unit == Unit::Unstated && it.quantity != Quantity::Ye,
        None => is_rotation(name),
    };
    match unit {
        Some(unit) if lacks_unit && !unit.is_empty() => format!("{name} [{unit}]"),
        _ => name.to_owned(),
    }
}

/// The first of some `lines` that speaks of a unit of velocity other than cm/s, and that unit.
pub fn stray_velocity_unit<'a>(lines: &[Line<'a>]) -> Option<(usize, &'a str)> {
    lines.iter().find_map(|line| {
        let mut words = line.text.split(|c: char| !(c.is_alphanumeric() || c == '/'));
        let is_unit = |word: &&str| {
            ["m/s", "km/s", "m/sec", "km/sec"].iter().any(|unit| unit.eq_ignore_ascii_case(word))
        };
        words.find(is_unit).map(|unit| (line.number, unit))
    })
}
