//! Trouble at the edges of a star's grid: a shock that reaches one, or mass that one makes up.

use super::length;
use crate::Model;
use crate::budget::{Conserved, Term};
use crate::gravity::wedges_in_sphere;
use crate::math::{max, square};
use crate::problem::GasBoundary;
use crate::state::State;
use crate::supernova::Records;

/// A shock is this many zones wide, so it feels the edge from as far away.
const EDGE_ZONES: usize = 3;
/// The least drop in velocity across a zone of a shock, over the larger of the speeds of sound and of the gas.
const LEAST_DROP: f64 = 0.2;

/// The most that an edge which copies its last zone may feed a star, over the mass at the start.
const MOST_FED: f64 = 0.02;
/// The same for the inner edge, whose gas is the hottest and fastest of an explosion.
const MOST_FED_AT_CENTRE: f64 = 1e-4;

/// The first of the zones at the outer edge. On a very small grid they are the outer half.
fn first_edge_zone(state: &State) -> usize {
    let zones = state.centres(0).len();
    zones - EDGE_ZONES.min(zones / 2)
}

/// Notes whether a shock is running outwards through the last zones of a star, at any angle. Collective.
///
/// This sees blasts that no bounce set off, and those that are not the strongest shock on the grid.
pub(crate) fn look_at_outer_edge(state: &State, records: &mut Records) {
    let problem = state.model.problem();
    // Gas that formulas put in a closed box is meant to meet its walls.
    let is_boxed = problem.boundaries[0][1].gas == GasBoundary::Reflecting
        && state.model.star.is_none()
        && !records.bounced;
    if !state.model.settings.is_self_gravitating() || is_boxed || records.shock_left {
        return;
    }
    let (mesh, gas) = (&state.tile.mesh, &state.fluid.gas);
    let first = first_edge_zone(state).saturating_sub(mesh.offset[0]);
    let mut zones = mesh.layout.rows().flat_map(|row| (first..row.len).map(move |n| row.zone(n)));
    records.shock_left = state.tile.any(zones.any(|zone| {
        let [behind, ahead] = [zone, zone.above(0)].map(|face| gas.velocity[0].row(face)[0]);
        let drop = behind - max(ahead, 0.0);
        drop > 0.0 && square(drop / LEAST_DROP) > max(gas.sound_speed_squared.row(zone)[0], square(behind))
    }));
}

pub(super) fn shock(state: &State, records: &Records) -> Option<String> {
    let faces = state.faces(0);
    let reached = records.bounced && records.max_shock_radius >= faces[first_edge_zone(state)];
    ((reached || records.shock_left) && !state.model.follows_ejecta()).then(|| {
        format!(
            "The shock reached the outer edge of the grid, at {}, and from then on the boundary shapes the \
             results. Make `grid.x1.max` larger, or end the run sooner.",
            length(faces[faces.len() - 1])
        )
    })
}

pub(super) fn feeding(State { model, budget, counts, tile, .. }: &State) -> Option<String> {
    let through_centre = counts.accreted_mass / wedges_in_sphere(&tile.mesh);
    let fed = (through_centre - budget.terms[Term::MassLost]) / budget.first[Conserved::Mass as usize];
    (feeds_star(model, 1) && fed > MOST_FED).then(|| {
        format!(
            "The outer edge has fed the star {:.0}% of its mass by copying the last zone, which knows nothing of the \
             star beyond. Set `boundaries.x1_max.gas = \"envelope\"`.",
            100.0 * fed
        )
    })
}

/// Whether a star's inner (0) or outer (1) edge copies its last zone, whichever way the gas moves.
fn feeds_star(model: &Model, side: usize) -> bool {
    let copies =
        matches!(model.problem().boundaries[0][side].gas, GasBoundary::Flat | GasBoundary::FluxConserving);
    copies && model.star.is_some() && model.settings.is_self_gravitating()
}

pub(super) fn survey_centre(State { counts, .. }: &State, records: &mut Records) {
    records.most_accreted = max(counts.accreted_mass, records.most_accreted);
    records.fed_at_centre = max(records.most_accreted - counts.accreted_mass, records.fed_at_centre);
}

pub(super) fn feeding_at_centre(
    State { model, budget, tile, .. }: &State,
    records: &Records,
) -> Option<String> {
    let fed = records.fed_at_centre / (budget.first[Conserved::Mass as usize] * wedges_in_sphere(&tile.mesh));
    (feeds_star(model, 0) && fed > MOST_FED_AT_CENTRE).then(|| {
        format!(
            "The inner edge has fed the star {:.1e} g, with its energy, by copying the first zone. The budget counts that as \
             an inflow, so it still balances. Set `boundaries.x1_min.gas = \"outflow\"`, which lets gas only leave.",
            records.fed_at_centre
        )
    })
}
