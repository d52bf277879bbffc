//! Threads and MPI behind the core's [`Communicator`].
//!
//! The grid is cut into tiles. Each tile has a thread, and each process (a *rank*) has the same number of
//! threads. [`World`] joins the processes; a [`Tile`] reaches its own process's threads through memory and
//! the others through the world.

mod launcher;
mod layout;
#[cfg(feature = "mpi")]
mod mpi;
#[cfg(test)]
mod tests;
mod tile;
mod trace;
mod waiting;
mod world;

pub use launcher::Launcher;
pub use layout::{Layout, Ranks, cores};
pub use tile::{Tile, on_every_tile};
pub use trace::Trace;
pub use world::{World, library};

use crate::failure::{Failure, Result, Status};
use nurad_core::parallel::Communicator;

/// What joins several processes. Only MPI does.
trait Network: Send + Sync {
    fn rank(&self) -> usize;
    fn size(&self) -> usize;
    /// The processes that share this machine's memory, this one included.
    fn on_this_node(&self) -> usize;
    fn send(&self, to: usize, tag: usize, data: &[f64]);
    fn receive(&self, from: usize, tag: usize, data: &mut [f64]);
    fn sum(&self, values: &mut [i64]);
    fn max(&self, values: &mut [i64]);
}

/// Makes one member's failure everyone's. Only the lowest member that failed keeps its message.
pub fn agree<T>(members: &dyn Communicator, result: Result<T>) -> Result<T> {
    let seniority = (members.size() - members.rank()) as i64;
    let own = result.as_ref().err().map_or(0, |failure| seniority << 8 | failure.status as i64);
    let mut first = [own];
    members.max(&mut first);
    if first[0] == own {
        return result;
    }
    let status =
        [Status::BadInput, Status::Stopped].into_iter().find(|&status| status as i64 == first[0] & 255);
    Err(Failure::silent(status.unwrap_or(Status::Failed)))
}

/// Has the first member alone do something, and tells everyone whether it failed.
pub fn first_does<T>(members: &dyn Communicator, work: impl FnOnce() -> Result<T>) -> Result<Option<T>> {
    agree(members, (members.rank() == 0).then(work).transpose())
}

/// Gives everyone the bytes that the first member has.
pub fn broadcast(members: &dyn Communicator, bytes: Option<&[u8]>) -> Vec<u8> {
    let mut values: Vec<i64> = bytes.unwrap_or_default().iter().map(|&byte| byte.into()).collect();
    let mut length = [values.len() as i64];
    members.max(&mut length);
    values.resize(length[0] as usize, 0);
    members.max(&mut values);
    values.into_iter().map(|value| value as u8).collect()
}
