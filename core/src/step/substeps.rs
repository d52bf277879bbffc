//! The substeps of the gas, and the way into those of the radiation.

use super::{Step, Stepper, turbulence};
use crate::budget::Amounts;
use crate::error::Fault;
use crate::hydro::{self, Forces, ReynoldsStress, Rotation, Sweep};
use crate::math::max;
use crate::radiation::{Substep, Transport, Turn};
use crate::sources::deleptonisation::Trapped;
use crate::state::State;

impl Step<'_> {
    /// Takes one of the radiation's substeps, if there is radiation. Its time counts toward a `phase`.
    pub(super) fn with_radiation<T>(
        &mut self,
        phase: &'static str,
        substep: fn(&mut Transport, &mut Substep) -> T,
    ) -> Option<T> {
        let State { model, tile, clock, fluid, transport, .. } = &mut *self.state;
        let (physics, transport) = model.radiation.as_ref().zip(transport.as_mut())?;
        self.work.enter(phase);
        let Stepper { start, boundaries, dual_energy, .. } = &mut *self.work;
        let (time, dt, turn, budget) = (clock.time, self.dt, self.turn, &mut *self.budget);
        let mut step =
            Substep { tile, physics, boundaries, time, dt, turn, start, fluid, dual_energy, budget };
        Some(substep(transport, &mut step))
    }

    /// The first half of the acceleration, and all of the artificial viscosity.
    pub(super) fn start_acceleration(&mut self) {
        self.work.enter("forces");
        self.work.dual_energy.begin();
        self.kick(Some(self.work.viscosity));
        let (State { tile, fluid, .. }, work) = (&mut *self.state, &mut *self.work);
        if let Some(shear) = &mut work.shear {
            work.boundaries.fill_velocity(tile, fluid);
            shear.apply(tile, &work.edges, self.dt, &mut fluid.gas);
        }
        work.dual_energy.allow_for_heating(tile.mesh.layout, &work.start.gas, &fluid.gas);
    }

    /// Fills the ghost zones that the second half needs.
    pub(super) fn share_pressure(&mut self) {
        self.work.enter("forces");
        let gas = &mut self.state.fluid.gas;
        let mut fields = vec![&mut gas.density, &mut gas.pressure];
        // Those without names are turbulence and rotation.
        fields.extend(&mut gas.advected[self.state.model.tracers.names.len()..]);
        self.state.tile.fill_ghosts(&mut fields, |_, _, _| {});
    }

    /// The second half, by the forces at the end of the step.
    pub(super) fn finish_acceleration(&mut self) {
        self.kick(None);
    }

    /// Pressure, turbulence, gravity, rotation and the radiation's force, for half of the step.
    fn kick(&mut self, viscosity: Option<hydro::Viscosity>) {
        let dilation = self.state.dilation();
        let (State { model, tile, fluid, gravity, transport, .. }, work) =
            (&mut *self.state, &mut *self.work);
        let reynolds = model.tracers.turbulence.map(|place| ReynoldsStress { place });
        let (dt, is_deleptonised) = (0.5 * self.dt, model.problem().hydro.ye_of_density.is_some());
        let neutrinos = is_deleptonised.then(|| Trapped::lend(&model.matter, tile, dt, &mut fluid.gas));
        let mut gravity = gravity.as_ref().map(|gravity| &gravity.acceleration);
        if let Some((rotation, pull)) =
            Rotation::of(&tile.mesh, &fluid.gas, model.tracers.rotation).zip(work.pull.as_mut())
        {
            rotation.pull(gravity, pull);
            gravity = Some(pull);
        }
        let radiation =
            transport.as_ref().filter(|transport| transport.pushes).map(|transport| &transport.faces.force);
        let (mesh, edges, dilation) = (&tile.mesh, &work.edges, dilation.as_ref());
        let forces =
            Forces { mesh, edges, dt, viscosity, reynolds, gravity, radiation, dilation, coarsening: None };
        work.coarsening
            .iter_mut()
            .for_each(|coarsening| work.kick.coarsen(tile, &forces, &fluid.gas, coarsening));
        let forces = Forces { coarsening: work.coarsening.as_ref(), ..forces };
        work.kick.apply(&forces, &mut fluid.gas, &mut work.dual_energy, self.budget);
        neutrinos.into_iter().for_each(|neutrinos| neutrinos.settle(mesh, &mut fluid.gas, self.budget));
    }

    /// Gives the gas the step's errors of truncation as heat.
    pub(super) fn balance_energy(&mut self) {
        let State { model, tile, fluid, transport, .. } = &mut *self.state;
        self.work.dual_energy.apply_deferred(&tile.mesh, &mut fluid.gas);
        match self.work.tangents.as_ref().filter(|_| self.turn == Turn::Waits || transport.is_none()) {
            Some(tangents) => tangents.apply_eos(&model.matter, tile, &mut fluid.gas),
            None => model.matter.apply_eos(tile, &mut fluid.gas),
        }
    }

    /// A sweep in each direction, in alternating order (eq. 50).
    pub(super) fn advect(&mut self) {
        self.work.enter("advection");
        self.swing();
        let (State { model, tile, clock, fluid, gravity, .. }, work) = (&mut *self.state, &mut *self.work);
        let gravity = work.pull.as_ref().or(gravity.as_ref().map(|gravity| &gravity.acceleration));
        let cooling = model.problem().hydro.forces.then_some(&model.matter);
        let (axes, physics) = (tile.mesh.directions().len(), model.radiation.as_ref());
        let totals = |values: &[f64]| physics.map_or(Amounts::default(), |it| it.channels.totals(values));
        let (dt, radiation) = (self.dt, physics.is_some() && self.turn == Turn::Together);
        work.coarsening
            .iter_mut()
            .for_each(|coarsening| coarsening.begin_advection(tile.mesh.layout, &fluid.gas));
        for axis in (0..axes).map(|sweep| (sweep + clock.steps as usize) % axes) {
            work.boundaries.fill_advected(tile, &work.start, radiation, fluid);
            let sweep = Sweep {
                tile,
                mesh: &tile.mesh,
                edges: &work.edges,
                tracers: &model.tracers,
                axis,
                dt,
                radiation,
                cooling,
                gravity: gravity.map(|gravity| &gravity[axis]),
            };
            work.advection.sweep(&sweep, fluid, &mut work.dual_energy, self.budget);
            work.advection.book(&sweep, &fluid.gas, totals, self.budget);
        }
        if let Some(coarsening) = &mut work.coarsening {
            coarsening.end_advection(tile, &mut fluid.gas, &mut work.dual_energy);
        }
        if let Some(interval) = self.state.interval_mut() {
            interval.add_crossings(self.work.advection.crossings());
        }
        self.swing();
        self.work.hold_boundaries(self.state, self.end);
        self.work.boundaries.impose(&self.work.edges, &mut self.state.fluid.gas);
    }

    /// Half a step of the centrifugal force, which belongs with the gas's coasting on a spherical grid.
    fn swing(&mut self) {
        let (State { model, tile, fluid, .. }, Stepper { boundaries, edges, dual_energy, .. }) =
            (&mut *self.state, &mut *self.work);
        if tile.mesh.spherical && fluid.gas.components == 2 && model.problem().hydro.forces {
            boundaries.fill_velocity(tile, fluid);
            let (gas, dt) = (&mut fluid.gas, 0.5 * self.dt);
            hydro::add_centrifugal_force(&tile.mesh, edges, dt, gas, dual_energy, self.budget);
        }
    }

    /// Finds the pressure and temperature at the end of the step, as they would be without radiation.
    pub(super) fn compress(&mut self) {
        self.work.enter("compression");
        let State { model, tile, fluid, transport, .. } = &mut *self.state;
        if !model.problem().hydro.forces {
            return model.matter.apply_eos(tile, &mut fluid.gas);
        }
        if let Some(tangents) =
            self.work.tangents.as_mut().filter(|_| self.turn == Turn::Waits || transport.is_none())
        {
            return tangents.predict_pressure(&model.matter, tile, 0.5 * self.dt, &mut fluid.gas);
        }
        let solving = transport.as_mut().filter(|_| self.turn != Turn::Waits);
        let predicted = solving
            .map(|transport| &mut transport.predicted_pressure)
            .or(self.work.predicted_pressure.as_mut());
        model.matter.predict_pressure(tile, 0.5 * self.dt, &mut fluid.gas, predicted);
    }

    /// Finds the field of the gas where it now is. The mass that moved fell through the mean of the two fields.
    pub(super) fn update_gravity(&mut self) {
        let State { tile, fluid, gravity: Some(gravity), transport, .. } = &mut *self.state else {
            return;
        };
        self.work.enter("opacities, gravity and time step");
        let (edges, crossings, dual) =
            (&self.work.edges, self.work.advection.crossings(), &mut self.work.dual_energy);
        dual.add_fall(&tile.mesh, edges, crossings, &gravity.acceleration);
        gravity.book_edges(&tile.mesh, edges, crossings, self.budget);
        gravity.accrete(tile, edges, crossings[0]);
        gravity.update(tile, &fluid.gas, transport.as_ref().map(|transport| &transport.trapped), true);
        dual.add_fall(&tile.mesh, edges, crossings, &gravity.acceleration);
        gravity.book_edges(&tile.mesh, edges, crossings, self.budget);
    }
}

