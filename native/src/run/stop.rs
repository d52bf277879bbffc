//! Stopping before the end: on a signal, at a host's request, or as the wall time runs out.

use crate::host;
use nurad_core::parallel::Communicator;
use signal_hook::consts::{SIGINT, SIGTERM, SIGUSR1, SIGUSR2, SIGXFSZ};
use signal_hook::flag;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::{Duration, Instant};

const SIGNALS: [(i32, &str); 4] =
    [(SIGTERM, "SIGTERM"), (SIGINT, "SIGINT"), (SIGUSR2, "SIGUSR2"), (SIGUSR1, "SIGUSR1")];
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
            for (index, (number, _)) in SIGNALS.into_iter().enumerate().filter(|it| it.1.0 != SIGUSR1) {
                flag::register_usize(number, signal.clone(), index + 1)?;
            }
            Ok(())
        };
        // A host's signals are its own.
        if host::current().is_none() {
            register().expect("these signals can be caught");
        }
        Self { started: Instant::now(), wall_time, signal }
    }

    /// Catches SIGUSR1 too. MPICH takes it for itself as it starts, so this comes after. Its handler is still called.
    pub fn catch_user_signal(&self) {
        if host::current().is_none() {
            flag::register_usize(SIGUSR1, self.signal.clone(), SIGNALS.len())
                .expect("this signal can be caught");
        }
    }

    /// Why all tiles should stop now, if any has a reason. Going on and then stopping would take `reserve`.
    pub fn reason(&self, tiles: &dyn Communicator, reserve: Duration) -> Option<&'static str> {
        let late = self.wall_time.is_some_and(|limit| self.started.elapsed() + reserve >= limit);
        let asked = host::current().is_some_and(|host| host.wants_stop());
        let mut reasons = [self.signal.load(Ordering::Relaxed) as i64, asked.into(), late.into()];
        tiles.max(&mut reasons);
        match reasons {
            [0, 0, 0] => None,
            [0, 0, _] => Some(WALL_TIME),
            [0, _, _] => Some("a request"),
            [signal, ..] => Some(SIGNALS[signal as usize - 1].1),
        }
    }
}

/// Slurm's `MM:SS`, `HH:MM:SS`, `D-HH`, `D-HH:MM` and `D-HH:MM:SS`. Its bare minutes are too easily meant as seconds.
fn slurm_time(text: &str) -> Option<Duration> {
    let number = |part: &str| part.parse::<u32>().ok().map(u64::from);
    let (days, clock) = text.split_once('-').map_or((None, text), |(days, clock)| (Some(days), clock));
    let [hours, minutes, seconds] =
        match (days, &clock.split(':').map(number).collect::<Option<Vec<_>>>()?[..]) {
            (_, &[hours, minutes, seconds]) => [hours, minutes, seconds],
            (None, &[minutes, seconds]) => [0, minutes, seconds],
            (Some(_), &[hours, minutes]) => [hours, minutes, 0],
            (Some(_), &[hours]) => [hours, 0, 0],
            _ => return None,
        };
    Some(Duration::from_secs(((days.map_or(Some(0), number)? * 24 + hours) * 60 + minutes) * 60 + seconds))
}

/// Reads `90s`, `1.5h` or `1h 30m`, or a time as Slurm writes it.
pub fn parse_wall_time(text: &str) -> Result<Duration, String> {
    // To the parser a capital M is a month, which no job means.
    let text = text.trim().to_lowercase();
    let endless = ["unlimited", "infinite"].contains(&text.as_str()).then_some(Duration::MAX);
    let parsed = endless.or_else(|| slurm_time(&text)).or_else(|| humantime::parse_duration(&text).ok());
    parsed.ok_or_else(|| {
        "expected a time with its unit, such as 90s, 45m or 1.5h; or MM:SS, HH:MM:SS or D-HH[:MM[:SS]]"
            .to_string()
    })
}

#[cfg(test)]
mod tests {
    use super::parse_wall_time;

    #[test]
    fn times_mean_what_they_do_to_slurm() {
        let seconds = |text| parse_wall_time(text).ok().map(|time| time.as_secs());
        let known = [
            ("59:30", 3570),
            ("2:00:05", 7205),
            ("1-12", 129_600),
            ("1-12:30", 131_400),
            ("1-12:30:15", 131_415),
            ("1.5h", 5400),
            ("UNLIMITED", u64::MAX),
        ];
        known.into_iter().for_each(|(text, expected)| assert_eq!(seconds(text), Some(expected), "{text}"));
        ["5", "1-", "-5", "1:2:3:4", "1-2-3", "a:b"]
            .into_iter()
            .for_each(|text| assert_eq!(seconds(text), None));
    }
}
