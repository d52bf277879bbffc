//! Flashing (Rampp & Janka 2002): each fuel turns into the next at a temperature of its own, at fixed ρ, ε and Ye.
//!
//! A flash is not quite sudden. Its rate is (T/T₀)³² in 10 ms, so pressure and temperature are continuous in time.
//! Helium that leaves equilibrium burns on at the rate of the triple-alpha reaction, and what is left is an alpha-rich freeze-out.

use crate::constants::KELVIN;
use crate::hydro::Gas;
use crate::math::{choose, cube, exp, max, min, square};
use crate::matter::Blended;
use crate::matter::nuclei::*;
use crate::mesh::Span;

/// Each fuel, its ash, and its T₀, coolest first. Silicon's is that at which an explosion burns it whole (Thielemann, Nomoto & Hashimoto 1996).
const FLASHES: [(usize, usize, f64); 4] = [
    (CARBON, MAGNESIUM, 2.5e9 * KELVIN),
    (OXYGEN, SILICON, 3.5e9 * KELVIN),
    (MAGNESIUM, SILICON, 3.5e9 * KELVIN),
    (SILICON, NICKEL, 5e9 * KELVIN),
];
/// The neutrons that the iron group can take, over its mass: those that turn ⁵⁶Ni into ⁶⁰Ni.
const MOST_CAPTURED: f64 = 4.0 / 56.0;
const TIME_SCALE: f64 = 0.01;
/// Below this share of its T₀ nothing happens: the rate would be 1% in a second.
const SLOWEST: f64 = 0.75;
/// Less of a fuel than this is burnt whole.
const TRACE: f64 = 1e-12;
/// Advection leaves ever smaller amounts everywhere, each of which would cost as much as a real one.
const NOTHING: f64 = 1e-24;

/// The share of its fuel that a flash takes in a time `dt`, when it is this `far` toward its T₀.
fn share(far: f64, dt: f64) -> f64 {
    if far < SLOWEST {
        return 0.0;
    }
    1.0 - exp(-square(square(square(square(square(min(far, 4.0)))))) * (dt / TIME_SCALE))
}

/// How far matter is toward leaving equilibrium. Along an adiabat its density goes as T³.
fn toward_freezing(density: f64, temperature: f64) -> f64 {
    min(LEAVING[0] / temperature, FREEZING[1] * cube(max(temperature / FREEZING[0], 1.0)) / density)
}

/// Takes a `share` of a `fraction`, and returns it.
fn take(fraction: &mut f64, share: f64) -> f64 {
    let left = *fraction * (1.0 - share);
    let left = if share > 0.0 && left < TRACE { 0.0 } else { left };
    std::mem::replace(fraction, left) - left
}

/// Burns a row of gas for a time `dt`, lets it join equilibrium, or freezes it out.
pub(crate) fn burn(eos: &Blended, dt: f64, row: Span, gas: &mut Gas) {
    let mut frozen = vec![0.0; row.len];
    for (kind, field) in gas.advected[..KINDS].iter_mut().enumerate() {
        for (fraction, frozen) in field.at_mut(row).iter_mut().zip(&mut frozen) {
            *fraction = choose(fraction.abs() < NOTHING, 0.0, *fraction);
            *frozen += choose(kind == EQUILIBRIUM, 0.0, fraction.abs());
        }
    }
    for (zone, frozen) in row.zones().zip(frozen) {
        let (density, temperature) = (gas.density.row(zone)[0], gas.temperature.row(zone)[0]);
        let burns =
            frozen > 0.0 && (temperature >= SLOWEST * FLASHES[0].2 || density >= SLOWEST * JOINING[1]);
        let freezes =
            gas.advected[EQUILIBRIUM].row(zone)[0] != 0.0 && toward_freezing(density, temperature) >= SLOWEST;
        if burns || freezes {
            let (mut fractions, state) = (gas.nuclei(zone), [density, temperature, gas.ye.row(zone)[0]]);
            flash(state, dt, &mut fractions);
            join(eos, state, dt, &mut fractions);
            freeze(eos, state, dt, &mut fractions);
            recombine(state, dt, &mut fractions);
            gas.set_nuclei(zone, fractions);
        }
    }
}

