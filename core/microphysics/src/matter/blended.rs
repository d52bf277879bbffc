//! Matter of which a share is in nuclear equilibrium, and the rest is frozen [nuclei](super::nuclei) in a plasma.
//!
//! ```text
//! ε = X_nse ε_nse + (1 − X_nse) ε_plasma + Σ (Xᵢ/Aᵢ) (3T/2 + Cᵢ + Δᵢ)/m_u
//! ```
//! Δ is the mass excess, and C the Coulomb energy of an ion in its sphere of electrons. Every share has the one density
//! and temperature. Burning only changes the X, so it needs no source of energy, and makes no jump.

use super::nuclear::{Plasma, SPECIFIC};
use super::nuclei::{EQUILIBRIUM, FREEZING, Fractions, IRON, IRON_YE, NICKEL, NUCLEI};
use super::{BATCH, Composition, Domain, EquationOfState, Ionising, Thermo, Zones, state_at};
use crate::math::{cbrt, ln, max, square};
use std::array::from_fn;
use std::sync::Arc;

/// 0.9 e² (4π/3m_u)^(1/3), MeV: the Coulomb energy of a charge of one where ρYe is 1 g/cm³.
const COULOMB: f64 = 1.7642e-5;
/// Below this ρYe, g/cm³, the Coulomb energy is faded out. There it is too small to matter in a star, and would
/// give cool gas a negative pressure.
const WEAKLY_COUPLED: f64 = 1e4;
/// m_u (m_u T/2πħ²)^(3/2) at 1 MeV, g/cm³.
const QUANTUM_DENSITY: f64 = 3.901e11;
/// The temperature at which the two kinds of matter are given one zero of energy, MeV. Equilibrium is then all nuclei.
const MATCHING_TEMPERATURE: f64 = 0.2;
/// Thinner matter counts as a wind, g/cm³.
const WIND_DENSITY: f64 = 1e11;

/// The sums over a zone's [`Fractions`] that its state depends on.
#[derive(Clone, Copy, Debug, Default)]
pub struct Blend {
    pub(super) equilibrium: f64,
    pub(super) frozen: f64,
    /// Σ X/A, Σ X Z^(5/3)/A, and the rest energy in erg/g, all of the frozen share.
    pub(super) ions: f64,
    pub(super) coulomb: f64,
    pub(super) rest: f64,
    /// In [`Ionising`] gas, the mass fractions of hydrogen and helium.
    pub(super) light: [f64; 2],
}

impl Blend {
    /// That of the ions, by Sackur and Tetrode's formula for their mean mass.
    pub(super) fn entropy(self, density: f64, temperature: f64) -> f64 {
        let nucleons = self.frozen / max(self.ions, 1e-300);
        let heat = nucleons * temperature;
        self.ions * (2.5 + ln(max(QUANTUM_DENSITY * heat * heat.sqrt() * nucleons / density, 1e-300)))
    }
}

pub struct Blended {
    equilibrium: Arc<dyn EquationOfState>,
    /// That of the matter in equilibrium, as far as a wind may go.
    pub own_domain: Domain,
    plasma: Plasma,
    /// The rest energy of each kind, erg/g. Matter in equilibrium has its own, which is near nickel's.
    pub rest: Fractions,
}

impl Blended {
    pub fn new(equilibrium: Arc<dyn EquationOfState>) -> Self {
        let rest = from_fn(|kind| NUCLEI[kind.min(NICKEL)]).map(|it| SPECIFIC * it.mass_excess / it.nucleons);
        let mut own_domain = equilibrium.domain();
        own_domain.ye[1] = equilibrium.highest_wind_ye();
        let mut blended = Self { own_domain, equilibrium, plasma: Plasma::new(), rest };
        // A table has its own zero of energy, and a liquid drop its own masses for nickel and iron.
        let [nickel, iron] = [(NICKEL, 0.5), (IRON, IRON_YE)].map(|(own, ye)| {
            let [density, temperature, ye] =
                blended.own_domain.nearest([FREEZING[1], MATCHING_TEMPERATURE, ye]);
            let frozen = blended.frozen(
                blended.blend(&from_fn(|kind| f64::from(kind == own))),
                density,
                temperature,
                ye,
            );
            state_at(&*blended.equilibrium, density, temperature, ye).energy - frozen.energy
        });
        blended.rest = from_fn(|kind| rest[kind] + if kind == IRON { iron } else { nickel });
        blended
    }

