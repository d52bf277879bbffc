//! Rates at which radiation and matter interact.

mod coarse;
mod formula;
mod interface;
mod kernel_inputs;
mod lazy_table;
mod nuclear;
mod table;

pub(crate) use formula::FormulaKernels;
pub use interface::{Kernels, Rates};
pub use nuclear::Nuclear;
#[doc(hidden)]
pub use table::{TableArrays, TableError, Tabulated, Values};
