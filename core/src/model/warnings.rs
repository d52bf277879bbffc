//! What can be doubted before there is any state.

use super::Model;
use crate::math::max;
use crate::problem::{Eos, Problem};

/// The fewest zones inside the radius at which the density is half that of the centre.
pub(crate) const FEWEST_CORE_ZONES: u64 = 4;
/// About the radius at which a new neutron star has half its central density, cm.
const CORE_RADIUS: f64 = 10e5;
/// The widest zones that can resolve it, cm.
const WIDEST_CORE_ZONE: f64 = CORE_RADIUS / FEWEST_CORE_ZONES as f64;

/// A length as an astronomer would give it, if it is that large.
pub(crate) fn length(cm: f64) -> String {
    if cm >= 1e4 { format!("{:.1} km", cm / 1e5) } else { format!("{cm:.2e} cm") }
}

/// Whether the problem is of a core that can fall to nuclear density.
pub(crate) fn is_collapse(problem: &Problem) -> bool {
    let is_progenitor = problem.initial.star.is_some() || problem.initial.profile.is_some();
    let expected = is_progenitor || problem.time.after_bounce.is_some() || problem.radiation.is_some();
    let collapses = match problem.eos {
        Eos::Hybrid { gamma_low, .. } => expected || gamma_low < 4.0 / 3.0,
        _ => expected && problem.eos.is_nuclear(),
    };
    collapses && moves_under_own_gravity(problem)
}

pub(crate) fn moves_under_own_gravity(problem: &Problem) -> bool {
    problem.gravity.is_own() && problem.hydro.enabled && problem.hydro.forces
}

impl Model {
    /// The reasons for doubt that need no state, as sentences that say what to do.
    /// [`Simulation::warnings`](crate::Simulation::warnings) has these and more.
    pub fn warnings(&self) -> Vec<String> {
        let matter = self.matter.eos.warnings().iter().map(|defect| {
            format!("In the equation of state, {defect}. If that bears on this run, mend it or use another.")
        });
        self.setup_warnings.iter().cloned().chain(matter).chain(self.wide_core_zones()).collect()
    }

    fn wide_core_zones(&self) -> Option<String> {
        let faces = self.faces(0);
        let core = faces.windows(2).take_while(|zone| zone[0] < CORE_RADIUS);
        let widest = core.fold(0.0, |widest, zone| max(zone[1] - zone[0], widest));
        (is_collapse(self.problem()) && faces[0] == 0.0 && widest > 1.001 * WIDEST_CORE_ZONE).then(|| {
            format!(
                "The grid is too coarse at the centre for a collapse: zones up to {} wide cannot resolve a \
                 neutron star. Set `grid.x1.first_width` to 1 km or less, with enough zones to keep the inner \
                 {} as fine.",
                length(widest),
                length(CORE_RADIUS)
            )
        })
    }
}
