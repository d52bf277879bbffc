//! A record of one tile's messages and of its work between them, which SimGrid can replay on another machine.

use rustix::time::{ClockId, clock_gettime};
use std::fmt::{Arguments, Write};
use std::path::PathBuf;

/// Lines of SimGrid's time-independent format. Work is in nanoseconds of the thread's own processor time, so tiles
/// may take turns on few cores. Lengths are in doubles.
pub struct Trace {
    rank: usize,
    folder: PathBuf,
    text: String,
    working_since: i64,
}

fn processor_time() -> i64 {
    let time = clock_gettime(ClockId::ThreadCPUTime);
    time.tv_sec * 1_000_000_000 + time.tv_nsec
}

impl Trace {
    /// One that starts now, if `NURAD_TRACE` names a folder for it.
    pub fn if_asked(rank: usize) -> Option<Self> {
        let folder = std::env::var_os("NURAD_TRACE").filter(|name| !name.is_empty())?.into();
        Some(Self { rank, folder, text: String::new(), working_since: processor_time() })
    }

    /// Notes the work so far, and then an `action`, whose own time on this machine does not count.
    pub fn during(&mut self, action: Arguments, act: impl FnOnce()) {
        let (rank, work) = (self.rank, processor_time() - self.working_since);
        _ = writeln!(self.text, "{rank} compute {work}\n{rank} {action}");
        act();
        self.working_since = processor_time();
    }

    /// Notes that a step has ended, with so many Newton iterations so far.
    pub fn mark(&mut self, steps: u64, iterations: u64) {
        _ = writeln!(self.text, "# step {steps} {iterations}");
    }

    pub fn save(self) -> std::io::Result<()> {
        std::fs::create_dir_all(&self.folder)?;
        std::fs::write(self.folder.join(format!("rank-{}.txt", self.rank)), self.text)
    }
}
