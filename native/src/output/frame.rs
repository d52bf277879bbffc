//! What the viewers' side files say of one snapshot.

use super::folder::MESH;
use super::snapshot::Snapshot;
use crate::failure::Result;
use nurad_core::Model;
use std::path::Path;

/// A zone-centred dataset of a snapshot, of shape (n2, n1).
pub(super) struct Field {
    pub name: String,
    pub path: String,
}

/// One snapshot in the time series.
pub(super) struct Frame {
    pub file: String,
    /// Its faces along x1, and the file that has the corners of its zones.
    pub faces: Vec<f64>,
    pub mesh: String,
    pub time: f64,
    pub fields: Vec<Field>,
}

impl Frame {
    pub fn of(snapshot: &Snapshot, model: &Model) -> Result<Self> {
        let fields_in = |(group, prefix): (&'static str, &'static str)| {
            let centred =
                move |name: &String| group != "gas" || !["v1", "v2", "fractions"].contains(&name.as_str());
            let field =
                move |name| Field { path: format!("/{group}/{name}"), name: format!("{prefix}{name}") };
            snapshot.names_in(group).into_iter().filter(centred).map(field)
        };
        let file = snapshot.path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let groups = [("gas", ""), ("centred", ""), ("gas/fractions", "fraction_")];
        let faces = snapshot.edges("x1_faces")?;
        let mesh = if faces == model.faces(0) {
            MESH.to_owned()
        } else {
            Path::new(&file).with_extension(MESH).display().to_string()
        };
        Ok(Self {
            file,
            faces,
            mesh,
            time: snapshot.header.time,
            fields: groups.into_iter().flat_map(fields_in).collect(),
        })
    }
}
