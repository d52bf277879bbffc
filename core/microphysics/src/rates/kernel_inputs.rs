//! What the kernels of nuclear matter depend on.

use super::lazy_table::{Axis, spaced};
use crate::math::{cube, max, square};
use crate::matter::{BATCH, Composition, EquationOfState, Zones};

/// Groups are not coupled below this density, g/cm³, where a star is transparent to them; unless the gas is full of pairs, on
/// which scattering heats a wind as much as captures do. It is then above this temperature, MeV, and has ρ/T³ below this.
const LEAST_COUPLED_DENSITY: f64 = 1e7;
const PAIRS: [f64; 2] = [0.1, 3e7];
/// Below this [`effective_density`] bremsstrahlung is left out, as too slow to matter.
pub(super) const LEAST_NUCLEONS: f64 = 1e9;

/// The density of pure neutrons that would radiate as much bremsstrahlung as this matter's free nucleons, g/cm³.
pub(super) fn effective_density(density: f64, matter: &Composition) -> f64 {
    let (neutrons, protons) = (max(matter.neutrons, 0.0), max(matter.protons, 0.0));
    let effective = density * (square(neutrons) + square(protons) + 28.0 / 3.0 * neutrons * protons).sqrt();
    if effective < LEAST_NUCLEONS { 0.0 } else { effective }
}

/// Fills in the inputs of kernels: the temperature, the electrons' potential, and the [`effective_density`] if
/// there is `bremsstrahlung`.
pub(super) fn plasma_inputs(
    eos: &dyn EquationOfState,
    zones: Zones<'_>,
    bremsstrahlung: bool,
    inputs: &mut [Option<[f64; 3]>],
) {
    let mut matter = [Composition::default(); BATCH];
    for (batch, inputs) in zones.batches().zip(inputs.chunks_mut(BATCH)) {
        let is_coupled = |zone: usize| {
            let (density, temperature) = (batch.density[zone], batch.temperature[zone]);
            density >= LEAST_COUPLED_DENSITY
                || temperature >= PAIRS[0] && density < PAIRS[1] * cube(temperature)
        };
        if (0..inputs.len()).any(is_coupled) {
            eos.compositions(batch, &mut matter[..inputs.len()]);
        }
        for (zone, inputs) in inputs.iter_mut().enumerate() {
            let (density, matter) = (batch.density[zone], &matter[zone]);
            *inputs = is_coupled(zone).then(|| {
                let nucleons = if bremsstrahlung { effective_density(density, matter) } else { 0.0 };
                [batch.temperature[zone], matter.electron_potential.max(0.0), nucleons]
            });
        }
    }
}

/// The lowest temperature at which kernels are computed, MeV.
pub(super) const COLDEST: f64 = 0.05;

/// Temperatures an eighth apart in their logarithm.
pub(super) fn temperatures() -> Axis {
    Axis::logarithmic(&spaced([COLDEST, 300.0], 0.0, 71), 0.0)
}
