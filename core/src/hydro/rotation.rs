//! Rotation about the axis of symmetry, at an angular velocity Ω that sits in zones.
//!
//! ```text
//! ∂(ρj)/∂t + ∇·(ρjv) = 0,    j = Ω R²
//! dv/dt = … + Ω² ∇(R²/2)
//! ```
//! Each zone takes its own mean of R². It is Ω that is interpolated to the faces, and not j, which vanishes at the axis
//! as a parabola does: so a rigid rotation stays rigid, and no angular momentum piles up there. In 1-D the mean of
//! sin²θ is 2/3, which gives the force averaged over a shell.

use super::Gas;
use super::gas::face_density;
use crate::math::{max, square};
use crate::mesh::{Field, Mesh, Span};

/// The rotation of some gas.
#[derive(Clone, Copy)]
pub(crate) struct Rotation<'a> {
    pub mesh: &'a Mesh,
    pub gas: &'a Gas,
    /// Ω, rad/s.
    pub rate: &'a Field,
}

impl<'a> Rotation<'a> {
    /// That of a `gas` whose Ω has a `place` among its advected fields.
    pub fn of(mesh: &'a Mesh, gas: &'a Gas, place: Option<usize>) -> Option<Self> {
        Some(Self { mesh, gas, rate: &gas.advected[place?] })
    }

    /// The angular momentum of each gram in one zone, cm²/s.
    pub fn momentum(self, zone: Span) -> f64 {
        self.rate.row(zone)[0] * self.mesh.radii_squared.mean(zone, 0)
    }

    /// Its energy, erg/g.
    pub fn energy(self, zone: Span) -> f64 {
        0.5 * self.rate.row(zone)[0] * self.momentum(zone)
    }

    /// The centrifugal acceleration on each of some `faces` along an axis, cm/s². Ω² is a mean by mass.
    #[inline(always)]
    pub fn acceleration(self, axis: usize, faces: Span) -> impl Fn(usize) -> f64 + 'a {
        let (along, radii_squared, below) =
            (&self.mesh.along[axis], &self.mesh.radii_squared, faces.below(axis));
        let (low, high, density) = (self.rate.row(below), self.rate.row(faces), self.gas.density.row(below));
        let (share, inverse_gap) = (along.lower_share.row(faces), along.inverse_gap.row(faces));
        let on_face = face_density(along, &self.gas.density, faces);
        #[inline(always)]
        move |n| {
            let lower = share.at(n) * density[n] / max(on_face(n), 1e-290);
            let squared = lower * square(low[n]) + (1.0 - lower) * square(high[n]);
            0.5 * squared * (radii_squared.mean(faces, n) - radii_squared.mean(below, n)) * inverse_gap.at(n)
        }
    }

    /// Writes that acceleration, plus any `gravity`, on all of the tile's faces. Ω and ρ need their ghost zones.
    pub fn effective_gravity(self, gravity: Option<&[Field; 2]>, out: &mut [Field; 2]) {
        for axis in self.mesh.layout.axes() {
            for faces in self.mesh.layout.grown(axis, 0, 1) {
                let (acceleration, out) = (self.acceleration(axis, faces), out[axis].at_mut(faces));
                (0..faces.len).for_each(|n| out[n] = acceleration(n));
                gravity.inspect(|gravity| crate::rows::add_scaled(1.0, gravity[axis].row(faces), out));
            }
        }
    }

    /// The rate at which a step follows the epicycles, and at which no gas is flung across a zone, 1/s.
    pub fn fastest_rate(self) -> f64 {
        let mut fastest = 0.0;
        for row in self.mesh.layout.rows() {
            for along in self.mesh.directions() {
                let (acceleration, rate) = (self.acceleration(along.axis, row), self.rate.row(row));
                let inverse_width = along.inverse_width.row(row);
                let each = |n: usize| 16.0 * square(rate[n]) + acceleration(n).abs() * inverse_width.at(n);
                fastest = (0..row.len).map(each).fold(fastest, max);
            }
        }
        f64::sqrt(fastest)
    }
}
