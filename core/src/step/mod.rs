//! One time step: the paper's flowchart (section 3.4), made second order in time.
//!
//! The cycle of substeps is the paper's, entered in the middle of the acceleration. A step then ends with
//! every field at one time, and the gas is only ever pushed by pressures that the radiation has had its say in.

mod boundaries;
mod control;
mod forcing;
mod heating;
mod pace;
mod sources;
mod substeps;
mod turbulence;
mod workspace;

pub(crate) use control::SLACK;
pub(crate) use workspace::Stepper;

use crate::budget::StepBudget;
use crate::error::Fault;
use crate::radiation::{Transport, Turn};
use crate::state::State;

/// A step in progress, from the state's time to `end`, which is `dt` later.
struct Step<'a> {
    state: &'a mut State,
    work: &'a mut Stepper,
    dt: f64,
    end: f64,
    turn: Turn,
    budget: &'a mut StepBudget,
}

impl Step<'_> {
    /// Eqs. 1 to 4 and 18, split as in eqs. 33, 36, 41 and 47. The letters are those of the paper's substeps.
    ///
    /// If the radiation waits for its [`Turn`], its substeps only keep a tally. A failure leaves the state in disorder.
    fn advance(&mut self) -> Result<(), Fault> {
        let hydro = &self.state.model.problem().hydro;
        let (moving, forced) = (hydro.enabled, hydro.enabled && hydro.forces);
        if forced {
            self.move_envelope();
            self.start_acceleration(); // i to m
            self.stir();
            self.with_radiation("compression", Transport::shift_in_energy);
        } else {
            self.with_radiation("compression", Transport::shift_by_gravity);
        }
        if moving {
            self.advect(); // a, b
            self.raise_density();
            self.burn();
            self.deleptonise();
            self.with_radiation("advection", Transport::follow_advection);
            self.compress(); // n
        }
        self.heat();
        if self.turn != Turn::Waits {
            self.state.tile.agree()?;
        }
        self.with_radiation("radiation solve", Transport::diffuse_and_collide).transpose()?; // c to h
        if moving {
            self.update_gravity();
        }
        if forced {
            self.with_radiation("forces", Transport::take_back_work);
            self.share_pressure();
            self.with_radiation("forces", Transport::update_force);
            self.finish_acceleration(); // i, j
            self.with_radiation("forces", Transport::balance_work);
            self.balance_energy();
        }
        self.apply_sources();
        self.work.prepare(self.state, self.end, self.turn != Turn::Waits, false)
    }
}
