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
    atomically(&folder.join(MESH), |path| xdmf::write_mesh(path, model, model.faces(0)))?;
    let mut frames = Vec::new();
    for number in folder::snapshot_numbers(folder)? {
        let path = folder.join(snapshot_name(number));
        let Ok(frame) = Snapshot::open(&path).and_then(|snapshot| Frame::of(&snapshot, model)) else {
            continue;
        };
        if !path.with_extension("athdf").exists() || !folder.join(&frame.mesh).exists() {
            write_beside(&path, model, &frame)?;
        }
        frames.push(frame);
    }
    replace(&folder.join(SERIES), xdmf::series(model, &frames))
}

/// Takes in a new snapshot.
pub fn add(snapshot: &Path, model: &Model) -> Result<()> {
    let (frame, series) = (Frame::of(&Snapshot::open(snapshot)?, model)?, snapshot.with_file_name(SERIES));
    if !series.exists() {
        return start(folder::holding(snapshot), model);
    }
    write_beside(snapshot, model, &frame)?;
    xdmf::append(&series, model, &frame).writing(&series)
}

/// Writes a snapshot's own side files: that for yt, and its mesh if that has moved.
fn write_beside(snapshot: &Path, model: &Model, frame: &Frame) -> Result<()> {
    if frame.mesh != MESH {
        atomically(&snapshot.with_file_name(&frame.mesh), |path| {
            xdmf::write_mesh(path, model, &frame.faces)
        })?;
    }
    atomically(&snapshot.with_extension("athdf"), |path| athdf::write(path, model, frame))
}
