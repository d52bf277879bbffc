//! What is wrong with a problem, and where it was written.

use crate::text::excerpt;
use std::ops::Range;

/// A mistake in a problem file or in an override.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}", self.describe("problem"))]
pub struct ProblemError {
    /// The cause, and what to do about it.
    pub message: String,
    /// The dotted key at fault; empty if there is none.
    pub key: String,
    /// Where the mistake was written.
    pub place: Place,
}

/// Where a key was written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Place {
    /// In the text.
    Text {
        /// Its bytes, in the text as [`decode`](super::decode) gives it.
        span: Range<usize>,
        /// From 1.
        line: usize,
        /// In characters, from 1.
        column: usize,
    },
    /// In this `KEY=VALUE` override.
    Override(String),
    /// Nowhere: it is missing, or a default.
    Nowhere,
}

impl Place {
    pub(super) fn in_text(text: &str, span: Range<usize>) -> Self {
        let boundary = |at: usize| (0..=at.min(text.len())).rfind(|&at| text.is_char_boundary(at));
        let span = boundary(span.start).unwrap_or(0)..boundary(span.end).unwrap_or(0);
        let before = &text[..span.start];
        let column = before.chars().rev().take_while(|&c| c != '\n').count() + 1;
        Self::Text { span, line: before.matches('\n').count() + 1, column }
    }
}

impl ProblemError {
    /// The place and the message on one line, for a text that is called `name`.
    pub fn describe(&self, name: &str) -> String {
        match &self.place {
            Place::Text { line, column, .. } => format!("{name}:{line}:{column}: {}", self.message),
            Place::Override(argument) => format!("--set {}: {}", excerpt(argument), self.message),
            Place::Nowhere => format!("{name}: {}", self.message),
        }
    }
}

/// A mistake whose key has not yet been looked up.
#[derive(Debug)]
pub(super) struct Fault {
    pub key: String,
    pub message: String,
}

impl Fault {
    pub fn new(key: &str, message: impl Into<String>) -> Self {
        Self { key: key.into(), message: message.into() }
    }

    /// A mistake in a key's value. `complaint` finishes a sentence that begins with the key.
    pub fn of(key: &str, complaint: impl std::fmt::Display) -> Self {
        Self::new(key, format!("`{}` {complaint}", excerpt(key)))
    }
}

/// Fails with `complaint` about `key` unless `holds`.
pub(super) fn require(holds: bool, key: &str, complaint: &str) -> Result<(), Fault> {
    if holds { Ok(()) } else { Err(Fault::of(key, complaint)) }
}

/// `parent.name`, or just `name` at the top.
pub(super) fn join(parent: &str, name: &str) -> String {
    if parent.is_empty() { name.into() } else { format!("{parent}.{name}") }
}
