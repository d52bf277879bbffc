//! What a star's file lacks, and its rotation.

use super::StarError;
use crate::math::interpolate;
use crate::text::figure;

/// An angular velocity below this, rad/s, is the noise that stellar-evolution codes leave in a star at rest.
const SLOWEST_ROTATION: f64 = 1e-10;

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Omissions {
    /// Whether the file has no column of velocities.
    pub lacks_velocity: bool,
    /// What to tell a run that needs the temperature, or Ye, if the file has no such column.
    pub absences: [Option<StarError>; 2],
    pub rotation: Option<Spin>,
}

/// A star's angular velocities, rad/s, at some rising radii.
#[derive(Clone, Debug, PartialEq)]
pub struct Spin {
    radii: Vec<f64>,
    rates: Vec<f64>,
    /// The first radius at which the file's is no number.
    pub gap: Option<f64>,
}

impl Spin {
    /// From pairs of a radius and a rate, unless the star does not rotate.
    pub(super) fn of(knots: impl Iterator<Item = (f64, f64)>) -> Option<Self> {
        let (known, gaps): (Vec<_>, Vec<_>) = knots.partition(|knot| knot.1.is_finite());
        let (radii, rates) = known.into_iter().unzip();
        Some(Self { radii, rates, gap: gaps.first().map(|knot| knot.0) })
            .filter(|spin| spin.fastest() > SLOWEST_ROTATION)
    }

    fn fastest(&self) -> f64 {
        self.rates.iter().fold(0.0, |most, rate| rate.abs().max(most))
    }

    /// The angular velocity at a radius, rad/s.
    pub fn at(&self, radius: f64) -> f64 {
        interpolate(&self.radii, &self.rates, radius.abs())
    }

    pub(super) fn describe(&self) -> String {
        match self.rates[0].abs() {
            central if central > SLOWEST_ROTATION => format!("{} rad/s at the centre", figure(central)),
            _ => format!("up to {} rad/s outside the centre", figure(self.fastest())),
        }
    }
}
