//! The gas's entropy, for output.

use crate::math::{ln, max};
use crate::matter::Thermo;
use crate::mesh::Span;
use crate::state::State;

/// Writes that of a span's zones, in units of Boltzmann's constant for each baryon.
pub(crate) fn fill_entropy(state: &State, span: Span, out: &mut [f64]) {
    let (zones, mut states) = (state.fluid.gas.zones(span), vec![Thermo::default(); span.len]);
    state.model.eos.states(&state.fluid.gas, span, &mut states);
    for (n, out) in out.iter_mut().enumerate() {
        // The ideal gas's is per particle, and counts from 1 g/cm³ and 1 MeV.
        let ideal = state.model.eos.ideal.as_ref();
        *out = ideal.map_or(states[n].entropy, |ideal| {
            ln(max(zones.temperature[n], 1e-300)) / (ideal.gamma - 1.0) - ln(zones.density[n])
        });
    }
}
