//! The intensity along rays through a sphere or a slab, from which the moments are closed (Rampp & Janka 2002, §3.3).
//!
//! ```text
//! ∂I/∂(ct) + dI/ds = κ(S − I)
//! ```
//! The matter is at rest, and κ and S are constant in each zone. I is scaled so that isotropic radiation has I = E. A ray
//! stands for a *ring* of impact parameters, or in a slab for a range of cosines μ, and is weighted by the exact
//! integrals of 1, μ and μ² over that. Isotropic radiation then has a pressure of exactly E/3.

use crate::math::{ln, max, min, square};
use crate::rows::add_scaled;
use crate::simd::{by_zone, trim, vectorised};

/// The rings that meet an inner edge, or cross a slab. They are equally wide in μ there.
const EDGE_RINGS: usize = 16;
/// The others reach from face to face, and are about this wide in ln r. A narrow shell still has [`FEWEST_RINGS`].
const RING_WIDTH: f64 = 0.04;
const FEWEST_RINGS: f64 = 48.0;

/// The ray between two rings: the innermost face that it meets, and its μ there.
#[derive(Clone, Copy)]
struct Border {
    face: usize,
    cosine: f64,
}

/// What enters the grid at one end.
#[derive(Clone, Copy)]
pub(super) enum Entering<'a> {
    Reflected,
    Periodic,
    Isotropic(&'a [f64]),
}

/// The matter that rays cross. Its arrays have a value for each zone of the grid and each channel.
#[derive(Clone, Copy)]
pub(super) struct Shells<'a> {
    pub faces: &'a [f64],
    /// Each face's radius over its lapse, in which rays are straight. It must rise. A slab has none.
    pub radii: Option<&'a [f64]>,
    pub opacity: &'a [f64],
    pub source: &'a [f64],
    pub entering: [Entering<'a>; 2],
}

impl Shells<'_> {
    /// The number of channels.
    pub fn depth(&self) -> usize {
        self.opacity.len() / (self.faces.len() - 1)
    }
}

/// E, F/c and P of the rays.
#[derive(Default)]
pub(super) struct Moments {
    /// On each face, for each channel.
    pub faces: [Vec<f64>; 3],
    /// F/c and P of those that leave through each end.
    pub leaving: [[Vec<f64>; 2]; 2],
}

/// One ring, from its innermost face outward.
#[derive(Default)]
struct Ring {
    /// Its greatest and least μ on each face.
    cosines: [Vec<f64>; 2],
    /// Its mean path through each zone.
    paths: Vec<f64>,
    /// In its first zones, part of the ring turns round. These are the share of the outward rays there that has turned,
    /// and its mean path.
    turning: Vec<[f64; 2]>,
    /// The share of each channel that crosses each zone.
    passed: Vec<f64>,
}

pub(super) struct Rays {
    borders: Vec<Border>,
    depth: usize,
    ring: Ring,
    /// A ring's steady intensities, and its answer to an intensity of one that enters.
    steady: Vec<f64>,
    response: Vec<f64>,
    pub moments: Moments,
}

/// Backward Euler over a time `reach`/c, for a ray that would steadily lose the share `absorbed`: the weights of its last
/// value and of its steady one. Uniform matter then changes all rays alike.
#[inline(always)]
fn relax(opacity: f64, absorbed: f64, inverse_reach: f64) -> [f64; 2] {
    let kept = absorbed * inverse_reach / (absorbed * inverse_reach + opacity);
    [kept, 1.0 - kept]
}

/// e⁻ˣ to 1e-5, as the 16th power of its cubic. It reaches zero at an optical `depth` of 26.
#[inline(always)]
fn transmission(depth: f64) -> f64 {
    let part = depth * (1.0 / 16.0);
    square(square(square(square(max(1.0 - part * (1.0 - part * (0.5 - part * (1.0 / 6.0))), 0.0)))))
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
        // Many tiles leave each a channel or two, for which a loop of unknown length is mostly overhead.
        match depth {
            1 => cross(paths, matter, 1, is_outward, passed, intensity),
            2 => cross(paths, matter, 2, is_outward, passed, intensity),
            _ => cross(paths, matter, depth, is_outward, passed, intensity),
        }
    }

    fn add_moments(cosines: [&[f64]; 2], inward: &[f64], outward: &[f64], energy: &mut [f64], flux: &mut [f64], pressure: &mut [f64]) {
        let (depth, [most, least]) = (inward.len() / cosines[0].len(), cosines);
        trim!(most.len(), least);
        by_zone!(depth, most.len(), |n| [inward, outward] mut [energy, flux, pressure] {
            let weights = weights(most[n], least[n]);
            for k in 0..depth {
                energy[k] += weights[0] * (outward[k] + inward[k]);
                flux[k] += weights[1] * (outward[k] - inward[k]);
                pressure[k] += weights[2] * (outward[k] + inward[k]);
            }
        })
    }

    fn find_cosines(border: Border, radii: &[f64], cosines: &mut [f64]) {
        let inner = radii[0];
        for (cosine, &radius) in cosines.iter_mut().zip(radii) {
            *cosine = ((radius - inner) * (radius + inner) + square(inner * border.cosine)).sqrt() / max(radius, 1e-100);
        }
    }
}