fn flash([_, temperature, ye]: [f64; 3], dt: f64, fractions: &mut Fractions) {
    for (fuel, ash, ignition) in FLASHES {
        if fractions[fuel] != 0.0 {
            let burnt = take(&mut fractions[fuel], share(temperature / ignition, dt));
            if ash == NICKEL { add_iron_group(fractions, ye, burnt) } else { fractions[ash] += burnt }
        }
    }
}

/// Nuclei break up at once as they are heated. But joining would also turn spare helium into heavy nuclei at once, and that is slow.
fn join(eos: &Blended, [density, temperature, ye]: [f64; 3], dt: f64, fractions: &mut Fractions) {
    let [light, frozen] = [HELIUM + 1, EQUILIBRIUM].map(|end| fractions[..end].iter().sum::<f64>());
    let has_spare_helium = fractions[HELIUM] > TRACE && temperature >= SLOWEST * JOINING[0] && {
        let found = eos.composition(density, temperature, ye);
        light > frozen * (found.neutrons + found.protons + found.alphas)
    };
    let hottest = if has_spare_helium { LEAVING[1] } else { JOINING[0] };
    let joining = share(max(temperature / hottest, density / JOINING[1]), dt);
    for kind in (0..EQUILIBRIUM).filter(|_| joining > 0.0) {
        fractions[EQUILIBRIUM] += take(&mut fractions[kind], joining);
    }
}

/// Each ¹²C that the triple-alpha reaction makes, at Caughlan & Fowler's (1988) rate, takes eleven more alpha particles to become
/// nickel: dX/dt = −(56/384) ρ²λX³. It stops with the burning of carbon, which has the first barrier on the way.
fn recombine([density, temperature, _]: [f64; 3], dt: f64, fractions: &mut Fractions) {
    let (billions, helium) = (temperature / (1e9 * KELVIN), fractions[HELIUM]);
    if helium > TRACE && temperature >= SLOWEST * FLASHES[0].2 {
        let rate = 2.79e-8 * exp(-4.4027 / billions) / cube(billions)
            + 1.35e-8 * exp(-24.811 / billions) / (billions * billions.sqrt());
        let left = helium / (1.0 + 2.0 * 56.0 / 384.0 * square(density * helium) * rate * dt).sqrt();
        (fractions[HELIUM], fractions[NICKEL]) = (left, fractions[NICKEL] + (helium - left));
    }
}

/// What leaves equilibrium keeps its alpha particles. Its nucleons pair into more, and spare ones join any heavier nuclei: protons until those are nickel.
fn freeze(eos: &Blended, [density, temperature, ye]: [f64; 3], dt: f64, fractions: &mut Fractions) {
    let freezing = share(toward_freezing(density, temperature), dt);
    if freezing > 0.0 && fractions[EQUILIBRIUM] != 0.0 {
        let (frozen, found) =
            (take(&mut fractions[EQUILIBRIUM], freezing), eos.composition(density, temperature, ye));
        let light = [found.neutrons, found.protons, found.alphas].map(|fraction| max(fraction, 0.0));
        let whole = max(light.iter().sum(), 1.0);
        let [neutrons, protons, alphas] = light.map(|fraction| frozen * fraction / whole);
        let paired = min(neutrons, protons);
        let captured = min(neutrons - paired, MOST_CAPTURED * (frozen - neutrons - protons - alphas));
        let lacking = (1.0 - 2.0 * ye) * frozen + protons - neutrons;
        let light = [
            neutrons - paired - max(captured, 0.0),
            max(protons - paired - max(lacking, 0.0), 0.0),
            alphas + 2.0 * paired,
        ];
        (NEUTRONS..=HELIUM).for_each(|kind| fractions[kind] += light[kind]);
        let (heavy, electrons) =
            (frozen - light.iter().sum::<f64>(), frozen * ye - light[HYDROGEN] - 0.5 * light[HELIUM]);
        if heavy != 0.0 {
            add_iron_group(fractions, electrons / heavy, heavy);
        }
    }
}
