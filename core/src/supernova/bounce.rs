//! A star's centre, and the moment of bounce.

use super::{Records, shock};
use crate::constants::{ATOMIC_MASS, GRAVITATION};
use crate::diagnostics::{fill_entropy, totals};
use crate::gravity::shell_masses;
use crate::math::max;
use crate::mesh::shell_volume;
use crate::parallel::ExactSum;
use crate::state::State;
use serde::Serialize;

/// Bounce is when the core's mean density is highest, within this many dynamical times, 1/√(Gρ), of the centre's
/// passing `time.bounce_density`: about a millisecond.
const PATIENCE: f64 = 4.0;
/// The core's radius, cm. The centre alone will not do: sound rings it, and its peaks are nearly equal.
const CORE_RADIUS: f64 = 5e5;

/// The core when it is densest.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Bounce {
    /// When, s.
    pub time: f64,
    /// The highest that it reached, g/cm³.
    pub central_density: f64,
    /// Electrons per baryon.
    pub central_ye: f64,
    /// Electrons and net electron neutrinos per baryon.
    pub central_lepton_fraction: f64,
    /// Per baryon, in units of Boltzmann's constant.
    pub central_entropy: f64,
    /// The mass inside the forming shock, in solar masses.
    pub shock_mass: f64,
    /// T/|W|, the energy of rotation over that of gravity, if the problem has `initial.angular_velocity`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rotation_ratio: Option<f64>,
}

impl Bounce {
    pub(crate) fn of(state: &State, records: &Records) -> Option<Self> {
        records.bounced.then_some(Self {
            time: records.peak_time,
            central_density: records.peak_density,
            central_ye: records.peak_ye,
            central_lepton_fraction: records.peak_lepton_fraction,
            central_entropy: records.peak_entropy,
            shock_mass: records.peak_shock_mass,
            rotation_ratio: state.model.settings.has_angular_velocity.then_some(records.peak_rotation_ratio),
        })
    }
}

/// The innermost shell's means.
pub(super) struct Centre {
    pub density: f64,
    pub temperature: f64,
    pub ye: f64,
    pub lepton_fraction: f64,
    pub entropy: f64,
}

/// Collective.
pub(super) fn centre(state: &State) -> Centre {
    let (mesh, gas, mut sums) = (&state.tile.mesh, &state.fluid.gas, <[ExactSum; 6]>::default());
    for zone in mesh.layout.rows().filter(|_| mesh.offset[0] == 0).map(|row| row.zone(0)) {
        let (zones, volume, mut entropy) = (gas.zones(zone), mesh.volume.row(zone).at(0), [0.0]);
        fill_entropy(state, zone, &mut entropy);
        let (mass, neutrinos) =
            (zones.density[0] * volume, volume * state.radiation_in(zone).leptons * ATOMIC_MASS);
        let terms =
            [volume, mass, mass * zones.temperature[0], mass * zones.ye[0], neutrinos, mass * entropy[0]];
        sums.iter_mut().zip(terms).for_each(|(sum, term)| sum.add(term));
    }
    let [volume, mass, temperature, electrons, neutrinos, entropy] = state.tile.sum(&sums);
    Centre {
        density: mass / volume,
        temperature: temperature / mass,
        ye: electrons / mass,
        lepton_fraction: (electrons + neutrinos) / mass,
        entropy: entropy / mass,
    }
}

/// The mean density inside [`CORE_RADIUS`], or in the first shell if that is wider. Collective.
fn core_density(state: &State) -> f64 {
    let faces = state.faces(0);
    let masses = shell_masses(&state.tile, &state.fluid.gas);
    let shells = 0..faces.partition_point(|&face| face < CORE_RADIUS).clamp(1, masses.len());
    shells.clone().map(|n| masses[n]).sum::<f64>() / shells.map(|n| shell_volume(faces, n)).sum::<f64>()
}

/// Notes the core at its densest so far, until it has bounced. Collective.
pub(super) fn look_for_bounce(state: &State, records: &mut Records) {
    let (centre, peak) = (centre(state), records.peak_density);
    let threshold = state.model.problem().time.bounce_density;
    if peak == 0.0 && centre.density <= threshold {
        records.max_central_density = max(centre.density, records.max_central_density);
        records.expanded |= centre.density < 0.5 * records.max_central_density;
        return;
    }
    let core_density = core_density(state);
    if core_density > records.peak_core_density {
        let [_, shock_mass] = shock::strongest(state);
        records.nuclear_time = if peak > 0.0 { records.nuclear_time } else { state.clock.time };
        (records.peak_time, records.peak_core_density, records.peak_ye) =
            (state.clock.time, core_density, centre.ye);
        (records.peak_lepton_fraction, records.peak_entropy, records.peak_shock_mass) =
            (centre.lepton_fraction, centre.entropy, shock_mass);
        records.peak_rotation_ratio = state.rotation().map_or(0.0, |_| totals(state).rotation_ratio());
    } else if state.clock.time > records.nuclear_time + PATIENCE / (GRAVITATION * threshold).sqrt() {
        records.bounced = true;
    }
    records.peak_density = max(centre.density, peak);
}
