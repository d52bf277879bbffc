//! The state of the gas on a tile.

use crate::math::square;
use crate::matter::Zones;
use crate::mesh::{Direction, Field, Layout, Span};
use crate::parallel::ExactSum;

#[derive(Clone, Debug)]
pub(crate) struct Gas {
    pub density: Field,
    /// Internal energy, erg/g.
    pub energy: Field,
    pub ye: Field,
    /// Each component on the faces that it crosses.
    pub velocity: [Field; 2],
    pub temperature: Field,
    pub pressure: Field,
    /// The square of the sound speed.
    pub sound: Field,
    /// Velocity components that can be other than zero.
    pub components: usize,
}

impl Gas {
    pub fn new(layout: Layout, components: usize) -> Self {
        let [density, energy, ye, v1, v2, temperature, pressure, sound] =
            [(); 8].map(|()| Field::new(layout, 1));
        Self { density, energy, ye, velocity: [v1, v2], temperature, pressure, sound, components }
    }

    pub fn fields(&self) -> [&Field; 8] {
        let [v1, v2] = &self.velocity;
        [&self.density, &self.energy, &self.ye, v1, v2, &self.temperature, &self.pressure, &self.sound]
    }

    pub fn fields_mut(&mut self) -> [&mut Field; 8] {
        let [v1, v2] = &mut self.velocity;
        [
            &mut self.density,
            &mut self.energy,
            &mut self.ye,
            v1,
            v2,
            &mut self.temperature,
            &mut self.pressure,
            &mut self.sound,
        ]
    }

    pub fn zones(&self, span: Span) -> Zones<'_> {
        Zones {
            density: self.density.row(span),
            temperature: self.temperature.row(span),
            ye: self.ye.row(span),
        }
    }

    /// Kinetic energy of each zone, erg/g: half of each of its faces'.
    #[inline(always)]
    pub fn kinetic(&self, span: Span) -> impl Fn(usize) -> f64 + '_ {
        let (a, b) = (self.velocity[0].row(span), self.velocity[0].row(span.above(0)));
        let (c, d) = (self.velocity[1].row(span), self.velocity[1].row(span.above(1)));
        #[inline(always)]
        move |n| 0.25 * ((square(a[n]) + square(b[n])) + (square(c[n]) + square(d[n])))
    }

    /// The part of ∇·v in each zone that comes from flow in one direction, 1/s.
    #[inline(always)]
    pub fn divergence<'a>(&'a self, along: &'a Direction, span: Span) -> impl Fn(usize) -> f64 + 'a {
        let (velocity, next) = (&self.velocity[along.axis], span.above(along.axis));
        let (low, high) = (velocity.row(span), velocity.row(next));
        let (low_area, high_area) = (along.area.row(span), along.area.row(next));
        let inverse_volume = along.inverse_volume.row(span);
        #[inline(always)]
        move |n| (high_area.at(n) * high[n] - low_area.at(n) * low[n]) * inverse_volume.at(n)
    }
}

/// What has left a tile's gas and radiation during a step, through the grid's boundaries or to a fixed bath.
#[derive(Clone, Debug, Default)]
pub(crate) struct Outflow {
    pub mass: ExactSum,
    /// Electron lepton number.
    pub leptons: ExactSum,
    pub energy: ExactSum,
    /// The energy that [`DualEnergy`](super::DualEnergy) kept from cold gas.
    pub spared: ExactSum,
}

impl Outflow {
    /// Adds an energy and a lepton number, times `scale`.
    pub fn add(&mut self, [energy, leptons]: [f64; 2], scale: f64) {
        self.energy.add(scale * energy);
        self.leptons.add(scale * leptons);
    }
}
