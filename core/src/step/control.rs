//! How long each step is, what happens when one fails, and the books when it does not.

use super::{Step, Stepper, heating, pace};
use crate::budget::{StepBudget, Term};
use crate::error::{Fault, RunError, SetupError};
use crate::gravity::Gravity;
use crate::hydro::{Fluid, Quantity};
use crate::math::min;
use crate::mesh::Span;
use crate::radiation::{Interval, Turn};
use crate::state::State;

/// Times that differ by less than this fraction of a step, or of the time between snapshots, are the same.
pub(crate) const SLACK: f64 = 1e-6;
/// A failed step shorter than this fraction of the time is not tried again. Steps would otherwise creep up on a
/// lasting fault, such as an opacity that turns negative, for ever.
const SHORTEST_RETRY: f64 = 1e-12;

/// The length of a step, s.
struct Length {
    this: f64,
    /// What it would be if no formula of time cut it short. Gas goes straight back to that. Radiation has no Courant
    /// condition to tell it what the formula has set off, so its steps grow again from the short one.
    usual: f64,
}

impl Stepper {
    /// Readies a state that was just made or read for its first step. Collective.
    pub fn begin(state: &mut State) -> Result<Self, SetupError> {
        let (mut stepper, time) = (Self::new(state), state.clock.time);
        let blame = |state: &State, fault: Fault, key: &str| {
            let message = format!("{}, {}", fault.cause, state.describe_place(fault.zone));
            SetupError::new(fault.key.as_deref().unwrap_or(key), message)
        };
        stepper.hold_boundaries(state, time);
        state.tile.agree().map_err(|fault| blame(state, fault, "initial"))?;
        stepper.start_afresh(state).map_err(|fault| blame(state, fault, "opacity"))?;
        Ok(stepper)
    }

    /// Prepares the state at its own time, with nothing to enter in the books.
    fn start_afresh(&mut self, state: &mut State) -> Result<(), Fault> {
        state.gravity.iter_mut().for_each(|gravity| gravity.accreted = state.counts.accreted_mass);
        if state.model.settings.redshift
            && state.transport.as_ref().is_some_and(|transport| !transport.medium.lapse.is_on())
        {
            self.find_first_lapse(state);
        }
        let waiting = state.clock.unsolved_steps > 0;
        if waiting {
            self.recall_solve(state);
        }
        self.prepare(state, state.clock.time, !waiting, true)?;
        match state.model.radiation.as_ref().zip(state.transport.as_mut()) {
            Some((physics, transport)) if waiting => {
                transport.hold_force(&state.tile, physics, &state.fluid.gas)
            }
            Some((_, transport)) => transport.open_interval(&state.tile, &state.fluid.gas),
            None => {}
        }
        state.tile.take_floors();
        state.gravity.iter_mut().for_each(|gravity| _ = gravity.take_energy_made());
        Ok(())
    }

    /// The radiation has yet to be prepared, so this lapse is that of the gas alone. Collective.
    fn find_first_lapse(&mut self, state: &mut State) {
        let State { tile, fluid, gravity: Some(gravity), .. } = state else { return };
        self.boundaries.fill_gas(tile, fluid);
        let recalled = gravity.recalled.take();
        gravity.update(tile, &fluid.gas, None, true);
        gravity.recalled = recalled;
        state.update_lapse();
    }

    /// Prepares the radiation as it was after its last solve. Collective.
    fn recall_solve(&mut self, state: &mut State) {
        self.hold_boundaries(state, state.clock.solved_at);
        let State { model, tile, clock, fluid, transport: Some(transport), .. } = state else { return };
        let Some((physics, interval)) = model.radiation.as_ref().zip(transport.interval.as_mut()) else {
            return;
        };
        tile.fill_ghosts(&mut interval.tally.crossed.each_mut(), |_, _, _| {});
        tile.fill_ghosts(&mut interval.tally.displacement.each_mut(), |_, _, _| {});
        let now = std::mem::replace(&mut fluid.gas, interval.solved_gas.clone());
        self.boundaries.fill_all(tile, fluid);
        transport.prepare(tile, physics, fluid, clock.solved_at, self.narrow_zones());
        transport.open_interval(tile, &fluid.gas);
        fluid.gas = now;
    }

