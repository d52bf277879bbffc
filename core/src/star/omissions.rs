//! What a star's file lacks, and what it holds that a run leaves out.

use crate::text::figure;

/// An angular velocity below this, rad/s, is the noise that stellar-evolution codes leave in a star at rest.
const SLOWEST_ROTATION: f64 = 1e-10;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Omissions {
    /// Whether the file has no column of velocities.
    pub lacks_velocity: bool,
    pub rotation: Option<Rotation>,
}

/// The sizes of a star's angular velocity, rad/s.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Rotation {
    pub central: f64,
    pub fastest: f64,
}

impl Rotation {
    /// From the angular velocities of zones that run outward, unless the star does not rotate.
    pub fn of(angular_velocities: impl Iterator<Item = f64>) -> Option<Self> {
        let mut sizes = angular_velocities.map(f64::abs);
        let central = sizes.next()?;
        let fastest = sizes.fold(central, f64::max);
        (fastest > SLOWEST_ROTATION).then_some(Self { central, fastest })
    }

    pub fn describe(self) -> String {
        match self.central > SLOWEST_ROTATION {
            true => format!("{} rad/s at the centre", figure(self.central)),
            false => format!("up to {} rad/s outside the centre", figure(self.fastest)),
        }
    }
}
