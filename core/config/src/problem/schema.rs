//! The JSON Schema of problem files, made from the types. The reader and the reference page follow it.
//!
//! Three keywords are our own. `x-formula` marks a formula, `x-variables` names what it sees, and
//! `x-optional` marks a key whose default depends on other keys.

use super::Problem;
use super::error::{Fault, join};
use crate::text::{excerpt, nearest, suggestion};
use schemars::generate::SchemaSettings;
use schemars::transform::RecursiveTransform;
use serde_json::{Map, Value, json};
use std::sync::LazyLock;

pub(super) static SCHEMA: LazyLock<Value> = LazyLock::new(|| {
    let settings = SchemaSettings::draft07().with(|settings| settings.inline_subschemas = true);
    let generator = settings.with_transform(RecursiveTransform(tidy)).into_generator();
    generator.into_root_schema_for::<Problem>().to_value()
});

/// The JSON Schema of problem files, for editors.
pub fn json_schema() -> String {
    format!("{:#}\n", *SCHEMA)
}

/// Turns the schema of a Rust type into that of its TOML: no null, no unknown key, and formulas for numbers.
fn tidy(schema: &mut schemars::Schema) {
    let Some(schema) = schema.as_object_mut() else { return };
    schema.retain(|_, value| !value.is_null());
    if schema.shift_remove("format").is_some_and(|format| format == "uint") {
        schema.entry("maximum").or_insert(json!(1_000_000_000));
    }
    if let Some(Value::String(text)) = schema.get_mut("description") {
        *text = text.replace('\n', " ");
    }
    if let Some(Value::Array(branches)) = schema.get_mut("anyOf") {
        branches.retain(|branch| branch["type"] != "null");
    }
    if let Some(types) = schema.get_mut("type") {
        let mut names = types.as_array().cloned().unwrap_or_else(|| vec![types.clone()]);
        names.retain(|name| name != "null");
        if names == ["number"] || names == ["integer"] {
            names.push("string".into());
        }
        *types = if names.len() == 1 { names.remove(0) } else { names.into() };
    }
    if let Some(properties) = schema.get("properties").cloned() {
        schema.entry("additionalProperties").or_insert(false.into());
        if let Some(Value::Array(required)) = schema.get_mut("required") {
            required.retain(|name| {
                let property = &properties[name.as_str().unwrap_or("")];
                property["default"].is_null() && property["x-optional"].is_null()
            });
        }
    }
}

/// The forms that a value may take.
pub(super) fn branches(schema: &Value) -> Vec<&Value> {
    match schema["oneOf"].as_array().or(schema["anyOf"].as_array()) {
        Some(choices) => choices.iter().flat_map(branches).collect(),
        None => vec![schema],
    }
}

/// Whether a form admits values of the JSON type `name`.
pub(super) fn admits(branch: &Value, name: &str) -> bool {
    branch["type"] == name || branch["type"].as_array().is_some_and(|names| names.iter().any(|n| n == name))
}

/// The keys of a table's form, with their schemas.
pub(super) fn properties(branch: &Value) -> impl Iterator<Item = (&str, &Value)> {
    let properties = branch["properties"].as_object().into_iter().flat_map(Map::iter);
    properties.map(|(name, schema)| (name.as_str(), schema))
}

/// The `kind` that selects a table's form.
pub(super) fn kind(branch: &Value) -> Option<&str> {
    branch["properties"]["kind"]["const"].as_str()
}

/// The usual spelling of a choice such as `Free_Streaming`.
pub(super) fn usual_word(value: &Value) -> String {
    value.as_str().unwrap_or("").trim().to_lowercase().replace(['_', ' ', '–'], "-").replace("gray", "grey")
}

/// Fails unless some problem could have this dotted key.
pub(super) fn check_key(key: &str) -> Result<(), Fault> {
    let (mut schema, mut parent) = (&*SCHEMA, String::new());
    for name in key.split('.') {
        let forms = branches(schema);
        let known: Vec<_> = forms.iter().flat_map(|form| properties(form)).collect();
        let open = forms
            .iter()
            .map(|form| &form["additionalProperties"])
            .find(|any| any.is_object() || **any == true);
        schema = match (known.iter().find(|known| known.0 == name), open) {
            (Some(known), _) => known.1,
            (None, Some(Value::Bool(_))) => return Ok(()),
            (None, Some(any)) => any,
            (None, None) => {
                return Err(unknown_key(&parent, name, &known.iter().map(|k| k.0).collect::<Vec<_>>()));
            }
        };
        parent = join(&parent, name);
    }
    Ok(())
}

/// The complaint about a key that is none of `known`: the nearest of them, or the section that it belongs in.
pub(super) fn unknown_key(parent: &str, name: &str, known: &[&str]) -> Fault {
    let mut elsewhere = Vec::new();
    find_key(&SCHEMA, "", name, &mut elsewhere);
    let close =
        nearest(name, known.iter().copied()).is_some_and(|near| strsim::osa_distance(near, name) <= 2);
    let hint = match elsewhere.first() {
        _ if known.is_empty() => format!("`{parent}` takes a value, not a table"),
        Some(key) if !close && *key != join(parent, name) => format!("did you mean `{key}`?"),
        _ => suggestion(name, known),
    };
    let key = join(parent, name);
    Fault::new(&key, format!("unknown key `{}`; {hint}", excerpt(&key)))
}

fn find_key(schema: &Value, parent: &str, wanted: &str, found: &mut Vec<String>) {
    for (name, schema) in branches(schema).into_iter().flat_map(properties) {
        if name == wanted {
            found.push(join(parent, name));
        }
        find_key(schema, &join(parent, name), wanted, found);
    }
}
