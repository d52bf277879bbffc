//! An ideal gas of atoms, ions and electrons, in Saha's equilibrium. It has no photons, which are the radiation's.
//!
//! ```text
//! nⱼ₊₁ nₑ/nⱼ = 2 (mₑT/2πħ²)^(3/2) (gⱼ₊₁/gⱼ) exp(−χⱼ/T)
//! ```
//! All metals ionise as oxygen does. Energy is measured from neutral atoms at rest.

use super::nuclear::SPECIFIC;
use super::nuclei::{HELIUM, HYDROGEN, NEUTRONS};
use super::{Blend, Domain, EquationOfState, Thermo, Zones};
use crate::constants::{ATOMIC_MASS, ELECTRON_MASS, HBAR_C, KELVIN};
use crate::math::{choose, cube, exp, ln, max, min, square};
use crate::simd::vectorised;
use std::f64::consts::PI;

/// Each stage's ionisation energy χ, eV, and gⱼ₊₁/gⱼ: of hydrogen, of helium, and of oxygen.
const STAGES: [[f64; 2]; 11] = [
    [13.598, 0.5],
    [24.587, 2.0],
    [54.418, 0.5],
    [13.618, 4.0 / 9.0],
    [35.121, 9.0 / 4.0],
    [54.936, 6.0 / 9.0],
    [77.414, 1.0 / 6.0],
    [113.90, 2.0],
    [138.12, 0.5],
    [739.33, 2.0],
    [871.41, 0.5],
];
const ELEMENTS: [std::ops::Range<usize>; 3] = [0..1, 1..3, 3..11];
/// Saha's equation would let dense, hot matter recombine. Above this temperature, MeV, a further factor of T⁴ keeps it stripped.
const STRIPPED: f64 = 2e7 * KELVIN;

/// The gas. Without a [`Blend`], it is as much hydrogen in helium as its Ye asks for.
pub struct Ionising;

/// Zones that are solved together, so that the work vectorises.
const LANES: usize = 8;
type Lanes = [f64; LANES];

/// The ionisation of some zones. Each sum is for a baryon.
#[derive(Default)]
struct Sums {
    /// Free electrons, and the energy that freed them, MeV.
    electrons: Lanes,
    energy: Lanes,
    /// Over the stages of each element: the variance of the first, their covariance, and the variance of the second.
    spread: [Lanes; 3],
}

impl Blend {
    /// That of atoms with these mass `fractions(kind)`.
    pub fn of_atoms(fractions: impl Fn(usize) -> f64) -> Self {
        let ions = super::nuclei::NUCLEI.iter().enumerate().map(|(kind, it)| fractions(kind) / it.nucleons);
        let light = [fractions(NEUTRONS) + fractions(HYDROGEN), fractions(HELIUM)].map(|it| max(it, 0.0));
        let ions = ions.sum::<f64>() + fractions(super::nuclei::EQUILIBRIUM) / 56.0;
        Self { frozen: 1.0, ions, light, ..Self::default() }
    }

    /// The mass fractions of hydrogen, helium and metals.
    pub fn elements(&self) -> [f64; 3] {
        [self.light[0], self.light[1], max(1.0 - self.light[0] - self.light[1], 0.0)]
    }
}

/// The right side of Saha's equation, 1/cm³, but for the weights and the exponential.
#[inline(always)]
fn quantum_density(temperature: f64) -> f64 {
    let each_cm = (ELECTRON_MASS * temperature / (2.0 * PI)).sqrt() / HBAR_C;
    2.0 * cube(each_cm)
}

/// Adds an element's part to the `sums`, given each stage's right side of Saha's equation over nₑ, in two factors.
#[inline(always)]
fn add_element(stages: &[[f64; 2]], saha: &[Lanes], inverse: &Lanes, abundance: &Lanes, sums: &mut Sums) {
    // Sums of the weights times 1, z, χ, z², zχ and χ², over the stages that have lost z electrons for an energy χ.
    let (mut weights, mut moments, mut charge, mut energy) = ([1.0; LANES], [[0.0; LANES]; 6], 0.0, 0.0);
    moments[0] = weights;
    for (stage, saha) in stages.iter().zip(saha) {
        (charge, energy) = (charge + 1.0, energy + 1e-6 * stage[0]);
        (0..LANES).for_each(|n| weights[n] *= min(saha[n] * inverse[n], 1e30));
        let terms = [1.0, charge, energy, charge * charge, charge * energy, energy * energy];
        for (moment, term) in moments.iter_mut().zip(terms) {
            (0..LANES).for_each(|n| moment[n] += weights[n] * term);
        }
    }
    for n in 0..LANES {
        let scale = 1.0 / moments[0][n];
        let (z, e) = (moments[1][n] * scale, moments[2][n] * scale);
        sums.electrons[n] += abundance[n] * z;
        sums.energy[n] += abundance[n] * e;
        sums.spread[0][n] += abundance[n] * max(moments[3][n] * scale - z * z, 0.0);
        sums.spread[1][n] += abundance[n] * max(moments[4][n] * scale - z * e, 0.0);
        sums.spread[2][n] += abundance[n] * max(moments[5][n] * scale - e * e, 0.0);
    }
}

