//! Which column holds a quantity, where several have a name for it.
//!
//! The surest name wins. Columns whose names are equally sure must agree, or the file is refused.

use super::layout::{Format, Sheet};
use super::lines::{Line, value};
use super::names::{Meaning, Quantity, SOLAR_RADIUS, Unit, meaning, plain, unit_after};
use crate::StarError;
use crate::constants::{LIGHT_SPEED, SOLAR_MASS};
use crate::text::excerpt;

/// A column that is read.
#[derive(Clone, Copy)]
pub struct Column<'a> {
    pub place: usize,
    pub name: &'a str,
    pub meaning: Meaning,
}

/// The most columns that may have a name for one quantity.
const MAX_RIVALS: usize = 16;
/// Two columns agree if they differ by no more than this share, which allows for three digits.
const TOLERANCE: f64 = 0.01;

/// How surely a name tells that its column is the one wanted. The surest comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Claim {
    /// It also says which one is meant: the radial velocity, the outer radius, the enclosed mass.
    Qualified,
    /// A word, or a letter with its unit.
    Word,
    /// A bare letter, which may stand for something else.
    Letter,
    /// A related quantity, which will do if there is no other.
    StandIn,
}

impl Claim {
    fn of(Meaning { quantity, stem, unit, is_outer, .. }: Meaning) -> Self {
        match stem {
            _ if is_outer => Self::Qualified,
            "radialvelocity" | "velocityr" | "velr" | "radvel" | "vradial" | "vrad" | "vr" => Self::Qualified,
            "rcenter" | "rcentre" | "rmid" | "restmass" => Self::StandIn,
            "r" | "rad" | "t" | "u" | "v" | "m" if !matches!(unit, Unit::Known(_)) => Self::Letter,
            "mass" | "m" => Self::Word,
            _ if quantity == Quantity::Mass => Self::Qualified,
            _ => Self::Word,
        }
    }
}

/// The column that holds a quantity, if there is one.
pub fn find<'a>(sheet: &'a Sheet, quantity: Quantity) -> Result<Option<Column<'a>>, StarError> {
    let column = |(place, name): (usize, &'a String)| {
        let meaning = meaning(name).filter(|meaning| meaning.quantity == quantity)?;
        Some(Column { place, name, meaning })
    };
    let mut found: Vec<Column> = sheet.names.iter().enumerate().filter_map(column).collect();
    found.sort_by_key(|Column { meaning, .. }| {
        (meaning.unit == Unit::Unknown, meaning.rank, meaning.is_logarithm)
    });
    let word = quantity.word();
    let chosen = match sheet.format {
        _ if found.len() > MAX_RIVALS => {
            Err(format!("{} columns are named as the {word}; keep one", found.len()))
        }
        Format::Mesa => Ok(of_mesa(sheet, &found)),
        _ if quantity == Quantity::Velocity => radial_velocity(sheet, found),
        _ => surest(sheet, &found, |column| Claim::of(column.meaning)),
    };
    match chosen.map_err(|message| StarError::at(sheet.header_line, message))? {
        Some(column) if column.meaning.unit == Unit::Unknown => {
            let message = format!(
                "the unit of `{}` is not known; use {}",
                excerpt(column.name),
                quantity.known_units()
            );
            Err(StarError::at(sheet.header_line, message))
        }
        chosen => Ok(chosen),
    }
}

/// MESA's names have fixed meanings. It writes zeros for whichever of its velocities is not in use.
fn of_mesa<'a>(sheet: &Sheet, found: &[Column<'a>]) -> Option<Column<'a>> {
    let is_in_use = |column: &&Column| column.meaning.unit != Unit::Unknown && !is_zero(sheet, column.place);
    let mut column = *found.iter().find(is_in_use).or(found.first())?;
    column.meaning.unit = match (column.meaning.unit, column.meaning.quantity) {
        (Unit::Unstated | Unit::Known(SOLAR_MASS), Quantity::Mass) => Unit::Known(sheet.sun[0]),
        (Unit::Unstated | Unit::Known(SOLAR_RADIUS), Quantity::Radius) => Unit::Known(sheet.sun[1]),
        (unit, _) => unit,
    };
    Some(column)
}

/// The first of the columns that agree with the surest one.
fn surest<'a>(
    sheet: &Sheet,
    found: &[Column<'a>],
    claim: impl Fn(&Column) -> Claim,
) -> Result<Option<Column<'a>>, String> {
    let Some(&leader) = found.iter().min_by_key(|column| claim(column)) else { return Ok(None) };
    let Meaning { quantity, unit, .. } = leader.meaning;
    // The mass is checked against the densities instead, which also tell its unit.
    if found.len() == 1 || unit == Unit::Unknown || quantity == Quantity::Mass {
        return Ok(Some(leader));
    }
    let known = || found.iter().filter(|column| column.meaning.unit != Unit::Unknown);
    for rival in known().filter(|rival| claim(rival) == claim(&leader)) {
        if let Some(difference) = difference(sheet, leader, *rival) {
            let [first, second] =
                [leader, *rival].map(|it| format!("`{}` (column {})", excerpt(it.name), it.place + 1));
            let word = quantity.word();
            return Err(format!(
                "two columns could be the {word}, {first} and {second}, but {difference}. \
                 Name the right one `{word}`, and give the other a name of its own"
            ));
        }
    }
    // Only a name that says so tells where a radius sits.
    let stands_for_it = |column: &&Column| {
        column.meaning.is_outer == leader.meaning.is_outer && difference(sheet, leader, **column).is_none()
    };
    Ok(known().find(stands_for_it).copied().or(Some(leader)))
}

