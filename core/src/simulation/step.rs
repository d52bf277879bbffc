//! One time step: the paper's flowchart (`sec:oos`), made second order in time.
//!
//! The cycle of substeps is the paper's, entered in the middle of the acceleration. A step then ends with
//! every field at one time, and the gas is only ever pushed by pressures that the radiation has had its say in.

use super::{Model, Simulation, State, Transport};
use crate::error::Fault;
use crate::hydro::{self, DualEnergy, Forces, Outflow, Sweep};
use crate::math::max;
use crate::mesh::Field;
use crate::radiation::{Radiation, Walls, Work, enforce_exclusion};

/// The two halves of a step's acceleration.
#[derive(Clone, Copy, PartialEq)]
enum Half {
    First,
    Second,
}

/// The radiation's work and force, if the gas is to be charged the remainder of that work.
fn remainder<'a>(
    model: &Model,
    dual: &DualEnergy,
    transport: &'a mut Option<Transport>,
) -> Option<(&'a mut Work, &'a [Field; 2])> {
    let pushing = model.radiation.as_ref().is_some_and(|physics| physics.settings.force);
    let Transport { redshift, faces, .. } = transport.as_mut().filter(|_| pushing && dual.is_deferring())?;
    Some((&mut redshift.work, &faces.force))
}

impl Simulation {
    /// Takes the state from `time` to `end`, which is `dt` later. A failure leaves it in disorder.
    pub(super) fn advance(
        &mut self,
        [time, end]: [f64; 2],
        dt: f64,
        outflow: &mut Outflow,
    ) -> Result<(), Fault> {
        let hydro = &self.model.problem().hydro;
        let (moving, forced) = (hydro.enabled, hydro.enabled && hydro.forces);
        self.edges.add_kinetic_energy(&self.tile.mesh, &self.state.gas, 1.0, &mut outflow.energy);
        if forced {
            self.move_envelope(dt);
            self.start_acceleration(dt, outflow);
            self.shift_radiation(dt, outflow);
        }
        if moving {
            self.advect(end, dt, outflow);
            self.compress(dt);
        }
        self.diffuse_and_collide(time, dt, outflow)?;
        if moving {
            self.update_gravity(outflow);
        }
        if forced {
            self.finish_acceleration(dt, outflow);
        }
        self.prepare(end)?;
        self.edges.add_kinetic_energy(&self.tile.mesh, &self.state.gas, -1.0, &mut outflow.energy);
        Ok(())
    }

    /// The first half of the acceleration, and all of the artificial viscosity.
    fn start_acceleration(&mut self, dt: f64, outflow: &mut Outflow) {
        self.enter("forces");
        self.dual_energy.begin();
        self.kick(Half::First, dt, outflow);
        if let Some(shear) = &mut self.shear {
            self.boundaries.fill_velocity(&self.tile, &mut self.state.gas);
            shear.apply(&self.tile, &self.edges, dt, &mut self.state.gas);
        }
        self.dual_energy.allow_for_heating(self.tile.mesh.layout, &self.start.gas, &self.state.gas);
    }

    /// Half a step of the centrifugal force, which belongs with the gas's coasting on a spherical grid.
    fn fling(&mut self, dt: f64, outflow: &mut Outflow) {
        let (tile, gas) = (&self.tile, &mut self.state.gas);
        if tile.mesh.spherical && gas.components == 2 && self.model.problem().hydro.forces {
            self.boundaries.fill_velocity(tile, gas);
            hydro::fling_outward(&tile.mesh, &self.edges, 0.5 * dt, gas, &mut self.dual_energy, outflow);
        }
    }

