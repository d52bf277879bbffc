//! The phase of lowest free energy at each density, along lines of one temperature and electron fraction.

use std::array::from_fn;

use super::drop::{LiquidDrop, Unknowns};
use super::force::Isotherm;
use super::saha;
use super::vapour::{Baryons, uniform};
use crate::math::ln;

/// Densities, 1/fm³, at which nuclei are sought afresh; first where they survive to the highest temperatures.
const SEEDS: [f64; 6] = [0.03, 0.05, 0.015, 0.005, 0.001, 0.07];
/// Above this electron fraction the solutions with nuclei lie on one branch. Below it there may be several.
pub(super) const NEUTRON_RICH: f64 = 0.2;
/// Below this temperature, MeV, a soft force lets the neutron vapour itself condense, which adds branches.
pub(super) const NEUTRON_DEW: f64 = 1.2;
/// Two solutions whose free energies are this close, MeV, are one.
const SAME_SOLUTION: f64 = 1e-9;
/// Nuclei are followed to lower densities until their mass fraction is below this.
const NEGLIGIBLE: f64 = 1e-9;
/// Below this density, 1/fm³, nuclei appear gradually, so wherever they exist they are the stable phase.
const DILUTE: f64 = 1e-4;

/// The baryons' equilibrium at each of the rising `isotherms` and rising `densities`, 1/fm³.
///
/// Neighbouring isotherms try each other's solutions, so that none misses a branch that the next one found.
pub(super) fn equilibria(isotherms: &[Isotherm<'_>], ye: f64, densities: &[f64]) -> Vec<Vec<Baryons>> {
    let mut searches: Vec<_> =
        isotherms.iter().map(|&isotherm| Search::new(isotherm, ye, densities)).collect();
    let warming = (1..searches.len()).map(|line| (line - 1, line));
    let cooling = (1..searches.len()).rev().map(|line| (line, line - 1));
    for (from, to) in warming.clone().chain(cooling).chain(warming) {
        for index in (0..densities.len()).filter(|&index| densities[index] > DILUTE) {
            if let Some((guess, _)) = searches[from].best[index] {
                let found = searches[to].drop.solve(densities[index], guess);
                searches[to].follow(index, found);
            }
        }
    }
    let stable = |(search, &isotherm): (&Search<'_>, _)| {
        let (mut log_odds, mut trend) = (-10.0, 0.0);
        let mut states = vec![Baryons::default(); densities.len()];
        for (index, &density) in densities.iter().enumerate().rev() {
            let nuclei = search.best[index].map(|found| found.1);
            states[index] = nuclei.filter(|_| density <= DILUTE).unwrap_or_else(|| {
                let before = log_odds;
                log_odds += trend;
                let vapour = uniform(isotherm, density, ye, &mut log_odds);
                trend = (log_odds - before).clamp(-1.0, 1.0);
                nuclei.filter(|nuclei| nuclei.free_energy < vapour.free_energy).unwrap_or(vapour)
            });
        }
        for (state, gas) in states.iter_mut().zip(saha::along(isotherm, ye, densities)) {
            if gas.free_energy < state.free_energy {
                *state = gas;
            }
        }
        states
    };
    searches.iter().zip(isotherms).map(stable).collect()
}

/// The best solution with nuclei found so far at each density of one line.
struct Search<'a> {
    drop: LiquidDrop<'a>,
    densities: &'a [f64],
    best: Vec<Option<(Unknowns, Baryons)>>,
}

impl<'a> Search<'a> {
    fn new(isotherm: Isotherm<'a>, ye: f64, densities: &'a [f64]) -> Self {
        let mut search =
            Self { drop: LiquidDrop::new(isotherm, ye), densities, best: vec![None; densities.len()] };
        let one_branch = ye > NEUTRON_RICH;
        for &density in if one_branch { &SEEDS[..3] } else { &SEEDS } {
            let index = densities.partition_point(|&node| node < density);
            let guesses: &[f64] = if one_branch { &[0.3] } else { &[0.3, 0.12, 0.05] };
            let found = guesses.iter().find_map(|&protons| search.drop.seed(densities[index], protons));
            search.follow(index, found);
            if one_branch && found.is_some() {
                break;
            }
        }
        if !one_branch && isotherm.heat.temperature < NEUTRON_DEW {
            let index = densities.partition_point(|&node| node < 0.002);
            let dew = search.drop.solve_from_drop(densities[index], 0.03, 1.3 * ye);
            search.follow(index, dew);
        }
        search
    }

    /// Keeps a solution if it is better than the one known, and says whether it was.
    fn offer(&mut self, index: usize, found: (Unknowns, Baryons)) -> bool {
        let better =
            self.best[index].is_none_or(|known| found.1.free_energy < known.1.free_energy - SAME_SOLUTION);
        if better {
            self.best[index] = Some(found);
        }
        better
    }

    /// Follows a solution up and down in density for as long as it is the best.
    fn follow(&mut self, start: usize, found: Option<(Unknowns, Baryons)>) {
        let Some((seed, _)) = found.filter(|&found| self.offer(start, found)) else { return };
        let densities = self.densities;
        let saturated = densities.partition_point(|&node| node < self.drop.isotherm.force.saturation_density);
        let (mut down, mut up) = ((0..start).rev(), start + 1..saturated);
        for indices in [&mut down as &mut dyn Iterator<Item = usize>, &mut up] {
            let (mut density, mut unknowns, mut trend) = (densities[start], seed, [0.0; 5]);
            for index in indices {
                let stride = ln(densities[index] / density);
                let guess = from_fn(|i| unknowns[i] + trend[i] * stride);
                let found = self.drop.solve(densities[index], guess).filter(|found| akin(found.0, unknowns));
                let found = found.or_else(|| creep(&self.drop, [density, densities[index]], unknowns, 3));
                let Some((next, state)) = found else { break };
                if !self.offer(index, (next, state)) || state.fractions[3] < NEGLIGIBLE {
                    break;
                }
                trend = from_fn(|i| (next[i] - unknowns[i]) / stride);
                (density, unknowns) = (densities[index], next);
            }
        }
    }
}

/// Whether two solutions have much the same nuclei, and so lie on one branch.
fn akin(a: Unknowns, b: Unknowns) -> bool {
    (a[0] - b[0]).abs() < 0.15 && (a[1] - b[1]).abs() < 0.3
}

/// Goes from the solution at one density to that at another, halving the stride where Newton's method fails.
fn creep(
    drop: &LiquidDrop<'_>,
    [from, to]: [f64; 2],
    start: Unknowns,
    halvings: u32,
) -> Option<(Unknowns, Baryons)> {
    drop.solve(to, start).filter(|found| halvings == 0 || akin(found.0, start)).or_else(|| {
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
