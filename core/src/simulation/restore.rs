//! Taking up a run from the contents of a snapshot.

use super::Simulation;
use super::datasets::{Form, block};
use crate::diagnostics::{Records, opening_books};
use crate::error::SetupError;
use crate::hydro::Envelope;
use crate::mesh::{Field, Span};
use crate::model::{Model, perturbation};
use crate::parallel::{Communicator, Decomposition, Tile};
use crate::state::State;
use ndarray::ArrayView3;
use std::sync::Arc;

/// The numbers that every snapshot has. Others start from zero if it lacks them.
const FORMAT_1: &str = "time steps last_step next_step first_mass first_leptons first_energy lost_mass lost_leptons \
    lost_energy newton_iterations jacobian_products retries floors bounced nuclear_time peak_time peak_density peak_ye \
    peak_lepton_fraction peak_entropy peak_shock_mass peak_nue_luminosity max_shock_radius";

/// Reads the block of a dataset that has the given path, offset and shape, in row-major order.
type Reader<'a> = dyn FnMut(&str, &[usize], &[usize]) -> Result<Vec<f64>, String> + 'a;

/// Reads a tile's block of one dataset. If `spreading`, every row is read from the dataset's first.
fn read_block(
    tile: &Tile,
    read: &mut Reader,
    form: Form,
    spreading: bool,
    field: &mut Field,
) -> Result<(), String> {
    let Form { path, faces, groups, .. } = form;
    let ([columns, rows], first) = (block(tile, faces), tile.mesh.offset);
    let (dimensions, values) = (2 + usize::from(groups.is_some()), groups.unwrap_or(0..1));
    let offset = [if spreading { 0 } else { first[1] }, first[0], 0];
    let shape = [if spreading { 1 } else { rows.len() }, columns.len(), values.len()];
    let numbers = read(&path, &offset[..dimensions], &shape[..dimensions])?;
    let stored = ArrayView3::from_shape(shape, &numbers)
        .map_err(|_| format!("{path} does not have the shape of the grid"))?;
    if !numbers.iter().all(|number| number.is_finite()) {
        return Err(format!("{path} holds a value that is not a finite number"));
    }
    field.view_mut([columns, rows, values]).assign(&stored);
    Ok(())
}

impl Simulation {
    /// All of the state that is not in the [`datasets`](Self::datasets), as named numbers. It is the same on
    /// every tile, and must be stored bit for bit.
    pub fn controller(&self) -> Vec<(String, f64)> {
        let (mut clock, mut books, mut records) = (self.state.clock, self.state.books, self.records);
        let numbers = [clock.named(), books.named(), records.named()].into_iter().flatten();
        let mut envelope = self.state.envelope.clone();
        let shells = envelope.iter_mut().flat_map(Envelope::named).map(|(name, value)| (name, *value));
        numbers.map(|(name, value)| (name.to_owned(), value.get())).chain(shells).collect()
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
        let mut state = State::new(model, decomposition, communicator)?;
        let records = load(&mut state, controller, read, false)?;
        Self::begin(state, records)
    }

    /// Like [`restore`](Self::restore), but copies a 1-D run into every row of a 2-D grid with the same x1,
    /// and applies the problem's `[perturbation]`. The books start afresh. Collective.
    pub fn spread(
        model: Arc<Model>,
        decomposition: Decomposition,
        communicator: Box<dyn Communicator>,
        controller: &[(String, f64)],
        read: &mut Reader,
    ) -> Result<Self, SetupError> {
        let mut state = State::new(model, decomposition, communicator)?;
        let (records, State { model, tile, fluid, .. }) =
            (load(&mut state, controller, read, true)?, &mut state);
        if let (Some(noise), gas) = (&model.problem().perturbation, &mut fluid.gas) {
            for zone in tile.mesh.layout.rows().flat_map(Span::zones) {
                gas.density.at_mut(zone)[0] *= perturbation(noise, tile.mesh.place(zone));
                // At its old temperature: degenerate matter has no heat to spare for a change of density.
                let mut thermo = [Default::default()];
                model.matter.eos.states(gas.zones(zone), &mut thermo);
                gas.energy.at_mut(zone)[0] = thermo[0].energy;
            }
            model.matter.apply_eos(tile, gas);
        }
        let mut simulation = Self::begin(state, records)?;
        simulation.state.books = opening_books(&simulation.state);
        Ok(simulation)
    }
}

/// Collective.
fn load(
    state: &mut State,
    numbers: &[(String, f64)],
    read: &mut Reader,
    spreading: bool,
) -> Result<Records, SetupError> {
    let mut records = Records::default();
    let outcome =
        read_numbers(state, &mut records, numbers).and_then(|()| read_fields(state, read, spreading));
    if let (Err(cause), Some(row)) = (outcome, state.tile.mesh.layout.rows().next()) {
        state.tile.report(row, || cause);
    }
    state.tile.agree().map(|()| records).map_err(|fault| SetupError::new("snapshot", fault.cause))
}

fn read_numbers(state: &mut State, records: &mut Records, numbers: &[(String, f64)]) -> Result<(), String> {
    let find = |name: &str| numbers.iter().find(|(stored, _)| stored == name).map(|(_, value)| *value);
    for (name, number) in [state.clock.named(), state.books.named(), records.named()].into_iter().flatten() {
        let stored = find(name).or_else(|| FORMAT_1.split(' ').all(|needed| needed != name).then_some(0.0));
        number.set(stored.filter(|value| value.is_finite()).ok_or(format!("it lacks the number `{name}`"))?);
    }
    for (name, value) in
        state.envelope.iter_mut().flat_map(Envelope::named).filter(|_| state.clock.time > 0.0)
    {
        let stored = find(&name).filter(|value| value.is_finite());
        *value = stored.ok_or("its run had no `envelope` boundary, and one cannot start part of the way")?;
    }
    Ok(())
}

fn read_fields(state: &mut State, read: &mut Reader, spreading: bool) -> Result<(), String> {
    let State { model, tile, fluid, transport, .. } = state;
    for (quantity, field) in fluid.fields_mut() {
        Form::of(model, quantity)
            .into_iter()
            .try_for_each(|form| read_block(tile, read, form, spreading, field))?;
    }
    let trends = transport.iter_mut().flat_map(|transport| &mut transport.implicit.trends);
    let mut trends = Form::of_trends(fluid.radiation.depth()).into_iter().zip(trends);
    trends.try_for_each(|(form, trend)| read_block(tile, read, form, spreading, &mut trend.rates))
}
