//! What is watched in a star: its centre, its shock, and the moment of bounce.

use super::Records;
use super::books::totals;
use super::front::{self, Front};
use super::light::light;
use super::remnant::central_mass;
use super::verdict::{self, STALLED_RADIUS};
use crate::constants::{ATOMIC_MASS, GRAVITATION, SOLAR_MASS};
use crate::gravity::{shell_masses, shell_totals, shell_volume};
use crate::math::{ln, max, square};
use crate::matter::Thermo;
use crate::mesh::Span;
use crate::parallel::ExactSum;
use crate::spectrum::Species;
use crate::state::State;

/// Bounce is when the core's mean density is highest, within this many dynamical times, 1/√(Gρ), of the centre's
/// passing `time.bounce_density`: about a millisecond.
const PATIENCE: f64 = 4.0;
/// The core's radius, cm. The centre alone will not do: sound rings it, and its peaks are nearly equal.
const CORE_RADIUS: f64 = 5e5;
/// The zones on each side of the steepest that count as the shock.
const SHOCK_ZONES: usize = 3;

/// The innermost shell's means.
pub(super) struct Centre {
    pub density: f64,
    pub temperature: f64,
    pub ye: f64,
    pub lepton_fraction: f64,
    pub entropy: f64,
}

pub(crate) fn fill_entropy(state: &State, span: Span, out: &mut [f64]) {
    let (zones, mut states) = (state.fluid.gas.zones(span), vec![Thermo::default(); span.len]);
    state.model.matter.states(&state.fluid.gas, span, &mut states);
    for (n, out) in out.iter_mut().enumerate() {
        // The ideal gas's is per particle, and counts from 1 g/cm³ and 1 MeV.
        let ideal = state.model.matter.ideal.as_ref();
        *out = ideal.map_or(states[n].entropy, |ideal| {
            ln(max(zones.temperature[n], 1e-300)) / (ideal.gamma - 1.0) - ln(zones.density[n])
        });
    }
}

/// Collective.
pub(super) fn centre(state: &State) -> Centre {
    let (mesh, gas, mut sums) = (&state.tile.mesh, &state.fluid.gas, <[ExactSum; 6]>::default());
    for zone in mesh.layout.rows().filter(|_| mesh.offset[0] == 0).map(|row| row.zone(0)) {
        let (matter, volume, mut entropy) = (gas.zones(zone), mesh.volume.row(zone).at(0), [0.0]);
        fill_entropy(state, zone, &mut entropy);
        let (mass, neutrinos) =
            (matter.density[0] * volume, volume * state.radiation_in(zone).leptons * ATOMIC_MASS);
        let terms =
            [volume, mass, mass * matter.temperature[0], mass * matter.ye[0], neutrinos, mass * entropy[0]];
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

/// The shock. It is the [`strongest_shock`] while it stalls, and the outermost on every ray is that one. Collective.
pub(super) fn shock(state: &State, records: &Records) -> Front {
    let ([radius, _], faces) = (strongest_shock(state), state.model.faces(0));
    let shell = faces.partition_point(|&face| face < radius);
    let near =
        faces[shell.saturating_sub(SHOCK_ZONES)]..=faces[(shell + SHOCK_ZONES - 1).min(faces.len() - 1)];
    match front::of(state, &front::radii(state, records)) {
        Some(front)
            if front.mean > STALLED_RADIUS
                || !(near.contains(&front.least) && near.contains(&front.most)) =>
        {
            front
        }
        Some(Front { least, most, .. }) if least < most => {
            Front { mean: radius, least: least.min(radius), most: most.max(radius) }
        }
        _ => Front { mean: radius, least: radius, most: radius },
    }
}

/// Where the radial velocity, averaged over each sphere, drops most across a zone, cm, and the mass inside that, in
/// solar masses. Collective.
fn strongest_shock(state: &State) -> [f64; 2] {
    let (gas, centres) = (&state.fluid.gas, state.model.centres(0));
    let fall =
        |span: Span, n: usize| max(gas.velocity[0].row(span)[n] - gas.velocity[0].row(span.above(0))[n], 0.0);
    let [mut drops, masses] = shell_totals(&state.tile, [&fall, &|span, n| gas.density.row(span)[n]]);
    drops.iter_mut().enumerate().for_each(|(n, drop)| *drop /= shell_volume(state.model.faces(0), n));
    // Every weight is continuous in the state, so the result does not jump when another zone takes the lead.
    let most = drops.iter().fold(1e-300, |most, &drop| max(drop, most));
    let leads: Vec<f64> = drops.iter().map(|drop| square(square(square(square(drop / most))))).collect();
    let nearby = |n: usize| n.saturating_sub(SHOCK_ZONES)..drops.len().min(n + SHOCK_ZONES + 1);
    let (mut inside, mut weights, mut radius, mut mass) = (central_mass(state), 1e-300, 0.0, 0.0);
    for n in 0..drops.len() {
        let weight = nearby(n).map(|n| leads[n]).sum::<f64>() * square(drops[n] / most);
        (weights, radius, mass) =
            (weights + weight, radius + weight * centres[n], mass + weight * (inside + 0.5 * masses[n]));
        inside += masses[n];
    }
    [radius / weights, mass / weights / SOLAR_MASS]
}

/// The mean density inside [`CORE_RADIUS`], or in the first shell if that is wider. Collective.
fn core_density(state: &State) -> f64 {
    let faces = state.model.faces(0);
    let masses = shell_masses(&state.tile, &state.fluid.gas);
    let shells = 0..faces.partition_point(|&face| face < CORE_RADIUS).clamp(1, masses.len());
    shells.clone().map(|n| masses[n]).sum::<f64>() / shells.map(|n| shell_volume(faces, n)).sum::<f64>()
}

/// Keeps the records of bounce, burst and shock up to date after a step. Collective.
pub(crate) fn watch_star(state: &State, records: &mut Records) {
    let lights = if state.clock.unsolved_steps == 0 { light(state) } else { Vec::new() };
    if let Some((_, [light, _])) = lights.iter().find(|(species, _)| *species == Species::Electron) {
        records.peak_nue_luminosity = max(light.luminosity, records.peak_nue_luminosity);
    }
    if records.bounced {
        return verdict::follow_shock(state, shock(state, records), records);
    }
    let (centre, peak) = (centre(state), records.peak_density);
    let threshold = state.model.problem().time.bounce_density;
    if peak == 0.0 && centre.density <= threshold {
        records.max_central_density = max(centre.density, records.max_central_density);
        records.expanded |= centre.density < 0.5 * records.max_central_density;
        return;
    }
    let core_density = core_density(state);
    if core_density > records.peak_core_density {
        let [_, shock_mass] = strongest_shock(state);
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
