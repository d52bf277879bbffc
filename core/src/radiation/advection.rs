//! Advection of the radiation by the mass that has crossed each face in an interval.
//!
//! It is the gas's own scheme, for the share of the interval that each channel [stays](super::explicit). Without
//! subcycling one sweep follows the other, as the gas's did. In a longer interval one direction alone could empty a zone,
//! so both start from the same state.

use super::boundary::edges;
use super::{GasMotion, Substep};
use crate::hydro::{Fluid, van_leer};
use crate::math::{choose, max, min};
use crate::mesh::{Direction, Field, Layout, Span};
use crate::simd::{by_zone, vectorised};

pub(super) struct Advection {
    /// The energy that crosses the faces of each sweep.
    flows: [Field; 2],
    /// One over the density.
    specific_volume: Field,
}

/// What moves the radiation along one direction.
#[derive(Clone, Copy)]
struct Sweep<'a> {
    along: &'a Direction,
    /// A `share` of this mass crosses.
    mass: &'a Field,
    share: f64,
    /// The same share of this is how far each face moves along x1.
    shifts: &'a [f64],
    dt: f64,
    stay: &'a Field,
}

vectorised! {
    fn invert(values: &[f64], inverses: &mut [f64]) {
        inverses.iter_mut().zip(values).for_each(|(inverse, value)| *inverse = 1.0 / value);
    }

    /// The energy that crosses each face. While a channel stays, no more than a zone of it can leave.
    fn cross(sweep: Sweep, fluid: &Fluid, specific_volume: &Field, faces: Span, out: &mut [f64]) {
        let (along, axis, depth) = (sweep.along, sweep.along.axis, fluid.radiation.depth());
        let (far_below, below, above) = (faces.shift(axis, -2), faces.below(axis), faces.above(axis));
        let (a, b, c, d) = (fluid.radiation.at(far_below), fluid.radiation.at(below), fluid.radiation.at(faces), fluid.radiation.at(above));
        let volumes = [specific_volume.row(far_below), specific_volume.row(below), specific_volume.row(faces), specific_volume.row(above)];
        let (masses, velocity, gap) = (sweep.mass.row(faces), fluid.gas.velocity[axis].row(faces), along.gap.row(faces));
        let (widths, sizes) = ([along.width.row(below), along.width.row(faces)], [along.volume.row(below), along.volume.row(faces)]);
        let (inverse_gaps, low_stay, high_stay) = ([along.inverse_gap.row(below), along.inverse_gap.row(above)], sweep.stay.at(below), sweep.stay.at(faces));
        let (own_inverse_gap, shifts) = (along.inverse_gap.row(faces), &sweep.shifts[faces.i..][..faces.len]);
        by_zone!(depth, faces.len, |n| [a, b, c, d, low_stay, high_stay] mut [out] {
            let mass = sweep.share * masses[n];
            let upwind = |low: f64, high: f64| choose(mass > 0.0, low, high);
            let (behind, donor, receiver) = (upwind(volumes[0][n], volumes[3][n]), upwind(volumes[1][n], volumes[2][n]), upwind(volumes[2][n], volumes[1][n]));
            let (width, size) = (upwind(widths[0].at(n), widths[1].at(n)), upwind(sizes[0].at(n), sizes[1].at(n)));
            let (stretch, inverse_gap) = (gap.at(n) * upwind(inverse_gaps[0].at(n), inverse_gaps[1].at(n)), own_inverse_gap.at(n));
            let path = (sweep.dt * velocity[n] - choose(axis == 0, sweep.share * shifts[n], 0.0)).abs();
            for k in 0..depth {
                let stay = upwind(low_stay[k], high_stay[k]);
                let reach = min(max(width - stay * path, 0.0) * inverse_gap, 1.0);
                let each_gram = van_leer(upwind(a[k], d[k]) * behind, upwind(b[k], c[k]) * donor, upwind(c[k], b[k]) * receiver, stretch, reach);
                out[k] = min(mass.abs(), size / (donor * stay)).copysign(mass) * each_gram;
            }
        })
    }

    /// Adds to each zone its `stay` times the net inflow.
    fn gather(along: &Direction, flows: &Field, stay: &[f64], span: Span, amounts: &mut [f64]) {
        let (low, high, depth) = (flows.at(span), flows.at(span.above(along.axis)), flows.depth());
        let inverse_volume = along.inverse_volume.row(span);
        by_zone!(depth, span.len, |n| [low, high, stay] mut [amounts] {
            (0..depth).for_each(|k| amounts[k] += stay[k] * ((low[k] - high[k]) * inverse_volume.at(n)));
        })
    }
}

impl Advection {
    pub fn new(layout: Layout, depth: usize) -> Self {
        Self { flows: [(); 2].map(|()| Field::new(layout, depth)), specific_volume: Field::new(layout, 1) }
    }

    /// Advects for one part of an interval, and counts what leaves the grid (eq. 48). The gas's density, which is that at the
    /// part's start, is used up. Collective.
    pub fn advance(&mut self, step: &mut Substep, motion: GasMotion, stay: &Field) {
        let GasMotion { mass_fluxes, first_axis, shifts, .. } = motion;
        let Substep { tile, physics, dt, interval, .. } = *step;
        let (layout, directions, share) =
            (tile.mesh.layout, tile.mesh.directions(), 1.0 / f64::from(interval.parts));
        let in_turn =
            [first_axis, 1 - first_axis].map(|axis| directions.get(axis..=axis).unwrap_or_default());
        let groups = if interval.is_subcycled { [directions, &[]] } else { in_turn };
        for (group, next) in
            [(groups[0], groups[1]), (groups[1], &[][..])].into_iter().filter(|it| !it.0.is_empty())
        {
            step.boundaries.fill_radiation(tile, step.fluid);
            invert(step.fluid.gas.density.all(), self.specific_volume.all_mut());
            for (along, flows) in group.iter().zip(&mut self.flows) {
                let sweep = Sweep { along, mass: &mass_fluxes[along.axis], share, shifts, dt, stay };
                for faces in layout.grown(along.axis, 0, 1) {
                    cross(sweep, step.fluid, &self.specific_volume, faces, flows.at_mut(faces));
                }
                for edge in edges(tile, physics).filter(|edge| edge.axis == along.axis) {
                    for face in edge.faces.zones() {
                        let outward = (2.0 * edge.side as f64 - 1.0) * along.breadth.row(face).at(0);
                        step.budget.lose(physics.channels.totals(flows.at(face)), outward);
                    }
                }
            }
            for ((along, flows), row) in
                group.iter().zip(&self.flows).flat_map(|it| layout.rows().map(move |row| (it, row)))
            {
                gather(along, flows, stay.at(row), row, step.fluid.radiation.at_mut(row));
                if !next.is_empty() {
                    gather(
                        along,
                        &mass_fluxes[along.axis],
                        stay.at(row),
                        row,
                        step.fluid.gas.density.at_mut(row),
                    );
                }
            }
        }
    }
}
