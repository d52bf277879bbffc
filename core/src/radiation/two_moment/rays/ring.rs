//! The geometry of one ring of rays.

use super::Shells;
use crate::math::{max, min, square};
use crate::simd::{trim, vectorised};

/// The ray between two rings: the innermost face that it meets, and its μ there.
#[derive(Clone, Copy)]
pub(super) struct Border {
    pub face: usize,
    pub cosine: f64,
}

/// One ring, from its innermost face outward.
#[derive(Default)]
pub(super) struct Ring {
    /// That face, and whether it is the grid's inner edge and the ring meets it.
    pub first: usize,
    pub meets_edge: bool,
    /// Its greatest and least μ on each face, and half the integrals of 1, μ and μ² between them.
    cosines: [Vec<f64>; 2],
    pub weights: [Vec<f64>; 3],
    /// Its mean path through each zone.
    pub paths: Vec<f64>,
    /// In its first zones, part of the ring turns round. These are the share of the outward rays there that has turned,
    /// and its mean path.
    pub turning: Vec<[f64; 2]>,
}

/// The mean path through a zone that has this `width`, given the `radii` of its faces and the sums of two `cosines` on each.
#[inline(always)]
fn path(width: f64, radii: [f64; 2], cosines: [f64; 2]) -> f64 {
    2.0 * width * (radii[0] + radii[1]) / (radii[0] * cosines[0] + radii[1] * cosines[1])
}

vectorised! {
    fn find_cosines(border: Border, radii: &[f64], cosines: &mut [f64]) {
        let inner = radii[0];
        for (cosine, &radius) in cosines.iter_mut().zip(radii) {
            *cosine = ((radius - inner) * (radius + inner) + square(inner * border.cosine)).sqrt() / max(radius, 1e-100);
        }
    }

    fn find_paths(faces: &[f64], radii: &[f64], most: &[f64], least: &[f64], paths: &mut [f64]) {
        trim!(paths.len() + 1, faces, radii, most, least);
        for n in 0..paths.len() {
            paths[n] = path(faces[n + 1] - faces[n], [radii[n], radii[n + 1]], [most[n] + least[n], most[n + 1] + least[n + 1]]);
        }
    }

    fn find_weights(most: &[f64], least: &[f64], energy: &mut [f64], flux: &mut [f64], pressure: &mut [f64]) {
        trim!(mut most.len(), energy, flux, pressure);
        for (n, (a, b)) in most.iter().zip(least).enumerate() {
            energy[n] = 0.5 * (a - b);
            flux[n] = 0.25 * (a - b) * (a + b);
            pressure[n] = (1.0 / 6.0) * (a - b) * (a * a + a * b + b * b);
        }
    }
}

impl Ring {
    /// Lays out the ring between each two neighbouring `borders` in turn, and lets `follow` use it.
    pub fn each(&mut self, borders: &[Border], shells: Shells, mut follow: impl FnMut(&Self)) {
        let slab = vec![1.0; shells.faces.len()];
        self.lay_border(borders[0], shells);
        for borders in borders.windows(2) {
            self.cosines.swap(0, 1);
            self.lay_border(borders[1], shells);
            self.lay([borders[0], borders[1]], shells.faces, shells.radii.unwrap_or(&slab));
            follow(self);
        }
    }

    /// Sets the least μ on every face of the grid. It is zero within the border.
    fn lay_border(&mut self, border: Border, shells: Shells) {
        let least = &mut self.cosines[1];
        least.clear();
        least.resize(shells.faces.len(), if shells.radii.is_some() { 0.0 } else { border.cosine });
        if let Some(radii) = shells.radii {
            find_cosines(border, &radii[border.face..], &mut least[border.face..]);
        }
    }

    fn lay(&mut self, borders: [Border; 2], faces: &[f64], radii: &[f64]) {
        (self.first, self.meets_edge) = (borders[0].face, borders[0].cosine > 0.0);
        let [faces, radii, most, least] =
            [faces, radii, &self.cosines[0], &self.cosines[1]].map(|all| &all[self.first..]);
        self.weights.iter_mut().for_each(|weights| weights.resize(faces.len(), 0.0));
        let [energy, flux, pressure] = &mut self.weights;
        find_weights(most, least, energy, flux, pressure);
        self.paths.resize(faces.len() - 1, 0.0);
        find_paths(faces, radii, most, least, &mut self.paths);
        self.turning.clear();
        for n in 0..borders[1].face - self.first {
            let (width, [low, high]) = (faces[n + 1] - faces[n], [radii[n], radii[n + 1]]);
            // The μ, on the zone's outer face, of the ray that grazes its inner one.
            let grazing = ((high - low) * (high + low)).sqrt() / high;
            self.paths[n] = path(width, [low, high], [most[n] + least[n], most[n + 1] + grazing]);
            let chord = 4.0 / 3.0 * high * grazing * (width / (high - low));
            self.turning.push([min(square(grazing / most[n + 1]), 1.0), chord]);
        }
    }
}
