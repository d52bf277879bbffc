//! The flux through each face, and the force that it exerts.
//!
//! F = −D∇E with D = cλ/κ. The limiter sees the whole gradient, so that it treats all directions alike.

use super::limiter::diffusion_lengths;
use super::{Channels, Medium, Physics, Walls};
use crate::constants::LIGHT_SPEED;
use crate::math::{max, min, square};
use crate::mesh::{Direction, Field, Layout, Mesh, Span};
use crate::simd::{by_zone, dot, trim, vectorised};

/// Stands in for an energy density of zero in divisions.
pub(super) const FAINTEST: f64 = 1e-290;

pub(crate) struct Faces {
    /// D × area / gap for each channel, on the faces of each direction.
    pub conductance: [Field; 2],
    /// The opacity there, 1/cm.
    opacity: [Field; 2],
    /// The force on each cm³ of gas at each face, Σ κF/c.
    pub force: [Field; 2],
    /// The energy density of radiation that a zone traps: each channel's, times its optical depth up to one.
    pub trapped: Field,
    /// Rows of slope and diffusion length.
    rows: [Vec<f64>; 2],
}

/// One over the distance between the centres of a zone's two neighbours.
#[inline(always)]
pub(super) fn inverse_reach(along: &Direction, span: Span) -> impl Fn(usize) -> f64 + '_ {
    let (low, high) = (along.inverse_gap.row(span), along.inverse_gap.row(span.above(along.axis)));
    #[inline(always)]
    move |n| low.at(n) * high.at(n) / (low.at(n) + high.at(n))
}

vectorised! {
    /// The opacity on each face, which is that of its two half zones in series, and |∇E|/E there.
    fn face_values(mesh: &Mesh, axis: usize, medium: &Medium, energy: &Field, span: Span, opacity: &mut [f64], slope: &mut [f64]) {
        let (along, below, depth, other) = (&mesh.along[axis], span.below(axis), energy.depth(), 1 - axis);
        let (share, inverse_gap) = (along.lower_share.row(span), along.inverse_gap.row(span));
        let (low, high, low_opacity, high_opacity) = (energy.at(below), energy.at(span), medium.toward(axis, 1).at(below), medium.toward(axis, 0).at(span));
        by_zone!(depth, span.len, |n| [low, high, low_opacity, high_opacity] mut [opacity, slope] {
            for k in 0..depth {
                opacity[k] = share.at(n) * low_opacity[k] + (1.0 - share.at(n)) * high_opacity[k];
                slope[k] = 2.0 * (high[k] - low[k]).abs() * inverse_gap.at(n) / (high[k] + low[k] + FAINTEST);
            }
        });
        if mesh.directions().len() == 1 {
            return;
        }
        let [a, b, c, d] = [below.below(other), span.below(other), below.above(other), span.above(other)].map(|span| energy.at(span));
        // On a spherical grid the two zones are at different radii, and the face is between them.
        let (low_reach, high_reach) = (inverse_reach(&mesh.along[other], below), inverse_reach(&mesh.along[other], span));
        by_zone!(depth, span.len, |n| [a, b, c, d] mut [slope] {
            let inverse_reach = low_reach(n) + high_reach(n);
            for k in 0..depth {
                let (before, after) = (a[k] + b[k], c[k] + d[k]);
                let sideways = (after - before) * inverse_reach / (after + before + FAINTEST);
                slope[k] = (square(slope[k]) + square(sideways)).sqrt();
            }
        })
    }
}

vectorised! {
    /// `lengths` is used up.
    fn conduct(along: &Direction, channels: &Channels, energy: &Field, opacity: &[f64], span: Span, lengths: &mut [f64], conductance: &mut [f64], force: &mut [f64]) {
        let (area, inverse_gap, depth) = (along.area.row(span), along.inverse_gap.row(span), energy.depth());
        let (low, high) = (energy.at(span.below(along.axis)), energy.at(span));
        by_zone!(depth, span.len, |n| [low, high, opacity] mut [lengths, conductance] {
            for k in 0..depth {
                conductance[k] = LIGHT_SPEED * area.at(n) * inverse_gap.at(n) * lengths[k];
                lengths[k] *= opacity[k] * (low[k] - high[k]);
            }
            force[n] = dot(lengths, &channels.weight) * inverse_gap.at(n);
        })
    }
}

vectorised! {
    /// `drag` is κ times the conductance, and is used up.
    fn push(along: &Direction, channels: &Channels, energy: &Field, span: Span, drag: &mut [f64], force: &mut [f64]) {
        let (inverse_area, depth) = (along.inverse_area.row(span), energy.depth());
        let (low, high) = (energy.at(span.below(along.axis)), energy.at(span));
        by_zone!(depth, span.len, |n| [low, high] mut [drag] {
            (0..depth).for_each(|k| drag[k] *= low[k] - high[k]);
            force[n] = dot(drag, &channels.weight) * inverse_area.at(n) * (1.0 / LIGHT_SPEED);
        })
    }
}

vectorised! {
    fn trap(along: &Direction, channels: &Channels, total: &[f64], energy: &[f64], span: Span, spare: &mut [f64], trapped: &mut [f64]) {
        let (width, depth) = (along.width.row(span), channels.count());
        by_zone!(depth, span.len, |n| [total, energy] mut [spare] {
            (0..depth).for_each(|k| spare[k] = energy[k] * min(total[k] * width.at(n), 1.0));
            trapped[n] = dot(spare, &channels.weight);
        })
    }
}

