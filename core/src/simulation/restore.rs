//! Taking up a run from the contents of a snapshot.

use super::datasets::{Form, INTENSITY, block};
use super::{Simulation, Worst, one_dimension};
use crate::budget::Budget;
use crate::error::SetupError;
use crate::gravity::Gravity;
use crate::hydro::{Envelope, Quantity};
use crate::mesh::Field;
use crate::model::Model;
use crate::parallel::{Communicator, Decomposition, Tile};
use crate::radiation::Method;
use crate::rows::first_unusable;
use crate::state::{Clock, Counts, Number, State};
use crate::subcycle::Subcycle;
use crate::supernova::Records;
use ndarray::ArrayView3;
use std::sync::Arc;

/// The number that marks a 2-D run which is still in 1-D.
const STILL_1D: &str = "one_ray";
/// Those that mark a run with nuclei, with turbulence, and with rotation.
const BURNING: &str = "burning";
const TURBULENT: &str = "turbulent";
const ROTATING: &str = "rotating";
/// That which marks a run with two moments, and counts the intensities that it has stored.
const TWO_MOMENT: &str = "two_moment_intensities";
/// The starts of the names of a moving mesh's faces along x1: now, and at the last solve of the radiation.
const FACE: &str = "face_";
const SOLVED_FACE: &str = "solved_face_";
/// Those of the tracers' places in 2-D.
const TRACER: [&str; 2] = ["tracer_column_", "tracer_row_"];
/// The numbers that every snapshot has. Others start from zero if it lacks them.
const FORMAT_1: &str = "time steps last_step next_step first_mass first_leptons first_energy lost_mass lost_leptons \
    lost_energy newton_iterations jacobian_products retries floors bounced nuclear_time peak_time peak_density peak_ye \
    peak_lepton_fraction peak_entropy peak_shock_mass peak_nue_luminosity max_shock_radius";

/// Reads the block of a dataset that has the given path, offset and shape, in row-major order.
pub(super) type Reader<'a> = dyn FnMut(&str, &[usize], &[usize]) -> Result<Vec<f64>, String> + 'a;

/// What a snapshot holds beside its datasets.
pub(super) type Numbers = [(String, f64)];

/// What a run remembers beside its state.
pub(super) type Remembered = (Records, Worst);

fn named<'a>(
    clock: &'a mut Clock,
    budget: &'a mut Budget,
    counts: &'a mut Counts,
    (star, worst): &'a mut Remembered,
) -> impl Iterator<Item = (&'static str, &'a mut dyn Number)> {
    let budget = budget.named().map(|(name, value)| (name, value as &mut dyn Number));
    [clock.named(), counts.named(), star.named(), worst.named()].into_iter().flatten().chain(budget)
}

pub(super) fn find(numbers: &Numbers, name: &str) -> Option<f64> {
    numbers.iter().find(|(stored, _)| stored == name).map(|(_, value)| *value)
}

/// Whether they are from after `ejecta.cut_after`.
pub(crate) fn is_cut(numbers: &Numbers) -> bool {
    find(numbers, "cut_time").is_some_and(|time| time > 0.0)
}

/// Reads a block of a dataset, whose `shape` has a last length of one unless it has groups.
pub(super) fn read_values(
    read: &mut Reader,
    form: &Form,
    offset: [usize; 3],
    shape: [usize; 3],
) -> Result<Vec<f64>, String> {
    let (path, dimensions) = (&form.path, 2 + usize::from(form.groups.is_some()));
    let numbers = read(path, &offset[..dimensions], &shape[..dimensions])?;
    if numbers.len() != shape.iter().product::<usize>() {
        return Err(format!("{path} does not have the shape of the grid"));
    } else if !numbers.iter().all(|number| number.is_finite()) {
        return Err(format!("{path} holds a value that is not a finite number"));
    }
    Ok(numbers)
}

