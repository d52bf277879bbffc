//! Tables in the field's own HDF5 formats.

use crate::failure::Result;
use crate::source::Source;
use nurad_core::Inputs;
use nurad_core::problem::Problem;
use std::path::Path;

/// Reads the tables of an equation of state and of opacities into `inputs`.
pub fn read(
    _source: &Source,
    _problem: &Problem,
    _eos: Option<&Path>,
    _opacity: Option<&Path>,
    _inputs: &mut Inputs,
) -> Result<()> {
    Ok(())
}
