//! Links that hold a whole problem.
//!
//! After the `#` come `v1.` and the problem's text, compressed with zlib and written in URL-safe base 64.
//! Anything from the first `&` on belongs to the page, which keeps its view there.
//!
//! ```
//! use nurad_config::problem::link;
//!
//! let address = format!("https://example.org/#{}&field=density", link::encode("format = 1\n"));
//! assert_eq!(link::decode(&address)?, "format = 1\n");
//! # Ok::<(), link::LinkError>(())
//! ```

use super::MAX_FILE_BYTES;
use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_zlib_with_limit};

/// The longest link, in bytes. Any problem that can be read fits.
pub const MAX_LINK_BYTES: usize = 2 * MAX_FILE_BYTES;

/// Why a link cannot be opened.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum LinkError {
    /// It has no problem in it.
    #[error("this link holds no problem: a problem's link has `#v1.` in it")]
    Empty,
    /// Its version is unknown.
    #[error("this link is of version {0}, made by a newer nurad; update nurad to open it")]
    Newer(u32),
    /// Its end is missing.
    #[error("this link is cut off; copy the whole of it")]
    CutOff,
    /// Something in it was changed.
    #[error("this link is damaged; copy it again")]
    Damaged,
    /// It is over a limit.
    #[error("this link is too large: a problem may be at most {MAX_FILE_BYTES} bytes")]
    TooLarge,
}

/// The part of a link after the `#`.
pub fn encode(text: &str) -> String {
    format!("v1.{}", URL_SAFE_NO_PAD.encode(miniz_oxide::deflate::compress_to_vec_zlib(text.as_bytes(), 9)))
}

/// Whether `text` is meant as a link, whole or from its `#` on, and not as a name or a path.
pub fn is_link(text: &str) -> bool {
    let long_fragment = || !text.contains(['/', '\\']) && !text.ends_with(".toml") && version(text).is_some();
    text.contains("://")
        || text.rsplit_once('#').map_or_else(long_fragment, |(_, after)| version(after).is_some())
}

fn version(fragment: &str) -> Option<(u32, &str)> {
    let (number, rest) = fragment.strip_prefix('v')?.split_once('.')?;
    Some((number.parse().ok()?, rest))
}

/// The text of the problem in a link, or in the part of one after the `#`.
///
/// # Errors
/// If the link is not whole, or not one that this version made or an earlier one.
pub fn decode(link: &str) -> Result<String, LinkError> {
    if link.len() > MAX_LINK_BYTES {
        return Err(LinkError::TooLarge);
    }
    // Mail wraps long lines, and prose puts brackets and full stops round a link.
    let fragment: String = link.split_once('#').map_or(link, |(_, after)| after).split_whitespace().collect();
    let payload = match version(fragment.split('&').next().unwrap_or("")) {
        Some((1, payload)) => payload.trim_end_matches(['=', '.', ',', ')', '>']),
        Some((newer @ 2.., _)) => return Err(LinkError::Newer(newer)),
        _ => return Err(LinkError::Empty),
    };
    // A cut may leave part of a byte at the end.
    let whole_bytes = || URL_SAFE_NO_PAD.decode(&payload.as_bytes()[..payload.len() / 4 * 4]);
    let packed =
        URL_SAFE_NO_PAD.decode(payload).or_else(|_| whole_bytes()).map_err(|_| LinkError::Damaged)?;
    let bytes =
        decompress_to_vec_zlib_with_limit(&packed, MAX_FILE_BYTES).map_err(|error| match error.status {
            TINFLStatus::HasMoreOutput => LinkError::TooLarge,
            TINFLStatus::FailedCannotMakeProgress | TINFLStatus::NeedsMoreInput => LinkError::CutOff,
            _ => LinkError::Damaged,
        })?;
    String::from_utf8(bytes).map_err(|_| LinkError::Damaged)
}
