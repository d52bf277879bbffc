//! The phase of lowest free energy at each density, along a line of one temperature and electron fraction.

use std::array::from_fn;

use super::drop::{LiquidDrop, Unknowns};
use super::skyrme::{Isotherm, SATURATION_DENSITY};
use super::vapour::{Baryons, uniform};
use crate::math::ln;

/// Densities, 1/fm³, at which nuclei are sought afresh. Very neutron-rich matter has several branches.
const SEEDS: [f64; 5] = [0.001, 0.005, 0.015, 0.03, 0.05];
/// Two solutions whose free energies are this close, MeV, are one.
const SAME_SOLUTION: f64 = 1e-8;
/// Nuclei are followed to lower densities until their mass fraction is below this.
const NEGLIGIBLE: f64 = 1e-9;
/// Below this density, 1/fm³, nuclei appear gradually, so wherever they exist they are the stable phase.
const DILUTE: f64 = 1e-4;

/// The baryons' equilibrium at each of the rising `densities`, 1/fm³.
pub(super) fn equilibria(isotherm: Isotherm<'_>, ye: f64, densities: &[f64]) -> Vec<Baryons> {
    let mut log_odds = -10.0;
    let mut states = with_nuclei(isotherm, ye, densities);
    for (state, &density) in states.iter_mut().zip(densities).rev() {
        if state.is_none() || density > DILUTE {
            let vapour = uniform(isotherm, density, ye, &mut log_odds);
            *state = state.filter(|nuclei| nuclei.free_energy < vapour.free_energy).or(Some(vapour));
        }
    }
    states.into_iter().flatten().collect()
}

/// The best solution with nuclei at each density, followed up and down from each seed as far as it goes.
fn with_nuclei(isotherm: Isotherm<'_>, ye: f64, densities: &[f64]) -> Vec<Option<Baryons>> {
    let mut states: Vec<Option<Baryons>> = vec![None; densities.len()];
    let drop = LiquidDrop::new(isotherm, ye);
    let index_of = |density: f64| densities.partition_point(|&node| node < density);
    let mut improves = |index: usize, state: Baryons| {
        let better = states[index].is_none_or(|known| state.free_energy < known.free_energy - SAME_SOLUTION);
        if better {
            states[index] = Some(state);
        }
        better
    };
    for start in SEEDS.map(index_of) {
        let Some((seed, _)) = drop.seed(densities[start]).filter(|found| improves(start, found.1)) else {
            continue;
        };
        let (mut down, mut up) = ((0..start).rev(), start + 1..index_of(SATURATION_DENSITY));
        for indices in [&mut down as &mut dyn Iterator<Item = usize>, &mut up] {
            let (mut density, mut unknowns, mut trend) = (densities[start], seed, [0.0; 5]);
            for index in indices {
                let stride = ln(densities[index] / density);
                let guess = from_fn(|i| unknowns[i] + trend[i] * stride);
                let found = drop.solve(densities[index], guess);
                let found = found.or_else(|| creep(&drop, [density, densities[index]], unknowns, 3));
                let Some((next, state)) = found else { break };
                if !improves(index, state) || state.fractions[3] < NEGLIGIBLE {
                    break;
                }
                trend = from_fn(|i| (next[i] - unknowns[i]) / stride);
                (density, unknowns) = (densities[index], next);
            }
        }
    }
    states
}

/// Goes from the solution at one density to that at another, halving the stride where Newton's method fails.
fn creep(
    drop: &LiquidDrop<'_>,
    [from, to]: [f64; 2],
    start: Unknowns,
    halvings: u32,
) -> Option<(Unknowns, Baryons)> {
    drop.solve(to, start).or_else(|| {
        let (middle, halvings) = ((from * to).sqrt(), halvings.checked_sub(1)?);
        let (halfway, _) = creep(drop, [from, middle], start, halvings)?;
        creep(drop, [middle, to], halfway, halvings)
    })
}

/// Maxwell's construction: lowers `free_energies` to their convex hull as a function of the falling
/// `volumes`, which replaces unstable states by a mixture of their stable neighbours.
pub(super) fn mix_unstable_states(volumes: &[f64], free_energies: &mut [f64]) {
    let chord = |values: &[f64], from: usize, to: usize, at: usize| {
        values[from]
            + (values[to] - values[from]) * (volumes[at] - volumes[from]) / (volumes[to] - volumes[from])
    };
    let mut hull: Vec<usize> = Vec::with_capacity(volumes.len());
    for next in 0..volumes.len() {
        while matches!(hull[..], [.., from, at] if free_energies[at] > chord(free_energies, from, next, at)) {
            hull.pop();
        }
        hull.push(next);
    }
    for ends in hull.windows(2) {
        for at in ends[0] + 1..ends[1] {
            free_energies[at] = chord(free_energies, ends[0], ends[1], at);
        }
    }
}
