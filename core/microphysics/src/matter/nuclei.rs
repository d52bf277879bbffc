//! The nuclei that matter keeps outside nuclear statistical equilibrium.

use crate::constants::KELVIN;

/// A nucleus, which stands for its neighbours too.
#[derive(Clone, Copy, Debug)]
pub struct Nucleus {
    pub name: &'static str,
    pub charge: f64,
    pub nucleons: f64,
    /// Z^(5/3), for the Coulomb energy.
    pub coulomb: f64,
    /// The atom's mass less one atomic mass unit for each nucleon, MeV (the Atomic Mass Evaluation).
    pub mass_excess: f64,
}

const fn nucleus(name: &'static str, charge: f64, nucleons: f64, coulomb: f64, mass_excess: f64) -> Nucleus {
    Nucleus { name, charge, nucleons, coulomb, mass_excess }
}

pub const NUCLEI: [Nucleus; 9] = [
    nucleus("neutrons", 0.0, 1.0, 0.0, 8.071),
    nucleus("h1", 1.0, 1.0, 1.0, 7.289),
    nucleus("he4", 2.0, 4.0, 3.175, 2.425),
    nucleus("c12", 6.0, 12.0, 19.81, 0.0),
    nucleus("o16", 8.0, 16.0, 32.0, -4.737),
    nucleus("mg24", 12.0, 24.0, 62.90, -13.934),
    nucleus("si28", 14.0, 28.0, 81.32, -21.493),
    nucleus("fe56", 26.0, 56.0, 228.2, -60.607),
    nucleus("ni56", 28.0, 56.0, 258.2, -53.908),
];

/// Places among the [`Fractions`]. Iron is any neutron-rich nucleus of its group.
pub const NEUTRONS: usize = 0;
pub const HYDROGEN: usize = 1;
pub const HELIUM: usize = 2;
pub const CARBON: usize = 3;
pub const OXYGEN: usize = 4;
pub const MAGNESIUM: usize = 5;
pub const SILICON: usize = 6;
pub const IRON: usize = 7;
pub const NICKEL: usize = 8;
pub const EQUILIBRIUM: usize = NUCLEI.len();
pub const KINDS: usize = EQUILIBRIUM + 1;

/// The mass fraction of each of the [`NUCLEI`], and last that of matter in equilibrium. They sum to one.
pub type Fractions = [f64; KINDS];

/// Matter joins equilibrium above this temperature, MeV, or this density, g/cm³.
pub const JOINING: [f64; 2] = [5.8e9 * KELVIN, 1e10];
/// A star's own iron is out of it below both of these. Denser matter is degenerate, and has too
/// little heat to make up the difference between its own nuclei and those that would stand for them.
pub const FREEZING: [f64; 2] = [3e9 * KELVIN, 3e6];
/// Matter with more entropy than that leaves it below the first of these, MeV, where the triple-alpha reaction falls behind (Woosley,
/// Arnett & Clayton 1973). If it has more helium than equilibrium does, it joins again only above the second.
pub const LEAVING: [f64; 2] = [6e9 * KELVIN, 7e9 * KELVIN];
pub(crate) const IRON_YE: f64 = 26.0 / 56.0;

pub fn names() -> impl Iterator<Item = &'static str> {
    NUCLEI.iter().map(|nucleus| nucleus.name).chain(["nse"])
}

/// Adds a mass `fraction` of [`NICKEL`] and [`IRON`], in the proportion that comes nearest to this Ye.
pub fn add_iron_group(fractions: &mut Fractions, ye: f64, fraction: f64) {
    let iron = fraction * ((0.5 - ye) / (0.5 - IRON_YE)).clamp(0.0, 1.0);
    fractions[IRON] += iron;
    fractions[NICKEL] += fraction - iron;
}

/// The ⁵⁶Ni among some `fractions`. Spare neutrons go first into ⁵⁸Ni, which has half as many as iron, so twice as much nickel is stable.
pub fn radioactive(fractions: &Fractions) -> f64 {
    let stable = fractions[IRON] * ((0.5 - IRON_YE) / (0.5 - 28.0 / 58.0) - 1.0);
    (fractions[NICKEL] - stable).max(0.0)
}

/// Adds a mass `fraction` of any nucleus to those that stand for it.
pub fn lump(fractions: &mut Fractions, [charge, nucleons]: [u16; 2], fraction: f64) {
    let kind = match charge {
        0 => NEUTRONS,
        1 => HYDROGEN,
        2..=5 => HELIUM,
        6..=7 => CARBON,
        8..=9 => OXYGEN,
        10 => {
            // 2 ²⁰Ne → ¹⁶O + ²⁴Mg
            fractions[OXYGEN] += 0.4 * fraction;
            return fractions[MAGNESIUM] += 0.6 * fraction;
        }
        11..=13 => MAGNESIUM,
        14..=21 => SILICON,
        _ => return add_iron_group(fractions, f64::from(charge) / f64::from(nucleons), fraction),
    };
    fractions[kind] += fraction;
}

/// What an evolved star is made of, to judge by its temperature, MeV, and Ye alone.
///
/// The limits are those between the shells of Sukhbold et al.'s (2016) stars.
pub fn infer(temperature: f64, ye: f64) -> Fractions {
    let (mut fractions, kelvin) = ([0.0; KINDS], temperature / KELVIN);
    match () {
        _ if ye < 0.495 || kelvin > 4.5e9 => add_iron_group(&mut fractions, ye, 1.0),
        _ if ye < 0.4985 || kelvin > 2.8e9 => fractions[SILICON] = 1.0,
        _ if ye < 0.505 && kelvin > 2.7e8 => (fractions[OXYGEN], fractions[MAGNESIUM]) = (0.8, 0.2),
        _ => {
            fractions[HYDROGEN] = (2.0 * ye - 1.0).clamp(0.0, 1.0);
            fractions[HELIUM] = 1.0 - fractions[HYDROGEN];
        }
    }
    fractions
}

/// The same matter, with its iron core in equilibrium.
pub fn settle(mut fractions: Fractions, density: f64, temperature: f64) -> Fractions {
    let is_whole = temperature > JOINING[0] || density > JOINING[1];
    let is_core =
        fractions[IRON] + fractions[NICKEL] > 0.5 && (temperature > FREEZING[0] || density > FREEZING[1]);
    for kind in (0..EQUILIBRIUM).filter(|kind| is_whole || is_core && !(CARBON..=SILICON).contains(kind)) {
        fractions[EQUILIBRIUM] += std::mem::take(&mut fractions[kind]);
    }
    fractions
}
