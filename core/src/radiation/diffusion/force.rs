//! The radiation's force on each cm³ of gas, in place of −∇·P (eq. 45), in dyn/cm³.
//!
//! ```text
//! f = Σ κF/c
//! ```
//! It is −∇·P when opaque, exact when streaming, and zero for uniform radiation on any grid.

use crate::constants::LIGHT_SPEED;
use crate::mesh::{Direction, Field, Lapse, Mesh, Span};
use crate::radiation::{Channels, Diffusion};
use crate::simd::{by_zone, dot, vectorised};
use crate::solvers::carried;

vectorised! {
    fn sum_force(
        along: &Direction, channels: &Channels, factors: [&Field; 2], drift: Option<&Field>, energy: &Field, span: Span,
        drag: &mut [f64], force: &mut [f64]
    ) {
        let (inverse_area, depth) = (along.inverse_area.row(span), energy.depth());
        let [opacity, conductance] = factors.map(|field| field.at(span));
        let (low, high) = (energy.at(span.below(along.axis)), energy.at(span));
        by_zone!(depth, span.len, |n| [low, high, opacity, conductance] mut [drag] {
            (0..depth).for_each(|k| drag[k] = opacity[k] * conductance[k] * (low[k] - high[k]));
            if let Some(drift) = drift {
                let drift = &drift.at(span)[n * depth..][..depth];
                (0..depth).for_each(|k| drag[k] += opacity[k] * carried(drift[k], low[k], high[k]));
            }
            force[n] = dot(drag, &channels.weight) * inverse_area.at(n) * (1.0 / LIGHT_SPEED);
        })
    }
}

/// Finds the force of the fluxes that a solve has just used (eq. J1). The radiation needs its ghost zones.
pub(crate) fn update(mesh: &Mesh, channels: &Channels, energy: &Field, faces: &mut Diffusion) {
    for along in mesh.directions() {
        let factors = [&faces.opacity[along.axis], &faces.conductance[along.axis]];
        let drift = (faces.drifts && along.axis == 0).then_some(&faces.drift);
        for span in mesh.layout.grown(along.axis, 0, 1).flat_map(|row| row.pieces(energy.depth())) {
            let force = faces.force[along.axis].at_mut(span);
            sum_force(along, channels, factors, drift, energy, span, &mut faces.drag, force);
            take_out_lapse(mesh, &faces.lapse, along.axis, span, force);
        }
    }
}

/// A flow carries a factor α, and the `force` that was found from it must not.
pub(super) fn take_out_lapse(mesh: &Mesh, lapse: &Lapse, axis: usize, span: Span, force: &mut [f64]) {
    for (column, force) in (span.i..).zip(force).filter(|_| lapse.is_on()) {
        *force /= lapse.on_face(mesh, axis, column);
    }
}
