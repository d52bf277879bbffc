//! From a problem's text to a [`Problem`], and back.

use super::conform::Conformer;
use super::error::{Fault, Place, ProblemError};
use super::schema::SCHEMA;
use super::syntax::{self, Entry};
use super::{Problem, overrides, parameters, rules, write};
use serde::Deserialize;
use serde_json::Value;
use std::sync::Arc;

/// What a problem was read from.
#[derive(Clone, Debug, Default)]
pub(super) struct Source {
    text: String,
    entries: Vec<Entry>,
    /// Each override's key, and the override as it was given.
    overrides: Vec<(String, String)>,
    /// The text's values after the overrides, with defaults filled in and formulas kept.
    tree: Value,
    /// Whether there was no `[hydro]` section before that.
    lacks_hydro: bool,
}

impl Source {
    /// Where a key was set, or else the nearest table round it.
    fn place(&self, key: &str) -> Place {
        let within = |inner: &str, outer: &str| {
            inner.strip_prefix(outer).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
        };
        let set = self.overrides.iter().rfind(|(set, _)| within(key, set) || within(set, key));
        let entry =
            self.entries.iter().filter(|entry| within(key, &entry.key)).max_by_key(|entry| entry.key.len());
        // A key that is written nowhere is missing from a table that an override may have made.
        let parent = key.rsplit_once('.').filter(|_| entry.is_none_or(|entry| entry.key != key));
        let beside =
            parent.and_then(|(parent, _)| self.overrides.iter().rfind(|(set, _)| within(set, parent)));
        match (set.or(beside), entry) {
            (Some((_, argument)), _) => Place::Override(argument.clone()),
            (None, Some(entry)) => Place::in_text(&self.text, entry.key_span.clone()),
            (None, None) => Place::Nowhere,
        }
    }

    fn locate(&self, Fault { key, message }: Fault) -> ProblemError {
        ProblemError { place: self.place(&key), key, message }
    }
}

impl Problem {
    /// Reads a problem from TOML, after applying `KEY=VALUE` overrides in turn.
    ///
    /// A value is TOML, or else a bare word, path or formula. An empty one removes the key. To read a file's
    /// bytes, pass them through [`decode`](super::decode) first.
    ///
    /// ```
    /// use nurad_core::problem::Problem;
    ///
    /// let text = r#"
    ///     grid.x1 = { max = 1, zones = 100 }
    ///     initial = { density = "1 + x1", pressure = 1 }
    ///     time.end = 0.2
    /// "#;
    /// let problem = Problem::parse(text, &["grid.x1.max=10 * km".into()])?;
    /// assert_eq!(problem.grid.axes[0].max, 1e6);
    /// # Ok::<(), nurad_core::problem::ProblemError>(())
    /// ```
    ///
    /// # Errors
    /// The first mistake found, with its place.
    pub fn parse(text: &str, overrides: &[String]) -> Result<Self, ProblemError> {
        let text = crate::text::decode(text.as_bytes());
        let (mut tree, entries) = syntax::read(&text)?;
        let keys = overrides::apply(&mut tree, overrides)?;
        let overrides = keys.into_iter().zip(overrides.iter().cloned()).collect();
        let lacks_hydro = tree.get("hydro").is_none();
        let source = Source { text, entries, overrides, tree: Value::Null, lacks_hydro };
        let problem = resolve(&mut tree).map_err(|fault| source.locate(fault))?;
        Ok(Self { source: Arc::new(Source { tree, ..source }), ..problem })
    }

    /// The problem as it was read, with its overrides applied and every default filled in.
    ///
    /// It keeps its formulas, and parses back to the same run. Later changes to the fields do not show in it.
    pub fn to_toml(&self) -> String {
        write::document(&self.source.tree)
    }

    /// The same problem with more overrides.
    ///
    /// # Errors
    /// As for [`parse`](Self::parse).
    pub fn with(&self, overrides: &[String]) -> Result<Self, ProblemError> {
        let earlier = self.source.overrides.iter().map(|(_, argument)| argument);
        Self::parse(&self.source.text, &earlier.chain(overrides).cloned().collect::<Vec<_>>())
    }

    /// Whether the text or an override gives `gravity.central_mass`.
    pub(crate) fn states_central_mass(&self) -> bool {
        self.gravity.central_mass != 0.0 || !self.source.tree["gravity"]["central_mass"].is_null()
    }

    /// Fills in `gravity.central_mass`, for [`to_toml`](Self::to_toml) too.
    pub(crate) fn set_central_mass(&mut self, mass: f64) {
        self.gravity.central_mass = mass;
        Arc::make_mut(&mut self.source).tree["gravity"]["central_mass"] = mass.into();
    }

    /// Fills in `grid.x1.max` likewise, and checks the grid again.
    pub(crate) fn set_outer_edge(&mut self, radius: f64) -> Result<(), ProblemError> {
        self.grid.axes[0].max = radius;
        Arc::make_mut(&mut self.source).tree["grid"]["x1"]["max"] = radius.into();
        rules::check_grid(self).map_err(|fault| self.source.locate(fault))
    }

    /// Whether neither the text nor an override has a `[hydro]` section.
    pub(crate) fn lacks_hydro(&self) -> bool {
        self.source.lacks_hydro
    }

    /// Whether an override sets this dotted key, or the table that holds it.
    pub(crate) fn is_overridden(&self, key: &str) -> bool {
        let table = key.rsplit_once('.').map_or(key, |(table, _)| table);
        self.source.overrides.iter().any(|(set, _)| set == key || set == table)
    }

    /// Gives a complaint about a dotted key its place in the text or the overrides.
    pub fn error_at(&self, key: &str, message: &str) -> ProblemError {
        self.source.locate(Fault::new(key, message))
    }
}

fn resolve(tree: &mut Value) -> Result<Problem, Fault> {
    if let Some(format) = tree["format"].as_f64().filter(|&format| format > 1.0) {
        let message = format!("is {format}, but this nurad reads only format 1; update it");
        return Err(Fault::of("format", message));
    }
    rules::check_gravity_has_kind(tree)?;
    rules::fill_defaults(tree);
    let parameters = parameters::compile(&tree["parameters"])?;
    let evaluated = Conformer { parameters: &parameters }.conform("", tree, &SCHEMA, "")?;
    let is_sfho = evaluated["eos"]["interaction"] == "sfho";
    let mut problem = Problem::deserialize(evaluated).map_err(|error| Fault::new("", error.to_string()))?;
    problem.eos = if is_sfho { super::Eos::Sfho } else { problem.eos };
    rules::check(&mut problem, tree)?;
    Ok(problem)
}