/// Reads a tile's block of one dataset.
fn read_block(tile: &Tile, read: &mut Reader, form: Form, field: &mut Field) -> Result<(), String> {
    let ([columns, rows], first, values) =
        (block(tile, form.faces), tile.mesh.offset, form.groups.clone().unwrap_or(0..1));
    let shape = [rows.len(), columns.len(), values.len()];
    let numbers = read_values(read, &form, [first[1], first[0], 0], shape)?;
    field
        .view_mut([columns, rows, values])
        .assign(&ArrayView3::from_shape(shape, &numbers).expect("it has that shape"));
    Ok(())
}

impl Simulation {
    /// All of the state that is not in the [`datasets`](Self::datasets), as named numbers. It is the same on
    /// every tile, and must be stored bit for bit.
    pub fn controller(&self) -> Vec<(String, f64)> {
        let State { mut clock, mut budget, mut counts, .. } = self.state;
        let mut records = (self.star, self.worst);
        let numbers = named(&mut clock, &mut budget, &mut counts, &mut records);
        let mut envelope = self.state.envelope.clone();
        let shells = envelope.iter_mut().flat_map(Envelope::named).map(|(name, value)| (name, *value));
        let gravity = self.state.gravity.as_ref().filter(|_| self.state.clock.unsolved_steps > 0);
        let accelerations = gravity.and_then(Gravity::accelerations).into_iter().flatten().enumerate();
        let accelerations = accelerations.map(|(face, gravity)| (format!("pull_{face}"), gravity));
        let lapses = self.state.radiation.iter().flat_map(|radiation| &radiation.medium.lapse.logarithms);
        let accelerations = accelerations
            .chain(lapses.enumerate().map(|(shell, lapse)| (format!("ln_lapse_{shell}"), *lapse)));
        let solved = self
            .state
            .subcycle
            .iter()
            .filter(|_| self.state.clock.unsolved_steps > 0)
            .flat_map(|it| &it.solved_mesh);
        let has_moved = self.state.model.settings.mesh_moves() || self.faces(0) != self.model().faces(0);
        let meshes =
            solved.map(|mesh| (SOLVED_FACE, mesh)).chain(has_moved.then_some((FACE, &self.state.tile.mesh)));
        let faces = meshes.flat_map(|(name, mesh)| {
            (0..).zip(mesh.grid[0].inner_faces()).map(move |(n, face)| (format!("{name}{n}"), *face))
        });
        let starts = self
            .state
            .envelope
            .iter()
            .filter(|_| has_moved)
            .flat_map(|envelope| envelope.starts.iter().enumerate());
        let faces = faces.chain(starts.map(|(n, start)| (format!("envelope_start_{n}"), *start)));
        let (tracers, fluid) = (&self.state.model.tracers, &self.state.fluid);
        let marks = [
            (STILL_1D, self.plane.is_some()),
            (BURNING, tracers.rest.is_some()),
            (TURBULENT, tracers.turbulence.is_some()),
            (ROTATING, tracers.rotation.is_some()),
        ];
        let marks = marks.into_iter().filter(|mark| mark.1).map(|mark| (mark.0.to_owned(), 1.0));
        numbers
            .map(|(name, value)| (name.to_owned(), value.get()))
            .chain(shells)
            .chain(accelerations)
            .chain(faces)
            .chain(
                (0..)
                    .zip(&self.places)
                    .flat_map(|(n, place)| [0, 1].map(|axis| (format!("{}{n}", TRACER[axis]), place[axis]))),
            )
            .chain(marks)
            .chain(fluid.flux.first().map(|_| (TWO_MOMENT.to_owned(), fluid.intensity.len() as f64)))
            .collect()
    }

