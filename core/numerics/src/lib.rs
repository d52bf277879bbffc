//! Mathematics that gives the same bits on every platform and at every vector width.

pub mod constants;
pub mod math;
pub mod quadrature;
pub mod rows;
pub mod runge_kutta;
pub mod simd;
