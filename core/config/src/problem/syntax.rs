//! Reads TOML into a tree of values, remembering where each key was.
//!
//! It is more forgiving than TOML: keys may be in any case, and numbers and truth values may be written
//! as in Fortran or Python.

use super::error::{Place, ProblemError, join};
use super::schema::SCHEMA;
use crate::text::{self, excerpt};
use serde_json::{Map, Value};
use std::ops::Range;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

/// The largest problem file, in bytes.
pub const MAX_FILE_BYTES: usize = 1 << 20;
const MAX_NESTING: usize = 16;

/// Where a dotted key and its value are. The value of a `[table]` is its header.
#[derive(Clone, Debug)]
pub(super) struct Entry {
    pub key: String,
    pub key_span: Range<usize>,
    pub value_span: Range<usize>,
}

/// Reads a whole file, whose line ends are already `\n`.
pub(super) fn read(text: &str) -> Result<(Value, Vec<Entry>), ProblemError> {
    if text.trim().is_empty() {
        let message = "the problem is empty; it needs [grid], [initial] and [time]".into();
        return Err(ProblemError { message, key: String::new(), place: Place::Nowhere });
    }
    read_under("", text)
}

/// Reads the value of an override of `key`. What is not a TOML value is a string.
pub(super) fn read_value(key: &str, text: &str) -> Result<Value, String> {
    let (parent, name) = key.rsplit_once('.').unwrap_or(("", key));
    let is_text = ["title", "description", "category", "profile", "file", "label"].contains(&name);
    let delimited = text.starts_with(['"', '\'']) || (!is_text && text.starts_with(['{', '[']));
    match read_under(parent, &format!("{} = {text}", Value::from(name))) {
        Ok((Value::Object(table), _))
            if table.len() == 1 && (delimited || !is_text && !text.contains('#')) =>
        {
            Ok(table.into_values().collect::<Vec<_>>().remove(0))
        }
        Err(error) if delimited => Err(error.message),
        _ => Ok(text.into()),
    }
}

/// The usual spelling of the key `name` in the table `parent`. Names that the user chose stay as they are.
pub(super) fn usual_key(parent: &str, name: &str) -> String {
    let chosen = ["parameters", "exact.checks", "initial.fractions"].contains(&parent)
        || parent.starts_with("exact.variants")
        || parent.starts_with("browser.")
        || parent == "browser" && name.contains('.');
    if chosen { name.into() } else { name.to_lowercase().replace('-', "_") }
}

fn read_under(parent: &str, text: &str) -> Result<(Value, Vec<Entry>), ProblemError> {
    if text.len() > MAX_FILE_BYTES {
        let message = format!("a problem may be at most {MAX_FILE_BYTES} bytes; this is {}", text.len());
        return Err(ProblemError { message, key: String::new(), place: Place::Nowhere });
    }
    let mut reader = Reader { text, entries: Vec::new() };
    let masked = mask_foreign_words(&mask_wrapping(text));
    let table = DeTable::parse(&masked).map_err(|error| {
        let span = error.span().unwrap_or(0..0);
        let message = explain(text, span.start, error.message());
        reader.error("", span, message)
    })?;
    Ok((reader.table(parent, table.get_ref(), 0)?, reader.entries))
}

/// Adds to the TOML parser's message what commonly causes it.
fn explain(text: &str, at: usize, message: &str) -> String {
    let (before, after) = text.split_at_checked(at).unwrap_or((text, ""));
    let start = before.rfind('\n').map_or(0, |end| end + 1);
    let line = text[start..].split(['\n', '#']).next().unwrap_or("");
    let digit_comma_digit = |three: &[u8]| matches!(three, [b'0'..=b'9', b',', b'0'..=b'9']);
    let hint = if line.contains(['\0', char::REPLACEMENT_CHARACTER]) {
        "; save the file as UTF-8"
    } else if line.as_bytes().windows(3).any(digit_comma_digit) && !line.contains('[') {
        "; a decimal comma must be a point"
    } else if line.contains(['“', '”', '‘', '’']) {
        "; quotes must be straight ones"
    } else if message.contains("escape") || message.contains("unicode") {
        "; put a path with backslashes in 'single quotes'"
    } else if after.trim().is_empty() && !text.ends_with('\n') {
        "; is the text cut off?"
    } else if line.contains('=') && !line.contains('"') && !message.contains("duplicate") {
        "; words and formulas go in \"quotes\""
    } else {
        ""
    };
    format!("not valid TOML: {message}{hint}")
}

/// Blanks what often surrounds a problem: a title on its first line, and the fences of a Markdown block.
fn mask_wrapping(text: &str) -> String {
    let lines = || text.split_inclusive('\n').enumerate().filter(|(_, line)| !line.trim().is_empty());
    let (first, last) = (lines().next().map(|line| line.0), lines().last().map(|line| line.0));
    // A line that starts with a key has more likely lost its `=` or its brackets.
    let is_title = |line: &str| {
        let word = line.trim().split(|c: char| !c.is_alphanumeric()).next().unwrap_or("").to_lowercase();
        !line.contains(['=', '[', ']']) && SCHEMA["properties"].get(&word).is_none()
    };
    let mask = |(number, line): (usize, &str)| {
        let is_wrapping = Some(number) == first && first != last && is_title(line)
            || Some(number) == last && line.trim() == "```";
        let words = if is_wrapping { line.trim_end_matches('\n').len() } else { 0 };
        " ".repeat(words) + &line[words..]
    };
    text.split_inclusive('\n').enumerate().map(mask).collect()
}

