//! Sources in the equations of the gas: heating, burning, electron capture, turbulence, and your own.

mod bomb;
mod burning;
pub(crate) mod decay;
pub(crate) mod deleptonisation;
mod heating;
mod turbulence;

pub(crate) use bomb::ThermalBomb;
pub(crate) use burning::burn;
pub(crate) use heating::{Heat, Heating};
pub(crate) use turbulence::Turbulence;

use crate::hydro::Gas;
use crate::matter::Zones;
use crate::mesh::{Mesh, Span};
use std::ops::Range;
use std::sync::Arc;

/// A run of zones along x1.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Row<'a> {
    /// Their centres.
    pub x1: &'a [f64],
    /// The centre of their row.
    pub x2: f64,
    /// The time, s.
    pub time: f64,
    /// Their matter.
    pub zones: Zones<'a>,
}

impl<'a> Row<'a> {
    pub(crate) fn new(mesh: &'a Mesh, gas: &'a Gas, span: Span, time: f64) -> Self {
        let (x1, x2) = (&mesh.centres[0][span.i..][..span.len], mesh.centres[1][span.j]);
        Self { x1, x2, time, zones: gas.zones(span) }
    }
}

/// A term in the equation of the gas's energy, with any quantities that it needs the gas to carry.
///
/// A zone's result must depend on that zone alone, and not on earlier calls.
pub trait GasSource: Send + Sync {
    /// Names its advected quantities. Each is an amount in a gram of gas, and is `gas/fractions/NAME` in a snapshot.
    fn advected(&self) -> Vec<String> {
        Vec::new()
    }

    /// Writes their first values, and those that `fixed` boundaries hold. There is one slice for each name.
    fn start(&self, _row: Row<'_>, _advected: &mut [&mut [f64]]) {}

    /// Acts for a time `dt`: changes its quantities, and writes the mean `heating` over that time, erg/cm³/s.
    ///
    /// The row's time is the middle of the step. Nothing shortens a step for a source's sake, so one that is fast
    /// must integrate itself over `dt`, or have `time.max_step` set.
    fn act(&self, row: Row<'_>, dt: f64, advected: &mut [&mut [f64]], heating: &mut [f64]);
}

/// A model's sources, each with the places of its quantities among all that are advected.
pub(crate) type Sources = Vec<(Arc<dyn GasSource>, Range<usize>)>;
