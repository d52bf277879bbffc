//! What passes between the gas and the radiation from one solve to the next.
//!
//! Between solves the radiation stands still, and what the gas does is [`Accumulated`]. The next solve covers the whole
//! interval and settles those sums exactly, so the budget balances at every step. One gas step is the shortest subcycle.

mod error;
mod feedback;

pub(crate) use error::SubcycleError;

use crate::budget::Amounts;
use crate::hydro::Gas;
use crate::mesh::{Field, Layout, Mesh, Span};
use crate::rows::add_scaled;

/// What the gas has done since the last solve.
#[derive(Clone)]
pub(crate) struct Accumulated {
    /// How far the gas on each face has moved, cm, and the mass that has crossed the face.
    pub displacement: [Field; 2],
    pub mass_fluxes: [Field; 2],
    /// The work that the radiation's force has done on each cm³.
    pub work: Field,
    /// What each cm³ has been given in advance of collisions, and the rate of that for each gram.
    advanced: Amounts<Field>,
    pub rates: Amounts<Field>,
}

pub(crate) struct Subcycle {
    /// Whether it may have more than one gas step. If not, nothing is extrapolated, and nothing outlasts a step.
    pub is_on: bool,
    pub sums: Accumulated,
    /// Those before this step, to which a failed one returns.
    saved: Accumulated,
    /// The density, temperature and Ye at the last solve.
    pub last_solve: [Field; 3],
    /// The mesh then, if it moves. The radiation keeps its amount in each zone until the next.
    pub solved_mesh: Option<Mesh>,
    /// The radiation's force between solves, if it has been extrapolated since the last.
    force: [Field; 2],
    is_extrapolated: bool,
    /// The rise in the trapped radiation's pressure since then.
    pressure_rise: Field,
}

/// Declares the fields that a snapshot holds, with the axis whose faces they are on.
macro_rules! stored {
    ($this:ident: $($name:literal, $unit:literal, $faces:expr => $field:expr;)*) => {
        /// Just after a solve only the first two are needed.
        pub const STORED: &[(&'static str, &'static str, Option<usize>)] = &[$(($name, $unit, $faces)),*];

        pub fn stored(&self, place: usize) -> &Field {
            let $this = self;
            [$(&$field),*][place]
        }

        pub fn stored_mut(&mut self, place: usize) -> &mut Field {
            let ($this, name) = (self, Self::STORED[place].0);
            match name {
                $($name => &mut $field,)*
                _ => unreachable!("each name has its field"),
            }
        }
    };
}

impl Subcycle {
    stored! { it:
        "heating_rate", "erg/g/s", None => it.sums.rates.energy;
        "lepton_rate", "1/g/s", None => it.sums.rates.leptons;
        "displacement_1", "cm", Some(0) => it.sums.displacement[0];
        "displacement_2", "cm", Some(1) => it.sums.displacement[1];
        "crossed_1", "g", Some(0) => it.sums.mass_fluxes[0];
        "crossed_2", "g", Some(1) => it.sums.mass_fluxes[1];
        "work", "erg/cm**3", None => it.sums.work;
        "heat", "erg/cm**3", None => it.sums.advanced.energy;
        "leptons", "1/cm**3", None => it.sums.advanced.leptons;
        "density", "g/cm**3", None => it.last_solve[0];
        "temperature", "MeV", None => it.last_solve[1];
        "ye", "dimensionless", None => it.last_solve[2];
    }

    pub fn new(layout: Layout, is_on: bool) -> Self {
        let field = || Field::new(layout, 1);
        let (pair, amounts) = (|| [field(), field()], || Amounts { energy: field(), leptons: field() });
        let [sums, saved] = [(); 2].map(|()| Accumulated {
            displacement: pair(),
            mass_fluxes: pair(),
            work: field(),
            advanced: amounts(),
            rates: amounts(),
        });
        Self {
            is_on,
            sums,
            saved,
            last_solve: [field(), field(), field()],
            solved_mesh: None,
            force: pair(),
            is_extrapolated: false,
            pressure_rise: field(),
        }
    }

