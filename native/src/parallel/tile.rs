//! The communicator of one tile: shared memory within a process, and the world between processes.

use super::waiting::{Bell, Patience};
use super::world::{self, World};
use super::{Layout, Trace, first_does};
use crate::failure::{Failure, Result};
use nurad_core::parallel::Communicator;
use std::any::Any;
use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::rc::Rc;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Mutex, OnceLock, RwLock};
use std::time::{Duration, Instant};

/// The numbers on their way from one thread to another. The receiver knows where each message ends.
#[derive(Default)]
#[repr(align(128))]
struct Pipe {
    values: Mutex<VecDeque<f64>>,
    length: AtomicUsize,
}

/// A reduction in progress. The last thread to arrive finishes it, with the other processes.
#[derive(Default)]
struct Reduction {
    /// How many threads have arrived, and their values combined.
    partial: Mutex<(usize, Vec<i64>)>,
    result: RwLock<Vec<i64>>,
    finished: AtomicUsize,
}

/// What the threads of a process share.
struct Shared {
    world: World,
    layout: Layout,
    /// By sender, then receiver; made on first use.
    pipes: Vec<OnceLock<Box<Pipe>>>,
    bells: Vec<Bell>,
    reduction: Reduction,
    parcels: Vec<Mutex<Option<Box<dyn Any + Send>>>>,
}

/// What a tile has sent, and how long it has waited.
#[derive(Clone, Copy, Debug, Default)]
pub struct Traffic {
    pub messages: u64,
    pub bytes: u64,
    pub reductions: u64,
    pub reduced_bytes: u64,
    pub waiting: Duration,
}

/// One thread's end of the communicator. Clones are the same end.
#[derive(Clone)]
pub struct Tile {
    shared: Arc<Shared>,
    thread: usize,
    patience: Rc<Patience>,
    traffic: Rc<Cell<Traffic>>,
    pub trace: Rc<RefCell<Option<Trace>>>,
}

/// Ends the process if its thread panics under a host, since the other tiles would wait for it forever.
struct AbortOnPanic;

impl Drop for AbortOnPanic {
    fn drop(&mut self) {
        if std::thread::panicking() {
            world::abort("a bug in nurad has stopped one of a run's threads");
        }
    }
}

/// Does `work` on a thread for each of this process's tiles, the first on the calling thread, which alone
/// may write through MPI. Returns the first tile's value, or the failure that has a message.
pub fn on_every_tile<T: Send>(
    world: &World,
    layout: Layout,
    work: impl Fn(Tile) -> Result<T> + Sync,
) -> Result<T> {
    let threads = layout.threads();
    let shared = Arc::new(Shared {
        world: world.clone(),
        layout,
        pipes: (0..threads * threads).map(|_| OnceLock::new()).collect(),
        bells: (0..threads).map(|_| Bell::default()).collect(),
        reduction: Reduction::default(),
        parcels: (0..threads).map(|_| Mutex::default()).collect(),
    });
    let work_on = |thread| {
        let (patience, _guard) =
            (Rc::new(Patience::new(threads)), if threads > 1 { Some(AbortOnPanic) } else { None });
        work(Tile { shared: shared.clone(), thread, patience, traffic: Rc::default(), trace: Rc::default() })
    };
    std::thread::scope(|scope| {
        let spawn = |thread| {
            let spawned = std::thread::Builder::new().spawn_scoped(scope, move || work_on(thread));
            spawned.unwrap_or_else(|error| world::abort(&format!("cannot start thread {thread}: {error}")))
        };
        let others: Vec<_> = (1..threads).map(spawn).collect();
        let mut outcome = work_on(0);
        for other in others {
            let result = other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            if let Err(failure @ Failure { message: Some(_), .. }) = result {
                outcome = Err(failure);
            }
        }
        outcome
    })
}

impl Tile {
    pub fn world(&self) -> &World {
        &self.shared.world
    }

    pub fn layout(&self) -> Layout {
        self.shared.layout
    }

    pub fn traffic(&self) -> Traffic {
        self.traffic.get()
    }