/// Where two columns first disagree, in words.
fn difference(sheet: &Sheet, first: Column, second: Column) -> Option<String> {
    let has_logarithm = first.meaning.is_logarithm || second.meaning.is_logarithm;
    let tolerance = if has_logarithm { 3.0 * TOLERANCE } else { TOLERANCE };
    // A velocity passes through zero, where it has no digits to compare.
    let floor = match first.meaning.quantity {
        Quantity::Velocity => 0.1 * values(sheet, first).map(f64::abs).fold(0.0, f64::max),
        _ => 0.0,
    };
    sheet.rows.iter().find_map(|line| {
        let cells = line.cells_among(sheet.width);
        let (one, other) = (first.scaled(&cells)?, second.scaled(&cells)?);
        let differs = (one - other).abs() > tolerance * one.abs().max(other.abs()).max(floor);
        differs.then(|| {
            let [one, other] = [first, second].map(|column| excerpt(cells[column.place]));
            format!("they disagree: line {} has {one} and {other}", line.number)
        })
    })
}

fn values<'a>(sheet: &'a Sheet, column: Column<'a>) -> impl Iterator<Item = f64> {
    sheet.rows.iter().filter_map(move |line| column.scaled(&line.cells_among(sheet.width)))
}

fn is_zero(sheet: &Sheet, place: usize) -> bool {
    let cell = |line: &Line| line.cells_among(sheet.width).get(place).and_then(|cell| value(cell));
    sheet.rows.iter().filter_map(cell).all(|value| value == 0.0)
}

/// The place of the column with a name, whatever its unit.
pub fn place_of(sheet: &Sheet, stem: &str) -> Option<usize> {
    sheet.names.iter().position(|name| unit_after(name, stem, Quantity::Velocity).is_some())
}

/// `u` and `v` may be velocities, the first two of `u v w`, or the internal energy and the specific volume.
fn radial_velocity<'a>(sheet: &Sheet, mut found: Vec<Column<'a>>) -> Result<Option<Column<'a>>, String> {
    found.retain(|&column| !is_energy_or_volume(sheet, column));
    let letter = |stem: &str| found.iter().copied().find(|column| column.meaning.stem == stem);
    let has_infall = |column: Column| values(sheet, column).any(|velocity| velocity < 0.0);
    let is_vector = letter("u").zip(letter("v")).is_some_and(|(u, v)| match place_of(sheet, "w") {
        Some(_) => !is_zero(sheet, u.place) || is_zero(sheet, v.place),
        None => is_zero(sheet, v.place) && has_infall(u),
    });
    // A unit on `v` alone does not outrank a `u` that looks like infall.
    let both_move = letter("u")
        .zip(letter("v"))
        .is_some_and(|(u, v)| Claim::of(v.meaning) == Claim::Word && has_infall(u));
    found.retain(|column| !(is_vector && column.meaning.stem == "v"));
    let claim = |column: &Column| match column.meaning.stem {
        "u" if is_vector || both_move => Claim::Word,
        _ => Claim::of(column.meaning),
    };
    // Beside a letter in an unknown unit, the other letter is no safer a guess.
    let is_unreadable = |column: &&Column| column.meaning.unit == Unit::Unknown && column.meaning.stem == "u";
    let chosen = surest(sheet, &found, claim)?;
    match chosen {
        Some(column) if column.meaning.stem == "v" => {
            Ok(found.iter().find(is_unreadable).copied().or(chosen))
        }
        Some(column) if sheet.format != Format::Flash && is_off_radius(sheet, column) => Err(format!(
            "`{}` seems to be a Cartesian component, and the gas also moves across it. \
             Add a column named `radial_velocity`",
            excerpt(column.name)
        )),
        _ => Ok(chosen),
    }
}

/// Whether a column named `u` or `v` shows by its unit or its values that it is no velocity.
fn is_energy_or_volume(sheet: &Sheet, column: Column) -> bool {
    let Meaning { stem, unit, is_logarithm, .. } = column.meaning;
    match (stem, unit) {
        ("u" | "ur" | "v", Unit::Unknown) => {
            ["erg", "ev", "j", "m3"].iter().any(|part| plain(column.name).contains(part))
        }
        ("u" | "ur" | "v", Unit::Unstated) if is_logarithm => true,
        ("u" | "ur", Unit::Unstated) => {
            4 * values(sheet, column).filter(|value| value.abs() >= LIGHT_SPEED).count() > sheet.rows.len()
        }
        ("v", Unit::Unstated) => find(sheet, Quantity::Density).ok().flatten().is_some_and(|density| {
            let is_inverse = |(volume, density): (f64, f64)| (volume * density - 1.0).abs() < 3.0 * TOLERANCE;
            2 * values(sheet, column).zip(values(sheet, density)).filter(|&pair| is_inverse(pair)).count()
                > sheet.rows.len()
        }),
        _ => false,
    }
}

/// Whether `vx` or its like cannot be the radial velocity. In a spherical code's output it is.
fn is_off_radius(sheet: &Sheet, column: Column) -> bool {
    let stem = column.meaning.stem;
    let moves_along =
        |axis: &str| place_of(sheet, &stem.replace('x', axis)).is_some_and(|place| !is_zero(sheet, place));
    let has_coordinates = ["x", "y", "z"].iter().all(|axis| place_of(sheet, axis).is_some());
    stem.contains('x')
        && (moves_along("y") || moves_along("z"))
        && (has_coordinates || is_zero(sheet, column.place))
}
