//! What a step enters in the books.

use crate::mesh::{Field, Span};
use crate::parallel::ExactSum;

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

/// What has left a tile's gas and radiation during a step, through the grid's boundaries or to a fixed bath.
#[derive(Clone, Debug, Default)]
pub(crate) struct Outflow {
    pub mass: ExactSum,
    pub leptons: ExactSum,
    pub energy: ExactSum,
    pub angular_momentum: ExactSum,
    /// What deleptonisation took from the gas.
    pub captured: Amounts<ExactSum>,
    /// The energy that gas sources gave.
    pub sourced: ExactSum,
    /// The energy that the radiation lost to redshift.
    pub redshifted: ExactSum,
    /// The work that time dilation kept from the kinetic energy.
    pub dilated: ExactSum,
    /// The energy that buoyancy gave to turbulence.
    pub buoyant: ExactSum,
    /// The mass, leptons and energy that the density floor made, and the zones that it raised.
    pub floored: [ExactSum; 4],
}

impl Outflow {
    pub fn add(&mut self, amounts: Amounts, scale: f64) {
        self.energy.add(scale * amounts.energy);
        self.leptons.add(scale * amounts.leptons);
    }
}
