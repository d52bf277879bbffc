//! The `[bomb]` section.

use super::error::{Fault, require};
use super::{Eos, Geometry, Particles, Problem};
use crate::constants::SOLAR_MASS;
use schemars::JsonSchema;
use serde::Deserialize;

/// An explosion that is put into a star by hand.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, JsonSchema)]
pub struct Bomb {
    /// The mass that is cut out and left as the remnant, g.
    #[schemars(extend("default" = "1.4 * Msun", "exclusiveMinimum" = 0))]
    pub mass_cut: f64,
    /// The energy of the ejecta at infinity, erg. The bomb has this, and what it takes to unbind them.
    #[schemars(extend("default" = 1e51, "exclusiveMinimum" = 0))]
    pub final_energy: f64,
    /// The ⁵⁶Ni in the ejecta, g. It replaces any that the star has.
    #[schemars(extend("default" = "0.05 * Msun", "minimum" = 0))]
    pub nickel_mass: f64,
    /// The enclosed mass out to which the nickel lies before it is mixed, g. Left out, it is 1.6 solar masses above the cut, or
    /// half way to the surface if that is less.
    #[schemars(extend("exclusiveMinimum" = 0))]
    pub nickel_boundary: Option<f64>,
}

pub(super) fn require_grams(key: &str, mass: f64) -> Result<(), Fault> {
    let rule = "is in grams, and this looks like solar masses; write \"… * Msun\"";
    require(mass == 0.0 || mass > 1e-15 * SOLAR_MASS, key, rule)
}

pub(super) fn check(problem: &Problem) -> Result<(), Fault> {
    let Problem { grid, eos, initial, radiation, .. } = problem;
    let (is_ionising, is_sphere) =
        (matches!(eos, Eos::Ionising), grid.geometry == Geometry::Spherical && grid.axes[1].zones == 1);
    let (of_gas, of_grid) = ("needs `eos.kind = \"ionising\"`", "needs a spherical grid in 1-D");
    if let Some(bomb) = problem.bomb {
        require(
            initial.profile.is_some() || initial.star.is_some(),
            "bomb",
            "needs a star: `initial.profile` or `initial.star`",
        )?;
        require(is_ionising, "bomb", of_gas)?;
        require(
            is_sphere && problem.gravity.is_own(),
            "bomb",
            "needs a spherical grid in 1-D, and the gas's own gravity",
        )?;
        let has_photons = radiation.as_ref().is_some_and(|it| it.particles == Particles::Photons);
        require(has_photons, "bomb", "needs `radiation.particles = \"photons\"`")?;
        let masses = [
            ("bomb.mass_cut", bomb.mass_cut),
            ("bomb.nickel_mass", bomb.nickel_mass),
            ("bomb.nickel_boundary", bomb.nickel_boundary.unwrap_or(0.0)),
        ];
        for (key, mass) in masses {
            require_grams(key, mass)?;
        }
        require(bomb.final_energy > 1e40, "bomb.final_energy", "is in erg, and a supernova has about 1e51")?;
        require(
            bomb.final_energy <= 1e53,
            "bomb.final_energy",
            "must be at most 1e53 erg, for the gas is not relativistic",
        )?;
        require(
            bomb.nickel_boundary.is_none_or(|it| it > bomb.mass_cut),
            "bomb.nickel_boundary",
            "must be above `bomb.mass_cut`",
        )?;
    }
    if problem.hydro.nickel_decay {
        require(is_ionising, "hydro.nickel_decay", of_gas)?;
        require(is_sphere, "hydro.nickel_decay", of_grid)?;
    }
    Ok(())
}
