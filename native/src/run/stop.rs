//! Stopping before the end: on a signal, or as the wall time runs out.

use nurad_core::parallel::Communicator;
use signal_hook::consts::{SIGINT, SIGTERM, SIGUSR1, SIGXFSZ};
use signal_hook::flag;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::{Duration, Instant};

const SIGNALS: [(i32, &str); 3] = [(SIGTERM, "SIGTERM"), (SIGINT, "SIGINT"), (SIGUSR1, "SIGUSR1")];
const WALL_TIME: &str = "the wall-time limit";

/// Watches for reasons to stop.
pub struct Watch {
    pub started: Instant,
    wall_time: Option<Duration>,
    /// The place in [`SIGNALS`], from one, of the last that came.
    signal: Arc<AtomicUsize>,
}

impl Watch {
    pub fn start(wall_time: Option<Duration>) -> Self {
        let (signal, interrupted) = (Arc::new(AtomicUsize::new(0)), Arc::new(AtomicBool::new(false)));
        let register = || -> std::io::Result<()> {
            // A second Ctrl-C does not wait for the snapshot.
            flag::register_conditional_default(SIGINT, interrupted.clone())?;
            flag::register(SIGINT, interrupted.clone())?;
            // Once it is caught, a limit on file size is a failed write like any other.
            flag::register(SIGXFSZ, Arc::default())?;
            for (index, (number, _)) in SIGNALS.into_iter().enumerate() {
                flag::register_usize(number, signal.clone(), index + 1)?;
            }
            Ok(())
        };
        register().expect("these signals can be caught");
        Self { started: Instant::now(), wall_time, signal }
    }

    /// Why all tiles should stop now, if any has a reason. Going on and then stopping would take `reserve`.
    pub fn reason(&self, tiles: &dyn Communicator, reserve: Duration) -> Option<&'static str> {
        let late = self.wall_time.is_some_and(|limit| self.started.elapsed() + reserve >= limit);
        let mut reasons = [self.signal.load(Ordering::Relaxed) as i64, late.into()];
        tiles.max(&mut reasons);
        match reasons {
            [0, 0] => None,
            [0, _] => Some(WALL_TIME),
            [signal, _] => Some(SIGNALS[signal as usize - 1].1),
        }
    }
}

/// Reads `90s`, `1.5h` or `1h 30m`, or Slurm's `[D-]HH:MM:SS`.
pub fn parse_wall_time(text: &str) -> Result<Duration, String> {
    let slurm = || {
        let (days, clock) = text.split_once('-').unwrap_or(("0", text));
        let parts = std::iter::once(days).chain(clock.split(':')).map(|part| part.parse::<u32>().ok());
        let [days, hours, minutes, seconds] = parts.collect::<Option<Vec<_>>>()?[..] else { return None };
        let [days, hours, minutes, seconds] = [days, hours, minutes, seconds].map(u64::from);
        Some(Duration::from_secs(((days * 24 + hours) * 60 + minutes) * 60 + seconds))
    };
    // To the parser a capital M is a month, which no job means.
    let parsed = slurm().or_else(|| humantime::parse_duration(&text.to_lowercase()).ok());
    parsed.ok_or_else(|| "expected a time with its unit, such as 90s, 45m or 1.5h, or HH:MM:SS".to_string())
}
