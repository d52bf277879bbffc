//! Arrays and failures, on their way between Rust and Python.

use nurad::embed::{Failure, Status};
use pyo3::prelude::*;
use pyo3::types::PyByteArray;
use std::convert::Infallible;

pyo3::import_exception!(nurad._errors, InputError);
pyo3::import_exception!(nurad._errors, RunError);

/// The exception for a failure.
pub fn raised(Failure { status, message }: Failure) -> PyErr {
    let message = message.unwrap_or_default();
    if status == Status::BadInput { InputError::new_err(message) } else { RunError::new_err(message) }
}

/// Doubles, which become a `bytearray` for NumPy to take over.
pub struct Doubles(pub Vec<f64>);

impl Doubles {
    /// Those in an array's `tobytes()`.
    pub fn from_bytes(bytes: &[u8]) -> Self {
        Self(bytes.as_chunks().0.iter().copied().map(f64::from_ne_bytes).collect())
    }
}

impl<'py> IntoPyObject<'py> for Doubles {
    type Target = PyByteArray;
    type Output = Bound<'py, PyByteArray>;
    type Error = Infallible;

    fn into_pyobject(self, py: Python<'py>) -> Result<Self::Output, Infallible> {
        let bytes: Vec<[u8; 8]> = self.0.into_iter().map(f64::to_ne_bytes).collect();
        Ok(PyByteArray::new(py, bytes.as_flattened()))
    }
}

/// One of a state's arrays: its path, units, shape and values.
pub type Array = (String, String, Vec<usize>, Doubles);
