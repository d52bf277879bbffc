//! The side files that open snapshots in yt, ParaView and VisIt. They point into the snapshots and copy no field.

use super::folder::{self, MESH, SERIES, snapshot_name};
use super::snapshot::Snapshot;
use super::{athdf, atomically, replace, xdmf};
use crate::failure::Result;
use nurad_core::Model;
use std::path::{Path, PathBuf};

/// A zone-centred dataset of a snapshot, of shape (n2, n1).
pub(super) struct Field {
    pub name: String,
    pub path: String,
}

/// One snapshot in the time series.
pub(super) struct Frame {
    pub file: String,
    pub time: f64,
    pub fields: Vec<Field>,
}

impl Frame {
    fn of(snapshot: &Snapshot) -> Self {
        let fields_in = |group: &'static str| {
            let centred = move |name: &String| group != "gas" || !["v1", "v2"].contains(&name.as_str());
            let field = move |name| Field { path: format!("/{group}/{name}"), name };
            snapshot.names_in(group).into_iter().filter(centred).map(field)
        };
        let file = snapshot.path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        Self {
            file,
            time: snapshot.header.time,
            fields: fields_in("gas").chain(fields_in("centred")).collect(),
        }
    }
}

/// Keeps a folder's side files in step with its snapshots.
pub struct Viewers {
    folder: PathBuf,
    frames: Vec<Frame>,
}

impl Viewers {
    /// Takes in the snapshots that the folder holds already, and writes the side files that they lack.
    pub fn start(folder: &Path, model: &Model) -> Result<Self> {
        atomically(&folder.join(MESH), |path| xdmf::write_mesh(path, model))?;
        let mut viewers = Self { folder: folder.to_owned(), frames: Vec::new() };
        for number in folder::snapshot_numbers(folder)? {
            let Ok(snapshot) = Snapshot::open(&folder.join(snapshot_name(number))) else { continue };
            viewers.frames.push(Frame::of(&snapshot));
            if !snapshot.path.with_extension("athdf").exists() {
                viewers.write_last_for_yt(model)?;
            }
        }
        replace(&folder.join(SERIES), xdmf::series(model, &viewers.frames))?;
        Ok(viewers)
    }

    pub fn add(&mut self, snapshot: &Path, model: &Model) -> Result<()> {
        self.frames.push(Frame::of(&Snapshot::open(snapshot)?));
        self.write_last_for_yt(model)?;
        replace(&self.folder.join(SERIES), xdmf::series(model, &self.frames))
    }

    fn write_last_for_yt(&self, model: &Model) -> Result<()> {
        let Some(frame) = self.frames.last() else { return Ok(()) };
        atomically(&self.folder.join(&frame.file).with_extension("athdf"), |path| {
            athdf::write(path, model, frame)
        })
    }
}
