//! Too few solves of the radiation.

use crate::state::State;

/// The share of a run that may pass in solves with a large error. A star's bounce takes some of it.
const MOST_STRAINED: f64 = 0.05;

pub(crate) fn too_seldom(State { clock, .. }: &State) -> Option<String> {
    (clock.strained_time > MOST_STRAINED * clock.time).then(|| {
        format!(
            "The radiation is solved for too seldom: for {:.0}% of the time it changed too much between solves. Set \
             `time.gas_steps` to \"auto\" or a smaller number, or lower `time.accuracy`.",
            100.0 * clock.strained_time / clock.time
        )
    })
}
