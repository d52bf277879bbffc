//! Reading a star from the text of a file.
//!
//! Every format is a table. [`layout`] finds its rows and the names of its columns, [`names`] says what those
//! mean, [`columns`] reads and checks the numbers, and [`shells`] decides where in a zone they sit.

mod columns;
mod layout;
mod lines;
mod names;
mod shells;

use super::{Profile, StarError};
use crate::text::decode;

impl Profile {
    /// The size of the largest file that [`read`](Self::read) takes, in bytes.
    pub const MAX_BYTES: usize = 256 << 20;

    /// Reads a `.short`, FLASH, KEPLER or MESA profile, a journal's machine-readable table, or a table with
    /// named columns. The content tells the format.
    pub fn read(bytes: &[u8]) -> Result<Self, StarError> {
        if bytes.len() > Self::MAX_BYTES {
            return Err(StarError::new(format!("a profile may hold at most {} MiB", Self::MAX_BYTES >> 20)));
        }
        let text = decode(bytes);
        if text.contains('\0') {
            return Err(StarError::new("this is not a text file; unpack it, or save it as text or CSV"));
        }
        let sheet = layout::detect(&lines::split(&text)?)?;
        let columns = columns::read(&sheet, text.ends_with('\n'))?;
        shells::assemble(sheet.format, columns)
    }
}
