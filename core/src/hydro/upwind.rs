//! The kernels of consistent van Leer advection (the paper's `app:advect`), each for one row.
//!
//! Everything rides on the mass flux: a quantity's flux is its amount per gram, interpolated upwind, times
//! the mass that crosses the face. Amounts per gram are updated by their differences from the zone's own,
//! which conserves them to rounding and leaves a uniform one exactly as it was.

use super::Gas;
use crate::math::{max, min};
use crate::mesh::{Direction, Field, Layout, Span};
use crate::simd::{by_zone, vectorised};

/// The surfaces through which a quantity's control volumes trade mass. Surface n is the lower one of volume n.
pub(super) struct Crossings {
    /// Mass that crosses in this step, less the factor that [`Direction::area`] leaves out.
    pub mass: Field,
    /// The spacing of the donor and receiver over that of the donor and the volume behind it.
    stretch: Field,
    /// The distance from the donor's centre to the middle of what crosses, in half spacings.
    reach: Field,
}

impl Crossings {
    pub fn new(layout: Layout, mass: Field) -> Self {
        let [stretch, reach] = [(); 2].map(|()| Field::rolling(layout, 1));
        Self { mass, stretch, reach }
    }

    pub fn rows(&mut self, span: Span) -> [&mut [f64]; 3] {
        [self.mass.at_mut(span), self.stretch.at_mut(span), self.reach.at_mut(span)]
    }
}

/// The value that crosses a surface, from van Leer's harmonic mean of the differences beside the donor.
#[inline(always)]
fn van_leer(behind: f64, donor: f64, receiver: f64, stretch: f64, reach: f64) -> f64 {
    let (back, forward) = ((donor - behind) * stretch, receiver - donor);
    let product = back * forward;
    donor + if product > 0.0 { reach * product / (back + forward) } else { 0.0 }
}

/// The two rows of values on each side of a row of surfaces.
#[inline(always)]
fn stencil(field: &Field, axis: usize, span: Span) -> [&[f64]; 4] {
    [
        field.row(span.shift(axis, -2)),
        field.row(span.below(axis)),
        field.row(span),
        field.row(span.above(axis)),
    ]
}

#[inline(always)]
fn upwind(values: [&[f64]; 4], n: usize, rising: bool, stretch: f64, reach: f64) -> f64 {
    let [a, b, c, d] = [values[0][n], values[1][n], values[2][n], values[3][n]];
    let (behind, donor, receiver) = if rising { (a, b, c) } else { (d, c, b) };
    van_leer(behind, donor, receiver, stretch, reach)
}

vectorised! {
    /// The mass that crosses each face. The donor's density is taken at the middle of the step.
    pub(super) fn cross_faces(along: &Direction, gas: &Gas, dt: f64, span: Span, mass: &mut [f64], stretch: &mut [f64], reach: &mut [f64]) {
        let (axis, below) = (along.axis, span.below(along.axis));
        let (velocity, density) = (gas.velocity[axis].row(span), stencil(&gas.density, axis, span));
        let (area, gap, inverse_gap) = (along.area.row(span), along.gap.row(span), along.inverse_gap.row(span));
        let (gap_below, gap_above) = (along.inverse_gap.row(below), along.inverse_gap.row(span.above(axis)));
        let (width_below, width_above) = (along.width.row(below), along.width.row(span));
        let (swelling_below, swelling_above) = (gas.divergence(along, below), gas.divergence(along, span));
        for n in 0..span.len {
            let (path, rising) = (velocity[n] * dt, velocity[n] > 0.0);
            let from_below = (gap_below.at(n), width_below.at(n), swelling_below(n));
            let from_above = (gap_above.at(n), width_above.at(n), swelling_above(n));
            let (gap_behind, width, swelling) = if rising { from_below } else { from_above };
            stretch[n] = gap_behind * gap.at(n);
            reach[n] = min((width - path.abs()) * inverse_gap.at(n), 1.0);
            let donated = upwind(density, n, rising, stretch[n], reach[n]);
            mass[n] = area.at(n) * path * donated / max(1.0 + 0.5 * dt * swelling, 0.5);
        }
    }
}

vectorised! {
    /// Crossings of zone centres, for the velocity along the sweep. The centre of a zone is the lower
    /// surface of the control volume around the face above it.
    pub(super) fn cross_centres(along: &Direction, faces: &Crossings, velocity: &Field, dt: f64, span: Span, mass: &mut [f64], stretch: &mut [f64], reach: &mut [f64]) {
        let zone = span.below(along.axis);
        let (low, high) = (faces.mass.row(zone), faces.mass.row(span));
        let (low_velocity, high_velocity) = (velocity.row(zone), velocity.row(span));
        let (below, above) = (along.inverse_width.row(zone.below(along.axis)), along.inverse_width.row(span));
        let (width, inverse_width) = (along.width.row(zone), along.inverse_width.row(zone));
        for n in 0..span.len {
            let (crossing, below, above) = (0.5 * (low[n] + high[n]), below.at(n), above.at(n));
            mass[n] = crossing;
            stretch[n] = width.at(n) * if crossing > 0.0 { below } else { above };
            reach[n] = 1.0 - (0.5 * dt * (low_velocity[n] + high_velocity[n])).abs() * inverse_width.at(n);
        }
    }
}

