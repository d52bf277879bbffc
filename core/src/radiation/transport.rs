//! What a method of transport gives the rest of the radiation: fluxes, their derivatives, the force and the pressure.

use super::GasMotion;
use super::medium::Medium;
use super::{Physics, Substep};
use crate::hydro::Fluid;
use crate::mesh::{Field, Lapse, Mesh, Span};
use crate::parallel::Tile;
use crate::solvers::{Stencil, StiffDiffusion};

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

    /// Starts a step, before its explicit terms. The gas has had this `motion` in the whole interval, if that
    /// does work. Collective.
    fn begin(&mut self, step: &mut Substep, medium: &Medium, motion: Option<GasMotion>);

    /// Readies the fluxes for a solve, after those terms. They have also added any `surplus` to E, and some of
    /// each group's gain has `risen` from the one below. Collective.
    fn assemble(
        &mut self,
        _step: &Substep,
        _medium: &Medium,
        _surplus: Option<&Field>,
        _risen: Option<&Field>,
    ) {
    }

    /// dt ∇·F as an operator on E, which is its own derivative.
    fn operator<'a>(&'a self, mesh: &'a Mesh, dt: f64) -> Stencil<'a>;

    /// The rest of the flux times area, which does not depend on the new E.
    fn known_flows(&self) -> Option<&[Field; 2]> {
        None
    }

    /// Puts those into the operator, because they would make E negative.
    fn keep_positive(&mut self, _mesh: &Mesh) {}

    /// Changes the operator where the `energy` that was solved for shows it to be wrong, and says whether to solve
    /// again. Energy densities below `negligible` do not count. Collective.
    fn revise(&mut self, _tile: &Tile, _energy: &Field, _negligible: f64) -> bool {
        false
    }

    /// Takes the fluxes that have been `solved` for, while the radiation is still the last trial.
    fn accept(&mut self, _step: &mut Substep, _medium: &Medium, _solved: &StiffDiffusion) {}

    /// Ends an interval whose force the gas is to feel. Collective.
    fn finish(&mut self, _step: &mut Substep) {}

    /// The flux times the area and the lapse of some `faces` along x1, for each channel.
    fn radial_flows(&self, mesh: &Mesh, lapse: &Lapse, fluid: &Fluid, faces: Span) -> Vec<f64>;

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
}
