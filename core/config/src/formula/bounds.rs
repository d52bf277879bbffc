//! Interval arithmetic: bounds on a formula over a stretch of time, however brief its features are.

use super::machine::Operation::{self, *};
use super::machine::{MAX_HEIGHT, Shape, binary, unary};
use super::{Formula, Variable};
use crate::math::{max, min};
use std::f64::consts::{FRAC_PI_2, PI, TAU};

/// The least and the greatest value. Both are NaN where there is no value.
type Bounds = [f64; 2];

const ANY: Bounds = [f64::NEG_INFINITY, f64::INFINITY];
const EITHER: Bounds = [0.0, 1.0];
/// Stands for an unknown branch of `if`. No number that people write is near it.
const STAND_IN: f64 = 0.618_033;

/// What is known of a part of a formula.
#[derive(Clone, Copy)]
enum Value {
    /// It is the same at all times.
    Steady(f64),
    /// So is this, but it uses a variable that has no value.
    Unknown,
    Changing(Bounds),
}

impl Value {
    fn bounds_or(self, unknown: f64) -> Bounds {
        match self {
            Self::Steady(value) => [value; 2],
            Self::Unknown => [unknown; 2],
            Self::Changing(bounds) => bounds,
        }
    }
}

impl Formula {
    /// Bounds on its value between two `times`, where other variables have these `values`.
    ///
    /// Factors, terms and conditions that use a variable with no value are left out. What remains is not the formula's
    /// value, but it changes when that does.
    pub fn bounds(&self, times: [f64; 2], values: &[(Variable, f64)]) -> Bounds {
        let (mut stack, mut top) = ([Value::Unknown; MAX_HEIGHT], 0);
        for &operation in &self.operations {
            top -= operation.arguments();
            stack[top] = match (operation, &stack[top..top + operation.arguments()]) {
                (Number(value), _) => Value::Steady(value),
                (Load(Variable::Time), _) => Value::Changing(times),
                (Load(variable), _) => values
                    .iter()
                    .find(|known| known.0 == variable)
                    .map_or(Value::Unknown, |known| Value::Steady(known.1)),
                (_, &[Value::Steady(value)]) => Value::Steady(apply(operation, value)),
                (_, &[Value::Changing(bounds)]) => Value::Changing(of_one(operation, bounds)),
                (_, &[left, right]) => combine(operation, left, right),
                (_, &[condition, yes, no]) => choose(condition, yes, no),
                _ => Value::Unknown,
            };
            top += 1;
        }
        stack[0].bounds_or(0.0)
    }
}

fn apply(operation: Operation, mut value: f64) -> f64 {
    unary(operation, std::slice::from_mut(&mut value));
    value
}

fn apply_to_two(operation: Operation, mut left: f64, right: f64) -> f64 {
    binary(operation, std::slice::from_mut(&mut left), &[right]);
    left
}

/// Where only some of the `values` exist, anything may lie between them.
fn hull(values: &[f64]) -> Bounds {
    match values.iter().filter(|value| value.is_nan()).count() {
        0 => values.iter().fold([values[0]; 2], |[low, high], &value| [min(low, value), max(high, value)]),
        missing if missing == values.len() => [f64::NAN; 2],
        _ => ANY,
    }
}

fn holds([low, high]: Bounds, value: f64) -> bool {
    low <= value && value <= high
}

/// Whether they hold `first` plus a multiple of a `period`.
fn holds_one_of([low, high]: Bounds, first: f64, period: f64) -> bool {
    ((low - first) / period).ceil() <= ((high - first) / period).floor()
}

fn truth(bounds: Bounds) -> Bounds {
    if bounds == [0.0; 2] { bounds } else { [f64::from(!holds(bounds, 0.0)), 1.0] }
}

fn of_one(operation: Operation, bounds: Bounds) -> Bounds {
    let [first, last] = bounds.map(|value| apply(operation, value));
    let shape = match operation {
        Not => return hull(&truth(bounds).map(|truth| 1.0 - truth)),
        WholePower(..0) if holds(bounds, 0.0) => return ANY,
        WholePower(_) => Shape::TurnsAtZero,
        Call(function) => function.1,
        _ => Shape::Monotonic,
    };
    match shape {
        Shape::TurnsAtZero if holds(bounds, 0.0) => hull(&[first, apply(operation, 0.0), last]),
        Shape::Tangent if holds_one_of(bounds, FRAC_PI_2, PI) => ANY,
        Shape::Wave { crest } => [
            if holds_one_of(bounds, crest + PI, TAU) { -1.0 } else { min(first, last) },
            if holds_one_of(bounds, crest, TAU) { 1.0 } else { max(first, last) },
        ],
        _ => hull(&[first, last]),
    }
}

fn combine(operation: Operation, left: Value, right: Value) -> Value {
    match (left, right) {
        (Value::Steady(left), Value::Steady(right)) => Value::Steady(apply_to_two(operation, left, right)),
        // What is switched off stays so, whatever it multiplies.
        (Value::Steady(0.0), _) | (_, Value::Steady(0.0)) if matches!(operation, Multiply | And) => {
            Value::Steady(0.0)
        }
        (Value::Unknown, Value::Changing(bounds)) if operation == Divide => {
            Value::Changing(of_two(Divide, [1.0; 2], bounds))
        }
        (Value::Unknown, changing @ Value::Changing(_)) | (changing @ Value::Changing(_), Value::Unknown) => {
            changing
        }
        (Value::Unknown, _) | (_, Value::Unknown) => Value::Unknown,
        _ => Value::Changing(of_two(operation, left.bounds_or(0.0), right.bounds_or(0.0))),
    }
}

