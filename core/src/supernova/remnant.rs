//! What is measured behind the shock: the proto-neutron star, its neutrinospheres, accretion and heating.

use super::Records;
use super::cut::radiated_mass;
use super::luminosity::luminosity_shell;
use crate::constants::LIGHT_SPEED;
use crate::gravity::{shell_masses, shell_totals};
use crate::math::{cube, ln};
use crate::mesh::{Field, Span, shell_volume};
use crate::radiation::Sampler;
use crate::rows::{multiply, scale_by};
use crate::state::State;
use std::f64::consts::PI;

/// The density at the surface of the proto-neutron star, g/cm³.
const SURFACE: f64 = 1e11;
/// Denser matter is not part of the gain region, even where it is heated.
const DENSEST_GAIN: f64 = 3e10;
/// The zones behind the middle of the shock over which the gain region fades. The gas in them is half shocked.
const SHOCK_WIDTH: f64 = 1.5;
/// The range of net heating, over absorption plus emission, in which it begins: about a zone.
const GAIN_WIDTH: f64 = 0.1;
/// The optical depth of a neutrinosphere.
const SPHERE_DEPTH: f64 = 2.0 / 3.0;

/// The mass inside the grid's inner edge, g.
pub(super) fn central_mass(state: &State) -> f64 {
    state.gravity.as_ref().map_or(0.0, |gravity| gravity.central_mass())
}

/// The baryon mass inside that edge, g. A neutron star that is cut out has lost some of its weight as neutrinos.
pub(super) fn baryons_inside(state: &State, records: &Records) -> f64 {
    central_mass(state) + if records.cut_time > 0.0 { radiated_mass(records) } else { 0.0 }
}

/// The mass inside the radius at which the mean density last falls through [`SURFACE`], and that radius.
pub(super) fn neutron_star(state: &State) -> [f64; 2] {
    let masses = shell_masses(&state.tile, &state.fluid.gas);
    let (faces, centres) = (state.faces(0), state.centres(0));
    let excess = |shell: usize| ln(masses[shell] / (shell_volume(faces, shell) * SURFACE));
    let Some(last) = (0..masses.len()).rfind(|&shell| excess(shell) >= 0.0) else { return [0.0; 2] };
    let radius = centres.get(last + 1).map_or(faces[last + 1], |next| {
        centres[last] + (next - centres[last]) * excess(last) / (excess(last) - excess(last + 1))
    });
    let inside =
        |shell: usize| 4.0 * PI / 3.0 * (cube(radius) - cube(faces[shell])) / shell_volume(faces, shell);
    let mass: f64 = masses.iter().enumerate().map(|(shell, mass)| mass * inside(shell).clamp(0.0, 1.0)).sum();
    [central_mass(state) + mass, radius]
}

/// The mass that falls through the sphere at `output.luminosity_radius`, g/s.
pub(super) fn accretion_rate(state: &State) -> f64 {
    let (gas, faces, shell) = (&state.fluid.gas, state.faces(0), luminosity_shell(state));
    let [momenta] =
        shell_totals(&state.tile, [&|span, n| gas.density.row(span)[n] * gas.centred(0, span, n)]);
    0.0 - momenta[shell] / (faces[shell + 1] - faces[shell])
}

/// Absorption less emission, erg/s, and the mass, of the gas inside the shock in which that is positive.
///
/// Each of the region's edges cuts through zones, which count in part, so neither figure jumps.
pub(super) fn gain_region(state: &State, shock_radius: f64) -> [f64; 2] {
    let Some((physics, radiation)) = state.radiation() else {
        return [0.0; 2];
    };
    let (mesh, gas, channels) = (&state.tile.mesh, &state.fluid.gas, &physics.channels);
    let [mut heating, mut heated] = [(); 2].map(|()| Field::new(mesh.layout, 1));
    let (mut emission, mut absorption) = (vec![0.0; channels.count()], vec![0.0; channels.count()]);
    let ramp = |beyond: f64, width: f64| (0.5 + beyond / width).clamp(0.0, 1.0);
    for zone in mesh.layout.rows().flat_map(Span::zones).filter(|_| shock_radius > 0.0) {
        let (density, width) = (gas.density.row(zone)[0], mesh.along[0].width.row(zone).at(0));
        let share = ((shock_radius - mesh.centres[0][zone.i]) / (SHOCK_WIDTH * width)).clamp(0.0, 1.0)
            * ramp(ln(DENSEST_GAIN / density), 1.0);
        if share == 0.0 {
            continue;
        }
        let opacity = radiation.medium.absorption.at(zone);
        physics.fill_equilibrium(Sampler::new(channels, mesh, gas, zone, state.clock.time), &mut emission);
        scale_by(opacity, &mut emission);
        multiply(opacity, state.fluid.radiation.at(zone), &mut absorption);
        let [absorbed, emitted] =
            [&absorption, &emission].map(|rates| LIGHT_SPEED * channels.totals(rates).energy);
        heating.at_mut(zone)[0] = share * (absorbed - emitted).max(0.0);
        heated.at_mut(zone)[0] =
            share * density * ramp(absorbed - emitted, GAIN_WIDTH * (absorbed + emitted) + 1e-290);
    }
    shell_totals(&state.tile, [&|span, n| heating.row(span)[n], &|span, n| heated.row(span)[n]])
        .map(|shells| shells.iter().sum())
}

/// Where the optical depth from outside reaches [`SPHERE_DEPTH`], with the total opacity averaged over one
/// species' energy in each shell; zero if it never does.
pub(super) fn neutrinosphere(state: &State, species: usize) -> f64 {
    let (Some(spectrum), Some(radiation)) = (state.model.spectrum(), &state.radiation) else { return 0.0 };
    let own = species * spectrum.groups()..(species + 1) * spectrum.groups();
    let energy = |span: Span, n: usize| &state.fluid.radiation.at(span.zone(n))[own.clone()];
    let stopping = |span: Span, n: usize| {
        crate::simd::dot(energy(span, n), &radiation.medium.total.at(span.zone(n))[own.clone()])
    };
    let [stopped, energies] = shell_totals(&state.tile, [&stopping, &|span, n| energy(span, n).iter().sum()]);
    let faces = state.faces(0);
    let mut left = SPHERE_DEPTH;
    for shell in (0..energies.len()).rev().filter(|&shell| energies[shell] > 0.0) {
        let (opacity, width) = (stopped[shell] / energies[shell], faces[shell + 1] - faces[shell]);
        if opacity * width >= left {
            return faces[shell + 1] - left / opacity;
        }
        left -= opacity * width;
    }
    0.0
}
