//! Reading a run's folder.

use crate::convert::{Array, Doubles, raised};
use nurad::embed::{self, Stored};
use pyo3::prelude::*;
use std::path::PathBuf;

#[pyfunction]
pub fn history(py: Python<'_>, folder: PathBuf) -> PyResult<Vec<(String, Doubles)>> {
    let columns = py.detach(|| embed::history(&folder)).map_err(raised)?;
    Ok(columns.into_iter().map(|(name, values)| (name, Doubles(values))).collect())
}

#[pyfunction]
pub fn snapshots(folder: PathBuf) -> PyResult<Vec<PathBuf>> {
    embed::snapshots(&folder).map_err(raised)
}

/// Its time, step, digest and arrays.
#[pyfunction]
pub fn snapshot(py: Python<'_>, path: PathBuf) -> PyResult<(f64, u64, String, Vec<Array>)> {
    let (header, arrays) = py.detach(|| embed::snapshot(&path)).map_err(raised)?;
    let array = |Stored { path, units, values }| {
        (path, units, values.shape().to_vec(), Doubles(values.into_iter().collect()))
    };
    Ok((header.time, header.step, header.digest, arrays.into_iter().map(array).collect()))
}
