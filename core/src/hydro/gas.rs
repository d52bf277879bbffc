//! The state of the gas on a tile.

use crate::math::square;
use crate::matter::Zones;
use crate::mesh::{Direction, Field, Layout, Span};

#[derive(Clone, Debug)]
pub(crate) struct Gas {
    pub density: Field,
    /// Internal energy, erg/g.
    pub energy: Field,
    pub ye: Field,
    /// Each component on the faces that it crosses.
    pub velocity: [Field; 2],
    pub temperature: Field,
    pub pressure: Field,
    pub sound_speed_squared: Field,
    /// Amounts in each gram: see [`Tracers`](super::Tracers).
    pub advected: Vec<Field>,
    /// Velocity components that can be other than zero.
    pub components: usize,
}

impl Gas {
    pub fn new(layout: Layout, components: usize) -> Self {
        let [density, energy, ye, v1, v2, temperature, pressure, sound_speed_squared] =
            [(); 8].map(|()| Field::new(layout, 1));
        Self {
            density,
            energy,
            ye,
            velocity: [v1, v2],
            temperature,
            pressure,
            sound_speed_squared,
            advected: Vec::new(),
            components,
        }
    }

    pub fn zones(&self, span: Span) -> Zones<'_> {
        Zones {
            density: self.density.row(span),
            temperature: self.temperature.row(span),
            ye: self.ye.row(span),
        }
    }

    /// The velocity along an axis at the centre of a span's `n`th zone.
    pub fn centred(&self, axis: usize, span: Span, n: usize) -> f64 {
        0.5 * (self.velocity[axis].row(span)[n] + self.velocity[axis].row(span.above(axis))[n])
    }

    /// Kinetic energy of each zone, erg/g: half of each of its faces'.
    #[inline(always)]
    pub fn kinetic(&self, span: Span) -> impl Fn(usize) -> f64 + '_ {
        let (a, b) = (self.velocity[0].row(span), self.velocity[0].row(span.above(0)));
        let (c, d) = (self.velocity[1].row(span), self.velocity[1].row(span.above(1)));
        #[inline(always)]
        move |n| 0.25 * ((square(a[n]) + square(b[n])) + (square(c[n]) + square(d[n])))
    }

    /// The part of ∇·v in each zone that comes from flow in one direction, 1/s.
    #[inline(always)]
    pub fn divergence<'a>(&'a self, along: &'a Direction, span: Span) -> impl Fn(usize) -> f64 + 'a {
        let (velocity, next) = (&self.velocity[along.axis], span.above(along.axis));
        let (low, high) = (velocity.row(span), velocity.row(next));
        let (low_area, high_area) = (along.area.row(span), along.area.row(next));
        let inverse_volume = along.inverse_volume.row(span);
        #[inline(always)]
        move |n| (high_area.at(n) * high[n] - low_area.at(n) * low[n]) * inverse_volume.at(n)
    }
}

/// The density on each face: that of the matter between the centres on either side.
#[inline(always)]
pub(crate) fn face_density<'a>(
    along: &'a Direction,
    density: &'a Field,
    span: Span,
) -> impl Fn(usize) -> f64 + 'a {
    let (low, high, share) =
        (density.row(span.below(along.axis)), density.row(span), along.lower_share.row(span));
    #[inline(always)]
    move |n| share.at(n) * low[n] + (1.0 - share.at(n)) * high[n]
}

/// The mass that a force on each face moves, less the factor that [`Direction::area`] leaves out.
#[inline(always)]
pub(super) fn face_mass<'a>(
    along: &'a Direction,
    density: &'a Field,
    span: Span,
) -> impl Fn(usize) -> f64 + 'a {
    let (density, area, gap) =
        (face_density(along, density, span), along.area.row(span), along.gap.row(span));
    move |n| density(n) * area.at(n) * gap.at(n)
}
