//! Which process and thread has which tile.

use crate::failure::{Failure, Result};
use crate::terminal::counted;
use nurad_core::Decomposition;
use nurad_core::problem::Problem;
use std::str::FromStr;

/// More threads than this in one process are a slip of the keyboard.
const MOST_THREADS: usize = 4096;

/// The cores that this process may use.
pub fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// The value of `--ranks`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ranks {
    /// So many, in whatever shape is best.
    Count(usize),
    /// So many along x1 by so many along x2.
    Shape([usize; 2]),
}

impl Ranks {
    pub fn count(self) -> usize {
        match self {
            Self::Count(count) => count,
            Self::Shape([along_x1, along_x2]) => along_x1 * along_x2,
        }
    }
}

impl FromStr for Ranks {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let count = |part: &str| {
            let number = part.trim().parse().ok().filter(|count| (1..=1 << 24).contains(count));
            number.ok_or("expected a count such as 8, or ranks along x1 and x2 such as 4x2")
        };
        Ok(match text.split_once(['x', 'X', '×']) {
            Some((first, second)) => Self::Shape([count(first)?, count(second)?]),
            None => Self::Count(count(text)?),
        })
    }
}

/// The grid of tiles, and the rectangle of them that each process has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layout {
    pub tiles: [usize; 2],
    pub block: [usize; 2],
}

impl Layout {
    /// Lays a problem out on `processes`, which is `None` without a launcher. Then one process plays every
    /// rank that is asked for.
    pub fn choose(
        problem: &Problem,
        processes: Option<usize>,
        ranks: Option<Ranks>,
        threads: Option<usize>,
    ) -> Result<(Self, Decomposition)> {
        let count = ranks.map(Ranks::count).or(processes).unwrap_or(1);
        if let Some(started) = processes.filter(|&started| started != count) {
            let asked = counted(count, "rank");
            return Err(Failure::bad_input(format!("--ranks asks for {asked}, but {started} were started")));
        }
        let by_default = || match (processes, ranks) {
            (None, None) => cores().min(Decomposition::useful_tiles(problem)).max(1),
            _ => 1,
        };
        let each = threads.unwrap_or_else(by_default);
        let in_process = each.saturating_mul(if processes.is_some() { 1 } else { count });
        if in_process > MOST_THREADS {
            let message =
                format!("{in_process} threads in one process are more than the limit of {MOST_THREADS}");
            return Err(Failure::bad_input(message));
        }

        let cut = match ranks {
            Some(Ranks::Shape([a, b])) => Decomposition::new(problem, [a, b * each])
                .or_else(|_| Decomposition::new(problem, [a * each, b])),
            // Nobody asked for this many threads, so fewer will do where the grid cannot be cut for them.
            None if threads.is_none() && processes.is_none() => (1..=each)
                .rev()
                .find_map(|tiles| Decomposition::choose(problem, tiles).ok())
                .map_or_else(|| Decomposition::choose(problem, 1), Ok),
            _ => Decomposition::choose(problem, count * each),
        };
        let decomposition = cut.map_err(Failure::bad_input)?;
        let tiles = decomposition.tiles();
        let block = match (processes, ranks) {
            (None, _) => tiles,
            (_, Some(Ranks::Shape([a, b]))) => [tiles[0] / a, tiles[1] / b],
            _ => {
                let along_x2 =
                    (1..=each).rev().find(|&n| each.is_multiple_of(n) && tiles[1].is_multiple_of(n));
                along_x2.map_or([each, 1], |along_x2| [each / along_x2, along_x2])
            }
        };
        Ok((Self { tiles, block }, decomposition))
    }

    pub fn tile_count(self) -> usize {
        self.tiles[0] * self.tiles[1]
    }

    /// The threads in each process.
    pub fn threads(self) -> usize {
        self.block[0] * self.block[1]
    }

    /// The processes along x1 and x2.
    pub fn processes(self) -> [usize; 2] {
        [self.tiles[0] / self.block[0], self.tiles[1] / self.block[1]]
    }

    /// The process and thread of a tile.
    pub fn home_of(self, tile: usize) -> (usize, usize) {
        let [along_x1, along_x2] = [tile % self.tiles[0], tile / self.tiles[0]];
        let process = along_x2 / self.block[1] * self.processes()[0] + along_x1 / self.block[0];
        (process, along_x2 % self.block[1] * self.block[0] + along_x1 % self.block[0])
    }

    /// The tile of a process's thread.
    pub fn tile_of(self, process: usize, thread: usize) -> usize {
        let along_x1 = process % self.processes()[0] * self.block[0] + thread % self.block[0];
        let along_x2 = process / self.processes()[0] * self.block[1] + thread / self.block[0];
        along_x2 * self.tiles[0] + along_x1
    }

    /// For example "4×2 tiles on 4 ranks of 2 threads".
    pub fn describe(self) -> String {
        let threads = counted(self.threads(), "thread");
        let workers = match self.tile_count() / self.threads() {
            1 => threads,
            ranks => format!("{ranks} ranks of {threads}"),
        };
        if self.tile_count() == 1 {
            workers
        } else {
            format!("{}×{} tiles on {workers}", self.tiles[0], self.tiles[1])
        }
    }
}
