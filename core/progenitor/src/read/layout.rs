//! Telling the format of a profile from its content, and finding its rows and the names of its columns.

use super::lines::{Line, value, whole};
use super::names::{Quantity, SOLAR_RADIUS, meaning, plain, splittings};
use super::units;
use crate::StarError;
use crate::constants::SOLAR_MASS;
use crate::text::excerpt;

/// Only so many lines and bytes at the top are searched for a header.
const MAX_HEADER_LINES: usize = 500;
const MAX_HEADER_BYTES: usize = 2 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Short,
    Flash,
    Kepler,
    Mesa,
    MesaModel,
    Journal,
    Plain,
}

impl Format {
    pub fn name(self) -> &'static str {
        match self {
            Self::Short => "a .short profile",
            Self::Flash => "a FLASH profile",
            Self::Kepler => "a KEPLER profile",
            Self::Mesa => "a MESA profile",
            Self::MesaModel => "a MESA saved model",
            Self::Journal => "a journal's machine-readable table",
            Self::Plain => "a table with named columns",
        }
    }
}

/// A table whose cells are still text.
pub struct Sheet<'a> {
    pub format: Format,
    /// The first columns' names, each with any unit that the file gives.
    pub names: Vec<String>,
    /// The line on which the names start.
    pub header_line: usize,
    /// The cells in each row.
    pub width: usize,
    pub rows: Vec<Line<'a>>,
    /// The number of rows that the file says it has.
    pub promised: Option<usize>,
    /// The Sun's mass and radius, as the file's author took them, g and cm.
    pub sun: [f64; 2],
    /// A unit of velocity that the header speaks of outside the names, and its line.
    pub stray_unit: Option<(usize, &'a str)>,
}

/// The first lines, as far as a header may reach.
pub fn top<'a, 'b>(lines: &'b [Line<'a>]) -> &'b [Line<'a>] {
    let mut bytes = 0;
    let fits = |line: &&Line| {
        bytes += line.text.len();
        bytes <= MAX_HEADER_BYTES
    };
    &lines[..lines.iter().take(MAX_HEADER_LINES).take_while(fits).count()]
}

pub fn detect<'a>(lines: &[Line<'a>]) -> Result<Sheet<'a>, StarError> {
    let top = top(lines);
    let find = |start: &str| top.iter().position(|line| plain(&excerpt(line.text)).starts_with(start));
    if let Some(at) = find("numberofvariables") {
        return flash(&lines[at..]);
    }
    if let Some(at) = find("bytebybytedescription") {
        return journal(&lines[at..]);
    }
    // A .short file is known by its count, whatever a title above that may say.
    let first_numbers = lines.iter().position(|line| line.count().is_some() || line.is_row());
    let as_short = first_numbers.filter(|&at| lines[at].count().is_some()).map(|at| short(&lines[at..]));
    match (top.iter().position(names_a_star), as_short) {
        (Some(at), Some(Ok(as_short))) => {
            Ok(named(lines, at).ok().filter(|sheet| quantities(&sheet.names) >= 4).unwrap_or(as_short))
        }
        (Some(at), _) => named(lines, at),
        (None, Some(as_short)) => as_short,
        (None, None) => Err(unrecognised(lines, first_numbers)),
    }
}

fn unrecognised(lines: &[Line], first_row: Option<usize>) -> StarError {
    match first_row.map(|at| lines[at]) {
        _ if lines.is_empty() => StarError::new("the file is empty"),
        None => StarError::new("there are no rows of numbers here, so this is not a stellar profile"),
        Some(row) => StarError::at(
            row.number,
            "nothing above these numbers says what they are. Put a line of names over them, such as \
             `radius[cm] density temperature[K] velocity ye`, or the number of zones if it is a .short file",
        ),
    }
}

/// Whether a line could be a header: it names at least two of the quantities.
fn names_a_star(line: &Line) -> bool {
    splittings(line.text).iter().any(|names| quantities(names) >= 2)
}

