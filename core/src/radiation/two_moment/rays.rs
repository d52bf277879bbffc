//! The intensity along rays through a sphere or a slab, from which the moments are closed (Rampp & Janka 2002, §3.3).
//!
//! ```text
//! ∂I/∂(ct) + dI/ds = κ(S − I)
//! ```
//! The matter is at rest, and κ and S are constant in each zone. I is scaled so that isotropic radiation has I = E. A ray
//! stands for a *ring* of impact parameters, or in a slab for a range of cosines μ, and is weighted by the exact
//! integrals of 1, μ and μ² over that. Isotropic radiation then has a pressure of exactly E/3.

use crate::math::{exp, ln, max, min, square};
use crate::rows::add_scaled;
use crate::simd::{by_zone, trim, vectorised};

/// The rings that meet an inner edge, or cross a slab. They are equally wide in μ there.
const EDGE_RINGS: usize = 16;
/// The others reach from face to face, and are about this wide in ln r. A narrow shell still has [`FEWEST_RINGS`].
const RING_WIDTH: f64 = 0.04;
const FEWEST_RINGS: f64 = 48.0;
/// Nothing crosses a zone of this optical depth, and deeper ones would make subnormal numbers.
const OPAQUE: f64 = 100.0;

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

/// E, F/c and P of the rays.
#[derive(Default)]
pub(super) struct Moments {
    /// On each face, for each channel.
    pub faces: [Vec<f64>; 3],
    /// F/c and P of those that leave through each end.
    pub leaving: [[Vec<f64>; 2]; 2],
}

/// Across a zone, the intensity becomes `gain` × that which enters + `kept` × its own last value + `emitted`.
#[derive(Default)]
struct Crossing<Row = Vec<f64>> {
    gain: Row,
    kept: Row,
    emitted: Row,
}

