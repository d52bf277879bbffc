//! The zones with which an adaptive mesh starts.

use super::{Model, initial};
use crate::error::SetupError;
use crate::gravity::Gravity;
use crate::hydro::Fluid;
use crate::mesh::{Coordinates, Mesh};
use crate::motion::Adaptive;
use crate::parallel::{Alone, Decomposition, Tile};
use crate::star::Profile;

/// Each pass lays the initial gas on the zones, and moves them half way to where that asks for them.
const PASSES: usize = 12;

impl Model {
    /// Lays the `star` on other zones along x1.
    pub(super) fn take_zones(&mut self, x1: Coordinates, star: Option<&Profile>) {
        (self.star, self.grid[0]) = (star.map(|star| star.onto(&x1.faces)), x1);
    }

    /// A tile that is the whole grid.
    pub(super) fn whole_tile(&self) -> Result<Tile, SetupError> {
        let whole = Decomposition::new(self.problem(), [1, 1])?;
        let mesh = Mesh::new(self.problem().grid.geometry, &self.grid, whole.zones_of(0));
        Ok(Tile::new(mesh, whole, [false; 2], Box::new(Alone)))
    }

    /// Fits the zones to the initial gas, along the middle of x2.
    pub(super) fn adapt_zones(&mut self, star: Option<&Profile>) -> Result<(), SetupError> {
        for _ in 0..PASSES {
            let line = Self { radiation: None, sources: Vec::new(), ..self.in_1d(self.grid[0].clone()) };
            let tile = line.whole_tile()?;
            let mut fluid = Fluid::new(tile.mesh.layout, 1, 0, self.tracers.count());
            tile.mesh.layout.rows().for_each(|row| initial::fill(&line, &tile, row, None, 0.0, &mut fluid));
            if tile.agree().is_err() {
                // The run will say what is wrong.
                break;
            }
            let mut gravity = Gravity::new(&tile, &line.settings.gravity);
            gravity.iter_mut().for_each(|gravity| gravity.update(&tile, &fluid.gas, None, true));
            let gravity = gravity.as_ref().map(|gravity| &gravity.acceleration[0]);
            let targets =
                Adaptive::new(&line.given_faces, line.settings.gravity.is_own(), &tile, &fluid.gas, gravity)
                    .targets;
            let faces: Vec<f64> = targets.iter().zip(self.faces(0)).map(|(a, b)| 0.5 * (a + b)).collect();
            self.take_zones(Coordinates::through(&faces, self.grid[0].periodic), star);
        }
        Ok(())
    }
}
