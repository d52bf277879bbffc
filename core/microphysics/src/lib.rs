//! Equations of state, opacities, and the radiation's species and energy groups.

pub mod matter;
pub mod rates;
pub mod spectrum;

use nurad_config::{formula, problem, text};
use nurad_numerics::{constants, math, quadrature, simd};
