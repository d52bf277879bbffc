//! Convection inside the neutron star, as mixing-length theory has it (Mirizzi et al. 2016, §2.2).
//!
//! STIR mixes the internal energy, which in degenerate matter is hardly heat. Here an eddy carries only what an adiabatic
//! move would not explain, δq, and lepton number, with those of its trapped neutrinos. Ledoux's criterion goes by the same two:
//!
//! ```text
//! δq = T δs + μ δYe + δ(E/ρ) + (E/3) δ(1/ρ),    δρ/ρ = −[(∂P/∂ε) δq + (∂P/∂Ye) δY_lepton]/ρc_s²
//! ```
//! so mixing stops just where buoyancy does. As in STIR, D = uΛ/6. Here u = x²Λ √(2g δρ/ρ δr), and Λ is the scale height P/ρg, or the radius if that is less.
//!
//! x is the sum of the two terms over the sum of their sizes, so it is one unless they oppose each other. Where they nearly cancel, D would
//! otherwise hang on their small difference, and the zones would take turns to mix.

use super::Turbulence;
use crate::budget::Amounts;
use crate::constants::{ATOMIC_MASS, MEV};
use crate::hydro::GasEos;
use crate::math::{ln, max, min, square};
use crate::matter::{Thermo, Zones};
use crate::mesh::Field;

/// This takes over from STIR between these densities, g/cm³: from the foot of the gain region to the neutrinospheres.
const DENSITIES: [f64; 2] = [3e10, 3e11];
/// D grows with the gradients that it levels. Their change is given so many times D, so that it cannot swing from step to step.
pub(super) const STIFFENING: f64 = 4.0;
/// The step in Ye by which the pressure is differenced.
const STEP: f64 = 1e-4;

/// How far matter of a `density` is the neutron star's.
pub(super) fn share(density: f64) -> f64 {
    if density > DENSITIES[0] {
        min(ln(density / DENSITIES[0]) / ln(DENSITIES[1] / DENSITIES[0]), 1.0)
    } else {
        0.0
    }
}

/// One face that is within the star.
pub(super) struct Face {
    /// Its place in the row.
    pub place: usize,
    pub share: f64,
    /// δq, erg/g, and D, cm²/s.
    pub heat: f64,
    pub diffusivity: f64,
}

/// Those of a tile, but for its edges. Any `trapped` radiation needs its ghost zones.
pub(super) fn faces(model: &Turbulence, eos: &GasEos, trapped: Option<&Amounts<Field>>) -> Vec<Face> {
    let (gas, mesh, row) = (model.gas, &model.tile.mesh, model.row());
    let (wide, gravity, gap) =
        (row.widened(1, 1), model.gravity.row(row.faces(0)), mesh.along[0].gap.row(row.faces(0)));
    let Some(last) = gas.density.row(wide).iter().rposition(|&density| density > DENSITIES[0]) else {
        return Vec::new();
    };
    let (zones, most) = (gas.zones(wide.part(0..last + 1)), eos.base.domain().ye[1]);
    let Zones { density, temperature, ye } = zones;
    let inside = |n: usize| eos.base.domain().nearest([density[n], temperature[n], min(ye[n], most - STEP)]);
    let states = |step: f64| {
        let ([density, temperature, ye], mut states) = (
            [0, 1, 2].map(|part| {
                (0..=last).map(|n| inside(n)[part] + if part == 2 { step } else { 0.0 }).collect::<Vec<_>>()
            }),
            vec![Thermo::default(); last + 1],
        );
        eos.base.states(Zones { density: &density, temperature: &temperature, ye: &ye }, &mut states);
        states
    };
    let (states, richer, sound_squared) = (states(0.0), states(STEP), gas.sound_speed_squared.row(wide));
    let held = |n: usize| trapped.map_or([0.0; 2], |it| [it.energy.row(wide)[n], it.leptons.row(wide)[n]]);
    let face = |place: usize| {
        let rise = |of: &dyn Fn(usize) -> f64| of(place + 1) - of(place);
        let mean = |of: &dyn Fn(usize) -> f64| 0.5 * (of(place + 1) + of(place));
        let own = mean(&|n| temperature[n]) * rise(&|n| states[n].entropy)
            + mean(&|n| states[n].potential) * rise(&|n| ye[n]);
        let heat = MEV / ATOMIC_MASS * own
            + rise(&|n| held(n)[0] / density[n])
            + mean(&|n| held(n)[0] / 3.0) * rise(&|n| 1.0 / density[n]);
        let leptons = rise(&|n| ye[n] + ATOMIC_MASS * held(n)[1] / density[n]);
        let by_energy = |n: usize| states[n].pressure_by_temperature / states[n].energy_by_temperature;
        let by_ye = |n: usize| {
            (richer[n].pressure - states[n].pressure) / STEP - by_energy(n) * states[n].energy_by_ye
        };
        let thermal = -heat * mean(&|n| by_energy(n) / (density[n] * sound_squared[n]));
        let leptonic = -leptons * mean(&|n| by_ye(n) / (density[n] * sound_squared[n]));
        let unopposed = (thermal + leptonic) / (thermal.abs() + leptonic.abs() + 1e-290);
        let excess = (thermal + leptonic) * square(square(unopposed));
        let length = min(
            mean(&|n| states[n].pressure) / (mean(&|n| density[n]) * gravity[place].abs()),
            mesh.faces[0][row.i + place],
        );
        let diffusivity =
            square(length) / 6.0 * max(-2.0 * gravity[place] * excess / gap.at(place), 0.0).sqrt();
        Face { place, share: share(min(density[place], density[place + 1])), heat, diffusivity }
    };
    (0..last)
        .filter(|place| model.edges.along(0).all(|edge| edge.faces.i != row.i + place))
        .map(face)
        .collect()
}
