//! The radiation's substeps, and what they keep on a tile beside the radiation itself.

use super::implicit::Implicit;
use super::interval::{Interval, Strain};
use super::medium::Medium;
use super::terms::diffusion::Faces;
use super::terms::velocity::VelocityTerm;
use super::terms::work::{Stay, Work, add_pushing};
use super::terms::{boundary, force, pauli};
use super::{Physics, Substep, Turn};
use crate::error::Fault;
use crate::hydro::{Fluid, Gas};
use crate::math::max;
use crate::mesh::Field;
use crate::parallel::Tile;
use crate::problem::Limiter;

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
    /// The largest fraction of its energy that a particle on the tile lost in the step. It counts as a change too.
    redshift: f64,
    /// If the gas may take several steps for each solve.
    pub interval: Option<Box<Interval>>,
}

impl Transport {
    pub fn new(tile: &Tile, physics: &Physics) -> Self {
        let (layout, channels) = (tile.mesh.layout, &physics.channels);
        Self {
            medium: Medium::new(layout, physics),
            faces: Faces::new(&tile.mesh, physics),
            implicit: Implicit::new(tile, physics),
            velocity: VelocityTerm::new(layout, physics),
            work: Work::new(layout, channels.count()),
            trapped: Field::new(layout, 1),
            pushes: physics.settings.force,
            predicted_pressure: Field::new(layout, 1),
            change: 0.0,
            redshift: 0.0,
            interval: None,
        }
    }

    /// Finds the opacities, fluxes and force at `time`. The tile's first `radial` zones have no sideways motion,
    /// and in those up to `merged` it is coarsened. Collective.
    pub fn prepare(
        &mut self,
        tile: &Tile,
        physics: &Physics,
        fluid: &mut Fluid,
        time: f64,
        [radial, merged]: [usize; 2],
    ) {
        let (mesh, Self { medium, faces, trapped, .. }) = (&tile.mesh, self);
        medium.update(tile, physics, &fluid.gas, time);
        medium.update_sides(tile, physics, fluid, time);
        faces.update(tile, physics, medium, &fluid.radiation);
        faces.loosen_rows(mesh, 0..radial, 1.0);
        faces.loosen_rows(mesh, radial..merged, 0.5);
        let energy = &fluid.radiation;
        force::find_trapped(mesh, &physics.channels, &medium.total, energy, &mut faces.drag, trapped);
        boundary::fill(tile, physics, time, fluid);
        medium.update_lit_sides(tile, physics, fluid, time);
        boundary::conduct(tile, physics, medium, &fluid.radiation, faces);
    }

    /// Notes the gas for which it has just been prepared, for the steps until the next solve. Collective.
    pub fn open_interval(&mut self, tile: &Tile, gas: &Gas) {
        if let Some(interval) = &mut self.interval {
            tile.exchange(&mut self.trapped);
            interval.open(gas, &self.faces.force);
        }
    }

    /// Between solves, brings the force into line with gas whose density has its ghost zones.
    pub fn hold_force(&mut self, tile: &Tile, physics: &Physics, gas: &Gas) {
        if let Some(interval) = self.interval.as_mut().filter(|_| self.pushes) {
            interval.hold_force(tile, physics, gas, &self.trapped, &mut self.faces.force);
        }
    }

    /// The work that the gas does on the radiation.
    pub fn shift_in_energy(&mut self, step: &mut Substep) {
        // The first kick did f (v₀ + v)/2 × dt/2.
        if let Some(interval) = &mut self.interval {
            interval.add_motion(step);
            self.add_pushing(step, &step.start.gas, 0.25);
            return self.add_pushing(step, &step.fluid.gas, 0.25);
        }
        self.work.clear();
        let force = self.pushes.then_some(&self.faces.force);
        self.velocity.measure(step, &self.medium.total, &self.faces, force, Stay::Wholly, &mut self.work);
        self.redshift = self.velocity.apply(step, &self.medium.lapse, &self.faces, Stay::Wholly);
        self.add_pushing(step, &step.start.gas, 0.25);
        // The radiation has lost f v dt.
        self.add_pushing(step, &step.fluid.gas, -0.75);
    }

    /// The redshift alone, where the gas does no work.
    pub fn shift_by_gravity(&mut self, step: &mut Substep) {
        if self.medium.lapse.is_on() {
            self.velocity.clear();
            self.redshift = self.velocity.apply(step, &self.medium.lapse, &self.faces, Stay::Wholly);
        }
    }

    /// Notes the work of the force in a `share` of the step, at the velocities of this `gas`.
    fn add_pushing(&mut self, step: &Substep, gas: &Gas, share: f64) {
        if self.pushes && step.dual_energy.is_deferring() {
            let work = self.interval.as_mut().map_or(&mut self.work.remainder, |it| &mut it.tally.pushed);
            add_pushing(&step.tile.mesh, &self.faces.force, gas, share * step.dt, work);
        }
    }

    pub fn follow_advection(&mut self, step: &mut Substep) {
        match &mut self.interval {
            Some(interval) => interval.advance_exchange(step),
            None => pauli::enforce_exclusion(step, Stay::Wholly),
        }
    }

