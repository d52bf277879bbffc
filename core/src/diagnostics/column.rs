//! How a column of the history is declared.

use crate::state::State;

/// A column of the history.
#[derive(Clone, Copy, Debug)]
pub struct Column {
    /// If it ends in `_`, there is a column for each species, whose name follows.
    pub name: &'static str,
    /// As the `unyt` package writes it.
    pub unit: &'static str,
    /// What it holds.
    pub about: &'static str,
}

/// A column, and its value for a species in the measurements `T` of a run. It is `None` if the run lacks the column.
pub(crate) type Declared<T> = (Column, fn(&T, usize) -> Option<f64>);

/// Lists columns, each as its comment, name, unit and value.
macro_rules! columns {
    ($(#[doc = $about:literal] $name:literal, $unit:expr, |$measured:ident $(, $species:ident)?| $value:expr;)*) => {
        vec![$((
            $crate::diagnostics::Column { name: $name, unit: $unit, about: $about },
            |$measured, _species| {
                $(let $species = _species;)?
                $value.into()
            },
        )),*]
    };
}
pub(crate) use columns;

/// The names and values of those `columns` that a run has.
pub(crate) fn evaluate<T>(state: &State, columns: &[Declared<T>], measured: &T) -> Vec<(String, f64)> {
    let (species, mut row) =
        (state.model.spectrum().map_or(&[][..], |spectrum| spectrum.species()), Vec::new());
    for (Column { name, .. }, value) in columns {
        let suffixes =
            if name.ends_with('_') { species.iter().map(|one| one.name()).collect() } else { vec![""] };
        row.extend(
            suffixes
                .iter()
                .enumerate()
                .filter_map(|(n, suffix)| Some((format!("{name}{suffix}"), value(measured, n)?))),
        );
    }
    row
}
