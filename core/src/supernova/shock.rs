//! A star's shock. While it stalls it is the strongest on the grid; in an explosion it is the outermost at each angle.

use super::Records;
use super::remnant::central_mass;
use crate::constants::SOLAR_MASS;
use crate::gravity::shell_totals;
use crate::math::{cos, max, min, square};
use crate::mesh::{Span, shell_volume};
use crate::state::State;

/// The least drop in velocity across a shock, over the speed of sound ahead of it. It is summed over five zones, since a weak
/// shock is that broad.
const LEAST_DROP: f64 = 0.3;

/// A shock is the bounce's only within so many times the furthest that that has been, and two zones more. Shells that burn as they fall
/// set off shocks of their own.
const LEAP: f64 = 1.1;

/// The zones on each side of the steepest that count as the shock.
const SHOCK_ZONES: usize = 3;
/// A shock beyond this radius may be on its way out, cm.
pub(super) const STALLED_RADIUS: f64 = 300e5;

/// Radii, cm.
#[derive(Clone, Copy, Debug)]
pub(super) struct Front {
    /// Over the solid angle.
    pub mean: f64,
    pub least: f64,
    pub most: f64,
}

/// The middle of the last shock in a row that is within `reach`, or zero.
fn in_row(State { tile, fluid, .. }: &State, row: Span, reach: f64) -> f64 {
    let wide = row.widened(2, 2);
    let (velocity, sound_squared) =
        (fluid.gas.velocity[0].row(wide.faces(0)), fluid.gas.sound_speed_squared.row(wide));
    let drop = |n: usize| max(velocity[n] - velocity[n + 1], 0.0);
    let is_steepest = |&n: &usize| {
        tile.mesh.centres[0][wide.i + n] < reach
            && drop(n) >= drop(n - 1)
            && drop(n) > drop(n + 1)
            && square((velocity[n - 2] - velocity[n + 3]).max(drop(n)) / LEAST_DROP) > sound_squared[n + 2]
    };
    // A wall's mirror image is no shock.
    let inside = tile.decomposition.zones()[0].saturating_sub(tile.mesh.offset[0] + 1).min(row.len);
    let Some(steepest) = (2..inside + 2).rfind(is_steepest) else { return 0.0 };
    let sum = |of: &dyn Fn(usize) -> f64| {
        (steepest - 2..=steepest + 2).map(|n| square(drop(n)) * of(n)).sum::<f64>()
    };
    max(sum(&|n| tile.mesh.centres[0][wide.i + n]) / sum(&|_| 1.0), 0.0)
}

/// The shock's radius at each angle of the grid, or zero where there is none. A star whose centre is cut out has no bounce,
/// but may be blown up. Collective.
pub(super) fn radii(state: &State, records: &Records) -> Vec<f64> {
    let is_cut_out = state.faces(0)[0] > 0.0 && (!records.bounced || records.cut_time > 0.0);
    let (faces, furthest) = (state.faces(0), LEAP * max(records.furthest_shock, records.max_shock_radius));
    let beyond = faces.get(faces.partition_point(|&face| face < furthest) + 2).filter(|_| !is_cut_out);
    let reach = if furthest > 0.0 || is_cut_out { beyond.copied().unwrap_or(f64::MAX) } else { 0.0 };
    let (mesh, mut bits) = (&state.tile.mesh, vec![0; state.centres(1).len()]);
    mesh.layout.rows().for_each(|row| bits[mesh.place(row)[1]] = in_row(state, row, reach).to_bits() as i64);
    state.tile.communicator.max(&mut bits);
    bits.into_iter().map(|bits| f64::from_bits(bits as u64)).collect()
}

/// What those `radii` come to, over the angles that have a shock.
pub(super) fn extent(state: &State, radii: &[f64]) -> Option<Front> {
    let (mut front, mut covered) = (Front { mean: 0.0, least: f64::MAX, most: 0.0 }, 0.0);
    for (&radius, ends) in radii.iter().zip(state.faces(1).windows(2)).filter(|angle| *angle.0 > 0.0) {
        let share = cos(ends[0]) - cos(ends[1]);
        front = Front {
            mean: front.mean + share * radius,
            least: min(radius, front.least),
            most: max(radius, front.most),
        };
        covered += share;
    }
    (covered > 0.0).then(|| Front { mean: (front.mean / covered).clamp(front.least, front.most), ..front })
}

/// The shock. It is the [`strongest`] while it stalls, and the outermost at every angle is that one. Collective.
pub(super) fn find(state: &State, records: &Records) -> Front {
    let ([radius, _], faces) = (strongest(state), state.faces(0));
    let shell = faces.partition_point(|&face| face < radius);
    let near =
        faces[shell.saturating_sub(SHOCK_ZONES)]..=faces[(shell + SHOCK_ZONES - 1).min(faces.len() - 1)];
    match extent(state, &radii(state, records)) {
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
pub(super) fn strongest(state: &State) -> [f64; 2] {
    let (gas, centres) = (&state.fluid.gas, state.centres(0));
    let fall =
        |span: Span, n: usize| max(gas.velocity[0].row(span)[n] - gas.velocity[0].row(span.above(0))[n], 0.0);
    let [mut drops, masses] = shell_totals(&state.tile, [&fall, &|span, n| gas.density.row(span)[n]]);
    drops.iter_mut().enumerate().for_each(|(n, drop)| *drop /= shell_volume(state.faces(0), n));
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
