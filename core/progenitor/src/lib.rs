//! Spherical stars to start from: read from a file or computed, and mapped onto a grid.

mod iron_core;
mod omissions;
mod profile;
mod read;
mod reconstruction;
mod suitability;
mod supergiant;
mod surface;
#[cfg(test)]
mod tests;

#[doc(hidden)]
pub use omissions::Spin;
#[doc(hidden)]
pub use profile::Mapped;
pub use profile::Profile;

use nurad_config::{formula, problem, text};
use nurad_microphysics::matter;
use nurad_numerics::{constants, math, quadrature};

/// Why a star could not be read or made.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}{message}", line.map(|line| format!("line {line}: ")).unwrap_or_default())]
#[non_exhaustive]
pub struct StarError {
    /// The line of the file that is at fault, counted from 1.
    pub line: Option<usize>,
    /// The cause, and what to do about it.
    pub message: String,
}

impl StarError {
    fn new(message: impl Into<String>) -> Self {
        Self { line: None, message: message.into() }
    }

    fn at(line: usize, message: impl Into<String>) -> Self {
        Self { line: Some(line), message: message.into() }
    }
}
