//! The time step: the paper's flowchart (section 3.4), made second order in time.
//!
//! The cycle of substeps is the paper's, entered in the middle of the acceleration. A step then ends with every field of
//! the gas at one time. The radiation is solved for once in each [subcycle](crate::subcycle), in its last gas step, so
//! that the second kick feels the pressure that the radiation has left.

mod boundaries;
mod control;
mod forcing;
mod gas;
mod heating;
mod length;
mod motion;
mod prepare;
mod radiation;
mod sources;
mod turbulence;
mod workspace;

pub(crate) use length::SLACK;
pub(crate) use workspace::Stepper;

use crate::budget::StepBudget;
use crate::error::Fault;
use crate::mesh::Mesh;
use crate::model::Model;
use crate::radiation::Interval;
use crate::settings::Motion;
use crate::sources::ThermalBomb;
use crate::state::State;

/// A gas step in progress, from the state's time to `end`, which is `dt` later.
struct Step<'a> {
    state: &'a mut State,
    work: &'a mut Stepper,
    dt: f64,
    end: f64,
    /// The subcycle, if this step ends one. Without subcycling, each step does.
    interval: Option<Interval>,
    budget: &'a mut StepBudget,
    /// The mesh at its start, once that has moved.
    earlier_mesh: Option<Mesh>,
}

impl Step<'_> {
    /// Eqs. 1 to 4 and 18, split as in eqs. 33, 36, 41 and 47. The letters are those of the paper's substeps.
    ///
    /// A failure leaves the state in disorder.
    fn advance(&mut self, model @ Model { settings, .. }: &Model) -> Result<(), Fault> {
        if settings.motion == Motion::Dynamic {
            if let (Some(interval), Some(_)) = (self.interval, &model.envelope) {
                self.advance_envelope(interval.length);
            }
            self.first_kick(); // i to m
            if settings.mixing_length.is_some() {
                self.mix_by_turbulence();
            }
        }
        if let Some(bomb) = model.bomb.filter(|_| self.state.clock.time < ThermalBomb::DURATION) {
            self.set_off(bomb);
        }
        if settings.nickel_decay {
            self.decay_nickel();
        }
        if settings.motion != Motion::Static {
            self.advect(); // a, b
            if let Some(floor) = settings.density_floor {
                self.apply_density_floor(floor);
            }
            if let Some(nuclei) = &model.eos.blended {
                self.burn(nuclei);
            }
            if let Some(ye) = &settings.ye_of_density {
                self.deleptonise(ye);
            }
            if self.state.is_subcycled() {
                self.add_predicted_sources();
            }
            self.predict_pressure(); // n
        }
        if let Some(heating) = &settings.heating {
            self.heat(heating);
        }
        if let Some(interval) = self.interval {
            self.state.tile.agree()?;
            if let Some(physics) = &model.radiation {
                self.advance_radiation(physics, interval)?; // c to h
            }
        }
        if settings.motion != Motion::Static && self.state.gravity.is_some() {
            self.update_gravity();
        }
        if settings.motion == Motion::Dynamic {
            self.second_kick(); // i, j
            self.balance_energy();
        }
        for (source, fields) in &model.sources {
            self.apply_source(&**source, fields.clone());
        }
        self.work.prepare(self.state, self.end, self.interval.is_some(), false)
    }
}
