//! The Reynolds stress R = ρu² of [turbulence](crate::sources::Turbulence) (Couch, Warren & O'Connor 2020).
//!
//! ```text
//! ρ dv/dt = −r⁻² ∂(r²R)/∂r,    ρ du²/dt = −R ∂v/∂r
//! ```
//! It is radial, so unlike a pressure it has the force −2R/r where it is uniform, and does no work as a shell spreads
//! sideways. It is differenced as the artificial viscosity is, so the eddies lose the kinetic energy that the gas gains.

use crate::hydro::{Gas, face_density};
use crate::mesh::{Direction, Field, Span};

/// The stress in gas of one row.
#[derive(Clone, Copy)]
pub(crate) struct ReynoldsStress {
    /// That of u² among the advected fields.
    pub place: usize,
}

impl ReynoldsStress {
    /// R in one zone, erg/cm³.
    pub(super) fn in_zone(self, gas: &Gas, zone: Span) -> f64 {
        gas.density.row(zone)[0] * gas.advected[self.place].row(zone)[0]
    }

    /// Adds its `change` in the velocity of some `faces`, in a time `dt`.
    pub(super) fn push(self, along: &Direction, gas: &Gas, dt: f64, faces: Span, change: &mut [f64]) {
        let [below, above] = [faces.below(along.axis), faces].map(|zones| {
            let (density, eddies) = (gas.density.row(zones), gas.advected[self.place].row(zones));
            let section = along.section.row(zones);
            move |n: usize| density[n] * eddies[n] * section.at(n)
        });
        let (inverse_area, inverse_gap) = (along.inverse_area.row(faces), along.inverse_gap.row(faces));
        let density = face_density(along, &gas.density, faces);
        for n in 0..faces.len {
            change[n] += (below(n) - above(n)) * inverse_area.at(n) * inverse_gap.at(n) * (dt / density(n));
        }
    }

    /// Takes its work from the eddies of a `row`, at the velocities midway through their `change`.
    pub(super) fn work(self, along: &Direction, change: &Field, dt: f64, row: Span, gas: &mut Gas) {
        let (faces, inverse_width) = (row.faces(along.axis), along.inverse_width.row(row));
        let (velocity, change) = (gas.velocity[along.axis].row(faces), change.row(faces));
        for (n, eddies) in gas.advected[self.place].at_mut(row).iter_mut().enumerate() {
            let rise = (velocity[n + 1] - velocity[n]) + 0.5 * (change[n + 1] - change[n]);
            *eddies *= 1.0 - dt * rise * inverse_width.at(n);
        }
    }
}
