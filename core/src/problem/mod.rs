//! Problems: what a problem file holds, and how it is read.

mod gas;
mod grid;
mod initial;
mod radiation;
mod time;

pub use gas::{EnergyForm, Eos, Gravity, GravityKind, Hydro};
pub use grid::{Axis, Boundary, GasBoundary, Geometry, Grid, RadiationBoundary};
pub use initial::{Heat, Initial, InitialRadiation, IronCore, Perturbation};
pub use radiation::{Coupling, Limiter, NuclearRates, Opacity, Particles, Preconditioner, Radiation, Solver};
pub use time::{Output, Time};

/// A problem, checked, with its numbers evaluated and its defaults filled in.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Problem {
    /// Its name, for people.
    pub title: String,
    /// What it shows.
    pub description: String,
    /// The heading that it is listed under.
    pub category: String,
    /// The grid.
    pub grid: Grid,
    /// The equation of state.
    pub eos: Eos,
    /// The state at the start.
    pub initial: Initial,
    /// Random changes to that state.
    pub perturbation: Option<Perturbation>,
    /// The motion of the gas.
    pub hydro: Hydro,
    /// Gravity.
    pub gravity: Gravity,
    /// The radiation, if any.
    pub radiation: Option<Radiation>,
    /// How matter and radiation interact.
    pub opacity: Opacity,
    /// The implicit solve.
    pub solver: Solver,
    /// For each axis, the conditions at its lower and upper edges.
    pub boundaries: [[Boundary; 2]; 2],
    /// The end and the steps.
    pub time: Time,
    /// What is written.
    pub output: Output,
}