    /// Continues a run, on any decomposition, to the same bits as if it had not stopped. Collective.
    ///
    /// `read(path, offset, shape)` gives a block of one of its [`datasets`](Self::datasets), in row-major order.
    pub fn restore(
        model: Arc<Model>,
        decomposition: Decomposition,
        communicator: Box<dyn Communicator>,
        controller: &[(String, f64)],
        read: &mut Reader,
    ) -> Result<Self, SetupError> {
        let (stage, decomposition) = match (&model.after_cut, is_cut(controller)) {
            (_, false) => (model.clone(), decomposition),
            (Some((ejecta, _)), true) => {
                (ejecta.clone(), Decomposition::new(ejecta.problem(), decomposition.tiles())?)
            }
            (None, true) => {
                return Err(SetupError::new(
                    "ejecta.cut_after",
                    "is needed, for the snapshot is from after the cut",
                ));
            }
        };
        let (mut plane, mut records) =
            (State::new(stage, decomposition, communicator)?, Remembered::default());
        let mut line =
            find(controller, STILL_1D).map(|_| one_dimension::state_in_1d(&plane.model)).transpose()?;
        let outcome = load(line.as_mut().unwrap_or(&mut plane), &mut records, controller, read);
        agree(&plane.tile, outcome)?;
        let Some(line) = line else {
            let stored = |name: &'static str| {
                controller.iter().filter(move |it| it.0.starts_with(name)).map(|it| it.1)
            };
            let places: Vec<_> = stored(TRACER[0]).zip(stored(TRACER[1])).map(<[f64; 2]>::from).collect();
            let places = if places.len() == model.parcels.len() { places } else { Vec::new() };
            return Ok(Self { places, ..Self::begin(model, plane, None, records)? });
        };
        let mut simulation = Self::begin(model, line, Some(plane), records)?;
        simulation.map_to_2d_if_due().map(|()| simulation)
    }
}

/// Gives every tile the first one's failure to read. Collective.
pub(super) fn agree(tile: &Tile, outcome: Result<(), String>) -> Result<(), SetupError> {
    if let (Err(cause), Some(row)) = (outcome, tile.mesh.layout.rows().next()) {
        tile.report(row, || cause);
    }
    tile.agree().map_err(|fault| SetupError::new("snapshot", fault.cause))
}

pub(super) fn read_numbers(
    state: &mut State,
    records: &mut Remembered,
    numbers: &Numbers,
) -> Result<(), String> {
    if find(numbers, BURNING).is_some() != state.model.tracers.rest.is_some() {
        return Err("`hydro.burning` cannot change part of the way through a run".to_owned());
    }
    if find(numbers, ROTATING).is_some() != state.model.tracers.rotation.is_some() {
        return Err(
            "`initial.angular_velocity` cannot start or stop a rotation part of the way through a run"
                .to_owned(),
        );
    }
    for (name, number) in named(&mut state.clock, &mut state.budget, &mut state.counts, records) {
        let stored =
            find(numbers, name).or_else(|| FORMAT_1.split(' ').all(|needed| needed != name).then_some(0.0));
        let stored =
            stored.filter(|value| value.is_finite()).ok_or(format!("it lacks the number `{name}`"))?;
        number.set(stored);
        // A count or a flag can hold only some values.
        if number.get() != stored {
            return Err(format!("its number `{name}` cannot be {stored:e}"));
        }
    }
    Ok(())
}

/// Whether a snapshot should have a quantity. Turbulence or two moments may be switched on part of the way, and start
/// from no eddies, or from diffusion's flux along x1.
pub(super) fn is_stored(model: &Model, numbers: &Numbers, quantity: Quantity) -> bool {
    match quantity {
        Quantity::Flux(1) | Quantity::Force(_) => find(numbers, TWO_MOMENT).is_some(),
        _ => {
            model.tracers.turbulence.map(Quantity::Advected) != Some(quantity)
                || find(numbers, TURBULENT).is_some()
        }
    }
}

pub(super) const NO_ENVELOPE: &str =
    "its run had no `envelope` boundary, and one cannot start part of the way";

/// The faces whose names have this `start`, if the snapshot has any.
fn stored_faces(state: &State, numbers: &Numbers, start: &str) -> Result<Option<Vec<f64>>, String> {
    let faces: Vec<f64> = numbers.iter().filter(|(name, _)| name.starts_with(start)).map(|it| it.1).collect();
    let rise = faces.windows(2).all(|ends| ends[0] < ends[1] && (ends[1] - ends[0]).is_finite());
    match faces.len() {
        0 => Ok(None),
        count if count == state.faces(0).len() && rise => Ok(Some(faces)),
        _ => Err("its faces along x1 do not rise, or are not as many as the grid has".to_owned()),
    }
}

