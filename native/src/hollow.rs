//! Refusing HDF5 datasets that are declared but not stored. A small file could otherwise ask for any amount of memory.

use hdf5::Dataset;

/// Deflate packs no tighter than 1032 to one.
const MOST_PACKING: u64 = 1100;
/// So many bytes do no harm, stored or not.
const HARMLESS: u64 = 1 << 24;

/// Fails if a dataset has more values than its file could hold.
pub fn refuse(dataset: &Dataset) -> Result<(), String> {
    let shape = dataset.shape();
    let bytes = shape.iter().fold(8, |bytes: u64, &length| bytes.saturating_mul(length.max(1) as u64));
    let held = || std::fs::metadata(dataset.filename()).map_or(u64::MAX, |file| file.len());
    if bytes <= HARMLESS || bytes / MOST_PACKING <= held() {
        return Ok(());
    }
    let name = dataset.name();
    Err(format!(
        "`{}` has the shape {shape:?}, which is more than the file holds",
        name.trim_start_matches('/')
    ))
}
