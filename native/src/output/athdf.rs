//! A snapshot in the guise of Athena++'s output, the one format in which yt reads stretched grids.
//!
//! The fields are one virtual dataset, which HDF5 reads from the snapshot beside it. Without that they are NaN.

use super::frame::Frame;
use super::snapshot::attribute;
use hdf5::types::FixedAscii;
use hdf5::{File, H5Type};
use nurad_core::Model;
use nurad_core::problem::Geometry;
use std::f64::consts::TAU;
use std::path::Path;

fn list<T: H5Type>(file: &File, name: &str, values: &[T]) -> hdf5::Result<()> {
    file.new_attr_builder().with_data(values).create(name).map(drop)
}

fn word(text: &str) -> hdf5::Result<FixedAscii<80>> {
    FixedAscii::from_ascii(text).map_err(|error| error.to_string().into())
}

pub fn write(path: &Path, model: &Model, frame: &Frame) -> hdf5::Result<()> {
    let geometry = model.problem().grid.geometry;
    let (x1, x2) = (&frame.faces[..], model.faces(1));
    // Athena++'s axes, and its names for our two velocities. Our cylinder is (z, R); its is (R, φ, z).
    let (coordinates, axes, velocities): (_, [&[f64]; 3], _) = match geometry {
        Geometry::Cartesian => ("cartesian", [x1, x2, &[0.0, 1.0]], ["vel1", "vel2"]),
        Geometry::Cylindrical => ("cylindrical", [x2, &[0.0, TAU], x1], ["vel3", "vel1"]),
        Geometry::Spherical => ("spherical_polar", [x1, x2, &[0.0, TAU]], ["vel1", "vel2"]),
    };
    let zones = axes.map(|faces| faces.len() - 1);

    // Before version 1.8, HDF5 has no room for the names of many fields.
    let file = File::with_options().with_fapl(|access| access.libver_v18()).create(path)?;
    for (axis, faces) in axes.into_iter().enumerate() {
        // A ratio other than 1 makes yt take the faces as written; its path for even grids loses the 2π of φ.
        list(&file, &format!("RootGridX{}", axis + 1), &[faces[0], faces[zones[axis]], -1.0])?;
        file.new_dataset::<f64>()
            .shape([1, faces.len()])
            .create(&*format!("x{}f", axis + 1))?
            .write_raw(faces)?;
    }
    let rename = |name: &str| match name {
        "density" => word("rho"),
        "pressure" => word("press"),
        "v1" => word(velocities[0]),
        "v2" => word(velocities[1]),
        other => word(other),
    };
    let names: Vec<_> = frame.fields.iter().map(|field| rename(&field.name)).collect::<hdf5::Result<_>>()?;
    attribute(&file, "Coordinates", word(coordinates)?)?;
    attribute(&file, "Time", frame.time)?;
    attribute(&file, "NumMeshBlocks", 1)?;
    attribute(&file, "MaxLevel", 0)?;
    list(&file, "RootGridSize", &zones.map(|count| count as i32))?;
    list(&file, "MeshBlockSize", &zones.map(|count| count as i32))?;
    list(&file, "DatasetNames", &[word("prim")?])?;
    list(&file, "NumVariables", &[names.len() as i32])?;
    list(&file, "VariableNames", &names)?;
    file.new_dataset_builder().with_data(&[0]).create("Levels")?;

    let (ours, theirs) = ([x2.len() - 1, x1.len() - 1], [names.len(), 1, zones[2], zones[1], zones[0]]);
    let mut fields = file.new_dataset::<f64>().fill_value(f64::NAN);
    for (index, field) in frame.fields.iter().enumerate() {
        let (source, path) = (&frame.file, &field.path);
        if geometry == Geometry::Cylindrical {
            // HDF5 cannot transpose, but it can make each of our rows one of their columns.
            for row in 0..ours[0] {
                fields = fields.virtual_map(
                    source,
                    path,
                    ours,
                    (row, 0..ours[1]),
                    theirs,
                    (index, 0, 0..ours[1], 0, row),
                );
            }
        } else {
            fields =
                fields.virtual_map(source, path, ours, .., theirs, (index, 0, 0, 0..ours[0], 0..ours[1]));
        }
    }
    fields.shape(theirs).create("prim")?;
    file.close()
}
