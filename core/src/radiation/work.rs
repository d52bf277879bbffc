//! The work that passes between the radiation and the gas, made to balance.
//!
//! The gas gains v·f, where f = Σ κF/c, and the radiation gains −P:∇v. Those add up to a divergence only if
//! f = −∇·P. That is the equation of the radiation's momentum, which diffusion obeys when it is opaque and a flux
//! limiter does not. So the radiation is given what the equation of its energy in the grid's frame says,
//!
//! ```text
//! −∇·(P·v) − v·f = −P:∇v − v·(∇·P + f),     erg/cm³/s
//! ```
//! which needs no equation of momentum. The last term raises or lowers the energy of every particle in a zone by
//! one fraction. It vanishes to rounding where the zone is opaque.
//!
//! The radiation pays once, at the start of a step, and the gas is pushed at both its ends. The remainder, which
//! is of second order in the step, goes to the gas with its other errors of truncation.

use super::faces::FAINTEST;
use super::walls::Stretch;
use super::{Channels, Walls};
use crate::hydro::{Gas, Outflow};
use crate::math::{max, min};
use crate::mesh::{Direction, Field, Layout, Mesh, Span};
use crate::simd::{by_zone, dot, trim, vectorised};

/// X = (1 − χ)/2 I + (3χ − 1)/2 nn, in each channel of a row.
#[derive(Clone, Copy)]
pub(super) struct Eddington<'a> {
    /// χ.
    pub factor: &'a [f64],
    /// n, along x1 and x2.
    pub direction: [&'a [f64]; 2],
}

/// Radiation with more than this many times ρc² of the gas would swamp it with the remainder.
const DOMINANT: f64 = 10.0;

/// The radiation at the start of a step.
#[derive(Clone, Copy)]
pub(crate) struct Radiation<'a> {
    pub energy: &'a Field,
    pub opacity: &'a Field,
    /// On the gas.
    pub force: &'a [Field; 2],
}

/// Sums over each zone's channels, erg/cm³.
pub(crate) struct Work {
    energy: Field,
    /// The pressure along x1 and along x2, and its mixed component.
    pressure: [Field; 2],
    shear: Field,
    /// What the radiation gains in the step by −P:∇v.
    gain: Field,
    /// What gas and radiation have gained between them in the step, beyond a divergence.
    remainder: Field,
    /// On each face, what the zone below loses and what the zone above gains, times [`Direction::area`].
    lost: Field,
    gained: Field,
    /// Scratch, with a value for each channel of a row.
    terms: Vec<f64>,
}

vectorised! {
    /// Σ E X for one component of X.
    fn sum_pressure(weight: &[f64], tensor: Eddington<'_>, axes: [usize; 2], energy: &[f64], terms: &mut [f64], sums: &mut [f64]) {
        let (depth, factor, [a, b]) = (weight.len(), tensor.factor, axes.map(|axis| tensor.direction[axis]));
        let diagonal = f64::from(axes[0] == axes[1]);
        trim!(terms.len(), factor, a, b, energy);
        for k in 0..terms.len() {
            terms[k] = 0.5 * energy[k] * (diagonal * (1.0 - factor[k]) + (3.0 * factor[k] - 1.0) * (a[k] * b[k]));
        }
        let terms = &*terms;
        by_zone!(depth, sums.len(), |n| [terms] mut [] { sums[n] = dot(terms, weight); })
    }
}