fn quantities(names: &[String]) -> usize {
    let found: Vec<Quantity> = names.iter().filter_map(|name| meaning(name)).map(|it| it.quantity).collect();
    Quantity::ALL.iter().filter(|quantity| found.contains(quantity)).count()
}

/// The lines that are not comments.
fn data<'a>(lines: &[Line<'a>]) -> Vec<Line<'a>> {
    lines.iter().filter(|line| !line.is_comment).copied().collect()
}

/// A sheet with the width of its first row.
fn sheet<'a>(
    format: Format,
    names: Vec<String>,
    header: &Line,
    rows: Vec<Line<'a>>,
) -> Result<Sheet<'a>, StarError> {
    let Some(first) = rows.first() else {
        let message = "no rows of numbers follow this header; is the file cut off?";
        return Err(StarError::at(header.number, message));
    };
    first.refuse_decimal_commas()?;
    let width = if format == Format::Short { first.cells() } else { first.cells_among(names.len()) }.len();
    Ok(Sheet {
        format,
        names,
        header_line: header.number,
        width,
        rows,
        promised: None,
        sun: [SOLAR_MASS, SOLAR_RADIUS],
        stray_unit: None,
    })
}

impl Sheet<'_> {
    fn with_a_name_for_each_column(self) -> Result<Self, StarError> {
        if self.names.len() == self.width {
            return Ok(self);
        }
        let (names, width, row) = (self.names.len(), self.width, self.rows[0].number);
        let message = format!("the header names {names} columns, but line {row} has {width}");
        Err(StarError::at(self.header_line, message))
    }
}

/// The number of zones, then rows without names.
fn short<'a>(lines: &[Line<'a>]) -> Result<Sheet<'a>, StarError> {
    let names = ["zone", "mass", "radius", "temperature", "density", "velocity", "ye"].map(String::from);
    let start = 1 + lines[1..].iter().position(Line::is_row).unwrap_or(0);
    let mut sheet = sheet(Format::Short, names.to_vec(), &lines[0], data(&lines[start..]))?;
    if sheet.width < names.len() {
        let message = format!(
            "a row of a .short file starts with {}; this one has {} values",
            names.join(", "),
            sheet.width
        );
        return Err(StarError::at(sheet.rows[0].number, message));
    }
    sheet.names.extend((sheet.width > names.len()).then(|| "omega".to_owned()));
    Ok(Sheet { promised: lines[0].count(), ..sheet })
}

/// `number of variables = N`, a name on each of N lines, then rows that start with the radius.
fn flash<'a>(lines: &[Line<'a>]) -> Result<Sheet<'a>, StarError> {
    let body = data(&lines[1..]);
    let count = lines[0].text.split(|c: char| !c.is_ascii_digit()).find_map(whole);
    let found = body.iter().take_while(|line| !line.is_row()).count();
    if count != Some(found) {
        let message = format!("`{}` is followed by {found} names", excerpt(lines[0].text));
        return Err(StarError::at(lines[0].number, message));
    }
    let names =
        std::iter::once("radius".to_owned()).chain(body[..found].iter().map(|line| line.cells().join(" ")));
    sheet(Format::Flash, names.collect(), &lines[0], body[found..].to_vec())?.with_a_name_for_each_column()
}

/// A line for each column with its bytes, format, unit and label, then the rows.
fn journal<'a>(lines: &[Line<'a>]) -> Result<Sheet<'a>, StarError> {
    let start = lines.iter().position(Line::is_row).unwrap_or(lines.len());
    let name = |line: &Line| {
        let words = line.cells();
        let is_format = |word: &&str| word.strip_prefix(['A', 'E', 'F', 'I']).and_then(value).is_some();
        let at = words
            .iter()
            .position(is_format)
            .filter(|_| line.text.starts_with(|c: char| c.is_ascii_digit()))?;
        Some(format!("{} [{}]", words.get(at + 2)?, words.get(at + 1)?))
    };
    let names = lines[..start].iter().filter_map(name).collect();
    sheet(Format::Journal, names, &lines[0], data(&lines[start..]))?.with_a_name_for_each_column()
}

