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
//! one fraction. It vanishes to rounding where the zone is opaque. With redshift, ∇·P also bears the radiation's own weight
//! (E + P) ∇ln α. The work against that is added to the bracket, and counted as redshift, so trapped radiation keeps its entropy.
//!
//! The radiation does its work once in each interval, and the gas is pushed at both ends of each step. The remainder, which
//! is of second order in the step, goes to the gas with its other errors of truncation.

use crate::budget::Term;
use crate::hydro::{Fluid, Gas};
use crate::math::{choose, max, min};
use crate::mesh::{Direction, Field, Lapse, Layout, Mesh, Span};
use crate::problem::Particles;
use crate::radiation::boundary::Edge;
use crate::radiation::transport::Eddington;
use crate::radiation::{Channels, FAINTEST, LEAST_STAY, Substep, edges};
use crate::rows::{add_scaled, multiply, sum_zones};
use crate::simd::{by_zone, trim, vectorised};

/// Radiation with more than this many times ρc² of the gas would swamp it with the remainder.
const DOMINANT: f64 = 10.0;

/// Sums over each zone's channels, erg/cm³.
struct Sums {
    energy: Field,
    /// The pressure along x1 and along x2, and its mixed component.
    pressure: [Field; 2],
    shear: Field,
}

pub(crate) struct Work {
    sums: Sums,
    /// −P:∇v dt, less what the radiation is due.
    surplus: Field,
    /// What the radiation has gained in the interval, beyond a divergence.
    pub remainder: Field,
    /// On each face, what the zone below loses and what the zone above gains, times [`Direction::area`].
    lost: Field,
    gained: Field,
    /// The terms of a sum, one for each channel of a row.
    terms: Vec<f64>,
}

vectorised! {
    /// E X for one component of X (eqs. 14, 15 and H24 to H27).
    fn find_pressure(tensor: &Eddington, axes: [usize; 2], energy: &[f64], terms: &mut [f64]) {
        let (factor, [a, b]) = (&tensor.factor, axes.map(|axis| &tensor.direction[axis]));
        let diagonal = f64::from(axes[0] == axes[1]);
        trim!(terms.len(), factor, a, b, energy);
        for k in 0..terms.len() {
            terms[k] = 0.5 * energy[k] * (diagonal * (1.0 - factor[k]) + (3.0 * factor[k] - 1.0) * (a[k] * b[k]));
        }
    }

    /// P·v through each face, and the gas's gain there. Each side has a part in them in proportion to its
    /// radiation, so that a dark zone beside a bright one is asked for no more than it has.
    fn cross(sums: &Sums, along: &Direction, force: &Field, gas: &Gas, span: Span, lost: &mut [f64], gained: &mut [f64]) {
        let (axis, below, force) = (along.axis, span.below(along.axis), force.row(span));
        let (velocity, area, gap) = (gas.velocity[axis].row(span), along.area.row(span), along.gap.row(span));
        let side = crate::simd::inlined(#[inline(always)] |zones: Span| {
            let (pressure, shear) = (sums.pressure[axis].row(zones), sums.shear.row(zones));
            let (first, second) = (gas.velocity[1 - axis].row(zones), gas.velocity[1 - axis].row(zones.above(1 - axis)));
            #[inline(always)]
            move |n: usize| pressure[n] * velocity[n] + shear[n] * 0.5 * (first[n] + second[n])
        });
        let (low, high, low_energy, high_energy) = (side(below), side(span), sums.energy.row(below), sums.energy.row(span));
        for n in 0..span.len {
            let inverse = 1.0 / (low_energy[n] + high_energy[n] + FAINTEST);
            let (low_share, high_share) = (low_energy[n] * inverse, high_energy[n] * inverse);
            let (flow, pushing) = (high_share * low(n) + low_share * high(n), force[n] * velocity[n] * gap.at(n));
            (lost[n], gained[n]) = (area.at(n) * (flow + low_share * pushing), area.at(n) * (flow - high_share * pushing));
        }
    }

    fn add_divergence(along: &Direction, gained: &Field, lost: &Field, dt: f64, span: Span, surplus: &mut [f64]) {
        let (gained, lost, inverse_volume) = (gained.row(span), lost.row(span.above(along.axis)), along.inverse_volume.row(span));
        (0..span.len).for_each(|n| surplus[n] -= dt * (gained[n] - lost[n]) * inverse_volume.at(n));
    }

    /// Takes each zone's `excess`, over its energy, off the growth g of its channels, and writes each channel's work of
    /// second order, E g²/2. Only radiation that stays is compressed further. Without subcycling, that is what is trapped.
    fn take_off(step: &Substep, excess: &[f64], opacity: &[f64], stay: &[f64], row: Span, growth: &mut [f64], second: &mut [f64]) {
        let (energy, width, is_subcycled) = (step.fluid.radiation.at(row), step.tile.mesh.along[0].width.row(row), step.interval.is_subcycled);
        let depth = energy.len() / row.len;
        by_zone!(depth, row.len, |n| [energy, opacity, stay] mut [growth, second] {
            for k in 0..depth {
                let first = growth[k] - min(max(excess[n], -0.5 / stay[k]), 0.5 / stay[k]);
                let trapped = choose(is_subcycled, stay[k] - LEAST_STAY, min(opacity[k] * width.at(n), 1.0));
                growth[k] = first - 0.5 * (stay[k] - trapped) * first * first;
                second[k] = 0.5 * trapped * first * first * energy[k];
            }
        })
    }

    /// Adds to each cm³ of a row its half of the work that a `force` does on each face in a time `dt`.
    fn push_row(along: &Direction, force: &Field, velocity: &Field, dt: f64, row: Span, work: &mut [f64]) {
        let on_faces = crate::simd::inlined(#[inline(always)] |faces: Span| {
            let (force, velocity, area) = (force.row(faces), velocity.row(faces), along.area.row(faces));
            #[inline(always)]
            move |n: usize| force[n] * velocity[n] * area.at(n)
        });
        let (low, high, section) = (on_faces(row), on_faces(row.above(along.axis)), along.section.row(row));
        (0..row.len).for_each(|n| work[n] += 0.5 * dt * (low(n) + high(n)) / section.at(n));
    }
}

