//! A star's surface: whether its file reaches it, and a wind beyond it.

use super::profile::volume;
use super::{Profile, StarError};
use crate::constants::SOLAR_MASS;
use crate::math::pow;
use crate::problem::Wind;
use std::f64::consts::PI;

/// A last shell that is denser lies inside the star, g/cm³. A Wolf-Rayet star's has under 1e-7.
const DENSEST_SURFACE: f64 = 1e-3;
/// The shells of a wind.
const SHELLS: i32 = 200;

impl Profile {
    /// Refuses a star that ends beneath its surface, and so has no light curve.
    pub fn check_is_whole(&self) -> Result<(), StarError> {
        let last = self.density[self.density.len() - 1];
        if last <= DENSEST_SURFACE {
            return Ok(());
        }
        Err(StarError::new(format!(
            "the star has no envelope: it ends at {:.1e} cm and {:.2} solar masses, where the density is still {last:.1e} g/cm³. \
             A light curve needs a file that reaches the surface, or `initial.star.envelope_mass`",
            self.outer_radius(),
            self.mass() / SOLAR_MASS
        )))
    }

    /// Adds a `wind` that has the temperature and the composition of the surface, and ρ = Ṁ/4πr²v.
    pub fn with_wind(mut self, wind: Wind) -> Result<Self, StarError> {
        let (last, base, nuclei) =
            (self.density.len() - 1, self.outer_radius(), self.nuclei_in(self.density.len() - 1));
        let each_cm = wind.mass_loss / wind.velocity;
        if wind.radius < 1.01 * base {
            return Err(StarError::new(format!(
                "its `radius` is in cm, and must be beyond the star's, {base:.2e}"
            )));
        } else if wind.mass_loss < 1e15 {
            return Err(StarError::new("its `mass_loss` is in g/s, and a solar mass in a year is 6.3e25"));
        } else if each_cm / (4.0 * PI * base * base) > DENSEST_SURFACE
            || each_cm * (wind.radius - base) > self.mass()
        {
            return Err(StarError::new(
                "it is too dense for a wind, or heavier than the star; its `velocity` is in cm/s",
            ));
        }
        self.nuclei.resize(last + 1, None);
        for shell in 1..=SHELLS {
            let (inner, outer) =
                (self.outer_radius(), base * pow(wind.radius / base, f64::from(shell) / f64::from(SHELLS)));
            self.faces.push(outer);
            self.density.push(each_cm * (outer - inner) / volume(inner, outer));
            self.temperature.push(self.temperature[last]);
            self.ye.push(self.ye[last]);
            self.nuclei.push(Some(nuclei));
        }
        self.velocity.retain(|knot| knot[0] <= base);
        self.velocity.push([self.faces[last + 2], wind.velocity]);
        self.origin += ", and a wind";
        Ok(self)
    }
}
