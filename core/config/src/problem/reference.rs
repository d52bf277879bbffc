//! The reference page, made from the schema.

use super::conform::{LIMITS, describe};
use super::error::join;
use super::schema::{SCHEMA, branches, kind, properties};
use super::{MAX_FILE_BYTES, link, parameters, radiation, rules, write};
use crate::formula::{CONSTANTS, FUNCTIONS, MAX_DEPTH, MAX_HEIGHT, MAX_LENGTH};
use serde_json::Value;

const HEADER: &str = "\n| Key | Takes | Default | Meaning |\n|---|---|---|---|\n";

/// Every key, name and limit of problem files, in Markdown.
pub fn reference() -> String {
    let mut page = String::from(
        "# Problem reference\n\nThis page is made from the schema. [Writing a problem](../guide/problems.md) explains the \
         format. Units are cgs, with temperatures and particle energies in MeV. Any number may be a formula in quotes.\n",
    );
    let (sections, plain): (Vec<_>, Vec<_>) = properties(&SCHEMA)
        .partition(|(_, schema)| branches(schema).iter().all(|form| form["type"] == "object"));
    page += HEADER;
    page.extend(plain.into_iter().map(|(name, schema)| row(name, schema, &SCHEMA)));
    for (name, schema) in sections {
        page += &format!("\n## `[{name}]`\n\n{}\n", text(&schema["description"]));
        for form in branches(schema) {
            if let Some(kind) = kind(form) {
                page += &format!("\n### `kind = \"{kind}\"`\n\n{}\n", text(&form["description"]));
            }
            page += HEADER;
            page += &rows("", form);
        }
    }
    page += "\n## Names in formulas\n\n| Constant | Value | Meaning |\n|---|---|---|\n";
    page.extend(CONSTANTS.map(|(name, value, meaning)| format!("| `{name}` | {value:.6e} | {meaning} |\n")));
    page += &format!("\nThe functions are `{}`.\n", FUNCTIONS.map(|function| function.0).join("`, `"));
    page += "\n## Limits\n\n| What | At most |\n|---|---|\n";
    let limits = [
        ("Bytes in a problem file", MAX_FILE_BYTES),
        ("Bytes in a link", link::MAX_LINK_BYTES),
        ("Parameters", parameters::MAX_PARAMETERS),
        ("Bytes in a formula, with its parameters written out", MAX_LENGTH),
        ("Levels of brackets, calls and operators in a formula", MAX_DEPTH),
        ("Terms of a formula that wait for an inner bracket", MAX_HEIGHT),
        ("Zones in all", rules::MAX_ZONES as usize),
        ("Groups", radiation::MAX_GROUPS),
        ("Snapshots", rules::MAX_SNAPSHOTS as usize),
    ];
    page.extend(limits.map(|(what, most)| format!("| {what} | {most} |\n")));
    page
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap_or("")
}

/// The rows of a table's keys. A table like the one before it is not spelt out again.
fn rows(parent: &str, form: &Value) -> String {
    let any = Some(("NAME", &form["additionalProperties"])).filter(|(_, schema)| schema.is_object());
    let mut out = String::new();
    let mut previous = &Value::Null;
    for (name, schema) in properties(form).filter(|(_, schema)| schema["const"].is_null()).chain(any) {
        let key = join(parent, name);
        out += &row(&key, schema, form);
        if schema["properties"].is_null() || schema["properties"] != *previous {
            for inner in branches(schema) {
                if let Some(kind) = kind(inner) {
                    out += &format!("| `{key}.kind` | `\"{kind}\"` | | {} |\n", text(&inner["description"]));
                }
                out += &rows(&key, inner);
            }
        }
        previous = &schema["properties"];
    }
    out
}

fn row(key: &str, schema: &Value, table: &Value) -> String {
    let forms = branches(schema);
    let mut takes: Vec<String> = Vec::new();
    let mut meaning =
        [schema, table].iter().find_map(|s| s["description"].as_str()).unwrap_or("").to_string();
    for form in &forms {
        if form["const"].is_string() {
            meaning += &format!("<br>`{}`: {}", text(&form["const"]), text(&form["description"]));
        }
        takes.push(match form["type"].as_str() {
            Some("object") => "a table".into(),
            _ if form["const"].is_string() => "a word".into(),
            _ => describe(form),
        });
    }
    takes.dedup();
    let mut takes = takes.join(" or ");
    if let Some(names) = [schema, table].iter().find_map(|schema| schema["x-variables"].as_str()) {
        takes += &format!(" of `{names}`");
    }
    for (keyword, wording, _) in LIMITS {
        if let Some(limit) = schema.get(keyword) {
            takes += &format!(", {wording} {limit}");
        }
    }
    let name = key.rsplit('.').next().unwrap_or(key);
    let default = match schema.get("default") {
        Some(value) => format!("`{}`", write::value(value)),
        None if table["required"].as_array().is_some_and(|names| names.iter().any(|n| n == name)) => {
            "needed".into()
        }
        None => String::new(),
    };
    format!("| `{key}` | {takes} | {default} | {meaning} |\n")
}