impl Sums {
    /// P·v through one face on an edge, times [`Direction::area`].
    fn through(&self, edge: &Edge, mesh: &Mesh, gas: &Gas, n: usize) -> f64 {
        let (area, velocity) =
            (mesh.along[edge.axis].area.row(edge.faces), gas.velocity[edge.axis].row(edge.faces));
        area.at(n) * velocity[n] * self.pressure[edge.axis].row(edge.inside)[n]
    }
}

impl Work {
    pub fn new(layout: Layout, channels: usize) -> Self {
        let [energy, first, second, shear, surplus, remainder, lost, gained] =
            [(); 8].map(|()| Field::new(layout, 1));
        let sums = Sums { energy, pressure: [first, second], shear };
        Self { sums, surplus, remainder, lost, gained, terms: vec![0.0; layout.zones[0] * channels] }
    }

    /// Sums a span's channels, whose energies are to grow by the fractions `growth`.
    pub(super) fn measure(
        &mut self,
        channels: &Channels,
        tensor: &Eddington,
        energy: &[f64],
        growth: &[f64],
        span: Span,
    ) {
        let (terms, [first, second]) = (&mut self.terms[..energy.len()], &mut self.sums.pressure);
        sum_zones(energy, &channels.weight, self.sums.energy.at_mut(span));
        multiply(energy, growth, terms);
        sum_zones(terms, &channels.weight, self.surplus.at_mut(span));
        let components = [([0, 0], first), ([1, 1], second), ([0, 1], &mut self.sums.shear)];
        for (axes, sums) in components.into_iter().take(if span.above(1).j == span.j { 1 } else { 3 }) {
            find_pressure(tensor, axes, energy, terms);
            sum_zones(terms, &channels.weight, sums.at_mut(span));
        }
    }

    /// Counts in the budget the work that the radiation's pressure does in a step on gas that crosses the edges.
    pub fn count_outflow(&self, step: &mut Substep) {
        let (mesh, gas) = (&step.tile.mesh, &step.fluid.gas);
        for edge in edges(step.tile, step.physics) {
            let (breadth, outward) =
                (mesh.along[edge.axis].breadth.row(edge.faces), 2.0 * edge.side as f64 - 1.0);
            for n in (0..edge.faces.len).filter(|&n| gas.velocity[edge.axis].row(edge.faces)[n] != 0.0) {
                step.budget[Term::EnergyLost]
                    .add(outward * step.dt * breadth.at(n) * self.sums.through(&edge, mesh, gas, n));
            }
        }
    }

