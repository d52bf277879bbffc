//! The `[parameters]` section: named numbers and formulas, which may use each other in any order.

use super::error::{Fault, join};
use crate::formula::{Formula, Scope, Variable, names_in};
use crate::text::excerpt;
use schemars::JsonSchema;
use serde::Deserialize;
use serde_json::Value;

/// The most parameters in a problem.
pub(super) const MAX_PARAMETERS: usize = 256;

/// A parameter whose value is a number.
#[derive(Clone, Debug, PartialEq)]
pub struct Parameter {
    /// Its name in formulas.
    pub name: String,
    /// Its value.
    pub value: f64,
    /// The ends of its slider, if it has one.
    pub range: Option<[f64; 2]>,
    /// What it is, for people.
    pub label: Option<String>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(untagged)]
pub(super) enum WrittenParameter {
    Slider {
        /// Its value.
        value: f64,
        /// The lower end of its slider in the browser.
        min: Option<f64>,
        /// The upper end.
        max: Option<f64>,
        /// What it is, with its unit.
        label: Option<String>,
    },
    #[schemars(extend("x-variables" = "x1 x2 t energy energy_min energy_max energy_width other_energy lepton density temperature ye"))]
    Plain(Formula),
}

pub(super) fn numbers<'de, D: serde::Deserializer<'de>>(input: D) -> Result<Vec<Parameter>, D::Error> {
    let parameter = |(name, written)| match written {
        WrittenParameter::Slider { value, min, max, label } => {
            Some(Parameter { name, value, range: min.zip(max).map(Into::into), label })
        }
        WrittenParameter::Plain(formula) => {
            formula.as_constant().map(|value| Parameter { name, value, range: None, label: None })
        }
    };
    Ok(super::in_order(input)?.into_iter().filter_map(parameter).collect())
}

/// Compiles each parameter after those that it uses.
pub(super) fn compile(section: &Value) -> Result<Vec<(String, Formula)>, Fault> {
    let mut waiting: Vec<(&str, String, Vec<&str>)> = Vec::new();
    let Some(table) = section.as_object() else { return Ok(Vec::new()) };
    if table.len() > MAX_PARAMETERS {
        return Err(Fault::of("parameters", format!("may hold at most {MAX_PARAMETERS} names")));
    }
    for (name, written) in table {
        if names_in(name) != [name] || ["and", "or", "not"].contains(&name.as_str()) {
            let rule = "is not a name: use letters, digits and `_`, and start with a letter";
            return Err(Fault::of(&join("parameters", name), rule));
        }
        let text = match written.get("value").unwrap_or(written) {
            Value::String(text) => text.clone(),
            // The schema reports a value of the wrong type.
            other => Formula::constant(other.as_f64().unwrap_or(0.0)).to_string(),
        };
        let mut mentioned = names_in(&text);
        mentioned.sort_unstable();
        mentioned.dedup();
        let find = |used: &str| {
            let alike = || table.keys().find(|name| used.len() > 1 && name.eq_ignore_ascii_case(used));
            table.keys().find(|name| *name == used).or_else(alike).map(String::as_str)
        };
        let needs = mentioned.into_iter().filter_map(find).collect();
        waiting.push((name, text, needs));
    }
    let mut compiled: Vec<(String, Formula)> = Vec::new();
    while !waiting.is_empty() {
        let Some(ready) = waiting.iter().position(|(_, _, needs)| needs.is_empty()) else {
            let (name, _, needs) = &waiting[0];
            let complaint = format!("cannot be worked out: `{}` leads round in a circle", excerpt(needs[0]));
            return Err(Fault::of(&join("parameters", name), complaint));
        };
        let (name, text, _) = waiting.remove(ready);
        let key = join("parameters", name);
        // Those still waiting are in scope only so that a misspelling of one finds its name.
        let known = compiled.len();
        compiled.extend(waiting.iter().map(|(name, ..)| (name.to_string(), Formula::constant(f64::NAN))));
        let scope = Scope { parameters: &compiled, variables: &Variable::ALL, hideable: &Variable::ALL };
        let formula =
            scope.compile(&text).map_err(|error| Fault::new(&key, format!("in `{key}`: {error}")))?;
        let formula = match formula.as_constant() {
            Some(value) if value.is_finite() => Formula::constant(value),
            Some(value) => {
                return Err(Fault::of(&key, format!("comes to {value}; it must be a finite number")));
            }
            None => formula,
        };
        compiled.truncate(known);
        compiled.push((name.into(), formula));
        waiting.iter_mut().for_each(|(_, _, needs)| needs.retain(|needed| *needed != name));
    }
    Ok(compiled)
}
