//! Coarsening in angle toward the centre, so that sound across the narrowest zones does not set the step.
//!
//! Rows are merged into blocks that are at least as wide as the narrowest radial zone. Only the faces between
//! blocks keep a v2 of their own. On the others u = v2/sin θ is linear in θ, with shares ψ, or level beside a pole,
//! so that a uniform flow passes through the centre exactly. A change δ in v2 that the fine grid would make becomes
//!
//! ```text
//! δu = Σ mψδ sin θ / Σ mψ sin²θ    on each kept face, where m is the mass that moves with a fine face
//! ```
//! That is Galerkin's method with lumped masses, so sound is as stable as on a grid of blocks. Nothing else is
//! averaged: mass, leptons and entropy are advected on the fine grid, and the kinetic energy that is lost is heat.

use super::gas::face_mass;
use super::{DualEnergy, Gas};
use crate::math::{max, min, sin, square};
use crate::mesh::{Field, Layout, Mesh, Span};
use crate::parallel::Tile;
use std::f64::consts::PI;
use std::ops::Range;

/// The narrowest block at a neutron star's radius, in widths of the grid's first zone.
const LEAST_ARC: f64 = 1.6;

/// The blocks of one column.
struct Blocks {
    /// The kept faces, from the first of the grid to the last.
    faces: Vec<usize>,
    /// One over the narrowest block's arc, 1/cm.
    inverse_arc: f64,
}

impl Blocks {
    /// The most blocks, of a power of two, that are each as `wide` as this at a `radius`. They lie evenly about
    /// the middle of the grid.
    fn new(angles: &[f64], radius: f64, wide: f64) -> Self {
        let rows = angles.len() - 1;
        let cut = |count: usize| {
            let lower = |n: usize| (n * rows + count / 2) / count;
            let faces: Vec<_> = (0..=count)
                .map(|n| if 2 * n <= count { lower(n) } else { rows - lower(count - n) })
                .collect();
            let narrowest =
                faces.windows(2).map(|ends| angles[ends[1]] - angles[ends[0]]).fold(f64::INFINITY, min);
            Self { faces, inverse_arc: 1.0 / (radius * narrowest) }
        };
        let mut choices = (1..=rows.ilog2()).rev().map(|power| cut(1 << power));
        choices
            .find(|blocks| wide * blocks.inverse_arc <= 1.0)
            .unwrap_or_else(|| Self { inverse_arc: 0.0, ..cut(1) })
    }
}

pub(crate) struct Coarsening {
    /// The tile's merged columns, counted from its first own zone.
    pub columns: Range<usize>,
    blocks: Vec<Blocks>,
    /// On each face of the grid, and zero at a pole.
    sines: Vec<f64>,
    /// What was last [coarsened](Self::coarsen), on the tile's faces.
    pub coarse: Field,
    /// v2 before advection.
    before: Field,
}

/// The narrowest zone's width along each axis.
fn narrowest(mesh: &Mesh) -> [f64; 2] {
    mesh.grid.each_ref().map(|axis| axis.widths.iter().copied().fold(f64::INFINITY, min))
}

impl Coarsening {
    /// The core to merge in a neutron star of this `radius`. It is larger if rows are narrow beside the grid's `first_width`, so
    /// that adding rows alone resolves the gas outside without shortening the step.
    pub fn core(mesh: &Mesh, radius: f64, first_width: f64) -> f64 {
        (radius * max(radius, LEAST_ARC * first_width / narrowest(mesh)[1])).sqrt()
    }

    /// The radius inside which a grid's rows are merged.
    pub fn reach(mesh: &Mesh, core: f64) -> f64 {
        let [radial, angular] = narrowest(mesh);
        max(radial / angular, core)
    }

    /// `None` if no column of the tile needs it. The first `radial_zones` have no motion along θ at all. Inside a
    /// `core`, where sound is faster toward the centre, arcs also grow as 1/r from that of one row at its edge.
    pub fn new(tile: &Tile, radial_zones: usize, core: f64) -> Option<Self> {
        let (mesh, layout) = (&tile.mesh, tile.mesh.layout);
        let [radial, angular] = narrowest(mesh);
        let radii =
            mesh.along[1].scale_factor.row(layout.rows().next().filter(|_| layout.axes().len() == 2)?);
        let reach = Self::reach(mesh, core);
        let end = (0..layout.zones[0]).take_while(|&n| radii.at(n) < reach).count();
        let columns = radial_zones..end;
        let wide = |radius: f64| max(radial, angular * core * core / radius);
        let blocks = columns
            .clone()
            .map(|n| Blocks::new(mesh.grid[1].inner_faces(), radii.at(n), wide(radii.at(n))))
            .collect();
        let [coarse, before] = [(); 2].map(|()| Field::new(layout, 1));
        let sines = mesh.grid[1]
            .inner_faces()
            .iter()
            .map(|&angle| if angle == PI { 0.0 } else { sin(angle) })
            .collect();
        (!columns.is_empty()).then_some(Self { columns, blocks, sines, coarse, before })
    }