    /// Charges the radiation, and the budget, with the work of lifting it as the gas carries it.
    pub fn lift(&mut self, step: &mut Substep, lapse: &Lapse) {
        let (mesh, along) = (&step.tile.mesh, &step.tile.mesh.along[0]);
        for row in mesh.layout.rows() {
            let (velocity, surplus) =
                (step.fluid.gas.velocity[0].row(row.faces(0)), self.surplus.at_mut(row));
            let (energy, pressure) = (self.sums.energy.row(row), self.sums.pressure[0].row(row));
            let (inverse_width, volume) = (along.inverse_width.row(row), mesh.volume.row(row));
            for n in 0..row.len {
                let [low, high] = [n, n + 1].map(|face| velocity[face] * lapse.rise(mesh, row.i + face));
                let work = (energy[n] + pressure[n]) * 0.5 * step.dt * (low + high) * inverse_width.at(n);
                surplus[n] += work;
                step.budget[Term::Redshift].add(work * volume.at(n));
            }
        }
    }

    /// Brings the `growth` of every channel in a step into line with the work of the `force`. Collective.
    pub fn balance(
        &mut self,
        step: &Substep,
        opacity: &Field,
        force: &[Field; 2],
        stay: &Field,
        growth: &mut Field,
    ) {
        let Self { sums, surplus, remainder, lost, gained, terms } = self;
        let (mesh, Fluid { gas, radiation, .. }, [first, second]) =
            (&step.tile.mesh, &*step.fluid, &mut sums.pressure);
        let mut fields = [&mut sums.energy, first, second, &mut sums.shear];
        step.tile.fill_layers(&mut fields[..2 * mesh.directions().len()], |_| 1, |_, _, _| {});
        for along in mesh.directions() {
            for span in mesh.layout.grown(along.axis, 0, 1) {
                cross(sums, along, &force[along.axis], gas, span, lost.at_mut(span), gained.at_mut(span));
            }
            for edge in edges(step.tile, step.physics).filter(|edge| edge.axis == along.axis) {
                let flows = if edge.side == 0 { gained.at_mut(edge.faces) } else { lost.at_mut(edge.faces) };
                (0..flows.len()).for_each(|n| flows[n] = sums.through(&edge, mesh, gas, n));
            }
            mesh.layout
                .rows()
                .for_each(|row| add_divergence(along, gained, lost, step.dt, row, surplus.at_mut(row)));
        }
        let mut excess = Vec::new();
        for span in mesh.layout.pieces(radiation.depth()) {
            excess.clear();
            excess
                .extend(surplus.row(span).iter().zip(sums.energy.row(span)).map(|(a, b)| a / (b + FAINTEST)));
            take_off(step, &excess, opacity.at(span), stay.at(span), span, growth.at_mut(span), terms);
            sum_zones(terms, &step.physics.channels.weight, &mut excess);
            add_scaled(1.0, &excess, remainder.at_mut(span));
        }
    }

    /// Takes the remainder and the force's `work` off a row's `deferred` correction, where the gas has the heat to bear them.
    ///
    /// Any `trapped` photons help to bear them. Neutrinos dominate only gas that they hardly push, so there it always has.
    pub fn defer_remainder(
        &self,
        gas: &Gas,
        work: &Field,
        (particles, trapped): (Particles, Option<&Field>),
        row: Span,
        deferred: &mut [f64],
    ) {
        let (remainder, work, energy) = (self.remainder.row(row), work.row(row), self.sums.energy.row(row));
        for (n, (density, sound_squared)) in
            gas.density.row(row).iter().zip(gas.sound_speed_squared.row(row)).enumerate()
        {
            let heat = density * sound_squared + trapped.map_or(0.0, |trapped| trapped.row(row)[n]);
            let can_bear = particles == Particles::Neutrinos || energy[n] < DOMINANT * heat;
            deferred[n] -= if can_bear { remainder[n] + work[n] } else { 0.0 };
        }
    }
}

/// Adds to each cm³ the `work` of a `force` on the gas, at its present velocities, in a time `dt`.
pub(crate) fn add_work(mesh: &Mesh, force: &[Field; 2], gas: &Gas, dt: f64, work: &mut Field) {
    for along in mesh.directions() {
        let (force, velocity) = (&force[along.axis], &gas.velocity[along.axis]);
        mesh.layout.rows().for_each(|row| push_row(along, force, velocity, dt, row, work.at_mut(row)));
    }
}
