//! Gravity: a uniform field, or that of the gas itself.

mod monopole;
mod multipole;
mod shells;

use crate::budget::{StepBudget, Term};
use crate::hydro::{Edges, Gas};
use crate::math::max;
use crate::mesh::{Field, Mesh, Span};
use crate::parallel::{ExactSum, Tile};
use crate::problem::{self, GravityKind};
pub(crate) use monopole::metric_potential;
use monopole::{Shapes, Shells};
use multipole::Multipoles;
pub(crate) use shells::{shell_integrals, shell_masses, shell_totals, wedges_in_sphere};

/// The gravitational field on a tile.
pub(crate) struct Gravity {
    settings: problem::Gravity,
    /// The acceleration on each face, cm/s².
    pub acceleration: [Field; 2],
    /// The potential in zones, and in the first ghost zones, erg/g.
    pub potential: Field,
    /// The potential energy of each gram: the gas's own potential counts half.
    pub energy: Field,
    /// For each of the tile's own columns, the work on each gram that it had and on each that it has, as the mesh last moved.
    pub work_of_motion: Vec<[f64; 2]>,
    /// The centres along x1 that the field was last fitted to.
    centres: Vec<f64>,
    multipoles: Option<Multipoles>,
    /// For the relativistic potential.
    shapes: Option<Shapes>,
    /// Accelerations that the next update is to use, in place of its own: see [`accelerations`](Self::accelerations).
    pub recalled: Option<Vec<f64>>,
    /// The mass that has fallen through the inner edge, g.
    pub accreted: f64,
    /// The field before the last update, and the energy that updates have made.
    last: Option<Shells>,
    made: EnergyMade,
}

/// The change in potential energy, plus the work done on the mass that has moved, erg.
#[derive(Clone, Copy, Default)]
pub(crate) struct EnergyMade {
    /// The relativistic potential is not the derivative of any energy, so its work on the gas differs from the
    /// fall in ½∫ρΦ dV.
    pub by_relativity: f64,
    /// Mass that leaves through the inner edge goes on binding the gas that stays.
    pub by_accretion: f64,
}

impl Gravity {
    /// A field that is zero until it is [updated](Self::update), or `None` without gravity.
    pub fn new(tile: &Tile, settings: &problem::Gravity) -> Option<Self> {
        let [g1, g2, potential, energy] = [(); 4].map(|()| Field::new(tile.mesh.layout, 1));
        let mut gravity = Self {
            settings: settings.clone(),
            acceleration: [g1, g2],
            potential,
            energy,
            work_of_motion: Vec::new(),
            centres: tile.mesh.grid[0].centres.clone(),
            multipoles: None,
            shapes: None,
            recalled: None,
            last: None,
            accreted: 0.0,
            made: EnergyMade::default(),
        };
        gravity.fit(&tile.mesh);
        (settings.kind != GravityKind::None).then_some(gravity)
    }

    /// Finds what depends on the mesh alone.
    fn fit(&mut self, mesh: &Mesh) {
        let (settings, is_2d) = (&self.settings, mesh.layout.axes().len() == 2);
        self.multipoles = (settings.kind == GravityKind::Multipole && is_2d)
            .then(|| Multipoles::new(mesh, settings.multipoles));
        self.shapes = settings.relativistic.then(|| Shapes::new(mesh.grid[0].inner_faces()));
        if settings.kind == GravityKind::Uniform {
            let [g1, g2] = settings.acceleration;
            for span in mesh.layout.block([0, 1].map(|axis| 0..mesh.layout.padded(axis))) {
                self.acceleration[0].at_mut(span).fill(g1);
                self.acceleration[1].at_mut(span).fill(g2);
                let height = if is_2d { g2 * mesh.centres[1][span.j] } else { 0.0 };
                let values = self.potential.at_mut(span).iter_mut();
                values.zip(&mesh.centres[0]).for_each(|(value, x)| *value = -(g1 * x + height));
            }
            self.energy.copy_from(&self.potential);
            let moves = mesh.layout.inner(0).map(|i| mesh.centres[0][i] - self.centres[mesh.offset[0] + i]);
            self.work_of_motion = moves.map(|distance| [0.5 * g1 * distance; 2]).collect();
        }
        self.centres.clone_from(&mesh.grid[0].centres);
    }

    /// Writes the drop in the potential across each face along x1, over the distance between the centres beside it.
    pub fn find_fall(&self, mesh: &Mesh, fall: &mut Field) {
        for faces in mesh.layout.grown(0, 0, 1) {
            let (low, high, inverse_gap) = (
                self.potential.row(faces.below(0)),
                self.potential.row(faces),
                mesh.along[0].inverse_gap.row(faces),
            );
            fall.at_mut(faces)
                .iter_mut()
                .enumerate()
                .for_each(|(n, fall)| *fall = (low[n] - high[n]) * inverse_gap.at(n));
        }
    }

