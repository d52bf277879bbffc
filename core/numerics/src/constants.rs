//! Physical constants (CODATA 2018), in cgs and MeV.

use std::f64::consts::PI;

/// Speed of light, cm/s.
pub const LIGHT_SPEED: f64 = 2.997_924_58e10;
/// Newton's constant, cm³/g/s².
pub const GRAVITATION: f64 = 6.674_30e-8;
/// One MeV, in erg.
pub const MEV: f64 = 1.602_176_634e-6;
/// One kelvin, in MeV.
pub const KELVIN: f64 = 8.617_333_262e-11;
/// The atomic mass unit, g. Density over this is the baryon number density.
pub const ATOMIC_MASS: f64 = 1.660_539_066_60e-24;
/// The Sun's mass, g.
pub const SOLAR_MASS: f64 = 1.988_41e33;
/// ħc, MeV cm.
pub const HBAR_C: f64 = 1.973_269_804e-11;
/// The electron's rest energy, MeV.
pub const ELECTRON_MASS: f64 = 0.510_998_95;
/// The neutron's rest energy, MeV.
pub const NEUTRON_MASS: f64 = 939.565_420_52;
/// The proton's rest energy, MeV.
pub const PROTON_MASS: f64 = 938.272_088_16;
/// The radiation constant a, erg/cm³/MeV⁴.
pub const RADIATION_CONSTANT: f64 = PI * PI / 15.0 * MEV / (HBAR_C * HBAR_C * HBAR_C);
/// One day, s.
pub const DAY: f64 = 86_400.0;
/// The Sun's radius, cm.
pub const SOLAR_RADIUS: f64 = 6.957e10;