/// A line of names, at or after `first`, and perhaps one of units, over the rows.
fn named<'a>(lines: &[Line<'a>], first: usize) -> Result<Sheet<'a>, StarError> {
    // MESA numbers its columns on the line over their names.
    let is_numbering =
        |line: &Line| line.cells().iter().zip(1..).all(|(cell, place)| whole(cell) == Some(place));
    let mesa = mesa_zones(top(lines));
    let after = mesa.map_or(first, |(at, _)| first.max(at + 2)).min(lines.len());
    let start = lines[after..].iter().position(|line| line.is_row() && !is_numbering(line));
    let start = start.map_or(lines.len(), |offset| after + offset);
    let mut rows = data(&lines[start..]);
    let width = rows.first().map_or(0, |row| row.cells().len());

    let heading = top(&lines[first..start]);
    let readings =
        heading.iter().enumerate().flat_map(|(at, line)| splittings(line.text).map(|names| (at, names)));
    let best = readings.rev().max_by_key(|(_, names)| (quantities(names), names.len() == width));
    let (at, names) = best.unwrap_or_default();
    let header = &lines[first + at];
    let above = &lines[..first + at];
    let mut beside = heading.iter().skip(at + 1).chain(above.iter().rev().take(2));
    let mut names = beside
        .find_map(|line| units::from_row(&names, line))
        .unwrap_or_else(|| units::from_ecsv(&names, above));

    if names.iter().any(|name| plain(name).starts_with("cellouterradius")) {
        // The centre and the wind may have rows of another shape. Only the first columns are sure to have names.
        let starts_with =
            |row: &Line, word: &str| row.cells().first().is_some_and(|cell| plain(cell) == word);
        rows.retain(|row| {
            !starts_with(row, "wind")
                && (row.number != lines[start].number || !starts_with(row, "0") || width == names.len())
        });
        return sheet(Format::Kepler, names, header, rows);
    }
    // A first row that has lost most of its numbers is no part of the heading.
    let is_damaged_row = |line: &&Line| {
        let cells = line.cells_among(names.len());
        // The unit of Ye may be written as 1.
        let has_number = cells.iter().any(|cell| value(cell).is_some_and(|value| value != 1.0));
        !line.is_comment && cells.len() == names.len() && has_number && !is_numbering(line)
    };
    rows.splice(..0, heading.iter().skip(at + 1).filter(is_damaged_row).copied());
    // R and pandas give each row a label, and that column no name.
    let labels: Option<Vec<usize>> = rows.iter().take(3).map(|row| whole(row.cells().first()?)).collect();
    if width == names.len() + 1
        && labels.is_some_and(|it| it.windows(2).all(|pair| pair[0].abs_diff(pair[1]) == 1))
    {
        names.insert(0, "zone".to_owned());
    }
    let format = if mesa.is_some() { Format::Mesa } else { Format::Plain };
    let promised = mesa.map_or_else(|| lines[..start].iter().find_map(Line::count), |(_, zones)| zones);
    let sun = [("msun", SOLAR_MASS), ("rsun", SOLAR_RADIUS)].map(|(name, usual)| {
        let own = mesa.and_then(|(at, _)| value(mesa_global(&lines[at..], name)?));
        own.filter(|own| (own / usual - 1.0).abs() < 0.1).unwrap_or(usual)
    });
    let stray_unit = units::stray_velocity_unit(above).filter(|_| format == Format::Plain);
    Sheet { promised, sun, stray_unit, ..sheet(format, names, header, rows)? }.with_a_name_for_each_column()
}

/// The place of MESA's line of global names, and the number of zones on the line after it.
fn mesa_zones(lines: &[Line]) -> Option<(usize, Option<usize>)> {
    (0..lines.len()).find_map(|at| Some((at, whole(mesa_global(&lines[at..], "num_zones")?))))
}

/// The cell under a name on the first of some `lines`.
fn mesa_global<'a>(lines: &[Line<'a>], name: &str) -> Option<&'a str> {
    let column = lines.first()?.cells().iter().position(|cell| cell.eq_ignore_ascii_case(name))?;
    Some(lines.get(1)?.cells().get(column).copied().unwrap_or_default())
}
