//! The place of [`Turbulence`] in a step.

use super::Step;
use crate::budget::Amounts;
use crate::gravity::Gravity;
use crate::hydro::{Edges, Gas};
use crate::mesh::{Field, Span};
use crate::model::Model;
use crate::parallel::Tile;
use crate::sources::Turbulence;
use crate::state::State;

/// The model's turbulence in this `gas`, if it has any.
pub(super) fn of<'a>(
    model: &'a Model,
    tile: &'a Tile,
    gravity: Option<&'a Gravity>,
    edges: &'a Edges,
    gas: &'a Gas,
) -> Option<Turbulence<'a>> {
    let (mixing_length, place) = (model.settings.mixing_length?, model.tracers.turbulence?);
    Some(Turbulence {
        mixing_length,
        place,
        tile,
        nuclear: model.nuclear.as_ref().map(|_| &model.eos),
        edges,
        gas,
        gravity: &gravity?.acceleration[0],
    })
}

impl Step<'_> {
    /// Drives the eddies and lets them mix, at the rates of the start of the step. Collective.
    pub(super) fn mix_by_turbulence(&mut self) {
        self.work.enter("turbulence");
        if self.work.trapped.is_none() {
            self.work.trapped = trapped(self.state);
        }
        let State { model, tile, fluid, gravity, .. } = &mut *self.state;
        if let Some(turbulence) = of(model, tile, gravity.as_ref(), &self.work.edges, &self.work.start.gas) {
            turbulence.advance(self.dt, self.work.trapped.as_ref(), &mut fluid.gas, self.budget);
        }
    }
}

/// The trapped radiation in each cm³, with its ghost zones. Collective.
fn trapped(state: &State) -> Option<Amounts<Field>> {
    let (State { tile, fluid, .. }, (physics, radiation)) = (state, state.radiation()?);
    let (mut energy, mut leptons) = (radiation.trapped.clone(), Field::new(tile.mesh.layout, 1));
    for zone in tile.mesh.layout.rows().flat_map(Span::zones) {
        let all = physics.channels.totals(fluid.radiation.at(zone));
        leptons.at_mut(zone)[0] = energy.row(zone)[0] * all.leptons / (all.energy + 1e-290);
    }
    tile.fill_ghosts(&mut [&mut energy, &mut leptons], |_, _, _| {});
    Some(Amounts { energy, leptons })
}
