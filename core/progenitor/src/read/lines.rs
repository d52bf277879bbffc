//! Lines of a table, and the cells in them, however they are separated.

use crate::StarError;
use crate::text::{excerpt, number};

const MAX_LINES: usize = 1_000_000;
const MAX_LINE_BYTES: usize = 1 << 20;
/// Marks that end a cell. Two in a row enclose an empty one.
pub const DELIMITERS: [char; 3] = [',', ';', '|'];
const COMMENT_MARKS: [char; 3] = ['#', '!', '%'];
/// What spreadsheets save for a formula that failed. It would pass for a comment.
const FAILED_CELLS: [&str; 7] = ["#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"];
const QUOTES: [char; 2] = ['"', '\''];

/// A line that holds something, without any mark that makes it a comment.
#[derive(Clone, Copy, Debug)]
pub struct Line<'a> {
    /// Counted from 1.
    pub number: usize,
    pub text: &'a str,
    pub is_comment: bool,
}

/// The lines of a text, but for those that are blank or only rules and separators.
pub fn split(text: &str) -> Result<Vec<Line<'_>>, StarError> {
    let mut lines = Vec::new();
    for (number, line) in (1..).zip(text.lines()) {
        if number > MAX_LINES || line.len() > MAX_LINE_BYTES {
            return Err(StarError::at(number, "a profile may have at most a million lines, each of 1 MiB"));
        }
        if let Some(cell) = failed_cell(line) {
            return Err(StarError::at(number, format!("`{cell}` is a spreadsheet's error, not a number")));
        }
        // A tab at either end may stand beside an empty cell.
        let line = line.trim_matches(|c: char| c.is_whitespace() && c != '\t');
        let comment =
            line.trim_start_matches(['"', '\t']).strip_prefix(COMMENT_MARKS).or(line.strip_prefix("//"));
        let text = comment.map_or(line, |rest| rest.trim_start_matches(COMMENT_MARKS).trim_start());
        if text.contains(char::is_alphanumeric) {
            lines.push(Line { number, text, is_comment: comment.is_some() });
        }
    }
    Ok(lines)
}

/// A spreadsheet's error that stands among numbers, and before any comment.
fn failed_cell(line: &str) -> Option<&str> {
    let cells = || line.split(|c: char| c.is_whitespace() || DELIMITERS.contains(&c)).map(bare);
    let marked = line.contains('#').then(|| cells().find(|cell| cell.contains(COMMENT_MARKS)))??;
    (FAILED_CELLS.contains(&marked) && cells().any(|cell| value(cell).is_some())).then_some(marked)
}

/// Whether a cell is how a table says that it has no value.
pub fn is_absent(cell: &str) -> bool {
    cell.bytes().all(|byte| byte == b'-')
}

/// A cell without the spaces and quotes around it.
pub fn bare(cell: &str) -> &str {
    cell.trim_matches(|c: char| c.is_whitespace() || QUOTES.contains(&c))
}

/// A cell's number. KEPLER puts a colon after a zone's, and word processors have minus signs of their own.
pub fn value(cell: &str) -> Option<f64> {
    let cell = cell.strip_suffix(':').unwrap_or(cell);
    if cell.is_ascii() { number(cell) } else { number(&cell.replace(['−', '–'], "-")) }
}

/// The numbers in a word. In columns of fixed width a minus sign may fill the gap, as in `1.5E+09-4.6E+06`.
fn touching_numbers(mut word: &str) -> impl Iterator<Item = &str> {
    let mut is_done = false;
    std::iter::from_fn(move || {
        let bytes = word.as_bytes();
        // The exponent in Fortran's `1.0-100` has no point after it.
        let starts_number = |&at: &usize| {
            bytes[at] == b'-'
                && bytes[at - 1].is_ascii_digit()
                && word[at + 1..].trim_start_matches(|c: char| c.is_ascii_digit()).starts_with('.')
                && value(&word[..at]).is_some()
        };
        let (first, rest) = word.split_at((1..bytes.len()).find(starts_number).unwrap_or(bytes.len()));
        word = rest;
        (!std::mem::replace(&mut is_done, rest.is_empty())).then_some(first)
    })
}

impl<'a> Line<'a> {
    /// Its cells, up to any comment at its end.
    pub fn cells(&self) -> Vec<&'a str> {
        let text = self.text.split(COMMENT_MARKS).next().unwrap_or_default().trim_start_matches('|');
        let mut cells = Vec::new();
        for field in text.split(DELIMITERS).map(bare) {
            if field.is_empty() {
                cells.push(field);
            }
            cells.extend(field.split_whitespace().map(bare).flat_map(touching_numbers));
        }
        while cells.last() == Some(&"") {
            cells.pop();
        }
        cells
    }

    /// Its cells in a table of `width` columns, where tabs too may enclose empty ones, and the last may be empty.
    pub fn cells_among(&self, width: usize) -> Vec<&'a str> {
        let cells = self.cells();
        if cells.len() == width {
            return cells;
        }
        let fields: Vec<&str> = self.text.split(|c| c == '\t' || DELIMITERS.contains(&c)).map(bare).collect();
        if fields.len() == width { fields } else { cells }
    }

    /// Whether it is a row of data: mostly numbers, and more than one.
    pub fn is_row(&self) -> bool {
        let cells = self.cells();
        let numbers = cells.iter().filter(|cell| value(cell).is_some()).count();
        let words = cells.iter().filter(|cell| !is_absent(cell)).count() - numbers;
        !self.is_comment && numbers >= 3 && numbers > words
    }

    /// The whole number that stands alone on it, if there is one.
    pub fn count(&self) -> Option<usize> {
        match self.cells()[..] {
            [cell] if !self.is_comment => whole(cell),
            _ => None,
        }
    }

    /// Refuses a comma between digits in a row whose cells are separated in another way.
    pub fn refuse_decimal_commas(&self) -> Result<(), StarError> {
        let text = self.text.split(COMMENT_MARKS).next().unwrap_or_default();
        let words =
            || text.split(|c: char| c.is_whitespace() || ";|\"".contains(c)).filter(|word| !word.is_empty());
        let is_split_number = |word: &&str| {
            word.split_once(',').is_some_and(|(before, after)| {
                before.trim_start_matches(['+', '-']).parse::<u64>().is_ok()
                    && after.starts_with(|c: char| c.is_ascii_digit())
                    && value(after).is_some()
            })
        };
        match words().find(is_split_number) {
            Some(word) if words().nth(1).is_some() => Err(StarError::at(
                self.number,
                format!(
                    "`{}` is ambiguous: the comma may be a decimal comma or a separator. \
                     Save the file with decimal points",
                    excerpt(word)
                ),
            )),
            _ => Ok(()),
        }
    }
}

/// A cell's number, if it is a whole one.
pub fn whole(cell: &str) -> Option<usize> {
    value(cell).filter(|value| value.fract() == 0.0 && (0.0..1e9).contains(value)).map(|value| value as usize)
}
