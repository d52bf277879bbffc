//! Rates at which radiation and matter interact.

mod coarse;
#[doc(hidden)]
mod formula;
mod interface;
mod kernel_inputs;
mod lazy_table;
mod nuclear;
#[doc(hidden)]
pub mod stellar;
mod table;

pub use formula::FormulaKernels;
pub use interface::{Kernels, Rates};
pub use nuclear::Nuclear;
#[doc(hidden)]
pub use table::{TableArrays, TableError, Tabulated, Values};

/// Bruenn's (1985) opacities, without the later corrections.
#[cfg(test)]
fn bruenn() -> crate::problem::NuclearRates {
    let [bremsstrahlung, ion_correlations, weak_magnetism, shell_model_captures, many_body] = [false; 5];
    crate::problem::NuclearRates {
        bremsstrahlung,
        ion_correlations,
        weak_magnetism,
        shell_model_captures,
        many_body,
        nucleon_recoil: false,
        ..Default::default()
    }
}
