//! The radiation's boundary conditions (the paper's appendix H.3).
//!
//! Each is a conductance on the boundary's faces and a value in the ghost zones behind them, so the solver
//! treats a boundary like any other face.
//!
//! | Condition | Value beyond | Speed from zone to beyond |
//! |---|---|---|
//! | zero flux | | 0 |
//! | free streaming | 0 | c, in series with diffusion across half the zone |
//! | incoming flux F (Marshak's) | 4F/c | c/2, in series with the same; with a limiter, no more than lets in F |
//! | Dirichlet | given, on the face | flux-limited diffusion across half the zone |

use super::FAINTEST;
use super::diffusion::Faces;
use super::limiter::diffusion_lengths;
use crate::constants::LIGHT_SPEED;
use crate::hydro::Fluid;
use crate::math::min;
use crate::mesh::{Field, Span};
use crate::parallel::Tile;
use crate::problem::{Limiter, RadiationBoundary};
use crate::radiation::edges::{Edge, edges};
use crate::radiation::medium::Medium;
use crate::radiation::{Physics, Sampler, Substep};
use crate::rows::first_unusable;

/// Writes the values beyond the boundaries into the radiation's ghost zones.
pub(crate) fn fill(tile: &Tile, physics: &Physics, time: f64, fluid: &mut Fluid) {
    let (mesh, Fluid { gas, radiation: energy, .. }) = (&tile.mesh, fluid);
    for Edge { axis, kind, faces, inside, beyond, .. } in edges(tile, physics) {
        let (formula, scale) = match kind {
            RadiationBoundary::Dirichlet(formula) => (formula, 1.0),
            RadiationBoundary::IncomingFlux(formula) => (formula, 4.0 / LIGHT_SPEED),
            RadiationBoundary::FreeStreaming => {
                energy.at_mut(beyond).fill(0.0);
                continue;
            }
            _ => {
                energy.copy_span(inside, beyond);
                continue;
            }
        };
        let at = Sampler::new(&physics.channels, mesh, gas, inside, time);
        let (x1, x2) = (&mesh.faces[0][faces.i..][..1], mesh.faces[1][faces.j]);
        let at = if axis == 0 { Sampler { x1, ..at } } else { Sampler { x2, ..at } };
        let values = energy.at_mut(beyond);
        at.evaluate_spectrum(formula, values);
        if let Some(k) = first_unusable(values) {
            let rule = "it must be finite and not negative";
            let cause = || format!("the radiation given at the boundary is {:e}; {rule}", values[k]);
            tile.blame(Some("boundaries"), inside.zone(k / at.channels.count()), cause);
        }
        values.iter_mut().for_each(|value| *value *= scale);
    }
}

/// Sets the conductances of the boundaries' faces (eq. H14). The ghost zones must have been [filled](fill).
pub(crate) fn conduct(tile: &Tile, physics: &Physics, medium: &Medium, energy: &Field, out: &mut Faces) {
    let depth = energy.depth();
    for Edge { axis, side, kind, faces, inside, beyond } in edges(tile, physics) {
        let (along, opacity) = (&tile.mesh.along[axis], medium.toward(axis, side).at(inside));
        let half = |k: usize| 0.5 * along.width.row(inside).at(k / depth);
        let speeds = out.conductance[axis].at_mut(faces);
        let mut in_series = |slowness: f64| {
            (0..speeds.len()).for_each(|k| speeds[k] = 1.0 / (slowness + 3.0 * opacity[k] * half(k)))
        };
        match kind {
            RadiationBoundary::FreeStreaming => in_series(1.0),
            RadiationBoundary::IncomingFlux(_) => {
                in_series(2.0);
                // Marshak's relation has cE/4 − F/2 leave again. Where light streams in, that would be negative.
                let sides = energy.at(inside).iter().zip(energy.at(beyond));
                for (speed, (inner, outer)) in
                    speeds.iter_mut().zip(sides).filter(|_| physics.settings.limiter != Limiter::None)
                {
                    *speed = if outer > inner { min(*speed, 0.25 * outer / (outer - inner)) } else { *speed };
                }
            }
            RadiationBoundary::Dirichlet(_) => {
                let sides = energy.at(inside).iter().zip(energy.at(beyond)).enumerate();
                let slope: Vec<f64> =
                    sides.map(|(k, (a, b))| 2.0 * (a - b).abs() / (half(k) * (a + b + FAINTEST))).collect();
                diffusion_lengths(physics.settings.limiter, opacity, &slope, speeds);
                speeds.iter_mut().enumerate().for_each(|(k, speed)| *speed /= half(k));
            }
            _ => speeds.fill(0.0),
        }
        let area = along.area.row(faces);
        for (n, speeds) in speeds.chunks_mut(depth).enumerate() {
            let scale = LIGHT_SPEED * area.at(n) * medium.lapse.on_face(&tile.mesh, axis, faces.i + n);
            speeds.iter_mut().for_each(|speed| *speed *= scale);
        }
        if out.drifts && axis == 0 {
            out.drift.at_mut(faces).fill(0.0);
        }
        out.force[axis].at_mut(faces).fill(0.0);
    }
}

/// Books what diffuses out in a step, given `flows(axis, E, faces)`: flux times area in each channel.
pub(crate) fn book(step: &mut Substep, flows: impl Fn(usize, &Field, Span) -> Vec<f64>) {
    let Substep { tile, physics, dt, fluid, budget, .. } = step;
    let channels = &physics.channels;
    for Edge { axis, side, faces, .. } in edges(tile, physics).filter(Edge::is_open) {
        let breadth = tile.mesh.along[axis].breadth.row(faces);
        for (n, flows) in flows(axis, &fluid.radiation, faces).chunks(channels.count()).enumerate() {
            budget.lose(channels.totals(flows), (2.0 * side as f64 - 1.0) * *dt * breadth.at(n));
        }
    }
}
