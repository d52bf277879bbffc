//! A run: its state on one tile, and everything that can be asked of it.

mod books;
mod control;
mod datasets;
mod digest;
mod envelope;
mod history;
mod initial;
mod model;
mod progenitor;
mod remnant;
mod restore;
mod star;
mod step;
mod warnings;

pub use datasets::Dataset;
pub use history::{Bounce, Summary};
pub use model::{Inputs, Model};

use crate::error::{Fault, KEY_END, SetupError};
use crate::gravity::Gravity;
use crate::hydro::{Advection, Boundaries, DualEnergy, Edges, Envelope, Gas, Kick, Shear, Viscosity};
use crate::mesh::{Field, Mesh};
use crate::parallel::{Alone, Communicator, Decomposition, Tile};
use crate::problem::{EnergyForm, GasBoundary, GravityKind};
use crate::radiation::{Faces, Implicit, Medium, Redshift};
use control::Controller;
use std::sync::Arc;

/// The fields that evolve. With the [`Controller`] and the solver's trend they are the whole state.
#[derive(Clone)]
struct State {
    gas: Gas,
    /// Empty without radiation.
    radiation: Field,
}

/// What the radiation needs on a tile beside its state.
struct Transport {
    medium: Medium,
    faces: Faces,
    redshift: Redshift,
    implicit: Implicit,
    /// The pressure that the gas would have had at the end of the step without this transport.
    foreseen_pressure: Field,
    /// The largest change that the last solve made to a channel or to T, over the largest value on the grid.
    change: f64,
}

/// One tile of a run.
///
/// With several tiles, each has its own `Simulation`. Methods marked *collective* must be called on all of
/// them in the same order, and give all of them the same result.
///
/// ```
/// use nurad_core::{Inputs, Model, Simulation, problem::Problem};
///
/// let text = r#"
///     grid.x1 = { min = 0, max = 1, zones = 100 }
///     initial = { density = "if(x1 < 0.5, 1, 0.125)", pressure = "if(x1 < 0.5, 1, 0.1)" }
///     time.end = 0.2
/// "#;
/// let model = Model::new(Problem::parse(text, &[])?, Inputs::default())?;
/// let mut simulation = Simulation::alone(model)?;
/// while !simulation.finished() {
///     simulation.step()?;
/// }
/// assert_eq!(simulation.time(), 0.2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Simulation {
    model: Arc<Model>,
    tile: Tile,
    state: State,
    controller: Controller,
    /// The state at the start of the step, to which a failed one returns.
    start: State,
    boundaries: Boundaries,
    edges: Edges,
    envelope: Option<Envelope>,
    /// The time for which the values at `fixed` boundaries were found.
    held_at: f64,
    advection: Advection,
    viscosity: Viscosity,
    shear: Option<Shear>,
    kick: Kick,
    dual_energy: DualEnergy,
    gravity: Option<Gravity>,
    transport: Option<Transport>,
    /// The rate that sets the gas's time step, 1/s.
    fastest_rate: f64,
    observer: Option<Box<dyn FnMut(&'static str)>>,
}

impl Simulation {
    /// Starts one tile of a run. Collective.
    pub fn new(
        model: Arc<Model>,
        decomposition: Decomposition,
        communicator: Box<dyn Communicator>,
    ) -> Result<Self, SetupError> {
        let mut simulation = Self::empty(model, decomposition, communicator)?;
        for span in simulation.tile.mesh.layout.rows() {
            initial::fill(&simulation.model, &simulation.tile, span, None, 0.0, &mut simulation.state);
        }
        simulation.begin()?;
        simulation.open_books();
        simulation.keep_watch();
        Ok(simulation)
    }

    /// Starts a run that has a single tile.
    pub fn alone(model: Arc<Model>) -> Result<Self, SetupError> {
        let decomposition = Decomposition::new(model.problem(), [1, 1])?;
        Self::new(model, decomposition, Box::new(Alone))
    }