/// One ring, from its innermost face outward.
#[derive(Default)]
struct Ring {
    /// Its greatest and least μ on each face.
    cosines: [Vec<f64>; 2],
    /// Its mean path through each zone.
    paths: Vec<f64>,
    through: Crossing,
    /// In its first zones, part of the ring turns round. These are the outward rays there: their gains from the face
    /// below and from the inward ray on their own, and what they keep and emit.
    turning: Vec<[f64; 4]>,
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

vectorised! {
    fn cross(paths: &[f64], opacity: &[f64], source: &[f64], inverse_reach: f64; Crossing { gain, kept, emitted }) {
        let depth = gain.len() / paths.len();
        by_zone!(depth, paths.len(), |n| [opacity] mut [gain] {
            (0..depth).for_each(|k| gain[k] = -min(opacity[k] * paths[n], OPAQUE));
        });
        trim!(gain.len(), opacity, source);
        trim!(mut gain.len(), kept, emitted);
        for k in 0..gain.len() {
            gain[k] = exp(gain[k]);
            emitted[k] = (1.0 - gain[k]) * source[k];
        }
        for k in 0..if inverse_reach > 0.0 { gain.len() } else { 0 } {
            let [old, new] = relax(opacity[k], 1.0 - gain[k], inverse_reach);
            (gain[k], kept[k], emitted[k]) = (new * gain[k], old, new * emitted[k]);
        }
    }

    fn renew(kept: &[f64], emitted: &[f64], intensity: &mut [f64]) {
        trim!(intensity.len(), kept, emitted);
        (0..intensity.len()).for_each(|k| intensity[k] = kept[k] * intensity[k] + emitted[k]);
    }

    /// Adds to each face what reaches it from the one before.
    fn sweep(depth: usize, gain: &[f64], is_outward: bool, intensity: &mut [f64]) {
        let zones = gain.len() / depth;
        for zone in (0..zones).map(|n| if is_outward { n } else { zones - 1 - n }) {
            let (low, high) = intensity[zone * depth..][..2 * depth].split_at_mut(depth);
            let (from, to, gain) = if is_outward { (low, high, &gain[zone * depth..]) } else { (high, low, &gain[zone * depth..]) };
            trim!(depth, from, gain);
            (0..depth).for_each(|k| to[k] += gain[k] * from[k]);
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
    /// Lays out the ring between two `borders`, and finds how it crosses each zone.
    fn lay(&mut self, borders: [Border; 2], shells: Shells, depth: usize, inverse_reach: f64) {
        let (first, Self { cosines, paths, through, turning }) = (borders[0].face, self);
        let (faces, opacity, source) =
            (&shells.faces[first..], &shells.opacity[first * depth..], &shells.source[first * depth..]);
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
        let [gain, kept, emitted] = [&mut through.gain, &mut through.kept, &mut through.emitted].map(|row| {
            row.resize(opacity.len(), 0.0);
            &mut row[..]
        });
        cross(paths, opacity, source, inverse_reach, Crossing { gain, kept, emitted });
        turning.clear();
        for n in 0..turning_zones {
            let stretch = (faces[n + 1] - faces[n]) / (radius(n + 1) - radius(n));
            let (chord, share) = (
                4.0 / 3.0 * radius(n + 1) * grazing(n) * stretch,
                min(square(grazing(n) / most[n + 1]), 1.0),
            );
            turning.extend((n * depth..(n + 1) * depth).map(|k| {
                let [passed, turned] = [(1.0 - share, paths[n]), (share, chord)]
                    .map(|(share, path)| share * exp(-min(opacity[k] * path, OPAQUE)));
                let absorbed = max(1.0 - (passed + turned), 0.0);
                let [old, new] = relax(opacity[k], absorbed, inverse_reach);
                [new * passed, new * turned, old, new * absorbed * source[k]]
            }));
        }
    }

    /// Replaces each face's last intensities with the part of the new ones that does not come from another face.
    fn emit(&self, depth: usize, remembers: bool, inward: &mut [f64], outward: &mut [f64]) {
        let (Crossing { kept, emitted, .. }, turning) = (&self.through, self.turning.len());
        let (turned, outward) = outward[depth..].split_at_mut(turning);
        for (intensity, first) in [(&mut inward[..emitted.len()], 0), (outward, turning)] {
            match remembers {
                true => renew(&kept[first..], &emitted[first..], intensity),
                false => intensity.copy_from_slice(&emitted[first..]),
            }
        }
        for (intensity, [.., kept, emitted]) in turned.iter_mut().zip(&self.turning) {
            *intensity = kept * *intensity + emitted;
        }
    }

    /// Carries intensities in from the outer edge and out again. The inner edge may be a `mirror`.
    fn carry(&self, depth: usize, mirror: bool, inward: &mut [f64], outward: &mut [f64]) {
        sweep(depth, &self.through.gain, false, inward);
        if mirror {
            outward[..depth].copy_from_slice(&inward[..depth]);
        }
        for (k, [passed, turned, ..]) in self.turning.iter().enumerate() {
            outward[k + depth] += passed * outward[k] + turned * inward[k + depth];
        }
        let turning = self.turning.len();
        sweep(depth, &self.through.gain[turning..], true, &mut outward[turning..]);
    }
}

impl Rays {
    /// For `depth` channels on a grid with these `faces`.
    pub fn new(faces: &[f64], is_spherical: bool, depth: usize) -> Self {
        let (last, has_edge) = (faces.len() - 1, !is_spherical || faces[0] > 0.0);
        let mut borders: Vec<_> = (0..=EDGE_RINGS * usize::from(has_edge))
            .rev()
            .map(|n| Border { face: 0, cosine: n as f64 / EDGE_RINGS as f64 })
            .collect();
        let (width, mut inner) = (min(RING_WIDTH, ln(faces[last] / faces[0]) / FEWEST_RINGS), faces[0]);
        for face in (1..=last).filter(|_| is_spherical) {
            if face == last || ln(0.5 * (faces[face] + faces[face + 1]) / inner) > width {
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
        let Self { borders, depth, ring, steady, response, moments } = self;
        let (depth, remembers) = (*depth, remembered.is_some());
        let (mut rest, inverse_reach) =
            remembered.map_or((&mut [][..], 0.0), |(all, reach)| (all, 1.0 / reach));
        moments.faces = [(); 3].map(|()| vec![0.0; shells.faces.len() * depth]);
        moments.leaving = [(); 2].map(|()| [(); 2].map(|()| vec![0.0; depth]));
        steady.resize(2 * shells.faces.len() * depth, 0.0);
        for borders in borders.windows(2) {
            let (first, length) = (borders[0].face, (shells.faces.len() - borders[0].face) * depth);
            ring.lay([borders[0], borders[1]], shells, depth, inverse_reach);
            let intensities = rest.split_off_mut(..2 * length).unwrap_or(&mut steady[..2 * length]);
            let (inward, outward) = intensities.split_at_mut(length);
            ring.emit(depth, remembers, inward, outward);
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
            ring.carry(depth, mirror, inward, outward);
            if !matches!(shells.entering[1], Entering::Isotropic(_)) {
                close_loop(ring, depth, [inner, shells.entering[1]], response, inward, outward);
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
    ring: &Ring,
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
    ring.carry(depth, matches!(entering[0], Entering::Reflected), unit_inward, unit_outward);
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