vectorised! {
    /// P·v through each face, and the gas's gain there. Each side has a part in them in proportion to its
    /// radiation, so that a dark zone beside a bright one is asked for no more than it has.
    fn cross(work: &Work, along: &Direction, force: &Field, gas: &Gas, span: Span, lost: &mut [f64], gained: &mut [f64]) {
        let (axis, below, force) = (along.axis, span.below(along.axis), force.row(span));
        let (velocity, area, gap) = (gas.velocity[axis].row(span), along.area.row(span), along.gap.row(span));
        let side = crate::simd::inlined(#[inline(always)] |zones: Span| {
            let (pressure, shear) = (work.pressure[axis].row(zones), work.shear.row(zones));
            let (first, second) = (gas.velocity[1 - axis].row(zones), gas.velocity[1 - axis].row(zones.above(1 - axis)));
            #[inline(always)]
            move |n: usize| pressure[n] * velocity[n] + shear[n] * 0.5 * (first[n] + second[n])
        });
        let (low, high, low_energy, high_energy) = (side(below), side(span), work.energy.row(below), work.energy.row(span));
        for n in 0..span.len {
            let inverse = 1.0 / (low_energy[n] + high_energy[n] + FAINTEST);
            let (low_share, high_share) = (low_energy[n] * inverse, high_energy[n] * inverse);
            let (flow, pushing) = (high_share * low(n) + low_share * high(n), force[n] * velocity[n] * gap.at(n));
            (lost[n], gained[n]) = (area.at(n) * (flow + low_share * pushing), area.at(n) * (flow - high_share * pushing));
        }
    }
}

vectorised! {
    fn add_divergence(along: &Direction, gained: &Field, lost: &Field, dt: f64, span: Span, gain: &mut [f64]) {
        let (gained, lost, inverse_volume) = (gained.row(span), lost.row(span.above(along.axis)), along.inverse_volume.row(span));
        (0..span.len).for_each(|n| gain[n] -= dt * (gained[n] - lost[n]) * inverse_volume.at(n));
    }
}

vectorised! {
    /// Takes each zone's `surplus` of energy off the growth of its channels, and writes each channel's work of
    /// second order, E g²/2. Only trapped radiation stays to be compressed further, so the rest has none.
    fn take_off(work: &Work, along: &Direction, radiation: Radiation<'_>, row: Span, growth: &mut [f64], second: &mut [f64]) {
        let (surplus, total, width) = (work.gain.row(row), work.energy.row(row), along.width.row(row));
        let (depth, energy, opacity) = (radiation.energy.depth(), radiation.energy.at(row), radiation.opacity.at(row));
        by_zone!(depth, row.len, |n| [energy, opacity] mut [growth, second] {
            let fraction = min(max(surplus[n] / (total[n] + FAINTEST), -0.5), 0.5);
            for k in 0..depth {
                let (first, trapped) = (growth[k] - fraction, min(opacity[k] * width.at(n), 1.0));
                let further = 0.5 * first * first;
                (growth[k], second[k]) = (first - (1.0 - trapped) * further, trapped * further * energy[k]);
            }
        })
    }
}

vectorised! {
    /// Adds to each cm³ of a row its half of the work that a `force` does on each face in a time `dt`.
    fn add_pushing(along: &Direction, force: &Field, velocity: &Field, dt: f64, row: Span, work: &mut [f64]) {
        let on_faces = crate::simd::inlined(#[inline(always)] |faces: Span| {
            let (force, velocity, area) = (force.row(faces), velocity.row(faces), along.area.row(faces));
            #[inline(always)]
            move |n: usize| force[n] * velocity[n] * area.at(n)
        });
        let (low, high, section) = (on_faces(row), on_faces(row.above(along.axis)), along.section.row(row));
        (0..row.len).for_each(|n| work[n] += 0.5 * dt * (low(n) + high(n)) / section.at(n));
    }
}

impl Work {
    pub fn new(layout: Layout, channels: usize) -> Self {
        let [energy, first, second, shear, gain, remainder, lost, gained] =
            [(); 8].map(|()| Field::new(layout, 1));
        Self {
            energy,
            pressure: [first, second],
            shear,
            gain,
            remainder,
            lost,
            gained,
            terms: vec![0.0; layout.zones[0] * channels],
        }
    }

    /// Sums a row's channels, whose energies are to grow by the fractions `growth`.
    pub(super) fn measure(
        &mut self,
        channels: &Channels,
        tensor: Eddington<'_>,
        energy: &[f64],
        growth: &[f64],
        row: Span,
    ) {
        let (weight, terms) = (&channels.weight, &mut self.terms);
        super::exchange::sum_zones(energy, weight, self.energy.at_mut(row));
        crate::rows::multiply(energy, growth, terms);
        super::exchange::sum_zones(terms, weight, self.gain.at_mut(row));
        sum_pressure(weight, tensor, [0, 0], energy, terms, self.pressure[0].at_mut(row));
        if row.above(1).j != row.j {
            sum_pressure(weight, tensor, [1, 1], energy, terms, self.pressure[1].at_mut(row));
            sum_pressure(weight, tensor, [0, 1], energy, terms, self.shear.at_mut(row));
        }
    }

