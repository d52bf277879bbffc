//! The built-in star: an iron core in hydrostatic balance that has just begun to fall, inside an envelope.
//!
//! In the core, temperature and Ye are given functions of density that resemble those of evolved stars.
//! The envelope is hotter, as a burning shell is, by as much as makes its pressure a power of the radius.

use super::profile::volume;
use super::{Profile, StarError};
use crate::constants::{GRAVITATION, SOLAR_RADIUS};
use crate::math::{exp, ln, pow, square};
use crate::matter::{Domain, EquationOfState, Range, Thermo, state_at};
use crate::problem::IronCore;
use std::f64::consts::PI;

/// The density at the edge of the iron, over the central one. There Ye reaches its outer value, the
/// temperature begins to fall steeply, the infall is near its fastest and by default the envelope begins.
const IRON_EDGE: f64 = 1.0 / 300.0;
/// −dln P/dln r in the envelope.
const ENVELOPE_SLOPE: f64 = 3.4;
/// The star ends at this radius, cm, if the equation of state reaches so far.
const LARGEST_RADIUS: f64 = 1e10;
/// The thickness of a shell, in scale heights of pressure.
const SHELL: f64 = 0.04;

/// Density, temperature and Ye.
type Matter = [f64; 3];

struct Recipe<'a> {
    core: &'a IronCore,
    eos: &'a dyn EquationOfState,
    domain: Domain,
}

impl Profile {
    /// The built-in star, in hydrostatic balance under `eos` and Newtonian gravity.
    pub fn iron_core(core: &IronCore, eos: &dyn EquationOfState) -> Result<Self, StarError> {
        let recipe = Recipe { core, eos, domain: eos.domain() };
        recipe.check()?;
        let mut pressure = recipe.pressure(recipe.core_matter(core.central_density));
        // The radius within which a uniform sphere's pressure would fall to zero.
        let scale = (1.5 * pressure / (PI * GRAVITATION)).sqrt() / core.central_density;
        let (mut faces, mut shells, mut mass) = (vec![0.0], Vec::new(), 0.0);
        let (mut inner, mut density, mut entropy) = (0.0, core.central_density, 0.0);
        while inner < LARGEST_RADIUS && shells.len() < 5000 {
            let height = square(inner) * pressure / (GRAVITATION * mass * density);
            let width = SHELL * (0.25 * scale + inner).min(height);
            let (middle, outer) = (inner + 0.5 * width, inner + width);
            // The midpoint rule for ln P, with the last shell's density as a first guess.
            let mut middle_pressure = pressure;
            let mut matter = [density; 3];
            let mut drop = 0.0;
            for pass in 0..3 {
                let enclosed = mass + matter[0] * volume(inner, middle);
                if pass > 0 {
                    matter = recipe.matter(middle_pressure, GRAVITATION * enclosed / middle);
                    matter = recipe.stable(matter, middle_pressure, entropy);
                }
                drop = GRAVITATION * enclosed * matter[0] * width / (square(middle) * middle_pressure);
                middle_pressure = pressure * exp(-0.5 * drop);
            }
            if !recipe.has_room_for(matter) {
                break;
            }
            pressure *= exp(-drop);
            mass += matter[0] * volume(inner, outer);
            (inner, density, entropy) = (outer, matter[0], recipe.state(matter).entropy);
            faces.push(outer);
            shells.push(matter);
        }
        let Some(edge) = shells.iter().position(|shell| shell[0] < IRON_EDGE * core.central_density) else {
            return Err(StarError::new(
                "this equation of state makes no star with a surface from these central values; \
                 the built-in star needs one with degenerate electrons, such as kind = \"nuclear\"",
            ));
        };
        let infall =
            |radius: f64| -core.infall * radius / (1.0 + pow(radius / faces[edge.max(1)], 5.0)).sqrt();
        let [density, temperature, ye] =
            [0, 1, 2].map(|field| shells.iter().map(|shell| shell[field]).collect());
        let velocity = faces.iter().map(|&radius| [radius, infall(radius)]).collect();
        let origin = "the built-in iron core".to_owned();
        let star = Self {
            origin,
            faces,
            density,
            temperature,
            ye,
            nuclei: Vec::new(),
            velocity,
            omissions: Default::default(),
        };
        match core.envelope_mass {
            Some(mass) => star.with_envelope(mass, core.radius.unwrap_or(700.0 * SOLAR_RADIUS)),
            None => Ok(star),
        }
    }
}

