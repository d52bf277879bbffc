//! Formulas: the arithmetic in a problem file's quotes.
//!
//! A formula is compiled to postfix operations, with parameters and constants folded in. Each operation
//! is then applied to a whole run of zones, so interpreting it costs little for each zone.
//!
//! ```
//! use nurad_config::formula::{Formula, Variable};
//!
//! let formula: Formula = "if(x1 < km, 2, 1) * x1^2".parse()?;
//! assert_eq!(formula.value(&[(Variable::X1, 3.0)]), 18.0);
//! # Ok::<(), nurad_config::formula::FormulaError>(())
//! ```

mod bounds;
mod lane_emden;
mod machine;
mod names;
mod parser;
mod tokens;

pub(crate) use machine::MAX_HEIGHT;
use machine::Operation;
pub(crate) use names::{CONSTANTS, FUNCTIONS};
pub(crate) use parser::{MAX_DEPTH, MAX_LENGTH, Scope};
pub(crate) use tokens::names_in;

/// A quantity that a formula may depend on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Variable {
    /// `x1`: the first coordinate.
    X1,
    /// `x2`: the second coordinate.
    X2,
    /// `t`, s.
    Time,
    /// `energy`: a particle's, MeV.
    Energy,
    /// `other_energy`: that of the other particle in a kernel, MeV.
    OtherEnergy,
    /// `density`, g/cm³.
    Density,
    /// `temperature`, MeV.
    Temperature,
    /// `ye`: electrons per baryon.
    Ye,
    /// `lepton`: +1 for electron neutrinos, −1 for their antiparticles, else 0.
    Lepton,
    /// `energy_min`: the lower edge of the particle's group, MeV.
    EnergyMin,
    /// `energy_max`: its upper edge, MeV.
    EnergyMax,
    /// `energy_width`: the difference of the two, MeV.
    EnergyWidth,
    /// `hydrogen`: its mass fraction in ionising gas.
    Hydrogen,
    /// `helium`: the same.
    Helium,
    /// `electrons`: those that are free, per baryon.
    Electrons,
}

/// The values of a variable over a run of zones.
#[derive(Clone, Copy, Debug)]
pub enum Binding<'a> {
    /// One value for them all.
    Same(f64),
    /// A value for each.
    Each(&'a [f64]),
}

/// What is wrong with a formula's text.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct FormulaError(String);

/// A compiled formula.
#[derive(Clone, Debug, PartialEq, serde::Deserialize)]
#[serde(try_from = "String")]
pub struct Formula {
    /// Its text, with every parameter written out.
    text: String,
    operations: Vec<Operation>,
    /// The most values that it holds at once.
    height: usize,
}

impl Formula {
    /// The formula whose value is always `value`.
    pub fn constant(value: f64) -> Self {
        Self { text: format!("{value:e}"), operations: vec![Operation::Number(value)], height: 1 }
    }

    /// Its value, if it uses no variable.
    pub fn as_constant(&self) -> Option<f64> {
        match self.operations[..] {
            [Operation::Number(value)] => Some(value),
            _ => None,
        }
    }

    /// Whether it reads `variable`.
    pub fn uses(&self, variable: Variable) -> bool {
        self.operations.contains(&Operation::Load(variable))
    }

    /// Fills `out` with its values, without allocating. A variable with no binding is NaN.
    ///
    /// # Panics
    /// If a [`Binding::Each`] that it uses is shorter than `out`.
    pub fn evaluate(&self, bindings: &[(Variable, Binding)], out: &mut [f64]) {
        if let Some(value) = self.as_constant() {
            out.fill(value);
        } else if self.height <= 8 {
            machine::run::<8, 64>(&self.operations, bindings, out);
        } else {
            machine::run::<MAX_HEIGHT, 16>(&self.operations, bindings, out);
        }
    }

    /// Its value at one point: the same bits that a run gets. A variable with no value is NaN.
    pub fn value(&self, bindings: &[(Variable, f64)]) -> f64 {
        let bound = Variable::ALL.map(|variable| {
            let found = bindings.iter().find(|(name, _)| *name == variable);
            (variable, Binding::Same(found.map_or(f64::NAN, |(_, value)| *value)))
        });
        let mut out = [0.0];
        machine::run::<MAX_HEIGHT, 1>(&self.operations, &bound, &mut out);
        out[0]
    }
}

impl std::fmt::Display for Formula {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(&self.text)
    }
}

impl std::str::FromStr for Formula {
    type Err = FormulaError;

    fn from_str(text: &str) -> Result<Self, FormulaError> {
        Scope { parameters: &[], variables: &Variable::ALL, hideable: &[] }.compile(text)
    }
}

impl TryFrom<String> for Formula {
    type Error = FormulaError;

    fn try_from(text: String) -> Result<Self, FormulaError> {
        text.parse()
    }
}

impl schemars::JsonSchema for Formula {
    fn schema_name() -> std::borrow::Cow<'static, str> {
        "Formula".into()
    }

    fn json_schema(_: &mut schemars::SchemaGenerator) -> schemars::Schema {
        schemars::json_schema!({ "type": ["number", "string"], "x-formula": true })
    }
}

#[cfg(test)]
mod tests;
