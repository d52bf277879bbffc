//! The advection of angular momentum: see [`Rotation`](crate::hydro::Rotation).

use super::Sweep;
use crate::hydro::Gas;
use crate::math::square;
use crate::mesh::{Field, Layout, Span};

/// The advection of angular momentum, a row at a time.
pub(super) struct Spin {
    /// The sweep's factor of R² in the middle of what crosses each face.
    radii_squared: Field,
}

impl Spin {
    pub fn new(layout: Layout) -> Self {
        Self { radii_squared: Field::rolling(layout, 1) }
    }

    /// Finds how far from the axis the gas that crosses some `faces` sets out.
    pub fn carry(&mut self, sweep: &Sweep, gas: &Gas, faces: Span) {
        let (velocity, scale_factor) =
            (gas.velocity[sweep.axis].row(faces), sweep.along().scale_factor.row(faces));
        for (n, radius_squared) in self.radii_squared.at_mut(faces).iter_mut().enumerate() {
            *radius_squared = sweep.mesh.radii_squared.near_face(
                sweep.axis,
                faces,
                n,
                0.5 * sweep.dt * (velocity[n] - sweep.face_velocities[faces.i + n]) / scale_factor.at(n),
            );
        }
    }

    /// The j of what crosses the `n`th of some faces, if its Ω is `carried`.
    pub fn crossing(&self, sweep: &Sweep, carried: &Field, faces: Span, n: usize) -> f64 {
        carried.row(faces)[n]
            * self.radii_squared.row(faces)[n]
            * sweep.mesh.radii_squared.factor(1 - sweep.axis, faces, n)
    }

    /// Mixes what has crossed into a `row` of zones. Calls `release(zone, erg/g)` with the energy of rotation that
    /// each has lost beyond what flowed out: that pays for the work of the centrifugal force, and the rest is heat.
    pub fn mix(
        &self,
        sweep: &Sweep,
        Inflow { mass, carried, inverse_mass }: Inflow,
        row: Span,
        rates: &mut [f64],
        mut release: impl FnMut(usize, f64),
    ) {
        let sides = [row, row.above(sweep.axis)];
        for (n, rate) in rates.iter_mut().enumerate() {
            let radius_squared = sweep.mesh.radii_squared.mean(row, n);
            let [inflow, outflow] = sides.map(|faces| {
                let (share, momentum) =
                    (mass.row(faces)[n] * inverse_mass.row(row)[n], self.crossing(sweep, carried, faces, n));
                [
                    momentum - *rate * radius_squared,
                    momentum * carried.row(faces)[n] - square(*rate) * radius_squared,
                ]
                .map(|it| share * it)
            });
            let change = (inflow[0] - outflow[0]) / radius_squared;
            release(n, 0.5 * (inflow[1] - outflow[1]) - radius_squared * change * (*rate + 0.5 * change));
            *rate += change;
            // A zone that has moved keeps its angular momentum.
            let narrowing = radius_squared / sweep.after.radii_squared.mean(row, n);
            release(n, 0.5 * radius_squared * square(*rate) * (1.0 - narrowing));
            *rate *= narrowing;
        }
    }
}

/// The `mass` that crosses each face, the Ω that is `carried` with it, and one over each zone's new mass.
pub(super) struct Inflow<'a> {
    pub mass: &'a Field,
    pub carried: &'a Field,
    pub inverse_mass: &'a Field,
}
