//! Holds a tree of values to the schema: checks keys, types and ranges, fills in defaults, evaluates numbers.

use super::error::{Fault, join};
use super::schema::{admits, branches, kind, properties, unknown_key, usual_word};
use super::write;
use crate::formula::{Formula, Scope, Variable};
use crate::text::{excerpt, nearest, suggestion};
use serde_json::{Map, Value};

/// Walks a tree beside its schema.
pub(super) struct Conformer<'a> {
    pub parameters: &'a [(String, Formula)],
}

impl Conformer<'_> {
    /// Tidies `value` in place, keeping its formulas, and returns a copy that needs no parameters.
    ///
    /// `variables` names those that formulas see, unless the schema names others.
    pub fn conform(
        &self,
        key: &str,
        value: &mut Value,
        schema: &Value,
        variables: &str,
    ) -> Result<Value, Fault> {
        let variables = schema["x-variables"].as_str().unwrap_or(variables);
        let forms = branches(schema);
        let form =
            |name: &str| forms.iter().copied().find(|form| admits(form, name) && form["const"].is_null());
        let word = usual_word(value);
        if forms.iter().any(|form| form["const"] == *word) {
            *value = word.into();
            return Ok(value.clone());
        }
        match (&mut *value, form("number").or(form("integer"))) {
            (Value::Object(table), _) if form("object").is_some() => {
                let form = choose_form(key, table, &forms)?;
                self.table(key, table, form, form["x-variables"].as_str().unwrap_or(variables))
            }
            (Value::Array(items), _) if admits(schema, "array") => self.array(key, items, schema),
            (Value::Number(_) | Value::String(_), Some(form)) => {
                self.number(key, value, [schema, form], variables).map_err(|fault| {
                    match nearest(&word, forms.iter().filter_map(|form| form["const"].as_str())) {
                        Some(_) => mismatch(key, value, &forms),
                        None => fault,
                    }
                })
            }
            (Value::String(_), _) if form("string").is_some() => Ok(value.clone()),
            (Value::Bool(_), _) if form("boolean").is_some() => Ok(value.clone()),
            (Value::String(_), _) if form("boolean").is_some() && ["true", "false"].contains(&&*word) => {
                *value = (word == "true").into();
                Ok(value.clone())
            }
            _ => Err(mismatch(key, value, &forms)),
        }
    }

    fn table(
        &self,
        key: &str,
        table: &mut Map<String, Value>,
        form: &Value,
        variables: &str,
    ) -> Result<Value, Fault> {
        let known: Vec<&str> = properties(form).map(|(name, _)| name).collect();
        let others = &form["additionalProperties"];
        if let Some(name) = table.keys().find(|name| *others == false && !known.contains(&name.as_str())) {
            return Err(unknown_key(key, name, &known));
        }
        let (mut given, mut evaluated) = (std::mem::take(table), Map::new());
        let mut missing = None;
        // `kind` goes first, since it explains the rest.
        let (tag, rest): (Vec<_>, Vec<_>) = properties(form).partition(|(name, _)| *name == "kind");
        for (name, schema) in tag.into_iter().chain(rest) {
            let default = || schema.get("default").or(schema.get("const")).cloned();
            if let Some(mut value) = given.shift_remove(name).or_else(default) {
                evaluated.insert(name.into(), self.conform(&join(key, name), &mut value, schema, variables)?);
                table.insert(name.into(), value);
            } else if form["required"].as_array().is_some_and(|names| names.iter().any(|n| n == name)) {
                let meaning = schema["description"].as_str().unwrap_or("");
                missing.get_or_insert(Fault::of(&join(key, name), format!("is missing. {meaning}")));
            }
        }
        for (name, mut value) in given {
            let result = match others {
                Value::Object(_) => self.conform(&join(key, &name), &mut value, others, variables)?,
                _ => value.clone(),
            };
            evaluated.insert(name.clone(), result);
            table.insert(name, value);
        }
        missing.map_or(Ok(evaluated.into()), Err)
    }

    fn array(&self, key: &str, items: &mut [Value], form: &Value) -> Result<Value, Fault> {
        let (least, most) =
            (form["minItems"].as_u64().unwrap_or(0), form["maxItems"].as_u64().unwrap_or(u64::MAX));
        if !(least..=most).contains(&(items.len() as u64)) {
            return Err(Fault::of(key, format!("must hold {least} to {most} values, not {}", items.len())));
        }
        items.iter_mut().map(|item| self.conform(key, item, &form["items"], "")).collect()
    }

    /// A number or a formula. Its range may be given by the key's schema or by the form's.
    fn number(
        &self,
        key: &str,
        value: &Value,
        schemas: [&Value; 2],
        variables: &str,
    ) -> Result<Value, Fault> {
        let is_formula = schemas[1]["x-formula"] == true;
        let variables = schemas[1]["x-variables"].as_str().unwrap_or(variables);
        let seen =
            |variable: &Variable| is_formula && variables.split(' ').any(|name| name == variable.name());
        let variables: Vec<Variable> = Variable::ALL.into_iter().filter(seen).collect();
        // `density = "density"` must work, and go on working in the formulas that follow it.
        let state = [Variable::Density, Variable::Temperature, Variable::Ye];
        let hideable = match key.split('.').next() {
            Some("parameters") => &Variable::ALL[..],
            Some("initial" | "exact") => &state,
            _ => &[],
        };
        let formula = match value {
            Value::String(text) => (Scope { parameters: self.parameters, variables: &variables, hideable })
                .compile(text)
                .map_err(|error| Fault::new(key, format!("in `{}`: {error}", excerpt(key))))?,
            number => Formula::constant(number.as_f64().unwrap_or(f64::NAN)),
        };
        let Some(number) = formula.as_constant() else { return Ok(formula.to_string().into()) };
        if !number.is_finite() {
            return Err(Fault::of(key, format!("comes to {number}; it must be a finite number")));
        }
        let whole = admits(schemas[1], "integer");
        if whole && ((number - number.round()).abs() > 1e-9 || number > 2e19) {
            return Err(Fault::of(key, format!("must be a whole number, not {}", write::number(number))));
        }
        let number = if whole { number.round() } else { number };
        schemas.iter().try_for_each(|schema| check_range(key, number, schema))?;
        Ok(match value {
            _ if is_formula => Formula::constant(number).to_string().into(),
            Value::Number(exact) if whole && exact.is_u64() => value.clone(),
            _ if whole => (number as u64).into(),
            _ => number.into(),
        })
    }
}

