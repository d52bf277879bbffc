//! The stack machine that evaluates a compiled formula over a run of zones.
//!
//! NaN passes through comparisons, `min`, `max` and the condition of `if`, so that no mistake is hidden.

use super::{Binding, Variable};
use crate::math;

/// The most values that a formula may hold at once.
pub(crate) const MAX_HEIGHT: usize = 64;

/// A function of one number that is too costly to gain from inlining.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Function(pub fn(f64) -> f64, pub Shape);

/// Where a function has its extrema, for its [bounds](super::bounds).
#[derive(Clone, Copy, Debug)]
pub(crate) enum Shape {
    Monotonic,
    TurnsAtZero,
    /// A sine, with one `crest` at this angle.
    Wave {
        crest: f64,
    },
    Tangent,
}

impl PartialEq for Function {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::fn_addr_eq(self.0, other.0)
    }
}

/// One step of a postfix program.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Operation {
    Number(f64),
    Load(Variable),
    Negate,
    Not,
    Root,
    Exponential,
    WholePower(i8),
    Call(Function),
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Modulo,
    Angle,
    Hypotenuse,
    LaneEmden,
    Least,
    Greatest,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    Unequal,
    And,
    Or,
    Choose,
}

use Operation::*;

impl Operation {
    /// How many values it takes from the stack. It always leaves one.
    pub fn arguments(self) -> usize {
        match self {
            Number(_) | Load(_) => 0,
            Negate | Not | Root | Exponential | WholePower(_) | Call(_) => 1,
            Choose => 3,
            _ => 2,
        }
    }
}

/// Evaluates `program` in chunks of `WIDTH` zones, on a stack of `HEIGHT` rows.
pub(super) fn run<const HEIGHT: usize, const WIDTH: usize>(
    program: &[Operation],
    bindings: &[(Variable, Binding)],
    out: &mut [f64],
) {
    let mut stack = [[0.0; WIDTH]; HEIGHT];
    // A row that is the same in every zone holds one value, so `sin(t)` is computed once for a chunk.
    let mut lengths = [1; HEIGHT];
    for (chunk, out) in out.chunks_mut(WIDTH).enumerate() {
        let mut top = 0;
        for &operation in program {
            let base = top - operation.arguments();
            let mut length = lengths[base..top].iter().copied().max().unwrap_or(1);
            for row in base..top {
                if lengths[row] < length {
                    let value = stack[row][0];
                    stack[row][..length].fill(value);
                }
            }
            let (first, rest) = stack[base..].split_at_mut(1);
            match operation {
                Number(value) => first[0][0] = value,
                Load(variable) => match bindings.iter().find(|(name, _)| *name == variable) {
                    Some((_, Binding::Each(values))) => {
                        length = out.len();
                        first[0][..length].copy_from_slice(&values[chunk * WIDTH..][..length]);
                    }
                    Some((_, Binding::Same(value))) => first[0][0] = *value,
                    None => first[0][0] = f64::NAN,
                },
                Choose => choose(&mut first[0][..length], &rest[0], &rest[1]),
                _ if operation.arguments() == 1 => unary(operation, &mut first[0][..length]),
                _ => binary(operation, &mut first[0][..length], &rest[0]),
            }
            lengths[base] = length;
            top = base + 1;
        }
        if lengths[0] == out.len() {
            out.copy_from_slice(&stack[0][..out.len()]);
        } else {
            out.fill(stack[0][0]);
        }
    }
}

fn choose(conditions: &mut [f64], yes: &[f64], no: &[f64]) {
    for ((condition, &yes), &no) in conditions.iter_mut().zip(yes).zip(no) {
        *condition = unless_nan(*condition, 0.0, if *condition == 0.0 { no } else { yes });
    }
}

pub(super) fn unary(operation: Operation, values: &mut [f64]) {
    fn each(values: &mut [f64], function: impl Fn(f64) -> f64) {
        values.iter_mut().for_each(|value| *value = function(*value));
    }
    match operation {
        Negate => each(values, |x| -x),
        Not => each(values, |x| truth(x, 0.0, x == 0.0)),
        Root => each(values, f64::sqrt),
        Exponential => each(values, math::exp),
        WholePower(2) => each(values, math::square),
        WholePower(3) => each(values, math::cube),
        WholePower(4) => each(values, |x| math::square(x * x)),
        WholePower(power) => each(values, |x| {
            let product = (0..power.abs()).fold(1.0, |product, _| product * x);
            if power < 0 { 1.0 / product } else { product }
        }),
        Call(function) => each(values, function.0),
        _ => unreachable!("{operation:?} does not take one argument"),
    }
}

pub(super) fn binary(operation: Operation, left: &mut [f64], right: &[f64]) {
    fn each(left: &mut [f64], right: &[f64], function: impl Fn(f64, f64) -> f64) {
        left.iter_mut().zip(right).for_each(|(a, &b)| *a = function(*a, b));
    }
    match operation {
        Add => each(left, right, |a, b| a + b),
        Subtract => each(left, right, |a, b| a - b),
        Multiply => each(left, right, |a, b| a * b),
        Divide => each(left, right, |a, b| a / b),
        Power => each(left, right, math::pow),
        Modulo => each(left, right, |a, b| a - b * (a / b).floor()),
        Angle => each(left, right, math::atan2),
        Hypotenuse => each(left, right, math::hypot),
        LaneEmden => each(left, right, super::lane_emden::lane_emden),
        Least => each(left, right, |a, b| unless_nan(a, b, math::min(a, b))),
        Greatest => each(left, right, |a, b| unless_nan(a, b, math::max(a, b))),
        Less => each(left, right, |a, b| truth(a, b, a < b)),
        LessOrEqual => each(left, right, |a, b| truth(a, b, a <= b)),
        Greater => each(left, right, |a, b| truth(a, b, a > b)),
        GreaterOrEqual => each(left, right, |a, b| truth(a, b, a >= b)),
        Equal => each(left, right, |a, b| truth(a, b, a == b)),
        Unequal => each(left, right, |a, b| truth(a, b, a != b)),
        // The left side may guard the right, as in `x1 > 0 && ln(x1) < 1`.
        And => each(left, right, |a, b| if a == 0.0 { 0.0 } else { truth(a, b, b != 0.0) }),
        Or => each(left, right, |a, b| if a.abs() > 0.0 { 1.0 } else { truth(a, b, b != 0.0) }),
        _ => unreachable!("{operation:?} does not take two arguments"),
    }
}

fn unless_nan(a: f64, b: f64, value: f64) -> f64 {
    if a.is_nan() || b.is_nan() { f64::NAN } else { value }
}

fn truth(a: f64, b: f64, holds: bool) -> f64 {
    unless_nan(a, b, f64::from(holds))
}
