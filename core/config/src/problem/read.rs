//! From a problem's text to a [`Problem`], and back.

use super::conform::Conformer;
use super::defaults::{self, at};
use super::error::{Fault, Place, ProblemError};
use super::inactive::{self, Inactive};
use super::schema::SCHEMA;
use super::syntax::{self, Entry};
use super::{AngularVelocity, Problem, overrides, parameters, rules, stored, write};
use crate::formula::names_in;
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
    /// The keys of the text that cannot act, and were left out.
    dropped: Vec<String>,
    /// What was changed in a stored problem, in sentences.
    migrations: Vec<String>,
}

/// Whether one dotted key is another, or lies in that table.
fn within(inner: &str, outer: &str) -> bool {
    inner.strip_prefix(outer).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
}

impl Source {
    /// Whether an override sets a key, a key in it, or a table that holds it.
    fn is_set(&self, key: &str) -> bool {
        self.overrides.iter().any(|(set, _)| within(key, set) || within(set, key))
    }

    /// Where a key was set, or else the nearest table round it.
    fn place(&self, key: &str) -> Place {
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

    /// Makes the problem of a `written` tree, and keeps that with its defaults.
    fn resolve(&mut self, mut written: Value, is_stored: bool) -> Result<Problem, Fault> {
        let (mut problem, mut tree) = evaluate(&written)?;
        for key in inactive::find(&problem) {
            self.drop_key(&mut written, key, is_stored)?;
        }
        if !self.dropped.is_empty() {
            (problem, tree) = evaluate(&written)?;
        }
        rules::check(&mut problem, &tree)?;
        rules::check_star_has_opacity(&problem, &written)?;
        inactive::find(&problem).iter().for_each(|it| inactive::remove(&mut tree, &it.key));
        // A 1-D run that is resumed in 2-D takes these defaults afresh.
        defaults::differing_in_2d(&problem)
            .filter(|key| problem.grid.axes[1].zones == 1 && at(&written, key).is_null())
            .for_each(|key| inactive::remove(&mut tree, key));
        self.tree = tree;
        Ok(problem)
    }

    /// Refuses a key that cannot act. It is dropped instead if it only says "off", if an override has taken away
    /// its use, or if the problem `is_stored`, and so must open.
    fn drop_key(&mut self, written: &mut Value, inactive: Inactive, is_stored: bool) -> Result<(), Fault> {
        let Inactive { key, causes, reason } = inactive;
        let value = at(written, &key);
        if value.is_null() {
            return Ok(());
        }
        let is_off = *value == false
            || value.as_f64() == Some(0.0)
            || value.as_object().is_some_and(|it| it.is_empty());
        let is_displaced = causes.iter().any(|cause| self.is_set(cause));
        if !is_off && (self.is_set(&key) || !(is_stored || is_displaced)) {
            return Err(Fault::of(&key, format!("cannot act {reason}")));
        }
        if !(is_off || is_displaced || stored::is_earlier_default(&key, value)) {
            self.migrations.push(format!("`{key}` is left out: it cannot act {reason}."));
        }
        inactive::remove(written, &key);
        self.dropped.push(key);
        Ok(())
    }

    /// Refuses an override of a parameter that no formula uses, in the `text` or after the overrides.
    fn check_parameters_act(&self, text: &Value) -> Result<(), Fault> {
        fn mentions(value: &Value, name: &str) -> bool {
            match value {
                Value::String(text) => names_in(text).iter().any(|used| used.eq_ignore_ascii_case(name)),
                Value::Array(items) => items.iter().any(|item| mentions(item, name)),
                Value::Object(table) => {
                    let is_prose = |key: &str| ["title", "description", "label"].contains(&key);
                    table.iter().any(|(key, item)| !is_prose(key) && mentions(item, name))
                }
                _ => false,
            }
        }
        for (key, _) in &self.overrides {
            let name = key.strip_prefix("parameters.").and_then(|rest| rest.split('.').next());
            let name = name.filter(|name| !self.tree["parameters"][name].is_null());
            if name.is_some_and(|name| !(mentions(text, name) || mentions(&self.tree, name))) {
                return Err(Fault::of(key, "cannot act: no formula uses it"));
            }
        }
        Ok(())
    }
}

impl Problem {
    /// Reads a problem from TOML, after applying `KEY=VALUE` overrides in turn.
    ///
    /// A value is TOML, or else a bare word, path or formula. An empty one removes the key. To read a file's
    /// bytes, pass them through [`decode`](super::decode) first.
    ///
    /// ```
    /// use nurad_config::problem::Problem;
    ///
    /// let text = r#"
    ///     grid.x1 = { max = 1, zones = 100 }
    ///     initial = { density = "1 + x1", pressure = 1 }
    ///     time.end = 0.2
    /// "#;
    /// let problem = Problem::parse(text, &["grid.x1.max=10 * km".into()])?;
    /// assert_eq!(problem.grid.axes[0].max, 1e6);
    /// # Ok::<(), nurad_config::problem::ProblemError>(())
    /// ```
    ///
    /// # Errors
    /// The first mistake found, with its place.
    pub fn parse(text: &str, overrides: &[String]) -> Result<Self, ProblemError> {
        Self::read(text, overrides, false)
    }