    /// The second half, by the forces at the end of the step.
    fn finish_acceleration(&mut self, dt: f64, outflow: &mut Outflow) {
        self.enter("forces");
        let (tile, State { gas, radiation }) = (&self.tile, &mut self.state);
        if let (Some(physics), Some(transport)) = (&self.model.radiation, &mut self.transport) {
            self.model.matter.take_back_work(&tile.mesh, 0.5 * dt, gas, &transport.foreseen_pressure);
            transport.faces.update_force(Walls { tile, physics }, radiation);
        }
        tile.fill_ghosts(&mut [&mut gas.density, &mut gas.pressure], |_, _, _| {});
        if let Some((work, force)) = remainder(&self.model, &self.dual_energy, &mut self.transport) {
            work.add_pushing(&tile.mesh, force, gas, 0.25 * dt);
        }
        self.kick(Half::Second, dt, outflow);
        let (tile, gas) = (&self.tile, &mut self.state.gas);
        if let Some((work, force)) = remainder(&self.model, &self.dual_energy, &mut self.transport) {
            work.add_pushing(&tile.mesh, force, gas, 0.25 * dt);
            for row in tile.mesh.layout.rows() {
                self.dual_energy.owed_in(row).into_iter().for_each(|owed| work.charge(gas, row, owed));
            }
        }
        self.dual_energy.settle_up(&tile.mesh, gas, outflow);
        self.model.matter.settle(tile, gas);
    }

    /// Pressure, gravity and the radiation's force, for half of the step.
    fn kick(&mut self, half: Half, dt: f64, outflow: &mut Outflow) {
        let forces = Forces {
            mesh: &self.tile.mesh,
            edges: &self.edges,
            dt: 0.5 * dt,
            viscosity: (half == Half::First).then_some(self.viscosity),
            gravity: self.gravity.as_ref().map(|gravity| &gravity.acceleration),
            radiation: super::books::radiation_force(&self.model, self.transport.as_ref()),
        };
        self.kick.apply(&forces, &mut self.state.gas, &mut self.dual_energy, outflow);
    }

    /// The work that the gas does on the radiation.
    fn shift_radiation(&mut self, dt: f64, outflow: &mut Outflow) {
        if self.transport.is_some() {
            self.enter("compression");
        }
        if let (Some(physics), Some(Transport { medium, redshift, faces, .. })) =
            (&self.model.radiation, &mut self.transport)
        {
            let (walls, State { gas, radiation }) = (Walls { tile: &self.tile, physics }, &mut self.state);
            self.boundaries.fill_velocity(&self.tile, gas);
            let conserving = physics.settings.force && self.dual_energy.is_conserving();
            redshift.measure(walls, &medium.total, gas, dt, radiation);
            redshift.work.book(walls, gas, dt, outflow);
            if conserving {
                let before = Radiation { energy: radiation, opacity: &medium.total, force: &faces.force };
                redshift.balance(walls, before, gas, dt);
            }
            redshift.apply(walls, radiation);
        }
        // The first kick did f (v₀ + v)/2 × dt/2, and the radiation has paid f v dt.
        if let Some((work, force)) = remainder(&self.model, &self.dual_energy, &mut self.transport) {
            work.add_pushing(&self.tile.mesh, force, &self.start.gas, 0.25 * dt);
            work.add_pushing(&self.tile.mesh, force, &self.state.gas, -0.75 * dt);
        }
    }

    /// A sweep in each direction, in alternating order.
    fn advect(&mut self, end: f64, dt: f64, outflow: &mut Outflow) {
        self.enter("advection");
        self.fling(dt, outflow);
        let (tile, axes) = (&self.tile, self.tile.mesh.layout.axes().len());
        let expansion = self.model.problem().hydro.forces.then(|| self.model.matter.expansion());
        for axis in (0..axes).map(|turn| (turn + self.controller.steps as usize) % axes) {
            let State { gas, radiation } = &mut self.state;
            self.boundaries.fill_advected(tile, &self.start.gas, gas, radiation);
            let sweep = Sweep { tile, mesh: &tile.mesh, edges: &self.edges, axis, dt, expansion };
            self.advection.sweep(&sweep, gas, radiation, &mut self.dual_energy, outflow);
            self.book_advection(axis, outflow);
        }
        self.fling(dt, outflow);
        self.hold_boundaries(end);
        let (tile, State { gas, radiation }) = (&self.tile, &mut self.state);
        self.boundaries.impose(&self.edges, gas);
        if let Some(physics) = &self.model.radiation {
            enforce_exclusion(Walls { tile, physics }, gas, radiation, outflow);
        }
    }

