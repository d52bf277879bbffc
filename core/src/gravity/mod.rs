//! Gravity: a uniform field, or that of the gas itself.

mod monopole;
mod multipole;
mod shells;

use crate::hydro::Gas;
use crate::mesh::{Coordinates, Field};
use crate::parallel::Tile;
use crate::problem::{self, GravityKind};
use monopole::Shells;
use multipole::Multipoles;
pub(crate) use shells::{shell_totals, shell_volume, wedges_in_sphere};

/// The gravitational field on a tile.
pub(crate) struct Gravity {
    settings: problem::Gravity,
    /// The acceleration on each face, cm/s².
    pub acceleration: [Field; 2],
    /// The potential in zones, and in the first ghost zones, erg/g.
    pub potential: Field,
    /// The potential energy of each gram: the gas's own potential counts half.
    pub energy: Field,
    multipoles: Option<Multipoles>,
    /// The relativistic field before the last update, and the energy that such updates have made, erg.
    last: Option<Shells>,
    made: f64,
}

impl Gravity {
    /// A field that is zero until it is [updated](Self::update), or `None` without gravity.
    pub fn new(tile: &Tile, grid: &[Coordinates; 2], settings: &problem::Gravity) -> Option<Self> {
        let mesh = &tile.mesh;
        let [g1, g2, potential, energy] = [(); 4].map(|()| Field::new(mesh.layout, 1));
        let mut gravity = Self {
            settings: settings.clone(),
            acceleration: [g1, g2],
            potential,
            energy,
            multipoles: (settings.kind == GravityKind::Multipole && mesh.layout.axes().len() == 2)
                .then(|| Multipoles::new(mesh, grid, settings.multipoles)),
            last: None,
            made: 0.0,
        };
        if settings.kind == GravityKind::Uniform {
            let [g1, g2] = settings.acceleration;
            for span in mesh.layout.block([0, 1].map(|axis| 0..mesh.layout.padded(axis))) {
                gravity.acceleration[0].at_mut(span).fill(g1);
                gravity.acceleration[1].at_mut(span).fill(g2);
                let height = if mesh.layout.axes().len() == 2 { g2 * mesh.centres[1][span.j] } else { 0.0 };
                gravity
                    .potential
                    .at_mut(span)
                    .iter_mut()
                    .zip(&mesh.centres[0])
                    .for_each(|(value, x)| *value = -(g1 * x + height));
            }
            gravity.energy.copy_from(&gravity.potential);
        }
        (settings.kind != GravityKind::None).then_some(gravity)
    }

    /// Finds the field of the gas as it is now. `radiation` is the energy density of trapped radiation, which
    /// only the relativistic potential needs.
    pub fn update(&mut self, tile: &Tile, grid: &[Coordinates; 2], gas: &Gas, radiation: Option<&Field>) {
        if self.settings.kind == GravityKind::Uniform {
            return;
        }
        let shells = Shells::new(tile, grid, gas, radiation, &self.settings);
        let layout = tile.mesh.layout;
        for span in layout.block([layout.inner(0).start - 1..layout.inner(0).end + 1, 0..layout.padded(1)]) {
            let own = tile.mesh.offset[0]..tile.mesh.offset[0] + span.len;
            self.acceleration[0].at_mut(span).copy_from_slice(&shells.acceleration[own.clone()]);
            self.potential.at_mut(span).copy_from_slice(&shells.potential[own.clone()]);
            self.energy.at_mut(span).copy_from_slice(&shells.energy[own]);
        }
        if let Some(multipoles) = &mut self.multipoles {
            multipoles.solve(tile, grid, &gas.density);
            multipoles.add_to(&tile.mesh, &mut self.acceleration, &mut self.potential, &mut self.energy);
        }
        if self.settings.relativistic {
            self.made +=
                self.last.as_ref().map_or(0.0, |last| shells.energy_made(last)) / wedges_in_sphere(grid);
            self.last = Some(shells);
        }
    }

    /// The energy that the whole field has made since the last call, erg.
    ///
    /// The relativistic potential is not the derivative of any energy, so its work on the gas differs from the
    /// fall in ½∫ρΦ dV. Booking the difference lets the books still check everything else.
    pub fn take_energy_made(&mut self) -> f64 {
        std::mem::take(&mut self.made)
    }
}
