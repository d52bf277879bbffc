//! Tests of the equations of state, and what they share.

mod hybrid;
mod nuclear;
mod published;
mod sfho;
mod tabulated;

use std::sync::LazyLock;

use super::{Composition, EquationOfState, Nuclear, Thermo, Zones};
use crate::constants::{ATOMIC_MASS, MEV};
use crate::math::pow;

/// One MeV for each baryon, in erg/g.
const SPECIFIC: f64 = MEV / ATOMIC_MASS;

static STANDARD: LazyLock<Nuclear> = LazyLock::new(|| Nuclear::new(220.0));

fn state(eos: &dyn EquationOfState, [density, temperature, ye]: [f64; 3]) -> Thermo {
    let mut states = [Thermo::default()];
    eos.states(Zones { density: &[density], temperature: &[temperature], ye: &[ye] }, &mut states);
    states[0]
}

fn composition(eos: &dyn EquationOfState, [density, temperature, ye]: [f64; 3]) -> Composition {
    let mut compositions = [Composition::default()];
    eos.compositions(
        Zones { density: &[density], temperature: &[temperature], ye: &[ye] },
        &mut compositions,
    );
    compositions[0]
}

/// `count` values from one end to the other, in equal ratios.
fn geometric([low, high]: [f64; 2], count: usize) -> impl Iterator<Item = f64> + Clone {
    (0..count).map(move |n| low * pow(high / low, n as f64 / (count - 1) as f64))
}

/// States spread evenly over these ranges of density, temperature and Ye, by an additive recurrence.
fn scattered(ranges: [[f64; 2]; 3], count: usize) -> impl Iterator<Item = [f64; 3]> {
    (1..=count).map(move |n| {
        let [a, b, c] = [0.819_172_513, 0.671_043_607, 0.549_700_478].map(|step| (step * n as f64).fract());
        let [density, temperature, ye] = ranges;
        let between = |[low, high]: [f64; 2], share| low * pow(high / low, share);
        [between(density, a), between(temperature, b), ye[0] + c * (ye[1] - ye[0])]
    })
}

#[track_caller]
fn assert_near(what: impl std::fmt::Debug, value: f64, expected: f64, bound: f64) {
    assert!((value - expected).abs() <= bound, "{what:?}: {value:e} is not within {bound:e} of {expected:e}");
}

/// Checks every derivative in [`Thermo`] against a centred difference.
fn assert_derivatives(eos: &dyn EquationOfState, at: [f64; 3]) {
    const STEP: f64 = 1e-6;
    let here = state(eos, at);
    let check = |name: &str, axis: usize, field: fn(Thermo) -> f64, derivative: f64, scale: f64| {
        let [below, above] = [1.0 - STEP, 1.0 + STEP].map(|factor| {
            let mut moved = at;
            moved[axis] *= factor;
            field(state(eos, moved))
        });
        let difference = (above - below) / (2.0 * STEP);
        assert_near((name, at), derivative * at[axis], difference, 1e-4 * difference.abs() + 1e-5 * scale);
    };
    let energy = here.energy.abs() + SPECIFIC;
    let potential = here.potential.abs() + energy / SPECIFIC;
    check("∂P/∂ρ", 0, |state| state.pressure, here.pressure_by_density, at[0] * energy);
    check("∂P/∂T", 1, |state| state.pressure, here.pressure_by_temperature, at[0] * energy);
    check("∂ε/∂ρ", 0, |state| state.energy, here.energy_by_density, energy);
    check("∂ε/∂T", 1, |state| state.energy, here.energy_by_temperature, energy);
    check("∂ε/∂Ye", 2, |state| state.energy, here.energy_by_ye, energy);
    check("∂μ/∂T", 1, |state| state.potential, here.potential_by_temperature, potential);
    check("∂μ/∂Ye", 2, |state| state.potential, here.potential_by_ye, potential);
}

/// Whether nuclei are neither dissolving nor merging within 15% in temperature or a factor of 1.4 in density.
fn away_from_boundaries(eos: &Nuclear, [density, temperature, ye]: [f64; 3]) -> bool {
    let nuclei = |denser, hotter| composition(eos, [density * denser, temperature * hotter, ye]).nuclei;
    (nuclei(1.0, 0.85) - nuclei(1.0, 1.15)).abs() < 0.25 && (nuclei(0.7, 1.0) - nuclei(1.4, 1.0)).abs() < 0.25
}
