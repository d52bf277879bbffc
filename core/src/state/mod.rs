//! A run at one time, on one tile. The [step](crate::integrator) changes it, and [diagnostics](crate::diagnostics) read it.

mod numbers;

pub(crate) use numbers::{Number, numbers};

use crate::budget::{Amounts, Budget};
use crate::error::SetupError;
use crate::gravity::{Gravity, metric_potential};
use crate::hydro::{Dilation, Envelope, Fluid, Rotation};
use crate::mesh::{Field, Lapse, Mesh, Span};
use crate::model::Model;
use crate::parallel::{Communicator, Decomposition, Tile};
use crate::radiation::{Physics, Radiation};
use crate::settings::Motion;
use crate::subcycle::Subcycle;
use std::sync::Arc;

numbers! {
    struct Clock {
        time: f64,
        steps: u64,
        last_step: f64,
        /// The longest that the next step may be, whatever the gas would allow.
        next_step: f64,
        /// The longest that it may be made by implicit sound.
        implicit_step: f64,
        /// The steps since the radiation's last solve; and the time of that, or if there are none of the solve before.
        unsolved_steps: u64,
        solved_at: f64,
        /// The longest that a subcycle may be, s. It is zero if each step has its own.
        longest_wait: f64,
        /// The time covered by solves of several steps whose error was large, s.
        strained_time: f64,
    }
}

numbers! {
    /// Sums over the steps so far and over the whole grid, beside the budget.
    struct Counts {
        newton_iterations: u64, jacobian_products: u64, retries: u64,
        /// The times that a zone was held at a floor, and how many of those were the density floor's.
        floors: u64, density_floors: u64,
        /// The mass that has fallen through the inner edge, as if the grid covered the sphere, g.
        accreted_mass: f64,
    }
}

pub(crate) struct State {
    pub model: Arc<Model>,
    /// Its mesh has the positions of the faces.
    pub tile: Tile,
    pub clock: Clock,
    pub budget: Budget,
    pub counts: Counts,
    pub fluid: Fluid,
    pub envelope: Option<Envelope>,
    /// These two follow from the rest, but for the predictors of the solve.
    pub gravity: Option<Gravity>,
    pub radiation: Option<Radiation>,
    /// If there is radiation, and the gas moves.
    pub subcycle: Option<Subcycle>,
}

impl State {
    /// One whose fields are zero.
    pub fn new(
        model: Arc<Model>,
        decomposition: Decomposition,
        communicator: Box<dyn Communicator>,
    ) -> Result<Self, SetupError> {
        let (problem, [across, along], ranks) = (model.problem(), decomposition.tiles(), communicator.size());
        if across * along != ranks || decomposition != Decomposition::new(problem, [across, along])? {
            let message =
                format!("a cut into {across}×{along} tiles does not suit this grid on {ranks} ranks");
            return Err(SetupError::new("grid", message));
        }
        let mesh = Mesh::new(problem.grid.geometry, &model.grid, decomposition.zones_of(communicator.rank()));
        let (layout, channels) = (mesh.layout, model.spectrum().map_or(0, |spectrum| spectrum.channels()));
        let tile = Tile::new(mesh, decomposition, model.settings.is_periodic(), communicator);
        let components = if layout.axes().len() == 2 || problem.initial.v2.is_some() { 2 } else { 1 };
        let flux_axes =
            if model.radiation.as_ref().is_some_and(Physics::evolves_flux) { layout.axes().len() } else { 0 };
        let state = Self {
            clock: Clock { next_step: first_step(&model), ..Clock::default() },
            budget: Budget::default(),
            counts: Counts::default(),
            fluid: Fluid::new(layout, components, channels, model.tracers.count())
                .with_flux(layout, flux_axes),
            envelope: model.envelope.clone(),
            gravity: Gravity::new(&tile, &model.settings.gravity),
            radiation: model.radiation.as_ref().map(|physics| Radiation::new(&tile, physics)),
            subcycle: None,
            tile,
            model,
        };
        Ok(Self { subcycle: state.subcycle_at_start(), ..state })
    }

    pub fn subcycle_at_start(&self) -> Option<Subcycle> {
        let (settings, layout) = (&self.model.settings, self.tile.mesh.layout);
        (self.radiation.is_some() && settings.motion != Motion::Static)
            .then(|| Subcycle::new(layout, settings.limits.gas_steps > 1))
    }

