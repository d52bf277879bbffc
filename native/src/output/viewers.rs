//! The side files that open snapshots in yt, ParaView and VisIt. They point into the snapshots and copy no field.

use super::folder::{self, MESH, SERIES, snapshot_name};
use super::frame::Frame;
use super::snapshot::Snapshot;
use super::{athdf, atomically, replace, xdmf};
use crate::failure::{AboutFile, Result};
use nurad_core::Model;
use std::path::Path;

/// Writes the series of the snapshots that a folder holds, and the side files that they lack.
pub fn start(folder: &Path, model: &Model) -> Result<()> {
    atomically(&folder.join(MESH), |path| xdmf::write_mesh(path, model))?;
    let mut frames = Vec::new();
    for number in folder::snapshot_numbers(folder)? {
        let Ok(snapshot) = Snapshot::open(&folder.join(snapshot_name(number))) else { continue };
        let (frame, for_yt) = (Frame::of(&snapshot), snapshot.path.with_extension("athdf"));
        if !for_yt.exists() {
            atomically(&for_yt, |path| athdf::write(path, model, &frame))?;
        }
        frames.push(frame);
    }
    replace(&folder.join(SERIES), xdmf::series(model, &frames))
}

/// Takes in a new snapshot.
pub fn add(snapshot: &Path, model: &Model) -> Result<()> {
    let (frame, series) = (Frame::of(&Snapshot::open(snapshot)?), snapshot.with_file_name(SERIES));
    if !series.exists() {
        return start(folder::holding(snapshot), model);
    }
    atomically(&snapshot.with_extension("athdf"), |path| athdf::write(path, model, &frame))?;
    xdmf::append(&series, model, &frame).writing(&series)
}
