//! The boundary conditions of diffusion (the paper's appendix H.3).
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

use super::diffusion_lengths;
use crate::constants::LIGHT_SPEED;
use crate::math::min;
use crate::mesh::Field;
use crate::parallel::Tile;
use crate::problem::{Limiter, RadiationBoundary};
use crate::radiation::boundary::Edge;
use crate::radiation::medium::Medium;
use crate::radiation::{Diffusion, FAINTEST, Physics, edges};

/// Sets the conductances of the boundaries' faces (eq. H14). The ghost zones must have been [filled](crate::radiation::boundary::fill).
pub(crate) fn conduct(tile: &Tile, physics: &Physics, medium: &Medium, energy: &Field, out: &mut Diffusion) {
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
                    speeds.iter_mut().zip(sides).filter(|_| out.options.limiter != Limiter::None)
                {
                    *speed = if outer > inner { min(*speed, 0.25 * outer / (outer - inner)) } else { *speed };
                }
            }
            RadiationBoundary::Dirichlet(_) => {
                let sides = energy.at(inside).iter().zip(energy.at(beyond)).enumerate();
                let slope: Vec<f64> =
                    sides.map(|(k, (a, b))| 2.0 * (a - b).abs() / (half(k) * (a + b + FAINTEST))).collect();
                diffusion_lengths(out.options.limiter, opacity, &slope, speeds);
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
