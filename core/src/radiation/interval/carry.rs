//! Advection of the radiation by the mass that has crossed each face in an interval (eq. 48).
//!
//! It is the gas's own scheme, in both directions at once, for the share of the interval that each channel stays.

use crate::hydro::van_leer;
use crate::math::{max, min};
use crate::mesh::{Direction, Field, Span};
use crate::radiation::Substep;
use crate::radiation::edges::edges;
use crate::simd::{by_zone, trim, vectorised};

/// What moves the radiation along one direction.
#[derive(Clone, Copy)]
struct Flow<'a> {
    along: &'a Direction,
    /// A `share` of this mass crosses.
    crossed: &'a Field,
    share: f64,
    velocity: &'a Field,
    dt: f64,
    density: &'a Field,
    stay: &'a Field,
}

vectorised! {
    /// The energy that crosses each face. While a channel stays, no more than a zone of it can leave.
    fn cross(flow: Flow, energy: &Field, faces: Span, out: &mut [f64]) {
        let (Flow { along, density, .. }, axis, depth) = (flow, flow.along.axis, energy.depth());
        for (face, out) in faces.zones().zip(out.chunks_exact_mut(depth)) {
            let mass = flow.share * flow.crossed.row(face)[0];
            let (steps, back) = if mass > 0.0 { ([-2, -1, 0], -1) } else { ([1, 0, -1], 1) };
            let zones = steps.map(|steps| face.shift(axis, steps));
            let ([behind, donor, receiver], stay) = (zones.map(|zone| energy.at(zone)), flow.stay.at(zones[1]));
            let [a, b, c] = zones.map(|zone| 1.0 / density.row(zone)[0]);
            let (gap, width) = (along.gap.row(face).at(0), along.width.row(zones[1]).at(0));
            let stretch = gap * along.inverse_gap.row(face.shift(axis, back)).at(0);
            let (path, held) = ((flow.dt * flow.velocity.row(face)[0]).abs(), along.volume.row(zones[1]).at(0) / b);
            let (inverse_gap, size, sign) = (1.0 / gap, mass.abs(), mass.signum());
            trim!(depth, behind, donor, receiver, stay);
            for k in 0..depth {
                let reach = min(max(width - stay[k] * path, 0.0) * inverse_gap, 1.0);
                out[k] = sign * min(size, held / stay[k]) * van_leer(behind[k] * a, donor[k] * b, receiver[k] * c, stretch, reach);
            }
        }
    }

    fn gather(along: &Direction, flows: &Field, stay: &[f64], span: Span, energy: &mut [f64]) {
        let (low, high, depth) = (flows.at(span), flows.at(span.above(along.axis)), flows.depth());
        let inverse_volume = along.inverse_volume.row(span);
        by_zone!(depth, span.len, |n| [low, high, stay] mut [energy] {
            (0..depth).for_each(|k| energy[k] += stay[k] * ((low[k] - high[k]) * inverse_volume.at(n)));
        })
    }
}

/// Advects by a `share` of the mass that has `crossed`, and books what leaves the grid. Collective.
pub(super) fn advect(step: &mut Substep, crossed: &[Field; 2], share: f64, stay: &Field) {
    let Substep { tile, physics, dt, .. } = *step;
    let (layout, depth) = (tile.mesh.layout, stay.depth());
    step.boundaries.fill_radiation(tile, step.fluid);
    let (gas, energy, mut all) = (&step.fluid.gas, &mut step.fluid.radiation, Vec::new());
    for along in tile.mesh.directions() {
        let (crossed, velocity) = (&crossed[along.axis], &gas.velocity[along.axis]);
        let flow = Flow { along, crossed, share, velocity, dt, density: &gas.density, stay };
        let mut flows = Field::new(layout, depth);
        layout.grown(along.axis, 0, 1).for_each(|faces| cross(flow, energy, faces, flows.at_mut(faces)));
        for edge in edges(tile, physics).filter(|edge| edge.axis == along.axis) {
            for face in edge.faces.zones() {
                let outward = (2.0 * edge.side as f64 - 1.0) * along.breadth.row(face).at(0);
                step.budget.lose(physics.channels.totals(flows.at(face)), outward);
            }
        }
        all.push(flows);
    }
    for (along, flows) in tile.mesh.directions().iter().zip(&all) {
        layout.rows().for_each(|row| gather(along, flows, stay.at(row), row, energy.at_mut(row)));
    }
}
