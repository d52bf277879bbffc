//! The centrifugal force of motion along θ: dv1/dt = v2²/r.
//!
//! The matching term of v2 is in the advection of angular momentum.

use crate::budget::{StepBudget, Term};
use crate::hydro::{DualEnergy, Edges, Gas};
use crate::math::square;
use crate::mesh::Mesh;

/// Accelerates the gas on a spherical grid for a time `dt`. Velocities need their ghost zones.
pub(crate) fn add_centrifugal_force(
    mesh: &Mesh,
    edges: &Edges,
    dt: f64,
    gas: &mut Gas,
    dual: &mut DualEnergy,
    budget: &mut StepBudget,
) {
    let ([radial, angular], mut gains) = (&mut gas.velocity, vec![0.0; mesh.layout.zones[0] + 1]);
    for row in mesh.layout.rows() {
        let faces = row.faces(0);
        let [a, b, c, d] =
            [faces.below(0), faces, faces.below(0).above(1), faces.above(1)].map(|span| angular.row(span));
        let (radii, velocity) = (&mesh.faces[0][faces.i..], radial.at_mut(faces));
        for n in 0..faces.len {
            gains[n] = 0.25 * ((square(a[n]) + square(b[n])) + (square(c[n]) + square(d[n]))) * dt / radii[n];
        }
        for edge in
            edges.in_row(0, row.j).filter(|edge| !edge.is_open() || radii[edge.faces.i - row.i] == 0.0)
        {
            gains[edge.faces.i - row.i] = 0.0;
        }
        for (gain, velocity) in gains.iter_mut().zip(velocity) {
            // From here on it is the gain in kinetic energy.
            (*velocity, *gain) = (*velocity + *gain, *gain * (*velocity + 0.5 * *gain));
        }
        if let Some(deferred) = dual.deferred_in(row) {
            let density = gas.density.row(row);
            (0..row.len).for_each(|n| deferred[n] -= 0.5 * density[n] * (gains[n] + gains[n + 1]));
            for edge in edges.in_row(0, row.j) {
                let mass = gas.density.row(edge.inside)[0] * mesh.volume.row(edge.inside).at(0);
                budget[Term::EnergyLost].add(0.5 * mass * gains[edge.faces.i - row.i]);
            }
        }
    }
}
