//! Snapshots: one HDF5 file for each output, holding all that a run needs to go on.

mod checksum;
#[cfg(feature = "mpi")]
mod collective;
mod read;
mod write;

pub use read::Snapshot;
pub use write::{Contents, attribute, blocks_of, write};

use nurad_core::problem::Geometry;
use serde::{Deserialize, Serialize};
use std::path::PathBuf;

/// The version of the layout. Every later program must read every earlier one.
const FORMAT: i64 = 1;
const HEADER: &str = "restart/header";
const PROFILE: &str = "restart/profile";

/// All of a snapshot that is not an array. It is stored as JSON.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Header {
    pub number: u64,
    pub time: f64,
    pub step: u64,
    pub digest: String,
    /// The time of a star's bounce, once it has happened.
    pub bounce: Option<f64>,
    /// The problem as run.
    pub problem: String,
    pub tables: Vec<Table>,
    /// The simulation's controller, as the bits of each number.
    pub controller: Vec<(String, u64)>,
}

/// An outside table that a run depends on.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Table {
    /// The key of the problem that names it.
    pub key: String,
    pub path: PathBuf,
    pub sha256: String,
}

/// One tile's part of a dataset.
pub struct Block {
    pub path: String,
    pub units: &'static str,
    /// The shape of the whole dataset.
    pub shape: Vec<usize>,
    pub offset: Vec<usize>,
    /// In row-major order.
    pub values: ndarray::ArrayD<f64>,
}

/// The box of a dataset that starts at `offset` and has `shape`.
fn region(offset: &[usize], shape: &[usize]) -> hdf5::Hyperslab {
    let slices =
        offset.iter().zip(shape).map(|(&start, &length)| hdf5::SliceOrIndex::from(start..start + length));
    slices.collect::<Vec<_>>().into()
}

/// A geometry as problem files spell it.
pub fn geometry_name(geometry: Geometry) -> &'static str {
    match geometry {
        Geometry::Cartesian => "cartesian",
        Geometry::Cylindrical => "cylindrical",
        Geometry::Spherical => "spherical",
    }
}
