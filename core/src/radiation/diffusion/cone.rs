//! Bounds on the flux outside a channel's neutrinosphere or photosphere, of radius R (Bruenn et al. 2020).
//!
//! Where the opacity falls fast, a limiter lets radiation stream at once. In truth it fills the cone in which the
//! sphere is seen, so that
//!
//! ```text
//! F/cE ≤ (1 + μ)/2,    μ² = 1 − (R α(r) / r α(R))²
//! ```
//! And on its way out it thins, as the spheres grow and as in Eddington's atmosphere. Both parts fade to nothing at R:
//!
//! ```text
//! −d ln E/dr ≥ 2μ/r + κ (1 − 3τ/2)/(τ + 2/3)
//! ```
//! In the frame of the gas E may not: it jumps up across an accretion shock, by the Doppler effect. Diffusion cannot climb
//! that step, and would dam the radiation behind it. So the limiter is shown no slope below that one, and the flux is then
//! carried from the inner zone.

use crate::math::{max, min, square};
use crate::mesh::{Direction, Field, Layout, Mesh, Span};
use crate::parallel::Tile;
use crate::radiation::FAINTEST;
use crate::radiation::medium::Medium;
use crate::simd::{by_zone, trim, vectorised};

/// The optical depth of the sphere.
const DEPTH: f64 = 2.0 / 3.0;

pub(super) struct Cone {
    /// R/α(R) for each of a tile's rows and each channel; zero if all of the row is thin.
    impacts: Vec<f64>,
    /// On each face along x1: μ, and the least −d ln E/dr, which is zero where there is none.
    cosines: Field,
    least: Field,
    /// Whether radiation leaves through the outer edge. If not, it need not thin.
    is_open: bool,
}

vectorised! {
    /// `least` comes in as τ.
    fn find_bounds(mesh: &Mesh, medium: &Medium, faces: Span, impacts: &[f64], cosines: &mut [f64], least: &mut [f64]) {
        let (depth, below, above) = (impacts.len(), medium.total.at(faces.below(0)), medium.total.at(faces));
        by_zone!(depth, faces.len, |n| [below, above] mut [cosines, least] {
            let inverse = 1.0 / max(mesh.faces[0][faces.i + n], 1e-100);
            let lapse = medium.lapse.on_face(mesh, 0, faces.i + n);
            for k in 0..depth {
                cosines[k] = max(1.0 - square(impacts[k] * (lapse * inverse)), 0.0).sqrt();
                let escape = 0.5 * (below[k] + above[k]) * (1.0 - least[k] * (1.0 / DEPTH)) / (least[k] + DEPTH);
                let is_outside = (least[k] < DEPTH) & (impacts[k] > 0.0);
                least[k] = if is_outside { 2.0 * cosines[k] * inverse + escape } else { 0.0 };
            }
        })
    }

    fn thin(along: &Direction, faces: Span, least: &[f64], sides: [&[f64]; 2], thinned: &mut [f64]) {
        let (depth, gap, [low, high]) = (least.len() / faces.len, along.gap.row(faces), sides);
        by_zone!(depth, faces.len, |n| [least, low, high] mut [thinned] {
            for k in 0..depth {
                let half = min(0.5 * gap.at(n) * least[k], 0.5);
                thinned[k] = if half > 0.0 { min(high[k], low[k] * (1.0 - half) / (1.0 + half)) } else { high[k] };
            }
        })
    }

    fn steepen(least: [&[f64]; 2], slope: &mut [f64], size: &mut [f64]) {
        let [low, high] = least;
        trim!(mut low.len(), slope, size);
        trim!(low.len(), high);
        for k in 0..low.len() {
            slope[k] = if low[k] > 0.0 { min(slope[k], -0.5 * (low[k] + high[k])) } else { slope[k] };
            size[k] = slope[k].abs();
        }
    }

    fn find_fresh(least: &[f64], inner: &[f64], own: &[f64], fresh: &mut [f64]) {
        trim!(fresh.len(), least, inner, own);
        for k in 0..fresh.len() {
            fresh[k] = if (least[k] > 0.0) & (inner[k] < own[k]) { max(inner[k], 0.0) / (own[k].abs() + FAINTEST) } else { 1.0 };
        }
    }

    fn cap(cosines: &[f64], slope: &[f64], lengths: &mut [f64]) {
        trim!(lengths.len(), cosines, slope);
        (0..lengths.len()).for_each(|k| lengths[k] = min(0.5 * (1.0 + cosines[k]) / slope[k], lengths[k]));
    }

    /// Where the limiter was shown the `thinned` energy, writes the flux as a drift. `sides` are the energies that it would
    /// have seen, and `inner` is the lower zone's own.
    pub(super) fn carry(sides: [&[f64]; 2], thinned: &[f64], inner: &[f64], conductance: &mut [f64], drift: &mut [f64]) {
        let [low, high] = sides;
        trim!(drift.len(), low, high, thinned, inner);
        for k in 0..drift.len() {
            let is_carried = thinned[k] < high[k];
            drift[k] = if is_carried { conductance[k] * (low[k] - thinned[k]) / (inner[k] + FAINTEST) } else { 0.0 };
            conductance[k] = if is_carried { 0.0 } else { conductance[k] };
        }
    }
}

