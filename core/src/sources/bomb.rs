//! A thermal bomb: heat for the innermost gas, which fades a hundredfold in time and in mass (Morozova et al. 2015).

use crate::hydro::Gas;
use crate::math::{expm1, min};
use crate::mesh::shell_volume;
use crate::parallel::Tile;

/// ln 100.
const FOLDS: f64 = 2.0 * std::f64::consts::LN_10;

#[derive(Clone, Copy, Debug)]
pub(crate) struct ThermalBomb {
    /// All that it gives, erg, and the mass that gets it, g.
    pub energy: f64,
    pub mass: f64,
}

/// The share of the heat that falls within a `share` of the time or of the mass.
fn given(share: f64) -> f64 {
    expm1(-FOLDS * min(share, 1.0)) / expm1(-FOLDS)
}

impl ThermalBomb {
    /// s.
    pub const DURATION: f64 = 0.1;

    /// What each zone of a 1-D sphere gets between two times, erg. Collective.
    pub fn heat(self, tile: &Tile, gas: &Gas, [start, end]: [f64; 2]) -> Vec<f64> {
        let densities = tile.shell_sums(1, |_, row, out| out.copy_from_slice(gas.density.row(row))).remove(0);
        let (energy, mut inside) =
            (self.energy * (given(end / Self::DURATION) - given(start / Self::DURATION)), 0.0);
        let zone = |(n, density)| {
            let below = given(inside / self.mass);
            inside += density * shell_volume(tile.mesh.grid[0].inner_faces(), n);
            energy * (given(inside / self.mass) - below)
        };
        densities.into_iter().enumerate().map(zone).collect()
    }
}
