//! Absorption and emission (eq. 21, with Kirchhoff's law, eq. 22), in erg/cm³/s for each channel.
//!
//! ```text
//! S = cκ (B − E)
//! ```
//! κ is net of stimulated processes, and B is the [equilibrium](crate::radiation::Equilibrium).

use crate::constants::LIGHT_SPEED;
use crate::radiation::equilibrium::Spectra;
use crate::simd::{trim, vectorised};

/// S dt in each zone and channel of a span, and how it answers to the unknowns.
pub(crate) struct Source<Row> {
    pub gain: Row,
    /// Minus its derivative by the channel's own E.
    pub damping: Row,
    pub by_temperature: Row,
    pub by_ye: Row,
}

vectorised! {
    /// Eq. 21.
    pub(in crate::radiation) fn source(
        opacity: &[f64], equilibrium: Spectra<&mut [f64]>, energy: &[f64], dt: f64; Source { gain, damping, by_temperature, by_ye }
    ) {
        let Spectra { value, by_temperature: value_by_temperature, by_ye: value_by_ye } = equilibrium;
        trim!(gain.len(), opacity, energy, value, value_by_temperature, value_by_ye);
        trim!(mut gain.len(), damping, by_temperature, by_ye);
        for k in 0..gain.len() {
            let depth = LIGHT_SPEED * dt * opacity[k];
            gain[k] = depth * (value[k] - energy[k]);
            damping[k] = depth;
            by_temperature[k] = depth * value_by_temperature[k];
            by_ye[k] = depth * value_by_ye[k];
        }
    }
}
