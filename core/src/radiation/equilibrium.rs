//! The radiation that is in equilibrium with the gas: the B of Kirchhoff's law (eq. 22), in each channel.

use super::{Channels, Sampler};
use crate::constants::RADIATION_CONSTANT;
use crate::formula::{Formula, Variable};
use crate::math::{cube, exp, max, min, square};
use crate::matter::{Thermo, Zones};
use crate::simd::{by_zone, trim, vectorised};
use std::f64::consts::PI;

/// Stands in for a temperature of zero in divisions.
pub(super) const COLDEST: f64 = 1e-100;

#[derive(Clone)]
pub(crate) enum Equilibrium {
    /// This fraction of aT⁴.
    Grey(f64),
    /// Planck's function integrated over each group.
    Planck,
    /// The equilibrium occupancy at each group's own energy, which kernels keep in detailed balance.
    Occupancy,
    /// The user's own, erg/cm³/MeV.
    Formula(Formula),
}

/// B in each zone and channel of a span, erg/cm³, and its derivatives.
pub(super) struct Spectra<Row> {
    pub value: Row,
    pub by_temperature: Row,
    pub by_ye: Row,
}

vectorised! {
    /// The occupancy 1/(exp(x) − η), with x = (ε − μ)/T (eq. 23). `by_temperature` holds x until the last loop.
    fn occupancy(channels: &Channels, temperature: &[f64], states: &[Thermo]; Spectra { value, by_temperature, by_ye }) {
        let (depth, statistics) = (channels.count(), channels.statistics);
        let (energy, leptons, capacity) = (&channels.energy, &channels.lepton_number, &channels.capacity);
        trim!(depth, energy, leptons, capacity);
        by_zone!(depth, states.len(), |n| [] mut [by_temperature] {
            let (coldness, potential) = (1.0 / max(temperature[n], COLDEST), states[n].potential);
            (0..depth).for_each(|k| by_temperature[k] = (energy[k] - leptons[k] * potential) * coldness);
        });
        // One long loop, so that the costly part has no short remainders.
        value.iter_mut().zip(&*by_temperature).for_each(|(filled, &x)| *filled = 1.0 / (exp(x) - statistics));
        by_zone!(depth, states.len(), |n| [] mut [value, by_temperature, by_ye] {
            let (coldness, state) = (1.0 / max(temperature[n], COLDEST), states[n]);
            for k in 0..depth {
                let (filled, x) = (value[k], by_temperature[k]);
                let by_potential = capacity[k] * filled * (1.0 + statistics * filled) * coldness;
                value[k] = capacity[k] * filled;
                by_temperature[k] = by_potential * (x + leptons[k] * state.potential_by_temperature);
                by_ye[k] = by_potential * leptons[k] * state.potential_by_ye;
            }
        })
    }

    fn grey(constant: f64, temperature: &[f64], depth: usize, value: &mut [f64], by_temperature: &mut [f64]) {
        by_zone!(depth, temperature.len(), |n| [] mut [value, by_temperature] {
            value.fill(constant * square(square(temperature[n])));
            by_temperature.fill(4.0 * constant * cube(temperature[n]));
        })
    }
}

/// Where [`planck_integral`] changes its series.
const PLANCK_SPLIT: f64 = 2.0;

/// ∫ t³/(eᵗ − 1) dt from 0 to x below the split, and from ∞ to x above it, so that neither end cancels.
#[inline(always)]
fn planck_integral(x: f64) -> f64 {
    /// Bernoulli's B(2n) over (2n)!.
    const BERNOULLI: [f64; 11] = [
        1.0 / 12.0,
        -1.0 / 720.0,
        1.0 / 30_240.0,
        -1.0 / 1_209_600.0,
        1.0 / 47_900_160.0,
        -5.284_190_138_687_493e-10,
        1.338_253_653_068_468e-11,
        -3.389_680_296_322_583e-13,
        8.586_062_056_277_845e-15,
        -2.174_868_698_558_062e-16,
        5.509_002_828_360_23e-18,
    ];
    let (mut head, mut tail, decay) = (0.0, 0.0, exp(-x));
    for n in (0..BERNOULLI.len()).rev() {
        head = (head + BERNOULLI[n] / (2 * n + 5) as f64) * x * x;
    }
    for n in (1..=14).rev() {
        let inverse = 1.0 / f64::from(n);
        tail = (tail + inverse * (cube(x) + inverse * (3.0 * x * x + 6.0 * inverse * (x + inverse)))) * decay;
    }
    if x < PLANCK_SPLIT { cube(x) * (1.0 / 3.0 - x / 8.0 + head) } else { -tail }
}

vectorised! {
    fn planck(edges: &[f64], temperature: &[f64], value: &mut [f64], by_temperature: &mut [f64]) {
        let (depth, whole) = (edges.len() - 1, square(square(PI)) / 15.0);
        let [mut integrals, mut slopes] = [(); 2].map(|()| vec![0.0; depth + 1]);
        by_zone!(depth, temperature.len(), |n| [] mut [value, by_temperature] {
            let (coldness, scale) = (1.0 / max(temperature[n], COLDEST), RADIATION_CONSTANT / whole * cube(temperature[n]));
            for (edge, (integral, slope)) in edges.iter().zip(integrals.iter_mut().zip(&mut slopes)) {
                let x = min(edge * coldness, 1e3);
                *integral = planck_integral(x);
                *slope = if x > 1e-5 { square(square(x)) / (exp(x) - 1.0) } else { cube(x) };
            }
            for k in 0..depth {
                let straddles = (edges[k] * coldness < PLANCK_SPLIT) & (edges[k + 1] * coldness >= PLANCK_SPLIT);
                let part = integrals[k + 1] - integrals[k] + if straddles { whole } else { 0.0 };
                value[k] = scale * temperature[n] * part;
                by_temperature[k] = scale * (4.0 * part - (slopes[k + 1] - slopes[k]));
            }
        })
    }
}

impl Equilibrium {
    /// The B of eq. 22.
    pub(super) fn evaluate(&self, at: Sampler, states: &[Thermo], out: Spectra<&mut [f64]>) {
        let Spectra { value, by_temperature, by_ye } = out;
        let (channels, temperature) = (at.channels, at.zones.temperature);
        if !matches!(self, Self::Occupancy) {
            by_ye.fill(0.0);
        }
        match self {
            Self::Occupancy => {
                occupancy(channels, temperature, states, Spectra { value, by_temperature, by_ye })
            }
            Self::Grey(share) => {
                grey(share * RADIATION_CONSTANT, temperature, channels.count(), value, by_temperature)
            }
            Self::Planck => planck(channels.spectrum.edges(), temperature, value, by_temperature),
            Self::Formula(formula) => {
                at.evaluate_spectrum(formula, value);
                by_temperature.fill(0.0);
                for (variable, base, slope) in
                    [(Variable::Temperature, temperature, by_temperature), (Variable::Ye, at.zones.ye, by_ye)]
                {
                    if formula.uses(variable) {
                        let moved: Vec<f64> =
                            base.iter().map(|value| value * (1.0 + 1e-7) + COLDEST).collect();
                        let zones = if variable == Variable::Ye {
                            Zones { ye: &moved, ..at.zones }
                        } else {
                            Zones { temperature: &moved, ..at.zones }
                        };
                        Sampler { zones, ..at }.evaluate_spectrum(formula, slope);
                        for (k, slope) in slope.iter_mut().enumerate() {
                            *slope = (*slope - value[k])
                                / (moved[k / channels.count()] - base[k / channels.count()]);
                        }
                    }
                }
            }
        }
    }
}
