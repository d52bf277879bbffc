//! The explicit terms of an interval: the Doppler shift, redshift and advection.
//!
//! With subcycling, trapped particles stay in their zone and are compressed again and again, which takes a scheme of
//! second order. Streaming ones leave at once, and fresh ones take their place. Compressing those for the whole interval
//! would shift a spectrum that was never there. So each channel is stepped only for the share w of the interval that it
//! stays, and its change is repeated 1/w times:
//!
//! ```text
//! E₀ = E + (E* − E)/w,    w = 1/(1 + N),    N = 2DΔt/Δx²,    D = c/3κ
//! ```
//! E₀ is a source for the solve, and may be negative. A steady state then does not depend on the interval. Without
//! subcycling the interval keeps to the Courant condition, and w is one.

use super::advection::Advection;
use super::collisions::enforce_exclusion;
use super::doppler::{Doppler, add_work};
use super::medium::Medium;
use super::transport::Transport;
use super::{Field, LEAST_STAY, Mesh, Physics, Span, Substep};
use crate::constants::LIGHT_SPEED;
use crate::hydro::Gas;
use crate::math::{max, square};
use crate::mesh::Layout;
use crate::simd::{by_zone, trim, vectorised};

vectorised! {
    fn find_stay(mesh: &Mesh, dt: f64, opacity: &Field, span: Span, stay: &mut [f64]) {
        let (depth, opacity, inverse_width) = (opacity.depth(), opacity.at(span), mesh.along[0].inverse_width.row(span));
        by_zone!(depth, span.len, |n| [opacity] mut [stay] {
            let reach = 2.0 / 3.0 * LIGHT_SPEED * dt * square(inverse_width.at(n));
            (0..depth).for_each(|k| stay[k] = max(opacity[k] / (opacity[k] + reach), LEAST_STAY));
        })
    }

    fn find_density(fraction: f64, now: &[f64], density: &mut [f64]) {
        trim!(density.len(), now);
        (0..density.len()).for_each(|n| density[n] += fraction * (now[n] - density[n]));
    }

    fn find_velocity(time: f64, displacement: &[f64], velocity: &mut [f64]) {
        velocity.iter_mut().zip(displacement).for_each(|(mean, moved)| *mean = moved / time);
    }

    /// Turns E, in `surplus`, into E₀ − E*. The solve starts from E*, so that must not be negative.
    fn repeat(stay: &[f64], surplus: &mut [f64], energy: &mut [f64]) {
        trim!(mut stay.len(), surplus, energy);
        for k in 0..stay.len() {
            let (change, kept) = (energy[k] - surplus[k], max(energy[k], 0.0));
            (surplus[k], energy[k]) = (change * (1.0 / stay[k] - 1.0) + (energy[k] - kept), kept);
        }
    }
}

/// What the gas has done in an interval.
#[derive(Clone, Copy)]
pub(crate) struct GasMotion<'a> {
    /// The density at the start.
    pub density: &'a Field,
    /// How far the gas on each face has moved, cm, and the mass that has crossed the face.
    pub displacement: &'a [Field; 2],
    pub mass_fluxes: &'a [Field; 2],
    /// For each of the tile's columns: how far its lower face has moved, and if any has, its volume before over that now.
    pub shifts: &'a [f64],
    pub dilution: Option<&'a [f64]>,
    /// The axis along which its last step swept first.
    pub first_axis: usize,
    /// Whether it does work on the radiation; whether their total energy is conserved; and whether the gas is given the
    /// remainder of that work.
    pub does_work: bool,
    pub conserves_energy: bool,
    pub takes_remainder: bool,
}

pub(crate) struct Explicit {
    pub doppler: Doppler,
    advection: Advection,
    /// w in each channel.
    pub stay: Field,
    /// With subcycling, E₀ − E*.
    surplus: Option<Field>,
    /// The gas's density at the start of a step, and its mean velocity.
    mean_gas: [Field; 3],
}

impl Explicit {
    pub fn new(layout: Layout, physics: &Physics) -> Self {
        let (depth, mean_gas) = (physics.channels.count(), [(); 3].map(|()| Field::new(layout, 1)));
        let (doppler, advection) = (Doppler::new(layout, physics), Advection::new(layout, depth));
        Self { doppler, advection, stay: ones(layout, depth), surplus: None, mean_gas }
    }

