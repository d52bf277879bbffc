//! The radiation's boundary conditions.
//!
//! Each is a conductance on the boundary's faces and a value in the ghost zones behind them, so the solver
//! treats a boundary like any other face.
//!
//! | Condition | Value beyond | Speed from zone to beyond |
//! |---|---|---|
//! | zero flux | | 0 |
//! | free streaming | 0 | c, in series with diffusion across half the zone |
//! | incoming flux F (Marshak's) | 4F/c | c/2, in series with the same |
//! | Dirichlet | given, on the face | flux-limited diffusion across half the zone |

use super::faces::FAINTEST;
use super::limiter::diffusion_lengths;
use super::{Faces, Medium, Physics, Sampler};
use crate::constants::LIGHT_SPEED;
use crate::hydro::{Gas, Outflow};
use crate::mesh::{Field, Span};
use crate::parallel::Tile;
use crate::problem::RadiationBoundary;
use crate::rows::first_unusable;

/// The boundaries that a tile touches.
#[derive(Clone, Copy)]
pub(crate) struct Walls<'a> {
    pub tile: &'a Tile,
    pub physics: &'a Physics,
}

/// A run of boundary faces.
pub(super) struct Stretch<'a> {
    pub axis: usize,
    pub side: usize,
    pub kind: &'a RadiationBoundary,
    pub faces: Span,
    pub inside: Span,
    pub beyond: Span,
}

impl<'a> Walls<'a> {
    pub(super) fn stretches(self) -> impl Iterator<Item = Stretch<'a>> {
        let layout = self.tile.mesh.layout;
        let sides = layout.axes().flat_map(move |axis| self.tile.walls(axis).map(move |side| (axis, side)));
        sides.flat_map(move |(axis, side)| {
            layout.layer(axis, self.tile.edge(axis, side)).map(move |faces| {
                let (inside, beyond) =
                    (faces.shift(axis, -(side as isize)), faces.shift(axis, side as isize - 1));
                Stretch { axis, side, kind: &self.physics.boundaries[axis][side], faces, inside, beyond }
            })
        })
    }

    /// Writes the values beyond the boundaries into the radiation's ghost zones.
    pub fn fill(self, gas: &Gas, time: f64, energy: &mut Field) {
        let mesh = &self.tile.mesh;
        for Stretch { axis, kind, faces, inside, beyond, .. } in self.stretches() {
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
            let at = Sampler::new(&self.physics.channels, mesh, gas, inside, time);
            let at = if axis == 0 {
                Sampler { x1: &mesh.faces[0][faces.i..][..1], ..at }
            } else {
                Sampler { x2: mesh.faces[1][faces.j], ..at }
            };
            let values = energy.at_mut(beyond);
            at.evaluate_spectrum(formula, values);
            if let Some(k) = first_unusable(values) {
                let cause = || {
                    format!(
                        "the radiation given at the boundary is {:e}; it must be finite and not negative",
                        values[k]
                    )
                };
                self.tile.report(inside.zone(k / at.channels.count()), cause);
            }
            values.iter_mut().for_each(|value| *value *= scale);
        }
    }

    /// Sets the conductances of the boundaries' faces. The ghost zones must have been [filled](Self::fill).
    pub fn conduct(self, medium: &Medium, energy: &Field, out: &mut Faces) {
        let depth = energy.depth();
        for Stretch { axis, side, kind, faces, inside, beyond } in self.stretches() {
            let (along, opacity) = (&self.tile.mesh.along[axis], medium.toward(axis, side).at(inside));
            let half = |k: usize| 0.5 * along.width.row(inside).at(k / depth);
            let speeds = out.conductance[axis].at_mut(faces);
            let mut in_series = |slowness: f64| {
                (0..speeds.len()).for_each(|k| speeds[k] = 1.0 / (slowness + 3.0 * opacity[k] * half(k)))
            };
            match kind {
                RadiationBoundary::FreeStreaming => in_series(1.0),
                RadiationBoundary::IncomingFlux(_) => in_series(2.0),
                RadiationBoundary::Dirichlet(_) => {
                    let sides = energy.at(inside).iter().zip(energy.at(beyond)).enumerate();
                    let slope: Vec<f64> = sides
                        .map(|(k, (a, b))| 2.0 * (a - b).abs() / (half(k) * (a + b + FAINTEST)))
                        .collect();
                    diffusion_lengths(self.physics.settings.limiter, opacity, &slope, speeds);
                    speeds.iter_mut().enumerate().for_each(|(k, speed)| *speed /= half(k));
                }
                _ => speeds.fill(0.0),
            }
            speeds
                .iter_mut()
                .enumerate()
                .for_each(|(k, speed)| *speed *= LIGHT_SPEED * along.area.row(faces).at(k / depth));
            out.force[axis].at_mut(faces).fill(0.0);
        }
    }

    /// Books what diffuses out in a time `dt`, given `flows(axis, faces)`: flux times area in each channel.
    pub fn book(self, flows: impl Fn(usize, Span) -> Vec<f64>, dt: f64, outflow: &mut Outflow) {
        let channels = &self.physics.channels;
        for Stretch { axis, side, faces, .. } in self.stretches().filter(Stretch::is_open) {
            let breadth = self.tile.mesh.along[axis].breadth.row(faces);
            for (n, flows) in flows(axis, faces).chunks(channels.count()).enumerate() {
                outflow.add(channels.totals(flows), (2.0 * side as f64 - 1.0) * dt * breadth.at(n));
            }
        }
    }
}

impl Stretch<'_> {
    pub fn is_open(&self) -> bool {
        *self.kind != RadiationBoundary::ZeroFlux
    }
}
