//! What is measured in any run. Everything here reads the [`State`](crate::state::State), and nothing changes it.

mod column;
mod digest;
mod entropy;
mod history;
mod totals;
pub(crate) mod warnings;

pub use column::Column;
pub(crate) use column::{Declared, columns, evaluate};
pub(crate) use digest::digest;
pub(crate) use entropy::fill_entropy;
pub(crate) use history::{all_columns, history, solver_effort, term};
pub(crate) use totals::{Totals, balance, initial_budget, totals};
