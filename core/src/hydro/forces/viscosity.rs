//! Von Neumann and Richtmyer's artificial viscosity, one direction at a time (eq. E1).
//!
//! ```text
//! Q = ρ δv (l² δv + linear × sound speed),  erg/cm³
//! ```
//! In a shock δv is the drop in velocity across the zone. In smooth flow it vanishes, by Christensen's (1990)
//! limiter, so that plain compression is not heated.

use crate::hydro::Gas;
use crate::math::{max, min};
use crate::mesh::{Direction, Mesh, Span};
use crate::simd::vectorised;

/// δv is this many times the part of a zone's drop in velocity that its neighbours' slopes do not explain, up
/// to the whole drop. The zones of a shock differ by about half, so they have nearly all of it.
const SENSITIVITY: f64 = 2.0;

/// Below this jump, over the sound speed, the linear part fades: sound does not steepen, however short.
const WEAK: f64 = 0.01;

#[derive(Clone, Copy)]
pub(crate) struct Viscosity {
    /// The paper's l_q².
    pub quadratic: f64,
    pub linear: f64,
    /// The radius inside which rows are [merged](crate::hydro::Coarsening), or zero.
    pub merged_within: f64,
}

impl Viscosity {
    /// Takes off the radial `stress` of merged zones the share of their squeeze that the gas escapes sideways.
    ///
    /// The first zones have no motion along θ, so a flow that turns round them has a kink, which is no shock. Stress
    /// there would pump heat out of them, without end.
    pub(super) fn relieve(self, mesh: &Mesh, gas: &Gas, span: Span, stress: &mut [f64]) {
        if self.merged_within == 0.0 {
            return;
        }
        let (radius, sideways) = (mesh.along[1].scale_factor.row(span), gas.divergence(&mesh.along[1], span));
        let (low, high, width) =
            (gas.velocity[0].row(span), gas.velocity[0].row(span.above(0)), mesh.along[0].width.row(span));
        for n in
            (0..span.len).take_while(|&n| radius.at(n) < self.merged_within).filter(|&n| low[n] > high[n])
        {
            stress[n] *= 1.0 - (sideways(n) * width.at(n) / (low[n] - high[n])).clamp(0.0, 1.0);
        }
    }
}

/// δv in each zone. It needs the velocities of two faces on each side.
#[inline(always)]
pub(super) fn jump<'a>(along: &'a Direction, gas: &'a Gas, span: Span) -> impl Fn(usize) -> f64 + 'a {
    let (axis, velocity, width) = (along.axis, &gas.velocity[along.axis], along.width.row(span));
    let (below, above) = (span.below(axis), span.above(axis));
    let [a, b, c, d] =
        [velocity.row(below), velocity.row(span), velocity.row(above), velocity.row(above.above(axis))];
    let (inverse_below, inverse_above) = (along.inverse_width.row(below), along.inverse_width.row(above));
    #[inline(always)]
    move |n| {
        let drop = b[n] - c[n];
        let (lower, upper) = ((a[n] - b[n]) * inverse_below.at(n), (c[n] - d[n]) * inverse_above.at(n));
        let explained = max(width.at(n) * min(0.5 * (lower + upper), 2.0 * min(lower, upper)), 0.0);
        max(min(drop, SENSITIVITY * (drop - explained)), 0.0)
    }
}

vectorised! {
    /// Q along one direction (eqs. E2 and E3).
    pub(super) fn find_stress(viscosity: Viscosity, along: &Direction, gas: &Gas, span: Span, stress: &mut [f64]) {
        let (jump, density, sound_squared) = (jump(along, gas, span), gas.density.row(span), gas.sound_speed_squared.row(span));
        for n in 0..span.len {
            let jump = jump(n);
            stress[n] = density[n] * jump * (viscosity.quadratic * jump + viscosity.linear * min(sound_squared[n].sqrt(), jump * (1.0 / WEAK)));
        }
    }

    /// ∂Q/∂δv over the density, cm/s.
    pub(super) fn find_slope(viscosity: Viscosity, along: &Direction, gas: &Gas, span: Span, slope: &mut [f64]) {
        let (jump, sound_squared) = (jump(along, gas, span), gas.sound_speed_squared.row(span));
        for n in 0..span.len {
            let jump = jump(n);
            slope[n] = 2.0 * viscosity.quadratic * jump + viscosity.linear * min(sound_squared[n].sqrt(), jump * (2.0 / WEAK));
        }
    }
}
