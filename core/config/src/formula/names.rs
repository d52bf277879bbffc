//! The variables, constants and functions that a formula may name.

use super::Variable;
use super::machine::Function;
use super::machine::Operation::{self, *};
use super::machine::Shape::*;
use crate::{constants, math};
use std::f64::consts::FRAC_PI_2;

impl Variable {
    pub(crate) const ALL: [Self; 15] = [
        Self::X1,
        Self::X2,
        Self::Time,
        Self::Energy,
        Self::OtherEnergy,
        Self::Density,
        Self::Temperature,
        Self::Ye,
        Self::Lepton,
        Self::EnergyMin,
        Self::EnergyMax,
        Self::EnergyWidth,
        Self::Hydrogen,
        Self::Helium,
        Self::Electrons,
    ];

    /// Those that describe an energy group, and so mean nothing in grey radiation.
    pub(crate) const OF_GROUP: [Self; 4] =
        [Self::Energy, Self::EnergyMin, Self::EnergyMax, Self::EnergyWidth];

    /// Those that only ionising gas has.
    pub const OF_ATOMS: [Self; 3] = [Self::Hydrogen, Self::Helium, Self::Electrons];

    /// Whether a parameter may take its name everywhere. Files of format 1 are free to use these for their own.
    pub(super) fn yields_to_parameters(self) -> bool {
        matches!(self, Self::EnergyMin | Self::EnergyMax | Self::EnergyWidth)
            || Self::OF_ATOMS.contains(&self)
    }

    /// Its name in a formula.
    pub fn name(self) -> &'static str {
        match self {
            Self::X1 => "x1",
            Self::X2 => "x2",
            Self::Time => "t",
            Self::Energy => "energy",
            Self::OtherEnergy => "other_energy",
            Self::Density => "density",
            Self::Temperature => "temperature",
            Self::Ye => "ye",
            Self::Lepton => "lepton",
            Self::EnergyMin => "energy_min",
            Self::EnergyMax => "energy_max",
            Self::EnergyWidth => "energy_width",
            Self::Hydrogen => "hydrogen",
            Self::Helium => "helium",
            Self::Electrons => "electrons",
        }
    }
}

/// Name, value and meaning.
pub(crate) const CONSTANTS: [(&str, f64, &str); 13] = [
    ("pi", std::f64::consts::PI, "π"),
    ("c", constants::LIGHT_SPEED, "The speed of light, cm/s"),
    ("G", constants::GRAVITATION, "Newton's constant, cm³/g/s²"),
    ("a_rad", constants::RADIATION_CONSTANT, "The radiation constant, erg/cm³/MeV⁴"),
    ("m_u", constants::ATOMIC_MASS, "The atomic mass unit, g"),
    ("kelvin", constants::KELVIN, "One kelvin, in MeV"),
    ("km", 1e5, "One kilometre, in cm"),
    ("ms", 1e-3, "One millisecond, in s"),
    ("day", constants::DAY, "One day, in s"),
    ("Rsun", constants::SOLAR_RADIUS, "The Sun's radius, cm"),
    ("Msun", constants::SOLAR_MASS, "The Sun's mass, g"),
    ("hbar_c", constants::HBAR_C, "ħc, MeV cm"),
    ("erg_per_mev", constants::MEV, "One MeV, in erg"),
];

/// Each function, by name. `min` and `max` take any number of arguments.
pub(crate) const FUNCTIONS: [(&str, Operation); 35] = [
    ("if", Choose),
    ("min", Least),
    ("max", Greatest),
    ("pow", Power),
    ("mod", Modulo),
    ("atan2", Angle),
    ("hypot", Hypotenuse),
    ("lane_emden", LaneEmden),
    ("sqrt", Root),
    ("exp", Exponential),
    ("abs", Call(Function(f64::abs, TurnsAtZero))),
    ("sign", Call(Function(|x| if x == 0.0 { 0.0 } else { x.signum() }, Monotonic))),
    ("floor", Call(Function(f64::floor, Monotonic))),
    ("ceil", Call(Function(f64::ceil, Monotonic))),
    ("round", Call(Function(f64::round, Monotonic))),
    ("cbrt", Call(Function(math::cbrt, Monotonic))),
    ("expm1", Call(Function(math::expm1, Monotonic))),
    ("ln", Call(Function(math::ln, Monotonic))),
    ("log", Call(Function(math::ln, Monotonic))),
    ("log1p", Call(Function(math::ln_1p, Monotonic))),
    ("log2", Call(Function(math::log2, Monotonic))),
    ("log10", Call(Function(math::log10, Monotonic))),
    ("sin", Call(Function(math::sin, Wave { crest: FRAC_PI_2 }))),
    ("cos", Call(Function(math::cos, Wave { crest: 0.0 }))),
    ("tan", Call(Function(math::tan, Tangent))),
    ("asin", Call(Function(math::asin, Monotonic))),
    ("acos", Call(Function(math::acos, Monotonic))),
    ("atan", Call(Function(math::atan, Monotonic))),
    ("sinh", Call(Function(math::sinh, Monotonic))),
    ("cosh", Call(Function(math::cosh, TurnsAtZero))),
    ("tanh", Call(Function(math::tanh, Monotonic))),
    ("asinh", Call(Function(math::asinh, Monotonic))),
    ("atanh", Call(Function(math::atanh, Monotonic))),
    ("erf", Call(Function(math::erf, Monotonic))),
    ("erfc", Call(Function(math::erfc, Monotonic))),
];
