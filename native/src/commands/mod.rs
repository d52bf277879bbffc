//! What each command does.

mod check;
mod export;
mod physics;
mod print;
mod resume;
mod run;
mod tracers;
mod verify;

pub use check::check;
pub use export::export;
pub use physics::describe;
pub use print::{completions, list, schema, show, url};
pub use resume::resume;
pub use run::run;
pub use tracers::tracers;
pub use verify::verify;
