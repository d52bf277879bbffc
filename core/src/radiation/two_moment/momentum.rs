//! The equation of the radiation's momentum on a face, solved for the flux there.
//!
//! Along x1, with P = χE, the lapse α and the [velocity terms](super::velocity) s, it is
//!
//! ```text
//! ∂F/∂t + αc² [∂P/∂r + (3P − E)/r] + gravity = −αcκF + s
//! ```
//! (Rampp & Janka 2002, eq. 8). The bracket is written as (w₊E₊ − w₋E₋)/Δr, between the zones above and below, with
//! w = χ (r/r_face)^m and m = 3 − 1/χ, so that radiation which streams as r⁻² is exact. Across θ it is
//!
//! ```text
//! ∂F/∂t + αc² (1 − χ)/2r ∂E/∂θ = −αc (κ + |f|/r) F
//! ```
//! where the drag f/r stands in for the pressure's mixed component, and keeps the stencil to five points.
//!
//! The energy equation is given F + τ ∂F/∂t, where τ is the time that a wave takes to cross the zone or to be absorbed.
//! That is the upwind flux of waves in both directions, so fronts do not ring, and it leaves a steady state alone.

use super::closure::{Factors, comoving};
use crate::constants::LIGHT_SPEED;
use crate::math::{max, min};
use crate::radiation::FAINTEST;
use crate::simd::{by_zone, trim, vectorised};

/// Below this χ, the power m would make w change too much within a zone. Only rays that graze a thin shell have less.
const GRAZING: f64 = 0.1;

/// What a face has for all channels.
#[derive(Clone, Copy, Default)]
pub(super) struct Face {
    /// The flow through it for each unit of flux: its area times the lapse.
    pub scale: f64,
    /// The distance between the centres beside it, and the share of that below it.
    pub gap: f64,
    pub lower_share: f64,
    /// αc dt.
    pub reach: f64,
}

/// The flow through some faces is `known` + `conductance` (E₋ − E₊) + `drift` × the E upwind.
pub(super) struct Flow<Row> {
    pub conductance: Row,
    pub drift: Row,
    pub known: Row,
    /// τ/(dt + τ): the weight of the old flux when the new one is found from the flow.
    pub lag: Row,
}

impl Face {
    /// By backward Euler, for waves of this `speed` over c, an `old` flux, and a `push` s dt/c. Returns the flow for each
    /// unit of w₋E₋ − w₊E₊, the known flow, and the lag. `damping` acts on the flux, and `opacity` on a wave's way.
    #[inline(always)]
    pub fn discretise(&self, damping: f64, opacity: f64, speed: f64, old: f64, push: f64) -> [f64; 3] {
        let delay = self.gap / (self.reach * (speed + opacity * self.gap));
        // A push against the flux is in proportion to the new flux, as the energy's loss is in the tails of a spectrum.
        let inertia = 1.0
            + min(
                max(-LIGHT_SPEED * push * old.signum() / (old.abs() + FAINTEST), 0.0),
                self.reach / self.gap,
            );
        let gain = self.scale * (1.0 + delay) / (inertia + self.reach * damping);
        let known = gain * (inertia * old + LIGHT_SPEED * push) - self.scale * delay * old;
        [gain * (LIGHT_SPEED * self.reach / self.gap), known, delay / (1.0 + delay)]
    }
}

/// eˣ for a small x, by Padé's approximant of second order. It is never negative.
#[inline(always)]
fn small_exp(x: f64) -> f64 {
    (12.0 + x * (x + 6.0)) / (12.0 + x * (x - 6.0))
}

