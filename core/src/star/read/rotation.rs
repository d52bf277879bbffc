//! The column that gives a star's rotation. A fault in it stops only a run that asks for that.

use super::choice::place_of;
use super::layout::{Format, Sheet};
use super::lines::value;
use super::names::{Quantity, Unit, plain, unit_after, without_logarithm};
use crate::math::{pow, square};

/// How a column gives the rotation. The most direct comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Measure {
    AngularVelocity,
    /// The speed at the equator.
    Speed,
    /// That of a gram of a thin shell.
    AngularMomentum,
}

const NAMES: [(Measure, &str); 3] = [
    (
        Measure::AngularVelocity,
        "omega omegarads ω omg angularvelocity cellangularvelocity cellangvelocity angvel angvelocity rotationrate",
    ),
    (
        Measure::Speed,
        "vrot vphi velphi uphi vφ rotationvelocity rotationalvelocity velz vz uz velocityz zvelocity v3 vel3 vx3 u3 w",
    ),
    (Measure::AngularMomentum, "jrot specificangularmomentum cellspecificangularmomentum"),
];

#[derive(Clone, Copy)]
pub struct RotationColumn {
    place: usize,
    measure: Measure,
    is_logarithm: bool,
    /// The size of its unit in cgs.
    size: f64,
}

impl RotationColumn {
    /// `radial` is the name of the radial velocity's column without its unit, and that unit.
    pub fn find(sheet: &Sheet, radial: Option<(&str, Unit)>) -> Option<Self> {
        let usual_speed = match radial {
            _ if sheet.format == Format::Mesa => 1e5,
            Some((_, Unit::Known(size))) => size,
            _ => 1.0,
        };
        let is_last_of_uvw = radial.is_some_and(|(stem, _)| stem == "u") && place_of(sheet, "v").is_some();
        let column = |(place, name): (usize, &String)| {
            NAMES.iter().find_map(|&(measure, stems)| {
                let mut stems = stems.split(' ').filter(|&stem| stem != "w" || is_last_of_uvw);
                let size = match (stems.find_map(|stem| unit_after(name, stem, Quantity::Velocity))?, measure)
                {
                    (Unit::Known(size), Measure::Speed) => size,
                    (_, Measure::Speed) => usual_speed,
                    _ => 1.0,
                };
                let whole = plain(name);
                Some(Self { place, measure, is_logarithm: without_logarithm(&whole) != whole, size })
            })
        };
        sheet.names.iter().enumerate().filter_map(column).min_by_key(|it| (it.measure, it.is_logarithm))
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
