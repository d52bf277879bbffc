//! The staggered mesh, and the fields that live on it.
//!
//! ```text
//!             ┌─── v2[i, j+1] ───┐
//!             │                  │
//!         v1[i, j]   ρ[i, j]  v1[i+1, j]
//!             │                  │
//!             └──── v2[i, j] ────┘
//! ```
//! Scalars sit in zones and velocities on faces. A face has the index of the zone above it.

mod axis;
mod cylindrical_radius;
mod field;
mod geometry;
mod lapse;
mod remap;

pub(crate) use axis::Coordinates;
pub(crate) use field::{Field, GHOSTS, Layout, Span};
pub(crate) use geometry::{Direction, Mesh, shell_volume};
pub(crate) use lapse::Lapse;
pub(crate) use remap::Remap;
