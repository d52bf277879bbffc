//! The conservative form of the gas's work terms.
//!
//! Internal plus kinetic energy changes only by fluxes through faces and by the work of gravity and
//! radiation. The internal energy is what is left when the kinetic energy is taken out again, so it receives
//! whatever kinetic energy the scheme dissipates. The ordinary update still runs, as a predictor: it centres
//! the advected energy and the pressure in time.

use super::forces::face_density;
use super::{Advection, Gas, Viscosity};
use crate::mesh::{Direction, Field, Layout, Mesh, Span};
use crate::simd::vectorised;

pub(crate) struct TotalEnergy {
    /// Energy that each zone is owed on top of what advection leaves in it, erg/cm³.
    owed: Field,
    /// Work done through each face, per unit of [`Direction::area`]'s breadth.
    pub work: [Field; 2],
}

vectorised! {
    /// (P + Q) v A dt, with the pressure of the gas that is at the face in the middle of the step.
    ///
    /// The gas on both sides of a face has one acceleration, so the pressure there is nearer that of the lighter
    /// side. A plain mean would make an empty zone pay for its neighbour's work.
    fn work_through(along: &Direction, gas: &Gas, stress: &Field, dt: f64, span: Span, work: &mut [f64]) {
        let below = span.below(along.axis);
        let (low, high, velocity) = (gas.pressure.row(below), gas.pressure.row(span), gas.velocity[along.axis].row(span));
        let (low_stress, high_stress) = (stress.row(below), stress.row(span));
        let (area, share, inverse_gap) = (along.area.row(span), along.lower_share.row(span), along.inverse_gap.row(span));
        let (low_density, density) = (gas.density.row(below), face_density(along, &gas.density, span));
        for n in 0..span.len {
            let (path, share) = (velocity[n] * dt, share.at(n) * low_density[n] / density(n));
            let drift = 0.5 * path * inverse_gap.at(n);
            let pressure = ((1.0 - share) + drift) * low[n] + (share - drift) * high[n];
            work[n] = area.at(n) * path * (pressure + ((1.0 - share) * low_stress[n] + share * high_stress[n]));
        }
    }
}

impl TotalEnergy {
    pub fn new(layout: Layout) -> Self {
        Self { owed: Field::new(layout, 1), work: [Field::new(layout, 1), Field::new(layout, 1)] }
    }

    /// Before advection: makes the gas's energy the total energy in the middle of the step.
    ///
    /// `start` is the gas at the start of the step. `gas` has been kicked and compressed, and the ghost zones
    /// of its pressure and velocity are filled.
    pub fn open(
        &mut self,
        mesh: &Mesh,
        start: &Gas,
        viscosity: &Viscosity,
        radiation: Option<&[Field; 2]>,
        dt: f64,
        gas: &mut Gas,
    ) {
        let mut kinetic = vec![0.0; mesh.layout.zones[0]];
        for span in mesh.layout.rows() {
            let (before, now) = (start.kinetic(span), gas.kinetic(span));
            kinetic.iter_mut().enumerate().for_each(|(n, kinetic)| *kinetic = now(n));
            drop(now);
            let (old, density) = (start.energy.row(span), gas.density.row(span));
            for (n, (owed, energy)) in
                self.owed.at_mut(span).iter_mut().zip(gas.energy.at_mut(span)).enumerate()
            {
                *energy = 0.5 * (old[n] + *energy) + kinetic[n];
                *owed = density[n] * (old[n] + before(n) - *energy);
            }
        }
        for along in mesh.directions() {
            let (axis, work) = (along.axis, &mut self.work[along.axis]);
            for span in mesh.layout.grown(axis, 0, 1) {
                work_through(along, gas, &viscosity.stress[axis], dt, span, work.at_mut(span));
            }
            for span in mesh.layout.rows() {
                let (low, high, inverse_volume) =
                    (work.row(span), work.row(span.above(axis)), along.inverse_volume.row(span));
                let owed = self.owed.at_mut(span);
                (0..span.len).for_each(|n| owed[n] += (low[n] - high[n]) * inverse_volume.at(n));
                for face in [span, span.above(axis)] {
                    let Some(force) = radiation.map(|force| force[axis].row(face)) else { continue };
                    let (old, new) = (start.velocity[axis].row(face), gas.velocity[axis].row(face));
                    let (density, face_density) =
                        (gas.density.row(span), face_density(along, &gas.density, face));
                    (0..span.len).for_each(|n| {
                        owed[n] += 0.25 * dt * (old[n] + new[n]) * force[n] * density[n] / face_density(n)
                    });
                }
            }
        }
    }

    /// After advection: makes the gas's energy the internal energy again. Velocities need their ghost zones.
    pub fn close(&self, mesh: &Mesh, gas: &mut Gas) {
        let mut change = vec![0.0; mesh.layout.zones[0]];
        for span in mesh.layout.rows() {
            let (kinetic, owed, density) = (gas.kinetic(span), self.owed.row(span), gas.density.row(span));
            change.iter_mut().enumerate().for_each(|(n, change)| *change = owed[n] / density[n] - kinetic(n));
            drop(kinetic);
            gas.energy.at_mut(span).iter_mut().zip(&change).for_each(|(energy, change)| *energy += change);
        }
    }
}

/// Gives the gas half the work that gravity does on the mass that crossed each face. Called with the field
/// before advection and with the field after, it matches the change in potential energy.
pub(crate) fn fall(mesh: &Mesh, advection: &Advection, gravity: &[Field; 2], gas: &mut Gas) {
    for along in mesh.directions() {
        let (axis, mass) = (along.axis, advection.crossing(along.axis));
        for span in mesh.layout.rows() {
            let (low, high, density) = (mass.row(span), mass.row(span.above(axis)), gas.density.row(span));
            let (low_pull, high_pull) = (gravity[axis].row(span), gravity[axis].row(span.above(axis)));
            let (width, inverse_volume) = (along.width.row(span), along.inverse_volume.row(span));
            for (n, energy) in gas.energy.at_mut(span).iter_mut().enumerate() {
                let work = 0.25 * (low[n] * low_pull[n] + high[n] * high_pull[n]) * width.at(n);
                *energy += work * inverse_volume.at(n) / density[n];
            }
        }
    }
}