    pub fn domain(&self) -> Domain {
        let Domain { density, temperature, ye } = self.own_domain;
        Domain {
            density: [Plasma::THINNEST, density[1]],
            temperature: [Plasma::COLDEST, temperature[1]],
            ye: [ye[0], 1.0],
        }
    }

    /// The states that matter in equilibrium may have at a `density`.
    pub fn equilibrium_domain(&self, density: f64) -> Domain {
        if density < WIND_DENSITY { self.own_domain } else { self.equilibrium.domain() }
    }

    pub fn blend(&self, fractions: &Fractions) -> Blend {
        self.blends(|kind| &fractions[kind..=kind])[0]
    }

    /// That of each zone in a run, given the `fractions(kind)` of them all.
    pub fn blends<'a>(&self, fractions: impl Fn(usize) -> &'a [f64]) -> Vec<Blend> {
        let shares = fractions(EQUILIBRIUM).iter();
        let mut blends: Vec<_> =
            shares.map(|&equilibrium| Blend { equilibrium, ..Blend::default() }).collect();
        for (kind, (nucleus, rest)) in NUCLEI.iter().zip(self.rest).enumerate() {
            let (ions, coulomb) = (1.0 / nucleus.nucleons, nucleus.coulomb / nucleus.nucleons);
            for (blend, &fraction) in blends.iter_mut().zip(fractions(kind)).filter(|zone| *zone.1 != 0.0) {
                blend.frozen += fraction;
                blend.ions += fraction * ions;
                blend.coulomb += fraction * coulomb;
                blend.rest += fraction * rest;
            }
        }
        blends
    }

    /// Fills in the state of each zone, given its `blend(zone)`. Frozen matter has an entropy, and the chemical
    /// potential of equilibrium as its rates do, only if the `whole` state is asked for.
    pub fn states(
        &self,
        zones: Zones<'_>,
        blend: impl Fn(usize) -> Blend,
        whole: bool,
        states: &mut [Thermo],
    ) {
        let [mut densities, mut temperatures, mut yes] = [[0.0; BATCH]; 3];
        let is_asked = |zone: usize| whole || blend(zone).equilibrium > 0.0;
        let mut first = 0;
        while first < states.len() {
            let count = (first..states.len().min(first + BATCH)).take_while(|&zone| is_asked(zone)).count();
            for (slot, zone) in (first..first + count).enumerate() {
                [densities[slot], temperatures[slot], yes[slot]] =
                    self.own_domain.nearest([zones.density[zone], zones.temperature[zone], zones.ye[zone]]);
            }
            let run = Zones {
                density: &densities[..count],
                temperature: &temperatures[..count],
                ye: &yes[..count],
            };
            match count {
                0 => states[first] = Thermo::default(),
                _ => self.equilibrium.states(run, &mut states[first..first + count]),
            }
            first += count.max(1);
        }
        for (zone, state) in states.iter_mut().enumerate() {
            let blend = blend(zone);
            if blend.frozen > 0.0 {
                let frozen = self.frozen(blend, zones.density[zone], zones.temperature[zone], zones.ye[zone]);
                *state = mixed(state, max(blend.equilibrium, 0.0), &frozen);
                state.entropy +=
                    if whole { blend.entropy(zones.density[zone], zones.temperature[zone]) } else { 0.0 };
            }
        }
    }

    /// What the frozen share adds to a zone's state, but for the entropy of its ions.
    #[inline]
    fn frozen(&self, blend: Blend, density: f64, temperature: f64, ye: f64) -> Thermo {
        let (gas, electrons) = (SPECIFIC * blend.ions * temperature, density * ye);
        // The lattice's energy, and its first two derivatives by ln ρ.
        let faded = WEAKLY_COUPLED / (electrons + WEAKLY_COUPLED);
        let lattice = -SPECIFIC * COULOMB * blend.coulomb * cbrt(electrons) * (1.0 - faded);
        let (slope, curvature) =
            (lattice * (1.0 / 3.0 + faded), lattice * (square(1.0 / 3.0 + faded) - faded * (1.0 - faded)));
        let ions = SPECIFIC * blend.ions;
        let own = Thermo {
            pressure: density * (gas + slope),
            pressure_by_density: gas + slope + curvature,
            pressure_by_temperature: density * ions,
            energy: 1.5 * gas + lattice + blend.rest,
            energy_by_density: slope / density,
            energy_by_temperature: 1.5 * ions,
            energy_by_ye: slope / ye,
            ..Thermo::default()
        };
        mixed(&self.plasma.state(density, temperature, ye), blend.frozen, &own)
    }

    /// The energy of a zone without that of its nuclei's rest, erg/g, and what its share in equilibrium may
    /// yet gain by recombining.
    pub fn heat(&self, fractions: &Fractions, density: f64, temperature: f64, ye: f64) -> [f64; 2] {
        let (mut blend, share) = (self.blend(fractions), fractions[EQUILIBRIUM]);
        let mut unbound = 0.0;
        if share > 0.0 {
            let matter = self.composition(density, temperature, ye);
            let free = [matter.neutrons, matter.protons, matter.alphas];
            unbound = (0..3).map(|kind| share * free[kind] * (self.rest[kind] - self.rest[NICKEL])).sum();
            blend.ions +=
                share * (free[0] + free[1] + 0.25 * free[2] + matter.nuclei / max(matter.mass_number, 1.0));
        }
        let heat = self.frozen(Blend { frozen: 1.0, rest: 0.0, ..blend }, density, temperature, ye).energy;
        [heat, unbound]
    }

    /// What matter in equilibrium is made of.
    pub fn composition(&self, density: f64, temperature: f64, ye: f64) -> Composition {
        let ([density, temperature, ye], mut matter) =
            (self.own_domain.nearest([density, temperature, ye]), [Composition::default()]);
        let zone = Zones { density: &[density], temperature: &[temperature], ye: &[ye] };
        self.equilibrium.compositions(zone, &mut matter);
        matter[0]
    }
}