    /// Notes the gas for which the radiation has just been prepared.
    pub fn open(&mut self, gas: &Gas, moving_mesh: Option<&Mesh>) {
        self.solved_mesh = moving_mesh.cloned();
        let kept = self.last_solve.iter_mut().zip([&gas.density, &gas.temperature, &gas.ye]);
        kept.take(if self.is_on { 3 } else { 1 }).for_each(|(kept, field)| kept.copy_from(field));
        self.is_extrapolated = false;
    }

    /// Swaps the density, temperature and Ye at the last solve with the gas's.
    pub fn swap_last_solve(&mut self, Gas { density, temperature, ye, .. }: &mut Gas) {
        [density, temperature, ye]
            .into_iter()
            .zip(&mut self.last_solve)
            .for_each(|(own, kept)| std::mem::swap(own, kept));
    }

    /// Clears the sums, which a solve has settled. Without subcycling, the next step writes over those of its motion.
    pub fn close(&mut self) {
        self.sums.fields()[if self.is_on { 0..7 } else { 4..5 }]
            .iter_mut()
            .for_each(|sums| sums.all_mut().fill(0.0));
    }

    pub fn save(&mut self) {
        if self.is_on {
            self.saved.fields().into_iter().zip(self.sums.fields()).for_each(|(to, from)| to.copy_from(from));
        }
    }

    pub fn undo(&mut self) {
        self.sums.clone_from(&self.saved);
    }

    /// Spreads the sums through zones that have changed their volume.
    pub fn dilute(&mut self, layout: Layout, factors: &[f64]) {
        for sums in &mut self.sums.fields()[4..7] {
            layout.rows().for_each(|row| sums.scale_columns(row, factors));
        }
    }

    /// For each of the tile's columns, how far its lower face has moved since the last solve.
    pub fn shifts(&self, mesh: &Mesh) -> Vec<f64> {
        mesh.shift_since(self.solved_mesh.as_ref().unwrap_or(mesh))
    }

    /// Adds the displacement of `gas` that coasts for a time `dt`.
    pub fn add_displacement(&mut self, gas: &Gas, dt: f64) {
        for (sum, velocity) in self.sums.displacement.iter_mut().zip(&gas.velocity).take(gas.components) {
            accumulate(self.is_on, dt, velocity.all(), sum.all_mut());
        }
    }

    /// Adds the mass that a step's sweeps carried through each face.
    pub fn add_mass_fluxes(&mut self, masses: [&Field; 2]) {
        for (sum, mass) in self.sums.mass_fluxes.iter_mut().zip(masses) {
            accumulate(self.is_on, 1.0, mass.all(), sum.all_mut());
        }
    }

    /// What each cm³ of one zone's gas has taken, and the radiation not yet lost.
    pub fn owed(&self, zone: Span) -> Amounts {
        let advanced = self.sums.advanced.row(zone);
        Amounts { energy: advanced.energy[0] + self.sums.work.row(zone)[0], leptons: advanced.leptons[0] }
    }
}

/// Adds `values` times a `scale` to some `sums`, or if they are not `kept` starts those afresh.
fn accumulate(kept: bool, scale: f64, values: &[f64], sums: &mut [f64]) {
    match kept {
        true => add_scaled(scale, values, sums),
        false => sums.iter_mut().zip(values).for_each(|(sum, value)| *sum = 0.0 + scale * value),
    }
}

impl Accumulated {
    /// The sums of every subcycle, then those of one that is on, then the rates.
    fn fields(&mut self) -> [&mut Field; 9] {
        let Self { displacement: [a, b], mass_fluxes: [c, d], work, advanced, rates } = self;
        [a, b, c, d, work, &mut advanced.energy, &mut advanced.leptons, &mut rates.energy, &mut rates.leptons]
    }
}