    /// One over the narrowest block's arc in each merged column.
    pub fn inverse_arcs(&self) -> impl Iterator<Item = f64> {
        self.blocks.iter().map(|blocks| blocks.inverse_arc)
    }

    /// The merged faces of the tile's rows, with the upper ones of the last.
    fn faces(&self, layout: Layout) -> impl Iterator<Item = Span> + use<> {
        let columns = self.columns.clone();
        layout.grown(1, 0, 1).map(move |row| row.part(columns.clone()))
    }

    /// Finds a value that is linear between kept faces, plus the coarse part of a change in it. `fine(faces, value,
    /// change)` writes them for a row. All tiles with the same columns must call it.
    pub(super) fn coarsen(
        &mut self,
        tile: &Tile,
        density: &Field,
        mut fine: impl FnMut(Span, &mut [f64], &mut [f64]),
    ) {
        let (mesh, width, angles) = (&tile.mesh, self.columns.len(), tile.mesh.grid[1].inner_faces());
        let mut own = vec![0.0; 3 * width * mesh.layout.zones[1]];
        for (faces, row) in self.faces(mesh.layout).zip(own.chunks_mut(3 * width)) {
            let (masses, rest) = row.split_at_mut(width);
            let (mass, (values, changes)) =
                (face_mass(&mesh.along[1], density, faces), rest.split_at_mut(width));
            (0..width).for_each(|n| masses[n] = mass(n));
            fine(faces, values, changes);
        }
        let (all, first, rows) = (tile.gather_along(1, own), mesh.offset[1], angles.len() - 1);
        let sines = &self.sines;
        for (n, Blocks { faces: kept, .. }) in self.blocks.iter().enumerate() {
            let (count, at) = (kept.len() - 1, |face: usize| {
                [0, 1, 2].map(|part| all[(3 * (face % rows) + part) * width + n])
            });
            let upper_share = |block: usize, face: usize| match [kept[block], kept[block + 1]] {
                [low, _] if sines[low] == 0.0 => 1.0,
                [_, high] if sines[high] == 0.0 => 0.0,
                [low, high] => (angles[face] - angles[low]) / (angles[high] - angles[low]),
            };
            let on_kept = |number: usize| {
                if number.is_multiple_of(count) && !tile.periodic[1] {
                    return 0.0;
                }
                let (below, above) = ((number + count - 1) % count, number % count);
                let rising = (kept[below]..kept[below + 1]).map(|face| (face, upper_share(below, face)));
                let falling =
                    (kept[above]..kept[above + 1]).map(|face| (face, 1.0 - upper_share(above, face)));
                let [moved, mass] = rising.chain(falling).fold([0.0; 2], |[moved, sum], (face, share)| {
                    let [mass, _, change] = at(face);
                    [moved + share * mass * sines[face] * change, sum + share * mass * square(sines[face])]
                });
                at(kept[number])[1] / sines[kept[above]] + moved / mass
            };
            let mut block = kept.partition_point(|&face| face <= first) - 1;
            let mut ends = [on_kept(block), on_kept(block + 1)];
            for (face, span) in (first..).zip(self.faces(mesh.layout)) {
                if face > kept[block + 1] {
                    block += 1;
                    ends = [ends[1], on_kept(block + 1)];
                }
                let share = upper_share(block, face);
                self.coarse.at_mut(span)[n] = sines[if tile.periodic[1] { face % rows } else { face }]
                    * ((1.0 - share) * ends[0] + share * ends[1]);
            }
        }
    }

    /// Notes v2 before the gas is advected.
    pub fn begin_advection(&mut self, layout: Layout, gas: &Gas) {
        self.faces(layout)
            .for_each(|faces| self.before.at_mut(faces).copy_from_slice(gas.velocity[1].row(faces)));
    }

    /// Keeps the coarse part of what advection did to it, and defers the difference in kinetic energy.
    pub fn end_advection(&mut self, tile: &Tile, gas: &mut Gas, dual: &mut DualEnergy) {
        let (before, velocity, layout) =
            (std::mem::take(&mut self.before), &mut gas.velocity[1], tile.mesh.layout);
        self.coarsen(tile, &gas.density, |faces, values, changes| {
            values.copy_from_slice(before.row(faces));
            crate::rows::subtract(velocity.row(faces), values, changes);
        });
        self.before = before;
        for row in layout.rows() {
            let (zones, Some(deferred)) = (row.part(self.columns.clone()), dual.deferred_in(row)) else {
                break;
            };
            for faces in [zones, zones.above(1)] {
                let (fine, coarse, density) =
                    (velocity.row(faces), self.coarse.row(faces), gas.density.row(zones));
                for (n, deferred) in deferred[self.columns.clone()].iter_mut().enumerate() {
                    *deferred += 0.25 * density[n] * (fine[n] - coarse[n]) * (fine[n] + coarse[n]);
                }
            }
        }
        self.faces(layout).for_each(|faces| velocity.at_mut(faces).copy_from_slice(self.coarse.row(faces)));
    }
}
