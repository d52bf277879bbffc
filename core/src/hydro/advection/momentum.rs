//! The advection of one component of the velocity, whose control volumes are staggered (eq. 42).
//!
//! With G the mass that crosses a surface, u the velocity that it carries and M the new mass,
//!
//! ```text
//! Δv   = Σ G (u − v) / M
//! heat = Σ G (u − v)² / 2M − Δv² / 2      erg/g
//! ```
//! summed with the signs of inflow. The heat is the kinetic energy that the mixing destroys, given a flux of G u²/2.
//!
//! Two cases take their new velocity from other sums, and defer the difference in kinetic energy to the gas. Radial
//! flow carries r v2. And along a curved direction smooth flow is mixed by the masses over each cm², as on a
//! straight grid: the true masses make the velocity beside the origin and the axis change half again too fast,
//! whatever the resolution.

use super::upwind::{MassFluxes, stencil, upwind};
use crate::budget::{StepBudget, Term};
use crate::hydro::Sweep;
use crate::hydro::boundaries::Edge;
use crate::math::{choose, max, min, square};
use crate::mesh::{Direction, Field, Layout, Span};
use crate::simd::{trim, vectorised};

/// What crosses the lower surface of each control volume.
struct Surfaces {
    mass: Field,
    velocity: Field,
}

/// The masses of the zones after the sweep, which control volumes share.
pub(super) struct Masses {
    pub mass: Field,
    /// Along a curved direction, that over each cm².
    pub column: Field,
}

/// A few rows of workspace for one component.
pub(super) struct Momentum {
    component: usize,
    surfaces: Surfaces,
    /// The other sums' surfaces.
    curvilinear: Surfaces,
    /// On each face, erg/g.
    pub heat: Field,
    pub deferred: Field,
    /// A row of velocities before the sweep.
    before: Vec<f64>,
}

vectorised! {
    /// Mass fluxes through zone centres, for the velocity along the sweep (eqs. D18 and D22). The centre of a
    /// zone is the lower surface of the control volume around the face above it.
    fn cross_centres(sweep: &Sweep, faces: &Field, velocity: &Field, span: Span, mass: &mut [f64], carried: &mut [f64]) {
        let (along, dt, zone) = (sweep.along(), sweep.dt, span.below(sweep.axis));
        let moving = [zone.i, span.i].map(|first| &sweep.face_velocities[first..][..span.len]);
        let (low, high, values) = (faces.row(zone), faces.row(span), stencil(velocity, along.axis, span));
        let (below, above) = (along.inverse_width.row(zone.below(along.axis)), along.inverse_width.row(span));
        let (width, inverse_width) = (along.width.row(zone), along.inverse_width.row(zone));
        for n in 0..span.len {
            let (crossing, below, above) = (0.5 * (low[n] + high[n]), below.at(n), above.at(n));
            let stretch = width.at(n) * choose(crossing > 0.0, below, above);
            let reach = 1.0 - (0.5 * dt * ((values[1][n] + values[2][n]) - (moving[0][n] + moving[1][n]))).abs() * inverse_width.at(n);
            (mass[n], carried[n]) = (crossing, upwind(values, n, crossing > 0.0, stretch, reach));
        }
    }

    /// Mass fluxes through zone corners, for the velocity across the sweep (eqs. D19 and D21).
    fn cross_corners(across: &Direction, faces: &MassFluxes, velocity: &Field, span: Span, mass: &mut [f64], carried: &mut [f64]) {
        let (beside, share, values) = (span.below(across.axis), across.lower_breadth.row(span), stencil(velocity, 1 - across.axis, span));
        let own = (faces.mass.row(span), faces.stretch.row(span), faces.reach.row(span));
        let other = (faces.mass.row(beside), faces.stretch.row(beside), faces.reach.row(beside));
        for n in 0..span.len {
            let (own, other) = ((own.0[n], own.1[n], own.2[n]), (other.0[n], other.1[n], other.2[n]));
            let crossing = share.at(n) * other.0 + (1.0 - share.at(n)) * own.0;
            let stretch = choose(own.0.abs() > other.0.abs(), own.1, other.1);
            let reach = 0.5 * (own.2 + other.2);
            (mass[n], carried[n]) = (crossing, upwind(values, n, crossing > 0.0, stretch, reach));
        }
    }

    /// The sums at the head of this file, for a sweep along `axis` of the velocity along `normal` (eqs. 42 and D16).
    fn mix(axis: usize, normal: &Direction, surfaces: &Surfaces, masses: &Field, span: Span, velocity: &mut [f64], heat: &mut [f64]) {
        let (mass_in, mass_out) = (surfaces.mass.row(span), surfaces.mass.row(span.above(axis)));
        let (value_in, value_out) = (surfaces.velocity.row(span), surfaces.velocity.row(span.above(axis)));
        let (low, high, share) = (masses.row(span.below(normal.axis)), masses.row(span), normal.lower_breadth.row(span));
        for n in 0..span.len {
            let share = if normal.axis == axis { 0.5 } else { share.at(n) };
            let inverse_mass = 1.0 / (share * low[n] + (1.0 - share) * high[n]);
            let (arriving, leaving) = (value_in[n] - velocity[n], value_out[n] - velocity[n]);
            let (gained, lost) = (mass_in[n] * arriving, mass_out[n] * leaving);
            let change = (gained - lost) * inverse_mass;
            velocity[n] += change;
            heat[n] = 0.5 * ((gained * arriving - lost * leaving) * inverse_mass - square(change));
        }
    }

    /// Between zones of unequal width, mixing goes at the speed of gas that is half their difference off the face.
    /// Beside the origin that is a large share of the speed, so this takes it back.
    fn recentre(along: &Direction, carried: &Field, dt: f64, span: Span, before: &[f64], straight: &mut [f64]) {
        let (arriving, leaving) = (carried.row(span), carried.row(span.above(along.axis)));
        let (low, high) = (along.inverse_width.row(span.below(along.axis)), along.inverse_width.row(span));
        trim!(span.len, before);
        for n in 0..span.len {
            straight[n] += 2.0 * dt * (low.at(n) - high.at(n)) * max((before[n] - arriving[n]) * (leaving[n] - before[n]), 0.0);
        }
    }

    /// Keeps the `straight` velocity as near to the `conserving` one as it is in smooth flow, where the two changes
    /// differ by under half the square of the relative change in area across a zone. A shock then keeps its momentum.
    fn limit_straightening(along: &Direction, span: Span, before: &[f64], conserving: &[f64], straight: &mut [f64]) {
        let (low, high, inverse_area) = (along.section.row(span.below(along.axis)), along.section.row(span), along.inverse_area.row(span));
        trim!(span.len, before, conserving);
        for n in 0..span.len {
            let most = 0.75 * square((high.at(n) - low.at(n)) * inverse_area.at(n)) * (conserving[n] - before[n]).abs();
            straight[n] = min(max(straight[n], conserving[n] - most), conserving[n] + most);
        }
    }
}

