//! A program that has nurad inside it, and takes the place of the terminal and of signals.
//!
//! Only a run's first tile speaks, and that is on the thread that started it. So each thread has its own host, and
//! several runs can share a process.

use std::cell::RefCell;
use std::path::Path;
use std::rc::Rc;

/// What a host hears of a command.
pub trait Host {
    /// Hears a warning.
    fn warn(&self, _message: &str) {}

    /// Hears which folder a run has taken.
    fn note_folder(&self, _folder: &Path) {}

    /// Hears ten times a second what fraction of a run is `done`, and a `line` on where it stands.
    fn note_progress(&self, _done: f64, _line: &str) {}

    /// Asked after each step. A run that is to stop writes a snapshot first.
    fn wants_stop(&self) -> bool {
        false
    }
}

thread_local!(static HOST: RefCell<Option<Rc<dyn Host>>> = const { RefCell::new(None) });

/// This thread's host, if it has one.
pub fn current() -> Option<Rc<dyn Host>> {
    HOST.with_borrow(Clone::clone)
}

/// Does some `work` under a `host`.
pub fn under<T>(host: Rc<dyn Host>, work: impl FnOnce() -> T) -> T {
    struct Restore(Option<Rc<dyn Host>>);
    impl Drop for Restore {
        fn drop(&mut self) {
            HOST.set(self.0.take());
        }
    }
    let _earlier = Restore(HOST.replace(Some(host)));
    work()
}
