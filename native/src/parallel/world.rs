//! The processes of a job: those that MPI joins, or just this one.

#[cfg(feature = "mpi")]
use super::mpi::{self, Mpi};
use super::{Launcher, Network};
use crate::failure::{Failure, Result, Status};
use nurad_core::parallel::Communicator;
use std::sync::{Arc, Mutex};

/// A communicator whose members are processes. MPI ends when the last clone is dropped.
#[derive(Clone, Default)]
pub struct World(Option<Arc<dyn Network>>);

impl World {
    /// Joins the other processes if a launcher started this one. `threads` is the number in each.
    pub fn join(threads: usize) -> Result<Self> {
        let Some(launcher) = Launcher::detect() else { return Ok(Self::default()) };
        let world = Self(connect(threads)?);
        if launcher.size.unwrap_or(0).max(launcher.rank + 1) <= world.size() {
            return Ok(if world.size() > 1 { world } else { Self::default() });
        }
        // The first speaks, if it knows that it has company.
        if launcher.rank != usize::from(launcher.size.is_none()) {
            return Err(Launcher::let_first_speak(Failure::silent(Status::BadInput)));
        }
        Err(Failure::bad_input(match library() {
            None => "this nurad was built without MPI, so each process would repeat the whole run. Start it \
                     without mpirun or srun to use threads, or build it with `--features mpi`. If separate runs are \
                     meant, add --no-mpi"
                .to_string(),
            Some(library) => format!(
                "the launcher started several processes, but {library} sees only one. Use the mpirun of that \
                 MPI, or give srun the matching --mpi option. If separate runs are meant, add --no-mpi"
            ),
        }))
    }

    /// The number of processes, if a launcher started them.
    pub fn launched(&self) -> Option<usize> {
        self.0.as_ref().map(|network| network.size())
    }

    pub fn is_first(&self) -> bool {
        self.rank() == 0
    }

    /// The processes that share this machine's memory, this one included.
    pub fn on_this_node(&self) -> usize {
        self.0.as_ref().map_or(1, |network| network.on_this_node())
    }

    pub(super) fn send_tagged(&self, to: usize, tag: usize, data: &[f64]) {
        self.0.as_ref().expect("only MPI has other processes").send(to, tag, data);
    }

    pub(super) fn receive_tagged(&self, from: usize, tag: usize, data: &mut [f64]) {
        self.0.as_ref().expect("only MPI has other processes").receive(from, tag, data);
    }

    /// Makes a panic on any thread end the whole job, since the other tiles would wait for it forever.
    pub fn abort_on_panic() {
        std::panic::set_hook(Box::new(|panic| {
            let backtrace = std::backtrace::Backtrace::capture();
            let wanted = backtrace.status() == std::backtrace::BacktraceStatus::Captured;
            let details = if wanted { format!("\n{backtrace}") } else { String::new() };
            abort(&format!("a bug in nurad: {}{details}", panic.to_string().replace('\n', " ")))
        }));
    }
}

impl Communicator for World {
    fn rank(&self) -> usize {
        self.0.as_ref().map_or(0, |network| network.rank())
    }

    fn size(&self) -> usize {
        self.launched().unwrap_or(1)
    }

    fn send(&self, to: usize, data: &[f64]) {
        self.send_tagged(to, 0, data);
    }

    fn receive(&self, from: usize, data: &mut [f64]) {
        self.receive_tagged(from, 0, data);
    }

    fn sum(&self, values: &mut [i64]) {
        self.0.iter().for_each(|network| network.sum(values));
    }

    fn max(&self, values: &mut [i64]) {
        self.0.iter().for_each(|network| network.max(values));
    }
}

/// Ends the whole job from one thread, without the others' help.
pub(super) fn abort(message: &str) -> ! {
    static SPEAKER: Mutex<()> = Mutex::new(());
    let _only_one_thread_speaks = SPEAKER.lock();
    let failure = match Launcher::detect().filter(|launcher| launcher.rank > 0) {
        Some(Launcher { rank, .. }) => {
            Launcher::let_first_speak(Failure::failed(format!("rank {rank}: {message}")))
        }
        None => Failure::failed(message),
    };
    failure.report();
    #[cfg(feature = "mpi")]
    mpi::abort(Status::Failed as i32);
    std::process::exit(Status::Failed as i32)
}

#[cfg(feature = "mpi")]
fn connect(threads: usize) -> Result<Option<Arc<dyn Network>>> {
    Ok(Some(Arc::new(Mpi::start(threads)?)))
}

#[cfg(not(feature = "mpi"))]
fn connect(_threads: usize) -> Result<Option<Arc<dyn Network>>> {
    Ok(None)
}

/// The name and version of the MPI that this build uses, if any.
pub fn library() -> Option<String> {
    #[cfg(feature = "mpi")]
    return Some(mpi::library());
    #[cfg(not(feature = "mpi"))]
    None
}
