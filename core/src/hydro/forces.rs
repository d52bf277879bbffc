//! Acceleration by pressure, gravity, radiation and the curvature of the coordinates (the paper's `app:gmomsrc`).

use super::Gas;
use crate::math::square;
use crate::mesh::{Direction, Field, Mesh, Span};
use crate::simd::vectorised;

/// The density on each face: that of the matter between the centres on either side.
#[inline(always)]
pub(super) fn face_density<'a>(
    along: &'a Direction,
    density: &'a Field,
    span: Span,
) -> impl Fn(usize) -> f64 + 'a {
    let (low, high, share) =
        (density.row(span.below(along.axis)), density.row(span), along.lower_share.row(span));
    #[inline(always)]
    move |n| share.at(n) * low[n] + (1.0 - share.at(n)) * high[n]
}

vectorised! {
    /// dv/dt = −∇(stress)/ρ along one direction.
    fn push(along: &Direction, stress: &Field, density: &Field, dt: f64, span: Span, velocity: &mut [f64]) {
        let (low, high, inverse_gap) = (stress.row(span.below(along.axis)), stress.row(span), along.inverse_gap.row(span));
        let density = face_density(along, density, span);
        for n in 0..span.len {
            velocity[n] -= dt * (high[n] - low[n]) * inverse_gap.at(n) / density(n);
        }
    }
}

vectorised! {
    /// dv/dt = f/ρ for a force f on each cm³.
    fn push_volumes(along: &Direction, force: &[f64], density: &Field, dt: f64, span: Span, velocity: &mut [f64]) {
        let density = face_density(along, density, span);
        for n in 0..span.len {
            velocity[n] += dt * force[n] / density(n);
        }
    }
}

/// dv1/dt = v2²/r. The matching term of v2 is in the advection of angular momentum.
fn fling_outward(mesh: &Mesh, dt: f64, [radial, angular]: &mut [Field; 2]) {
    for span in mesh.layout.rows() {
        let corners =
            [span.below(0), span, span.below(0).above(1), span.above(1)].map(|span| angular.row(span));
        for (n, velocity) in radial.at_mut(span).iter_mut().enumerate() {
            let radius = mesh.faces[0][span.i + n];
            let mean_square = 0.25
                * ((square(corners[0][n]) + square(corners[1][n]))
                    + (square(corners[2][n]) + square(corners[3][n])));
            *velocity += if radius > 0.0 { dt * mean_square / radius } else { 0.0 };
        }
    }
}

/// Kicks the velocities. `gravity` is an acceleration on each face, and `radiation` a force on each cm³ there.
pub(crate) fn accelerate(
    mesh: &Mesh,
    gravity: Option<&[Field; 2]>,
    radiation: Option<&[Field; 2]>,
    dt: f64,
    gas: &mut Gas,
) {
    if mesh.spherical && gas.components == 2 {
        fling_outward(mesh, dt, &mut gas.velocity);
    }
    for span in mesh.layout.rows() {
        for along in mesh.directions() {
            let velocity = gas.velocity[along.axis].at_mut(span);
            push(along, &gas.pressure, &gas.density, dt, span, velocity);
            if let Some(gravity) = gravity {
                velocity
                    .iter_mut()
                    .zip(gravity[along.axis].row(span))
                    .for_each(|(velocity, pull)| *velocity += dt * pull);
            }
            if let Some(force) = radiation {
                push_volumes(along, force[along.axis].row(span), &gas.density, dt, span, velocity);
            }
        }
    }
}
