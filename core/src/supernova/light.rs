//! A supernova's light: its photosphere, its luminosity and colours, and the landmarks of its light curve.

use super::{Explosion, Records};
use crate::constants::{DAY, HBAR_C, KELVIN, LIGHT_SPEED, RADIATION_CONSTANT, SOLAR_MASS};
use crate::diagnostics::{Column, Declared, columns, evaluate};
use crate::gravity::wedges_in_sphere;
use crate::math::{cube, expm1, log10, max, square};
use crate::mesh::shell_volume;
use crate::problem::{Opacity, Particles};
use crate::rates::stellar;
use crate::sources::decay;
use crate::state::State;
use serde::Serialize;
use std::f64::consts::PI;

/// The plateau's luminosity is that at this time.
const PLATEAU: f64 = 50.0 * DAY;
/// U, B, V, R and I: the effective wavelength, cm, and the flux of magnitude 0, Jy (Bessell, Castelli & Plez 1998).
const BANDS: [[f64; 2]; 5] =
    [[3.66e-5, 1790.0], [4.38e-5, 4063.0], [5.45e-5, 3636.0], [6.41e-5, 3064.0], [7.98e-5, 2416.0]];
const TEN_PARSECS: f64 = 3.085_677_6e19;
/// Colours are those of a black body that is at least this hot, MeV: cooler ejecta shine in lines.
const COOLEST: f64 = 5000.0 * KELVIN;

/// The luminosity is taken at this optical depth, with the floor. The flux is least sure at the photosphere, where the opacity
/// leaps; and the grid's edge flies so fast that light would reach it days late.
const CLEAR: f64 = 0.1;

/// No neutron star holds more baryons, in solar masses.
const HEAVIEST: f64 = 2.7;

/// The landmarks of a light curve.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct LightCurve {
    /// The time of the highest luminosity so far, s.
    pub breakout_time: f64,
    /// That luminosity, erg/s.
    pub peak_luminosity: f64,
    /// The luminosity at day 50, erg/s.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub plateau_luminosity: Option<f64>,
    /// When it had fallen to half of that, s.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub plateau_end: Option<f64>,
}

/// Where the optical depth is 2/3, without the opacity's floor. Once the ejecta are clear it is their inner edge.
#[derive(Clone, Copy)]
struct Photosphere {
    radius: f64,
    velocity: f64,
    /// The gas inside it, g.
    mass: f64,
    /// What leaves the ejecta, in the frame of the gas here, erg/s.
    luminosity: f64,
    /// The power of the gamma rays that the gas absorbs, erg/s.
    heating: Option<f64>,
}

/// Whether the run is of a sphere that shines in photons.
pub(super) fn shines(State { model, tile, .. }: &State) -> bool {
    let has_photons = model.radiation.as_ref().is_some_and(|physics| physics.particles == Particles::Photons);
    has_photons && model.eos.is_ionising && tile.mesh.spherical && tile.decomposition.zones()[1] == 1
}

/// Collective.
fn photosphere(state @ State { model, tile, fluid, .. }: &State) -> Option<Photosphere> {
    let ((_, radiation), gas, mesh) = (state.radiation()?, &fluid.gas, &tile.mesh);
    let lines = tile.shell_sums(5, |quantity, row, out| {
        let is_stellar = quantity == 0 && matches!(model.problem().opacity, Opacity::Stellar);
        let own = if is_stellar {
            stellar::opacities(gas.zones(row), &model.eos.blends(gas, row))
        } else {
            Vec::new()
        };
        for (n, zone) in row.zones().enumerate() {
            let (density, face) = (gas.density.row(zone)[0], zone.above(0));
            out[n] = match quantity {
                0 if is_stellar => density * own[n],
                0 | 4 => {
                    crate::simd::dot(radiation.medium.total.at(zone), fluid.radiation.at(zone))
                        / (fluid.radiation.at(zone).iter().sum::<f64>() + 1e-290)
                }
                1 => density,
                2 => gas.centred(0, zone, 0),
                _ => {
                    wedges_in_sphere(mesh)
                        * mesh.along[0].breadth.row(face).at(0)
                        * radiation.radial_flows(mesh, fluid, face).iter().sum::<f64>()
                }
            };
        }
    });
    let ([opacity, density, velocity, flows, floored], faces) =
        (std::array::from_fn(|n| &lines[n]), state.faces(0));
    // The zone that holds an optical depth, and the share of that zone which lies above.
    let find = |opacity: &[f64], mut depth: f64| {
        for n in (0..density.len()).rev() {
            let own = opacity[n] * (faces[n + 1] - faces[n]);
            if own >= depth {
                return (n, depth / own);
            }
            depth -= own;
        }
        (0, 1.0)
    };
    let ((zone, above), (clear, _)) = (find(opacity, 2.0 / 3.0), find(floored, CLEAR));
    let outside =
        |of: &dyn Fn(usize) -> f64| above * of(zone) + (zone + 1..density.len()).map(of).sum::<f64>();
    let radius = faces[zone + 1] - above * (faces[zone + 1] - faces[zone]);
    let (mass, last) = (|n: usize| density[n] * shell_volume(faces, n), density.len() - 1);
    let [own, there] =
        [radius, faces[clear + 1]].map(|at| crate::math::interpolate(state.centres(0), velocity, at));
    let shift = ((there - own) / LIGHT_SPEED).clamp(-0.9, 0.9);
    let power = decay::power([state.clock.time; 2]);
    let absorbed = model.settings.nickel_decay.then(|| decay::absorbed(tile, gas));
    let heating = |from: usize| absorbed.as_ref().map(|zones| power * zones[from..].iter().sum::<f64>());
    Some(Photosphere {
        radius,
        velocity: own,
        mass: (0..=last).map(mass).sum::<f64>() - outside(&mass),
        luminosity: max(
            flows[clear] * (1.0 + shift) / (1.0 - shift) + heating(clear + 1).unwrap_or(0.0),
            0.0,
        ),
        heating: heating(0),
    })
}

