//! Asking the equation of state about a run of zones without allocating.

use crate::matter::{Composition, EquationOfState, Zones};

/// The equation of state is asked about so many zones at a time.
pub(super) const BATCH: usize = 32;
/// Groups are not coupled below this density, g/cm³, where a star is transparent to them.
const LEAST_COUPLED_DENSITY: f64 = 1e7;

/// Cuts a run of zones into batches.
pub(super) fn batches(zones: Zones<'_>) -> impl Iterator<Item = Zones<'_>> {
    let [density, temperature, ye] =
        [zones.density, zones.temperature, zones.ye].map(|all| all.chunks(BATCH));
    density.zip(temperature).zip(ye).map(|((density, temperature), ye)| Zones { density, temperature, ye })
}

/// Fills in the inputs of kernels: the temperature, the electrons' potential, and `third` of the density and
/// the composition.
pub(super) fn plasma_inputs(
    eos: &dyn EquationOfState,
    zones: Zones<'_>,
    third: impl Fn(f64, &Composition) -> f64,
    inputs: &mut [Option<[f64; 3]>],
) {
    let mut matter = [Composition::default(); BATCH];
    for (batch, inputs) in batches(zones).zip(inputs.chunks_mut(BATCH)) {
        if batch.density.iter().any(|&density| density >= LEAST_COUPLED_DENSITY) {
            eos.compositions(batch, &mut matter[..inputs.len()]);
        }
        for (zone, inputs) in inputs.iter_mut().enumerate() {
            let (density, matter) = (batch.density[zone], &matter[zone]);
            *inputs = (density >= LEAST_COUPLED_DENSITY).then(|| {
                [batch.temperature[zone], matter.electron_potential.max(0.0), third(density, matter)]
            });
        }
    }
}
