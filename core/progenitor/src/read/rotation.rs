//! The column that gives a star's rotation. A cell that is no number stops only a run that keeps the rotation.

use super::choice::place_of;
use super::layout::{Format, Sheet};
use super::lines::{value, whole};
use super::names::{Quantity, Unit, plain, unit_after, without_logarithm};
use super::rotation_names::{Measure, NAMES};
use crate::StarError;
use crate::math::{pow, square};
use crate::text::excerpt;

#[derive(Clone, Copy)]
pub struct RotationColumn {
    place: usize,
    measure: Measure,
    is_logarithm: bool,
    /// The size of its unit in cgs, or NaN if that is not known.
    size: f64,
}

impl RotationColumn {
    /// `radial` is the name of the radial velocity's column without its unit, and that unit.
    pub fn find(sheet: &Sheet, radial: Option<(&str, Unit)>) -> Result<Option<Self>, StarError> {
        let usual_speed = match radial {
            _ if sheet.format == Format::Mesa => 1e5,
            Some((_, Unit::Known(size))) => size,
            _ => 1.0,
        };
        let is_last_of_uvw = radial.is_some_and(|(stem, _)| stem == "u") && place_of(sheet, "v").is_some();
        let column = |(place, name): (usize, &String)| {
            let letters = plain(name).replace('²', "2");
            let whole = without_logarithm(&letters);
            let stems =
                NAMES.iter().flat_map(|&(measure, stems)| stems.split(' ').map(move |stem| (measure, stem)));
            let mut stems = stems.filter(|&(_, stem)| match stem {
                "w" => is_last_of_uvw,
                "j" => whole != "j" || !counts_rows(sheet, place),
                _ => true,
            });
            stems.find_map(|(measure, stem)| {
                let own_unit = || measure.unit(whole.strip_prefix(stem)?);
                let size = match (unit_after(name, stem, Quantity::Velocity), measure) {
                    (Some(Unit::Known(size)), Measure::Speed) => size,
                    (Some(Unit::Unstated), Measure::Speed) => usual_speed,
                    (Some(Unit::Unstated), _) => 1.0,
                    (Some(_), _) => own_unit().unwrap_or(f64::NAN),
                    (None, _) => own_unit().filter(|_| whole.len() > stem.len() + 1)?,
                };
                Some(Self { place, measure, is_logarithm: whole != letters, size })
            })
        };
        let columns = sheet.names.iter().enumerate().filter_map(column);
        match columns.min_by_key(|it| (it.size.is_nan(), it.measure, it.is_logarithm)) {
            Some(column) if column.size.is_nan() => {
                let name = excerpt(&sheet.names[column.place]);
                let message =
                    format!("the unit of `{name}` is not known; use rad/s, a velocity's unit, or cm2/s");
                Err(StarError::at(sheet.header_line, message))
            }
            found => Ok(found),
        }
    }

    /// The angular velocity in a row, rad/s, or NaN if it gives none.
    pub fn angular_velocity(self, cells: &[&str], radius: f64) -> f64 {
        let Some(written) = cells.get(self.place).and_then(|cell| value(cell)) else { return f64::NAN };
        let number = self.size * if self.is_logarithm { pow(10.0, written) } else { written };
        match self.measure {
            Measure::AngularVelocity => number,
            Measure::Speed => number / radius,
            Measure::AngularMomentum => 1.5 * number / square(radius),
        }
    }
}

/// Whether a column is an index, as `j` may be.
fn counts_rows(sheet: &Sheet, place: usize) -> bool {
    sheet
        .rows
        .iter()
        .all(|row| row.cells_among(sheet.width).get(place).and_then(|cell| whole(cell)).is_some())
}
