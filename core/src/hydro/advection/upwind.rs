//! The kernels of consistent van Leer advection (the paper's appendix D), each for one row.
//!
//! Everything rides on the mass flux: a quantity's flux is its amount per gram, interpolated upwind, times
//! the mass that crosses the face. Amounts per gram are updated by their differences from the zone's own,
//! which conserves them to rounding and leaves a uniform one exactly as it was.

use super::vacuum::FAST_DISCONTINUITY;
use crate::math::{choose, max, min};
use crate::mesh::{Direction, Field, Layout, Span};
use crate::simd::{trim, vectorised};

/// What crosses the faces of one direction.
pub(super) struct MassFluxes {
    /// Mass that crosses in this step, less the factor that [`Direction::area`] leaves out.
    pub mass: Field,
    /// Along a curved direction, the mass that crosses each cm², g/cm².
    pub column: Field,
    /// The spacing of the donor and receiver over that of the donor and the volume behind it.
    pub stretch: Field,
    /// The distance from the donor's centre to the middle of what crosses, in half spacings.
    pub reach: Field,
}

impl MassFluxes {
    pub fn new(layout: Layout) -> Self {
        let [column, stretch, reach] = [(); 3].map(|()| Field::rolling(layout, 1));
        Self { mass: Field::new(layout, 1), column, stretch, reach }
    }
}

/// The value that crosses a surface, from van Leer's harmonic mean of the differences beside the donor
/// (eqs. D9 and D10).
#[inline(always)]
pub(crate) fn van_leer(behind: f64, donor: f64, receiver: f64, stretch: f64, reach: f64) -> f64 {
    let (back, forward) = ((donor - behind) * stretch, receiver - donor);
    let product = back * forward;
    donor + choose(product > 0.0, reach * product / (back + forward), 0.0)
}

/// The two rows of values on each side of a row of surfaces.
#[inline(always)]
pub(super) fn stencil(field: &Field, axis: usize, span: Span) -> [&[f64]; 4] {
    [
        field.row(span.shift(axis, -2)),
        field.row(span.below(axis)),
        field.row(span),
        field.row(span.above(axis)),
    ]
}

#[inline(always)]
pub(super) fn upwind(values: [&[f64]; 4], n: usize, rising: bool, stretch: f64, reach: f64) -> f64 {
    let [a, b, c, d] = [values[0][n], values[1][n], values[2][n], values[3][n]];
    van_leer(choose(rising, a, d), choose(rising, b, c), choose(rising, c, b), stretch, reach)
}

/// A row of faces' paths, and of [`MassFluxes`].
pub(super) struct Paths<Row> {
    pub path: Row,
    pub stretch: Row,
    pub reach: Row,
}

vectorised! {
    /// How far the gas that crosses each face comes, cm, signed as its velocity over that of the `moving` face; and whether
    /// any comes from beyond the next zone.
    ///
    /// It coasts, so the last of it set out with the velocity that is a `path` upstream.
    pub(super) fn find_paths(along: &Direction, velocity: &Field, moving: &[f64], dt: f64, span: Span; Paths { path, stretch, reach }) -> bool {
        let (axis, below, above) = (along.axis, span.below(along.axis), span.above(along.axis));
        let (lower, own, upper) = (velocity.row(below), velocity.row(span), velocity.row(above));
        let (gap, inverse_gap) = (along.gap.row(span), along.inverse_gap.row(span));
        let (gap_below, gap_above) = (along.inverse_gap.row(below), along.inverse_gap.row(span.above(axis)));
        let (width_below, width_above, mut too_far) = (along.width.row(below), along.width.row(span), false);
        let moving = &moving[span.i..][..span.len];
        for n in 0..span.len {
            let crossing = own[n] - moving[n];
            let rising = crossing > 0.0;
            let gap_behind = choose(rising, gap_below.at(n), gap_above.at(n));
            let width = choose(rising, width_below.at(n), width_above.at(n));
            let rise = choose(rising, own[n] - lower[n], upper[n] - own[n]);
            path[n] = crossing * dt * width / max(width + dt * rise, 0.5 * width);
            stretch[n] = gap_behind * gap.at(n);
            reach[n] = min((width - path[n].abs()) * inverse_gap.at(n), 1.0);
            too_far |= goes_too_far(crossing, rise, dt, width);
        }
        too_far
    }
}

