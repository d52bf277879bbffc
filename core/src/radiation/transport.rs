//! What a method of transport gives the rest of the radiation: fluxes, their derivatives, the force and the pressure.

use super::medium::Medium;
use super::{Channels, Physics, Substep};
use crate::hydro::Fluid;
use crate::mesh::{Field, Mesh, Span};
use crate::parallel::Tile;
use crate::solvers::Stencil;

/// The Eddington tensor X in each zone and channel of a span. The radiation's pressure is XE.
///
/// ```text
/// X = (1 − χ)/2 I + (3χ − 1)/2 nn
/// ```
pub(crate) struct Eddington {
    /// χ.
    pub factor: Vec<f64>,
    /// The unit vector n, along x1 and x2.
    pub direction: [Vec<f64>; 2],
}

/// The flux F of each channel through each face. During a solve it is linear in the energies beside the face.
pub(crate) trait Transport {
    /// Finds the fluxes and the force of the `fluid` as it is at a `time`, and writes the values beyond the boundaries.
    ///
    /// The tile's first `narrow_zones[0]` columns have no motion along x2, and up to `[1]` that is coarsened. Collective.
    fn prepare(
        &mut self,
        tile: &Tile,
        physics: &Physics,
        medium: &mut Medium,
        fluid: &mut Fluid,
        time: f64,
        narrow_zones: [usize; 2],
    );

    /// Readies the fluxes for a solve over a whole interval.
    fn begin(&mut self, step: &Substep);

    /// dt ∇·F as an operator on E. It gives the fluxes, and is its own derivative.
    fn operator<'a>(&'a self, mesh: &'a Mesh, dt: f64) -> Stencil<'a>;

    /// Changes the operator where the `energy` that was solved for shows it to be wrong, and says whether to solve
    /// again. Energy densities below `negligible` do not count. Collective.
    fn revise(&mut self, tile: &Tile, energy: &Field, negligible: f64) -> bool;

    /// Finds the force of the fluxes that were solved for. The `energy` needs its ghost zones.
    fn update_force(&mut self, mesh: &Mesh, channels: &Channels, energy: &Field);

    /// The force on each cm³ of gas, on the faces of each direction, dyn/cm³.
    fn force(&self) -> &[Field; 2];

    /// Writes the `tensor` of a span whose zones have this total `opacity`. The `energy` needs its ghost zones.
    fn find_eddington(
        &mut self,
        mesh: &Mesh,
        opacity: &[f64],
        energy: &Field,
        span: Span,
        tensor: &mut Eddington,
    );

    /// If the method lets radiation stream through a shock, writes the share of each channel in a `row` that the shock
    /// has yet to shift in energy, and returns true.
    fn find_unshifted(&self, energy: &Field, row: Span, shares: &mut [f64]) -> bool;
}
