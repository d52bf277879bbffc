//! The numbers of a sheet, checked and in cgs and MeV.

use super::choice::{Column, find};
use super::isotopes::{self, Abundance, YE_TOLERANCE};
use super::layout::{Format, Sheet};
use super::lines::{is_absent, value};
use super::names::{Meaning, Quantity, Unit, plain};
use super::rotation::RotationColumn;
use crate::StarError;
use crate::constants::KELVIN;
use crate::math::pow;
use crate::matter::nuclei::Fractions;
use crate::text::excerpt;

/// One row of a profile.
#[derive(Clone, Copy, Debug)]
pub struct Row {
    pub line: usize,
    pub radius: f64,
    pub density: f64,
    /// These three are zero if the file has none.
    pub temperature: f64,
    pub ye: f64,
    pub velocity: f64,
    /// The enclosed mass, or zero if the file has none.
    pub mass: f64,
    /// Zero if the file has none, rad/s.
    pub angular_velocity: f64,
    pub nuclei: Option<Fractions>,
}

/// The rows of a profile in the file's order, and what its header says of them.
pub struct Columns {
    pub rows: Vec<Row>,
    /// Whether the header says that radii are those of outer faces.
    pub radius_is_outer: bool,
    pub radius_unit: Unit,
    /// That of the enclosed mass, if there is one.
    pub mass_unit: Option<Unit>,
    pub has_velocity: bool,
    /// What to tell a run that needs the temperature, or Ye, if the file has no such column.
    pub absences: [Option<StarError>; 2],
    /// Which column was taken for what, in words.
    pub account: String,
}

/// `is_terminated` says whether the text ends with a line break.
pub fn read(sheet: &Sheet, is_terminated: bool) -> Result<Columns, StarError> {
    let required = |quantity| find(sheet, quantity)?.ok_or_else(|| missing(sheet, quantity));
    let [radius, density] = [required(Quantity::Radius)?, required(Quantity::Density)?];
    let [temperature, ye] = [find(sheet, Quantity::Temperature)?, find(sheet, Quantity::Ye)?];
    let [velocity, mass] = [find(sheet, Quantity::Velocity)?, find(sheet, Quantity::Mass)?];
    let resembles_velocity = |name: &String| {
        ["vel", "speed"].iter().any(|word| plain(name).contains(word)) && !plain(name).contains("ang")
    };
    if velocity.is_none() && sheet.format == Format::Plain && sheet.names.iter().any(resembles_velocity) {
        return Err(missing(sheet, Quantity::Velocity));
    }
    let used = [Some(radius), Some(density), temperature, ye, velocity, mass];
    let rotation = RotationColumn::find(sheet, velocity.map(|it| (it.meaning.stem, it.meaning.unit)))?;
    let abundances = Abundance::find(&sheet.names);
    let forms_ye = ye.is_none();

    let mut rows = Vec::with_capacity(sheet.rows.len());
    for (index, line) in sheet.rows.iter().enumerate() {
        line.refuse_decimal_commas()?;
        let cells = line.cells_among(sheet.width);
        if cells.len() != sheet.width {
            let is_cut = index + 1 == sheet.rows.len()
                && cells.len() < sheet.width
                && value(cells.first().unwrap_or(&"")).is_some();
            let hint = if is_cut { "; is the file cut off?" } else { "" };
            let (text, found, width) = (excerpt(line.text), cells.len(), sheet.width);
            let message = format!("`{text}` has {found} values where the first row has {width}{hint}");
            return Err(StarError::at(line.number, message));
        }
        let number = |column: Option<Column>| {
            column
                .map_or(Ok(0.0), |column| column.number(&cells))
                .map_err(|message| StarError::at(line.number, message))
        };
        // A row for the centre may have nothing but its radius.
        let has_no_matter =
            cells.get(density.place).is_some_and(|cell| is_absent(cell) || value(cell) == Some(0.0));
        if number(Some(radius))? == 0.0 && has_no_matter {
            continue;
        }
        let [radius, density, temperature, ye, velocity, mass] = used.map(number);
        let [radius, density, temperature, ye, velocity, mass] =
            [radius?, density?, temperature?, ye?, velocity?, mass?];
        let angular_velocity = rotation.map_or(0.0, |column| column.angular_velocity(&cells, radius));
        let parts: Vec<_> = abundances.iter().map(|column| column.read(&cells)).collect();
        let [sum, formed] = isotopes::sum_and_ye(&parts);
        let ye = if forms_ye && (sum - 1.0).abs() <= YE_TOLERANCE { formed } else { ye };
        let nuclei = isotopes::composition(parts.into_iter());
        let line = line.number;
        rows.push(Row { line, radius, density, temperature, ye, velocity, mass, angular_velocity, nuclei });
    }
    if let Some(promised) = sheet.promised.filter(|&promised| promised != sheet.rows.len()) {
        return Err(wrong_count(promised, sheet.rows.len()));
    }
    if !is_terminated && used.iter().flatten().any(|column| column.place + 1 == sheet.width) {
        refuse_cut_number(sheet)?;
    }
    refuse_ambiguous_units(sheet, &rows, radius, temperature, velocity)?;

    let lacks_ye = forms_ye && rows.iter().any(|row| row.ye <= 0.0);
    if lacks_ye {
        rows.iter_mut().for_each(|row| row.ye = 0.0);
    }
    let formed = if forms_ye && !lacks_ye {
        format!(", and Ye from {} mass fractions", abundances.len())
    } else {
        String::new()
    };
    let taken = used.iter().flatten().map(|column| format!("`{}`", excerpt(column.name)));
    Ok(Columns {
        rows,
        radius_is_outer: radius.meaning.is_outer,
        radius_unit: radius.meaning.unit,
        mass_unit: mass.map(|column| column.meaning.unit),
        has_velocity: velocity.is_some(),
        absences: [(temperature.is_none(), Quantity::Temperature), (lacks_ye, Quantity::Ye)]
            .map(|(is_absent, quantity)| is_absent.then(|| missing(sheet, quantity))),
        account: format!("columns read: {}{formed}", taken.collect::<Vec<_>>().join(", ")),
    })
}