impl Momentum {
    pub fn new(layout: Layout, component: usize) -> Self {
        let rows = || Field::rolling(layout, 1);
        let [surfaces, curvilinear] = [(); 2].map(|()| Surfaces { mass: rows(), velocity: rows() });
        let before = vec![0.0; layout.zones[0] + 1];
        Self { component, surfaces, curvilinear, heat: rows(), deferred: rows(), before }
    }

    /// Whether the new velocity comes from the other sums.
    pub fn is_curvilinear(&self, sweep: &Sweep) -> bool {
        match self.component == sweep.axis {
            true => sweep.along().curved,
            false => sweep.mesh.spherical && sweep.axis == 0,
        }
    }

    /// Finds what crosses a row of surfaces.
    pub fn carry(&mut self, sweep: &Sweep, faces: &MassFluxes, velocity: &Field, span: Span) {
        let (normal, curvilinear) = (&sweep.mesh.along[self.component], self.is_curvilinear(sweep));
        let (mass, carried) = (self.surfaces.mass.at_mut(span), self.surfaces.velocity.at_mut(span));
        if self.component == sweep.axis {
            cross_centres(sweep, &faces.mass, velocity, span, mass, carried);
            if curvilinear {
                let columns = self.curvilinear.mass.at_mut(span);
                cross_centres(sweep, &faces.column, velocity, span, columns, carried);
                self.curvilinear.velocity.at_mut(span).copy_from_slice(carried);
            }
        } else if curvilinear {
            let reached = span.widened(2, 1);
            let (turning, scale_factor) = (self.deferred.at_mut(reached), normal.scale_factor.row(reached));
            (0..reached.len).for_each(|n| turning[n] = velocity.row(reached)[n] * scale_factor.at(n));
            let turning = self.curvilinear.velocity.at_mut(span);
            cross_corners(normal, faces, &self.deferred, span, mass, turning);
            self.curvilinear.mass.at_mut(span).copy_from_slice(mass);
            for (n, &radius) in sweep.mesh.faces[0][span.i..][..span.len].iter().enumerate() {
                carried[n] = if radius > 0.0 { turning[n] / radius } else { 0.0 };
            }
        } else {
            cross_corners(normal, faces, velocity, span, mass, carried);
        }
    }

