//! The XDMF time series that ParaView and VisIt read, in the grid's true shape.

use super::frame::{Field, Frame};
use nurad_core::Model;
use nurad_core::math::{cos, sin};
use nurad_core::problem::Geometry;
use std::os::unix::fs::FileExt;
use std::path::Path;

/// Writes the Cartesian place of each corner of each zone, a row at a time. An axis of symmetry is upright.
pub fn write_mesh(path: &Path, model: &Model, x1: &[f64]) -> hdf5::Result<()> {
    let x2 = model.faces(1);
    let corner = |column: usize, row: usize| match model.problem().grid.geometry {
        // One zone in x2 may be of any width, or have no area at all in the plane: draw a strip.
        _ if x2.len() == 2 && model.problem().grid.geometry == Geometry::Spherical => {
            [x1[column], row as f64 * 0.1 * (x1[x1.len() - 1] - x1[0])]
        }
        Geometry::Cartesian => [x1[column], x2[row]],
        Geometry::Cylindrical => [x2[row], x1[column]],
        Geometry::Spherical => [x1[column] * sin(x2[row]), x1[column] * cos(x2[row])],
    };
    let file = hdf5::File::create(path)?;
    for (axis, name) in ["x", "y"].into_iter().enumerate() {
        let dataset = file.new_dataset::<f64>().shape([x2.len(), x1.len()]).create(name)?;
        for row in 0..x2.len() {
            let places: Vec<_> = (0..x1.len()).map(|column| corner(column, row)[axis]).collect();
            dataset.write_slice(&places, (row, ..))?;
        }
    }
    file.close()
}

const HEAD: &str = r#"<?xml version="1.0"?>
<Xdmf Version="2.0"><Domain>
 <Grid Name="series" GridType="Collection" CollectionType="Temporal">
"#;
const TAIL: &str = " </Grid>\n</Domain></Xdmf>\n";

/// The text of a series.
pub fn series(model: &Model, frames: &[Frame]) -> String {
    format!("{HEAD}{}{TAIL}", frames.iter().map(|frame| grid(model, frame)).collect::<String>())
}

/// Adds a frame to a series with one write, at a cost that does not grow with its length.
pub fn append(path: &Path, model: &Model, frame: &Frame) -> std::io::Result<()> {
    let file = std::fs::File::options().write(true).open(path)?;
    let length = file.metadata()?.len();
    let end = length.saturating_sub(TAIL.len() as u64);
    file.write_all_at((grid(model, frame) + TAIL).as_bytes(), end).inspect_err(|_| {
        let _ = file.set_len(length).and_then(|()| file.write_all_at(TAIL.as_bytes(), end));
    })
}

fn grid(model: &Model, Frame { file, time, fields, mesh, .. }: &Frame) -> String {
    let [columns, rows] = [0, 1].map(|axis| model.faces(axis).len());
    let (corners, zones) = (format!("{rows} {columns}"), format!("{} {}", rows - 1, columns - 1));
    let item = |dimensions: &str, file: &str, path: &str| {
        format!(
            r#"<DataItem Dimensions="{dimensions}" NumberType="Float" Precision="8" Format="HDF">{file}:{path}</DataItem>"#
        )
    };
    let (x, y) = (item(&corners, mesh, "/x"), item(&corners, mesh, "/y"));
    let attribute = |Field { name, path }: &Field| {
        let [name, path] = &[name, path].map(quick_xml::escape::escape);
        format!("   <Attribute Name=\"{name}\" Center=\"Cell\">{}</Attribute>\n", item(&zones, file, path))
    };
    let attributes: String = fields.iter().map(attribute).collect();
    format!(
        r#"  <Grid Name="nurad" GridType="Uniform">
   <Time Value="{time:e}"/>
   <Topology TopologyType="2DSMesh" Dimensions="{corners}"/>
   <Geometry GeometryType="X_Y">{x}{y}</Geometry>
{attributes}  </Grid>
"#
    )
}
