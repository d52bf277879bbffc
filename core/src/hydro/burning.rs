//! Flashing (Rampp & Janka 2002): each fuel turns into the next at a temperature of its own, at fixed ρ, ε and Ye.
//!
//! A flash is not quite sudden. Its rate is (T/T₀)³² in 10 ms, so pressure and temperature are continuous in time.

use super::Gas;
use crate::constants::KELVIN;
use crate::math::{exp, max, min, square};
use crate::matter::Blended;
use crate::matter::nuclei::{self, *};
use crate::mesh::Span;

const TIME_SCALE: f64 = 0.01;
/// Below this share of its T₀ nothing happens: the rate would be 1% in a second.
const SLOWEST: f64 = 0.75;
/// Less of a fuel than this is burnt whole.
const TRACE: f64 = 1e-12;

/// The share of its fuel that a flash takes in a time `dt`, when it is this `far` toward its T₀.
fn share(far: f64, dt: f64) -> f64 {
    if far < SLOWEST {
        return 0.0;
    }
    1.0 - exp(-square(square(square(square(square(min(far, 4.0)))))) * (dt / TIME_SCALE))
}

/// Takes a `share` of a `fraction`, and returns it.
fn take(fraction: &mut f64, share: f64) -> f64 {
    let left = *fraction * (1.0 - share);
    let left = if share > 0.0 && left < TRACE { 0.0 } else { left };
    std::mem::replace(fraction, left) - left
}

/// Burns a row of gas for a time `dt`, lets it join equilibrium, or freezes it out.
pub(crate) fn burn(matter: &Blended, dt: f64, row: Span, gas: &mut Gas) {
    for zone in row.zones() {
        let is_settled = gas.advected[EQUILIBRIUM].row(zone)[0] == 1.0;
        let [density, temperature, ye] = [&gas.density, &gas.temperature, &gas.ye].map(|field| field.row(zone)[0]);
        let is_cool = temperature < SLOWEST * 2.5e9 * KELVIN && density < SLOWEST * JOINING[1];
        let is_idle = match is_settled {
            true => SLOWEST * temperature > FREEZING[0] && gas.nuclei(zone)(0)[..EQUILIBRIUM] == [0.0; EQUILIBRIUM],
            false => is_cool && gas.advected[EQUILIBRIUM].row(zone)[0] == 0.0,
        };
        if is_idle {
            continue;
        }
        let (before, kelvin) = (gas.nuclei(zone)(0), temperature / KELVIN);
        let mut after = before;
        if before[..EQUILIBRIUM].iter().any(|&fraction| fraction != 0.0) {
            let flashes = [
                (CARBON, MAGNESIUM, 2.5e9),
                (OXYGEN, SILICON, 3.5e9),
                (MAGNESIUM, SILICON, 3.5e9),
                (SILICON, nuclei::iron_group(ye), 4.5e9),
            ];
            for (fuel, ash, ignition) in flashes {
                after[ash] += take(&mut after[fuel], share(kelvin / ignition, dt));
            }
            let joining = share(max(temperature / JOINING[0], density / JOINING[1]), dt);
            for kind in (0..EQUILIBRIUM).filter(|_| joining > 0.0) {
                after[EQUILIBRIUM] += take(&mut after[kind], joining);
            }
        }
        let freezing = share(min(FREEZING[0] / temperature, FREEZING[1] / density), dt);
        if freezing > 0.0 && after[EQUILIBRIUM] != 0.0 {
            let (frozen, found) = (take(&mut after[EQUILIBRIUM], freezing), matter.composition(density, temperature, ye));
            let light = [found.neutrons, found.protons, found.alphas].map(|fraction| max(fraction, 0.0));
            let whole = max(light.iter().sum(), 1.0);
            let light = light.map(|fraction| frozen * fraction / whole);
            (NEUTRONS..=HELIUM).for_each(|kind| after[kind] += light[kind]);
            after[nuclei::iron_group(ye)] += max(frozen - light.iter().sum::<f64>(), 0.0);
        }
        if after != before {
            gas.set_nuclei(zone, after);
        }
    }
}
