//! What steps need beside the state. None of it outlasts a restart.

use super::forcing::Forcing;
use crate::budget::Amounts;
use crate::hydro::{
    Advection, Boundaries, Coarsening, DualEnergy, Edges, Fluid, Kick, Shear, Tangents, Viscosity,
};
use crate::math::max;
use crate::mesh::Field;
use crate::problem::{EnergyForm, GasBoundary, GravityKind};
use crate::state::State;

pub(crate) struct Stepper {
    /// The fields at the start of the step, to which a failed one returns.
    pub(super) start: Fluid,
    pub(super) boundaries: Boundaries,
    pub(super) edges: Edges,
    /// The time for which the values at `fixed` boundaries were found.
    pub(super) held_at: f64,
    pub(super) advection: Advection,
    pub(super) viscosity: Viscosity,
    pub(super) shear: Option<Shear>,
    pub(super) kick: Kick,
    /// In gas that rotates, gravity and the centrifugal acceleration together.
    pub(super) pull: Option<[Field; 2]>,
    pub(super) coarsening: Option<Coarsening>,
    pub(super) dual_energy: DualEnergy,
    /// For the steps in which the radiation waits, unless the gas is ideal; and for deleptonisation without it.
    /// Heated gas has none.
    pub(super) tangents: Option<Tangents>,
    /// With `hydro.heating`, the pressure that the gas would have had without it.
    pub(super) predicted_pressure: Option<Field>,
    pub(super) forcing: Forcing,
    /// What turbulence mixes of the radiation, once that has been found since the last solve.
    pub(super) trapped: Option<Amounts<Field>>,
    /// The zones that the density floor has raised in this step.
    pub(super) raised_zones: u64,
    /// The rate that sets the gas's time step, 1/s.
    pub(super) fastest_rate: f64,
    /// Hears the name of each phase as it begins.
    pub observer: Option<Box<dyn FnMut(&'static str)>>,
}

impl Stepper {
    /// Collective.
    pub fn new(state: &State) -> Self {
        let State { model, tile, fluid, .. } = state;
        let (problem, hydro, layout) = (model.problem(), &model.problem().hydro, tile.mesh.layout);
        let blank =
            || Fluid::new(layout, fluid.gas.components, fluid.radiation.depth(), fluid.gas.advected.len());
        let kinds = problem.boundaries.each_ref().map(|sides| sides.each_ref().map(|side| side.gas));
        let holds = [GasBoundary::Fixed, GasBoundary::Envelope]
            .iter()
            .any(|kind| kinds.as_flattened().contains(kind));
        let conserving = hydro.energy == EnergyForm::Total && hydro.forces;
        let deferring =
            tile.mesh.is_curved() || problem.gravity.kind != GravityKind::None || state.interval().is_some();
        let sheared = hydro.shear_viscosity > 0.0 && layout.axes().len() == 2;
        let merging =
            hydro.angular_coarsening && hydro.forces && tile.mesh.spherical && problem.is_closed_in_x2();
        let merged_within =
            if merging && layout.axes().len() == 2 { Coarsening::reach(&tile.mesh) } else { 0.0 };
        let edges = Edges::new(tile, kinds, hydro.radial_zones);
        Self {
            start: fluid.clone(),
            boundaries: Boundaries {
                kinds,
                held: holds.then(blank),
                enveloped: model.tracers.given,
                rotation: model.tracers.rotation,
            },
            edges,
            held_at: f64::NAN,
            advection: Advection::new(layout, fluid, ye_varies(state)),
            viscosity: Viscosity {
                quadratic: hydro.viscosity,
                linear: hydro.linear_viscosity,
                merged_within,
            },
            shear: sheared.then(|| Shear::new(layout, hydro.shear_viscosity)),
            kick: Kick::new(layout),
            pull: model.tracers.rotation.map(|_| [(); 2].map(|()| Field::new(layout, 1))),
            coarsening: merging.then(|| Coarsening::new(tile, edges.radial_zones)).flatten(),
            dual_energy: DualEnergy::new(layout, conserving, model.matter.ideal.is_some(), deferring),
            tangents: (state.interval().is_some() && model.matter.ideal.is_none()
                || hydro.ye_of_density.is_some())
            .then(|| Tangents::new(layout))
            .filter(|_| hydro.heating.is_none()),
            predicted_pressure: (hydro.heating.is_some() && hydro.enabled && hydro.forces)
                .then(|| Field::new(layout, 1)),
            forcing: Forcing::new(model),
            trapped: None,
            raised_zones: 0,
            fastest_rate: 0.0,
            observer: None,
        }
    }

    /// Where the tile's radial zones end, and where its merged ones do.
    pub(super) fn narrow_zones(&self) -> [usize; 2] {
        [self.edges.radial_zones, self.coarsening.as_ref().map_or(0, |coarsening| coarsening.columns.end)]
    }

    pub(super) fn enter(&mut self, phase: &'static str) {
        self.observer.iter_mut().for_each(|observer| observer(phase));
    }
}

/// Whether Ye differs between zones, or could come to. Collective.
fn ye_varies(State { model, tile, fluid, .. }: &State) -> bool {
    let values = || tile.mesh.layout.rows().flat_map(|row| fluid.gas.ye.row(row));
    let [highest, negated_lowest] =
        tile.max([1.0, -1.0].map(|sign| values().fold(-1.0, |most, ye| max(sign * ye, most))));
    let leptonic = model.radiation.as_ref().is_some_and(|physics| physics.channels.leptonic);
    let leptonic = leptonic || model.problem().hydro.ye_of_density.is_some();
    let given = model.problem().initial.ye.as_ref().is_some_and(|ye| ye.as_constant() != Some(highest));
    leptonic || given || model.star.is_some() || highest != -negated_lowest
}