vectorised! {
    /// Crossings of zone corners, for the velocity across the sweep.
    pub(super) fn cross_corners(across: &Direction, faces: &Crossings, span: Span, mass: &mut [f64], stretch: &mut [f64], reach: &mut [f64]) {
        let (beside, share) = (span.below(across.axis), across.lower_share.row(span));
        let own = (faces.mass.row(span), faces.stretch.row(span), faces.reach.row(span));
        let other = (faces.mass.row(beside), faces.stretch.row(beside), faces.reach.row(beside));
        for n in 0..span.len {
            let (own, other) = ((own.0[n], own.1[n], own.2[n]), (other.0[n], other.1[n], other.2[n]));
            let crossing = share.at(n) * other.0 + (1.0 - share.at(n)) * own.0;
            let leading = if own.0.abs() > other.0.abs() { own } else { other };
            (mass[n], stretch[n], reach[n]) = (crossing, leading.1, min(own.2, other.2));
        }
    }
}

vectorised! {
    pub(super) fn interpolate(axis: usize, crossings: &Crossings, field: &Field, span: Span, out: &mut [f64]) {
        let (mass, stretch, reach) = (crossings.mass.row(span), crossings.stretch.row(span), crossings.reach.row(span));
        let values = stencil(field, axis, span);
        for n in 0..span.len {
            out[n] = upwind(values, n, mass[n] > 0.0, stretch[n], reach[n]);
        }
    }
}

vectorised! {
    /// Mixes what crosses its surfaces into each control volume's amount per gram.
    pub(super) fn mix(axis: usize, mass: &Field, upwind: &Field, inverse_mass: &Field, span: Span, values: &mut [f64]) {
        let (mass_in, mass_out) = (mass.row(span), mass.row(span.above(axis)));
        let (value_in, value_out) = (upwind.row(span), upwind.row(span.above(axis)));
        let inverse_mass = inverse_mass.row(span);
        for n in 0..span.len {
            let own = values[n];
            values[n] = own + (mass_in[n] * (value_in[n] - own) - mass_out[n] * (value_out[n] - own)) * inverse_mass[n];
        }
    }
}

vectorised! {
    pub(super) fn move_mass(along: &Direction, crossing: &Field, span: Span, density: &mut [f64], mass: &mut [f64], inverse_mass: &mut [f64]) {
        let (low, high) = (crossing.row(span), crossing.row(span.above(along.axis)));
        let (volume, inverse_volume) = (along.volume.row(span), along.inverse_volume.row(span));
        for n in 0..span.len {
            density[n] += (low[n] - high[n]) * inverse_volume.at(n);
            mass[n] = density[n] * volume.at(n);
            inverse_mass[n] = 1.0 / mass[n];
        }
    }
}

vectorised! {
    /// One over the mass around each face. Areas and volumes across the sweep are `weighted` by zone width.
    pub(super) fn invert_face_mass(normal: &Direction, weighted: bool, mass: &Field, span: Span, out: &mut [f64]) {
        let (low, high, share) = (mass.row(span.below(normal.axis)), mass.row(span), normal.lower_share.row(span));
        for n in 0..span.len {
            let share = share.at(n);
            let share = if weighted { share } else { 0.5 };
            out[n] = 1.0 / (share * low[n] + (1.0 - share) * high[n]);
        }
    }
}

vectorised! {
    pub(super) fn per_gram(amounts: &[f64], density: &[f64], depth: usize, out: &mut [f64]) {
        by_zone!(depth, density.len(), |n| [amounts] mut [out] {
            let volume = 1.0 / density[n];
            for k in 0..depth {
                out[k] = amounts[k] * volume;
            }
        })
    }
}

vectorised! {
    /// [`interpolate`] for many values in each zone.
    pub(super) fn interpolate_deep(axis: usize, crossings: &Crossings, field: &Field, span: Span, out: &mut [f64]) {
        let (mass, stretch, reach) = (crossings.mass.row(span), crossings.stretch.row(span), crossings.reach.row(span));
        let (depth, rows) = (field.depth(), [-2, -1, 0, 1].map(|steps| field.at(span.shift(axis, steps))));
        for n in 0..span.len {
            let (behind, donor, receiver) = if mass[n] > 0.0 { (rows[0], rows[1], rows[2]) } else { (rows[3], rows[2], rows[1]) };
            let (behind, donor) = (&behind[n * depth..][..depth], &donor[n * depth..][..depth]);
            let (receiver, out) = (&receiver[n * depth..][..depth], &mut out[n * depth..][..depth]);
            for k in 0..depth {
                out[k] = van_leer(behind[k], donor[k], receiver[k], stretch[n], reach[n]);
            }
        }
    }
}

vectorised! {
    pub(super) fn move_amounts(along: &Direction, mass: &Field, upwind: &Field, span: Span, amounts: &mut [f64]) {
        let (mass_in, mass_out) = (mass.row(span), mass.row(span.above(along.axis)));
        let (value_in, value_out) = (upwind.at(span), upwind.at(span.above(along.axis)));
        let (depth, inverse_volume) = (upwind.depth(), along.inverse_volume.row(span));
        by_zone!(depth, span.len, |n| [value_in, value_out] mut [amounts] {
            for k in 0..depth {
                amounts[k] += (mass_in[n] * value_in[k] - mass_out[n] * value_out[k]) * inverse_volume.at(n);
            }
        })
    }
}
