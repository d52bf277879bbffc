//! Damping: Newton steps are shortened, so that each unknown stays where the equations mean something.

use crate::math::{max, min};
use crate::matter::Domain;
use crate::radiation::Channels;
use crate::simd::{by_zone, trim, vectorised};

vectorised! {
    /// Takes the Newton step of each channel, but keeps it positive and, if `capped`, below a full sea. It may be
    /// negative by a share `negative` of its species' brightest in the zone. Says whether the whole step would take any below that.
    pub(super) fn step_channels(channels: &Channels, capped: bool, negative: f64, change: &[f64], energy: &mut [f64]) -> bool {
        let (depth, capacity, mut undershoots) = (channels.spectrum.groups(), &channels.capacity, false);
        trim!(depth, capacity);
        by_zone!(depth, change.len() / depth, |_n| [change] mut [energy] {
            let least = if negative > 0.0 { -negative * energy.iter().fold(0.0, |most, it| max(*it, most)) } else { 0.0 };
            for k in 0..depth {
                let whole = energy[k] + change[k];
                undershoots |= whole < least;
                let next = if least < 0.0 && whole > least { whole } else { max(whole, 0.01 * energy[k]) };
                let next = if capped { min(next, max(capacity[k], energy[k])) } else { next };
                // Subnormal numbers are slow, and mean nothing.
                energy[k] = if next.abs() < 1e-200 { 0.0 } else { next };
            }
        });
        undershoots
    }

    /// Takes that of T and Ye, shortened where the equilibrium spectrum would outrun its tangent.
    pub(super) fn step_gas(
        domain: Domain, degeneracy: &[f64], warming: &[f64], ye_change: &[f64], temperature: &mut [f64], ye: &mut [f64]
    ) {
        trim!(ye.len(), degeneracy, warming, ye_change);
        for n in 0..ye.len() {
            let (old, fraction) = (temperature[n], 1.0 / max((0.5 * degeneracy[n] * ye_change[n]).abs(), 1.0));
            let bounded = min(max(old + fraction * warming[n], 0.25 * old), max(4.0 * old, 1e-12));
            temperature[n] = min(max(bounded, domain.temperature[0]), domain.temperature[1]);
            ye[n] = min(max(ye[n] + fraction * ye_change[n], domain.ye[0]), domain.ye[1]);
        }
    }
}
