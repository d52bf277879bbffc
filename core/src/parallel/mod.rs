//! How the grid is cut into tiles, and how they talk to each other.

mod collectives;
mod communicator;
mod decomposition;
mod exact_sum;
mod halo;
mod profiles;
mod shells;
mod tile;
mod transpose;

pub use communicator::{Alone, Communicator};
pub use decomposition::Decomposition;
pub(crate) use exact_sum::ExactSum;
pub(crate) use profiles::Dealing;
pub(crate) use tile::Tile;
