//! Rates at which radiation and matter interact.

mod interface;

pub use interface::{Kernels, Rates};
