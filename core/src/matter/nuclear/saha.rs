//! Matter without a drop: nucleons, alpha particles and [clusters](super::clusters) in statistical equilibrium.

use std::array::from_fn;

use super::clusters::{ALL, Census, Clusters, LIGHT, NUCLEON_VOLUME, as_targets};
use super::dual::Dual;
use super::force::Isotherm;
use super::vapour::Baryons;
use crate::math::{ln, max};

/// The mean of the logarithms of the free neutrons' and protons' densities, and half their difference.
type Unknowns = [f64; 2];
type Number = Dual<2>;

/// The free energy's error is of second order in the residuals.
const TOLERANCE: f64 = 1e-4;
/// The count of baryons must be this close, in its logarithm, for the charge to tell which way the solution lies.
const NEAR: f64 = 0.03;

/// The equilibrium at as many of the rising `densities`, 1/fm³, as the gas can be followed to.
pub(super) fn along(isotherm: Isotherm<'_>, ye: f64, densities: &[f64]) -> impl Iterator<Item = Baryons> {
    let mut known: [Option<(f64, Unknowns)>; 2] = [None; 2];
    densities.iter().map_while(move |&density| {
        let gas = Gas { isotherm, density, ye, clusters: Clusters::new(isotherm, density, ye)? };
        let guess = match known {
            [Some((first, before)), Some((second, last))] => {
                from_fn(|n| last[n] + (last[n] - before[n]) * ln(density / second) / ln(second / first))
            }
            [_, Some((_, last))] => last,
            _ => [ln(0.5 * density), 0.0],
        };
        let (unknowns, baryons) = gas.solve(guess)?;
        known = [known[1], Some((density, unknowns))];
        Some(baryons)
    })
}

struct Gas<'a> {
    isotherm: Isotherm<'a>,
    density: f64,
    ye: f64,
    clusters: Clusters<ALL>,
}

impl Gas<'_> {
    /// The logarithms of the baryons, and of the neutrons for each proton, over what they should be.
    fn trial(&self, unknowns: Unknowns) -> ([Number; 2], Baryons) {
        let [mean, half] = Dual::unknowns(unknowns);
        let ln_free = [mean + half, mean - half];
        let nucleons = self.isotherm.nucleons(ln_free);
        let (ln_alphas, ln_clusters) =
            (self.isotherm.ln_alphas(&nucleons), self.clusters.ln_densities(&nucleons));
        // In the cold a poor guess is off by more than a double holds, so densities are in units of the greatest.
        let all = ln_clusters.iter().chain(&ln_free).chain([&ln_alphas]);
        let ln_unit = all.fold(f64::MIN, |most, each| max(most, each.value));
        let scaled = |ln_density: Number| (ln_density - ln_unit).exp();
        let (alphas, clusters) = (scaled(ln_alphas), ln_clusters.map(scaled));
        let Census { number, bound } = Census::new(&clusters);
        let (bound, free) = (bound.map(|count| count + alphas * 2.0), ln_free.map(scaled));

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

        let Census { number: light_number, bound: light } = Census::new(&clusters[..LIGHT]);
        let heavy: [f64; 2] = from_fn(|kind| max(0.0, (bound[kind] - light[kind] - alphas * 2.0).value));
        let mut masses = [free[0].value * room.value, free[1].value * room.value, 4.0 * alphas.value, 0.0];
        masses.iter_mut().zip(as_targets(&clusters)).for_each(|(mass, light)| *mass += light);
        masses[3] = heavy[0] + heavy[1];
        let [neutron, proton] = nucleons.potentials.map(|potential| potential.value);
        let particles = (number + alphas).value / total.value * crate::math::exp(residuals[0].value);
        let has_heavy = masses[3] > 1e-9 * total.value;
        let baryons = Baryons {
            free_energy: (1.0 - self.ye) * neutron + self.ye * proton
                - nucleons.pressure.value / self.density
                - self.isotherm.heat.temperature * particles,
            fractions: masses.map(|mass| mass / total.value),
            mass_number: if has_heavy { masses[3] / (number - light_number).value } else { 0.0 },
            proton_share: if has_heavy { heavy[1] / masses[3] } else { self.ye },
        };
        (residuals, baryons)
    }

    /// Newton's method. One nucleus may hold nearly all the mass, and the charge is then a staircase, so it is bracketed.
    fn solve(&self, guess: Unknowns) -> Option<(Unknowns, Baryons)> {
        // No nucleon's potential is further than 40 MeV from the other's, or that the charge would ask for.
        let reach = 5.0 + 20.0 / self.isotherm.heat.temperature;
        let (mut bracket, [mut mean, mut half]) = ([-reach, reach], guess);
        for _ in 0..200 {
            mean = mean.min(ln(2.0 * self.density) - half.abs());
            let ([count, charge], baryons) = self.trial([mean, half]);
            if count.value.abs() < TOLERANCE && charge.value.abs() < TOLERANCE {
                return Some(([mean, half], baryons));
            }
            // Past this the nucleons themselves would condense.
            if count.slopes[0].is_nan() || count.slopes[0] <= 0.0 {
                return None;
            }
            let (shift, tilt) = (-count.value / count.slopes[0], -count.slopes[1] / count.slopes[0]);
            mean += shift;
            if count.value.abs() < NEAR {
                let excess = charge.value + charge.slopes[0] * shift;
                if excess.abs() > 10.0 * count.value * count.value {
                    bracket[usize::from(excess > 0.0)] = half;
                }
                let next = half - excess / (charge.slopes[1] + charge.slopes[0] * tilt);
                let inside = bracket[0] < next && next < bracket[1];
                let next = if inside { next } else { 0.5 * (bracket[0] + bracket[1]) };
                (mean, half) = (mean + tilt * (next - half), next);
            }
        }
        None
    }
}

/// The root r of r = 1 − `fill` × `bound` / (`bound` + r × `free`).
fn room_left(bound: Number, free: Number, fill: f64) -> Number {
    let (gap, product) = (bound - free, bound * (1.0 - fill));
    let root = (gap.square() + free * product * 4.0).sqrt();
    if gap.value > 0.0 { product * 2.0 / (root + gap) } else { (root - gap) / (free * 2.0) }
}
