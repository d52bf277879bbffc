//! Compiles a formula's text by precedence climbing.

use super::machine::{self, MAX_HEIGHT, Operation, Operation::*};
use super::tokens::{first_token, is_name, is_number};
use super::{CONSTANTS, FUNCTIONS, Formula, FormulaError, Variable};
use crate::text::{self, excerpt, suggestion};

/// How deeply brackets, calls and operators may nest.
pub(crate) const MAX_DEPTH: usize = 200;
/// The longest formula, in bytes, with its parameters written out.
pub(crate) const MAX_LENGTH: usize = 65_536;

const COMPARISON: u8 = 3;
const SIGN: u8 = 6;

/// A binary operator and its precedence.
fn infix(token: &str) -> Option<(Operation, u8)> {
    Some(match token.to_ascii_lowercase().as_str() {
        "||" | "or" => (Or, 1),
        "&&" | "and" => (And, 2),
        "<" => (Less, COMPARISON),
        "<=" | "≤" => (LessOrEqual, COMPARISON),
        ">" => (Greater, COMPARISON),
        ">=" | "≥" => (GreaterOrEqual, COMPARISON),
        "==" => (Equal, COMPARISON),
        "!=" => (Unequal, COMPARISON),
        "+" => (Add, 4),
        "-" | "−" | "–" => (Subtract, 4),
        "*" | "×" => (Multiply, 5),
        "/" => (Divide, 5),
        "^" | "**" => (Power, SIGN + 1),
        _ => return None,
    })
}

/// The names that a formula may use, besides constants and functions.
pub(crate) struct Scope<'a> {
    pub parameters: &'a [(String, Formula)],
    pub variables: &'a [Variable],
    /// Variables that give way to a parameter of the same name. Any other such clash is an error.
    pub hideable: &'a [Variable],
}

impl Scope<'_> {
    pub(crate) fn compile(&self, source: &str) -> Result<Formula, FormulaError> {
        let source = source.trim();
        if text::bare_exponent(source).is_some() {
            return Err(FormulaError(format!(
                "`{}` could be a sum or a Fortran number; put spaces round the sign, or an `e` before it",
                excerpt(source)
            )));
        }
        let mut parser = Parser { scope: self, rest: source, text: String::new(), operations: Vec::new() };
        parser.expression(0, 0).and_then(|()| parser.expect("")).map_err(FormulaError)?;
        let Parser { text, operations, .. } = parser;
        let heights = operations.iter().scan(0, |height, operation| {
            *height = *height + 1 - operation.arguments();
            Some(*height)
        });
        match heights.max().unwrap_or(1) {
            height @ ..=MAX_HEIGHT => Ok(Formula { text: text.trim_end().into(), operations, height }),
            _ => Err(FormulaError(format!(
                "the formula nests too deeply: it holds over {MAX_HEIGHT} unfinished terms at once"
            ))),
        }
    }
}

struct Parser<'a> {
    scope: &'a Scope<'a>,
    rest: &'a str,
    /// What has been read, with parameters written out.
    text: String,
    operations: Vec<Operation>,
}

