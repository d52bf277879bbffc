//! A red supergiant's envelope for the built-in star.
//!
//! Helium goes on from the core with ρ ∝ r⁻⁴, until the hydrogen is denser. That convects, so ρ ∝ (R/r − 1)^(3/2). The
//! temperature is that at which gas and radiation hold both up.

use super::iron_core::bisect;
use super::profile::volume;
use super::{Profile, StarError};
use crate::constants::{ATOMIC_MASS, GRAVITATION, KELVIN, MEV, RADIATION_CONSTANT};
use crate::math::{pow, square};
use crate::matter::nuclei::{Fractions, HELIUM, HYDROGEN, OXYGEN};

/// The mass fractions of hydrogen and of metals in the envelope.
const SOLAR: [f64; 2] = [0.68, 0.02];
/// A shell's thickness, over its distance from the centre or from the surface.
const SHELL: f64 = 0.03;
/// The share of R at which the star ends, and its temperature there, MeV.
const TOP: f64 = 0.995;
const SURFACE: f64 = 3500.0 * KELVIN;

impl Profile {
    /// Adds an envelope of this `mass` and `radius`.
    pub(super) fn with_envelope(mut self, mass: f64, radius: f64) -> Result<Self, StarError> {
        let (first, base) = (self.density.len(), self.outer_radius());
        if radius < 10.0 * base {
            return Err(StarError::new(format!(
                "`initial.star.radius` is in cm, and must be over {:.1e}; write \"… * Rsun\"",
                10.0 * base
            )));
        } else if mass < 1e-4 * self.mass() {
            return Err(StarError::new(
                "`initial.star.envelope_mass` is in grams, and this is next to nothing; write \"… * Msun\"",
            ));
        }
        let (reach, under) = (radius / TOP, self.density[first - 1]);
        while let Some(&inner) = self.faces.last().filter(|&&inner| inner < radius) {
            let outer = inner + SHELL * inner.min(reach - inner);
            self.faces.push(if outer > radius - 0.3 * (outer - inner) { radius } else { outer });
        }
        let shells: Vec<[f64; 2]> = self.faces[first..].windows(2).map(|ends| [ends[0], ends[1]]).collect();
        let shape = |[inner, outer]: [f64; 2]| pow(2.0 * reach / (inner + outer) - 1.0, 1.5);
        let scale = mass / shells.iter().map(|&shell| shape(shell) * volume(shell[0], shell[1])).sum::<f64>();
        self.nuclei.resize(first, None);
        for &shell in &shells {
            let (helium, hydrogen) =
                (under * square(square(2.0 * base / (shell[0] + shell[1]))), scale * shape(shell));
            let mut nuclei = Fractions::default();
            (nuclei[HYDROGEN], nuclei[OXYGEN]) = (SOLAR[0] * hydrogen / (hydrogen + helium), SOLAR[1]);
            nuclei[HELIUM] = 1.0 - nuclei[HYDROGEN] - nuclei[OXYGEN];
            self.density.push(helium + hydrogen);
            self.ye.push(0.5 * (1.0 + nuclei[HYDROGEN]));
            self.nuclei.push(Some(nuclei));
        }
        self.velocity.push([1.5 * base, 0.0]);
        self.temperature.resize(self.density.len(), SURFACE);
        let (masses, mut weight) = (self.enclosed_masses(), 0.0);
        for n in (first..self.density.len()).rev() {
            let (inner, outer, density) = (self.faces[n], self.faces[n + 1], self.density[n]);
            let half =
                GRAVITATION * (masses[n] + masses[n + 1]) * density * (outer - inner) / square(inner + outer);
            // Ions and electrons for each baryon, of hydrogen in helium.
            let particles = 0.75 + 1.25 * (2.0 * self.ye[n] - 1.0);
            let pressure = |heat: f64| {
                particles * density * heat * MEV / ATOMIC_MASS
                    + RADIATION_CONSTANT / 3.0 * square(square(heat))
            };
            self.temperature[n] = bisect(SURFACE, 1.0, |temperature| pressure(temperature) < weight + half);
            weight += 2.0 * half;
        }
        self.origin += ", in a red supergiant's envelope";
        Ok(self)
    }
}