vectorised! {
    /// Solves for nₑ by Newton's method. A zone that has converged stays as it is, so none depends on the others.
    fn ionise(abundances: &[Lanes; 3], density: &Lanes, temperature: &Lanes) -> Sums {
        let (mut saha, [mut scale, mut coldness, mut free]) = ([[0.0; LANES]; STAGES.len()], [[0.0; LANES]; 3]);
        for n in 0..LANES {
            let stripping = 1.0 + square(square(temperature[n] * (1.0 / STRIPPED)));
            (scale[n], coldness[n]) = (quantum_density(temperature[n]) * stripping * ATOMIC_MASS / density[n], 1e-6 / temperature[n]);
            free[n] = abundances[0][n] + 2.0 * abundances[1][n] + 8.0 * abundances[2][n];
        }
        for (saha, [energy, weight]) in saha.iter_mut().zip(STAGES) {
            (0..LANES).for_each(|n| saha[n] = scale[n] * weight * exp(max(-energy * coldness[n], -200.0)));
        }
        let mut sums = Sums::default();
        for _ in 0..100 {
            let (mut inverse, mut is_open) = ([0.0; LANES], false);
            (0..LANES).for_each(|n| inverse[n] = 1.0 / free[n]);
            sums = Sums::default();
            for (stages, abundance) in ELEMENTS.into_iter().zip(abundances) {
                add_element(&STAGES[stages.clone()], &saha[stages], &inverse, abundance, &mut sums);
            }
            for n in 0..LANES {
                let step = (sums.electrons[n] - free[n]) / (1.0 + sums.spread[0][n] * inverse[n]);
                // In nearly neutral gas the electrons that are freed go as 1/nₑ.
                let next = choose(sums.electrons[n] < 0.25 * free[n], (sums.electrons[n] * free[n]).sqrt(), free[n] + step);
                let moves = step.abs() > 1e-9 * free[n];
                (free[n], is_open) = (choose(moves, next, free[n]), is_open | moves);
            }
            if !is_open {
                break;
            }
        }
        sums
    }
}

/// Calls `found(zone, sums, its lane)` for each of the `zones`, given its `blend(zone)`.
fn each_zone(zones: Zones<'_>, blend: impl Fn(usize) -> Blend, mut found: impl FnMut(usize, &Sums, usize)) {
    let count = zones.density.len();
    for first in (0..count).step_by(LANES) {
        let (mut abundances, [mut density, mut temperature]) = ([[0.0; LANES]; 3], [[0.0; LANES]; 2]);
        for lane in 0..LANES {
            let zone = (first + lane).min(count - 1);
            let [hydrogen, helium, metals] = blend(zone).elements();
            (abundances[0][lane], abundances[1][lane], abundances[2][lane]) =
                (hydrogen, helium / 4.0, metals / 16.0);
            (density[lane], temperature[lane]) = (zones.density[zone], zones.temperature[zone]);
        }
        let sums = ionise(&abundances, &density, &temperature);
        (first..count.min(first + LANES)).for_each(|zone| found(zone, &sums, zone - first));
    }
}

impl Ionising {
    /// From 100 K, at which all is neutral, to where pairs would outweigh the gas's own electrons many times.
    pub const DOMAIN: Domain =
        Domain { density: [1e-30, 1e11], temperature: [100.0 * KELVIN, 100.0], ye: [0.0, 1.0] };

    /// The free electrons for each baryon in some zones.
    pub fn electrons(zones: Zones<'_>, blends: &[Blend]) -> Vec<f64> {
        let mut electrons = Vec::with_capacity(blends.len());
        each_zone(zones, |zone| blends[zone], |_, sums, lane| electrons.push(sums.electrons[lane]));
        electrons
    }

    /// Fills in the state of each zone, given its `blend(zone)`. It has an entropy only if the `whole` state is asked for.
    pub fn fill(zones: Zones<'_>, blend: impl Fn(usize) -> Blend, whole: bool, states: &mut [Thermo]) {
        each_zone(zones, &blend, |zone, sums, lane| {
            states[zone] =
                Self::state(&blend(zone), [zones.density[zone], zones.temperature[zone]], (sums, lane), whole)
        });
    }