    /// Every species at once, with the gas's temperature and Ye.
    pub fn diffuse_and_collide(&mut self, step: &mut Substep) -> Result<(), Fault> {
        match step.turn {
            Turn::Waits => Ok(()),
            Turn::Together => {
                solve(&mut self.implicit, step, &self.medium, &mut self.faces, None)?;
                self.take_stock(step, self.redshift, Strain::default())
            }
            Turn::CatchesUp { since, end, parts, .. } => self.catch_up(step, [since, end], parts),
        }
    }

    /// Finds in one reduction whether a solved `step` has failed anywhere, and how much it changed. The `redshift`
    /// and the `strain` are the tile's.
    fn take_stock(&mut self, step: &Substep, redshift: f64, strain: Strain) -> Result<(), Fault> {
        let [[change, energy], [warming, hottest]] = self.implicit.learn(step);
        let own = [change, energy, warming, hottest, redshift, strain.motion, strain.error];
        let [change, energy, warming, hottest, redshift, motion, error] = step.tile.agree_on_max(own)?;
        self.change = max(max(change / energy, max(warming / hottest, 0.0)), redshift);
        self.interval.iter_mut().for_each(|interval| interval.strain = Strain { motion, error });
        Ok(())
    }

    /// The shift in energy, advection and the solve, for all the steps of an interval.
    fn catch_up(&mut self, step: &mut Substep, [since, end]: [f64; 2], parts: u32) -> Result<(), Fault> {
        let Self { medium, faces, implicit, velocity, work, interval: Some(interval), .. } = self else {
            return Ok(());
        };
        interval.take_back_exchange(step);
        let Gas { energy, ye, temperature, .. } = &step.fluid.gas;
        let ([energy, ye, temperature], force) =
            ([energy, ye, temperature].map(Field::clone), interval.solved_force.clone());
        let (force, dt) = (self.pushes.then_some(&force), (end - since) / f64::from(parts));
        if step.tile.mesh.spherical
            && step.physics.settings.limiter != Limiter::None
            && !step.physics.settings.causal
        {
            faces.linearise(step.tile, &step.fluid.radiation);
        }
        work.clear();
        for done in (0..parts).map(f64::from) {
            let step = &mut step.over(since + done * dt, dt);
            if done > 0.0 {
                step.tile.exchange(&mut step.fluid.radiation);
            }
            interval.catch_up(step, [done, f64::from(parts)], &medium.total, |step, stay| {
                velocity.measure(step, &medium.total, faces, force, stay, work);
                velocity.apply(step, &medium.lapse, faces, stay);
                force.inspect(|force| {
                    add_pushing(&step.tile.mesh, force, &step.fluid.gas, -dt, &mut work.remainder)
                });
            });
            solve(implicit, step, medium, faces, Some(&interval.surplus))?;
        }
        let step = &step.over(since, end - since);
        interval.learn_rates(step, [&energy, &ye], &self.trapped);
        let strain = interval.measure(step, &temperature);
        self.take_stock(step, 0.0, strain)
    }

    /// Readies the gas for the second kick.
    pub fn take_back_work(&mut self, step: &mut Substep) {
        if step.turn != Turn::Waits {
            let (mesh, gas) = (&step.tile.mesh, &mut step.fluid.gas);
            step.physics.matter.take_back_work(mesh, 0.5 * step.dt, gas, &self.predicted_pressure);
        }
    }

    /// And the force. Between solves the density needs its ghost zones.
    pub fn update_force(&mut self, step: &mut Substep) {
        let (mesh, Fluid { gas, radiation, .. }) = (&step.tile.mesh, &mut *step.fluid);
        if step.turn == Turn::Waits {
            self.hold_force(step.tile, step.physics, gas);
        } else if self.pushes {
            step.tile.exchange(radiation);
            force::update(mesh, &step.physics.channels, radiation, &mut self.faces);
        }
        self.add_pushing(step, &step.fluid.gas, 0.25);
    }

    /// After that kick, leaves the remainder of the work to the gas.
    pub fn balance_work(&mut self, step: &mut Substep) {
        self.add_pushing(step, &step.fluid.gas, 0.25);
        if step.turn == Turn::Waits {
            return;
        } else if let Some(interval) = &self.interval {
            crate::rows::add_scaled(1.0, interval.tally.pushed.all(), self.work.remainder.all_mut());
        }
        for row in step.tile.mesh.layout.rows().filter(|_| self.pushes) {
            let Some(deferred) = step.dual_energy.deferred_in(row) else { return };
            self.work.defer_remainder(&step.fluid.gas, row, deferred);
        }
    }
}

/// The implicit terms, with a `surplus` from the explicit ones.
fn solve(
    implicit: &mut Implicit,
    step: &mut Substep,
    medium: &Medium,
    faces: &mut Faces,
    surplus: Option<&Field>,
) -> Result<(), Fault> {
    implicit.advance(step, medium, faces, surplus)?;
    pauli::enforce_exclusion(step, Stay::Wholly);
    step.physics.matter.apply_eos(step.tile, &mut step.fluid.gas);
    Ok(())
}