    /// P·v through each of a run of faces on an edge, times [`Direction::area`].
    fn through_edge(&self, along: &Direction, gas: &Gas, faces: Span, inside: Span, n: usize) -> f64 {
        along.area.row(faces).at(n)
            * gas.velocity[along.axis].row(faces)[n]
            * self.pressure[along.axis].row(inside)[n]
    }

    /// Books the work that the radiation's pressure does in a step on gas that crosses the edges.
    pub fn book(&self, walls: Walls<'_>, gas: &Gas, dt: f64, outflow: &mut Outflow) {
        for Stretch { axis, side, faces, inside, .. } in walls.stretches() {
            let (along, outward) = (&walls.tile.mesh.along[axis], 2.0 * side as f64 - 1.0);
            for n in (0..faces.len).filter(|&n| gas.velocity[axis].row(faces)[n] != 0.0) {
                outflow.energy.add(
                    outward
                        * dt
                        * along.breadth.row(faces).at(n)
                        * self.through_edge(along, gas, faces, inside, n),
                );
            }
        }
    }

    /// Corrects the `growth` of every channel in a step. Collective.
    pub fn balance(
        &mut self,
        walls: Walls<'_>,
        radiation: Radiation<'_>,
        gas: &Gas,
        dt: f64,
        growth: &mut Field,
    ) {
        let (tile, force) = (walls.tile, radiation.force);
        let (layout, [first, second]) = (tile.mesh.layout, &mut self.pressure);
        let mut sums = [&mut self.energy, first, second, &mut self.shear];
        tile.fill_ghosts(&mut sums[..2 * layout.axes().len()], |_, _, _| {});
        let (mut lost, mut gained) = (std::mem::take(&mut self.lost), std::mem::take(&mut self.gained));
        for along in tile.mesh.directions() {
            for span in layout.grown(along.axis, 0, 1) {
                cross(self, along, &force[along.axis], gas, span, lost.at_mut(span), gained.at_mut(span));
            }
            for side in tile.walls(along.axis) {
                for faces in layout.layer(along.axis, tile.edge(along.axis, side)) {
                    let inside = faces.shift(along.axis, -(side as isize));
                    let flows = if side == 0 { gained.at_mut(faces) } else { lost.at_mut(faces) };
                    (0..faces.len).for_each(|n| flows[n] = self.through_edge(along, gas, faces, inside, n));
                }
            }
            layout
                .rows()
                .for_each(|row| add_divergence(along, &gained, &lost, dt, row, self.gain.at_mut(row)));
        }
        (self.lost, self.gained) = (lost, gained);
        let mut second = std::mem::take(&mut self.terms);
        for row in layout.rows() {
            take_off(self, &tile.mesh.along[0], radiation, row, growth.at_mut(row), &mut second);
            super::exchange::sum_zones(&second, &walls.physics.channels.weight, self.remainder.at_mut(row));
        }
        self.terms = second;
    }

    /// Adds to the remainder the work of a `force` on the gas, at its present velocities, in a time `dt`.
    pub fn add_pushing(&mut self, mesh: &Mesh, force: &[Field; 2], gas: &Gas, dt: f64) {
        for (along, row) in
            mesh.directions().iter().flat_map(|along| mesh.layout.rows().map(move |row| (along, row)))
        {
            add_pushing(
                along,
                &force[along.axis],
                &gas.velocity[along.axis],
                dt,
                row,
                self.remainder.at_mut(row),
            );
        }
    }

    /// Takes the remainder off what a row of gas is `owed`, where the gas has the heat to bear it.
    pub fn charge(&self, gas: &Gas, row: Span, owed: &mut [f64]) {
        let (remainder, energy) = (self.remainder.row(row), self.energy.row(row));
        for (n, (density, sound)) in gas.density.row(row).iter().zip(gas.sound.row(row)).enumerate() {
            owed[n] -= if energy[n] < DOMINANT * density * sound { remainder[n] } else { 0.0 };
        }
    }
}
