//! Taking up a run from the contents of a snapshot.

use super::control::OPTIONAL;
use super::datasets::{GAS, TRENDS, block};
use super::{Model, Simulation, State};
use crate::error::SetupError;
use crate::hydro::Envelope;
use crate::mesh::Field;
use crate::parallel::{Communicator, Decomposition, Tile};
use ndarray::ArrayView3;
use std::ops::Range;
use std::sync::Arc;

/// Reads the block of a dataset that has the given path, offset and shape, in row-major order.
type Reader<'a> = dyn FnMut(&str, &[usize], &[usize]) -> Result<Vec<f64>, String> + 'a;

/// Reads a tile's block of one dataset. If `spreading`, every row is read from the dataset's first.
fn read_block(
    tile: &Tile,
    read: &mut Reader<'_>,
    path: &str,
    faces: Option<usize>,
    groups: Option<Range<usize>>,
    spreading: bool,
    field: &mut Field,
) -> Result<(), String> {
    let ([columns, rows], first) = (block(tile, faces), tile.mesh.offset);
    let (dimensions, values) = (2 + usize::from(groups.is_some()), groups.unwrap_or(0..1));
    let offset = [if spreading { 0 } else { first[1] }, first[0], 0];
    let shape = [if spreading { 1 } else { rows.len() }, columns.len(), values.len()];
    let numbers = read(path, &offset[..dimensions], &shape[..dimensions])?;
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
        let mut controller = self.controller.clone();
        let numbers = controller.named().into_iter().map(|(name, value)| (name.to_owned(), *value));
        let mut envelope = self.envelope.clone();
        numbers
            .chain(envelope.iter_mut().flat_map(Envelope::named).map(|(name, value)| (name, *value)))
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
        read: &mut Reader<'_>,
    ) -> Result<Self, SetupError> {
        let mut simulation = Self::empty(model, decomposition, communicator)?;
        simulation.load(controller, read, false)?;
        simulation.begin()?;
        Ok(simulation)
    }

    /// Like [`restore`](Self::restore), but copies a 1-D run into every row of a 2-D grid with the same x1,
    /// and applies the problem's `[perturbation]`. The books start afresh. Collective.
    pub fn spread(
        model: Arc<Model>,
        decomposition: Decomposition,
        communicator: Box<dyn Communicator>,
        controller: &[(String, f64)],
        read: &mut Reader<'_>,
    ) -> Result<Self, SetupError> {
        let mut simulation = Self::empty(model, decomposition, communicator)?;
        simulation.load(controller, read, true)?;
        let (tile, gas) = (&simulation.tile, &mut simulation.state.gas);
        if let Some(noise) = &simulation.model.problem().perturbation {
            for span in tile.mesh.layout.rows() {
                for n in 0..span.len {
                    gas.density.at_mut(span)[n] *=
                        super::initial::perturbation(noise, tile.mesh.place(span.zone(n)));
                    // At its old temperature: degenerate matter has no heat to spare for a change of density.
                    let mut state = [Default::default()];
                    simulation.model.matter.eos.states(gas.zones(span.zone(n)), &mut state);
                    gas.energy.at_mut(span)[n] = state[0].energy;
                }
            }
            simulation.model.matter.settle(tile, gas);
        }
        simulation.begin()?;
        simulation.open_books();
        Ok(simulation)
    }

    fn load(
        &mut self,
        controller: &[(String, f64)],
        read: &mut Reader<'_>,
        spreading: bool,
    ) -> Result<(), SetupError> {
        let outcome = self.read_state(controller, read, spreading);
        if let (Err(cause), Some(row)) = (outcome, self.tile.mesh.layout.rows().next()) {
            self.tile.report(row, || cause);
        }
        self.tile.agree().map_err(|fault| SetupError::new("snapshot", fault.cause))
    }

    fn read_state(
        &mut self,
        controller: &[(String, f64)],
        read: &mut Reader<'_>,
        spreading: bool,
    ) -> Result<(), String> {
        for (name, value) in self.controller.named() {
            *value = match controller.iter().find(|(stored, _)| stored == name) {
                Some(&(_, stored)) if stored.is_finite() => stored,
                None if OPTIONAL.contains(&name) => 0.0,
                _ => return Err(format!("it lacks the number `{name}`")),
            };
        }
        for (name, value) in
            self.envelope.iter_mut().flat_map(Envelope::named).filter(|_| self.controller.time > 0.0)
        {
            let stored = controller.iter().find(|(stored, value)| *stored == name && value.is_finite());
            *value =
                stored.ok_or("its run had no `envelope` boundary, and one cannot start part of the way")?.1;
        }
        let State { gas, radiation } = &mut self.state;
        for (&(path, _, faces), field) in GAS.iter().zip(gas.fields_mut()) {
            read_block(&self.tile, read, path, faces, None, spreading, field)?;
        }
        let (Some(spectrum), Some(transport)) = (self.model.spectrum(), &mut self.transport) else {
            return Ok(());
        };
        let trend = &mut transport.implicit.trend;
        read_block(
            &self.tile,
            read,
            TRENDS[0],
            None,
            Some(0..spectrum.channels()),
            spreading,
            &mut trend.radiation,
        )?;
        read_block(&self.tile, read, TRENDS[1], None, None, spreading, &mut trend.temperature)?;
        read_block(&self.tile, read, TRENDS[2], None, None, spreading, &mut trend.ye)?;
        for (s, species) in spectrum.species().iter().enumerate() {
            let groups = s * spectrum.groups()..(s + 1) * spectrum.groups();
            read_block(
                &self.tile,
                read,
                &format!("radiation/{}", species.name()),
                None,
                Some(groups),
                spreading,
                radiation,
            )?;
        }
        Ok(())
    }
}
