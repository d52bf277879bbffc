//! Multigroup flux-limited diffusion, and the radiation's exchange with the gas.
//!
//! The radiation is one field with a value for each *channel*, which is a group of a species: the energy E in
//! it, erg/cm³, in the frame of the gas.
//!
//! | Read | For |
//! |---|---|
//! | [`terms`] | What is solved: one file for each term of the transport equation |
//! | [`medium`] | The opacities and kernels in those terms |
//! | [`implicit`] | The terms put together as a step's equations, for [`solvers`](crate::solvers) |
//! | [`transport`] | The radiation's substeps |
//! | [`interval`] | What takes their place when the gas makes several steps for each solve |

mod channels;
mod edges;
mod equilibrium;
mod implicit;
mod interval;
mod medium;
mod physics;
mod sampler;
mod substep;
mod terms;
mod transport;

pub(crate) use channels::Channels;
pub(crate) use equilibrium::Equilibrium;
pub(crate) use interval::Interval;
pub(crate) use physics::Physics;
pub(crate) use sampler::Sampler;
pub(crate) use substep::{Substep, Turn};
pub(crate) use transport::Transport;
