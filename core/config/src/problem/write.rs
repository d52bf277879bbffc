//! Writes a tree of values as TOML, in the layout of the built-in problems.

use serde_json::{Map, Value};

/// A whole file. Sections get headers, and the small tables within them stay on one line.
pub(super) fn document(tree: &Value) -> String {
    let mut text = String::new();
    if let Value::Object(table) = tree {
        section("", table, &mut text);
    }
    text
}

fn section(header: &str, table: &Map<String, Value>, text: &mut String) {
    let has_header = |name: &str, value: &Value| {
        let nested = header == "exact" && ["checks", "variants"].contains(&name);
        value.is_object() && (nested || ["", "exact.checks", "exact.variants"].contains(&header))
    };
    let (sections, lines): (Vec<_>, Vec<_>) = table.iter().partition(|(name, value)| has_header(name, value));
    if !header.is_empty() && (!lines.is_empty() || sections.is_empty()) {
        text.push_str(&format!("\n[{header}]\n"));
    }
    for (name, item) in lines {
        text.push_str(&format!("{} = {}\n", key(name), value(item)));
    }
    for (name, item) in sections {
        if let Value::Object(table) = item {
            section(&super::error::join(header, &key(name)), table, text);
        }
    }
}

fn key(name: &str) -> String {
    let bare = !name.is_empty() && name.chars().all(|c| c.is_ascii_alphanumeric() || "_-".contains(c));
    if bare { name.into() } else { value(&name.into()) }
}

/// One value, on one line.
pub(super) fn value(item: &Value) -> String {
    match item {
        Value::Object(table) if table.is_empty() => "{}".into(),
        Value::Object(table) => {
            let pairs: Vec<_> =
                table.iter().map(|(name, item)| format!("{} = {}", key(name), value(item))).collect();
            format!("{{ {} }}", pairs.join(", "))
        }
        Value::Array(items) => format!("[{}]", items.iter().map(value).collect::<Vec<_>>().join(", ")),
        Value::Number(float) if float.is_f64() => number(float.as_f64().unwrap_or(f64::NAN)),
        // JSON's strings are TOML's, but for this one character.
        other => other.to_string().replace('\u{7f}', "\\u007F"),
    }
}

/// The shortest text that reads back as the same number.
pub(super) fn number(value: f64) -> String {
    if value == 0.0 || (1e-3..1e5).contains(&value.abs()) {
        format!("{value:?}")
    } else {
        format!("{value:e}")
    }
}