vectorised! {
    /// w of the `zones` on one side of some `faces`, given ln(r/r_face) and the speeds of the zones and of the faces.
    pub(super) fn find_weights(zones: Factors<&[f64]>, faces: Factors<&[f64]>, logarithms: &[f64], speeds: [&[f64]; 2], out: &mut [f64]) {
        let (depth, Factors { eddington, flux, source_speed }) = (faces.flux.len() / logarithms.len(), zones);
        let Factors { eddington: face_eddington, flux: face_flux, source_speed: face_source_speed } = faces;
        by_zone!(depth, logarithms.len(), |n| [eddington, flux, source_speed, face_eddington, face_flux, face_source_speed] mut [out] {
            let (own_speed, face_speed, logarithm) = (speeds[0][n], speeds[1][n], logarithms[n]);
            for k in 0..depth {
                let power = 3.0 - 1.0 / max(comoving(face_eddington[k], face_flux[k], face_source_speed[k], face_speed), GRAZING);
                out[k] = comoving(eddington[k], flux[k], source_speed[k], own_speed) * small_exp(power * logarithm);
            }
        })
    }

    /// Adds gravity, ∇α (E − ε ∂P/∂ε), to the `weights` below and above some faces, across which ln α `rises`.
    ///
    /// In opaque matter each spectrum is shifted to the face by its `ratios`, so that equilibrium has no flux. Where
    /// radiation streams, the velocity terms already hold the energy equation's own shift: a share f²/χ of the whole.
    pub(super) fn add_gravity(
        faces: Factors<&[f64]>, rises: &[f64], old: &[f64], energies: [&[f64]; 2], ratios: [&[f64]; 2], low: &mut [f64], high: &mut [f64]
    ) {
        let (depth, Factors { eddington, flux, .. }) = (old.len() / rises.len(), faces);
        let ([below, above], [low_ratio, high_ratio]) = (energies, ratios);
        by_zone!(depth, rises.len(), |n| [eddington, flux, old, below, above, low_ratio, high_ratio] mut [low, high] {
            for k in 0..depth {
                let inverse = 1.0 / max(eddington[k], GRAZING);
                let streaming = flux[k] * old[k] * inverse / (0.5 * LIGHT_SPEED * (below[k] + above[k]) + FAINTEST);
                let shifted = 1.0 - min(max(streaming, 0.0), 1.0);
                let bending = 0.5 * rises[n] * (3.0 * shifted - inverse);
                low[k] *= (1.0 + shifted * (low_ratio[k] - 1.0)) * (1.0 + bending);
                high[k] *= (1.0 + shifted * (high_ratio[k] - 1.0)) * (1.0 - bending);
            }
        })
    }

    /// `pushes` are s dt/cχ in the zones below and above.
    pub(super) fn assemble_radial(
        faces: &[Face], eddington: &[f64], opacity: &[f64], old: &[f64], weights: [&[f64]; 2], pushes: [&[f64]; 2];
        Flow { conductance, drift, known, lag }
    ) {
        let (depth, [low, high], [low_push, high_push]) = (old.len() / faces.len(), weights, pushes);
        by_zone!(depth, faces.len(), |n| [eddington, opacity, old, low, high, low_push, high_push] mut [conductance, drift, known, lag] {
            let face = faces[n];
            for k in 0..depth {
                let push = face.lower_share * low[k] * low_push[k] + (1.0 - face.lower_share) * high[k] * high_push[k];
                let coupling;
                [coupling, known[k], lag[k]] = face.discretise(opacity[k], opacity[k], eddington[k].sqrt(), old[k], push);
                (conductance[k], drift[k]) = (coupling * min(low[k], high[k]), coupling * (low[k] - high[k]));
            }
        })
    }

    /// `walls` is the resistance of a boundary beyond the faces, cP/F for each unit of P/E, or zero.
    pub(super) fn assemble_lateral(
        faces: &[Face], zones: Factors<&[f64]>, radii: &[f64], walls: f64, opacity: &[f64], old: &[f64],
        conductance: &mut [f64], known: &mut [f64], lag: &mut [f64]
    ) {
        let (depth, Factors { eddington, flux, .. }) = (old.len() / faces.len(), zones);
        trim!(faces.len(), radii);
        by_zone!(depth, faces.len(), |n| [eddington, flux, opacity, old] mut [conductance, known, lag] {
            let (face, inverse_radius, walls) = (faces[n], 1.0 / radii[n], walls / faces[n].gap);
            for k in 0..depth {
                let sideways = max(0.5 * (1.0 - eddington[k]), 1e-12);
                let drag = opacity[k] + flux[k].abs() * inverse_radius + walls * sideways;
                let coupling;
                [coupling, known[k], lag[k]] = face.discretise(drag, drag, sideways.sqrt(), old[k], 0.0);
                conductance[k] = coupling * sideways;
            }
        })
    }
}