impl Photosphere {
    /// MeV.
    fn temperature(&self) -> f64 {
        (self.luminosity / (PI * LIGHT_SPEED * RADIATION_CONSTANT * square(self.radius) + 1e-290))
            .sqrt()
            .sqrt()
    }

    fn magnitude(&self, band: usize) -> f64 {
        let ([wavelength, zero], temperature) = (BANDS[band], max(self.temperature(), COOLEST));
        let (x, each_hz) =
            (2.0 * PI * HBAR_C / (wavelength * temperature), 2.0 * PI * HBAR_C / (LIGHT_SPEED * temperature));
        let flux = self.luminosity * 15.0 / square(square(PI)) * cube(x) / expm1(x) * each_hz
            / (4.0 * PI * square(TEN_PARSECS));
        -2.5 * log10(max(flux / (1e-23 * zero), 1e-40))
    }
}

struct Light {
    surface: Photosphere,
    remnant: f64,
}

fn declared() -> Vec<Declared<Light>> {
    columns! {
        /// The luminosity of the photons that leave the ejecta, in the frame of the gas at the photosphere
        "bolometric_luminosity", "erg/s", |light| light.surface.luminosity;
        /// Where the optical depth is 2/3, without the floor under the opacity
        "photosphere_radius", "cm", |light| light.surface.radius;
        /// The gas's velocity there
        "photosphere_velocity", "cm/s", |light| light.surface.velocity;
        /// The mass inside it, with the remnant's
        "photosphere_mass", "Msun", |light| (light.surface.mass + light.remnant) / SOLAR_MASS;
        /// The baryon mass inside the grid's inner edge
        "remnant_mass", "Msun", |light| light.remnant / SOLAR_MASS;
        /// The temperature of a black body with that luminosity and the photosphere's radius
        "effective_temperature", "MeV", |light| light.surface.temperature();
        /// The power of the gamma rays that the gas absorbs
        "nickel_heating", "erg/s", |light| light.surface.heating;
        /// The absolute magnitude in U of a black body with that luminosity and temperature, or 5000 K if that is more
        "magnitude_u", "dimensionless", |light| light.surface.magnitude(0);
        /// The same in B
        "magnitude_b", "dimensionless", |light| light.surface.magnitude(1);
        /// The same in V
        "magnitude_v", "dimensionless", |light| light.surface.magnitude(2);
        /// The same in R
        "magnitude_r", "dimensionless", |light| light.surface.magnitude(3);
        /// The same in I
        "magnitude_i", "dimensionless", |light| light.surface.magnitude(4);
    }
}

pub(super) fn all_columns() -> impl Iterator<Item = Column> {
    declared().into_iter().map(|(column, _)| column)
}

/// Collective.
pub(super) fn history(state: &State, records: &Records) -> Vec<(String, f64)> {
    let remnant = super::remnant::baryons_inside(state, records);
    photosphere(state).map_or(Vec::new(), |surface| evaluate(state, &declared(), &Light { surface, remnant }))
}

/// Notes the landmarks that have been passed since it was last called. Collective.
pub(super) fn follow(state: &State, records: &mut Records) {
    let Some(Photosphere { luminosity, .. }) = photosphere(state) else { return };
    let (time, before, last) = (state.clock.time, records.light_time, records.luminosity);
    if luminosity > records.peak_luminosity {
        (records.breakout_time, records.peak_luminosity) = (time, luminosity);
    }
    if before < PLATEAU && PLATEAU <= time {
        records.plateau_luminosity = last + (luminosity - last) * (PLATEAU - before) / (time - before);
    } else if records.plateau_end == 0.0 && luminosity < 0.5 * records.plateau_luminosity {
        records.plateau_end =
            before + (time - before) * (last - 0.5 * records.plateau_luminosity) / (last - luminosity);
    }
    (records.light_time, records.luminosity) = (time, luminosity);
}

impl LightCurve {
    pub(crate) fn of(records: &Records) -> Option<Self> {
        let known = |value: f64| (value > 0.0).then_some(value);
        Some(Self {
            breakout_time: records.breakout_time,
            peak_luminosity: known(records.peak_luminosity)?,
            plateau_luminosity: known(records.plateau_luminosity),
            plateau_end: known(records.plateau_end),
        })
    }
}

/// What has come of the ejecta, in words.
pub(super) fn describe(records: &Records, explosion: &Explosion) -> String {
    let Some((energy, light)) = explosion.final_energy.zip(LightCurve::of(records)) else {
        return format!(
            "The shock has yet to leave the star, and the remnant has {:.3} solar masses.",
            explosion.remnant_mass
        );
    };
    let plateau = light.plateau_luminosity.map(|luminosity| {
        let end = light.plateau_end.map(|end| format!(", and half of that on day {:.0}", end / DAY));
        format!(" On day 50 it had {luminosity:.2e} erg/s{}.", end.unwrap_or_default())
    });
    format!(
        "The light peaked on day {:.2}, at {:.1e} erg/s.{} The ejecta have {energy:.2e} erg and {:.3} solar masses of nickel, and leave a \
         remnant of {:.3} solar masses{}.",
        light.breakout_time / DAY,
        light.peak_luminosity,
        plateau.unwrap_or_default(),
        explosion.nickel_mass.unwrap_or(0.0),
        explosion.remnant_mass,
        if explosion.remnant_mass > HEAVIEST { ", which is a black hole" } else { "" },
    )
}