    /// The positions of the whole grid's faces along an axis.
    pub fn faces(&self, axis: usize) -> &[f64] {
        self.tile.mesh.grid[axis].inner_faces()
    }

    pub fn centres(&self, axis: usize) -> &[f64] {
        self.tile.mesh.grid[axis].inner_centres()
    }

    pub fn describe_place(&self, [i, j]: [usize; 2]) -> String {
        let (x1, x2) = (self.centres(0)[i], self.centres(1)[j]);
        match self.centres(1).len() {
            1 => format!("in zone {i} at x1 = {x1:.4e}"),
            _ => format!("in zone ({i}, {j}) at x1 = {x1:.4e}, x2 = {x2:.4e}"),
        }
    }

    /// Takes the lapse, if the radiation feels it, from gravity's last update. Collective.
    pub fn update_lapse(&mut self) {
        if let (true, Some(gravity), Some(radiation)) =
            (self.model.settings.redshift, &self.gravity, &mut self.radiation)
        {
            radiation.medium.lapse =
                Lapse::of(&metric_potential(&self.tile, &self.fluid.gas, gravity.mean_potential()));
        }
    }

    /// That of the gas, if it has any, from gravity's last update.
    pub fn dilation(&self) -> Option<Dilation> {
        let gravity = self.gravity.as_ref().filter(|_| self.model.settings.time_dilation)?;
        Some(Dilation::new(&self.tile.mesh, gravity.mean_potential()))
    }

    /// Swaps a moving mesh with the one that the radiation was last solved on.
    pub fn swap_solved_mesh(&mut self) {
        if let Some(mesh) = self.subcycle.as_mut().and_then(|subcycle| subcycle.solved_mesh.as_mut()) {
            std::mem::swap(mesh, &mut self.tile.mesh);
        }
    }

    /// Puts the whole grid's faces along x1 in other places.
    pub fn move_faces(&mut self, faces: &[f64]) {
        if faces != self.faces(0) {
            self.tile.mesh = self.tile.mesh.moved(faces);
            self.envelope.iter_mut().for_each(|envelope| envelope.follow_edge(&self.tile.mesh));
        }
    }

    /// Whether the gas may take several steps before the next solve.
    pub fn is_subcycled(&self) -> bool {
        self.subcycle.as_ref().is_some_and(|subcycle| subcycle.is_on)
    }

    /// The radiation's force on the gas, if it has one.
    pub fn radiation_force(&self) -> Option<&[Field; 2]> {
        let (physics, radiation) = self.radiation()?;
        physics
            .pushes
            .then(|| self.subcycle.as_ref().map_or(radiation.transport.force(), |it| it.force(radiation)))
    }

    /// What the radiation has in each cm³ of one zone, less what the gas has taken since the last solve.
    #[inline(always)]
    pub fn radiation_in(&self, zone: Span) -> Amounts {
        let totals = |physics: &Physics| physics.channels.totals(self.fluid.radiation.at(zone));
        let held = self.model.radiation.as_ref().map(totals).unwrap_or_default();
        let owed = self
            .subcycle
            .as_ref()
            .filter(|it| it.is_on)
            .map(|subcycle| subcycle.owed(zone))
            .unwrap_or_default();
        let solved = self.subcycle.as_ref().and_then(|subcycle| subcycle.solved_mesh.as_ref());
        let dilution =
            solved.map_or(1.0, |mesh| mesh.volume.row(zone).at(0) / self.tile.mesh.volume.row(zone).at(0));
        Amounts {
            energy: dilution * held.energy - owed.energy,
            leptons: dilution * held.leptons - owed.leptons,
        }
    }

    pub fn rotation(&self) -> Option<Rotation<'_>> {
        Rotation::of(&self.tile.mesh, &self.fluid.gas, self.model.tracers.rotation)
    }

    pub fn radiation(&self) -> Option<(&Physics, &Radiation)> {
        self.model.radiation.as_ref().zip(self.radiation.as_ref())
    }
}

/// Radiation has no stability limit to go by, so its steps start short and grow while little changes.
fn first_step(model: &Model) -> f64 {
    let time = &model.settings.limits;
    let first_zone = (model.faces(0)[1] - model.faces(0)[0]) / crate::constants::LIGHT_SPEED;
    let cautious = if time.end.is_finite() { 1e-6 * time.end } else { first_zone };
    time.first.unwrap_or(if model.radiation.is_some() { cautious } else { 1e100 })
}
