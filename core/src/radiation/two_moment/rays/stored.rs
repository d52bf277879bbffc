//! Rays whose intensities are kept on every face: those that change in time, or that come back in at the outer edge.
//! In the browser, all are.

use super::ring::Ring;
use super::transmission::{transmission, turn};
use super::{Entering, Moments, Shells};
use crate::math::max;
use crate::rows::add_scaled;
use crate::simd::{by_zone, trim, vectorised};

#[derive(Default)]
pub(super) struct Stored {
    /// The share of each channel that crosses each zone of a ring.
    passed: Vec<f64>,
    /// Its answer to an intensity of one that enters.
    response: Vec<f64>,
}

/// Backward Euler over a time `reach`/c, for a ray that would steadily lose the share `absorbed`: the weights of its last
/// value and of its steady one. Uniform matter then changes all rays alike.
#[inline(always)]
fn relax(opacity: f64, absorbed: f64, inverse_reach: f64) -> [f64; 2] {
    let kept = absorbed * inverse_reach / (absorbed * inverse_reach + opacity);
    [kept, 1.0 - kept]
}

/// The zones that a ring crosses, from its innermost outward.
#[derive(Clone, Copy)]
struct Matter<'a> {
    opacity: &'a [f64],
    source: &'a [f64],
    /// One over the distance that light goes in the step. It is zero for steady rays.
    inverse_reach: f64,
}

/// Carries the `intensity` from each face to the next, where it replaces the last one. The inward sweep writes what each
/// zone has `passed`, and the outward one reads it.
#[inline(always)]
fn cross(
    paths: &[f64],
    matter: Matter,
    depth: usize,
    is_outward: bool,
    passed: &mut [f64],
    intensity: &mut [f64],
) {
    let (zones, Matter { opacity, source, inverse_reach }) = (paths.len(), matter);
    if !is_outward {
        by_zone!(depth, zones, |n| [opacity] mut [passed] {
            (0..depth).for_each(|k| passed[k] = opacity[k] * paths[n]);
        });
        // One long loop keeps the processor busy during each chain of products.
        passed[..zones * depth].iter_mut().for_each(|passed| *passed = transmission(*passed));
    }
    for zone in (0..zones).map(|n| if is_outward { n } else { zones - 1 - n }) {
        let (low, high) = intensity[zone * depth..][..2 * depth].split_at_mut(depth);
        let (from, to) = if is_outward { (low, high) } else { (high, low) };
        let (opacity, source, passed) =
            (&opacity[zone * depth..], &source[zone * depth..], &passed[zone * depth..]);
        trim!(depth, from, opacity, source, passed);
        trim!(mut depth, to);
        let steady = crate::simd::inlined(
            #[inline(always)]
            |k: usize| passed[k] * from[k] + (1.0 - passed[k]) * source[k],
        );
        if inverse_reach == 0.0 {
            (0..depth).for_each(|k| to[k] = steady(k));
            continue;
        }
        for k in 0..depth {
            let [old, new] = relax(opacity[k], 1.0 - passed[k], inverse_reach);
            to[k] = old * to[k] + new * steady(k);
        }
    }
}

vectorised! {
    fn sweep(paths: &[f64], matter: Matter, depth: usize, is_outward: bool, passed: &mut [f64], intensity: &mut [f64]) {
        // For grey radiation, a loop of unknown length is mostly overhead.
        match depth {
            1 => cross(paths, matter, 1, is_outward, passed, intensity),
            _ => cross(paths, matter, depth, is_outward, passed, intensity),
        }
    }

    fn add_moments(weights: [&[f64]; 3], inward: &[f64], outward: &[f64], energy: &mut [f64], flux: &mut [f64], pressure: &mut [f64]) {
        let (depth, [first, second, third]) = (inward.len() / weights[0].len(), weights);
        trim!(first.len(), second, third);
        by_zone!(depth, first.len(), |n| [inward, outward] mut [energy, flux, pressure] {
            for k in 0..depth {
                energy[k] += first[n] * (outward[k] + inward[k]);
                flux[k] += second[n] * (outward[k] - inward[k]);
                pressure[k] += third[n] * (outward[k] + inward[k]);
            }
        })
    }
}

