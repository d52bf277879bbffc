//! The opacity of each half of a zone, at the temperature of the face that it touches.
//!
//! Two half zones in series give the steady flux across a true jump in opacity. But where the opacity falls
//! steeply with temperature, a cold zone's own would stop a heat wave dead: in truth a thin skin of it is warmed,
//! and lets the wave in. So each half has its own matter's opacity at the face's temperature.
//!
//! That differs from the zone's by half the difference in the radiation's temperature across the face, which
//! also serves for a cold slab that is lit through a vacuum, or from a boundary. A zone that is thin to
//! absorption has no skin, and keeps its own.

use super::Medium;
use crate::constants::RADIATION_CONSTANT;
use crate::hydro::Fluid;
use crate::math::{max, min, square};
use crate::matter::Zones;
use crate::mesh::{Field, Layout, Span};
use crate::parallel::Tile;
use crate::problem::{Particles, RadiationBoundary};
use crate::radiation::boundary::Edge;
use crate::radiation::{Physics, Sampler, edges};
use crate::rows::{add_scaled, sum_zones};

pub(super) struct Sides {
    /// The total opacity toward the lower and upper faces along x1, and then along x2, 1/cm.
    pub opacity: [Field; 4],
    /// The temperature of a black body with each zone's radiation, MeV.
    brightness: Field,
    /// Rows of temperature and of absorption.
    temperature: Vec<f64>,
    absorption: Vec<f64>,
}

impl Sides {
    pub fn new(layout: Layout, channels: usize) -> Self {
        Self {
            opacity: [(); 4].map(|()| Field::new(layout, channels)),
            brightness: Field::new(layout, 1),
            temperature: vec![0.0; layout.zones[0]],
            absorption: vec![0.0; layout.zones[0] * channels],
        }
    }

    fn find_brightness(&mut self, physics: &Physics, energy: &Field, span: Span) {
        let species: f64 = physics.channels.spectrum.species().iter().map(|species| species.weight()).sum();
        let states = if physics.particles == Particles::Neutrinos { 7.0 / 16.0 * species } else { 1.0 };
        let brightness = self.brightness.at_mut(span);
        sum_zones(energy.at(span), &physics.channels.weight, brightness);
        brightness
            .iter_mut()
            .for_each(|value| *value = (*value / (states * RADIATION_CONSTANT)).sqrt().sqrt());
    }
}

impl Medium {
    /// Finds the opacity of every half zone. The radiation needs its ghost zones. Collective.
    pub fn update_sides(&mut self, tile: &Tile, physics: &Physics, fluid: &Fluid, time: f64) {
        let (Some(mut sides), layout) = (self.sides.take(), tile.mesh.layout) else { return };
        let beyond = layout.axes().len() - 1;
        for row in layout.grown(1, beyond, beyond) {
            sides.find_brightness(physics, &fluid.radiation, row.widened(1, 1));
        }
        for row in layout.rows() {
            let at = Sampler::new(&physics.channels, &tile.mesh, &fluid.gas, row, time);
            for axis in layout.axes() {
                (0..2).for_each(|side| self.find_side(tile, physics, at, row, [axis, side], &mut sides));
            }
        }
        tile.fill_layers(&mut sides.opacity.each_mut()[..2 * layout.axes().len()], |_| 1, |_, _, _| {});
        self.sides = Some(sides);
    }

    /// The same for the half zones that a boundary shines on, whose radiation must be in the ghost zones.
    pub fn update_lit_sides(&mut self, tile: &Tile, physics: &Physics, fluid: &Fluid, time: f64) {
        let Some(mut sides) = self.sides.take() else { return };
        for Edge { axis, side, kind, inside, beyond, .. } in edges(tile, physics) {
            if matches!(kind, RadiationBoundary::Dirichlet(_) | RadiationBoundary::IncomingFlux(_)) {
                sides.find_brightness(physics, &fluid.radiation, beyond);
                let at = Sampler::new(&physics.channels, &tile.mesh, &fluid.gas, inside, time);
                self.find_side(tile, physics, at, inside, [axis, side], &mut sides);
            }
        }
        self.sides = Some(sides);
    }

    fn find_side(
        &self,
        tile: &Tile,
        physics: &Physics,
        at: Sampler,
        span: Span,
        [axis, side]: [usize; 2],
        sides: &mut Sides,
    ) {
        let (depth, width) = (self.total.depth(), tile.mesh.along[axis].width.row(span));
        let (own, other) =
            (sides.brightness.row(span), sides.brightness.row(span.shift(axis, 2 * side as isize - 1)));
        let (absorption, total, [coldest, hottest]) =
            (self.absorption.at(span), self.total.at(span), physics.eos.domain().temperature);
        let temperature = &mut sides.temperature[..span.len];
        for (n, (face, &zone)) in temperature.iter_mut().zip(at.zones.temperature).enumerate() {
            // The square of the zone's width in thermalisation lengths.
            let products = (n * depth..(n + 1) * depth).map(|k| absorption[k] * total[k]);
            let thickness = 3.0 * square(width.at(n)) * products.fold(0.0, max);
            // The face is never beyond halfway from the gas to the radiation that warms or cools it.
            let (rise, most) = (other[n] - own[n], other[n] - zone);
            let rise = min(max(rise, min(most, 0.0)), max(most, 0.0));
            *face = min(max(zone + 0.5 * rise * (1.0 - 1.0 / (1.0 + thickness)), coldest), hottest);
        }
        let (absorption, out) =
            (&mut sides.absorption[..total.len()], sides.opacity[2 * axis + side].at_mut(span));
        physics.opacities(Sampler { zones: Zones { temperature, ..at.zones }, ..at }, absorption, out);
        add_scaled(1.0, absorption, out);
        for (kernels, out) in self.kernels[span.places()].iter().zip(out.chunks_mut(depth)) {
            kernels.iter().for_each(|kernels| add_scaled(1.0, &kernels.opacity, out));
        }
        for (out, &own) in out.iter_mut().zip(total) {
            *out = if (0.0..f64::INFINITY).contains(out) { max(*out, physics.least_opacity) } else { own };
        }
    }
}