    /// The same. With `is_stored`, the text's keys that cannot act are dropped, and not refused.
    pub(super) fn read(text: &str, overrides: &[String], is_stored: bool) -> Result<Self, ProblemError> {
        let text = crate::text::decode(text.as_bytes());
        let (mut tree, entries) = syntax::read(&text)?;
        let is_earlier = stored::is_from_earlier_version(&tree);
        if is_earlier {
            stored::complete(&mut tree);
        }
        stored::keep_fixed_mesh(&mut tree);
        let migrations =
            [stored::migrate_transport(&mut tree), stored::migrate_sharp_shells(&mut tree)].concat();
        let before = tree.clone();
        let keys = overrides::apply(&mut tree, overrides)?;
        let overrides = keys.into_iter().zip(overrides.iter().cloned()).collect();
        let mut source = Source { text, entries, overrides, migrations, ..Source::default() };
        let problem = source.resolve(tree, is_stored || is_earlier).map_err(|fault| source.locate(fault))?;
        source.check_parameters_act(&before).map_err(|fault| source.locate(fault))?;
        Ok(Self { source: Arc::new(source), ..problem })
    }

    /// What had to change for a problem that an earlier version stored to open, in sentences.
    pub fn migrations(&self) -> &[String] {
        &self.source.migrations
    }

    pub(super) fn dropped_keys(&self) -> &[String] {
        &self.source.dropped
    }

    /// The problem as it was read, with its overrides applied and the default of every key that can act filled in.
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
    pub fn states_central_mass(&self) -> bool {
        self.gravity.central_mass != 0.0 || !self.source.tree["gravity"]["central_mass"].is_null()
    }

    /// Fills in `gravity.central_mass`, for [`to_toml`](Self::to_toml) too.
    pub fn set_central_mass(&mut self, mass: f64) {
        self.gravity.central_mass = mass;
        Arc::make_mut(&mut self.source).tree["gravity"]["central_mass"] = mass.into();
    }

    /// Fills in `grid.x1.max` likewise, and checks the grid again.
    pub fn set_outer_edge(&mut self, radius: f64) -> Result<(), ProblemError> {
        self.grid.axes[0].max = radius;
        let tree = &mut Arc::make_mut(&mut self.source).tree;
        tree["grid"]["x1"]["max"] = radius.into();
        rules::check_grid(self).map_err(|fault| self.source.locate(fault))
    }

    /// Fills in `initial.angular_velocity` likewise, if it is left out, for a star's file that `rotates` or does not.
    pub fn settle_rotation(&mut self, rotates: bool) {
        if self.source.tree["initial"]["angular_velocity"].is_null()
            && self.initial.angular_velocity.is_none()
        {
            self.initial.angular_velocity = rotates.then_some(AngularVelocity::Profile);
            let word = if rotates { "profile" } else { "none" };
            Arc::make_mut(&mut self.source).tree["initial"]["angular_velocity"] = word.into();
        }
    }

    /// Gives a complaint about a dotted key its place in the text or the overrides.
    pub fn error_at(&self, key: &str, message: &str) -> ProblemError {
        self.source.locate(Fault::new(key, message))
    }
}

/// The problem of a `written` tree, before its keys are checked against each other, and that tree with its defaults.
fn evaluate(written: &Value) -> Result<(Problem, Value), Fault> {
    if let Some(format) = written["format"].as_f64().filter(|&format| format > 1.0) {
        let message = format!("is {format}, but this nurad reads only format 1; update it");
        return Err(Fault::of("format", message));
    }
    let (mut tree, parameters) = (written.clone(), parameters::compile(&written["parameters"])?);
    defaults::fill(&mut tree, &parameters);
    let evaluated = Conformer { parameters: &parameters }.conform("", &mut tree, &SCHEMA, "")?;
    let problem = Problem::deserialize(evaluated).map_err(|error| Fault::new("", error.to_string()))?;
    Ok((problem, tree))
}
