//! Every field that evolves: the gas, and the radiation.

use super::Gas;
use crate::mesh::{Field, Layout};

#[derive(Clone)]
pub(crate) struct Fluid {
    pub gas: Gas,
    /// The energy in each channel, erg/cm³. Without radiation there are none.
    pub radiation: Field,
    /// With two-moment transport, on the faces of each direction: the flux in each channel, and its force on each cm³.
    pub flux: Vec<Field>,
    pub force: Vec<Field>,
    /// Then also the intensities of the whole grid's rays, unless those are steady or have yet to be traced.
    pub intensity: Vec<f64>,
}

/// Declares each field of the [`Fluid`], or each list of them, with its path in a snapshot and its unit.
macro_rules! quantities {
    ($($name:ident $(($place:ident: $type:ty))? in $($field:ident).+: $path:literal, $unit:literal;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub(crate) enum Quantity {
            $($name $(($type))?),*
        }

        impl Quantity {
            pub fn path_and_unit(self) -> [&'static str; 2] {
                match self {
                    $(Self::$name { .. } => [$path, $unit]),*
                }
            }
        }

        impl Fluid {
            pub fn field(&self, quantity: Quantity) -> &Field {
                match quantity {
                    $(Quantity::$name $(($place))? => &self.$($field).+ $([$place])?),*
                }
            }

            pub fn quantities(&self) -> Vec<Quantity> {
                let mut all = Vec::new();
                $(all.extend((0..AsRef::<[Field]>::as_ref(&self.$($field).+).len()).map(|_n| Quantity::$name $((_n as $type))?));)*
                all
            }

            pub fn fields_mut(&mut self) -> impl Iterator<Item = (Quantity, &mut Field)> {
                let quantities = self.quantities().into_iter();
                quantities.zip([$(AsMut::<[Field]>::as_mut(&mut self.$($field).+)),*].into_iter().flatten())
            }
        }
    };
}

// A velocity's path ends in its axis, the radiation's in its species, and a fraction's in its name.
quantities! {
    Density in gas.density: "gas/density", "g/cm**3";
    Energy in gas.energy: "state/specific_energy", "erg/g";
    Ye in gas.ye: "gas/ye", "dimensionless";
    Velocity(axis: usize) in gas.velocity: "gas/v", "cm/s";
    Temperature in gas.temperature: "gas/temperature", "MeV";
    Pressure in gas.pressure: "gas/pressure", "erg/cm**3";
    SoundSpeedSquared in gas.sound_speed_squared: "state/sound_speed_squared", "cm**2/s**2";
    Radiation in radiation: "radiation", "erg/cm**3";
    Advected(place: usize) in gas.advected: "gas/fractions", "dimensionless";
    Flux(axis: usize) in flux: "flux", "erg/cm**2/s";
    Force(axis: usize) in force: "state/radiation_force_", "dyn/cm**3";
}

impl Quantity {
    /// Whether it changes only in the radiation's solves.
    pub fn is_of_radiation(self) -> bool {
        matches!(self, Self::Radiation | Self::Flux(_) | Self::Force(_))
    }
}

impl Fluid {
    pub fn new(layout: Layout, components: usize, channels: usize, advected: usize) -> Self {
        let gas = Gas { advected: vec![Field::new(layout, 1); advected], ..Gas::new(layout, components) };
        let (flux, force, intensity) = Default::default();
        Self { gas, radiation: Field::new(layout, channels), flux, force, intensity }
    }

    /// The same with a flux and a force along so many `axes`.
    pub fn with_flux(self, layout: Layout, axes: usize) -> Self {
        let [flux, force] =
            [self.radiation.depth(), 1].map(|depth| (0..axes).map(|_| Field::new(layout, depth)).collect());
        Self { flux, force, ..self }
    }
}
