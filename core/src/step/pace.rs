//! When the radiation is solved for, and how long the next step and the next wait may be.

use crate::math::{max, min};
use crate::problem::GasSteps;
use crate::radiation::Turn;
use crate::state::State;

/// The most by which a step may be longer than the last, and a wait than the last.
const GROWTH: f64 = 1.25;
/// The most zones that trapped radiation may be carried between solves.
const MOST_MOTION: f64 = 0.5;
/// An error in one solve above which a star's curves move by several percent.
const LARGE_ERROR: f64 = 0.05;

/// What the radiation does in a step that ends at `end`. It never waits past a time that the step `lands` on.
pub(super) fn choose_turn(state: &State, end: f64, lands: bool, retry: usize) -> Turn {
    let clock = &state.clock;
    let since = if clock.unsolved_steps == 0 { clock.time } else { clock.solved_at };
    let is_due = clock.unsolved_steps + 1 >= state.model.settings.limits.gas_steps
        || (end - since) + (end - clock.time) > clock.longest_wait;
    match state.interval() {
        None => Turn::Together,
        // A shorter step would do little for a solve that has failed, and the steps before it cannot be undone.
        Some(_) if is_due || lands || retry > 0 => {
            let parts = if since < clock.time { 1 << retry.min(10) } else { 1 };
            Turn::CatchesUp { since, end, parts, steps: clock.unsolved_steps + 1 }
        }
        Some(_) => Turn::Waits,
    }
}

/// Moves the clock on by a step `dt` to `end`. It was `allowed` to be longer.
pub(super) fn tick(state: &mut State, turn: Turn, [dt, end]: [f64; 2], allowed: f64) {
    let (rules, strain) = (&state.model.problem().time, state.interval().map(|interval| interval.strain));
    let change = state.transport.as_ref().map_or(0.0, |transport| transport.change);
    let (clock, steady) = (&mut state.clock, |span: f64| max(span * rules.max_change / change, 0.5 * span));
    let longest = match (turn, strain) {
        (Turn::CatchesUp { since, parts, steps, .. }, Some(strain)) => {
            let (span, accuracy) =
                (end - since, if rules.gas_steps == GasSteps::Auto { rules.accuracy } else { 1.0 });
            clock.strained_time += if steps > 1 && strain.error > LARGE_ERROR { span } else { 0.0 };
            let excess = max(strain.motion / MOST_MOTION, strain.error / accuracy);
            let wait = min(max(span / excess, 0.5 * span), GROWTH * max(clock.longest_wait, allowed));
            let planned = if parts > 1 { span / f64::from(parts) } else { 4.0 * max(span, allowed) };
            (clock.unsolved_steps, clock.longest_wait) = (0, min(min(wait, steady(span)), planned));
            steady(span)
        }
        (Turn::Waits, _) => {
            clock.solved_at = if clock.unsolved_steps == 0 { clock.time } else { clock.solved_at };
            clock.unsolved_steps += 1;
            clock.longest_wait
        }
        _ => {
            clock.longest_wait = 0.0;
            steady(dt)
        }
    };
    (clock.time, clock.steps, clock.last_step) = (end, clock.steps + 1, dt);
    clock.next_step = min(longest, min(GROWTH * allowed, 1e100));
}