    /// What the solve must add to the radiation.
    pub fn surplus(&self) -> Option<&Field> {
        self.surplus.as_ref()
    }

    /// Takes one `part` of an interval. Returns the largest redshift on the tile. Collective.
    pub fn advance(
        &mut self,
        step: &mut Substep,
        part: u32,
        motion: Option<GasMotion>,
        medium: &Medium,
        transport: &mut dyn Transport,
    ) -> f64 {
        if let Some(dilution) = motion.and_then(|it| it.dilution).filter(|_| part == 0) {
            everywhere(step.tile.mesh.layout)
                .for_each(|row| step.fluid.radiation.scale_columns(row, dilution));
        }
        self.find_stay(step, &medium.total);
        if let Some(motion) = motion {
            self.find_mean_gas(step, part, motion);
            self.swap_mean_gas(&mut step.fluid.gas);
        }
        let (Self { doppler, stay, .. }, working, mut redshift) =
            (&mut *self, motion.filter(|it| it.does_work), 0.0);
        if let Some(GasMotion { conserves_energy, takes_remainder, .. }) = working {
            if takes_remainder && part == 0 {
                doppler.work.remainder.all_mut().fill(0.0);
            }
            doppler.find_growth(step, medium, transport, stay, conserves_energy);
            if takes_remainder {
                add_work(
                    &step.tile.mesh,
                    transport.force(),
                    &step.fluid.gas,
                    -step.dt,
                    &mut doppler.work.remainder,
                );
            }
        } else if medium.lapse.is_on() {
            doppler.clear_growth();
        }
        if medium.lapse.is_on() {
            redshift = doppler.add_redshift(step, &medium.lapse, transport, stay);
        }
        if working.is_some() || medium.lapse.is_on() {
            doppler.shift(step, stay);
        }
        if let Some(motion) = motion {
            self.advection.advance(step, motion, &self.stay);
            self.swap_mean_gas(&mut step.fluid.gas);
            enforce_exclusion(step, Some(&self.stay));
        }
        if let Some(surplus) = &mut self.surplus {
            for row in step.tile.mesh.layout.rows() {
                repeat(self.stay.at(row), surplus.at_mut(row), step.fluid.radiation.at_mut(row));
            }
        }
        redshift
    }

    /// Finds w, and with subcycling keeps E.
    fn find_stay(&mut self, step: &Substep, opacity: &Field) {
        let (mesh, layout, depth) = (&step.tile.mesh, step.tile.mesh.layout, opacity.depth());
        if step.interval.is_subcycled != self.surplus.is_some() {
            self.surplus = step.interval.is_subcycled.then(|| Field::new(layout, depth));
            self.stay = self.surplus.clone().unwrap_or_else(|| ones(layout, depth));
        }
        let (Some(surplus), beyond) = (&mut self.surplus, layout.axes().len() - 1) else { return };
        surplus.copy_from(&step.fluid.radiation);
        for row in layout.grown(1, beyond, beyond).map(|row| row.widened(1, 1)) {
            find_stay(mesh, step.dt, opacity, row, self.stay.at_mut(row));
        }
    }

    fn find_mean_gas(&mut self, step: &Substep, part: u32, motion: GasMotion) {
        let ([density, velocity @ ..], parts) = (&mut self.mean_gas, f64::from(step.interval.parts));
        density.copy_from(motion.density);
        if let Some(dilution) = motion.dilution {
            everywhere(step.tile.mesh.layout).for_each(|row| density.scale_columns(row, dilution));
        }
        find_density(f64::from(part) / parts, step.fluid.gas.density.all(), density.all_mut());
        for (velocity, displacement) in velocity.iter_mut().zip(motion.displacement) {
            find_velocity(parts * step.dt, displacement.all(), velocity.all_mut());
        }
    }

    fn swap_mean_gas(&mut self, Gas { density, velocity: [v1, v2], .. }: &mut Gas) {
        [density, v1, v2]
            .into_iter()
            .zip(&mut self.mean_gas)
            .for_each(|(own, mean)| std::mem::swap(own, mean));
    }
}

/// A tile's rows, with all ghost zones.
fn everywhere(layout: Layout) -> impl Iterator<Item = Span> {
    layout.block([0, 1].map(|axis| 0..layout.padded(axis)))
}

fn ones(layout: Layout, depth: usize) -> Field {
    let mut field = Field::rolling(layout, depth);
    field.all_mut().fill(1.0);
    field
}