    /// Takes one step, which does not pass the time `stop`. One that fails is undone and tried shorter. Collective.
    pub fn step(&mut self, state: &mut State, stop: f64) -> Result<(), RunError> {
        if state.interval().is_some()
            && state.model.settings.limits.gas_steps == 1
            && state.clock.unsolved_steps == 0
        {
            // The run has been resumed between solves, to go on with a solve in each step.
            state.transport.iter_mut().for_each(|transport| transport.interval = None);
            self.dual_energy = Self::new(state).dual_energy;
        }
        let (model, time, envelope) = (state.model.clone(), state.clock.time, state.envelope.clone());
        let (ideal, mut length) = (model.matter.ideal.is_some(), self.choose_length(state, stop));
        self.enter("saving and books");
        let ye_varies = self.advection.ye_varies;
        // The ideal gas's temperature and pressure follow from the rest, but a solve measures its change against the first.
        let unchanged = |quantity| match quantity {
            Quantity::Ye => !ye_varies,
            Quantity::Temperature => ideal && model.radiation.is_none(),
            Quantity::Pressure | Quantity::Sound => ideal,
            _ => false,
        };
        // Radiation that has waited is still as it was saved.
        let waited = state.clock.unsolved_steps > 0;
        copy(&state.fluid, &mut self.start, |quantity| {
            unchanged(quantity) || waited && quantity == Quantity::Radiation
        });
        state.interval_mut().into_iter().for_each(Interval::save);
        let pulls = state.gravity.as_ref().filter(|_| waited).and_then(Gravity::pulls);
        for retry in 0.. {
            let lands = time + length.this * (1.0 + SLACK) >= stop;
            let (dt, end) = if lands { (stop - time, stop) } else { (length.this, time + length.this) };
            // One solve covers all the steps since the last, so it must follow the formulas of time too.
            let since = if waited { state.clock.solved_at } else { time };
            let is_forced = state.interval().is_some() && !self.forcing.allows([since, end + dt]);
            let turn = pace::choose_turn(state, end, lands || is_forced || length.this < length.usual, retry);
            let Err(fault) = self.attempt(state, dt, end, turn) else {
                pace::tick(
                    state,
                    turn,
                    [dt, end],
                    if model.radiation.is_some() { length.this } else { length.usual },
                );
                if let (Turn::CatchesUp { .. }, Some(transport)) = (turn, &mut state.transport) {
                    transport.interval.iter_mut().for_each(|interval| interval.close());
                    transport.open_interval(&state.tile, &state.fluid.gas);
                }
                state.counts.retries += retry as u64;
                break;
            };
            copy(&self.start, &mut state.fluid, unchanged);
            state.interval_mut().into_iter().for_each(Interval::undo);
            state.envelope.clone_from(&envelope);
            state.gravity.iter_mut().for_each(|gravity| gravity.recalled.clone_from(&pulls));
            if ideal {
                model.matter.apply_eos(&state.tile, &mut state.fluid.gas);
            }
            // After a failed step nothing is expected.
            let trends = state.transport.iter_mut().flat_map(|transport| &mut transport.implicit.trends);
            trends.for_each(|trend| trend.rates.all_mut().fill(0.0));
            self.start_afresh(state).map_err(|fault| failure(state, fault, dt))?;
            if retry >= model.problem().solver.max_retries || dt < SHORTEST_RETRY * time {
                return Err(failure(state, fault, dt));
            }
            length = Length { this: 0.5 * dt, usual: 0.5 * dt };
        }
        Ok(())
    }

