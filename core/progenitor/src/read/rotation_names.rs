//! The names and units under which files give a rotation.

use super::names::{plain, without_logarithm};

/// How a column gives the rotation. The most direct comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Measure {
    AngularVelocity,
    /// The speed at the equator.
    Speed,
    /// That of a gram of a thin shell.
    AngularMomentum,
}

pub const NAMES: [(Measure, &str); 3] = [
    (
        Measure::AngularVelocity,
        "omega omegarads ω omg angularvelocity cellangularvelocity cellangvelocity angvel angvelocity rotationrate",
    ),
    (
        Measure::Speed,
        "vrot vphi velphi uphi vφ rotationvelocity rotationalvelocity velz vz uz velocityz zvelocity v3 vel3 vx3 u3 w",
    ),
    (Measure::AngularMomentum, "j jrot jspec specificj specificangularmomentum cellspecificangularmomentum"),
];

impl Measure {
    /// The size in cgs of a unit that is no velocity, in its plain spelling.
    pub fn unit(self, spelling: &str) -> Option<f64> {
        match (self, spelling) {
            (
                Self::AngularVelocity,
                "rads" | "radsec" | "rads1" | "radpers" | "1s" | "s" | "s1" | "1sec" | "cgs",
            ) => Some(1.0),
            (Self::AngularMomentum, "cm2s" | "cm2sec" | "cm2s1" | "cgs") => Some(1.0),
            (Self::AngularMomentum, "m2s" | "m2s1") => Some(1e4),
            _ => None,
        }
    }
}

/// Whether a column's name, which has no unit, is one of rotation.
pub fn is_rotation(name: &str) -> bool {
    NAMES.iter().flat_map(|names| names.1.split(' ')).any(|stem| stem == without_logarithm(&plain(name)))
}
