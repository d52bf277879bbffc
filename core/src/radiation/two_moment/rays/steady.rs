//! Steady rays on a grid whose outer edge is open, as a star's is. They need not be stored, so a few channels go in and out
//! again together, and stay in the processor's registers.

use super::ring::Ring;
use super::transmission::{PART, root, turn, whole};
use super::{Entering, Moments, Shells};
use crate::simd::{trim, vectorised};
use std::array::from_fn;
use std::ops::Range;

const LANES: usize = 8;

/// A value for each channel of a batch.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Lanes([f64; LANES]);

/// Some consecutive channels.
#[derive(Default)]
struct Batch {
    channels: Range<usize>,
    /// The opacity and the source in each zone.
    matter: Vec<[Lanes; 2]>,
    /// The intensity that enters at the inner edge, unless that reflects, and that at the outer one.
    entering: (Option<Lanes>, Lanes),
    /// As in [`Moments`].
    faces: Vec<[Lanes; 3]>,
    leaving: [[Lanes; 2]; 2],
}

#[derive(Default)]
pub(super) struct Steady {
    batches: Vec<Batch>,
    /// What each zone of a ring emits, the inward intensity on its outer face, and the share that crosses it.
    way_in: Vec<[Lanes; 2]>,
    passed: Vec<[f64; LANES]>,
}

/// The lanes that `value` gives.
#[inline(always)]
fn lanes(value: impl Fn(usize) -> f64) -> Lanes {
    let mut lanes = Lanes::default();
    (0..LANES).for_each(|k| lanes.0[k] = value(k));
    lanes
}

#[inline(always)]
fn add_moments(weights: [f64; 3], Lanes(inward): Lanes, Lanes(outward): Lanes, sums: &mut [Lanes; 3]) {
    sums[0] = lanes(|k| sums[0].0[k] + weights[0] * (outward[k] + inward[k]));
    sums[1] = lanes(|k| sums[1].0[k] + weights[1] * (outward[k] - inward[k]));
    sums[2] = lanes(|k| sums[2].0[k] + weights[2] * (outward[k] + inward[k]));
}

vectorised! {
    /// The [`root`] of the share that crosses each zone. Its chain of products is too long for one loop to keep the processor busy.
    fn find_roots(paths: &[f64], matter: &[[Lanes; 2]], roots: &mut [[f64; LANES]]) {
        for ((parts, [opacity, _]), path) in roots.iter_mut().zip(matter).zip(paths) {
            *parts = lanes(|k| opacity.0[k] * (path * PART)).0;
        }
        roots[..paths.len()].as_flattened_mut().iter_mut().for_each(|part| *part = root(*part));
    }

    /// Carries what enters at the `outer` edge to a ring's innermost face, and turns the roots into the shares `passed`.
    fn go_in(passed: &mut [[f64; LANES]], matter: &[[Lanes; 2]], outer: Lanes, way_in: &mut [[Lanes; 2]]) -> Lanes {
        trim!(mut matter.len(), passed, way_in);
        let mut inward = outer;
        for n in (0..matter.len()).rev() {
            passed[n] = lanes(|k| whole(passed[n][k])).0;
            let ([_, Lanes(source)], passed) = (matter[n], passed[n]);
            let emitted = lanes(|k| (1.0 - passed[k]) * source[k]);
            way_in[n] = [emitted, inward];
            inward = lanes(|k| passed[k] * inward.0[k] + emitted.0[k]);
        }
        inward
    }

    /// Carries an intensity through some zones, and adds to the `sums` on their outer faces.
    fn go_out(weights: [&[f64]; 3], passed: &[[f64; LANES]], way_in: &[[Lanes; 2]], inner: Lanes, sums: &mut [[Lanes; 3]]) -> Lanes {
        let ([energy, flux, pressure], mut outward) = (weights, inner);
        trim!(sums.len(), energy, flux, pressure, passed, way_in);
        for n in 0..sums.len() {
            let ([Lanes(emitted), inward], passed) = (way_in[n], passed[n]);
            outward = lanes(|k| passed[k] * outward.0[k] + emitted[k]);
            add_moments([energy[n], flux[n], pressure[n]], inward, outward, &mut sums[n]);
        }
        outward
    }
}