    /// The length of the next step, unless it reaches the time `stop`. Collective.
    fn choose_length(&mut self, state: &State, stop: f64) -> Length {
        let (rules, time) = (&state.model.problem().time, state.clock.time);
        let (courant, most) = (rules.cfl / self.fastest_rate, rules.max_step.unwrap_or(f64::INFINITY));
        let usual = min(rules.step.unwrap_or(min(courant, state.clock.next_step)), most);
        let planned = min(usual, stop - time);
        let forced = self.forcing.limit(time, planned, rules.end);
        if rules.step.is_some() {
            return Length { this: usual, usual };
        }
        match heating::limit(state, forced, courant) {
            heated if heated < forced => Length { this: heated, usual: heated },
            _ => Length { this: if forced < planned { forced } else { usual }, usual },
        }
    }

    /// Tries a step. The books get its effort, and the rest if it succeeds.
    fn attempt(&mut self, state: &mut State, dt: f64, end: f64, turn: Turn) -> Result<(), Fault> {
        let mut budget = StepBudget::default();
        self.edges.add_kinetic_energy(&state.tile.mesh, &state.fluid.gas, 1.0, &mut budget[Term::EnergyLost]);
        let result = match end > state.clock.time {
            true => Step { state, work: self, dt, end, turn, budget: &mut budget }.advance(),
            false => Err(Fault::anywhere("the time step is too short to advance the time")),
        };
        self.edges.add_kinetic_energy(
            &state.tile.mesh,
            &state.fluid.gas,
            -1.0,
            &mut budget[Term::EnergyLost],
        );
        self.enter("saving and books");
        if let Some(transport) = &mut state.transport {
            state.counts.newton_iterations += std::mem::take(&mut transport.implicit.newton.iterations);
            state.counts.jacobian_products += std::mem::take(&mut transport.implicit.newton.products);
        }
        budget[Term::DualEnergy] = std::mem::take(&mut self.dual_energy.spared);
        let raised = std::mem::take(&mut self.raised_zones);
        result.map(|()| close_budget(state, &budget, raised))
    }
}

/// Adds a finished step to the budget. Collective.
fn close_budget(
    State { model, tile, budget, counts, gravity, .. }: &mut State,
    step: &StepBudget,
    raised: u64,
) {
    let [floors, raised] = budget.add(tile, &model.settings, step, [tile.take_floors(), raised]);
    (counts.floors, counts.density_floors) =
        (counts.floors + floors + raised, counts.density_floors + raised);
    if let Some(gravity) = gravity {
        let made = gravity.take_energy_made();
        counts.accreted_mass = gravity.accreted;
        budget.terms[Term::EnergyLost] -= made.by_accretion;
        budget.terms[Term::PotentialWork] += made.by_relativity;
    }
}

fn copy(from: &Fluid, to: &mut Fluid, skipped: impl Fn(Quantity) -> bool) {
    let fields = to.fields_mut().filter(|(quantity, _)| !skipped(*quantity));
    fields.for_each(|(quantity, field)| field.copy_from(from.field(quantity)));
}

fn failure(state: &State, fault: Fault, dt: f64) -> RunError {
    let State { tile, clock, fluid: Fluid { gas, .. }, .. } = state;
    let zone =
        tile.mesh.layout.rows().flat_map(Span::zones).find(|&zone| tile.mesh.place(zone) == fault.zone);
    let before = tile.share(zone.map(|zone| {
        let [density, temperature, ye, v1] =
            [&gas.density, &gas.temperature, &gas.ye, &gas.velocity[0]].map(|field| field.row(zone)[0]);
        format!(
            "density {density:.4e} g/cm³, temperature {temperature:.4e} MeV, Ye {ye:.4}, v1 {v1:.3e} cm/s"
        )
    }));
    let key = fault.key.map_or(String::new(), |key| format!("{key}: "));
    let cause =
        format!("{key}{}, {} (before the step: {before})", fault.cause, state.describe_place(fault.zone));
    RunError { step: clock.steps + 1, time: clock.time, dt, cause }
}
