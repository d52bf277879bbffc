//! The transport equation of each channel (eq. 18), in erg/cm³/s, term by term.
//!
//! ```text
//! ∂E/∂t + ∇·(Ev) − ∇·(D∇E) − ε ∂(P:∇v)/∂ε = S
//! ```
//!
//! | Term | File | Solved |
//! |---|---|---|
//! | ∇·(Ev) | [`hydro`](crate::hydro) | Explicitly, with the gas |
//! | ∇·(D∇E) | [`diffusion`], with [`limiter`], [`cone`], [`streaming`] and [`boundary`] | Implicitly |
//! | ε ∂(P:∇v)/∂ε | [`velocity`], with [`eddington`] and [`work`] | Explicitly |
//! | S (eq. 20) | [`absorption`], [`scattering`] and [`pairs`]; [`prescribed`] | Implicitly |
//! | The gas's side of S | [`exchange`] | Implicitly |
//! | The gas's side of the flux | [`force`] | Explicitly |
//! | The lapse, in all of these | [`redshift`] | With each |
//! | Occupancy ≤ 1 | [`pauli`] | After the others |

pub(super) mod absorption;
pub(super) mod boundary;
pub(super) mod collisions;
mod cone;
pub(super) mod diffusion;
mod eddington;
pub(super) mod exchange;
pub(super) mod force;
mod limiter;
pub(super) mod occupancy;
mod pairs;
pub(super) mod pauli;
pub(super) mod prescribed;
pub(super) mod redshift;
mod scattering;
mod streaming;
pub(super) mod velocity;
pub(super) mod work;

/// Stands in for an energy density of zero in divisions.
const FAINTEST: f64 = 1e-290;