impl Batch {
    fn fill(&mut self, channels: Range<usize>, shells: Shells, outer: &[f64]) {
        let own = |all: &[f64]| lanes(|k| all[channels.clone()].get(k).copied().unwrap_or(0.0));
        let zones = shells.opacity.chunks(shells.depth()).zip(shells.source.chunks(shells.depth()));
        self.matter.clear();
        self.matter.extend(zones.map(|(opacity, source)| [own(opacity), own(source)]));
        self.entering = match shells.entering[0] {
            Entering::Isotropic(inner) => (Some(own(inner)), own(outer)),
            _ => (None, own(outer)),
        };
        self.faces.clear();
        self.faces.resize(shells.faces.len(), Default::default());
        (self.channels, self.leaving) = (channels, Default::default());
    }

    fn follow(&mut self, ring: &Ring, passed: &mut [[f64; LANES]], way_in: &mut [[Lanes; 2]]) {
        let (matter, sums) = (&self.matter[ring.first..], &mut self.faces[ring.first..]);
        let weights = |face: usize| from_fn(|moment| ring.weights[moment][face]);
        find_roots(&ring.paths, matter, passed);
        let innermost = go_in(passed, matter, self.entering.1, way_in);
        let mut outward = self.entering.0.filter(|_| ring.meets_edge).unwrap_or(innermost);
        add_moments(weights(0), innermost, outward, &mut sums[0]);
        for (n, &turning) in ring.turning.iter().enumerate() {
            let ([Lanes(opacity), Lanes(source)], [_, inward], passed) = (matter[n], way_in[n], passed[n]);
            outward =
                lanes(|k| turn(turning, opacity[k], passed[k], [inward.0[k], outward.0[k], source[k]]).0);
            add_moments(weights(n + 1), inward, outward, &mut sums[n + 1]);
        }
        let turned = ring.turning.len();
        let beyond = ring.weights.each_ref().map(|weights| &weights[turned + 1..]);
        outward = go_out(beyond, &passed[turned..], &way_in[turned..], outward, &mut sums[turned + 1..]);
        for (sums, (face, leaving)) in
            self.leaving.iter_mut().zip([(0, innermost), (ring.paths.len(), outward)])
        {
            *sums = from_fn(|n| lanes(|k| sums[n].0[k] + weights(face)[n + 1] * leaving.0[k]));
        }
    }
}

impl Steady {
    /// Starts new sums. The intensity that enters at the `outer` edge is isotropic.
    pub fn begin(&mut self, shells: Shells, outer: &[f64]) {
        self.way_in.resize(shells.faces.len(), Default::default());
        self.passed.resize(shells.faces.len(), Default::default());
        self.batches.resize_with(shells.depth().div_ceil(LANES), Default::default);
        for (batch, first) in self.batches.iter_mut().zip((0..).step_by(LANES)) {
            batch.fill(first..shells.depth().min(first + LANES), shells, outer);
        }
    }

    pub fn follow(&mut self, ring: &Ring) {
        self.batches.iter_mut().for_each(|batch| batch.follow(ring, &mut self.passed, &mut self.way_in));
    }

    /// Writes the sums over the rings that it has followed.
    pub fn finish(&self, moments: &mut Moments) {
        for Batch { channels, faces, leaving, .. } in &self.batches {
            let write = |from: &Lanes, to: &mut [f64]| {
                to[channels.clone()].copy_from_slice(&from.0[..channels.len()])
            };
            for (moment, all) in moments.faces.iter_mut().enumerate() {
                let depth = all.len() / faces.len();
                all.chunks_mut(depth).zip(faces).for_each(|(to, from)| write(&from[moment], to));
            }
            leaving
                .iter()
                .flatten()
                .zip(moments.leaving.iter_mut().flatten())
                .for_each(|(from, to)| write(from, to));
        }
    }
}