    /// Mixes what has crossed into a row of velocities, and finds its heat and its deferred correction.
    pub fn update(
        &mut self,
        sweep: &Sweep,
        masses: &Masses,
        span: Span,
        velocity: &mut [f64],
        budget: &mut StepBudget,
    ) {
        let (axis, normal, curvilinear) =
            (sweep.axis, &sweep.mesh.along[self.component], self.is_curvilinear(sweep));
        let (heat, other) = (self.heat.at_mut(span), self.deferred.at_mut(span));
        if curvilinear {
            let [before, after] = [sweep.mesh, sweep.after].map(|mesh| {
                let (scale_factor, is_along) =
                    (mesh.along[self.component].scale_factor.row(span), self.component == axis);
                move |n: usize| if is_along { 1.0 } else { scale_factor.at(n) }
            });
            (0..span.len).for_each(|n| other[n] = velocity[n] * before(n));
            let masses = if self.component == axis { &masses.column } else { &masses.mass };
            mix(axis, normal, &self.curvilinear, masses, span, other, heat);
            (0..span.len).for_each(|n| other[n] /= after(n));
        }
        let straightening = curvilinear && self.component == axis;
        let before = &mut self.before[..span.len];
        if straightening {
            before.copy_from_slice(velocity);
        }
        mix(axis, normal, &self.surfaces, &masses.mass, span, velocity, heat);
        if straightening {
            recentre(normal, &self.surfaces.velocity, sweep.dt, span, before, other);
            limit_straightening(normal, span, before, velocity, other);
        }
        for (velocity, other) in velocity.iter_mut().zip(other).filter(|_| curvilinear) {
            (*velocity, *other) = (*other, 0.5 * (*velocity - *other) * (*velocity + *other));
        }
        for n in 0..if self.component == 1 { sweep.edges.radial_zones } else { 0 } {
            (heat[n], velocity[n]) = (heat[n] + 0.5 * square(velocity[n]), 0.0);
        }
        for edge in sweep.edges.in_row(self.component, span.j) {
            self.meet_edge(sweep, edge, &masses.mass, budget);
        }
    }

    /// A face on an edge makes no heat of its own. The kinetic energy that reaches it through the centre of the
    /// zone inside is heat at a wall, and otherwise leaves.
    fn meet_edge(&mut self, sweep: &Sweep, edge: Edge, masses: &Field, budget: &mut StepBudget) {
        self.deferred.at_mut(edge.faces).fill(0.0);
        self.heat.at_mut(edge.faces).fill(0.0);
        for n in 0..if self.component == sweep.axis { edge.faces.len } else { 0 } {
            let (zone, centre) = (edge.inside.zone(n), edge.inside.zone(n).above(sweep.axis));
            let arriving = edge.outward * self.kinetic_flow(centre);
            match edge.is_open() {
                true => budget[Term::EnergyLost].add(arriving * sweep.along().breadth.row(zone).at(0)),
                false => self.heat.at_mut(edge.faces)[n] = 2.0 * arriving / masses.row(zone)[0],
            }
        }
    }

    /// Counts in the budget the kinetic energy of sideways motion that leaves through the open edges in a row of surfaces.
    pub fn count_sideways(&self, sweep: &Sweep, j: usize, budget: &mut StepBudget) {
        for edge in sweep.edges.in_row(sweep.axis, j).filter(Edge::is_open) {
            for face in edge.faces.zones() {
                let on_edge = |other: Edge| other.faces.places().contains(&face.places().start);
                // Faces on the other axis's edges are counted with those. Along x2 that is the whole row.
                if sweep.edges.in_row(self.component, j).any(|other| self.component == 1 || on_edge(other)) {
                    continue;
                }
                let breadth = |zone: Span| sweep.along().breadth.row(zone).at(0);
                let breadth = 0.5 * (breadth(face) + breadth(face.below(self.component)));
                budget[Term::EnergyLost].add(edge.outward * breadth * self.kinetic_flow(face));
            }
        }
    }

    fn kinetic_flow(&self, surface: Span) -> f64 {
        0.5 * self.surfaces.mass.row(surface)[0] * square(self.surfaces.velocity.row(surface)[0])
    }
}
