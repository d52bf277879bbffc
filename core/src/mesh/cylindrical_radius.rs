//! The square of the distance from the axis of symmetry, R², which is a function of x1 times one of x2.

use super::{Coordinates, GHOSTS, Layout, Span};
use crate::math::{sin, square};
use crate::problem::Geometry;

/// One axis's factor of R², for each of a tile's zones.
#[derive(Clone, Debug)]
struct Factor {
    /// Its mean over the zone's volume.
    mean: Vec<f64>,
    /// Its value on the lower face, and its derivative by the coordinate there.
    on_face: Vec<[f64; 2]>,
}

#[derive(Clone, Debug)]
pub(crate) struct CylindricalRadius([Factor; 2]);

/// A factor's mean between two faces, and its value and derivative on the `low` one.
fn factor(geometry: Geometry, axis: usize, low: f64, high: f64) -> (f64, [f64; 2]) {
    let (sum, product) = (square(low) + square(high), low * high);
    match (geometry, axis) {
        (Geometry::Spherical, 0) => {
            (0.6 * (sum - square(product) / (sum + product)), [square(low), 2.0 * low])
        }
        (Geometry::Spherical, _) => {
            let crossed = square(sin(0.5 * (high - low))) + square(sin(0.5 * (high + low)));
            ((square(sin(low)) + square(sin(high)) + crossed) / 3.0, [square(sin(low)), sin(2.0 * low)])
        }
        (Geometry::Cylindrical, 1) => (0.5 * sum, [square(low), 2.0 * low]),
        _ => (1.0, [1.0, 0.0]),
    }
}

impl CylindricalRadius {
    /// Those of a tile that starts at an `offset` in the `grid`.
    pub fn new(geometry: Geometry, grid: &[Coordinates; 2], layout: Layout, offset: [usize; 2]) -> Self {
        Self([0, 1].map(|axis| {
            let (x, first) = (&grid[axis], offset[axis] + GHOSTS - layout.ghosts[axis]);
            let each = |n: usize| {
                let (mean, [value, slope]) = factor(geometry, axis, x.faces[n], x.faces[n + 1]);
                // The two sides of a periodic seam slope in opposite ways.
                (mean, [value, if x.periodic && n == GHOSTS { 0.0 } else { slope }])
            };
            let (mean, on_face) = (first..first + layout.padded(axis)).map(|n| each(x.image(n))).unzip();
            Factor { mean, on_face }
        }))
    }

    /// The mean of one axis's factor in a span's `n`th zone.
    #[inline(always)]
    pub fn factor(&self, axis: usize, span: Span, n: usize) -> f64 {
        self.0[axis].mean[[span.i + n, span.j][axis]]
    }

    /// The mean of R² in that zone, cm².
    #[inline(always)]
    pub fn mean(&self, span: Span, n: usize) -> f64 {
        self.factor(0, span, n) * self.factor(1, span, n)
    }

    /// The factor so far `before` that zone's lower face, in the axis's coordinate.
    #[inline(always)]
    pub fn near_face(&self, axis: usize, span: Span, n: usize, before: f64) -> f64 {
        let [value, slope] = self.0[axis].on_face[[span.i + n, span.j][axis]];
        value - slope * before
    }
}
