//! A cap on the flux outside a channel's neutrinosphere or photosphere, of radius R (Bruenn et al. 2020).
//!
//! Where the opacity falls fast, a limiter lets radiation stream at once. In truth it fills the cone in which the
//! sphere is seen, so that
//!
//! ```text
//! F/cE ≤ (1 + μ)/2,    μ² = 1 − (R α(r) / r α(R))²
//! ```

use crate::math::{max, min, square};
use crate::mesh::{Field, Layout, Mesh, Span};
use crate::parallel::Tile;
use crate::radiation::Lapse;
use crate::simd::{by_zone, trim, vectorised};

/// The optical depth of the sphere.
const DEPTH: f64 = 2.0 / 3.0;

/// R/α(R) for each of a tile's rows and each channel; zero if all of the row is thin.
pub(super) struct Cone(Vec<f64>);

vectorised! {
    fn cap(impacts: &[f64], inverse_radii: &[f64], slope: &[f64], lengths: &mut [f64]) {
        let depth = impacts.len();
        trim!(depth, impacts);
        by_zone!(depth, inverse_radii.len(), |n| [slope] mut [lengths] {
            for k in 0..depth {
                let cosine = max(1.0 - square(impacts[k] * inverse_radii[n]), 0.0).sqrt();
                lengths[k] = min(0.5 * (1.0 + cosine) / slope[k], lengths[k]);
            }
        })
    }
}

impl Cone {
    pub fn new(layout: Layout, channels: usize) -> Self {
        Self(vec![0.0; layout.zones[1] * channels])
    }

    /// Finds the spheres, from the outermost tile of each row inward, and tells those outside. Collective.
    pub fn update(&mut self, tile: &Tile, lapse: &Lapse, opacity: &Field) {
        let (mesh, depth, [inner, outer]) =
            (&tile.mesh, opacity.depth(), [0, 1].map(|side| tile.neighbour(0, side)));
        let mut found = vec![0.0; 2 * self.0.len()];
        outer.inspect(|&rank| tile.communicator.receive(rank, &mut found));
        let (depths, impacts) = found.split_at_mut(self.0.len());
        for ((row, depths), impacts) in
            mesh.layout.rows().zip(depths.chunks_mut(depth)).zip(impacts.chunks_mut(depth))
        {
            for zone in (0..row.len).rev().map(|n| row.zone(n)) {
                let (face, width) = (mesh.faces[0][zone.i + 1], mesh.along[0].width.row(zone).at(0));
                for (k, &opacity) in opacity.at(zone).iter().enumerate() {
                    if depths[k] < DEPTH && depths[k] + opacity * width >= DEPTH {
                        let inward = (DEPTH - depths[k]) / (opacity * width);
                        let [low, high] = [0, 1].map(|side| lapse.on_face(mesh, 0, zone.i + side));
                        impacts[k] = (face - inward * width) / (high + inward * (low - high));
                    }
                    depths[k] += opacity * width;
                }
            }
        }
        self.0.copy_from_slice(impacts);
        if let Some(rank) = inner {
            tile.communicator.send(rank, &found);
            tile.communicator.receive(rank, &mut self.0);
        }
        outer.inspect(|&rank| tile.communicator.send(rank, &self.0));
    }

    /// Caps the diffusion `lengths` on some `faces` along x1, where |∇E|/E is `slope`.
    pub fn limit(&self, mesh: &Mesh, lapse: &Lapse, faces: Span, slope: &[f64], lengths: &mut [f64]) {
        let depth = lengths.len() / faces.len;
        let inverse = |column: usize| lapse.on_face(mesh, 0, column) / max(mesh.faces[0][column], 1e-100);
        let inverse_radii: Vec<f64> = (faces.i..faces.i + faces.len).map(inverse).collect();
        cap(&self.0[(faces.j - mesh.layout.ghosts[1]) * depth..][..depth], &inverse_radii, slope, lengths);
    }
}