    /// Finds the pressure and temperature at the end of the step, as they would be without radiation.
    fn compress(&mut self, dt: f64) {
        self.enter("compression");
        let (tile, matter, gas) = (&self.tile, &self.model.matter, &mut self.state.gas);
        if !self.model.problem().hydro.forces {
            return matter.settle(tile, gas);
        }
        let advance = self.transport.as_mut().map(|transport| &mut transport.foreseen_pressure);
        matter.foresee_pressure(tile, 0.5 * dt, gas, advance);
    }

    /// Every species at once, with the gas's temperature and Ye.
    fn diffuse_and_collide(&mut self, time: f64, dt: f64, outflow: &mut Outflow) -> Result<(), Fault> {
        self.tile.agree()?;
        if self.transport.is_some() {
            self.enter("radiation solve");
        }
        let (Some(physics), Some(transport)) = (&self.model.radiation, &mut self.transport) else {
            return Ok(());
        };
        let (walls, State { gas, radiation }) = (Walls { tile: &self.tile, physics }, &mut self.state);
        transport.implicit.advance(
            walls,
            &transport.medium,
            &mut transport.faces,
            [time, dt],
            gas,
            &self.start.radiation,
            radiation,
            outflow,
        )?;
        enforce_exclusion(walls, gas, radiation, outflow);
        self.model.matter.settle(&self.tile, gas);
        let changes =
            transport.implicit.trend.learn(self.tile.mesh.layout, dt, gas, &self.start.radiation, radiation);
        let [energy_change, energy, temperature_change, temperature] = self.tile.max(changes);
        transport.change = max(energy_change / energy, max(temperature_change / temperature, 0.0));
        self.tile.agree()
    }

    /// Finds the field of the gas where it now is. The mass that moved fell through the mean of the two fields.
    fn update_gravity(&mut self, outflow: &mut Outflow) {
        if self.gravity.is_some() {
            self.enter("opacities, gravity and time step");
        }
        let Some(gravity) = &mut self.gravity else { return };
        let (tile, edges, advection) = (&self.tile, &self.edges, &self.advection);
        self.dual_energy.add_fall(&tile.mesh, edges, advection, &gravity.acceleration);
        gravity.book_edges(&tile.mesh, edges, advection, outflow);
        gravity.accrete(tile, &self.model.grid, edges, advection);
        let trapped = self.transport.as_ref().map(|transport| &transport.faces.trapped);
        gravity.update(tile, &self.model.grid, &self.state.gas, trapped);
        self.dual_energy.add_fall(&tile.mesh, edges, advection, &gravity.acceleration);
        gravity.book_edges(&tile.mesh, edges, advection, outflow);
    }

    /// Finds everything that follows from the state, for the next step and for output.
    pub(super) fn prepare(&mut self, time: f64) -> Result<(), Fault> {
        self.enter("opacities, gravity and time step");
        self.hold_boundaries(time);
        let (tile, State { gas, radiation }) = (&self.tile, &mut self.state);
        self.edges.suppress_angular_motion(gas);
        self.boundaries.fill_all(tile, gas, radiation);
        if let (Some(physics), Some(Transport { medium, faces, .. })) =
            (&self.model.radiation, &mut self.transport)
        {
            let walls = Walls { tile, physics };
            medium.update(tile, physics, gas, time);
            medium.update_sides(walls, gas, radiation, time);
            faces.update(&tile.mesh, physics, medium, radiation);
            faces.loosen_rows(&tile.mesh, self.edges.radial_zones);
            walls.fill(gas, time, radiation);
            medium.update_sides_at_walls(walls, gas, radiation, time);
            walls.conduct(medium, radiation, faces);
        }
        let trapped = self.transport.as_ref().map(|transport| &transport.faces.trapped);
        if let Some(gravity) = &mut self.gravity {
            gravity.update(tile, &self.model.grid, gas, trapped);
        }
        self.fastest_rate = self.find_fastest_rate();
        self.tile.agree()
    }
}
