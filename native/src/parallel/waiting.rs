//! How a thread waits for another.
//!
//! A 1-D step lasts a millisecond and has some fifty messages, so going to sleep for each would cost more than
//! threads gain. But a thread that spins while its partner has no core only delays that partner. So a thread
//! spins briefly, then yields, then sleeps; and once it finds cores to be scarce it sleeps almost at once.

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Condvar, Mutex};
use std::time::{Duration, Instant};

/// About what going to sleep and being woken costs.
const SPIN: Duration = Duration::from_micros(20);
const SPIN_WHEN_CROWDED: Duration = Duration::from_micros(2);
/// After this long a wait, the cost of sleeping no longer matters.
const YIELD: Duration = Duration::from_millis(2);
/// A yield that takes this long gave the core to other work.
const CORE_WAS_TAKEN: Duration = Duration::from_micros(300);
/// How long to take cores for scarce before trying again.
const CROWDED_FOR: Duration = Duration::from_millis(50);

/// Wakes one thread if it sleeps.
#[derive(Default)]
#[repr(align(128))]
pub struct Bell {
    asleep: AtomicBool,
    lock: Mutex<()>,
    ringing: Condvar,
}

impl Bell {
    /// Call this after a `SeqCst` store to what the thread waits for.
    pub fn ring(&self) {
        if self.asleep.load(SeqCst) {
            drop(self.lock.lock());
            self.ringing.notify_one();
        }
    }

    fn sleep_until(&self, ready: impl Fn() -> bool) {
        let guard = self.lock.lock().unwrap();
        self.asleep.store(true, SeqCst);
        drop(self.ringing.wait_while(guard, |()| !ready()));
        self.asleep.store(false, SeqCst);
    }
}

/// One thread's experience of waiting.
pub struct Patience {
    more_threads_than_cores: bool,
    crowded_until: Cell<Instant>,
}

impl Patience {
    pub fn new(threads: usize) -> Self {
        Self {
            more_threads_than_cores: threads > super::layout::cores(),
            crowded_until: Instant::now().into(),
        }
    }

    /// Returns when `ready`, which must load with `SeqCst`, holds.
    pub fn wait(&self, bell: &Bell, ready: impl Fn() -> bool) {
        if ready() {
            return;
        }
        let start = Instant::now();
        let crowded = self.more_threads_than_cores || start < self.crowded_until.get();
        while start.elapsed() < if crowded { SPIN_WHEN_CROWDED } else { SPIN } {
            for _ in 0..8 {
                if ready() {
                    return;
                }
                std::hint::spin_loop();
            }
        }
        while !crowded && !ready() && start.elapsed() < YIELD {
            let before = Instant::now();
            std::thread::yield_now();
            if before.elapsed() > CORE_WAS_TAKEN {
                self.crowded_until.set(before + CROWDED_FOR);
                break;
            }
        }
        if !ready() {
            bell.sleep_until(ready);
        }
    }
}
