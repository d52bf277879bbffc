//! Tables in the field's own HDF5 formats.

mod datasets;
pub mod foreign;
pub mod matter;
pub mod opacity;

use crate::failure::Result;
use crate::source::Source;
use crate::terminal::printable;
use nurad_core::Inputs;
use nurad_core::matter::Nuclear;
use nurad_core::problem::Problem;
use nurad_core::spectrum::Spectrum;
use std::path::Path;
use std::sync::Arc;

/// The keys that name tables.
pub const EOS: &str = "eos.file";
pub const OPACITY: &str = "opacity.file";

/// Reads the tables of an equation of state and of opacities into `inputs`.
pub fn read(
    source: &Source,
    problem: &Problem,
    eos: Option<&Path>,
    opacity: Option<&Path>,
    inputs: &mut Inputs,
) -> Result<()> {
    let about = |path: &Path, message: &str| printable(&format!("{}: {message}", path.display()));
    let refuse =
        |key, path, cause: String| source.at_key(key, &format!("cannot use {}", about(path, &cause)));
    if let Some(path) = eos {
        let table = matter::read(path).map_err(|cause| refuse(EOS, path, cause))?;
        inputs.equation_of_state = Some(Arc::new(table));
    }
    if let (Some(path), Some(radiation)) = (opacity, &problem.radiation) {
        // The table's kernels and the gas then share one copy of the built-in matter.
        if let Some(nuclear) = Nuclear::of(&problem.eos) {
            inputs.equation_of_state = Some(Arc::new(nuclear));
        }
        let rates = opacity::read(path, &Spectrum::of(radiation), inputs.equation_of_state.clone());
        inputs.rates = Some(rates.map_err(|cause| refuse(OPACITY, path, cause))?);
    }
    Ok(())
}
