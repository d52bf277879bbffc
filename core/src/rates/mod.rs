//! Rates at which radiation and matter interact.

mod coarse;

mod interface;

mod nuclear;

pub use interface::{Kernels, Rates};

pub use nuclear::Nuclear;
