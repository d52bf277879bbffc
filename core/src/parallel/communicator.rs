//! The one trait through which a tile reaches the others.

/// Messages and reductions among the tiles of one run.
///
/// Reductions are over integers, so their order cannot change a result. Every tile makes the same
/// reductions in the same order. A tile never sends to itself.
pub trait Communicator {
    /// This tile's number, from zero.
    fn rank(&self) -> usize;

    /// The number of tiles.
    fn size(&self) -> usize;

    /// Starts sending a copy of `data` to tile `to`, and returns without waiting for it to be received.
    fn send(&self, to: usize, data: &[f64]);

    /// Waits for the next message from tile `from`, which is exactly as long as `data`. Messages between
    /// two tiles arrive in the order in which they were sent.
    fn receive(&self, from: usize, data: &mut [f64]);

    /// Replaces each value by its wrapping sum over all tiles.
    fn sum(&self, values: &mut [i64]);

    /// Replaces each value by its maximum over all tiles.
    fn max(&self, values: &mut [i64]);
}

/// The communicator of a run with a single tile.
#[derive(Clone, Copy, Debug, Default)]
pub struct Alone;

impl Communicator for Alone {
    fn rank(&self) -> usize {
        0
    }

    fn size(&self) -> usize {
        1
    }

    fn send(&self, to: usize, _: &[f64]) {
        unreachable!("a single tile has no tile {to} to send to");
    }

    fn receive(&self, from: usize, _: &mut [f64]) {
        unreachable!("a single tile has no tile {from} to hear from");
    }

    fn sum(&self, _: &mut [i64]) {}

    fn max(&self, _: &mut [i64]) {}
}
