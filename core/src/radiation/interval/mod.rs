//! Several steps of the gas for each solve of the radiation.
//!
//! Between solves the radiation stands still, and a [`Tally`] is kept of what the gas does. The next solve covers the
//! whole interval, and settles the tally exactly, so the books balance at every step.
//!
//! | File | Job |
//! |---|---|
//! | [`waiting`] | What the gas feels between solves |
//! | [`catch_up`], [`carry`] | The explicit terms of the whole interval |
//! | [`error`] | How long the next interval may be |

mod carry;
mod catch_up;
mod error;
mod waiting;

use crate::budget::Amounts;
use crate::hydro::Gas;
use crate::mesh::{Field, Layout, Span};
use crate::rows::add_scaled;

pub(crate) use error::Strain;

/// What the gas has done since the last solve.
pub(crate) struct Tally {
    /// How far each face has moved, cm, and the mass that has crossed it.
    pub displacement: [Field; 2],
    pub crossed: [Field; 2],
    /// The work that the radiation's force has done on each cm³.
    pub pushed: Field,
    /// What each cm³ has been given in advance of collisions, and the rate of that for each gram.
    pub advanced: Amounts<Field>,
    pub rates: Amounts<Field>,
}

impl Tally {
    fn new(layout: Layout) -> Self {
        let field = || Field::new(layout, 1);
        let [displacement, crossed] = [(); 2].map(|()| [field(), field()]);
        let [advanced, rates] = [(); 2].map(|()| Amounts { energy: field(), leptons: field() });
        Self { displacement, crossed, pushed: field(), advanced, rates }
    }

    /// The rates, and then the sums.
    fn fields(&mut self) -> [&mut Field; 9] {
        let Self { displacement: [a, b], crossed: [c, d], pushed, advanced, rates } = self;
        let (Amounts { energy, leptons }, Amounts { energy: heating, leptons: capture }) = (advanced, rates);
        [heating, capture, a, b, c, d, pushed, energy, leptons]
    }

    fn copy_from(&mut self, other: &mut Self) {
        self.fields().into_iter().zip(other.fields()).for_each(|(to, from)| to.copy_from(from));
    }

    /// What the gas in one zone has taken, and the radiation not yet lost, for each cm³.
    pub fn owed(&self, zone: Span) -> Amounts {
        let advanced = self.advanced.row(zone);
        Amounts { energy: advanced.energy[0] + self.pushed.row(zone)[0], leptons: advanced.leptons[0] }
    }
}

pub(crate) struct Interval {
    pub tally: Tally,
    /// The tally before this step, to which a failed one returns.
    saved: Tally,
    /// The density, temperature and Ye at the last solve.
    pub solved_gas: Gas,
    /// The radiation's force then.
    pub solved_force: [Field; 2],
    /// The rise in the trapped radiation's pressure since.
    squeeze: Field,
    /// The share of the interval for which each channel's particles stay in their zone.
    stay: Field,
    /// What the explicit terms add to each channel, beyond what those that stay have had.
    pub surplus: Field,
    /// What the last solve says of its interval, on the whole grid.
    pub strain: Strain,
}

impl Interval {
    pub fn new(layout: Layout, components: usize, channels: usize) -> Self {
        let [first, second, squeeze, stay, surplus] =
            [1, 1, 1, channels, channels].map(|depth| Field::new(layout, depth));
        Self {
            tally: Tally::new(layout),
            saved: Tally::new(layout),
            solved_gas: Gas::new(layout, components),
            solved_force: [first, second],
            squeeze,
            stay,
            surplus,
            strain: Strain::default(),
        }
    }

    /// Notes the gas for which the radiation has just been prepared.
    pub fn open(&mut self, gas: &Gas, force: &[Field; 2]) {
        self.solved_gas.density.copy_from(&gas.density);
        self.solved_gas.temperature.copy_from(&gas.temperature);
        self.solved_gas.ye.copy_from(&gas.ye);
        self.solved_force.iter_mut().zip(force).for_each(|(kept, force)| kept.copy_from(force));
    }

    /// Its part of the state, in the order of [`stored_mut`](Self::stored_mut).
    pub fn stored(&self) -> [&Field; 12] {
        let Tally { displacement: [a, b], crossed: [c, d], pushed, advanced, rates } = &self.tally;
        let Gas { density, temperature, ye, .. } = &self.solved_gas;
        [
            &rates.energy,
            &rates.leptons,
            a,
            b,
            c,
            d,
            pushed,
            &advanced.energy,
            &advanced.leptons,
            density,
            temperature,
            ye,
        ]
    }

    /// The tally, and the density, temperature and Ye at the last solve.
    pub fn stored_mut(&mut self) -> impl Iterator<Item = &mut Field> {
        let Gas { density, temperature, ye, .. } = &mut self.solved_gas;
        self.tally.fields().into_iter().chain([density, temperature, ye])
    }

    /// Clears the tally's sums, which a solve has settled.
    pub fn close(&mut self) {
        self.tally.fields().into_iter().skip(2).for_each(|sums| sums.all_mut().fill(0.0));
    }

    pub fn save(&mut self) {
        self.saved.copy_from(&mut self.tally);
    }

    pub fn undo(&mut self) {
        self.tally.copy_from(&mut self.saved);
    }

    /// Adds the mass that a step's sweeps carried through each face.
    pub fn add_crossings(&mut self, crossings: [&Field; 2]) {
        for (sum, mass) in self.tally.crossed.iter_mut().zip(crossings) {
            add_scaled(1.0, mass.all(), sum.all_mut());
        }
    }
}