impl Stepper {
    /// Finds everything that follows from the fields, for the next step and for output. The radiation's part is
    /// found only when it has just been `solved` for. Unless it starts `afresh`, a step has just found the field of
    /// gravity. Collective.
    pub(super) fn prepare(
        &mut self,
        state: &mut State,
        time: f64,
        solved: bool,
        afresh: bool,
    ) -> Result<(), Fault> {
        self.enter("opacities, gravity and time step");
        self.hold_boundaries(state, time);
        self.trapped.take_if(|_| solved);
        if solved && !afresh {
            state.update_lapse();
        }
        let State { model, tile, fluid, gravity, transport, .. } = state;
        self.edges.suppress_angular_motion(&mut fluid.gas);
        if solved {
            self.boundaries.fill_all(tile, fluid)
        } else {
            self.boundaries.fill_gas(tile, fluid)
        }
        if let Some((physics, transport)) =
            model.radiation.as_ref().zip(transport.as_mut().filter(|_| solved))
        {
            transport.prepare(tile, physics, fluid, time, self.narrow_zones());
        }
        let (gas, transport) = (&fluid.gas, transport.as_ref());
        if let Some(gravity) = gravity.as_mut().filter(|_| solved || afresh) {
            gravity.update(tile, gas, transport.map(|transport| &transport.trapped), afresh);
        }
        let rate = model.problem().hydro.enabled.then(|| {
            let gravity = gravity.as_ref().map(|gravity| &gravity.acceleration);
            let trapped = transport.filter(|transport| transport.pushes).map(|transport| &transport.trapped);
            let (radial, merged) = (self.edges.radial_zones, self.coarsening.as_ref());
            let turning =
                Rotation::of(&tile.mesh, gas, model.tracers.rotation).map_or(0.0, Rotation::fastest_rate);
            max(
                turning,
                hydro::fastest_rate(&tile.mesh, gas, &self.viscosity, gravity, trapped, radial, merged),
            )
        });
        let mixing = turbulence::of(model, tile, gravity.as_ref(), &self.edges, gas)
            .map_or(0.0, |it| it.fastest_rate());
        let fastest = max(mixing, rate.unwrap_or(0.0)).abs();
        tile.agree_on_max([fastest]).map(|[rate]| self.fastest_rate = rate)
    }
}