    /// Finds the field of the gas as it is now. `radiation` is the energy density of trapped radiation, which
    /// only the relativistic potential needs. Unless the mass has `moved`, Newton's field is as it was. Collective.
    pub fn update(&mut self, tile: &Tile, gas: &Gas, radiation: Option<&Field>, moved: bool) {
        self.work_of_motion.clear();
        if self.centres != tile.mesh.grid[0].centres {
            self.fit(&tile.mesh);
        }
        if self.settings.kind == GravityKind::Uniform || !(moved || self.settings.relativistic) {
            return;
        }
        let (accelerations, masses) = match (self.recalled.take(), &self.shapes) {
            (None, Some(shapes)) => {
                let [accelerations, masses] = shapes.relativistic(tile, gas, radiation, self.central_mass());
                (Some(accelerations), masses)
            }
            (accelerations, _) => (accelerations, shell_masses(tile, gas)),
        };
        let shells = Shells::new(&tile.mesh.grid[0], masses, accelerations, self.central_mass());
        let layout = tile.mesh.layout;
        for span in layout.block([layout.inner(0).start - 1..layout.inner(0).end + 1, 0..layout.padded(1)]) {
            let own = tile.mesh.offset[0]..tile.mesh.offset[0] + span.len;
            self.acceleration[0].at_mut(span).copy_from_slice(&shells.acceleration[own.clone()]);
            self.potential.at_mut(span).copy_from_slice(&shells.potential[own.clone()]);
            self.energy.at_mut(span).copy_from_slice(&shells.energy[own]);
        }
        if let Some(multipoles) = &mut self.multipoles {
            if moved {
                multipoles.solve(tile, &gas.density, &shells.masses);
            }
            multipoles.add_to(&tile.mesh, &mut self.acceleration, &mut self.potential, &mut self.energy);
        }
        if let Some(last) = &self.last {
            let (wedges, by_accretion) = (wedges_in_sphere(&tile.mesh), shells.energy_from_centre(last));
            let own = tile.mesh.offset[0]..tile.mesh.offset[0] + layout.zones[0];
            self.work_of_motion.extend(own.map(|shell| shells.work_of_motion(last, shell)));
            self.made.by_accretion += by_accretion / wedges;
            if self.settings.relativistic {
                self.made.by_relativity += (shells.energy_made(last) - by_accretion) / wedges;
            }
        }
        self.last = Some(shells);
    }

    /// The mass inside the inner edge, g. A wind from there can empty it, and no more.
    pub fn central_mass(&self) -> f64 {
        max(self.settings.central_mass + self.accreted, 0.0)
    }

    /// The relativistic acceleration on each face of the grid. Between radiation solves it is found once a step, before the
    /// gas's last kick, so it does not follow from the state.
    pub fn accelerations(&self) -> Option<Vec<f64>> {
        self.last
            .as_ref()
            .filter(|_| self.settings.relativistic)
            .map(|shells| shells.acceleration[1..].to_vec())
    }

    /// The potential's mean over each shell of the grid, with one ghost zone at each end, erg/g.
    pub fn mean_potential(&self) -> &[f64] {
        self.last.as_ref().map_or(&[], |shells| &shells.potential)
    }

    /// The mass of each shell of the grid at the last update, g.
    pub fn shell_masses(&self) -> &[f64] {
        self.last.as_ref().map_or(&[], |shells| &shells.masses)
    }

    /// The acceleration of the gas's own monopole at the outer edge, cm/s².
    pub fn outer_acceleration(&self) -> f64 {
        self.last.as_ref().and_then(|shells| shells.acceleration.last()).map_or(0.0, |gravity| *gravity)
    }

    /// Adds to the central mass what the last sweep carried through the inner edge. Collective.
    pub fn accrete(&mut self, tile: &Tile, edges: &Edges, crossing: &Field) {
        if !self.settings.is_own() || tile.mesh.grid[0].inner_faces()[0] == 0.0 {
            return;
        }
        let mut fallen = ExactSum::default();
        for face in edges.along(0).filter(|edge| edge.outward < 0.0).map(|edge| edge.faces) {
            fallen.add(-crossing.row(face)[0] * tile.mesh.along[0].breadth.row(face).at(0));
        }
        self.accreted += wedges_in_sphere(&tile.mesh) * tile.sum(&[fallen])[0];
    }

    /// Counts in the budget half the potential energy of the mass that the last sweeps carried through the edges.
    pub fn count_edge_energy(
        &self,
        mesh: &Mesh,
        edges: &Edges,
        mass_fluxes: [&Field; 2],
        budget: &mut StepBudget,
    ) {
        for along in mesh.directions() {
            let (axis, grid) = (along.axis, &mesh.grid[along.axis]);
            if self.settings.kind == GravityKind::Uniform && grid.periodic && mesh.offset[axis] == 0 {
                // Gas that comes round again has fallen the length of the grid, which its potential does not show.
                let faces = grid.inner_faces();
                let rise = -self.settings.acceleration[axis] * (faces[faces.len() - 1] - faces[0]);
                for face in mesh.layout.layer(axis, mesh.layout.inner(axis).start).flat_map(Span::zones) {
                    budget[Term::EnergyLost]
                        .add(0.5 * mass_fluxes[axis].row(face)[0] * along.breadth.row(face).at(0) * rise);
                }
            }
            for edge in edges.along(along.axis) {
                let (mass, breadth) =
                    (mass_fluxes[along.axis].row(edge.faces), along.breadth.row(edge.faces));
                for (n, potential) in self.potential.row(edge.inside).iter().enumerate() {
                    budget[Term::EnergyLost].add(0.5 * edge.outward * mass[n] * breadth.at(n) * potential);
                }
            }
        }
    }

    /// The energy that the whole field has made since the last call.
    pub fn take_energy_made(&mut self) -> EnergyMade {
        std::mem::take(&mut self.made)
    }
}
