//! The Eddington tensor of flux-limited diffusion (eqs. 14 to 16): χ = λ + λ²R², with n along ∇E.

use super::diffusion_lengths;
use crate::math::square;
use crate::mesh::{Field, Mesh, Span};
use crate::problem::Limiter;
use crate::radiation::transport::Eddington;
use crate::radiation::{Diffusion, FAINTEST};
use crate::simd::{by_zone, trim, vectorised};

vectorised! {
    /// ∇E/E along one direction, at zone centres.
    fn find_slopes(mesh: &Mesh, axis: usize, energy: &Field, span: Span, slope: &mut [f64], size: &mut [f64]) {
        let (depth, inverse_reach) = (energy.depth(), mesh.along[axis].inverse_reach(span));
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

pub(super) fn find(
    diffusion: &mut Diffusion,
    mesh: &Mesh,
    opacity: &[f64],
    energy: &Field,
    span: Span,
    tensor: &mut Eddington,
) {
    let (Diffusion { options, slope, lengths, .. }, Eddington { factor, direction: [first, second] }) =
        (diffusion, tensor);
    trim!(mut opacity.len(), factor, slope, lengths);
    for (axis, component) in mesh.layout.axes().zip([&mut *first, &mut *second]) {
        find_slopes(mesh, axis, energy, span, component, slope);
    }
    diffusion_lengths(options.limiter, opacity, slope, lengths);
    find_factor(options.limiter != Limiter::None, opacity, slope, lengths, factor);
    normalise(slope, first, second);
}
