//! The intensity along rays through a sphere or a slab, from which the moments are closed (Rampp & Janka 2002, §3.3).
//!
//! ```text
//! ∂I/∂(ct) + dI/ds = κ(S − I)
//! ```
//! The matter is at rest, and κ and S are constant in each zone. I is scaled so that isotropic radiation has I = E. A ray
//! stands for a *ring* of impact parameters, or in a slab for a range of cosines μ, and is weighted by the exact
//! integrals of 1, μ and μ² over that. Isotropic radiation then has a pressure of exactly E/3.

mod ring;
mod steady;
mod stored;
mod transmission;

use crate::math::{ln, min};
use ring::{Border, Ring};
use steady::Steady;
use stored::Stored;

/// The rings that meet an inner edge, or cross a slab. They are equally wide in μ there.
const EDGE_RINGS: usize = 16;
/// The others reach from face to face, and are about this wide in ln r. A narrow shell still has [`FEWEST_RINGS`].
const RING_WIDTH: f64 = 0.04;
const FEWEST_RINGS: f64 = 48.0;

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

pub(super) struct Rays {
    borders: Vec<Border>,
    depth: usize,
    ring: Ring,
    steady: Steady,
    stored: Stored,
    pub moments: Moments,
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
        let (ring, steady, stored, moments) = Default::default();
        Self { borders, depth, ring, steady, stored, moments }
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
        let (Self { borders, ring, steady, stored, moments, .. }, depth) = (self, shells.depth());
        moments.faces = [(); 3].map(|()| vec![0.0; shells.faces.len() * depth]);
        moments.leaving = [(); 2].map(|()| [(); 2].map(|()| vec![0.0; depth]));
        // Both ways give the same bits, and the page's download has room for only one.
        if let (None, Entering::Isotropic(outer)) = (&remembered, shells.entering[1])
            && !cfg!(target_arch = "wasm32")
        {
            steady.begin(shells, outer);
            ring.each(borders, shells, |ring| steady.follow(ring));
            return steady.finish(moments);
        }
        let (mut rest, inverse_reach) =
            remembered.map_or((&mut [][..], 0.0), |(all, reach)| (all, 1.0 / reach));
        let mut forgotten = vec![0.0; if rest.is_empty() { 2 * shells.faces.len() * depth } else { 0 }];
        ring.each(borders, shells, |ring| {
            let length = 2 * (shells.faces.len() - ring.first) * depth;
            let intensities = rest.split_off_mut(..length).unwrap_or_else(|| &mut forgotten[..length]);
            stored.follow(ring, shells, inverse_reach, intensities, moments);
        });
    }
}

#[cfg(test)]
mod tests {
    use super::{Entering, Rays, Shells};

    #[test]
    fn steady_rays_are_stored_ones_that_light_has_had_forever_to_renew() {
        for (depth, is_spherical, inner) in
            [(1, true, 0.0), (11, true, 0.0), (16, true, 2.0), (3, false, 0.0)]
        {
            let faces: Vec<_> = (0..=41).map(|n| inner + f64::from(n * (n + 9)) / 50.0).collect();
            let varied =
                |step: usize| (0..41 * depth).map(|n| (1 + n * step % 17) as f64 / 40.0).collect::<Vec<_>>();
            let (opacity, source) = (varied(5), varied(7));
            for entering in [Entering::Reflected, Entering::Isotropic(&opacity[..depth])] {
                let (radii, entering) =
                    (is_spherical.then_some(&faces[..]), [entering, Entering::Isotropic(&source[..depth])]);
                let shells = Shells { faces: &faces, radii, opacity: &opacity, source: &source, entering };
                let [mut steady, mut stored] = [(); 2].map(|()| Rays::new(&faces, is_spherical, true, depth));
                steady.trace(shells, None);
                stored.trace(shells, Some((&mut vec![0.0; stored.count(faces.len())], f64::INFINITY)));
                assert!(steady.moments.faces[0][depth..].iter().all(|&energy| energy > 0.0));
                assert_eq!(steady.moments.faces, stored.moments.faces);
                assert_eq!(steady.moments.leaving, stored.moments.leaving);
            }
        }
    }
}