/// The keywords that bound a number, with their wording and their test.
type Limit = (&'static str, &'static str, fn(&f64, &f64) -> bool);
pub(super) const LIMITS: [Limit; 4] = [
    ("minimum", "at least", f64::ge),
    ("exclusiveMinimum", "above", f64::gt),
    ("maximum", "at most", f64::le),
    ("exclusiveMaximum", "below", f64::lt),
];

fn check_range(key: &str, number: f64, schema: &Value) -> Result<(), Fault> {
    for (keyword, wording, holds) in LIMITS {
        if let Some(limit) = schema[keyword].as_f64().filter(|limit| !holds(&number, limit)) {
            let number = write::number(number);
            let message = format!("must be {wording} {limit}, not {}", number.trim_end_matches(".0"));
            return Err(Fault::of(key, message));
        }
    }
    Ok(())
}

/// The form of a table: the one that its `kind` names, or else the one that has most of its keys.
fn choose_form<'a>(key: &str, table: &Map<String, Value>, forms: &[&'a Value]) -> Result<&'a Value, Fault> {
    let forms: Vec<&Value> = forms.iter().copied().filter(|form| admits(form, "object")).collect();
    let has = |form: &Value, name: &str| form["properties"].get(name).is_some();
    let kinds: Vec<&str> = forms.iter().filter_map(|form| kind(form)).collect();
    let chosen = match table.get("kind") {
        Some(word) if !kinds.is_empty() => {
            let found = forms.iter().find(|form| kind(form) == Some(&usual_word(word)));
            found.ok_or_else(|| unknown_word(&join(key, "kind"), word, &kinds))?
        }
        _ => {
            let score = |form: &&&Value| {
                let near = |name: &&String| nearest(name, properties(form).map(|known| known.0)).is_some();
                (
                    table.keys().filter(|name| has(form, name)).count(),
                    table.keys().take(8).filter(near).count(),
                )
            };
            let best = forms.iter().rev().max_by_key(score).filter(|_| kinds.is_empty());
            best.unwrap_or(&forms[0])
        }
    };
    for name in table.keys().filter(|name| !has(chosen, name)) {
        if let Some(other) = forms.iter().find(|form| has(form, name)) {
            let complaint = match (kind(other), kind(chosen)) {
                (Some(other), Some(own)) => {
                    format!("belongs to kind = \"{other}\", but the kind is \"{own}\"")
                }
                _ => format!("cannot go with `{}`", properties(chosen).next().map_or("", |known| known.0)),
            };
            return Err(Fault::of(&join(key, name), complaint));
        }
    }
    Ok(chosen)
}

fn unknown_word(key: &str, word: &Value, known: &[&str]) -> Fault {
    let hint = suggestion(&usual_word(word), known);
    Fault::of(key, format!("cannot be {}; {hint}", excerpt(&write::value(word))))
}

fn mismatch(key: &str, value: &Value, forms: &[&Value]) -> Fault {
    let words: Vec<&str> = forms.iter().filter_map(|form| form["const"].as_str()).collect();
    if nearest(&usual_word(value), words.iter().copied()).is_some() {
        return unknown_word(key, value, &words);
    }
    let wanted: Vec<String> = forms.iter().map(|form| describe(form)).collect();
    Fault::of(key, format!("must be {}, not {}", wanted.join(" or "), excerpt(&write::value(value))))
}

/// A form, in a few words.
pub(super) fn describe(form: &Value) -> String {
    let keys: Vec<String> = properties(form).take(4).map(|(name, _)| format!("{name} = …")).collect();
    match kind(form) {
        Some(kind) => format!("{{ kind = \"{kind}\" }}"),
        _ if !form["const"].is_null() => form["const"].to_string(),
        _ if !keys.is_empty() => format!("{{ {} }}", keys.join(", ")),
        _ if form["x-formula"] == true => "a formula".into(),
        _ => {
            let names = [
                ("integer", "a whole number"),
                ("number", "a number"),
                ("string", "text"),
                ("boolean", "true or false"),
                ("array", "a list"),
            ];
            names.iter().find(|name| admits(form, name.0)).map_or("a table", |name| name.1).into()
        }
    }
}
