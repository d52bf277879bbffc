//! Properties of whole runs that no `[exact]` section can state.

mod built_in;
mod extremes;
mod judging;
mod symmetry;
mod tables;