/// Whether gas would cross more than the zone that it comes from, across which its velocity has this `rise`.
#[inline(always)]
pub(super) fn goes_too_far(velocity: f64, rise: f64, dt: f64, width: f64) -> bool {
    max(velocity.abs(), rise.abs()) * dt > 1.000_001 * width
}

vectorised! {
    /// Turns each face's path into the mass that crosses each cm² of it, as if the grid were straight. Says
    /// whether the density has a discontinuity anywhere.
    pub(super) fn find_columns(axis: usize, density: &Field, span: Span, stretch: &[f64], reach: &[f64], path: &mut [f64]) -> bool {
        let (density, mut steep) = (stencil(density, axis, span), false);
        trim!(span.len, stretch, reach);
        for n in 0..span.len {
            path[n] *= upwind(density, n, path[n] > 0.0, stretch[n], reach[n]);
            steep |= min(density[1][n], density[2][n]) < 1.001 * FAST_DISCONTINUITY * max(density[1][n], density[2][n]);
        }
        steep
    }

    /// The mean area of the volume that crosses each face.
    pub(super) fn find_swept_areas(along: &Direction, span: Span, path: &[f64], swept: &mut [f64]) {
        let (area, slope, curvature) = (along.area.row(span), along.area_slope.row(span), along.area_curvature.row(span));
        for n in 0..span.len {
            swept[n] = area.at(n) - path[n] * (0.5 * slope.at(n) - path[n] * curvature.at(n) * (1.0 / 6.0));
        }
    }

    pub(super) fn interpolate(axis: usize, mass_fluxes: &MassFluxes, field: &Field, span: Span, out: &mut [f64]) {
        let (mass, stretch, reach) = (mass_fluxes.mass.row(span), mass_fluxes.stretch.row(span), mass_fluxes.reach.row(span));
        let values = stencil(field, axis, span);
        for n in 0..span.len {
            out[n] = upwind(values, n, mass[n] > 0.0, stretch[n], reach[n]);
        }
    }

    /// Mixes what crosses its surfaces into each control volume's amount per gram (eqs. D12 and D14).
    pub(super) fn mix(axis: usize, mass: &Field, upwind: &Field, inverse_mass: &Field, span: Span, values: &mut [f64]) {
        let (mass_in, mass_out) = (mass.row(span), mass.row(span.above(axis)));
        let (value_in, value_out) = (upwind.row(span), upwind.row(span.above(axis)));
        let inverse_mass = inverse_mass.row(span);
        for n in 0..span.len {
            let own = values[n];
            values[n] = own + (mass_in[n] * (value_in[n] - own) - mass_out[n] * (value_out[n] - own)) * inverse_mass[n];
        }
    }

    /// Continuity (eqs. 32 and D5).
    pub(super) fn move_mass(
        along: &Direction, dilution: &[f64], crossing: &Field, span: Span, density: &mut [f64], mass: &mut [f64], inverse_mass: &mut [f64]
    ) {
        let (low, high) = (crossing.row(span), crossing.row(span.above(along.axis)));
        let (volume, inverse_volume) = (along.volume.row(span), along.inverse_volume.row(span));
        let dilution = &dilution[span.i..][..span.len];
        for n in 0..span.len {
            density[n] = density[n] * dilution[n] + (low[n] - high[n]) * inverse_volume.at(n);
            mass[n] = density[n] * volume.at(n);
            inverse_mass[n] = 1.0 / mass[n];
        }
    }

    /// The mass over each cm² of a zone after the sweep, as if the grid were straight.
    pub(super) fn move_columns(along: &Direction, crossing: &Field, span: Span, density: &[f64], column: &mut [f64]) {
        let (low, high, width) = (crossing.row(span), crossing.row(span.above(along.axis)), along.width.row(span));
        (0..span.len).for_each(|n| column[n] = density[n] * width.at(n) + (low[n] - high[n]));
    }
}
