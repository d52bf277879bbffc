//! A run in two stages: a collapse with neutrinos, and after `ejecta.cut_after` its ejecta with photons.

use super::Simulation;
use crate::budget::Term;
use crate::diagnostics::{self, totals};
use crate::error::SetupError;
use crate::gravity::wedges_in_sphere;
use crate::integrator::Stepper;
use crate::matter::sound_speed_squared;
use crate::model::{self, Inputs, Model, Star};
use crate::parallel::{Alone, Communicator, Decomposition};
use crate::radiation::Sampler;
use crate::star::Profile;
use crate::state::{Clock, State};
use crate::supernova::{self, Records, cut};
use std::sync::Arc;

/// The model of the ejecta of a `model`, whose star is this `whole`.
pub(super) fn ejecta_model(model: &Model, whole: &Profile) -> Result<Model, SetupError> {
    let problem = model.problem().after_cut(whole.outer_radius());
    let eos = model::equation_of_state(&problem, None)?;
    Model::build(problem, eos, Star { surface: model.surface, ..Star::default() }, Inputs::default())
}

/// The columns of the history that either stage of a `model` has, or none if it has one stage.
pub(super) fn columns(model: &Arc<Model>) -> Result<Vec<String>, SetupError> {
    let (Some((ejecta, _)), mut columns) = (&model.after_cut, Vec::new()) else { return Ok(Vec::new()) };
    for model in [model, ejecta] {
        let mut state =
            State::new(model.clone(), Decomposition::new(model.problem(), [1, 1])?, Box::new(Alone))?;
        state
            .tile
            .mesh
            .layout
            .rows()
            .for_each(|row| model::fill(model, &state.tile, row, None, 0.0, &mut state.fluid));
        Stepper::begin(&mut state)?;
        let row =
            [diagnostics::history(&state), supernova::history(model.problem(), &state, &Records::default())];
        for (name, _) in row.concat() {
            if !columns.contains(&name) {
                columns.push(name);
            }
        }
    }
    Ok(columns)
}

/// Gives a `state` these `zones`, with their photons in equilibrium.
fn fill(state: &mut State, zones: &cut::Zones) {
    state.move_faces(&zones.faces);
    let State { model, tile, fluid, clock, .. } = state;
    for row in tile.mesh.layout.rows() {
        let (gas, first, mut states) =
            (&mut fluid.gas, tile.mesh.offset[0], vec![Default::default(); row.len]);
        let fields = [&mut gas.density, &mut gas.temperature, &mut gas.ye];
        for (field, values) in fields.into_iter().zip([&zones.density, &zones.temperature, &zones.ye]) {
            field.at_mut(row).copy_from_slice(&values[first..][..row.len]);
        }
        gas.velocity[0].at_mut(row.faces(0)).copy_from_slice(&zones.velocity[first..][..=row.len]);
        row.zones().zip(&zones.nuclei[first..]).for_each(|(zone, nuclei)| gas.set_nuclei(zone, *nuclei));
        model.eos.states(gas, row, &mut states);
        for (zone, state) in row.zones().zip(states) {
            (gas.energy.at_mut(zone)[0], gas.pressure.at_mut(zone)[0]) = (state.energy, state.pressure);
            gas.sound_speed_squared.at_mut(zone)[0] = sound_speed_squared(gas.density.row(zone)[0], &state);
        }
        for physics in model.radiation.iter() {
            let at = Sampler::new(&physics.channels, &tile.mesh, gas, row, clock.time);
            physics.fill_equilibrium(at, fluid.radiation.at_mut(row));
        }
    }
}

impl Simulation {
    /// Cuts the neutron star out, if it is time. The budget counts what leaves with it, and the star that comes in from beyond the
    /// grid; what the new zones lose is an error. Collective.
    pub(super) fn cut_if_due(&mut self) -> Result<(), SetupError> {
        let (old, records) = (&mut self.state, &mut self.star);
        let Some((model, star)) = old.model.after_cut.clone().filter(|_| cut::is_due(old, records)) else {
            return Ok(());
        };
        let (before, cut, wedges) =
            (totals(old), cut::cut(old, records, &star), wedges_in_sphere(&old.tile.mesh));
        let decomposition = Decomposition::new(model.problem(), old.tile.decomposition.tiles())?;
        let communicator =
            std::mem::replace(&mut old.tile.communicator, Box::new(Alone) as Box<dyn Communicator>);
        let mut new = State::new(model, decomposition, communicator)?;
        let Clock { time, steps, last_step, .. } = old.clock;
        new.clock = Clock {
            time,
            steps,
            last_step,
            solved_at: time,
            strained_time: old.clock.strained_time,
            ..new.clock
        };
        (new.budget, new.counts) = (old.budget, old.counts);
        new.counts.accreted_mass = cut.remnant - cut::radiated_mass(records);
        for (term, amount) in [
            (Term::MassLost, before.mass - cut.mass / wedges),
            (Term::LeptonsLost, before.leptons - cut.amounts.leptons / wedges),
            (Term::EnergyLost, before.energy() - (cut.amounts.energy + cut.offset) / wedges),
            (Term::MatterOffset, cut.offset / wedges),
            (Term::AngularMomentumLost, before.angular_momentum),
        ] {
            new.budget.terms[term] += amount;
        }
        fill(&mut new, &cut.zones);
        let stepper = Stepper::begin(&mut new).inspect_err(|_| {
            std::mem::swap(&mut old.tile.communicator, &mut new.tile.communicator);
        })?;
        (records.cut_time, records.cut_mass) = (time, cut.remnant);
        let observer = std::mem::replace(&mut self.stepper, stepper).observer;
        self.stepper.observer = observer;
        self.state = new;
        Ok(())
    }

    /// A `row` of one stage in the columns of both, with NaN in the other's. No light leaves before the cut.
    pub(super) fn in_all_columns(&self, row: Vec<(String, f64)>) -> Vec<(String, f64)> {
        let value = |name: &String| {
            let absent = if name == "bolometric_luminosity" { 0.0 } else { f64::NAN };
            (name.clone(), row.iter().find(|column| column.0 == *name).map_or(absent, |column| column.1))
        };
        let others = row.iter().filter(|column| !self.columns.contains(&column.0)).cloned();
        self.columns.iter().map(value).chain(others).collect()
    }
}
