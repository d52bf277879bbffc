//! The first guess for gas that holds little heat beside its photons.
//!
//! A shock throws its temperature far off, and Newton's method takes only a quarter off in each iteration on T⁴. So where a
//! solve changes it by much, the guess is the zone's own equilibrium, with the gas's energy taken to go as T.

use crate::constants::{LIGHT_SPEED, RADIATION_CONSTANT};
use crate::math::{cube, max, min};
use crate::mesh::{Field, Span};
use crate::radiation::Substep;
use crate::radiation::medium::Medium;

/// The predictor is the better guess for a relative change below this.
const SMALL: f64 = 0.02;

/// The radiation was `old`, and the gas had the temperature `before`, at the start of the solve.
pub(super) fn thermalise(step: &mut Substep, medium: &Medium, old: &Field, before: &Field) {
    let (gas, range) = (&mut step.fluid.gas, step.physics.eos.domain().temperature);
    for zone in step.tile.mesh.layout.rows().flat_map(Span::zones) {
        let (first, photons) = (before.row(zone)[0], max(old.at(zone).iter().sum(), 0.0));
        let (held, depth) = (
            gas.density.row(zone)[0] * gas.energy.row(zone)[0],
            LIGHT_SPEED * step.dt * medium.absorption.at(zone)[0],
        );
        // capacity T + share aT⁴ = total
        let (capacity, share) = (max(held, 0.0) / first + 1e-290, depth / (1.0 + depth));
        let total = max(held, 0.0) + share * photons;
        let mut found = min(total / capacity, (total / (share * RADIATION_CONSTANT + 1e-290)).sqrt().sqrt());
        for _ in 0..3 {
            let emitted = share * RADIATION_CONSTANT * cube(found);
            found = (total + 3.0 * emitted * found) / (capacity + 4.0 * emitted);
        }
        let guess = &mut gas.temperature.at_mut(zone)[0];
        if (found - *guess).abs() > SMALL * found && (share * photons > held || first > 1.5 * found) {
            *guess = found.clamp(range[0], range[1]);
        }
    }
}
