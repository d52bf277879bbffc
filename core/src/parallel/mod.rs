//! How the tiles of a grid talk to each other.

mod communicator;

pub use communicator::{Alone, Communicator};
