//! The conservation budget: each way in which mass, lepton number, energy or angular momentum leaves the grid or is made.
//!
//! To add a term, give it a row in the table below, and add to it in a step: `budget[Term::Name].add(amount)`. The
//! balance, the history's column and snapshots follow from the row.

use crate::mesh::{Field, Span};
use crate::parallel::{ExactSum, Tile};
use crate::settings::Settings;
use std::ops::{Index, IndexMut};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Conserved {
    Mass,
    Leptons,
    Energy,
    AngularMomentum,
}

impl Conserved {
    pub const fn unit(self) -> &'static str {
        ["g", "dimensionless", "erg", "g*cm**2/s"][self as usize]
    }
}

/// The sign of a term in what the grid has lost.
const LOST: f64 = 1.0;
const MADE: f64 = -1.0;

/// A row of the table.
pub(crate) struct Declaration {
    pub term: Term,
    pub about: &'static str,
    pub of: Conserved,
    sign: f64,
    /// Its names in the history, and in a snapshot.
    pub column: &'static str,
    stored: &'static str,
    /// Whether a run has it.
    pub acts: fn(&Settings) -> bool,
}

macro_rules! terms {
    ($(#[doc = $about:literal] $term:ident: $of:ident, $sign:ident, $column:literal $(stored as $stored:literal)?, $acts:expr;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub(crate) enum Term {
            $(#[doc = $about] $term),*
        }

        pub(crate) const TERMS: &[Declaration] = &[$(Declaration {
            term: Term::$term,
            about: $about,
            of: Conserved::$of,
            sign: $sign,
            column: $column,
            stored: [$($stored,)? $column][0],
            acts: $acts,
        }),*];
    };
}

terms! {
    /// The mass that has left through the boundaries
    MassLost: Mass, LOST, "mass_lost" stored as "lost_mass", |_| true;
    /// The lepton number that has left through the boundaries
    LeptonsLost: Leptons, LOST, "lepton_number_lost" stored as "lost_leptons", |_| true;
    /// The energy that has left through the boundaries
    EnergyLost: Energy, LOST, "energy_lost" stored as "lost_energy", |_| true;
    /// The angular momentum that has left through the boundaries
    AngularMomentumLost: AngularMomentum, LOST, "angular_momentum_lost" stored as "lost_angular_momentum", |run| run.has_angular_velocity;
    /// Work by the effective relativistic potential that no potential energy accounts for
    PotentialWork: Energy, MADE, "potential_work", |_| true;
    /// The dual-energy discrepancy: truncation error that was not given to cold gas as heat
    DualEnergy: Energy, LOST, "spared_energy", |_| true;
    /// The heat given by `hydro.heating`, by nickel's decay and by other gas sources
    SourceEnergy: Energy, MADE, "source_energy", |run| run.is_heated;
    /// With STIR, the energy that buoyancy has given to turbulence
    BuoyantWork: Energy, MADE, "buoyant_work", |run| run.mixing_length.is_some();
    /// The mass that `hydro.density_floor` has made
    FloorMass: Mass, MADE, "floor_mass", |run| run.density_floor.is_some();
    /// The lepton number of that mass
    FloorLeptons: Leptons, MADE, "floor_leptons", |run| run.density_floor.is_some();
    /// The energy of that mass
    FloorEnergy: Energy, MADE, "floor_energy", |run| run.density_floor.is_some();
    /// The energy that the radiation has lost to gravitational redshift
    Redshift: Energy, LOST, "redshift_energy", |run| run.redshift;
    /// The work that `hydro.time_dilation` has kept from the kinetic energy
    TimeDilation: Energy, LOST, "dilation_energy", |run| run.time_dilation;
    /// The lepton number that `hydro.ye_of_density` has taken from the gas
    CaptureLeptons: Leptons, LOST, "capture_leptons", |run| run.ye_of_density.is_some();
    /// The energy of those leptons, less the work of trapped neutrinos
    CaptureEnergy: Energy, LOST, "capture_energy", |run| run.ye_of_density.is_some();
    /// The energy that the ejecta lost at `ejecta.cut_after` by their change of equation of state: mostly that of their nuclei at rest
    MatterOffset: Energy, LOST, "matter_offset", |run| run.is_cut;
}

/// A value for each term.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Terms<T>([T; TERMS.len()]);

/// The terms in one step, on one tile.
pub(crate) type StepBudget = Terms<ExactSum>;

impl<T: Default> Default for Terms<T> {
    fn default() -> Self {
        Self(std::array::from_fn(|_| T::default()))
    }
}

impl<T> Index<Term> for Terms<T> {
    type Output = T;

    fn index(&self, term: Term) -> &T {
        &self.0[term as usize]
    }
}

impl<T> IndexMut<Term> for Terms<T> {
    fn index_mut(&mut self, term: Term) -> &mut T {
        &mut self.0[term as usize]
    }
}

impl StepBudget {
    /// Counts `scale` times some `amounts` as lost, through a boundary or to a fixed bath.
    pub fn lose(&mut self, amounts: Amounts, scale: f64) {
        self[Term::EnergyLost].add(scale * amounts.energy);
        self[Term::LeptonsLost].add(scale * amounts.leptons);
    }
}

/// The budget of a whole run, over the whole grid.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Budget {
    /// What the grid held at the start, of each [`Conserved`] quantity.
    pub first: [f64; 4],
    pub terms: Terms<f64>,
}

impl Budget {
    /// Adds a step's terms. It returns the totals of the tile's `counts`, which share the reduction. Collective.
    pub fn add<const N: usize>(
        &mut self,
        tile: &Tile,
        settings: &Settings,
        step: &StepBudget,
        counts: [u64; N],
    ) -> [u64; N] {
        let acting = || TERMS.iter().filter(|row| (row.acts)(settings)).map(|row| row.term);
        let mut sums = vec![ExactSum::default(); N];
        sums.iter_mut().zip(counts).for_each(|(sum, count)| sum.add(count as f64));
        sums.extend(acting().map(|term| step[term].clone()));
        let totals = tile.totals(&sums);
        acting().zip(&totals[N..]).for_each(|(term, total)| self.terms[term] += total);
        std::array::from_fn(|n| totals[n] as u64)
    }

    /// What no term accounts for, of a quantity of which the grid now `holds` so much.
    pub fn error(&self, quantity: Conserved, holds: f64) -> f64 {
        let terms = TERMS.iter().filter(|row| row.of == quantity);
        terms.fold(holds, |sum, row| sum + row.sign * self.terms[row.term]) - self.first[quantity as usize]
    }

    /// Its numbers, under their names in a snapshot.
    pub fn named(&mut self) -> impl Iterator<Item = (&'static str, &mut f64)> {
        let first = ["first_mass", "first_leptons", "first_energy", "first_angular_momentum"];
        first
            .into_iter()
            .zip(&mut self.first)
            .chain(TERMS.iter().map(|row| row.stored).zip(&mut self.terms.0))
    }
}

/// An energy and an electron lepton number, or fields or rows of them.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Amounts<T = f64> {
    pub energy: T,
    pub leptons: T,
}

impl Amounts<Field> {
    #[inline(always)]
    pub fn row(&self, span: Span) -> Amounts<&[f64]> {
        Amounts { energy: self.energy.row(span), leptons: self.leptons.row(span) }
    }
}
