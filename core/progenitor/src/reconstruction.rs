//! A smooth function of radius that has a given mean in each zone.
//!
//! In each zone it is a parabola in r², so it is flat at the centre. Like the piecewise parabolic method's,
//! it is continuous where the means are smooth, and it makes no new extremum but at the centre.

use crate::math::{exp, ln, square};
use crate::quadrature::gauss;

/// `inner + rise ξ + bulge ξ (1 − ξ)`, where ξ runs from 0 to 1 in r² between the `faces`.
#[derive(Clone, Copy, Debug)]
pub struct Parabola {
    faces: [f64; 2],
    inner: f64,
    rise: f64,
    bulge: f64,
}

impl Parabola {
    pub fn at(&self, radius: f64) -> f64 {
        let place = place(self.faces, radius);
        self.inner + place * (self.rise + self.bulge * (1.0 - place))
    }

    /// The monotonic parabola with this mean whose ends come nearest to `inner` and `outer`.
    /// `moments` are the means of ξ and of ξ (1 − ξ).
    fn fit(faces: [f64; 2], moments: [f64; 2], mean: f64, [inner, outer]: [f64; 2]) -> Self {
        let rise = outer - inner;
        let bulge = (mean - inner - rise * moments[0]) / moments[1];
        if (mean - inner) * (outer - mean) <= 0.0 {
            Self { faces, inner: mean, rise: 0.0, bulge: 0.0 }
        } else if bulge / rise > 1.0 {
            let rise = (outer - mean) / (1.0 - moments[0] - moments[1]);
            Self { faces, inner: outer - rise, rise, bulge: rise }
        } else if bulge / rise < -1.0 {
            let rise = (mean - inner) / (moments[0] - moments[1]);
            Self { faces, inner, rise, bulge: -rise }
        } else {
            Self { faces, inner, rise, bulge }
        }
    }
}

/// ξ at a radius, in a form that stays accurate in a thin zone.
fn place([inner, outer]: [f64; 2], radius: f64) -> f64 {
    (radius - inner) * (radius + inner) / ((outer - inner) * (outer + inner))
}

/// A parabola for each zone. The `means`, all positive or all zero, are weighted by volume times `weight(zone, radius)`.
pub fn reconstruct(faces: &[f64], means: &[f64], weight: impl Fn(usize, f64) -> f64) -> Vec<Parabola> {
    let zones = means.len();
    let ends = |zone: usize| [faces[zone], faces[zone + 1]];
    let moments_of = |zone: usize| {
        let mut sums = [0.0; 3];
        for (radius, width) in gauss(faces[zone], faces[zone + 1]) {
            let (share, place) = (width * square(radius) * weight(zone, radius), place(ends(zone), radius));
            sums = [sums[0] + share * place, sums[1] + share * place * (1.0 - place), sums[2] + share];
        }
        [sums[0] / sums[2], sums[1] / sums[2]]
    };
    let moments: Vec<[f64; 2]> = (0..zones).map(moments_of).collect();
    let centroid = |zone: usize| {
        square(faces[zone]) + moments[zone][0] * (square(faces[zone + 1]) - square(faces[zone]))
    };
    let on_face = |face: usize| {
        let below = face.clamp(1, zones - 1) - 1;
        let along = (square(faces[face]) - centroid(below)) / (centroid(below + 1) - centroid(below));
        let change = if means[below] == 0.0 { 0.0 } else { along * ln(means[below + 1] / means[below]) };
        // The centre lies beyond the first mean, by a bounded amount. The surface takes the last.
        match face {
            0 => means[0] * exp(change.clamp(-0.2, 0.2)),
            _ if face == zones => means[zones - 1],
            _ => means[below] * exp(change),
        }
    };
    (0..zones)
        .map(|zone| Parabola::fit(ends(zone), moments[zone], means[zone], [on_face(zone), on_face(zone + 1)]))
        .collect()
}
