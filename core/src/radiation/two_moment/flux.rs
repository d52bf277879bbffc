//! The flux and the force Σ κF/c that a solve has left, and the form of the flow that keeps E positive.
//!
//! The known flow of a long step may rightly be many times what a zone holds. But if the radiation dims suddenly, it can
//! take more than arrives. The step is then solved with that flow in proportion to the new E upwind (Patankar 1980), which
//! smears a change in time somewhat more, and has the same steady state.

use super::TwoMoment;
use super::momentum::Face;
use crate::constants::LIGHT_SPEED;
use crate::hydro::Fluid;
use crate::math::{max, min, square};
use crate::mesh::{Field, Lapse, Mesh, Span};
use crate::parallel::Tile;
use crate::radiation::{FAINTEST, Physics, Substep, edges};
use crate::rows::add_scaled;
use crate::simd::{by_zone, dot, vectorised};
use crate::solvers::{StiffDiffusion, carried};

/// No flux is kept that is faster than this, for the brighter zone beside it. Terms of first order in v/c let it pass c a
/// little.
const FASTEST: f64 = 2.0 * LIGHT_SPEED;

/// A known flow may be far faster, where it holds back the conductance's flow down a steep rise.
const FASTEST_DRIFT: f64 = 1e4 * LIGHT_SPEED;

/// The speed × area at which the energy upwind of a face would carry its `known` flow.
#[inline(always)]
fn speed_of(known: f64, area: f64, low: f64, high: f64) -> f64 {
    min(known.abs() / (max(if known > 0.0 { low } else { high }, 0.0) + FAINTEST), FASTEST_DRIFT * area)
        .copysign(known)
}

vectorised! {
    fn renew(faces: &[Face], flows: &[f64], lag: &[f64], energies: [&[f64]; 2], flux: &mut [f64]) {
        let (depth, [low, high]) = (flux.len() / faces.len(), energies);
        by_zone!(depth, faces.len(), |n| [flows, lag, low, high] mut [flux] {
            let inverse = if faces[n].scale > 0.0 { 1.0 / faces[n].scale } else { 0.0 };
            for k in 0..depth {
                let (new, most) = ((1.0 - lag[k]) * flows[k] * inverse + lag[k] * flux[k], FASTEST * max(max(low[k], high[k]), 0.0));
                flux[k] = if new.abs() < 1e-200 { 0.0 } else { min(max(new, -most), most) };
            }
        })
    }

    fn sum_force(weight: &[f64], opacity: &[f64], flux: &[f64], drag: &mut [f64], force: &mut [f64]) {
        let depth = weight.len();
        by_zone!(depth, force.len(), |n| [opacity, flux] mut [drag] {
            (0..depth).for_each(|k| drag[k] = opacity[k] * flux[k]);
            force[n] = dot(drag, weight) * (1.0 / LIGHT_SPEED);
        })
    }
}

/// For each value on some faces along x1: its known flow's [speed](speed_of), at the energies `before` the step.
fn speeds<'a>(
    mesh: &'a Mesh,
    known: &'a Field,
    before: &'a Field,
    span: Span,
) -> impl Iterator<Item = f64> + 'a {
    let (area, low, high) = (mesh.along[0].area.row(span), before.at(span.below(0)), before.at(span));
    known
        .at(span)
        .iter()
        .enumerate()
        .map(move |(k, &known)| speed_of(known, area.at(k / before.depth()), low[k], high[k]))
}

impl TwoMoment {
    /// Gives radiation the flux of diffusion where its mean free path is short beside its gradient, and elsewhere none.
    pub(super) fn start_flux(
        &self,
        tile: &Tile,
        physics: &Physics,
        Fluid { radiation: energy, flux, .. }: &mut Fluid,
    ) {
        for (along, flux) in tile.mesh.directions().iter().zip(&mut *flux) {
            for span in tile.mesh.layout.grown(along.axis, 0, 1) {
                let (low, high, gap) =
                    (energy.at(span.below(along.axis)), energy.at(span), along.gap.row(span));
                for (k, (flux, opacity)) in
                    flux.at_mut(span).iter_mut().zip(self.opacity[along.axis].at(span)).enumerate()
                {
                    let drop = (low[k] - high[k]) / (opacity * gap.at(k / energy.depth()));
                    *flux =
                        LIGHT_SPEED / 3.0 * drop / (1.0 + square(2.0 * drop / (low[k] + high[k] + FAINTEST)));
                }
            }
        }
        edges(tile, physics).for_each(|edge| flux[edge.axis].at_mut(edge.faces).fill(0.0));
    }

    /// Moves the known flow along x1 into the drift. That along x2 is left out for this step.
    pub(super) fn follow_energy(&mut self, mesh: &Mesh) {
        for span in mesh.layout.grown(0, 0, 1) {
            let flows = self.conductance[0].at_mut(span).iter_mut().zip(self.drift.at_mut(span));
            for ((conductance, drift), added) in flows.zip(speeds(mesh, &self.known[0], &self.before, span)) {
                // Drifts that oppose each other are a conductance.
                *conductance += if *drift * added < 0.0 { min(drift.abs(), added.abs()) } else { 0.0 };
                *drift += added;
            }
        }
        self.follows_energy = true;
    }

    /// Finds F from the flows that have been `solved` for. The radiation needs its ghost zones.
    pub(super) fn find_flux(&self, step: &mut Substep, lapse: &Lapse, solved: &StiffDiffusion) {
        let (mesh, Fluid { radiation: energy, flux, .. }) = (&step.tile.mesh, &mut *step.fluid);
        let operator = crate::radiation::Transport::operator(self, mesh, step.dt);
        for axis in mesh.layout.axes() {
            let lapses = lapse.on_faces(mesh, axis);
            for span in mesh.layout.grown(axis, 0, 1) {
                let (mut flows, sides) = (
                    solved.flows(operator, axis, energy, span),
                    [span.below(axis), span].map(|it| energy.at(it)),
                );
                add_scaled(1.0, self.known[axis].at(span), &mut flows);
                if self.follows_energy && axis == 0 {
                    for (k, speed) in speeds(mesh, &self.known[0], &self.before, span).enumerate() {
                        flows[k] -= carried(speed, sides[0][k], sides[1][k]);
                    }
                }
                let faces = self.faces(mesh, &lapses, axis, span, step.dt);
                renew(&faces, &flows, self.lag[axis].at(span), sides, flux[axis].at_mut(span));
            }
        }
        edges(step.tile, step.physics)
            .filter(|edge| !edge.is_open())
            .for_each(|edge| flux[edge.axis].at_mut(edge.faces).fill(0.0));
    }

    pub(super) fn find_force(
        &mut self,
        tile: &Tile,
        physics: &Physics,
        Fluid { flux, force, .. }: &mut Fluid,
    ) {
        for axis in tile.mesh.layout.axes() {
            for span in tile.mesh.layout.grown(axis, 0, 1) {
                let (opacity, drag) = (self.opacity[axis].at(span), &mut self.weights[0]);
                sum_force(
                    &physics.channels.weight,
                    opacity,
                    flux[axis].at(span),
                    drag,
                    force[axis].at_mut(span),
                );
            }
        }
        edges(tile, physics).for_each(|edge| force[edge.axis].at_mut(edge.faces).fill(0.0));
    }
}