pub(super) fn load(
    state: &mut State,
    records: &mut Remembered,
    numbers: &Numbers,
    read: &mut Reader,
) -> Result<(), String> {
    read_numbers(state, records, numbers)?;
    let faces = stored_faces(state, numbers, FACE)?.unwrap_or_else(|| state.model.given_faces.clone());
    state.move_faces(&faces);
    if state.clock.unsolved_steps > 0 {
        let (mut subcycle, mesh) = (Subcycle::new(state.tile.mesh.layout, true), &state.tile.mesh);
        let solved = stored_faces(state, numbers, SOLVED_FACE)?.map(|faces| mesh.moved(&faces));
        subcycle.solved_mesh = solved.or_else(|| state.model.settings.mesh_moves().then(|| mesh.clone()));
        state.subcycle = Some(subcycle);
    }
    let shells = 0..if state.model.settings.redshift { state.centres(0).len() + 2 } else { 0 };
    let State { model, tile, clock, fluid, radiation, subcycle, gravity, envelope, .. } = state;
    if let Some(radiation) = radiation {
        let stored =
            shells.map(|shell| find(numbers, &format!("ln_lapse_{shell}")).filter(|value| value.is_finite()));
        radiation.medium.lapse.logarithms = stored.collect::<Option<_>>().unwrap_or_default();
    }
    if let Some(gravity) = gravity.as_mut().filter(|_| model.settings.gravity.relativistic) {
        gravity.recalled = (0..tile.mesh.grid[0].inner_faces().len())
            .map(|face| find(numbers, &format!("pull_{face}")))
            .collect();
    }
    for (name, value) in envelope.iter_mut().flat_map(Envelope::named).filter(|_| clock.time > 0.0) {
        // A fixed mesh's envelope has fewer shells.
        let unmoved = Some(*value).filter(|_| !name.ends_with("_0"));
        *value = find(numbers, &name).or(unmoved).filter(|value| value.is_finite()).ok_or(NO_ENVELOPE)?;
    }
    for (quantity, field) in fluid.fields_mut().filter(|(quantity, _)| is_stored(model, numbers, *quantity)) {
        Form::of(model, quantity).into_iter().try_for_each(|form| read_block(tile, read, form, field))?;
    }
    let remembers = model
        .radiation
        .as_ref()
        .is_some_and(|it| matches!(it.method, Method::TwoMoment { steady_rays: false }));
    if let Some(count) = find(numbers, TWO_MOMENT).filter(|&count| remembers && count > 0.0) {
        fluid.intensity = read(INTENSITY, &[0], &[count as usize])?;
        if first_unusable(&fluid.intensity).is_some() {
            return Err(format!("{INTENSITY} holds a value that is negative or not a finite number"));
        }
    }
    if find(numbers, TURBULENT).is_some() && model.tracers.turbulence.is_none() {
        // It has been switched off, and its energy becomes heat.
        let mut eddies = Field::new(tile.mesh.layout, 1);
        read_block(tile, read, Form::of_turbulence(), &mut eddies)?;
        crate::rows::add_scaled(1.0, eddies.all(), fluid.gas.energy.all_mut());
    }
    if let Some(subcycle) = subcycle.as_mut().filter(|subcycle| subcycle.is_on && clock.longest_wait > 0.0) {
        for (place, form) in Form::of_subcycle(clock.unsolved_steps > 0) {
            read_block(tile, read, form, subcycle.stored_mut(place))?;
        }
    }
    let predictors = radiation.iter_mut().flat_map(|radiation| &mut radiation.implicit.predictors);
    let mut predictors = Form::of_predictors(fluid.radiation.depth()).into_iter().zip(predictors);
    predictors.try_for_each(|(form, predictor)| read_block(tile, read, form, &mut predictor.rates))
}
