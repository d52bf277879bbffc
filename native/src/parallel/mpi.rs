//! The network of processes that MPI provides.

use super::Network;
use crate::failure::{Failure, Result, Status};
use mpi::collective::SystemOperation;
use mpi::environment::{Threading, Universe};
use mpi::ffi;
use mpi::topology::SimpleCommunicator;
use mpi::traits::*;
use std::sync::Mutex;

/// A message that MPI may still be reading.
///
/// The crate's safe requests borrow their buffer for a scope, but a send here outlives the call that starts it.
struct Outgoing {
    request: ffi::MPI_Request,
    buffer: Vec<f64>,
}

#[allow(unsafe_code)]
// SAFETY: a request is a handle, which any thread may use at the threading level that `Mpi::start` demands.
unsafe impl Send for Outgoing {}

#[allow(unsafe_code)]
impl Outgoing {
    fn start(mut buffer: Vec<f64>, data: &[f64], to: i32, tag: i32) -> Self {
        data.clone_into(&mut buffer);
        let length = i32::try_from(data.len()).expect("a message is far smaller than 16 GB");
        let (datatype, world) = (f64::equivalent_datatype().as_raw(), SimpleCommunicator::world().as_raw());
        // SAFETY: the buffer's heap memory is neither changed nor freed until `is_sent` or `drop` sees the
        // request complete.
        unsafe {
            let mut request = ffi::RSMPI_REQUEST_NULL;
            ffi::MPI_Isend(buffer.as_ptr().cast(), length, datatype, to, tag, world, &mut request);
            Self { request, buffer }
        }
    }

    fn is_sent(&mut self) -> bool {
        let mut sent = 0;
        // SAFETY: the request is active or null, and both may be tested.
        unsafe { ffi::MPI_Test(&mut self.request, &mut sent, ffi::RSMPI_STATUS_IGNORE) };
        sent != 0
    }
}

impl Drop for Outgoing {
    fn drop(&mut self) {
        while !self.is_sent() {}
    }
}

pub struct Mpi {
    rank: usize,
    size: usize,
    on_this_node: usize,
    /// Declared before the universe, so that messages are finished before MPI is.
    outgoing: Mutex<Vec<Outgoing>>,
    _universe: Universe,
}

impl Mpi {
    pub fn start(threads: usize) -> Result<Self> {
        let wanted = if threads > 1 { Threading::Multiple } else { Threading::Single };
        let (universe, given) = mpi::initialize_with_threading(wanted).expect("MPI is started once");
        let world = universe.world();
        if given < wanted {
            let message = format!("{} does not allow threads inside ranks: leave out --threads", library());
            return Err(Failure {
                status: Status::BadInput,
                message: (world.rank() == 0).then_some(message),
            });
        }
        let on_this_node = world.split_shared(0).size() as usize;
        let (rank, size) = (world.rank() as usize, world.size() as usize);
        Ok(Self { rank, size, on_this_node, outgoing: Mutex::default(), _universe: universe })
    }

    fn reduce(values: &mut [i64], operation: SystemOperation) {
        thread_local!(static OWN: std::cell::RefCell<Vec<i64>> = const { std::cell::RefCell::new(Vec::new()) });
        OWN.with_borrow_mut(|own| {
            (*values).clone_into(own);
            SimpleCommunicator::world().all_reduce_into(&own[..], values, operation);
        });
    }
}

impl Network for Mpi {
    fn rank(&self) -> usize {
        self.rank
    }

    fn size(&self) -> usize {
        self.size
    }

    fn on_this_node(&self) -> usize {
        self.on_this_node
    }

    fn send(&self, to: usize, tag: usize, data: &[f64]) {
        let mut outgoing = self.outgoing.lock().unwrap();
        let sent = outgoing.iter_mut().position(Outgoing::is_sent);
        let buffer = sent.map(|index| std::mem::take(&mut outgoing.remove(index).buffer));
        outgoing.push(Outgoing::start(buffer.unwrap_or_default(), data, to as i32, tag as i32));
    }

    fn receive(&self, from: usize, tag: usize, data: &mut [f64]) {
        SimpleCommunicator::world().process_at_rank(from as i32).receive_into_with_tag(data, tag as i32);
    }

    fn sum(&self, values: &mut [i64]) {
        Self::reduce(values, SystemOperation::sum());
    }

    fn max(&self, values: &mut [i64]) {
        Self::reduce(values, SystemOperation::max());
    }
}

/// Ends every rank, if MPI is running.
pub fn abort(status: i32) {
    if mpi::environment::is_initialized() && !mpi::environment::is_finalized() {
        SimpleCommunicator::world().abort(status);
    }
}

/// For example "Open MPI v4.1.4".
pub fn library() -> String {
    let description = mpi::environment::library_version().unwrap_or_default();
    let name = description.split([',', '\n', '\0']).next().unwrap_or_default();
    name.split_whitespace().collect::<Vec<_>>().join(" ")
}
