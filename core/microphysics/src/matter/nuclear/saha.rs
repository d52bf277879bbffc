//! Matter without a drop: nucleons, alpha particles, and [light](super::clusters) and [heavy](super::ensemble)
//! nuclei, in statistical equilibrium.

use std::array::from_fn;

use super::clusters::{Census, Clusters, NUCLEON_VOLUME, as_targets};
use super::dual::Dual;
use super::ensemble::Ensemble;
use super::force::Isotherm;
use super::vapour::Baryons;
use crate::math::{exp, ln, ln_1p, max};

/// The mean of the free neutrons' and protons' [degeneracies](ln_occupied), and half their difference.
type Unknowns = [f64; 2];
type Number = Dual<2>;

/// The free energy's error is of second order in the residuals.
const TOLERANCE: f64 = 1e-4;
/// The count of baryons must be this close, in its logarithm, for the charge to tell which way the solution lies.
const NEAR: f64 = 0.03;
/// After so many iterations the count must be right before the charge is believed.
const PATIENCE: u32 = 12;
/// 16/9π: the square of the occupied states, over the cube of μ/T, in a degenerate gas.
const FERMI_SEA: f64 = 16.0 / (9.0 * std::f64::consts::PI);

/// The equilibrium at as many of the rising `densities`, 1/fm³, as the gas can be followed to.
pub(super) fn along(isotherm: Isotherm<'_>, ye: f64, densities: &[f64]) -> impl Iterator<Item = Baryons> {
    let mut known: [Option<(f64, Unknowns)>; 2] = [None; 2];
    let mut ensemble = None;
    densities.iter().map_while(move |&density| {
        let clusters = Clusters::new(isotherm, density, ye)?;
        let ensemble = ensemble.get_or_insert_with(|| Ensemble::new(isotherm));
        ensemble.place(density, ye);
        let mut gas = Gas { isotherm, density, ye, clusters, ensemble };
        let guess = match known {
            [Some((first, before)), Some((second, last))] => {
                from_fn(|n| last[n] + (last[n] - before[n]) * ln(density / second) / ln(second / first))
            }
            [_, Some((_, last))] => last,
            _ => [degeneracy_above(isotherm, 0.5 * density), 0.0],
        };
        // A first guess that leads nowhere would lose the whole line.
        let again = (known[1].is_none()).then_some([guess[0] - 3.0, -1.0]);
        let (unknowns, baryons) = gas.solve(guess).or_else(|| gas.solve(again?))?;
        known = [known[1], Some((density, unknowns))];
        Some(baryons)
    })
}

/// The logarithm of the density of one kind of nucleon, over that of its quantum states, given roughly its μ/T. A nucleus's
/// density is exponential in that unknown, whether or not the nucleons are degenerate.
fn ln_occupied(degeneracy: Number) -> Number {
    if degeneracy.value < -36.0 {
        return degeneracy;
    }
    let ramp = max(degeneracy.value, 0.0) + ln_1p(exp(-degeneracy.value.abs()));
    let ramp = degeneracy.chain(ramp, 1.0 / (1.0 + exp(-degeneracy.value)));
    (ramp * (ramp * FERMI_SEA + 1.0).sqrt()).ln()
}

/// A degeneracy at which one kind of nucleon is a little denser than this.
fn degeneracy_above(isotherm: Isotherm<'_>, density: f64) -> f64 {
    let ln_occupied = ln(0.5 * density) - isotherm.heat.ln_quantum_density;
    ln_occupied + exp((2.0 * ln_occupied - ln(FERMI_SEA)) / 3.0)
}

struct Gas<'a, 'b> {
    isotherm: Isotherm<'a>,
    density: f64,
    ye: f64,
    clusters: Clusters,
    ensemble: &'b mut Ensemble<'a>,
}

