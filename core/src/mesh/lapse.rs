//! The lapse α, by which clocks run slow in the potential.

use super::{GHOSTS, Mesh};
use crate::constants::LIGHT_SPEED;
use crate::math::{exp, square};

/// ln α in each shell of the grid, and in one ghost zone at each end. It is empty without redshift.
#[derive(Clone, Default)]
pub(crate) struct Lapse {
    pub logarithms: Vec<f64>,
}

impl Lapse {
    /// That of a `potential` in the same places, erg/g.
    pub fn of(potential: &[f64]) -> Self {
        Self { logarithms: potential.iter().map(|potential| potential / square(LIGHT_SPEED)).collect() }
    }

    pub fn is_on(&self) -> bool {
        !self.logarithms.is_empty()
    }

    fn logarithm(&self, mesh: &Mesh, column: usize) -> f64 {
        self.logarithms.get(mesh.offset[0] + column + 1 - GHOSTS).map_or(0.0, |value| *value)
    }

    /// α in one of a tile's columns.
    pub fn in_zone(&self, mesh: &Mesh, column: usize) -> f64 {
        if self.is_on() { exp(self.logarithm(mesh, column)) } else { 1.0 }
    }

    /// α on its lower face along an axis.
    pub fn on_face(&self, mesh: &Mesh, axis: usize, column: usize) -> f64 {
        exp(0.5 * (self.logarithm(mesh, column + axis - 1) + self.logarithm(mesh, column)))
    }

    /// That on each of a tile's own faces along an axis, in one row.
    pub fn on_faces(&self, mesh: &Mesh, axis: usize) -> Vec<f64> {
        let columns = mesh.layout.inner(0);
        (columns.start..columns.end + 1 - axis)
            .map(|column| if self.is_on() { self.on_face(mesh, axis, column) } else { 1.0 })
            .collect()
    }

    /// r/α on the whole grid's `faces`. Inside a photon sphere that would fall, and it is made to rise slowly instead.
    pub fn optical_radii(&self, faces: &[f64]) -> Vec<f64> {
        let mut radii = faces.to_vec();
        for (n, pair) in self.logarithms.windows(2).enumerate() {
            radii[n] *= exp(-0.5 * (pair[0] + pair[1]));
            if n > 0 {
                radii[n] = radii[n].max(radii[n - 1] + 0.01 * (faces[n] - faces[n - 1]));
            }
        }
        radii
    }

    /// The rise in ln α across that face, along x1.
    pub fn rise(&self, mesh: &Mesh, column: usize) -> f64 {
        self.logarithm(mesh, column) - self.logarithm(mesh, column - 1)
    }
}