/// Half the integrals of 1, μ and μ² from `b` to `a`.
#[inline(always)]
fn weights(a: f64, b: f64) -> [f64; 3] {
    [0.5 * (a - b), 0.25 * (a - b) * (a + b), (1.0 / 6.0) * (a - b) * (a * a + a * b + b * b)]
}

impl Ring {
    /// Lays out the ring between two `borders`.
    fn lay(&mut self, borders: [Border; 2], shells: Shells) {
        let (first, Self { cosines, paths, turning, .. }) = (borders[0].face, self);
        let faces = &shells.faces[first..];
        for (cosines, border) in cosines.iter_mut().zip(borders) {
            cosines.clear();
            cosines.resize(faces.len(), if shells.radii.is_some() { 0.0 } else { border.cosine });
            if let Some(radii) = shells.radii {
                find_cosines(border, &radii[border.face..], &mut cosines[border.face - first..]);
            }
        }
        let radius = |face: usize| shells.radii.map_or(1.0, |radii| radii[first + face]);
        let ([most, least], turning_zones) = (&*cosines, borders[1].face - first);
        // The μ, on a zone's outer face, of the ray that grazes its inner one.
        let grazing =
            |n: usize| ((radius(n + 1) - radius(n)) * (radius(n + 1) + radius(n))).sqrt() / radius(n + 1);
        paths.clear();
        paths.extend((0..faces.len() - 1).map(|n| {
            let outer = most[n + 1] + if n < turning_zones { grazing(n) } else { least[n + 1] };
            2.0 * (faces[n + 1] - faces[n]) * (radius(n) + radius(n + 1))
                / (radius(n) * (most[n] + least[n]) + radius(n + 1) * outer)
        }));
        turning.clear();
        turning.extend((0..turning_zones).map(|n| {
            let stretch = (faces[n + 1] - faces[n]) / (radius(n + 1) - radius(n));
            [min(square(grazing(n) / most[n + 1]), 1.0), 4.0 / 3.0 * radius(n + 1) * grazing(n) * stretch]
        }));
    }

    /// Carries intensities in from the outer edge and out again. The inner edge may be a `mirror`.
    fn carry(&mut self, matter: Matter, depth: usize, mirror: bool, inward: &mut [f64], outward: &mut [f64]) {
        let Matter { opacity, source, inverse_reach } = matter;
        self.passed.resize(self.passed.len().max(opacity.len()), 0.0);
        sweep(&self.paths, matter, depth, false, &mut self.passed, inward);
        if mirror {
            outward[..depth].copy_from_slice(&inward[..depth]);
        }
        for (n, &[share, chord]) in self.turning.iter().enumerate() {
            for k in n * depth..(n + 1) * depth {
                let (passed, turned) =
                    ((1.0 - share) * self.passed[k], share * transmission(opacity[k] * chord));
                let absorbed = max(1.0 - (passed + turned), 0.0);
                let steady = passed * outward[k] + turned * inward[k + depth] + absorbed * source[k];
                let [old, new] = relax(opacity[k], absorbed, inverse_reach);
                outward[k + depth] = old * outward[k + depth] + new * steady;
            }
        }
        let (turning, first) = (self.turning.len(), self.turning.len() * depth);
        let beyond = Matter { opacity: &opacity[first..], source: &source[first..], inverse_reach };
        sweep(&self.paths[turning..], beyond, depth, true, &mut self.passed[first..], &mut outward[first..]);
    }
}

impl Rays {
    /// For `depth` channels on a grid with these `faces`. If they are to move, each ring is two zones wide.
    pub fn new(faces: &[f64], is_spherical: bool, moves: bool, depth: usize) -> Self {
        let (last, has_edge) = (faces.len() - 1, !is_spherical || faces[0] > 0.0);
        let mut borders: Vec<_> = (0..=EDGE_RINGS * usize::from(has_edge))
            .rev()
            .map(|n| Border { face: 0, cosine: n as f64 / EDGE_RINGS as f64 })
            .collect();
        let (width, mut inner) = (min(RING_WIDTH, ln(faces[last] / faces[0]) / FEWEST_RINGS), faces[0]);
        for face in (1..=last).filter(|_| is_spherical) {
            let is_wide = || {
                if moves { face % 2 == 0 } else { ln(0.5 * (faces[face] + faces[face + 1]) / inner) > width }
            };
            if face == last || is_wide() {
                borders.push(Border { face, cosine: 0.0 });
                inner = faces[face];
            }
        }
        let (ring, steady, response, moments) = Default::default();
        Self { borders, depth, ring, steady, response, moments }
    }

