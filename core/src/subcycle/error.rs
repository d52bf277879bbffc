//! The error of a subcycle, from which the length of the next is chosen.
//!
//! Opacities and D are as old as the interval, so their error goes with the change in each species' energy over it.
//! The gas's error is the change in temperature or Ye that the solve had to make, beyond what was advanced. Without the second, Ye
//! would swing in a wind that crosses many zones in one interval. The first counts for little in supersonic infall, whose
//! heat a shock is about to replace.

use super::Subcycle;
use crate::constants::LIGHT_SPEED;
use crate::math::{max, min, square};
use crate::mesh::{Field, Span};
use crate::radiation::{Radiation, Substep};
use crate::rows::largest;
use crate::simd::dot;

/// A species is measured against its own energy, plus this share of all that is in its zone.
const ZONE_SHARE: f64 = 0.03;
/// Emission goes as a high power of the temperature, so a change in that counts for more.
const STEEPNESS: f64 = 3.0;

/// In zones of well over this optical depth each species follows the gas, and its change counts for as little as this.
const OPAQUE: f64 = 100.0;
const LEAST_WEIGHT: f64 = 0.1;

/// In 2-D each measure is that of a shell's mean. A zone's own, which convection gives either sign, may be so many times as large:
/// the motion, and the errors.
const LOCAL: [f64; 2] = [1.7, Substep::WORST_ZONE];

/// Infall lifts each group's particles into the next, one solve late. Beyond the first of these v/c, that makes the spectrum's tail
/// swing, unless light takes longer than an interval to cross the flow. From the second, its path counts as motion in full.
const FAST: [f64; 2] = [0.23, 0.28];

/// The largest of each measure. All grow about as the interval does.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct SubcycleError {
    /// The zones that the radiation was carried, for as long as it stayed; or in [`FAST`] flow, the diameters that light could cross.
    pub motion: f64,
    /// The relative errors in a zone's radiation, and in its gas.
    pub lag: f64,
    pub gas: f64,
}

impl SubcycleError {
    /// Takes in a motion over the first of the `scales`, and then the gas's two errors and the lags over the second.
    fn raise(&mut self, errors: impl Iterator<Item = f64>, scales: [f64; 2]) {
        for (place, error) in errors.enumerate() {
            let (most, scale) = match place {
                0 => (&mut self.motion, scales[0]),
                1 | 2 => (&mut self.gas, scales[1]),
                _ => (&mut self.lag, scales[1]),
            };
            *most = max(error.abs() / scale, *most);
        }
    }
}

impl Subcycle {
    /// Measures on the tile the subcycle that has just been solved. The gas was `expected` to have this temperature and Ye, and
    /// the radiation counts `within` this x1. Collective.
    pub fn measure(
        &self,
        step: &Substep,
        radiation: &Radiation,
        expected: [&Field; 2],
        within: f64,
    ) -> SubcycleError {
        let (stay, opacity) = (&radiation.explicit.stay, &radiation.medium.total);
        let (mesh, channels) = (&step.tile.mesh, &step.physics.channels);
        let (mut most, mut staying) = (SubcycleError::default(), vec![0.0; channels.count()]);
        let (shifts, earlier) = (self.shifts(mesh), self.solved_mesh.as_ref().filter(|_| mesh.spherical));
        let (is_2d, species) = (mesh.directions().len() == 2, channels.spectrum.species().len());
        // Each zone's motion, its gas's two errors, and each species' lag, with their signs.
        let mut errors = Field::new(mesh.layout, 3 + species);
        for zone in mesh.layout.rows().flat_map(Span::zones) {
            let (energy, old) = (step.fluid.radiation.at(zone), step.start.radiation.at(zone));
            let (total, old_total) = (dot(energy, &channels.weight), dot(old, &channels.weight));
            crate::rows::multiply(energy, stay.at(zone), &mut staying);
            let moved = |axis: usize| {
                let faces = [zone, zone.above(axis)].map(|face| {
                    (self.sums.displacement[axis].row(face)[0] - if axis == 0 { shifts[face.i] } else { 0.0 })
                        .abs()
                });
                max(faces[0], faces[1]) * mesh.along[axis].inverse_width.row(zone).at(0)
            };
            let motion = mesh.layout.axes().map(moved).sum::<f64>() * dot(&staying, &channels.weight)
                / (total + 1e-290);
            let (path, shift) = (LIGHT_SPEED * step.dt, self.sums.displacement[0].row(zone)[0].abs());
            let fastness = ((shift / path - FAST[0]) / (FAST[1] - FAST[0])).clamp(0.0, 1.0);
            let motion = if mesh.spherical {
                max(motion, 0.5 * fastness * path / mesh.centres[0][zone.i])
            } else {
                motion
            };

            let change = |now: f64, before: f64, floor: f64| (now - before) / (now + before + floor + 1e-290);
            let (groups, floor) = (channels.spectrum.groups(), ZONE_SHARE * (total + old_total));
            let species = energy.chunks(groups).zip(old.chunks(groups));
            let species = species.filter(|_| mesh.centres[0][zone.i] < within);
            let depth = dot(energy, opacity.at(zone)) / (energy.iter().sum::<f64>() + 1e-290)
                * mesh.along[0].width.row(zone).at(0);
            // A transparent zone that moves out through steady light sees it fade as r⁻².
            let fading =
                earlier.map_or(0.0, |it| square(it.centres[0][zone.i] / mesh.centres[0][zone.i]) - 1.0);
            let steady = 1.0 + fading / (1.0 + depth);
            let weight = max(1.0 / (1.0 + depth / OPAQUE), LEAST_WEIGHT);
            let (own, lags) = errors.at_mut(zone).split_at_mut(3);
            for ((now, old), lag) in species.zip(lags) {
                *lag = weight * change(now.iter().sum(), steady * old.iter().sum::<f64>(), floor);
            }
            let warming = change(step.fluid.gas.temperature.row(zone)[0], expected[0].row(zone)[0], 0.0);
            let infall = if mesh.spherical { min(step.fluid.gas.centred(0, zone, 0), 0.0) } else { 0.0 };
            let sound_squared = step.fluid.gas.sound_speed_squared.row(zone)[0];
            let warming = warming / (1.0 + square(infall) / (sound_squared + 1e-290));
            let captures = step.fluid.gas.ye.row(zone)[0] - expected[1].row(zone)[0];
            own.copy_from_slice(&[motion, STEEPNESS * warming, captures]);
            most.raise(errors.at(zone).iter().copied(), if is_2d { LOCAL } else { [1.0; 2] });
        }
        if is_2d {
            let ([shells, rows], count) = (step.tile.decomposition.zones(), errors.depth());
            let sums = step.tile.bounded_shell_sums(count, &vec![rows as f64; shells], |own, row, out| {
                out.iter_mut()
                    .zip(errors.at(row).iter().skip(own).step_by(count))
                    .for_each(|(out, error)| *out = *error)
            });
            most.raise(sums.iter().map(|sums| largest(sums)), [rows as f64; 2]);
        }
        most
    }
}
