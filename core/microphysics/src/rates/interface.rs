//! What the transport asks of the microphysics.
//!
//! Rates give one direction of each process. The transport builds the other by detailed balance at the
//! temperature and chemical potential that it is solving for, so equilibrium is exact whatever the rates.

use crate::matter::Zones;
use ndarray::Array3;

/// The angle-averaged kernels that couple groups, in cm³/s.
///
/// With n the [states](crate::spectrum::Spectrum::states) in a group and f its occupancy, the rate at which
/// one particle leaves group g is given for each kernel below.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Kernels {
    /// Inelastic scattering downward, indexed (species, g, h) and read only for h < g. A particle in g goes
    /// to h at the rate `scattering[[s, g, h]] * n[h] * (1 + η f[h])`.
    pub scattering: Option<Array3<f64>>,
    /// Annihilation with an antiparticle in group h, indexed (species, g, h), at the rate
    /// `annihilation[[s, g, h]] * n[h] * f̄[h]`. An antiparticle's matrix is the transpose of its particle's.
    pub annihilation: Option<Array3<f64>>,
}

/// Opacities and kernels for the species and groups of one [`Spectrum`](crate::spectrum::Spectrum).
///
/// A result must depend on its arguments alone, and not on earlier calls or on a zone's place in the run.
pub trait Rates: Send + Sync {
    /// Fills in opacities, 1/cm, for each zone, species and group, groups innermost.
    ///
    /// `absorption` is net of stimulated processes, so that the source is cκ(B − E). `scattering` is the
    /// transport opacity of elastic scattering.
    fn opacities(&self, zones: Zones<'_>, absorption: &mut [f64], scattering: &mut [f64]);

    /// For each zone, up to three numbers that fix its kernels, or `None` where groups are not coupled.
    ///
    /// The transport rounds them to about a percent, and zones that then agree share one set of kernels.
    fn kernel_inputs(&self, _zones: Zones<'_>, inputs: &mut [Option<[f64; 3]>]) {
        inputs.fill(None);
    }

    /// The kernels for rounded [`kernel_inputs`](Self::kernel_inputs).
    fn kernels(&self, _inputs: [f64; 3]) -> Kernels {
        Kernels::default()
    }
}