pub fn wrong_count(promised: usize, found: usize) -> StarError {
    let hint = if promised > found { "; is it cut off?" } else { "" };
    StarError::new(format!("the file says that it has {promised} zones, but it has {found} rows{hint}"))
}

fn missing(sheet: &Sheet, quantity: Quantity) -> StarError {
    let (word, names) = (quantity.word(), excerpt(&sheet.names.join(", ")));
    let message = format!(
        "this is {}, but none of its columns ({names}) is known as the {word}; name one `{word}`",
        sheet.format.name()
    );
    StarError::at(sheet.header_line, message)
}

impl Column<'_> {
    /// Its value in a row, if that is a number. Without a stated unit, it is taken to be in cgs or kelvin.
    pub fn scaled(self, cells: &[&str]) -> Option<f64> {
        let Meaning { quantity, unit, is_logarithm, .. } = self.meaning;
        let written = value(cells.get(self.place)?)?;
        let size = match (unit, quantity) {
            (Unit::Known(size), _) => size,
            (_, Quantity::Temperature) => KELVIN,
            _ => 1.0,
        };
        Some(size * if is_logarithm { pow(10.0, written) } else { written })
    }

    /// The same, if it is one that a star could have.
    fn number(self, cells: &[&str]) -> Result<f64, String> {
        let (quantity, cell) = (self.meaning.quantity, cells.get(self.place).copied().unwrap_or_default());
        let fault = |fault: &str| {
            format!("the {} in column {} is `{}`, {fault}", quantity.word(), self.place + 1, excerpt(cell))
        };
        let number = self.scaled(cells).ok_or_else(|| fault("which is not a number"))?;
        quantity.check(number).map_err(|rule| fault(&format!("but it must {rule}")))
    }
}

/// Refuses a last number that has lost its end, which shows when it is both short and far from the one above.
fn refuse_cut_number(sheet: &Sheet) -> Result<(), StarError> {
    let [.., above, last] = sheet.rows[..] else { return Ok(()) };
    let [whole, end] = [above, last].map(|line| line.cells().last().copied().unwrap_or_default());
    let ratio = value(end).zip(value(whole)).map_or(1.0, |(end, whole)| (end / whole).abs());
    if end.len() < whole.len()
        && whole.contains(char::is_alphabetic)
        && ratio > 0.0
        && !(0.01..100.0).contains(&ratio)
    {
        let message = format!(
            "the file seems cut off within `{}`; if it is whole, end it with a line break",
            excerpt(end)
        );
        return Err(StarError::at(last.number, message));
    }
    Ok(())
}

/// Refuses columns without a unit whose values make no sense in the usual one.
fn refuse_ambiguous_units(
    sheet: &Sheet,
    rows: &[Row],
    radius: Column,
    temperature: Option<Column>,
    velocity: Option<Column>,
) -> Result<(), StarError> {
    let largest = |field: fn(&Row) -> f64| rows.iter().map(field).fold(0.0, f64::max);
    let ambiguous = |column: Column, largest: f64, choice: &str, example: &str| {
        let word = column.meaning.quantity.word();
        let remedy = match sheet.format {
            Format::Short => "A .short file is in cgs and kelvin".to_owned(),
            _ => format!("Put the unit in the column's name, as in `{word}[{example}]`"),
        };
        let message = format!("the {word} is at most {largest:.4}, which is ambiguous: {choice}? {remedy}");
        Err(StarError::at(sheet.header_line, message))
    };
    let hottest = largest(|row| row.temperature) / KELVIN;
    if let Some(temperature) = temperature
        && temperature.meaning.unit == Unit::Unstated
        && hottest < 1e3
        && hottest > 0.0
    {
        return ambiguous(temperature, hottest, "kelvin or MeV", "MeV");
    }
    let fastest = largest(|row| row.velocity.abs());
    let has_warnings = fastest < 3e4 || radius.meaning.unit == Unit::Known(1e5) && fastest < 3e5;
    match velocity.filter(|column| column.meaning.unit == Unit::Unstated && sheet.format == Format::Plain) {
        Some(column) if fastest > 0.0 && has_warnings => ambiguous(column, fastest, "km/s or cm/s", "km/s"),
        Some(column) if fastest > 0.0 => sheet.stray_unit.map_or(Ok(()), |(line, unit)| {
            let name = excerpt(column.name);
            let message = format!(
                "the header speaks of {unit}, but `{name}` has no unit and would be read in cm/s. Put the unit in the \
                 column's name, as in `{name}[{unit}]`"
            );
            Err(StarError::at(line, message))
        }),
        _ => Ok(()),
    }
}
