//! What is measured in a run. Everything here reads the [`State`](crate::state::State), and nothing changes it.

mod books;
mod digest;
mod ejecta;
mod front;
mod history;
mod light;
mod records;
mod remnant;
mod star;
mod strain;
mod verdict;
mod warnings;

pub(crate) use books::opening_books;
pub(crate) use digest::digest;
pub use history::{Bounce, Summary};
pub(crate) use history::{history, solver_effort, summary};
pub(crate) use records::Records;
pub(crate) use star::{fill_entropy, watch_star};
pub use verdict::{Explosion, Outcome};
pub(crate) use verdict::{time_of_verdict, watch_centre};
pub(crate) use warnings::{keep_watch, recorded_warnings, warnings};
