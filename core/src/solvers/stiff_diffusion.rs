//! Diffusion so stiff that the last bit of E would outweigh everything else in a zone's equation.
//!
//! With a diffusion number N, the flux between zones is known only to N times the rounding of E. Past some size
//! no residual can show whether a zone's other terms balance. So the equations are solved with each conductance
//! C capped at C′, and the rest of the flux G is held fixed, as in the method of multipliers:
//!
//! ```text
//! flux = G + C′ ΔE,    then    G ← (1 − C′/C) × flux
//! ```
//! A drift is scaled down with its conductance. At the fixed point the flux is C ΔE. It is reached in a few rounds, as the capped diffusion is itself stiff.

use super::Stencil;
use crate::error::Fault;
use crate::math::{max, min};
use crate::mesh::{Field, Layout, Span};
use crate::parallel::Tile;
use crate::rows::{ROUNDING, add_scaled};

const MOST_ROUNDS: usize = 30;
/// Differences in E between zones are made right to this fraction, where rounding allows.
const FLUX_TOLERANCE: f64 = 1e-3;

pub(crate) struct StiffDiffusion {
    /// C′ and G, on the faces of each direction.
    capped: [Field; 2],
    held: [Field; 2],
    drift: Field,
    tolerance: f64,
    /// The largest diffusion number through one face.
    cap: f64,
    /// Those of this step so far. There are none unless it is too stiff.
    rounds: usize,
    last_error: f64,
}

impl StiffDiffusion {
    pub fn new(layout: Layout, channels: usize) -> Self {
        let [capped, held] = [(); 2].map(|()| [(); 2].map(|()| Field::new(layout, channels)));
        Self {
            capped,
            held,
            drift: Field::new(layout, channels),
            tolerance: 0.0,
            cap: 0.0,
            rounds: 0,
            last_error: 0.0,
        }
    }

    /// Starts a step, with the cap at which rounding costs a zone's equation about the solver's `tolerance`.
    pub fn begin(&mut self, tolerance: f64) {
        (self.tolerance, self.rounds, self.last_error) = (tolerance, 0, f64::INFINITY);
        self.cap = min(max(tolerance / (4.0 * ROUNDING), 1e6), 1e9);
    }

    /// The diffusion number of a zone above which the equations need an [`update`](Self::update) first.
    pub fn most(&self) -> f64 {
        if self.rounds == 0 { 4.0 * self.cap } else { f64::INFINITY }
    }

    pub fn is_capped(&self) -> bool {
        self.rounds > 0
    }

    /// The operator to solve with in place of the `whole` one.
    pub fn operator<'a>(&'a self, whole: Stencil<'a>) -> Stencil<'a> {
        let drift = whole.drift.map(|_| &self.drift);
        if self.is_capped() { Stencil { conductance: &self.capped, drift, ..whole } } else { whole }
    }

    /// The whole flux times area through a span's faces.
    pub fn flows(&self, whole: Stencil, axis: usize, energy: &Field, span: Span) -> Vec<f64> {
        let mut flows = self.operator(whole).flows(axis, energy, span);
        if self.is_capped() {
            add_scaled(1.0, self.held[axis].at(span), &mut flows);
        }
        flows
    }

    /// Whether the fluxes just solved for are those of the `whole` diffusion. Collective.
    pub fn has_converged(
        &mut self,
        tile: &Tile,
        whole: Stencil,
        energy: &Field,
        negligible: f64,
    ) -> Result<bool, Fault> {
        if self.rounds == 0 {
            return Ok(true);
        }
        let zones = tile.decomposition.zones().iter().sum::<usize>() as f64;
        let mut error = 0.0;
        for axis in tile.mesh.layout.axes() {
            for span in tile.mesh.layout.grown(axis, 0, 1) {
                let (low, high, full) =
                    (energy.at(span.below(axis)), energy.at(span), whole.conductance[axis].at(span));
                let (capped, flows) = (self.capped[axis].at(span), self.flows(whole, axis, energy, span));
                let wanted = whole.flows(axis, energy, span);
                for k in (0..full.len()).filter(|&k| capped[k] < full[k]) {
                    let (drop, scale) = (wanted[k] / full[k], max(low[k], high[k]) + negligible + 1e-290);
                    let needed = flows[k] / full[k];
                    let allowed = min(FLUX_TOLERANCE * needed.abs(), self.tolerance * scale / zones);
                    error = max(((drop - needed).abs() - allowed) / scale, error);
                }
            }
        }
        let [error] = tile.max([error]);
        let stagnant = error * zones < self.tolerance && error > 0.3 * self.last_error;
        if error < ROUNDING || stagnant {
            return Ok(true);
        } else if self.rounds >= MOST_ROUNDS {
            return Err(Fault::anywhere("diffusion is too stiff for the fluxes to be found"));
        }
        // Where much flows through the grid, the cap itself holds it back, and the rounds would be many.
        if error * zones > 1e-2 || error > 0.3 * self.last_error {
            self.cap *= max(1e3 * error * zones, 100.0);
        }
        self.last_error = error;
        Ok(false)
    }

    /// Starts a round: caps the conductances, and moves the divergence of the held flux into E₀, which is `old`.
    pub fn update(&mut self, whole: Stencil, energy: &Field, old: &mut Field) {
        let (mesh, depth, first) = (whole.mesh, energy.depth(), self.rounds == 0);
        for along in mesh.directions() {
            let axis = along.axis;
            let mut change = self.held[axis].clone();
            for span in mesh.layout.grown(axis, 0, 1) {
                let (below, full) = (span.below(axis), whole.conductance[axis].at(span));
                let volumes = [below, span].map(|zones| along.volume.row(zones));
                let flows = if first { vec![0.0; full.len()] } else { self.flows(whole, axis, energy, span) };
                let (capped, held, change) =
                    (self.capped[axis].at_mut(span), self.held[axis].at_mut(span), change.at_mut(span));
                for k in 0..full.len() {
                    let (before, flow) = (if first { 0.0 } else { held[k] }, flows[k]);
                    capped[k] = min(
                        full[k],
                        self.cap * min(volumes[0].at(k / depth), volumes[1].at(k / depth)) / whole.dt,
                    );
                    held[k] = if capped[k] < full[k] { (1.0 - capped[k] / full[k]) * flow } else { 0.0 };
                    change[k] = held[k] - before;
                }
                for (k, (own, drift)) in
                    self.drift.at_mut(span).iter_mut().zip(whole.drift_on(axis, span)).enumerate()
                {
                    *own = if capped[k] < full[k] { drift * (capped[k] / full[k]) } else { *drift };
                }
            }
            for row in mesh.layout.rows() {
                let (low, high, inverse_volume) =
                    (change.at(row), change.at(row.above(axis)), along.inverse_volume.row(row));
                for (k, old) in old.at_mut(row).iter_mut().enumerate() {
                    *old += whole.dt * (low[k] - high[k]) * inverse_volume.at(k / depth);
                }
            }
        }
        self.rounds += 1;
    }
}
