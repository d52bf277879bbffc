//! Gas that spills into near vacuum.
//!
//! Advection spreads a sliver of gas through a whole zone and leaves it its heat, which raises its entropy. Each
//! zone of the precursor then pushes the next, and the front outruns the escape speed without limit. So where
//! density and pressure both are discontinuous, the gas that crosses leaves its heat behind, the more the steeper. That
//! conserves energy, and leaves alone a contact, whose pressure is level, and any resolved slope. Nor does the
//! drop in pressure that bears the gas's weight count, however steep: an atmosphere at rest is not spilling.

use crate::hydro::{Gas, face_density};
use crate::math::{choose, max, min, square};
use crate::mesh::{Direction, Field, Span};
use crate::simd::{trim, vectorised};

/// A density discontinuity is a fall to less than this from one zone to the next: a scale height of under two zones.
const DISCONTINUITY: f64 = 0.6;
/// In ideal gas that moves at over twice the speed of sound, where mixing outweighs its heat, it is under five.
pub(super) const FAST_DISCONTINUITY: f64 = 0.8;

/// The drop in pressure that hydrostatic balance gives each face that a `mass` crosses upward, erg/cm³.
pub(super) fn find_weight(
    along: &Direction,
    density: &Field,
    gravity: &Field,
    mass: &[f64],
    span: Span,
    weight: &mut [f64],
) {
    let (density, gravity, gap) =
        (face_density(along, density, span), gravity.row(span), along.gap.row(span));
    for n in 0..span.len {
        weight[n] = max(choose(mass[n] > 0.0, -gravity[n], gravity[n]), 0.0) * density(n) * gap.at(n);
    }
}

/// The share of its heat that gas keeps in going from the `donor`'s density and pressure to the `receiver`'s.
#[inline(always)]
fn kept(threshold: f64, weight: f64, donor: [f64; 2], receiver: [f64; 2]) -> f64 {
    let ratio = max((receiver[1] + weight) / (max(donor[1], 0.0) + 1e-290), receiver[0] / donor[0]);
    min(ratio * (1.0 / threshold), 1.0)
}

vectorised! {
    /// By the square of the ratio, which is the adiabat of the stiffest gas.
    pub(super) fn cool_ideal(axis: usize, gas: &Gas, mass: &[f64], weight: &[f64], span: Span, carried: &mut [f64]) {
        let (low_density, high_density) = (gas.density.row(span.below(axis)), gas.density.row(span));
        let (low_energy, high_energy) = (gas.energy.row(span.below(axis)), gas.energy.row(span));
        let (velocity, sound_squared) = (gas.velocity[axis].row(span), [gas.sound_speed_squared.row(span.below(axis)), gas.sound_speed_squared.row(span)]);
        let (low_pressure, high_pressure) = (gas.pressure.row(span.below(axis)), gas.pressure.row(span));
        trim!(span.len, mass, weight);
        for n in 0..span.len {
            let low = [low_density[n], low_density[n] * low_energy[n]];
            let high = [high_density[n], high_density[n] * high_energy[n]];
            let side = |of: [f64; 2], other: [f64; 2]| [0, 1].map(|k| choose(mass[n] > 0.0, of[k], other[k]));
            let threshold = choose(square(velocity[n]) > 4.0 * max(sound_squared[0][n], sound_squared[1][n]), FAST_DISCONTINUITY, DISCONTINUITY);
            let (donor, receiver) = (side(low, high), side(high, low));
            // These are energy densities, so the weight is scaled as they are.
            let weight = weight[n] * donor[1] / (choose(mass[n] > 0.0, low_pressure[n], high_pressure[n]) + 1e-290);
            carried[n] *= square(kept(threshold, weight, donor, receiver));
        }
    }
}

/// Other matter's heat is taken as 1.5 P/ρ, or P/ρ(Γ − 1) if that is less, which even cold matter can spare as it
/// expands. Pressures are those of the start of the step.
pub(super) fn cool(axis: usize, gas: &Gas, mass: &[f64], weight: &[f64], span: Span, carried: &mut [f64]) {
    let (low, high) = (gas.density.row(span.below(axis)), gas.density.row(span));
    let is_steep = |n: &usize| min(low[*n], high[*n]) < 1.001 * DISCONTINUITY * max(low[*n], high[*n]);
    for (n, face) in (0..span.len).filter(is_steep).map(|n| (n, span.zone(n))) {
        let (donor, receiver) =
            if mass[n] > 0.0 { (face.below(axis), face) } else { (face, face.below(axis)) };
        let state = |zone: Span| [gas.density.row(zone)[0], gas.pressure.row(zone)[0]];
        let (share, [density, pressure], sound_squared) = (
            kept(DISCONTINUITY, weight[n], state(donor), state(receiver)),
            state(donor),
            gas.sound_speed_squared.row(donor)[0],
        );
        if share < 1.0 {
            let work = max(min(pressure / density, sound_squared), 0.0);
            let heat = work * min(work / (sound_squared - work + 1e-290), 1.5);
            carried[n] -= (1.0 - share) * if carried[n] < 0.0 { heat } else { min(heat, carried[n]) };
        }
    }
}
