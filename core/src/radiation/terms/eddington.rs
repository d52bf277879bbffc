//! The Eddington tensor, which gives the radiation's pressure P = XE (eqs. 14 to 16). It has no units.
//!
//! ```text
//! X = (1 − χ)/2 I + (3χ − 1)/2 nn,    χ = λ + λ²R²,    n along ∇E
//! ```

use super::FAINTEST;
use super::cone::Cone;
use super::diffusion::inverse_reach;
use super::limiter::diffusion_lengths;
use crate::math::square;
use crate::mesh::{Field, Mesh, Span};
use crate::problem::Limiter;
use crate::simd::{by_zone, trim, vectorised};

/// X in each zone and channel of a span.
pub(super) struct Eddington {
    /// χ.
    pub factor: Vec<f64>,
    /// n, along x1 and x2.
    pub direction: [Vec<f64>; 2],
    /// |∇E|/E, and D/c.
    slope: Vec<f64>,
    lengths: Vec<f64>,
}

vectorised! {
    /// ∇E/E along one direction, at zone centres.
    fn find_slopes(mesh: &Mesh, axis: usize, energy: &Field, span: Span, slope: &mut [f64], size: &mut [f64]) {
        let (depth, inverse_reach) = (energy.depth(), inverse_reach(&mesh.along[axis], span));
        let (below, own, above) = (energy.at(span.below(axis)), energy.at(span), energy.at(span.above(axis)));
        by_zone!(depth, span.len, |n| [below, own, above] mut [slope, size] {
            let inverse_reach = 4.0 * inverse_reach(n);
            for k in 0..depth {
                slope[k] = (above[k] - below[k]) * inverse_reach / ((above[k] + below[k]) + 2.0 * own[k] + FAINTEST);
                size[k] = if axis == 0 { slope[k].abs() } else { (square(size[k]) + square(slope[k])).sqrt() };
            }
        })
    }

    /// Eq. 16, or 1/3 with no limiter.
    fn find_factor(limited: bool, opacity: &[f64], slope: &[f64], lengths: &[f64], factor: &mut [f64]) {
        trim!(factor.len(), opacity, slope, lengths);
        for k in 0..factor.len() {
            factor[k] = if limited { lengths[k] * opacity[k] + square(lengths[k] * slope[k]) } else { 1.0 / 3.0 };
        }
    }

    /// Makes a vector of this `size` a unit vector, or leaves it zero.
    fn normalise(size: &[f64], first: &mut [f64], second: &mut [f64]) {
        trim!(mut size.len(), first, second);
        for k in 0..size.len() {
            let inverse = 1.0 / (size[k] + FAINTEST);
            (first[k], second[k]) = (first[k] * inverse, second[k] * inverse);
        }
    }
}

impl Eddington {
    pub fn new(length: usize) -> Self {
        let [factor, first, second, slope, lengths] = [(); 5].map(|()| vec![0.0; length]);
        Self { factor, direction: [first, second], slope, lengths }
    }

    /// The radiation needs its ghost zones.
    pub fn update(
        &mut self,
        mesh: &Mesh,
        limiter: Limiter,
        cone: Option<&Cone>,
        opacity: &[f64],
        energy: &Field,
        span: Span,
    ) {
        let Self { factor, direction: [first, second], slope, lengths } = self;
        trim!(mut opacity.len(), factor, slope, lengths);
        for (axis, component) in mesh.layout.axes().zip([&mut *first, &mut *second]) {
            find_slopes(mesh, axis, energy, span, component, slope);
            cone.filter(|_| axis == 0).inspect(|cone| cone.steepen(span, component, slope));
        }
        diffusion_lengths(limiter, opacity, slope, lengths);
        find_factor(limiter != Limiter::None, opacity, slope, lengths, factor);
        normalise(slope, first, second);
    }
}