fn of_two(operation: Operation, left: Bounds, right: Bounds) -> Bounds {
    let corners = |operation, [a, b]: Bounds, [c, d]: Bounds| {
        hull(&[[a, c], [a, d], [b, c], [b, d]].map(|[left, right]| apply_to_two(operation, left, right)))
    };
    let size = |[low, high]: Bounds| [max(max(low, -high), 0.0), max(-low, high)];
    let is_single = left[0] == left[1] && right[0] == right[1];
    match operation {
        _ if is_single => [apply_to_two(operation, left[0], right[0]); 2],
        Multiply if left == [0.0; 2] || right == [0.0; 2] => [0.0; 2],
        Divide if holds(right, 0.0) => ANY,
        Power if holds(left, 0.0) => {
            let ([a, b], [c, d]) = (corners(Power, left, right), corners(Power, [0.0; 2], right));
            hull(&[a, b, c, d])
        }
        Modulo => {
            let turns = corners(Divide, left, right).map(f64::floor);
            if turns[0] == turns[1] { corners(Modulo, left, right) } else { hull(&[0.0, right[0], right[1]]) }
        }
        Angle if holds(left, 0.0) && left[0] < left[1] && right[0] <= 0.0 => [-PI, PI],
        Hypotenuse => corners(Hypotenuse, size(left), size(right)),
        LaneEmden => corners(LaneEmden, left, size(right)),
        Equal | Unequal if holds(corners(Subtract, left, right), 0.0) => EITHER,
        And | Or => corners(operation, truth(left), truth(right)),
        _ => corners(operation, left, right),
    }
}

fn choose(condition: Value, yes: Value, no: Value) -> Value {
    match (condition, yes, no) {
        (Value::Steady(condition), ..) => {
            if condition == 0.0 {
                no
            } else {
                yes
            }
        }
        (Value::Unknown, Value::Changing(yes), Value::Changing(no)) => Value::Changing(of_two(Add, yes, no)),
        (Value::Unknown, changing @ Value::Changing(_), _)
        | (Value::Unknown, _, changing @ Value::Changing(_)) => changing,
        (Value::Unknown, ..) => Value::Unknown,
        (Value::Changing(condition), ..) => {
            let (yes, no) = (yes.bounds_or(STAND_IN), no.bounds_or(-STAND_IN));
            Value::Changing(match truth(condition) {
                [0.0, 0.0] => no,
                [1.0, 1.0] => yes,
                _ => hull(&[yes[0], yes[1], no[0], no[1]]),
            })
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_value_lies_within_its_bounds_and_they_close_in_on_it() {
        let formulas = "sin(3 * t) * cos(t + x1); exp(-((t - 2) / 0.1)^2); abs(t - 1)^1.5 - cosh(t - 3); tan(t / 2) / (t - 2.5)^2;
            if(t > 1 && t < 1.2 || not(t < 4), t^3, -x1); mod(3 * t, 2) + floor(t); hypot(t - 1, 2 - t) + atan2(t - 3, -1);
            max(t, 2) * min(t, 3) * (round(t) == 2); 2^t * erfc(t - 2) + lane_emden(1, t / 2); (t - 2)^-3";
        for text in formulas.split(';') {
            let (formula, place) = (text.trim().parse::<Formula>().unwrap(), (Variable::X1, 0.7));
            for (start, length) in
                (0..50).flat_map(|n| [2.0, 0.3, 1e-9].map(|length| (0.0123 + 0.1 * f64::from(n), length)))
            {
                let [low, high] = formula.bounds([start, start + length], &[place]);
                for time in (0..=20).map(|n| start + length * f64::from(n) / 20.0) {
                    let value = formula.value(&[place, (Variable::Time, time)]);
                    let slack = 1e-12 * value.abs();
                    assert!(
                        low - slack <= value && value <= high + slack,
                        "{text} at {time}: {low} {value} {high}"
                    );
                    assert!(
                        length > 1e-9 || high - low < 1e-5 * (1.0 + value.abs()),
                        "{text} at {time}: {low} {high}"
                    );
                }
            }
        }
    }

    #[test]
    fn a_pulse_shows_whatever_the_state_of_the_gas() {
        let formulas = "density * (t > 1 && t < 1.001); if(temperature < 3, 0, exp(-((t - 1) / 1e-4)^2)) - 1e30 * density^2;
            if(density > 1 && t > 1 && t < 1.001, temperature, density); density / (1 + ((t - 1) / 1e-4)^2)";
        for text in formulas.split(';') {
            let width = |times| text.trim().parse::<Formula>().unwrap().bounds(times, &[]);
            let [during, after] = [[0.5, 1.5], [1.5, 2.5]].map(width).map(|[low, high]| high - low);
            assert!(during > 0.9 && after < 1e-6, "{text}: {during} {after}");
        }
    }
}
