//! Tables in the field's own HDF5 formats.

pub mod opacity;

use crate::failure::{AboutFile, Result};
use crate::source::Source;
use nurad_core::Inputs;
use nurad_core::matter::Nuclear;
use nurad_core::problem::{Eos, Problem};
use nurad_core::spectrum::Spectrum;
use std::path::Path;
use std::sync::Arc;

/// Reads the tables of an equation of state and of opacities into `inputs`.
pub fn read(
    _source: &Source,
    problem: &Problem,
    _eos: Option<&Path>,
    opacity: Option<&Path>,
    inputs: &mut Inputs,
) -> Result<()> {
    if let (Some(path), Some(radiation)) = (opacity, &problem.radiation) {
        if let Eos::Nuclear { incompressibility, .. } = problem.eos {
            inputs.equation_of_state = Some(Arc::new(Nuclear::new(incompressibility)));
        }
        let rates = opacity::read(path, &Spectrum::of(radiation), inputs.equation_of_state.clone());
        inputs.rates = Some(rates.reading(path)?);
    }
    Ok(())
}
