//! The columns of the history that any run can have.

use super::column::{Declared, columns, evaluate};
use super::totals::Balance;
use super::{Totals, balance, totals};
use crate::Column;
use crate::budget::{TERMS, Term};
use crate::state::State;

struct Measured<'a> {
    state: &'a State,
    totals: Totals,
    balance: Balance,
}

/// The terms of the [budget](crate::budget) follow these.
fn declared<'a>() -> Vec<Declared<Measured<'a>>> {
    columns! {
        /// The time reached
        "time", "s", |run| run.state.clock.time;
        /// The gas steps so far
        "step", "dimensionless", |run| run.state.clock.steps as f64;
        /// The length of the last step
        "dt", "s", |run| run.state.clock.last_step;
        /// The mass on the grid
        "mass", "g", |run| run.totals.mass;
        /// The mass that the budget cannot account for, over the initial mass
        "mass_error", "dimensionless", |run| run.balance.mass;
        /// Electrons and electron neutrinos on the grid, less their antiparticles
        "lepton_number", "dimensionless", |run| run.totals.leptons;
        /// The lepton number that the budget cannot account for, over the initial one
        "lepton_error", "dimensionless", |run| run.balance.leptons;
        /// All kinds of energy on the grid
        "total_energy", "erg", |run| run.totals.energy();
        /// `energy_drift` over the sum of the sizes of the kinds of energy
        "energy_error", "dimensionless", |run| run.balance.relative_energy();
        /// The energy that the budget cannot account for
        "energy_drift", "erg", |run| run.balance.energy;
        /// The gas's internal energy
        "internal_energy", "erg", |run| run.totals.internal;
        /// Its kinetic energy, without rotation
        "kinetic_energy", "erg", |run| run.totals.kinetic;
        /// Its gravitational energy
        "gravitational_energy", "erg", |run| run.totals.gravitational;
        /// The radiation's energy, in the frame of the gas
        "radiation_energy", "erg", |run| run.totals.radiation;
        /// Newton iterations of the radiation solves so far
        "newton_iterations", "dimensionless", |run| solver_effort(run.state)[0] as f64;
        /// Their BiCGSTAB iterations
        "krylov_iterations", "dimensionless", |run| solver_effort(run.state)[1] as f64;
        /// Steps that failed and were taken again, shorter
        "retries", "dimensionless", |run| run.state.counts.retries as f64;
        /// The times that a zone was held at the lowest temperature or density
        "floors", "dimensionless", |run| run.state.counts.floors as f64;
        /// With STIR, the energy of the turbulence
        "turbulent_energy", "erg", |run| term(run.state, Term::BuoyantWork).and(Some(run.totals.turbulent));
        /// With rotation, the angular momentum on the grid
        "angular_momentum", "g*cm**2/s", |run| run.if_rotating(run.totals.angular_momentum);
        /// What the budget cannot account for of that, over the sum of its size in each zone
        "angular_momentum_error", "dimensionless", |run| run.if_rotating(run.balance.angular_momentum);
        /// The kinetic energy of rotation
        "rotational_energy", "erg", |run| run.if_rotating(run.totals.rotational);
    }
}

impl Measured<'_> {
    fn if_rotating(&self, value: f64) -> Option<f64> {
        self.state.model.settings.has_angular_velocity.then_some(value)
    }
}

/// A term of the budget, if it acts in the run or did before the run was resumed.
pub(crate) fn term(State { model, budget, .. }: &State, term: Term) -> Option<f64> {
    ((TERMS[term as usize].acts)(&model.settings) || budget.terms[term] != 0.0).then_some(budget.terms[term])
}

/// Newton iterations, and Krylov iterations.
pub(crate) fn solver_effort(State { counts, .. }: &State) -> [u64; 2] {
    [counts.newton_iterations, counts.jacobian_products.div_ceil(2)]
}

pub(crate) fn all_columns() -> impl Iterator<Item = Column> {
    let terms = TERMS.iter().map(|row| Column { name: row.column, unit: row.of.unit(), about: row.about });
    declared().into_iter().map(|(column, _)| column).chain(terms)
}

/// Collective.
pub(crate) fn history(state: &State) -> Vec<(String, f64)> {
    let totals = totals(state);
    let mut row = evaluate(state, &declared(), &Measured { state, balance: balance(state, &totals), totals });
    row.extend(TERMS.iter().filter_map(|row| Some((row.column.to_owned(), term(state, row.term)?))));
    row
}