vectorised! {
    /// Lowers each conductance that lets through more than cE of the brighter side, to what gives cE of the
    /// mean, and says whether there was one.
    fn throttle(along: &Direction, energy: &Field, negligible: f64, span: Span, conductance: &mut [f64]) -> bool {
        /// Flat radiation that streams has F = cE, which rounding must not count as too fast.
        const MARGIN: f64 = 1.001;
        let (area, depth, mut found) = (along.area.row(span), energy.depth(), false);
        let (low, high) = (energy.at(span.below(along.axis)), energy.at(span));
        by_zone!(depth, span.len, |n| [low, high] mut [conductance] {
            trim!(depth, low, high);
            for k in 0..depth {
                let (difference, light) = ((high[k] - low[k]).abs(), LIGHT_SPEED * area.at(n));
                let too_fast = conductance[k] * difference > light * (MARGIN * max(low[k], high[k]) + negligible);
                conductance[k] = if too_fast { 0.5 * light * (low[k] + high[k]) / difference } else { conductance[k] };
                found |= too_fast;
            }
        });
        found
    }
}

impl Faces {
    pub fn new(layout: Layout, channels: usize) -> Self {
        Self {
            conductance: [channels; 2].map(|depth| Field::new(layout, depth)),
            opacity: [channels; 2].map(|depth| Field::new(layout, depth)),
            force: [1; 2].map(|depth| Field::new(layout, depth)),
            trapped: Field::new(layout, 1),
            rows: [(); 2].map(|()| vec![0.0; (layout.zones[0] + 1) * channels]),
        }
    }

    /// Finds conductances and forces from the radiation and the opacities, with their ghost zones.
    /// [`Walls`](super::Walls) then replaces the conductances on boundaries.
    pub fn update(&mut self, mesh: &Mesh, physics: &Physics, medium: &Medium, energy: &Field) {
        for along in mesh.directions() {
            for span in mesh.layout.grown(along.axis, 0, 1) {
                let [slope, lengths] = self.rows.each_mut().map(|row| &mut row[..span.len * energy.depth()]);
                let opacity = self.opacity[along.axis].at_mut(span);
                face_values(mesh, along.axis, medium, energy, span, opacity, slope);
                diffusion_lengths(physics.settings.limiter, opacity, slope, lengths);
                let (conductance, force) =
                    (self.conductance[along.axis].at_mut(span), self.force[along.axis].at_mut(span));
                conduct(along, &physics.channels, energy, opacity, span, lengths, conductance, force);
            }
        }
        for span in mesh.layout.rows() {
            trap(
                &mesh.along[0],
                &physics.channels,
                medium.total.at(span),
                energy.at(span),
                span,
                &mut self.rows[0],
                self.trapped.at_mut(span),
            );
        }
    }

    /// Finds the force of the fluxes that a solve has just used. Collective.
    pub fn update_force(&mut self, walls: Walls<'_>, energy: &mut Field) {
        let (mesh, channels) = (&walls.tile.mesh, &walls.physics.channels);
        if !walls.physics.settings.force {
            return;
        }
        walls.tile.exchange(energy);
        for along in mesh.directions() {
            let (opacity, conductance) = (&self.opacity[along.axis], &self.conductance[along.axis]);
            for span in mesh.layout.grown(along.axis, 0, 1) {
                let (drag, force) =
                    (&mut self.rows[0][..span.len * energy.depth()], self.force[along.axis].at_mut(span));
                crate::rows::multiply(opacity.at(span), conductance.at(span), drag);
                push(along, channels, energy, span, drag, force);
            }
        }
    }

    /// Ties the rows of the tile's first `zones` columns no more tightly than if their zones were square.
    ///
    /// They are so narrow that they would otherwise be by far the stiffest part of a solve.
    pub fn loosen_rows(&mut self, mesh: &Mesh, zones: usize) {
        for row in mesh.layout.axes().skip(1).flat_map(|axis| mesh.layout.grown(axis, 0, 1)) {
            for face in (0..zones).map(|n| row.zone(n)) {
                let aspect = mesh.along[1].gap.row(face).at(0) * mesh.along[0].inverse_width.row(face).at(0);
                self.conductance[1]
                    .at_mut(face)
                    .iter_mut()
                    .for_each(|value| *value *= min(square(aspect), 1.0));
            }
        }
    }

    /// Slows every flux that is faster than light, and says whether this tile had any.
    ///
    /// D comes from the start of the step, so a flux can be too fast where the gradient has since steepened.
    /// Energy densities below `negligible` are let be.
    pub fn throttle(&mut self, mesh: &Mesh, energy: &Field, negligible: f64) -> bool {
        let mut found = false;
        for along in mesh.directions() {
            for span in mesh.layout.grown(along.axis, 0, 1) {
                found |= throttle(along, energy, negligible, span, self.conductance[along.axis].at_mut(span));
            }
        }
        found
    }

    /// Flux times [`Direction::area`] through each of a span's faces, for each channel.
    pub fn flow<'a>(&'a self, axis: usize, energy: &'a Field, span: Span) -> impl Iterator<Item = f64> + 'a {
        flow(&self.conductance[axis], axis, energy, span)
    }
}

/// Flux times [`Direction::area`] through a span's faces, given their `conductance`.
pub(super) fn flow<'a>(
    conductance: &'a Field,
    axis: usize,
    energy: &'a Field,
    span: Span,
) -> impl Iterator<Item = f64> + 'a {
    let sides = energy.at(span.below(axis)).iter().zip(energy.at(span));
    conductance.at(span).iter().zip(sides).map(|(conductance, (low, high))| conductance * (low - high))
}