impl<'a> Parser<'a> {
    fn peek(&self) -> &'a str {
        first_token(self.rest)
    }

    fn take(&mut self) -> &'a str {
        let token = self.peek();
        self.rest = self.rest[token.len()..].trim_start();
        self.text.extend([token, " "]);
        token
    }

    fn expect(&mut self, wanted: &str) -> Result<(), String> {
        let (found, place) = (self.peek(), excerpt(self.rest));
        match found {
            _ if found == wanted => drop(self.take()),
            "" => return Err("the formula ends with a `(` still open".into()),
            "," => return Err(format!("unexpected `,` at `{place}`; a decimal comma must be a point")),
            "=" => return Err(format!("unexpected `=` at `{place}`; compare with `==`")),
            _ if found == "(" || is_name(found) || is_number(found) => {
                return Err(format!("an operator is missing before `{place}`; multiply with `*`"));
            }
            _ => return Err(format!("unexpected `{}` at `{place}`", found.escape_debug())),
        }
        Ok(())
    }

    /// Reads operands joined by operators of at least the precedence `lowest`.
    fn expression(&mut self, lowest: u8, depth: usize) -> Result<(), String> {
        if depth > MAX_DEPTH {
            return Err(format!("the formula nests too deeply: the limit is {MAX_DEPTH} levels"));
        }
        self.operand(depth + 1)?;
        if self.text.len() > MAX_LENGTH {
            return Err(format!("the formula, with its parameters written out, is over {MAX_LENGTH} bytes"));
        }
        let mut compared = false;
        while let Some((operation, precedence)) = infix(self.peek()).filter(|found| found.1 >= lowest) {
            if precedence == COMPARISON && std::mem::replace(&mut compared, true) {
                return Err("comparisons do not chain; write `a < b && b < c`".into());
            }
            self.take();
            self.expression(precedence + u8::from(operation != Power), depth + 1)?;
            self.emit(operation);
        }
        Ok(())
    }

    fn operand(&mut self, depth: usize) -> Result<(), String> {
        let (place, start) = (self.rest, self.text.len());
        match self.take() {
            "" => return Err("the formula ends where a number or a name should be".into()),
            "+" => self.expression(SIGN, depth)?,
            "-" | "−" | "–" => self.expression(SIGN, depth).map(|()| self.emit(Negate))?,
            "!" => self.expression(SIGN, depth).map(|()| self.emit(Not))?,
            "not" => self.expression(COMPARISON, depth).map(|()| self.emit(Not))?,
            "(" => self.expression(0, depth).and_then(|()| self.expect(")"))?,
            token if is_number(token) => {
                let value = text::number(token);
                self.emit(Number(
                    value.ok_or_else(|| format!("`{}` is not a finite number", excerpt(token)))?,
                ));
            }
            token if is_name(token) && self.peek() == "(" => self.call(token, depth)?,
            token if is_name(token) => self.name(token, start)?,
            _ => return Err(format!("expected a number or a name at `{}`", excerpt(place))),
        }
        Ok(())
    }

    fn call(&mut self, name: &str, depth: usize) -> Result<(), String> {
        let Some(&(name, operation)) = FUNCTIONS.iter().find(|known| known.0.eq_ignore_ascii_case(name))
        else {
            let hint = suggestion(name, &FUNCTIONS.map(|known| known.0));
            return Err(format!("unknown function `{}`; {hint}", excerpt(name)));
        };
        let (wanted, mut given) = (operation.arguments(), 0);
        while given == 0 || self.peek() == "," {
            self.take();
            self.expression(0, depth)?;
            given += 1;
            if matches!(operation, Least | Greatest) && given == 2 && self.peek() == "," {
                self.emit(operation);
                given = 1;
            }
        }
        self.expect(")")?;
        if given != wanted {
            let plural = if wanted == 1 { "" } else { "s" };
            return Err(format!("`{name}` takes {wanted} argument{plural}, not {given}"));
        }
        self.emit(operation);
        Ok(())
    }

    /// Reads a parameter, variable or constant, whose text begins at `start`.
    fn name(&mut self, written: &str, start: usize) -> Result<(), String> {
        let Scope { parameters, variables, hideable } = *self.scope;
        let mut known: Vec<&str> = parameters.iter().map(|(name, _)| name.as_str()).collect();
        let is_taken = |variable: &Variable| {
            variable.yields_to_parameters()
                && parameters.iter().any(|(name, _)| name.eq_ignore_ascii_case(variable.name()))
        };
        known.extend(variables.iter().filter(|variable| !is_taken(variable)).map(|variable| variable.name()));
        known.extend(CONSTANTS.map(|constant| constant.0));
        // Case is free, but for single letters: `T` is not the time, nor `g` Newton's constant.
        let alike = |name: &&str| written.len() > 1 && name.eq_ignore_ascii_case(written);
        let nearest = known.iter().copied().find(alike);
        let name = if known.contains(&written) { written } else { nearest.unwrap_or(written) };
        let variable =
            Variable::ALL.into_iter().find(|variable| variable.name() == name && !is_taken(variable));
        if let Some((_, formula)) = parameters.iter().find(|parameter| parameter.0 == name) {
            if variable.is_some_and(|variable| variables.contains(&variable) && !hideable.contains(&variable))
            {
                return Err(format!(
                    "`{name}` is both a parameter and a variable here; rename the parameter"
                ));
            }
            if let Some(unseen) = Variable::ALL.iter().find(|&&v| formula.uses(v) && !variables.contains(&v))
            {
                return Err(format!("`{name}` depends on `{}`, {}", unseen.name(), self.unavailable()));
            }
            self.text.truncate(start);
            self.text.extend(["(", &formula.text, ") "]);
            self.operations.extend(&formula.operations);
        } else if let Some(variable) = variable {
            if !variables.contains(&variable) {
                return Err(format!("the formula uses `{name}`, {}", self.unavailable()));
            }
            self.emit(Load(variable));
        } else if let Some(&(_, value, _)) = CONSTANTS.iter().find(|constant| constant.0 == name) {
            self.emit(Number(value));
        } else if FUNCTIONS.iter().any(|function| function.0 == name) {
            return Err(format!("`{name}` is a function; write `{name}(...)`"));
        } else {
            let meant = match name {
                "T" => "temperature",
                "rho" => "density",
                "x" | "r" | "z" => "x1",
                "y" | "R" | "theta" => "x2",
                "time" => "t",
                "K" => "kelvin",
                other => other,
            };
            return Err(format!("unknown name `{}`; {}", excerpt(name), suggestion(meant, &known)));
        }
        Ok(())
    }

    fn unavailable(&self) -> String {
        match self.scope.variables.iter().map(|variable| variable.name()).collect::<Vec<_>>().join("`, `") {
            names if names.is_empty() => "but this key takes a single number".into(),
            names => format!("but this key sees only `{names}`"),
        }
    }

    /// Appends an operation, or does it now if its arguments are known.
    fn emit(&mut self, operation: Operation) {
        let first = self.operations.len() - operation.arguments();
        if let (Power, Some(&Number(power))) = (operation, self.operations.last())
            && power.abs() <= 8.0
            && power == power.floor()
        {
            self.operations.pop();
            return self.emit(WholePower(power as i8));
        }
        let known = self.operations[first..].iter().all(|argument| matches!(argument, Number(_)));
        self.operations.push(operation);
        if known && operation.arguments() > 0 {
            let mut value = [0.0];
            machine::run::<3, 1>(&self.operations[first..], &[], &mut value);
            self.operations.truncate(first);
            self.operations.push(Number(value[0]));
        }
    }
}
