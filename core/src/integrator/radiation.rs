//! The radiation's place in a step.

use super::Step;
use super::workspace::SolveReport;
use crate::error::Fault;
use crate::math::max;
use crate::radiation::{GasMotion, Interval, Physics, Substep};
use crate::settings::Motion;
use crate::state::State;
use crate::subcycle::SubcycleError;

impl Step<'_> {
    /// Gives the gas what the next solve is expected to give it in this step.
    pub(super) fn add_predicted_sources(&mut self) {
        let State { tile, fluid, subcycle, .. } = &mut *self.state;
        subcycle
            .iter_mut()
            .for_each(|subcycle| subcycle.add_predicted_sources(tile.mesh.layout, &mut fluid.gas, self.dt));
    }

    /// Solves for every species at once, with the gas's temperature and Ye, and measures the errors. Collective.
    pub(super) fn advance_radiation(&mut self, physics: &Physics, interval: Interval) -> Result<(), Fault> {
        self.work.enter("radiation solve");
        let (first_axis, takes_remainder) = (self.first_axis(), self.counts_radiation_work());
        let State { model, tile, fluid, radiation: Some(radiation), subcycle, .. } = &mut *self.state else {
            return Ok(());
        };
        let settings = &model.settings;
        let before = subcycle.as_ref().filter(|it| it.is_on).map(|subcycle| {
            let expected = [&fluid.gas.temperature, &fluid.gas.ye].map(Clone::clone);
            subcycle.take_back_sources(tile.mesh.layout, &mut fluid.gas);
            ([&fluid.gas.energy, &fluid.gas.ye].map(Clone::clone), expected)
        });
        let earlier = subcycle.as_ref().and_then(|subcycle| subcycle.solved_mesh.as_ref());
        let (shifts, dilution) = (
            tile.mesh.shift_since(earlier.unwrap_or(&tile.mesh)),
            earlier.map(|it| tile.mesh.dilution_since(it)),
        );
        let motion = subcycle.as_ref().map(|subcycle| GasMotion {
            shifts: &shifts,
            dilution: dilution.as_deref(),
            density: &subcycle.last_solve[0],
            displacement: &subcycle.sums.displacement,
            mass_fluxes: &subcycle.sums.mass_fluxes,
            first_axis,
            does_work: settings.motion == Motion::Dynamic || subcycle.is_on,
            conserves_energy: settings.conserves_energy,
            takes_remainder,
        });
        let step = &mut Substep {
            tile,
            physics,
            boundaries: &self.work.boundaries,
            interval,
            time: interval.start,
            dt: interval.length,
            is_pushing: physics.pushes && settings.motion == Motion::Dynamic,
            start: &self.work.start,
            fluid,
            budget: self.budget,
        };
        let (mut redshift, mut error) = (radiation.advance(step, motion)?, SubcycleError::default());
        if let (Some(subcycle), Some((unsolved, expected))) = (subcycle, &before) {
            subcycle.forget_extrapolation();
            subcycle.learn_rates(step, unsolved.each_ref(), radiation);
            // That error takes the place of the redshift as a limit on the interval.
            (error, redshift) = (
                subcycle.measure(step, radiation, expected.each_ref(), settings.limits.accurate_within),
                0.0,
            );
        }
        // One reduction finds whether the solve has failed anywhere, and how much it changed.
        let [[change, energy], [warming, hottest]] = radiation.implicit.learn(step);
        let own = [change, energy, warming, hottest, redshift, error.motion, error.lag, error.gas];
        let [change, energy, warming, hottest, redshift, motion, lag, gas] = tile.agree_on_max(own)?;
        let change = max(max(change / energy, max(warming / hottest, 0.0)), redshift);
        self.work.last_solve = SolveReport { change, error: SubcycleError { motion, lag, gas } };
        Ok(())
    }

    /// Whether the work of the radiation's force is summed, so that the gas can be given what is left unbalanced.
    pub(super) fn counts_radiation_work(&self) -> bool {
        self.work.dual_energy.is_deferring() && self.state.radiation_force().is_some()
    }
}