    fn empty(
        model: Arc<Model>,
        decomposition: Decomposition,
        communicator: Box<dyn Communicator>,
    ) -> Result<Self, SetupError> {
        let (problem, [across, along]) = (model.problem(), decomposition.tiles());
        if across * along != communicator.size()
            || decomposition != Decomposition::new(problem, [across, along])?
        {
            let message = format!(
                "a cut into {across}×{along} tiles does not suit this grid on {} ranks",
                communicator.size()
            );
            return Err(SetupError::new("grid", message));
        }
        let mesh = Mesh::new(problem.grid.geometry, &model.grid, decomposition.zones_of(communicator.rank()));
        let (layout, channels) = (mesh.layout, model.spectrum().map_or(0, |spectrum| spectrum.channels()));
        let tile = Tile::new(mesh, decomposition, model::periodic(problem), communicator);
        let components = if layout.axes().len() == 2 || problem.initial.v2.is_some() { 2 } else { 1 };
        let state = || State { gas: Gas::new(layout, components), radiation: Field::new(layout, channels) };
        let kinds = problem.boundaries.each_ref().map(|sides| sides.each_ref().map(|side| side.gas));
        let held = kinds
            .as_flattened()
            .iter()
            .any(|kind| matches!(kind, GasBoundary::Fixed | GasBoundary::Envelope))
            .then(state)
            .map(|held| (held.gas, held.radiation));
        let transport = model.radiation.as_ref().map(|physics| Transport {
            medium: Medium::new(layout, physics),
            faces: Faces::new(layout, channels),
            redshift: Redshift::new(&tile.mesh, &physics.channels),
            implicit: Implicit::new(&tile, physics),
            foreseen_pressure: Field::new(layout, 1),
            change: 0.0,
        });
        Ok(Self {
            state: state(),
            controller: Controller::new(&model),
            start: state(),
            boundaries: Boundaries { kinds, held },
            edges: Edges::new(&tile, kinds, problem.hydro.radial_zones),
            envelope: model.envelope.clone(),
            held_at: f64::NAN,
            advection: Advection::new(layout, channels),
            viscosity: Viscosity {
                quadratic: problem.hydro.viscosity,
                linear: problem.hydro.linear_viscosity,
            },
            shear: (problem.hydro.shear_viscosity > 0.0 && layout.axes().len() == 2)
                .then(|| Shear::new(layout, problem.hydro.shear_viscosity)),
            kick: Kick::new(layout),
            dual_energy: DualEnergy::new(
                layout,
                problem.hydro.energy == EnergyForm::Total && problem.hydro.forces,
                model.matter.ideal.is_some(),
                tile.mesh.is_curved() || problem.gravity.kind != GravityKind::None,
            ),
            gravity: Gravity::new(&tile, &model.grid, &problem.gravity),
            transport,
            fastest_rate: 0.0,
            observer: None,
            tile,
            model,
        })
    }

    /// Readies a state that was just made or read for its first step.
    fn begin(&mut self) -> Result<(), SetupError> {
        let blame = |model: &Model, fault: Fault, key: &str| {
            let (key, cause) = fault.cause.split_once(KEY_END).unwrap_or((key, &fault.cause));
            SetupError::new(key, format!("{cause}, {}", model.describe_place(fault.zone)))
        };
        self.gravity.iter_mut().for_each(|gravity| gravity.accreted = self.controller.accreted_mass);
        self.hold_boundaries(self.controller.time);
        self.tile.agree().map_err(|fault| blame(&self.model, fault, "initial"))?;
        self.prepare(self.controller.time).map_err(|fault| {
            let key = if fault.cause.contains("boundary") { "boundaries" } else { "opacity" };
            blame(&self.model, fault, key)
        })?;
        self.tile.take_floors();
        self.advection.ye_varies = self.ye_varies();
        self.note_frozen_gas();
        Ok(())
    }

    /// Whether Ye differs between zones, or could come to.
    fn ye_varies(&self) -> bool {
        let values = || self.tile.mesh.layout.rows().flat_map(|span| self.state.gas.ye.row(span));
        let [highest, negated_lowest] = self
            .tile
            .max([1.0, -1.0].map(|sign| values().fold(-1.0, |most, ye| crate::math::max(sign * ye, most))));
        let (leptonic, initial) = (
            self.model.radiation.as_ref().is_some_and(|physics| physics.channels.leptonic),
            &self.model.problem().initial,
        );
        let given = self.model.star.is_some()
            || initial.ye.as_ref().is_some_and(|ye| ye.as_constant() != Some(highest));
        leptonic || given || highest != -negated_lowest
    }

    /// What is being run.
    pub fn model(&self) -> &Arc<Model> {
        &self.model
    }

    /// Calls `observer` with the name of each phase of a step as it begins, for those who have a clock.
    pub fn observe(&mut self, observer: Box<dyn FnMut(&'static str)>) {
        self.observer = Some(observer);
    }

    fn enter(&mut self, phase: &'static str) {
        if let Some(observer) = &mut self.observer {
            observer(phase);
        }
    }
}

#[cfg(test)]
impl Simulation {
    pub(crate) fn radiation_parts(
        &self,
    ) -> (&Tile, &crate::radiation::Physics, &Medium, &Faces, &Gas, &Field) {
        let (physics, transport) = (self.model.radiation.as_ref().unwrap(), self.transport.as_ref().unwrap());
        (&self.tile, physics, &transport.medium, &transport.faces, &self.state.gas, &self.state.radiation)
    }
}
