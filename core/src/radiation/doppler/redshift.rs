//! The energy that particles lose as they climb in the potential: the term ∂(ε F·∇α)/∂ε.

use super::Lapse;
use crate::budget::Term;
use crate::constants::LIGHT_SPEED;
use crate::math::{max, min};
use crate::radiation::{FAINTEST, Field, Substep, Transport};

/// Adds −F·∇α dt/E to the `growth` of each channel, and counts it in the budget. Returns the most on the tile.
///
/// `stay` gives the share of the step for which a zone's channel stays. The radiation needs its ghost zones.
pub(super) fn add_growth(
    step: &mut Substep,
    lapse: &Lapse,
    transport: &dyn Transport,
    stay: &Field,
    growth: &mut Field,
) -> f64 {
    let (mesh, energy, weight) = (&step.tile.mesh, &step.fluid.radiation, &step.physics.channels.weight);
    let (along, depth, mut largest) = (&mesh.along[0], energy.depth(), 0.0);
    for row in mesh.layout.rows() {
        let flows = transport.radial_flows(mesh, lapse, step.fluid, row.faces(0));
        for (zone, flows) in row.zones().zip(flows.windows(2 * depth).step_by(depth)) {
            let [low, high] = [0, 1].map(|side| 0.5 * step.dt * lapse.rise(mesh, zone.i + side));
            // A dark zone beside a bright one has no more to give than if it streamed.
            let most = 2.0 * LIGHT_SPEED * (low.abs() + high.abs()) * along.inverse_width.row(zone).at(0);
            let (own, growth, inverse_volume) =
                (energy.at(zone), growth.at_mut(zone), along.inverse_volume.row(zone).at(0));
            let (stay, mut lost) = (stay.at(zone), 0.0);
            for k in 0..depth {
                let fall = (low * flows[k] + high * flows[depth + k]) * inverse_volume / (own[k] + FAINTEST);
                let fall = min(max(fall, -most), most);
                lost += weight[k] * own[k] * fall * (1.0 + stay[k] * (growth[k] - 0.5 * fall));
                (growth[k], largest) = (growth[k] - fall, max(fall.abs(), largest));
            }
            step.budget[Term::Redshift].add(lost * mesh.volume.row(zone).at(0));
        }
    }
    largest
}
