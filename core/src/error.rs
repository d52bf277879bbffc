//! Why a run cannot start or go on.

use thiserror::Error;

/// Input that cannot be run.
#[derive(Clone, Debug, Error, PartialEq, Eq)]
#[error("{key}: {message}")]
#[non_exhaustive]
pub struct SetupError {
    /// The dotted key of the problem file that is at fault, such as `initial.density`.
    pub key: String,
    /// What is wrong with it.
    pub message: String,
}

impl SetupError {
    pub(crate) fn new(key: impl Into<String>, message: impl ToString) -> Self {
        Self { key: key.into(), message: message.to_string() }
    }
}

/// A step that failed however much it was shortened. The simulation keeps its last good state.
#[derive(Clone, Debug, Error, PartialEq)]
#[error("step {step} failed at t = {time:.6e} s, even with a time step of {dt:.3e} s: {cause}")]
#[non_exhaustive]
pub struct RunError {
    /// The number of the step, from one.
    pub step: u64,
    /// The time at its start, s.
    pub time: f64,
    /// The last length tried, s.
    pub dt: f64,
    /// What went wrong, in which zone, and that zone's state.
    pub cause: String,
}

/// Trouble in one zone.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Fault {
    /// Its place in the whole grid.
    pub zone: [usize; 2],
    /// The key of the problem file that is to blame, if one is.
    pub key: Option<String>,
    pub cause: String,
}

impl Fault {
    /// One that belongs to no zone more than another.
    pub fn anywhere(cause: &str) -> Self {
        Self { zone: [0; 2], key: None, cause: cause.to_owned() }
    }
}