impl Recipe<'_> {
    fn check(&self) -> Result<(), StarError> {
        let (core, domain) = (self.core, self.domain);
        for (name, value, range) in [
            ("central_density", core.central_density, Range::of_density(domain)),
            ("central_temperature", core.central_temperature, Range::of_temperature(domain)),
            ("central_ye", core.central_ye, Range::of_ye(domain)),
            ("outer_ye", core.outer_ye, Range::of_ye(domain)),
        ] {
            if value <= 0.0 {
                return Err(StarError::new(format!("`initial.star.{name}` must be above 0")));
            } else if !range.contains(value) {
                return Err(StarError::new(format!("in `initial.star.{name}`: {}", range.refuse(value))));
            }
        }
        Ok(())
    }

    /// Whether matter lies inside the equation of state, with a margin in which to expand and cool.
    fn has_room_for(&self, [density, temperature, _]: Matter) -> bool {
        density > 1.2 * self.thinnest() && temperature > 1.2 * self.domain.temperature[0]
    }

    fn thinnest(&self) -> f64 {
        self.domain.density[0].max(1e-9 * self.core.central_density)
    }

    fn pressure(&self, matter: Matter) -> f64 {
        self.state(matter).pressure
    }

    fn state(&self, [density, temperature, ye]: Matter) -> Thermo {
        state_at(self.eos, density, temperature, ye)
    }

    /// The core's matter at a density.
    fn core_matter(&self, density: f64) -> Matter {
        let core = self.core;
        let relative = density / core.central_density;
        let cooling = pow(relative, 0.05) * pow((1.0 + IRON_EDGE) / (1.0 + IRON_EDGE / relative), 0.27);
        let temperature = (core.central_temperature * cooling).max(self.domain.temperature[0]);
        let depth = (ln(relative) / ln(IRON_EDGE)).clamp(0.0, 1.0);
        [density, temperature, core.central_ye + (core.outer_ye - core.central_ye) * depth]
    }

    /// The matter at a pressure, where GM/r is `binding`.
    fn matter(&self, pressure: f64, binding: f64) -> Matter {
        let central = self.core.central_density;
        let as_core =
            bisect(self.thinnest(), central, |density| self.pressure(self.core_matter(density)) < pressure);
        let [_, coldest, ye] = self.core_matter(as_core);
        let edge = self.core.envelope_density.unwrap_or(IRON_EDGE * central);
        let base = self.pressure(self.core_matter(edge.min(central).max(self.thinnest())));
        if pressure >= base {
            return [as_core, coldest, ye];
        }
        // The change from core to envelope is spread over one scale height.
        let change = ln(base / pressure).min(1.0);
        let as_envelope = (ENVELOPE_SLOPE * pressure / binding).min(as_core);
        let density = (as_core * pow(as_envelope / as_core, change * (2.0 - change))).max(self.thinnest());
        self.heated([density, coldest, ye], pressure)
    }

    /// Matter heated until it has this pressure.
    fn heated(&self, [density, coldest, ye]: Matter, pressure: f64) -> Matter {
        let hottest = (10.0 * coldest).min(self.domain.temperature[1]);
        [
            density,
            bisect(coldest, hottest, |temperature| self.pressure([density, temperature, ye]) < pressure),
            ye,
        ]
    }

    /// Matter of the same pressure that has at least the `entropy` of that below, so as not to convect.
    fn stable(&self, matter: Matter, pressure: f64, entropy: f64) -> Matter {
        if self.state(matter).entropy >= entropy {
            return matter;
        }
        let thinned = |density: f64| self.heated([density, matter[1], matter[2]], pressure);
        thinned(bisect((0.5 * matter[0]).max(self.thinnest()), matter[0], |density| {
            self.state(thinned(density)).entropy > entropy
        }))
    }
}

/// The positive number between `low` and `high` at which `is_too_low` turns false.
pub(super) fn bisect(mut low: f64, mut high: f64, is_too_low: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..30 {
        let middle = (low * high).sqrt();
        *(if is_too_low(middle) { &mut low } else { &mut high }) = middle;
    }
    (low * high).sqrt()
}
