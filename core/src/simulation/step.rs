//! One time step: the paper's flowchart (`sec:oos`).
//!
//! The cycle of substeps is the paper's, entered after the radiation rather than before advection. Compression
//! and advection then use the same velocities for the same time, and a step ends in a consistent state.

use super::{Simulation, State, Transport};
use crate::error::Fault;
use crate::hydro::{self, Outflow};
use crate::math::max;
use crate::radiation::{Walls, enforce_exclusion};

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
        if forced {
            self.accelerate(dt);
            self.dissipate(dt);
            self.compress(dt, outflow);
        }
        if moving {
            self.advect(dt, outflow);
        }
        self.diffuse_and_collide(time, dt, outflow)?;
        self.prepare(end)
    }

    /// Pressure, gravity, curvature and the radiation's force.
    fn accelerate(&mut self, dt: f64) {
        self.enter("forces");
        let gravity = self.gravity.as_ref().map(|gravity| &gravity.acceleration);
        let radiation = super::books::radiation_force(&self.model, self.transport.as_ref());
        hydro::accelerate(&self.tile.mesh, gravity, radiation, dt, &mut self.state.gas);
        self.constrain_velocity();
    }

    /// Artificial viscosity. The heat is the work done at the mean of the velocities before and after.
    fn dissipate(&mut self, dt: f64) {
        let (mesh, gas) = (&self.tile.mesh, &mut self.state.gas);
        self.shear.iter_mut().for_each(|shear| shear.measure(mesh, gas));
        self.viscosity.brake(mesh, dt, gas);
        self.shear.iter().for_each(|shear| shear.apply(mesh, dt, gas));
        self.constrain_velocity();
        for span in self.tile.mesh.layout.rows() {
            self.viscosity.heat(&self.tile.mesh, 0.5 * dt, span, &mut self.state.gas);
        }
    }

    /// The work of compression, on the gas and on the radiation.
    fn compress(&mut self, dt: f64, outflow: &mut Outflow) {
        self.enter("compression");
        self.model.matter.compress(&self.tile, dt, &mut self.state.gas);
        if let (Some(physics), Some(Transport { medium, redshift, .. })) =
            (&self.model.radiation, &mut self.transport)
        {
            let (walls, State { gas, radiation }) = (Walls { tile: &self.tile, physics }, &mut self.state);
            redshift.book(walls, &medium.total, gas, dt, radiation, outflow);
            redshift.apply(walls, &medium.total, gas, dt, radiation);
        }
    }

    /// A sweep in each direction, in alternating order.
    fn advect(&mut self, dt: f64, outflow: &mut Outflow) {
        self.enter("advection");
        if let Some(total) = &mut self.total_energy {
            self.boundaries.fill_pressure(&self.tile, &mut self.state.gas);
            let radiation = super::books::radiation_force(&self.model, self.transport.as_ref());
            total.open(&self.tile.mesh, &self.start.gas, &self.viscosity, radiation, dt, &mut self.state.gas);
        }
        let axes = self.tile.mesh.layout.axes().len();
        for axis in (0..axes).map(|turn| (turn + self.controller.steps as usize) % axes) {
            let State { gas, radiation } = &mut self.state;
            self.boundaries.fill_advected(&self.tile, gas, radiation, self.total_energy.is_some());
            self.advection.sweep(&self.tile.mesh, axis, dt, gas, radiation);
            self.book_advection(axis, dt, outflow);
        }
        self.suppress_angular_motion();
        if let Some(total) = &mut self.total_energy {
            let (tile, gas) = (&self.tile, &mut self.state.gas);
            self.boundaries.fill_velocity(tile, gas);
            total.close(&tile.mesh, gas);
            if let Some(gravity) = &mut self.gravity {
                hydro::fall(&tile.mesh, &self.advection, &gravity.acceleration, gas);
                let trapped = self.transport.as_ref().map(|transport| &transport.faces.trapped);
                gravity.update(tile, &self.model.grid, gas, trapped);
                hydro::fall(&tile.mesh, &self.advection, &gravity.acceleration, gas);
            }
        }
        if let Some(physics) = &self.model.radiation {
            enforce_exclusion(
                Walls { tile: &self.tile, physics },
                &mut self.state.gas,
                &mut self.state.radiation,
                outflow,
            );
        }
        self.model.matter.settle(&self.tile, &mut self.state.gas);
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
        transport.newton.advance(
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
            transport.newton.trend.learn(self.tile.mesh.layout, dt, gas, &self.start.radiation, radiation);
        let [energy_change, energy, temperature_change, temperature] = self.tile.max(changes);
        transport.change = max(energy_change / energy, max(temperature_change / temperature, 0.0));
        self.tile.agree()
    }

    /// Finds everything that follows from the state, for the next step and for output.
    pub(super) fn prepare(&mut self, time: f64) -> Result<(), Fault> {
        self.enter("opacities, gravity and time step");
        self.hold_boundaries(time);
        self.suppress_angular_motion();
        let radial_zones = self.radial_zones();
        let (tile, State { gas, radiation }) = (&self.tile, &mut self.state);
        self.boundaries.fill_all(tile, gas, radiation);
        if let (Some(physics), Some(Transport { medium, faces, .. })) =
            (&self.model.radiation, &mut self.transport)
        {
            let walls = Walls { tile, physics };
            medium.update(tile, physics, gas, time);
            faces.update(&tile.mesh, physics, &medium.total, radiation);
            faces.loosen_rows(&tile.mesh, radial_zones);
            walls.fill(gas, time, radiation);
            walls.conduct(&medium.total, radiation, faces);
        }
        let trapped = self.transport.as_ref().map(|transport| &transport.faces.trapped);
        if let Some(gravity) = &mut self.gravity {
            gravity.update(tile, &self.model.grid, gas, trapped);
        }
        self.fastest_rate = self.find_fastest_rate();
        self.tile.agree()
    }

    fn constrain_velocity(&mut self) {
        self.suppress_angular_motion();
        self.boundaries.fill_velocity(&self.tile, &mut self.state.gas);
    }

    /// The innermost zones are too narrow for motion along x2 at any useful time step.
    fn suppress_angular_motion(&mut self) {
        let zones = self.radial_zones();
        for span in self.tile.mesh.layout.rows().filter(|_| zones > 0) {
            self.state.gas.velocity[1].at_mut(span.part(0..zones)).fill(0.0);
        }
    }
}