    /// Hands every thread's `parcel` to the first thread of its process, which does `work` with them while the
    /// others wait. A failure of any process's work is everyone's.
    pub fn in_each_process<P: Send + 'static>(
        &self,
        parcel: P,
        work: impl FnOnce(Vec<P>) -> Result<()>,
    ) -> Result<()> {
        *self.shared.parcels[self.thread].lock().unwrap() = Some(Box::new(parcel));
        first_does(self, || Ok(()))?;
        let unpack = |slot: &Mutex<Option<Box<dyn Any + Send>>>| {
            let parcel = slot.lock().unwrap().take().and_then(|parcel| parcel.downcast().ok());
            *parcel.expect("every thread leaves a parcel of one type")
        };
        let result =
            if self.thread == 0 { work(self.shared.parcels.iter().map(unpack).collect()) } else { Ok(()) };
        super::agree(self, result)
    }

    fn count(&self, change: impl FnOnce(&mut Traffic)) {
        let mut traffic = self.traffic.get();
        change(&mut traffic);
        self.traffic.set(traffic);
    }

    fn pipe(&self, from: usize, to: usize) -> &Pipe {
        self.shared.pipes[from * self.shared.bells.len() + to].get_or_init(Box::default)
    }

    /// Keeps apart the messages between different threads of the same two processes.
    fn tag(&self, from: usize, to: usize) -> usize {
        from * self.shared.bells.len() + to
    }

    fn wait(&self, ready: impl Fn() -> bool) {
        self.patience.wait(&self.shared.bells[self.thread], ready);
    }

    fn reduce(&self, values: &mut [i64], combine: impl Fn(i64, i64) -> i64, finish: fn(&World, &mut [i64])) {
        self.count(|traffic| {
            traffic.reductions += 1;
            traffic.reduced_bytes += size_of_val(values) as u64;
        });
        if self.size() == 1 {
            return;
        }
        let start = Instant::now();
        let Shared { world, bells, reduction, .. } = &*self.shared;
        let round = reduction.finished.load(SeqCst);
        let mut guard = reduction.partial.lock().unwrap();
        let (arrived, partial) = &mut *guard;
        if *arrived > 0 {
            assert_eq!(partial.len(), values.len(), "tiles make different reductions");
            values.iter_mut().zip(&*partial).for_each(|(value, &other)| *value = combine(*value, other));
        }
        *arrived = (*arrived + 1) % bells.len();
        if *arrived == 0 {
            drop(guard);
            finish(world, values);
            // One buffer serves, because no thread finishes the next round before all have read this one.
            (*values).clone_into(&mut reduction.result.write().unwrap());
            reduction.finished.fetch_add(1, SeqCst);
            bells.iter().for_each(Bell::ring);
        } else {
            (*values).clone_into(partial);
            drop(guard);
            self.wait(|| reduction.finished.load(SeqCst) != round);
            values.copy_from_slice(&reduction.result.read().unwrap());
        }
        self.count(|traffic| traffic.waiting += start.elapsed());
    }

    fn post(&self, to: usize, data: &[f64]) {
        let (process, thread) = self.layout().home_of(to);
        if process == self.world().rank() {
            let pipe = self.pipe(self.thread, thread);
            pipe.values.lock().unwrap().extend(data);
            pipe.length.fetch_add(data.len(), SeqCst);
            self.shared.bells[thread].ring();
        } else {
            self.world().send_tagged(process, self.tag(self.thread, thread), data);
        }
        self.count(|traffic| {
            traffic.messages += 1;
            traffic.bytes += size_of_val(data) as u64;
        });
    }

    fn collect(&self, from: usize, data: &mut [f64]) {
        let start = Instant::now();
        let (process, thread) = self.layout().home_of(from);
        if process == self.world().rank() {
            let (pipe, length) = (self.pipe(thread, self.thread), data.len());
            self.wait(|| pipe.length.load(SeqCst) >= length);
            let mut values = pipe.values.lock().unwrap();
            let (first, second) = values.as_slices();
            let (head, tail) = data.split_at_mut(length.min(first.len()));
            head.copy_from_slice(&first[..head.len()]);
            tail.copy_from_slice(&second[..tail.len()]);
            values.drain(..length);
            pipe.length.fetch_sub(length, SeqCst);
        } else {
            self.world().receive_tagged(process, self.tag(thread, self.thread), data);
        }
        self.count(|traffic| traffic.waiting += start.elapsed());
    }

    fn traced(&self, action: std::fmt::Arguments, act: impl FnOnce()) {
        match &mut *self.trace.borrow_mut() {
            Some(trace) => trace.during(action, act),
            None => act(),
        }
    }
}

impl Communicator for Tile {
    fn rank(&self) -> usize {
        self.layout().tile_of(self.world().rank(), self.thread)
    }

    fn size(&self) -> usize {
        self.layout().tile_count()
    }

    fn send(&self, to: usize, data: &[f64]) {
        self.traced(format_args!("send {to} 0 {} 0", data.len()), || self.post(to, data));
    }

    fn receive(&self, from: usize, data: &mut [f64]) {
        let length = data.len();
        self.traced(format_args!("recv {from} 0 {length} 0"), || self.collect(from, data));
    }

    fn sum(&self, values: &mut [i64]) {
        let length = values.len();
        self.traced(format_args!("allreduce {length} 0 0"), || {
            self.reduce(values, i64::wrapping_add, World::sum)
        });
    }

    fn max(&self, values: &mut [i64]) {
        let length = values.len();
        self.traced(format_args!("allreduce {length} 0 0"), || self.reduce(values, i64::max, World::max));
    }
}
