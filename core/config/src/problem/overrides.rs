//! `KEY=VALUE` overrides, as `--set` gives them.

use super::error::{Fault, Place, ProblemError, join};
use super::schema::{SCHEMA, branches, check_key, kind, usual_word};
use super::syntax::{read_value, usual_key};
use super::write;
use crate::formula::names_in;
use crate::text::{excerpt, suggestion};
use serde_json::{Map, Value, json};

/// Keys of one table of which only one set may be given, so that setting one drops the others.
const RIVALS: [(&str, &[&[&str]]); 2] = [
    ("initial", &[&["temperature"], &["pressure"], &["internal_energy"]]),
    ("radiation.groups", &[&["edges"], &["min", "max", "count", "spacing"]]),
];

/// Applies each override in turn, and returns its key in the usual spelling.
pub(super) fn apply(tree: &mut Value, overrides: &[String]) -> Result<Vec<String>, ProblemError> {
    let mut keys = Vec::new();
    for argument in overrides {
        let key = apply_one(tree, argument, overrides, &keys).map_err(|Fault { key, message }| {
            ProblemError { message, key, place: Place::Override(argument.clone()) }
        })?;
        keys.push(key);
    }
    Ok(keys)
}

/// The usual spelling of a dotted key, which must be one that a problem can have.
pub(super) fn usual_path(written: &str) -> Result<String, Fault> {
    if written.len() > 200 {
        return Err(Fault::of(written, "is too long a key"));
    }
    let key = written
        .split('.')
        .fold(String::new(), |parent, name| join(&parent, &usual_key(&parent, name.trim())));
    check_key(&key).map(|()| key)
}

fn apply_one(tree: &mut Value, argument: &str, all: &[String], earlier: &[String]) -> Result<String, Fault> {
    let Some((key, text)) = argument.split_once('=') else {
        return Err(Fault::new("", "an override is KEY=VALUE, such as grid.x1.zones=200"));
    };
    let mut key = usual_path(key)?;
    if key.starts_with("parameters.") {
        key = parameter_key(tree, &key, text.trim().starts_with('{'), all)?;
    }
    let (parent, name) = key.rsplit_once('.').unwrap_or(("", &key));
    let value = read_value(&key, text.trim()).map_err(|message| Fault::new(&key, message))?;
    if value == "" && !["title", "description", "category"].contains(&name) {
        let table = tree.pointer_mut(&pointer(parent)).and_then(Value::as_object_mut);
        table.and_then(|table| table.shift_remove(name));
        return Ok(key);
    }
    let table = table_at(tree, parent);
    table
        .retain(|other, _| earlier.contains(&join(parent, other)) || !displaces(parent, name, &value, other));
    table.insert(name.into(), value);
    Ok(key)
}

/// The JSON pointer of a dotted key.
pub(super) fn pointer(key: &str) -> String {
    key.split('.').filter(|name| !name.is_empty()).flat_map(|name| ["/", name]).collect()
}

/// The table at a dotted key, made if need be.
fn table_at<'a>(tree: &'a mut Value, key: &str) -> &'a mut Map<String, Value> {
    let mut value = tree;
    for name in key.split('.').filter(|name| !name.is_empty()) {
        value = &mut value[name];
        if !value.is_object() {
            *value = json!({});
        }
    }
    value.as_object_mut().expect("the tree's root is a table, and so is every step from it")
}

/// Whether setting `name` to `value` in the table `parent` leaves no use for its key `other`.
fn displaces(parent: &str, name: &str, value: &Value, other: &str) -> bool {
    if name == "kind" {
        let forms = branches(&SCHEMA["properties"][parent]);
        let has = |form: &&Value| form["properties"].get(other).is_some();
        let new = forms.iter().find(|form| kind(form) == Some(&usual_word(value)));
        return new.is_some_and(|form| !has(form)) && forms.iter().any(has);
    }
    if (parent, name, other) == ("radiation", "limiter", "transport") {
        return true;
    }
    let conditions: &[&[&str]] = &[&["dirichlet"], &["incoming_flux"]];
    let sets = RIVALS.iter().find(|rivals| rivals.0 == parent).map_or(conditions, |rivals| rivals.1);
    let set_of = |key: &str| sets.iter().position(|set| set.contains(&key));
    parent != "parameters" && set_of(name).zip(set_of(other)).is_some_and(|(own, others)| own != others)
}

/// The key that an override of a parameter sets: a slider keeps its ends, and a misspelt name is refused.
fn parameter_key(tree: &mut Value, key: &str, is_table: bool, all: &[String]) -> Result<String, Fault> {
    let mut parts = key.splitn(3, '.').skip(1);
    let (written, part) = (parts.next().unwrap_or(""), parts.next());
    let table = table_at(tree, "parameters");
    let known: Vec<&str> = table.keys().map(String::as_str).collect();
    let alike = known
        .iter()
        .find(|name| **name == written)
        .or(known.iter().find(|name| name.eq_ignore_ascii_case(written)));
    let mut values = all.iter().filter_map(|argument| Some(argument.split_once('=')?.1));
    let name = match alike {
        Some(name) => name.to_string(),
        // A new parameter is welcome if another override uses it.
        None if values.any(|value| names_in(value).contains(&written)) => written.into(),
        None => {
            let hint =
                if known.is_empty() { "the problem has none".into() } else { suggestion(written, &known) };
            return Err(Fault::new(key, format!("unknown parameter `{}`; {hint}", excerpt(written))));
        }
    };
    let key = join("parameters", &name);
    Ok(match (part, table.get_mut(&name)) {
        (Some(part), Some(plain)) if !plain.is_object() => {
            *plain = json!({ "value": plain.take() });
            join(&key, part)
        }
        (Some(part), _) => join(&key, part),
        (None, Some(Value::Object(_))) if !is_table => join(&key, "value"),
        (None, _) => key,
    })
}

/// A table of dotted keys, as a list of overrides.
pub(super) fn flatten(parent: &str, table: &Map<String, Value>) -> Vec<String> {
    let each = |(name, value): (&String, &Value)| match value {
        // A quoted dotted key replaces a whole table.
        Value::Object(inner) if !inner.is_empty() && !name.contains('.') => {
            flatten(&join(parent, name), inner)
        }
        _ => vec![format!("{}={}", join(parent, name), write::value(value))],
    };
    table.iter().flat_map(each).collect()
}
