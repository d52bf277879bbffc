//! Problem files: their formulas and schema, overrides and links, and the migration of stored ones.

pub mod formula;
pub mod problem;
pub mod text;

use nurad_numerics::{constants, math, runge_kutta};
