//! Starting from the snapshot of a 1-D run on another grid: in 2-D, on other zones along x1, or both.

use super::datasets::{Form, block};
use super::restore::{
    NO_ENVELOPE, Numbers, Reader, Remembered, agree, find, is_stored, load, read_numbers, read_values,
};
use super::{Simulation, one_dimension};
use crate::diagnostics::initial_budget;
use crate::error::SetupError;
use crate::hydro::Quantity;
use crate::math::interpolate;
use crate::mesh::Remap;
use crate::model::{Model, OVERLAP, first_radii};
use crate::parallel::{Communicator, Decomposition};
use crate::problem::GridMotion;
use crate::state::State;
use crate::subcycle::Subcycle;
use ndarray::{Array2, Axis};
use std::sync::Arc;

impl Simulation {
    /// Like [`restore`](Self::restore), but maps a 1-D run that had these `faces` along x1 to the model's grid, and in 2-D applies the
    /// problem's `[perturbation]` when that is due. The model's faces must lie within them. An adaptive mesh with the same ends keeps their spacing. Mass, lepton number and
    /// radiation are conserved, the gas keeps its temperature, and the budget starts afresh. Collective.
    pub fn from_1d(
        faces: &[f64],
        model: Arc<Model>,
        decomposition: Decomposition,
        communicator: Box<dyn Communicator>,
        controller: &[(String, f64)],
        read: &mut Reader,
    ) -> Result<Self, SetupError> {
        let (mut line, mut records) = (one_dimension::state_in_1d(&model)?, Remembered::default());
        if faces.len() < 2 || !faces.windows(2).all(|zone| zone[0] < zone[1]) {
            return Err(SetupError::new("snapshot", "its faces along x1 do not rise"));
        }
        let (old, new, given) = (faces.len() - 1, model.centres(0).len(), model.problem().grid.axes[0]);
        // The outer edge may have moved into the envelope, whose shells tell where it was.
        let first_edge = find(controller, &format!("envelope_start_{OVERLAP}")).unwrap_or(faces[old]);
        let has_same_ends = faces[0] == given.min && first_edge == given.max;
        if model.settings.grid_motion == GridMotion::Adaptive && has_same_ends {
            let places: Vec<f64> = (0..=old).map(|n| (n * new) as f64).collect();
            line.move_faces(
                &(0..=new).map(|n| interpolate(&places, faces, (n * old) as f64)).collect::<Vec<_>>(),
            );
        } else {
            check_edges(&model, faces)?;
        }
        let outcome = match faces == line.faces(0) {
            true => load(&mut line, &mut records, controller, read).map(|()| line.move_faces(faces)),
            false => load_remapped(&mut line, &mut records, faces, controller, read),
        };
        let mut plane = State::new(model.clone(), decomposition, communicator)?;
        agree(&plane.tile, outcome)?;
        // The radiation forgets what the gas has done since its last solve.
        line.clock.unsolved_steps = 0;
        line.gravity.iter_mut().for_each(|gravity| gravity.recalled = None);
        line.subcycle.iter_mut().for_each(Subcycle::close);
        let mut simulation = if one_dimension::is_still_1d(&plane.model, &line, &records.0) {
            Self::begin(model, line, Some(plane), records)?
        } else {
            one_dimension::map_to_2d(&mut line, &mut plane);
            Self::begin(model, plane, None, records)?
        };
        simulation.state.budget = initial_budget(&simulation.state);
        Ok(simulation)
    }
}

/// Refuses a grid whose edges the `old` faces cannot supply.
fn check_edges(model: &Model, old: &[f64]) -> Result<(), SetupError> {
    let ([low, high], new) = ([old[0], old[old.len() - 1]], model.problem().grid.axes[0]);
    let refuse = |key: &str, rule: &str, edge: f64| {
        Err(SetupError::new(format!("grid.x1.{key}"), format!("{rule} the snapshot's, {edge:e}")))
    };
    match () {
        _ if new.min < low => refuse("min", "cannot be below", low),
        _ if new.max > high => refuse("max", "cannot be above", high),
        _ if new.min != low && model.settings.gravity.is_own() => {
            refuse("min", "holds the mass inside it, so it must be", low)
        }
        _ if new.max != high && model.envelope.is_some() => {
            refuse("max", "has an `envelope` boundary, so it must be", high)
        }
        _ => Ok(()),
    }
}

/// Loads a `line` from a run that had other `faces`. Nothing is expected of its next solve.
fn load_remapped(
    line: &mut State,
    records: &mut Remembered,
    faces: &[f64],
    numbers: &Numbers,
    read: &mut Reader,
) -> Result<(), String> {
    read_numbers(line, records, numbers)?;
    let State { model, tile, clock, fluid, envelope, .. } = line;
    if let Some(envelope) = envelope.as_mut().filter(|_| clock.time > 0.0) {
        let [starts, radii, velocities] = ["start", "radius", "velocity"].map(|name| {
            let stored = (0..).map_while(|n| find(numbers, &format!("envelope_{name}_{n}")));
            stored.take_while(|value| value.is_finite()).collect::<Vec<_>>()
        });
        let starts =
            if starts.is_empty() { first_radii(faces, GridMotion::Fixed, f64::INFINITY) } else { starts };
        (!radii.is_empty() && radii.len() == velocities.len() && radii.len() <= starts.len())
            .then_some(())
            .ok_or(NO_ENVELOPE)?;
        envelope.follow(&starts, &radii, &velocities);
    }
    clock.longest_wait = 0.0;
    let (remap, mut density) =
        (Remap::new(tile.mesh.spherical, faces, tile.mesh.grid[0].inner_faces()), Vec::new());
    for (quantity, field) in fluid.fields_mut().filter(|(quantity, _)| is_stored(model, numbers, *quantity)) {
        for form in Form::of(model, quantity) {
            let (on_faces, groups) = (form.faces == Some(0), form.groups.clone().unwrap_or(0..1));
            let shape = [remap.old_zones() + usize::from(on_faces), groups.len()];
            let old = read_values(read, &form, [0; 3], [1, shape[0], shape[1]])?;
            let old = Array2::from_shape_vec(shape, old).expect("it has that shape");
            for (group, old) in groups.zip(old.axis_iter(Axis(1)).map(|values| values.to_vec())) {
                let new = match quantity {
                    _ if on_faces => remap.on_faces(&old),
                    Quantity::Density if old.iter().any(|&density| density <= 0.0) => {
                        return Err("its density is not positive".to_owned());
                    }
                    Quantity::Density | Quantity::Radiation => remap.means(&old, None),
                    _ => remap.means(&old, Some(&density)),
                };
                let [columns, rows] = block(tile, form.faces);
                field
                    .view_mut([columns, rows, group..group + 1])
                    .iter_mut()
                    .zip(new)
                    .for_each(|(to, value)| *to = value);
                density = if quantity == Quantity::Density { old } else { density };
            }
        }
    }
    for row in tile.mesh.layout.rows() {
        let mut states = vec![Default::default(); row.len];
        model.tracers.normalise(row, &mut fluid.gas.advected);
        model.eos.states(&fluid.gas, row, &mut states);
        fluid
            .gas
            .energy
            .at_mut(row)
            .iter_mut()
            .zip(states)
            .for_each(|(energy, state)| *energy = state.energy);
    }
    model.eos.apply(tile, &mut fluid.gas);
    tile.agree().map_err(|fault| fault.cause)
}
