//! Changes to a row of faces' conductances and drifts: for radiation that streams, and for redshift.

use crate::constants::LIGHT_SPEED;
use crate::math::{max, min, square};
use crate::mesh::{Direction, Field, Span};
use crate::radiation::FAINTEST;
use crate::simd::{by_zone, trim, vectorised};
use crate::solvers::carried;

/// The most of a flux that is written as a drift. With none left to diffusion, zones would part from each other.
const MOST_DRIFT: f64 = 0.9;
/// Flat radiation that streams has F = cE, which rounding must not count as too fast.
const MARGIN: f64 = 1.001;

vectorised! {
    /// Moves the share f² of each outward flux from the conductance to a drift, where f is the flux over cE.
    /// Inward fluxes stay as they are: drifts that met would pile radiation up, and zones would take turns to do so.
    pub(super) fn split(along: &Direction, energy: &Field, span: Span, conductance: &mut [f64], drift: &mut [f64]) {
        let (area, depth, low, high) = (along.area.row(span), energy.depth(), energy.at(span.below(0)), energy.at(span));
        by_zone!(depth, span.len, |n| [low, high] mut [conductance, drift] {
            for k in 0..depth {
                let flow = max(conductance[k] * (low[k] - high[k]) + carried(drift[k], low[k], high[k]), 0.0);
                let share = min(square(flow / (0.5 * LIGHT_SPEED * area.at(n) * (low[k] + high[k]) + FAINTEST)), MOST_DRIFT);
                let (kept, added) = ((1.0 - share) * drift[k], share * flow / (low[k] + FAINTEST));
                // Drifts that oppose each other are a conductance.
                (conductance[k], drift[k]) = ((1.0 - share) * conductance[k] + min(max(-kept, 0.0), added), kept + added);
            }
        })
    }

    /// Lowers each conductance that lets through more than cE of the brighter side, to what gives cE of the
    /// mean, and says whether there was one.
    pub(super) fn cap_conductance(along: &Direction, energy: &Field, negligible: f64, span: Span, conductance: &mut [f64]) -> bool {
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

    /// The same for a flux with a `drift`.
    pub(super) fn cap_with_drift(along: &Direction, energy: &Field, negligible: f64, span: Span, conductance: &mut [f64], drift: &mut [f64]) -> bool {
        let (area, depth, low, high) = (along.area.row(span), energy.depth(), energy.at(span.below(0)), energy.at(span));
        let mut found = false;
        for k in 0..span.len * depth {
            let flow = (conductance[k] * (low[k] - high[k]) + carried(drift[k], low[k], high[k])).abs();
            let light = LIGHT_SPEED * area.at(k / depth);
            if flow > light * (MARGIN * max(low[k], high[k]) + negligible) {
                let share = 0.5 * light * (low[k] + high[k]) / flow;
                (conductance[k], drift[k], found) = (share * conductance[k], share * drift[k], true);
            }
        }
        found
    }

    /// Writes C (a E_low − b E_high) as a conductance and an added drift, where a and b are the `ratios`.
    pub(super) fn tilt(ratios: [&[f64]; 2], conductance: &mut [f64], drift: &mut [f64]) {
        let [low, high] = ratios;
        trim!(drift.len(), low, high);
        for k in 0..drift.len() {
            (conductance[k], drift[k]) = (conductance[k] * min(low[k], high[k]), drift[k] + conductance[k] * (low[k] - high[k]));
        }
    }
}
