//! Linear solvers over a tiled grid. None of their results depends on how the grid is cut.

mod approximate_inverse;
mod bicgstab;
mod dense;
mod lines;
mod multigrid;
mod stencil;

pub(crate) use approximate_inverse::ApproximateInverse;
pub(crate) use bicgstab::{BiCgStab, LinearSystem};
pub(crate) use dense::{Padding, invert, multiply, with_lanes};
pub(crate) use multigrid::Multigrid;
pub(crate) use stencil::Diffusion;
