//! The radiation's substeps, and what they keep on a tile beside the radiation itself.

use super::implicit::Implicit;
use super::medium::Medium;
use super::terms::diffusion::Faces;
use super::terms::velocity::VelocityTerm;
use super::terms::work::Work;
use super::terms::{boundary, force, pauli};
use super::{Physics, Substep};
use crate::error::Fault;
use crate::hydro::{Fluid, Gas};
use crate::mesh::Field;
use crate::parallel::Tile;

pub(crate) struct Transport {
    pub medium: Medium,
    pub faces: Faces,
    pub implicit: Implicit,
    velocity: VelocityTerm,
    work: Work,
    /// The energy density of radiation that each zone traps.
    pub trapped: Field,
    /// Whether the gas feels the force on the `faces`.
    pub pushes: bool,
    /// The pressure that the gas would have had at the end of the step without this transport.
    pub predicted_pressure: Field,
    /// The largest change that the last solve made to a channel or to T, over the largest value on the grid.
    pub change: f64,
}

impl Transport {
    pub fn new(tile: &Tile, physics: &Physics) -> Self {
        let (layout, channels) = (tile.mesh.layout, &physics.channels);
        Self {
            medium: Medium::new(layout, physics),
            faces: Faces::new(layout, channels.count()),
            implicit: Implicit::new(tile, physics),
            velocity: VelocityTerm::new(layout, channels),
            work: Work::new(layout, channels.count()),
            trapped: Field::new(layout, 1),
            pushes: physics.settings.force,
            predicted_pressure: Field::new(layout, 1),
            change: 0.0,
        }
    }

    /// Finds the opacities, fluxes and force at `time`. The tile's first `radial` zones have no sideways motion. Collective.
    pub fn prepare(&mut self, tile: &Tile, physics: &Physics, fluid: &mut Fluid, time: f64, radial: usize) {
        let (mesh, Self { medium, faces, trapped, .. }) = (&tile.mesh, self);
        medium.update(tile, physics, &fluid.gas, time);
        medium.update_sides(tile, physics, fluid, time);
        faces.update(mesh, physics, medium, &fluid.radiation);
        faces.loosen_rows(mesh, radial);
        let energy = &fluid.radiation;
        force::find_trapped(mesh, &physics.channels, &medium.total, energy, &mut faces.drag, trapped);
        boundary::fill(tile, physics, time, fluid);
        medium.update_lit_sides(tile, physics, fluid, time);
        boundary::conduct(tile, physics, medium, &fluid.radiation, faces);
    }

    /// The work that the gas does on the radiation.
    pub fn shift_in_energy(&mut self, step: &mut Substep) {
        let (mesh, opacity) = (&step.tile.mesh, &self.medium.total);
        step.boundaries.fill_velocity(step.tile, step.fluid);
        self.velocity.measure(step, opacity, &mut self.work);
        self.work.book(step);
        if self.pushes && step.dual_energy.is_conserving() {
            self.work.balance(step, opacity, &self.faces.force, &mut self.velocity.growth);
        }
        self.velocity.apply(mesh.layout, &step.physics.channels, &mut step.fluid.radiation);
        // The first kick did f (v₀ + v)/2 × dt/2, and the radiation has lost f v dt.
        self.add_pushing(step, &step.start.gas, 0.25);
        self.add_pushing(step, &step.fluid.gas, -0.75);
    }

    /// Adds to the work's remainder that of the force in a `share` of the step, at the velocities of this `gas`.
    fn add_pushing(&mut self, step: &Substep, gas: &Gas, share: f64) {
        if self.pushes && step.dual_energy.is_deferring() {
            self.work.add_pushing(&step.tile.mesh, &self.faces.force, gas, share * step.dt);
        }
    }

    pub fn enforce_exclusion(&mut self, step: &mut Substep) {
        pauli::enforce_exclusion(step);
    }

    /// Every species at once, with the gas's temperature and Ye.
    pub fn diffuse_and_collide(&mut self, step: &mut Substep) -> Result<(), Fault> {
        self.implicit.advance(step, &self.medium, &mut self.faces)?;
        pauli::enforce_exclusion(step);
        step.physics.matter.apply_eos(step.tile, &mut step.fluid.gas);
        self.change = self.implicit.learn(step);
        step.tile.agree()
    }

    /// Readies the gas and the force for the second kick.
    pub fn update_force(&mut self, step: &mut Substep) {
        let (mesh, Fluid { gas, radiation, .. }) = (&step.tile.mesh, &mut *step.fluid);
        step.physics.matter.take_back_work(mesh, 0.5 * step.dt, gas, &self.predicted_pressure);
        if self.pushes {
            step.tile.exchange(radiation);
            force::update(mesh, &step.physics.channels, radiation, &mut self.faces);
        }
        self.add_pushing(step, &step.fluid.gas, 0.25);
    }

    /// After that kick, leaves the remainder of the work to the gas.
    pub fn balance_work(&mut self, step: &mut Substep) {
        self.add_pushing(step, &step.fluid.gas, 0.25);
        for row in step.tile.mesh.layout.rows().filter(|_| self.pushes) {
            let Some(deferred) = step.dual_energy.deferred_in(row) else { return };
            self.work.defer_remainder(&step.fluid.gas, row, deferred);
        }
    }
}
