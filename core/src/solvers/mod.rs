//! How equations are solved on a tiled grid. Nothing here knows any physics, or depends on how the grid is cut.

mod approximate_inverse;
mod bicgstab;
mod blocks;
mod border;
mod dense;
mod lines;
mod multigrid;
mod newton;
mod preconditioner;
mod stencil;
mod stiff_diffusion;
mod trend;

pub(crate) use bicgstab::LinearSystem;
pub(crate) use blocks::Blocks;
pub(crate) use border::{Border, Constraints};
pub(crate) use dense::{Padding, multiply, with_lanes};
pub(crate) use newton::{Ending, Newton, NonlinearSystem};
pub(crate) use preconditioner::{Local, Preconditioner};
pub(crate) use stencil::{Diffusion, carried};
pub(crate) use stiff_diffusion::StiffDiffusion;
pub(crate) use trend::Trend;