/// A number or truth value in any of the spellings that we read.
fn foreign_word(word: &str) -> Option<Value> {
    match word.to_ascii_lowercase().as_str() {
        "true" | ".true." => Some(true.into()),
        "false" | ".false." => Some(false.into()),
        _ => word.parse::<u64>().ok().map(Value::from).or_else(|| {
            word.parse::<i64>().ok().map(Value::from).or_else(|| text::number(word).map(Value::from))
        }),
    }
}

/// Overwrites each such value with as many digits, so that TOML accepts it and no place moves.
fn mask_foreign_words(text: &str) -> String {
    let mut masked = String::with_capacity(text.len());
    let mut rest = text;
    let in_word = |c: char| c.is_ascii_alphanumeric() || "+-._:".contains(c);
    let (mut last, mut open_arrays) = ('\n', 0_usize);
    while let Some(first) = rest.chars().next() {
        let length = match first {
            '#' => rest.find('\n').unwrap_or(rest.len()),
            '"' | '\'' => string_length(rest),
            _ if in_word(first) => rest.find(|c| !in_word(c)).unwrap_or(rest.len()),
            _ => first.len_utf8(),
        };
        let (token, after) = rest.split_at(length);
        let is_value = last == '=' || open_arrays > 0 && "[,".contains(last);
        match first {
            '[' if is_value => open_arrays += 1,
            ']' => open_arrays = open_arrays.saturating_sub(1),
            _ => {}
        }
        if is_value && in_word(first) && foreign_word(token).is_some() {
            masked.extend(std::iter::repeat_n('1', length));
        } else if first == '\u{a0}' {
            masked.push_str("  ");
        } else {
            masked.push_str(token);
        }
        if first != '#' && !first.is_whitespace() {
            last = first;
        }
        rest = after;
    }
    masked
}

/// The length of the TOML string at the start of `text`, quotes included.
fn string_length(text: &str) -> usize {
    let bytes = text.as_bytes();
    let quote = &bytes[..if bytes.starts_with(&[bytes[0]; 3]) { 3 } else { 1 }];
    let mut at = quote.len();
    while at < bytes.len() && !bytes[at..].starts_with(quote) {
        at += if bytes[0] == b'"' && bytes[at] == b'\\' { 2 } else { 1 };
    }
    // A long string may end in quotes of its own.
    while quote.len() == 3 && bytes.get(at + 3) == Some(&bytes[0]) {
        at += 1;
    }
    (at + quote.len()).min(bytes.len())
}

struct Reader<'a> {
    text: &'a str,
    entries: Vec<Entry>,
}

impl Reader<'_> {
    fn error(&self, key: &str, span: Range<usize>, message: String) -> ProblemError {
        ProblemError { message, key: key.into(), place: Place::in_text(self.text, span) }
    }

    fn table(&mut self, parent: &str, table: &DeTable, depth: usize) -> Result<Value, ProblemError> {
        let mut map = Map::new();
        for (written, value) in table {
            let name = usual_key(parent, written.get_ref());
            let key = join(parent, &name);
            if map.contains_key(&name) || key.len() > 200 {
                let fault = if key.len() > 200 { "is too long a key" } else { "is given twice" };
                return Err(self.error(&key, written.span(), format!("`{}` {fault}", excerpt(&key))));
            }
            self.entries.push(Entry { key: key.clone(), key_span: written.span(), value_span: value.span() });
            map.insert(name, self.value(&key, value, depth + 1)?);
        }
        Ok(map.into())
    }

    fn value(&mut self, key: &str, value: &Spanned<DeValue>, depth: usize) -> Result<Value, ProblemError> {
        let written = self.text.get(value.span()).unwrap_or("");
        let number = match value.get_ref() {
            _ if depth > MAX_NESTING => {
                return Err(self.error(key, value.span(), format!("values nest over {MAX_NESTING} deep")));
            }
            DeValue::Table(table) => return self.table(key, table, depth),
            DeValue::Array(items) => {
                return items.iter().map(|item| self.value(key, item, depth + 1)).collect();
            }
            DeValue::String(_) if written.contains(char::REPLACEMENT_CHARACTER) => {
                let message =
                    format!("`{}` has a character that cannot be read; save the file as UTF-8", excerpt(key));
                return Err(self.error(key, value.span(), message));
            }
            DeValue::String(string) => return Ok(string.as_ref().into()),
            DeValue::Integer(whole) if whole.radix() != 10 => {
                u64::from_str_radix(whole.as_str(), whole.radix()).ok().map(Value::from)
            }
            _ => foreign_word(&written.replace('_', "")),
        };
        number.ok_or_else(|| {
            let message =
                format!("`{}` is `{}`, which is not a finite number", excerpt(key), excerpt(written));
            self.error(key, value.span(), message)
        })
    }
}