impl Gas<'_, '_> {
    /// The logarithms of the baryons, and of the neutrons for each proton, over what they should be.
    fn trial(&mut self, unknowns: Unknowns) -> ([Number; 2], Baryons) {
        let [mean, half] = Dual::unknowns(unknowns);
        let ln_states = self.isotherm.heat.ln_quantum_density + std::f64::consts::LN_2;
        let ln_free = [mean + half, mean - half].map(|degeneracy| ln_occupied(degeneracy) + ln_states);
        let nucleons = self.isotherm.nucleons(ln_free);
        let (ln_alphas, ln_clusters) =
            (self.isotherm.ln_alphas(&nucleons), self.clusters.ln_densities(&nucleons));
        // In the cold a poor guess is off by more than a double holds, so densities are in units of the greatest.
        let all = ln_clusters.iter().chain(&ln_free).chain([&ln_alphas]);
        let (heavy, ln_unit) =
            self.ensemble.census(&nucleons, all.fold(f64::MIN, |most, each| max(most, each.value)));
        let scaled = |ln_density: Number| (ln_density - ln_unit).exp();
        let (alphas, clusters) = (scaled(ln_alphas), ln_clusters.map(scaled));
        let (light, free) = (Census::new(&clusters), ln_free.map(scaled));
        let bound: [Number; 2] = from_fn(|kind| light.bound[kind] + heavy.bound[kind] + alphas * 2.0);

        // The nucleons have the room that is left when the count is right.
        let (all_bound, all_free, fill) =
            (bound[0] + bound[1], free[0] + free[1], NUCLEON_VOLUME * self.density);
        let room = room_left(all_bound, all_free, fill);
        let counts: [Number; 2] = from_fn(|kind| bound[kind] + free[kind] * room + 1e-300);
        let total = counts[0] + counts[1];
        let residuals = [
            total.ln() + (ln_unit - ln(self.density)),
            (counts[0] / counts[1]).ln() - ln((1.0 - self.ye) / self.ye),
        ];

        let mut masses = [free[0].value * room.value, free[1].value * room.value, 4.0 * alphas.value, 0.0];
        masses.iter_mut().zip(as_targets(&clusters)).for_each(|(mass, light)| *mass += light);
        masses[3] = (heavy.bound[0] + heavy.bound[1]).value;
        let [neutron, proton] = nucleons.potentials.map(|potential| potential.value);
        let particles = (light.number + heavy.number + alphas).value / total.value * exp(residuals[0].value);
        let has_heavy = masses[3] > 1e-9 * total.value;
        let baryons = Baryons {
            free_energy: (1.0 - self.ye) * neutron + self.ye * proton
                - nucleons.pressure.value / self.density
                - self.isotherm.heat.temperature * particles,
            fractions: masses.map(|mass| mass / total.value),
            mass_number: if has_heavy { masses[3] / heavy.number.value } else { 0.0 },
            proton_share: if has_heavy { heavy.bound[1].value / masses[3] } else { self.ye },
        };
        (residuals, baryons)
    }

    /// Newton's method. One nucleus may hold nearly all the mass, and the charge is then a staircase, so it is bracketed.
    /// So is the count at each asymmetry, whose slope leaps where nuclei take over from nucleons.
    fn solve(&mut self, guess: Unknowns) -> Option<(Unknowns, Baryons)> {
        // No nucleon's potential is further than 40 MeV from the other's, or that the charge would ask for.
        let reach = 5.0 + 20.0 / self.isotherm.heat.temperature;
        let fullest = degeneracy_above(self.isotherm, 2.0 * self.density);
        let any_mean = [-50.0 - 2.0 * reach, f64::MAX];
        let (mut halves, mut means, [mut mean, mut half]) = ([-reach, reach], any_mean, guess);
        for iteration in 0..400 {
            mean = mean.min(fullest - half.abs());
            let ([count, charge], baryons) = self.trial([mean, half]);
            if count.value.abs() < TOLERANCE && charge.value.abs() < TOLERANCE {
                return Some(([mean, half], baryons));
            }
            // Past this the nucleons themselves would condense, so there is no gas unless a thinner one will do.
            if count.slopes[0].is_nan() || count.slopes[0] <= 0.0 {
                if count.value > 0.0 && mean - means[0] > NEAR {
                    (means[1], mean) = (mean, 0.5 * (means[0] + mean));
                    continue;
                }
                return None;
            }
            if iteration == PATIENCE {
                halves = [-reach, reach];
            }
            let (shift, tilt) = (-count.value / count.slopes[0], -count.slopes[1] / count.slopes[0]);
            if count.value.abs() > if iteration < PATIENCE { NEAR } else { 0.01 * TOLERANCE } {
                means[usize::from(count.value > 0.0)] = mean;
                mean = within(means, mean + shift);
                continue;
            }
            let excess = charge.value + charge.slopes[0] * shift;
            if excess.abs() > 10.0 * count.value * count.value {
                halves[usize::from(excess > 0.0)] = half;
            }
            let next = within(halves, half - excess / (charge.slopes[1] + charge.slopes[0] * tilt));
            (mean, half, means) = (mean + shift + tilt * (next - half), next, any_mean);
        }
        None
    }
}

/// Newton's `next` guess, unless it leaves a bracket, and then the bracket's middle.
fn within([low, high]: [f64; 2], next: f64) -> f64 {
    if low < next && next < high { next } else { 0.5 * (low + high) }
}

/// The root r of r = 1 − `fill` × `bound` / (`bound` + r × `free`).
fn room_left(bound: Number, free: Number, fill: f64) -> Number {
    let (gap, product) = (bound - free, bound * (1.0 - fill));
    let root = (gap.square() + free * product * 4.0).sqrt();
    if gap.value > 0.0 { product * 2.0 / (root + gap) } else { (root - gap) / (free * 2.0) }
}