impl Cone {
    pub fn new(layout: Layout, channels: usize, is_open: bool) -> Self {
        let [cosines, least] = [(); 2].map(|()| Field::new(layout, channels));
        Self { impacts: vec![0.0; layout.zones[1] * channels], cosines, least, is_open }
    }

    /// Finds the spheres, from the outermost tile of each row inward, and tells those outside. It leaves τ
    /// in `least`. Collective.
    fn find_spheres(&mut self, tile: &Tile, Medium { lapse, total: opacity, .. }: &Medium) {
        let (mesh, depth, [inner, outer]) =
            (&tile.mesh, opacity.depth(), [0, 1].map(|side| tile.neighbour(0, side)));
        // Each row is passed on as soon as it is done, so that the tiles along it work at the same time.
        let mut found = vec![0.0; 2 * depth];
        for (row, kept) in mesh.layout.rows().zip(self.impacts.chunks_mut(depth)) {
            found.fill(0.0);
            outer.inspect(|&rank| tile.communicator.receive(rank, &mut found));
            let (depths, impacts) = found.split_at_mut(depth);
            self.least.at_mut(row.zone(row.len)).copy_from_slice(depths);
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
                self.least.at_mut(zone).copy_from_slice(depths);
            }
            kept.copy_from_slice(impacts);
            inner.inspect(|&rank| tile.communicator.send(rank, &found));
        }
        inner.inspect(|&rank| tile.communicator.receive(rank, &mut self.impacts));
        outer.inspect(|&rank| tile.communicator.send(rank, &self.impacts));
    }

    /// Collective.
    pub fn update(&mut self, tile: &Tile, medium: &Medium) {
        self.find_spheres(tile, medium);
        let rows = tile.mesh.layout.rows().map(|row| row.faces(0));
        for (faces, impacts) in rows.zip(self.impacts.chunks(self.least.depth())) {
            find_bounds(
                &tile.mesh,
                medium,
                faces,
                impacts,
                self.cosines.at_mut(faces),
                self.least.at_mut(faces),
            );
        }
        if !self.is_open {
            self.least.all_mut().fill(0.0);
        }
    }

    /// Writes the energies above some `faces` along x1 as the limiter is to see them, given those of both `sides`.
    pub fn thin(&self, mesh: &Mesh, faces: Span, sides: [&[f64]; 2], thinned: &mut [f64]) {
        thin(&mesh.along[0], faces, self.least.at(faces), sides, thinned);
    }

    /// Does as much for the `slope` of ln E along x1 in some `zones`, and for its `size`.
    pub fn steepen(&self, zones: Span, slope: &mut [f64], size: &mut [f64]) {
        steepen([zones, zones.above(0)].map(|faces| self.least.at(faces)), slope, size);
    }

    /// The share of each channel in a `row` that came from the zone inside, and was not shifted into it here.
    ///
    /// A shock shifts each passing particle once. If it could shift the others again, it would raise a tail of any energy.
    pub fn find_fresh(&self, energy: &Field, row: Span, fresh: &mut [f64]) {
        find_fresh(self.least.at(row), energy.at(row.below(0)), energy.at(row), fresh);
    }

    /// Caps the diffusion `lengths` on some `faces`, where |∇E|/E is `slope`.
    pub fn limit(&self, faces: Span, slope: &[f64], lengths: &mut [f64]) {
        cap(self.cosines.at(faces), slope, lengths);
    }
}
