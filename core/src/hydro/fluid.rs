//! Every field that evolves: the gas, and what moves with it.

use super::Gas;
use crate::mesh::{Field, Layout};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Quantity {
    Density,
    Energy,
    Ye,
    /// Along an axis.
    Velocity(usize),
    Temperature,
    Pressure,
    Sound,
    Radiation,
    Advected(usize),
}

#[derive(Clone)]
pub(crate) struct Fluid {
    pub gas: Gas,
    /// The energy in each channel, erg/cm³. Without radiation there are none.
    pub radiation: Field,
}

impl Fluid {
    pub fn new(layout: Layout, components: usize, channels: usize, advected: usize) -> Self {
        let gas = Gas { advected: vec![Field::new(layout, 1); advected], ..Gas::new(layout, components) };
        Self { gas, radiation: Field::new(layout, channels) }
    }

    pub fn quantities(&self) -> impl Iterator<Item = Quantity> + use<> {
        use Quantity::*;
        let fixed = [Density, Energy, Ye, Velocity(0), Velocity(1), Temperature, Pressure, Sound, Radiation];
        fixed.into_iter().chain((0..self.gas.advected.len()).map(Advected))
    }

    pub fn field(&self, quantity: Quantity) -> &Field {
        match quantity {
            Quantity::Density => &self.gas.density,
            Quantity::Energy => &self.gas.energy,
            Quantity::Ye => &self.gas.ye,
            Quantity::Velocity(axis) => &self.gas.velocity[axis],
            Quantity::Temperature => &self.gas.temperature,
            Quantity::Pressure => &self.gas.pressure,
            Quantity::Sound => &self.gas.sound,
            Quantity::Radiation => &self.radiation,
            Quantity::Advected(number) => &self.gas.advected[number],
        }
    }

    pub fn fields_mut(&mut self) -> impl Iterator<Item = (Quantity, &mut Field)> {
        let quantities = self.quantities();
        let Gas { density, energy, ye, velocity: [v1, v2], temperature, pressure, sound, advected, .. } =
            &mut self.gas;
        let fixed = [density, energy, ye, v1, v2, temperature, pressure, sound, &mut self.radiation];
        quantities.zip(fixed.into_iter().chain(advected))
    }
}
