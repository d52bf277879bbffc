//! Reading a star from the text of a file.
//!
//! Every format is a table. [`layout`] finds its rows and the names of its columns, [`names`] and [`units`] say
//! what those mean, [`choice`] picks among them, [`columns`] reads and checks the numbers, and [`shells`] decides where in
//! a zone they sit. A MESA [`saved_model`] has columns of its own kind, and shares only the last step.

mod choice;
mod columns;
mod composition;
mod isotopes;
mod layout;
mod lines;
mod names;
mod rotation;
mod rotation_names;
mod saved_model;
mod shells;
mod units;

use super::{Profile, StarError};
use crate::text::decode;
use layout::Format;
use saved_model::SavedModel;

impl Profile {
    /// The size of the largest file that [`read`](Self::read) takes, in bytes.
    pub const MAX_BYTES: usize = 256 << 20;

    /// In a snapshot, this comes between a star's file and that of its composition.
    pub const COMPOSITION: &[u8] = b"\0\0\0\0composition\0\0\0\0";

    /// The star's file in such bytes, and any composition.
    pub fn split(bytes: &[u8]) -> (&[u8], Option<&[u8]>) {
        let place = bytes.windows(Self::COMPOSITION.len()).position(|it| it == Self::COMPOSITION);
        place
            .map_or((bytes, None), |place| (&bytes[..place], Some(&bytes[place + Self::COMPOSITION.len()..])))
    }

    /// Reads a `.short`, FLASH, KEPLER or MESA profile, a MESA saved model, a journal's machine-readable
    /// table, or a table with named columns. The content tells the format.
    pub fn read(bytes: &[u8]) -> Result<Self, StarError> {
        if bytes.len() > Self::MAX_BYTES {
            return Err(StarError::new(format!("a profile may hold at most {} MiB", Self::MAX_BYTES >> 20)));
        }
        if bytes.starts_with(b"\x89HDF") {
            return Err(StarError::new(
                "this is an HDF5 file, not a text file. A star is read from a .short, FLASH, KEPLER or MESA file, \
                 or from a table with named columns",
            ));
        }
        let text = decode(bytes);
        if text.contains('\0') {
            return Err(StarError::new(
                "this is not a text file; unpack it, or save it as UTF-8 text or CSV",
            ));
        }
        let lines = lines::split(&text)?;
        if let Some(model) = SavedModel::detect(&lines) {
            return shells::assemble(Format::MesaModel, model.read()?);
        }
        let sheet = layout::detect(&lines)?;
        let columns = columns::read(&sheet, text.ends_with('\n'))?;
        shells::assemble(sheet.format, columns)
    }
}
