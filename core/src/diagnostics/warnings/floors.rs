//! Gas that had less energy than the coldest matter, or less density than its floor.

use super::Worst;
use crate::budget::{Conserved, Term};
use crate::math::max;
use crate::matter::Thermo;
use crate::model::Model;
use crate::parallel::ExactSum;
use crate::problem::Eos;
use crate::state::State;

/// The share of its internal energy that cold matter may lack.
const DEFICIT_SHARE: f64 = 1e-2;

/// Whether the matter is meant to lie on its floor, where the least error puts half of the zones below it.
fn is_cold_by_design(model: &Model) -> bool {
    matches!(model.problem().eos, Eos::Hybrid { .. })
}

/// Collective.
pub(super) fn survey_floors(state: &State, worst: &mut Worst) {
    if state.counts.floors == 0 || !is_cold_by_design(&state.model) {
        return;
    }
    let (mesh, gas, mut sums) = (&state.tile.mesh, &state.fluid.gas, <[ExactSum; 2]>::default());
    let mut states = vec![Thermo::default(); mesh.layout.zones[0]];
    for span in mesh.layout.rows() {
        state.model.eos.base.states(gas.zones(span), &mut states);
        for (n, state) in states.iter().enumerate() {
            let mass = gas.density.row(span)[n] * mesh.volume.row(span).at(n);
            sums[0].add(mass * max(state.energy - gas.energy.row(span)[n], 0.0));
            sums[1].add(mass * state.energy);
        }
    }
    let [lacking, internal] = state.tile.sum(&sums);
    if lacking > worst.worst_floor_deficit * internal && internal > 0.0 {
        worst.worst_floor_deficit = lacking / internal;
    }
}

pub(super) fn in_use(State { model, counts, .. }: &State, worst: &Worst) -> Option<String> {
    let matters = !is_cold_by_design(model) || worst.worst_floor_deficit > DEFICIT_SHARE;
    let floors = counts.floors.saturating_sub(counts.density_floors);
    (floors > 0 && matters).then(|| {
        format!(
            "A floor was in use {} time{}: a zone had less energy than the coldest matter, so its temperature \
             and pressure were wrong. {}",
            floors,
            if floors == 1 { "" } else { "s" },
            match model.problem().hydro.heating {
                Some(_) => "Let any cooling in `hydro.heating` stop at some temperature, or use more zones.",
                None => "Use more zones or a smaller `time.cfl`, or start the gas warmer.",
            }
        )
    })
}

pub(super) fn of_density(State { budget, counts, .. }: &State) -> Option<String> {
    (counts.density_floors > 0).then(|| {
        format!(
            "The density floor was in use {} time{}, and made {:.1e} of the first mass and {:.1e} erg. Lower \
             `hydro.density_floor`, and see whether the results change.",
            counts.density_floors,
            if counts.density_floors == 1 { "" } else { "s" },
            budget.terms[Term::FloorMass] / budget.first[Conserved::Mass as usize],
            budget.terms[Term::FloorEnergy]
        )
    })
}