/// A `share` of the `first`, with its chemical potential, plus all of the `second`.
#[inline(always)]
fn mixed(first: &Thermo, share: f64, second: &Thermo) -> Thermo {
    let sum = |of: fn(&Thermo) -> f64| share * of(first) + of(second);
    Thermo {
        pressure: sum(|it| it.pressure),
        pressure_by_density: sum(|it| it.pressure_by_density),
        pressure_by_temperature: sum(|it| it.pressure_by_temperature),
        energy: sum(|it| it.energy),
        energy_by_density: sum(|it| it.energy_by_density),
        energy_by_temperature: sum(|it| it.energy_by_temperature),
        energy_by_ye: sum(|it| it.energy_by_ye),
        entropy: sum(|it| it.entropy),
        ..*first
    }
}

/// The matter in a run of zones, as a function of their density, temperature and Ye.
#[derive(Clone, Copy)]
pub enum Substance<'a> {
    Plain(&'a dyn EquationOfState),
    /// With a blend for each zone.
    Blended(&'a Blended, &'a [Blend]),
    Ionising(&'a [Blend]),
}

impl Substance<'_> {
    pub fn domain(self) -> Domain {
        match self {
            Self::Plain(eos) => eos.domain(),
            Self::Blended(matter, _) => matter.domain(),
            Self::Ionising(_) => Ionising::DOMAIN,
        }
    }

    /// The states, perhaps without their entropies and potentials, of some `zones` that have these `places` in the run.
    pub fn states(self, zones: Zones<'_>, places: impl Fn(usize) -> usize, states: &mut [Thermo]) {
        match self {
            Self::Plain(eos) => eos.states(zones, states),
            Self::Blended(matter, blends) => matter.states(zones, |zone| blends[places(zone)], false, states),
            Self::Ionising(blends) => Ionising::fill(zones, |zone| blends[places(zone)], false, states),
        }
    }

    /// The same for one zone.
    pub fn state(self, place: usize, density: f64, temperature: f64, ye: f64) -> Thermo {
        let mut state = [Thermo::default()];
        self.states(
            Zones { density: &[density], temperature: &[temperature], ye: &[ye] },
            |_| place,
            &mut state,
        );
        state[0]
    }
}
