//! Why a command ended early, and the exit status that says so.

use std::fmt::Display;
use std::path::Path;

/// The ways in which the program ends other than with success.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// A run or a check failed.
    Failed = 1,
    /// The command line or a file that it names is wrong.
    BadInput = 2,
    /// The run stopped cleanly before its end and should be resumed: `EX_TEMPFAIL` of `sysexits.h`.
    Stopped = 75,
}

/// An exit status with its explanation.
#[derive(Clone, Debug)]
pub struct Failure {
    /// The kind of failure.
    pub status: Status,
    /// None when it has been said already, or when another rank will say it.
    pub message: Option<String>,
}

/// A value, or why a command ended.
pub type Result<T, E = Failure> = std::result::Result<T, E>;

impl Failure {
    pub(crate) fn failed(message: impl Display) -> Self {
        Self { status: Status::Failed, message: Some(message.to_string()) }
    }

    pub(crate) fn bad_input(message: impl Display) -> Self {
        Self { status: Status::BadInput, message: Some(message.to_string()) }
    }

    /// Prints the message, if this process has it.
    pub(crate) fn report(&self) {
        self.message.iter().for_each(|message| crate::terminal::complain("error", message));
    }

    pub(crate) fn into_bad_input(self) -> Self {
        Self { status: Status::BadInput, ..self }
    }

    pub(crate) fn silent(status: Status) -> Self {
        Self { status, message: None }
    }
}

/// Names the file that an error is about.
pub trait AboutFile<T> {
    /// The file was input, so the error is the user's to mend.
    fn reading(self, path: &Path) -> Result<T>;
    /// The file was output.
    fn writing(self, path: &Path) -> Result<T>;
}

impl<T, E: Display> AboutFile<T> for Result<T, E> {
    fn reading(self, path: &Path) -> Result<T> {
        self.map_err(|error| Failure::bad_input(format!("cannot read {}: {error}", path.display())))
    }

    fn writing(self, path: &Path) -> Result<T> {
        self.map_err(|error| Failure::failed(format!("cannot write {}: {error}", path.display())))
    }
}