    /// The intensities of every ring, for radiation that is isotropic with this `energy` on each face.
    pub fn isotropic(&self, energy: &[f64]) -> Vec<f64> {
        let rings = self.borders.windows(2).map(|ring| &energy[ring[0].face * self.depth..]);
        rings.flat_map(|ring| [ring, ring]).flatten().copied().collect()
    }

    /// How many intensities that is, for so many `faces`.
    pub fn count(&self, faces: usize) -> usize {
        self.borders.windows(2).map(|ring| 2 * (faces - ring[0].face) * self.depth).sum()
    }

    /// Finds the moments: of the steady intensities, or of the `remembered` ones after light has gone a further distance.
    pub fn trace(&mut self, shells: Shells, remembered: Option<(&mut [f64], f64)>) {
        let (Self { borders, ring, steady, response, moments, .. }, depth) = (self, shells.depth());
        let (mut rest, inverse_reach) =
            remembered.map_or((&mut [][..], 0.0), |(all, reach)| (all, 1.0 / reach));
        moments.faces = [(); 3].map(|()| vec![0.0; shells.faces.len() * depth]);
        moments.leaving = [(); 2].map(|()| [(); 2].map(|()| vec![0.0; depth]));
        steady.resize(2 * shells.faces.len() * depth, 0.0);
        for borders in borders.windows(2) {
            let (first, length) = (borders[0].face, (shells.faces.len() - borders[0].face) * depth);
            ring.lay([borders[0], borders[1]], shells);
            let matter = Matter {
                opacity: &shells.opacity[first * depth..],
                source: &shells.source[first * depth..],
                inverse_reach,
            };
            let intensities = rest.split_off_mut(..2 * length).unwrap_or(&mut steady[..2 * length]);
            let (inward, outward) = intensities.split_at_mut(length);
            // Only rings that meet the inner edge see it.
            let inner = if borders[0].cosine > 0.0 { shells.entering[0] } else { Entering::Reflected };
            let (mirror, outer_face) = (matches!(inner, Entering::Reflected), length - depth..length);
            for (entering, edge) in
                [(inner, &mut outward[..depth]), (shells.entering[1], &mut inward[outer_face.clone()])]
            {
                match entering {
                    Entering::Isotropic(intensity) => edge.copy_from_slice(intensity),
                    _ => edge.fill(0.0),
                }
            }
            ring.carry(matter, depth, mirror, inward, outward);
            if !matches!(shells.entering[1], Entering::Isotropic(_)) {
                close_loop(ring, matter, depth, [inner, shells.entering[1]], response, inward, outward);
            }
            let ([most, least], [energy, flux, pressure]) =
                (&ring.cosines, moments.faces.each_mut().map(|sums| &mut sums[first * depth..]));
            add_moments([most, least], inward, outward, energy, flux, pressure);
            let ends = [(0, &inward[..depth]), (most.len() - 1, &outward[outer_face])];
            for (sums, (face, leaving)) in moments.leaving.iter_mut().zip(ends) {
                let weights = &weights(most[face], least[face])[1..];
                sums.iter_mut().zip(weights).for_each(|(sums, &weight)| add_scaled(weight, leaving, sums));
            }
        }
    }
}

/// Adds what comes back in at an outer edge that reflects or is periodic. The rays are linear in that.
fn close_loop(
    ring: &mut Ring,
    matter: Matter,
    depth: usize,
    entering: [Entering; 2],
    response: &mut Vec<f64>,
    inward: &mut [f64],
    outward: &mut [f64],
) {
    let (outer, is_periodic) = (inward.len() - depth, matches!(entering[1], Entering::Periodic));
    response.clear();
    response.resize(2 * inward.len(), 0.0);
    let (unit_inward, unit_outward) = response.split_at_mut(inward.len());
    unit_inward[outer..].fill(1.0);
    unit_outward[..depth].fill(f64::from(is_periodic));
    let dark = Matter { source: &vec![0.0; outer], ..matter };
    ring.carry(dark, depth, matches!(entering[0], Entering::Reflected), unit_inward, unit_outward);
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
