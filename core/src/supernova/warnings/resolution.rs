//! Zones too wide for a star's core or its neutrinosphere.

use super::length;
use crate::Model;
use crate::gravity::shell_masses;
use crate::math::{ln, max, min};
use crate::mesh::shell_volume;
use crate::state::State;
use crate::supernova::progenitor::is_collapse;
use crate::supernova::{Records, remnant};

/// The fewest zones inside the radius at which the density is half that of the centre.
const FEWEST_CORE_ZONES: u64 = 4;
/// About the radius at which a new neutron star has half its central density, cm.
const CORE_RADIUS: f64 = 10e5;
/// The widest zones that can resolve it, cm.
const WIDEST_CORE_ZONE: f64 = CORE_RADIUS / FEWEST_CORE_ZONES as f64;
/// The widest zone at the neutrinosphere, over its radius. Soon after bounce that is half a scale height.
const WIDEST_SPHERE_ZONE: f64 = 0.1;

/// The mean density of each shell of the whole grid.
struct Shells<'a> {
    faces: &'a [f64],
    density: Vec<f64>,
}

impl Shells<'_> {
    /// The shells inside the first that has less than half the central density, if any has.
    fn core_zones(&self) -> Option<usize> {
        // The first zone alone is too easily upset to stand for the centre.
        let [first, second] = [0, 1].map(|shell| shell_volume(self.faces, shell));
        let central = (first * self.density[0] + second * self.density[1]) / (first + second);
        self.density.iter().skip(1).position(|&density| density < 0.5 * central).map(|shell| shell + 1)
    }

    /// The width of the zone at a radius, over the most that it should be: a scale height of the density, and
    /// [`WIDEST_SPHERE_ZONE`].
    fn coarseness_at(&self, radius: f64) -> f64 {
        let shell = self.faces.partition_point(|&face| face < radius).clamp(1, self.density.len()) - 1;
        // The gentlest fall nearby, for a passing shock is steep on any grid.
        let nearby = &self.density[shell.saturating_sub(2)..self.density.len().min(shell + 3)];
        let fall = nearby.windows(2).map(|pair| ln(pair[0] / pair[1])).fold(f64::MAX, min);
        max(fall, (self.faces[shell + 1] - self.faces[shell]) / (WIDEST_SPHERE_ZONE * radius))
    }
}

/// Collective.
pub(super) fn survey_resolution(state: &State, records: &mut Records) {
    let (problem, faces) = (state.model.problem(), state.faces(0));
    if !state.model.settings.is_self_gravitating() || faces.len() < 3 || records.cut_time > 0.0 {
        return;
    }
    let masses = shell_masses(&state.tile, &state.fluid.gas);
    let density = masses.iter().enumerate().map(|(shell, mass)| mass / shell_volume(faces, shell)).collect();
    let shells = Shells { faces, density };

    // Round a hole or a point mass there is no core, and no grid resolves the cusp.
    let has_core = faces[0] == 0.0 && problem.gravity.central_mass == 0.0;
    if let Some(zones) = shells.core_zones().filter(|_| has_core)
        && (records.fewest_core_zones == 0 || (zones as u64) < records.fewest_core_zones)
    {
        (records.fewest_core_zones, records.core_radius) = (zones as u64, faces[zones]);
    }

    let radius = if records.bounced { remnant::neutrinosphere(state, 0) } else { 0.0 };
    let coarseness = if radius > 0.0 { shells.coarseness_at(radius) } else { 0.0 };
    if coarseness.is_finite() && coarseness > records.sphere_coarseness {
        (records.sphere_coarseness, records.sphere_radius) = (coarseness, radius);
    }
}

pub(super) fn centre(records: &Records) -> Option<String> {
    let zones = records.fewest_core_zones;
    (zones > 0 && zones < FEWEST_CORE_ZONES).then(|| {
        format!(
            "The centre is too coarse: the density fell to half within {zones} zone{}, or {}, and a star needs \
             at least {FEWEST_CORE_ZONES} there. Use more zones, or a smaller `grid.x1.first_width`.",
            if zones == 1 { "" } else { "s" },
            length(records.core_radius)
        )
    })
}

pub(super) fn neutrinosphere(records: &Records) -> Option<String> {
    (records.sphere_coarseness > 1.0).then(|| {
        format!(
            "The neutrinosphere is too coarse: at {}, zones were {:.2} times as wide as the fall in density \
             allows, so the luminosities and the heating are unreliable. Put more zones inside that radius.",
            length(records.sphere_radius),
            records.sphere_coarseness
        )
    })
}

/// What can be told of the grid before there is any state.
pub(crate) fn wide_core_zones(model: &Model) -> Option<String> {
    let faces = &model.given_faces;
    let core = faces.windows(2).take_while(|zone| zone[0] < CORE_RADIUS);
    let widest = core.fold(0.0, |widest, zone| max(zone[1] - zone[0], widest));
    (is_collapse(model.problem()) && faces[0] == 0.0 && widest > 1.001 * WIDEST_CORE_ZONE).then(|| {
            format!(
                "The grid is too coarse at the centre for a collapse: zones up to {} wide cannot resolve a \
                 neutron star. Set `grid.x1.first_width` to 1 km or less, with enough zones to keep the inner \
                 {} as fine.",
                length(widest),
                length(CORE_RADIUS)
            )
        })
}