    fn state(
        blend: &Blend,
        [density, temperature]: [f64; 2],
        (sums, lane): (&Sums, usize),
        whole: bool,
    ) -> Thermo {
        let (electrons, energy) = (sums.electrons[lane], sums.energy[lane]);
        let (zz, ze, ee) = (sums.spread[0][lane], sums.spread[1][lane], sums.spread[2][lane]);
        let power = 1.5 + 4.0 / (1.0 + square(square(STRIPPED / temperature)));
        // By ln ρ and by ln T: the changes in the electrons, and in the energy that freed them.
        let (answer, warming) = (electrons / (electrons + zz), power * zz + ze / temperature);
        let freed = [-answer * zz, answer * warming];
        let paid = [-answer * ze, power * ze + ee / temperature - ze * warming / (electrons + zz)];
        let particles = blend.ions + electrons;
        let entropy = || {
            let room = quantum_density(temperature) * ATOMIC_MASS / (density * electrons);
            blend.entropy(density, temperature) + electrons * (2.5 + ln(room))
        };
        Thermo {
            pressure: SPECIFIC * density * temperature * particles,
            pressure_by_density: SPECIFIC * temperature * (particles + freed[0]),
            pressure_by_temperature: SPECIFIC * density * (particles + freed[1]),
            energy: SPECIFIC * (1.5 * temperature * particles + energy),
            energy_by_density: SPECIFIC * (1.5 * temperature * freed[0] + paid[0]) / density,
            energy_by_temperature: SPECIFIC * (1.5 * (particles + freed[1]) + paid[1] / temperature),
            entropy: if whole { entropy() } else { 0.0 },
            ..Thermo::default()
        }
    }
}

impl EquationOfState for Ionising {
    fn states(&self, zones: Zones<'_>, states: &mut [Thermo]) {
        let blend = |n: usize| {
            let hydrogen = (2.0 * zones.ye[n] - 1.0).clamp(0.0, 1.0);
            Blend::of_atoms(|kind| match kind {
                HYDROGEN => hydrogen,
                HELIUM => 1.0 - hydrogen,
                _ => 0.0,
            })
        };
        Self::fill(zones, blend, true, states);
    }

    fn domain(&self) -> Domain {
        Self::DOMAIN
    }
}

#[cfg(test)]
pub(crate) mod tests {
    use super::*;
    use crate::math::pow;
    use crate::matter::Substance;
    use crate::matter::nuclei::OXYGEN;

    pub fn mixture(hydrogen: f64, helium: f64) -> Blend {
        Blend::of_atoms(|kind| match kind {
            HYDROGEN => hydrogen,
            HELIUM => helium,
            OXYGEN => 1.0 - hydrogen - helium,
            _ => 0.0,
        })
    }

    fn electrons(blend: Blend, density: f64, kelvin: f64) -> f64 {
        Ionising::electrons(
            Zones { density: &[density], temperature: &[kelvin * KELVIN], ye: &[0.5] },
            &[blend],
        )[0]
    }

    #[test]
    fn hydrogen_ionises_as_the_root_of_sahas_quadratic() {
        for (density, kelvin) in [(1e-12, 6000.0), (1e-16, 2000.0), (1e-6, 2e4)] {
            let right = 2.4147e15 * pow(kelvin, 1.5) * exp(-157_798.0 / kelvin) * ATOMIC_MASS / density;
            let exact = 2.0 / (1.0 + (1.0 + 4.0 / right).sqrt());
            let found = electrons(mixture(1.0, 0.0), density, kelvin);
            assert!((found / exact - 1.0).abs() < 1e-3, "{found} for {exact}");
        }
    }

    #[test]
    fn the_derivatives_are_those_of_the_pressure_and_the_energy() {
        for blend in [mixture(0.7, 0.28), mixture(0.0, 0.0), mixture(0.0, 1.0)] {
            for (density, step) in
                [1e-20, 1e-12, 1e-3, 1e7].into_iter().flat_map(|it| (0..60).map(move |n| (it, n)))
            {
                let temperature = 200.0 * KELVIN * pow(1.33, f64::from(step));
                let at = |a: f64, b: f64| {
                    Substance::Ionising(&[blend]).state(0, density * (1.0 + a), temperature * (1.0 + b), 0.5)
                };
                let ([own, denser, thinner], [hotter, colder]) =
                    ([0.0, 1e-4, -1e-4].map(|a| at(a, 0.0)), [1e-4, -1e-4].map(|b| at(0.0, b)));
                let errors = [
                    ((denser.pressure - thinner.pressure) / 2e-4 - density * own.pressure_by_density)
                        / own.pressure,
                    ((hotter.pressure - colder.pressure) / 2e-4 - temperature * own.pressure_by_temperature)
                        / own.pressure,
                    ((denser.energy - thinner.energy) / 2e-4 - density * own.energy_by_density) / own.energy,
                    ((hotter.energy - colder.energy) / 2e-4 - temperature * own.energy_by_temperature)
                        / own.energy,
                ];
                assert!(
                    errors.iter().all(|it| it.abs() < 1e-3),
                    "{errors:?} at {density:e}, {temperature:e}"
                );
            }
        }
    }

    #[test]
    fn dense_hot_matter_is_stripped() {
        assert!((electrons(mixture(0.0, 0.0), 5e7, 4e9) - 0.5).abs() < 1e-6);
    }
}