impl Stored {
    /// Renews a ring's `intensities`, inward and then outward, and adds them to the `moments`. Light has gone one over
    /// `inverse_reach` since they were found.
    pub fn follow(
        &mut self,
        ring: &Ring,
        shells: Shells,
        inverse_reach: f64,
        intensities: &mut [f64],
        moments: &mut Moments,
    ) {
        let (depth, first) = (shells.depth(), ring.first * shells.depth());
        let matter =
            Matter { opacity: &shells.opacity[first..], source: &shells.source[first..], inverse_reach };
        let (inward, outward) = intensities.split_at_mut(intensities.len() / 2);
        let inner = if ring.meets_edge { shells.entering[0] } else { Entering::Reflected };
        let (mirror, outer) = (matches!(inner, Entering::Reflected), inward.len() - depth);
        for (entering, edge) in [(inner, &mut outward[..depth]), (shells.entering[1], &mut inward[outer..])] {
            match entering {
                Entering::Isotropic(intensity) => edge.copy_from_slice(intensity),
                _ => edge.fill(0.0),
            }
        }
        carry(ring, matter, mirror, &mut self.passed, inward, outward);
        if !matches!(shells.entering[1], Entering::Isotropic(_)) {
            self.close_loop(ring, matter, [inner, shells.entering[1]], inward, outward);
        }
        let [energy, flux, pressure] = moments.faces.each_mut().map(|sums| &mut sums[first..]);
        add_moments(ring.weights.each_ref().map(Vec::as_slice), inward, outward, energy, flux, pressure);
        let ends = [(0, &inward[..depth]), (ring.paths.len(), &outward[outer..])];
        for (sums, (face, leaving)) in moments.leaving.iter_mut().zip(ends) {
            sums.iter_mut()
                .zip(&ring.weights[1..])
                .for_each(|(sums, weights)| add_scaled(weights[face], leaving, sums));
        }
    }

    /// Adds what comes back in at an outer edge that reflects or is periodic. The rays are linear in that.
    fn close_loop(
        &mut self,
        ring: &Ring,
        matter: Matter,
        entering: [Entering; 2],
        inward: &mut [f64],
        outward: &mut [f64],
    ) {
        let (Self { passed, response }, depth) = (self, matter.opacity.len() / ring.paths.len());
        let (outer, is_periodic) = (inward.len() - depth, matches!(entering[1], Entering::Periodic));
        response.clear();
        response.resize(2 * inward.len(), 0.0);
        let (unit_inward, unit_outward) = response.split_at_mut(inward.len());
        unit_inward[outer..].fill(1.0);
        unit_outward[..depth].fill(f64::from(is_periodic));
        let dark = Matter { source: &vec![0.0; outer], ..matter };
        carry(ring, dark, matches!(entering[0], Entering::Reflected), passed, unit_inward, unit_outward);
        let returning = |leaving: &[f64], unit: &[f64]| -> Vec<f64> {
            (0..depth).map(|k| leaving[k] / max(1.0 - unit[k], 1e-15)).collect()
        };
        let from_outward = returning(&outward[outer..], &unit_outward[outer..]);
        let from_inward = if is_periodic { returning(inward, unit_inward) } else { from_outward.clone() };
        for (intensity, unit, scale) in
            [(inward, unit_inward, from_inward), (outward, unit_outward, from_outward)]
        {
            intensity
                .iter_mut()
                .zip(&*unit)
                .zip(scale.iter().cycle())
                .for_each(|((it, unit), scale)| *it += unit * scale);
        }
    }
}

/// Carries intensities in from the outer edge and out again. The inner edge may be a `mirror`.
fn carry(
    ring: &Ring,
    matter: Matter,
    mirror: bool,
    passed: &mut Vec<f64>,
    inward: &mut [f64],
    outward: &mut [f64],
) {
    let (Matter { opacity, source, inverse_reach }, depth) =
        (matter, matter.opacity.len() / ring.paths.len());
    passed.resize(passed.len().max(opacity.len()), 0.0);
    sweep(&ring.paths, matter, depth, false, passed, inward);
    if mirror {
        outward[..depth].copy_from_slice(&inward[..depth]);
    }
    for (n, &turning) in ring.turning.iter().enumerate() {
        for k in n * depth..(n + 1) * depth {
            let (steady, absorbed) =
                turn(turning, opacity[k], passed[k], [inward[k + depth], outward[k], source[k]]);
            let [old, new] = relax(opacity[k], absorbed, inverse_reach);
            outward[k + depth] = old * outward[k + depth] + new * steady;
        }
    }
    let (turning, first) = (ring.turning.len(), ring.turning.len() * depth);
    let beyond = Matter { opacity: &opacity[first..], source: &source[first..], inverse_reach };
    sweep(&ring.paths[turning..], beyond, depth, true, &mut passed[first..], &mut outward[first..]);
}
