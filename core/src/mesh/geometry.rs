//! Lengths, areas and volumes on a tile, in a form that serves both directions and all three geometries.

use super::cylindrical_radius::CylindricalRadius;
use super::{Coordinates, GHOSTS, Layout, Span};
use crate::math::{cos, cube, max, sin, square};
use crate::problem::Geometry;
use std::f64::consts::PI;
use std::ops::Range;

/// The volume between two of some `faces` in radius, over the whole sphere.
pub(crate) fn shell_volume(faces: &[f64], shell: usize) -> f64 {
    4.0 * PI / 3.0 * (cube(faces[shell + 1]) - cube(faces[shell]))
}

/// A geometric quantity. Each is a function of x1 times a function of x2.
#[derive(Clone, Debug)]
pub(crate) struct Metric([Vec<f64>; 2]);

/// A [`Metric`] along a span.
#[derive(Clone, Copy)]
pub(crate) struct MetricRow<'a> {
    values: &'a [f64],
    scale: f64,
}

impl MetricRow<'_> {
    #[inline(always)]
    pub fn at(self, n: usize) -> f64 {
        self.values[n] * self.scale
    }
}

impl Metric {
    #[inline(always)]
    pub fn row(&self, span: Span) -> MetricRow<'_> {
        MetricRow { values: &self.0[0][span.i..][..span.len], scale: self.0[1][span.j] }
    }

    fn inverse(&self) -> Self {
        Self(self.0.each_ref().map(|factor| factor.iter().map(|value| 1.0 / value).collect()))
    }
}

/// The mesh as a sweep along one axis sees it.
///
/// Areas and volumes leave out the factor that they share across the sweep, so that every row of a
/// spherical grid does the same arithmetic.
#[derive(Clone, Debug)]
pub(crate) struct Direction {
    pub axis: usize,
    /// A zone's length, cm.
    pub width: Metric,
    pub inverse_width: Metric,
    /// The distance between the centres on either side of a face.
    pub gap: Metric,
    pub inverse_gap: Metric,
    /// The fraction of that distance that lies in the lower zone.
    pub lower_share: Metric,
    /// Whether faces differ in area.
    pub curved: bool,
    pub area: Metric,
    /// Zero where the area is.
    pub inverse_area: Metric,
    /// The area's first and second derivatives by distance; zero where it vanishes.
    pub area_slope: Metric,
    pub area_curvature: Metric,
    /// A zone's volume over its length.
    pub section: Metric,
    pub volume: Metric,
    pub inverse_volume: Metric,
    /// The factor that `area` and `volume` leave out.
    pub breadth: Metric,
    /// The lower zone's share of the two breadths that a sweep along the *other* axis sees at a face.
    pub lower_breadth: Metric,
    /// Length for each unit of the coordinate: the radius for the polar angle, else one.
    pub scale_factor: Metric,
}

impl Direction {
    /// One over the distance between the centres of each zone's two neighbours.
    #[inline(always)]
    pub fn inverse_reach(&self, span: Span) -> impl Fn(usize) -> f64 + '_ {
        let (low, high) = (self.inverse_gap.row(span), self.inverse_gap.row(span.above(self.axis)));
        #[inline(always)]
        move |n| low.at(n) * high.at(n) / (low.at(n) + high.at(n))
    }
}

/// One tile's part of the grid.
#[derive(Clone, Debug)]
pub(crate) struct Mesh {
    /// The whole grid.
    pub grid: [Coordinates; 2],
    pub layout: Layout,
    /// The place in the whole grid of the tile's first own zone.
    pub offset: [usize; 2],
    geometry: Geometry,
    pub spherical: bool,
    /// The coordinate of each zone's lower face.
    pub faces: [Vec<f64>; 2],
    pub centres: [Vec<f64>; 2],
    pub along: [Direction; 2],
    /// A zone's whole volume, cm³; for each unit of length along a Cartesian axis that is left out.
    pub volume: Metric,
    pub radii_squared: CylindricalRadius,
}

/// A face's area and a zone's volume, as far as they depend on one coordinate.
fn measures(geometry: Geometry, axis: usize, face: f64, centre: f64, width: f64) -> (f64, f64) {
    match (geometry, axis) {
        (Geometry::Spherical, 0) => (face * face, width * (centre * centre + width * width / 12.0)),
        (Geometry::Spherical, _) => {
            (if face == PI { 0.0 } else { sin(face).abs() }, (2.0 * sin(centre) * sin(0.5 * width)).abs())
        }
        (Geometry::Cylindrical, 1) => (face.abs(), width * centre.abs()),
        _ => (1.0, width),
    }
}

/// The first two derivatives of a face's area by its coordinate.
fn area_derivatives(geometry: Geometry, axis: usize, face: f64) -> [f64; 2] {
    match (geometry, axis) {
        _ if measures(geometry, axis, face, 0.0, 0.0).0 == 0.0 => [0.0; 2],
        (Geometry::Spherical, 0) => [2.0 * face, 2.0],
        (Geometry::Spherical, _) => [sin(face).signum() * cos(face), -sin(face).abs()],
        (Geometry::Cylindrical, 1) => [face.signum(), 0.0],
        _ => [0.0; 2],
    }
}

impl Mesh {
    /// The lengths, areas and volumes of some `zones` of a grid (eqs. C10 and C22).
    pub fn new(geometry: Geometry, grid: &[Coordinates; 2], zones: [Range<usize>; 2]) -> Self {
        let flat = grid[1].inner_centres().len() == 1;
        let layout = Layout {
            zones: zones.each_ref().map(Range::len),
            ghosts: [GHOSTS, if flat { 0 } else { GHOSTS }],
        };
        let each = |axis: usize, value: &dyn Fn(&Coordinates, usize) -> f64| -> Vec<f64> {
            let first = zones[axis].start + GHOSTS - layout.ghosts[axis];
            (first..first + layout.padded(axis)).map(|n| value(&grid[axis], n)).collect()
        };
        let measure = |axis: usize, x: &Coordinates, n: usize| {
            let n = x.image(n);
            measures(geometry, axis, x.faces[n], x.centres[n], x.widths[n])
        };
        let spherical = geometry == Geometry::Spherical;
        let turn = if geometry == Geometry::Cartesian { 1.0 } else { 2.0 * PI };
        // A shell's volume over the area of its equatorial section, which tends to its radius.
        let radius = |x: &Coordinates, n: usize| {
            let (centre, width) = (max(x.centres[n].abs(), 0.5 * x.widths[n]), x.widths[n]);
            if spherical { centre + width * width / (12.0 * centre) } else { 1.0 }
        };
        let gap = |x: &Coordinates, n: usize| 0.5 * (x.widths[n.saturating_sub(1)] + x.widths[n]);

        let along = [0, 1].map(|axis| {
            let scale_factor = |x: &Coordinates, n: usize| if axis == 1 { radius(x, n) } else { 1.0 };
            let product =
                |own: Vec<f64>, other: Vec<f64>| Metric(if axis == 0 { [own, other] } else { [other, own] });
            let plain = |own: Vec<f64>| product(own, each(1 - axis, &|_, _| 1.0));
            let length = |own: Vec<f64>| product(own, each(1 - axis, &scale_factor));
            let width = length(each(axis, &|x, n| x.widths[n]));
            let volume = length(each(axis, &|x, n| measure(axis, x, n).1));
            let derivative = |order: usize| {
                each(axis, &|x, n| area_derivatives(geometry, axis, x.faces[x.image(n)])[order])
            };
            let extent = |x: &Coordinates, n: usize| {
                measure(axis, x, n).1 / if axis == 0 { radius(x, n) } else { 1.0 }
            };
            Direction {
                axis,
                curved: spherical || (geometry, axis) == (Geometry::Cylindrical, 1),
                inverse_area: plain(each(axis, &|x, n| match measure(axis, x, n).0 {
                    0.0 => 0.0,
                    area => 1.0 / area,
                })),
                area_slope: product(derivative(0), each(1 - axis, &|x, n| 1.0 / scale_factor(x, n))),
                area_curvature: product(
                    derivative(1),
                    each(1 - axis, &|x, n| 1.0 / square(scale_factor(x, n))),
                ),
                section: plain(each(axis, &|x, n| measure(axis, x, n).1 / x.widths[n])),
                lower_breadth: plain(each(axis, &|x, n| {
                    let lower = extent(x, n.saturating_sub(1));
                    lower / (lower + extent(x, n))
                })),
                inverse_width: width.inverse(),
                width,
                gap: length(each(axis, &gap)),
                inverse_gap: length(each(axis, &gap)).inverse(),
                lower_share: plain(each(axis, &|x, n| 0.5 * x.widths[n.saturating_sub(1)] / gap(x, n))),
                area: plain(each(axis, &|x, n| measure(axis, x, n).0)),
                inverse_volume: volume.inverse(),
                volume,
                breadth: product(
                    each(axis, &|_, _| turn),
                    each(1 - axis, &|x, n| measure(1 - axis, x, n).1 / scale_factor(x, n)),
                ),
                scale_factor: length(each(axis, &|_, _| 1.0)),
            }
        });
        let offset = [zones[0].start, zones[1].start];
        Self {
            layout,
            grid: grid.clone(),
            offset,
            radii_squared: CylindricalRadius::new(geometry, grid, layout, offset),
            geometry,
            spherical,
            faces: [0, 1].map(|axis| each(axis, &|x, n| x.faces[n])),
            centres: [0, 1].map(|axis| each(axis, &|x, n| x.centres[n])),
            along,
            volume: Metric([each(0, &|x, n| measure(0, x, n).1), each(1, &|x, n| turn * measure(1, x, n).1)]),
        }
    }

    /// The same tile, when the whole grid has these `faces` along x1.
    pub fn moved(&self, faces: &[f64]) -> Self {
        let grid = [Coordinates::through(faces, self.grid[0].periodic), self.grid[1].clone()];
        Self::new(
            self.geometry,
            &grid,
            [0, 1].map(|axis| self.offset[axis]..self.offset[axis] + self.layout.zones[axis]),
        )
    }

    /// Each column's volume in an `earlier` mesh, over its volume now.
    pub fn dilution_since(&self, earlier: &Self) -> Vec<f64> {
        earlier.volume.0[0].iter().zip(&self.volume.0[0]).map(|(before, now)| before / now).collect()
    }

    /// How far each column's lower face has moved since then.
    pub fn shift_since(&self, earlier: &Self) -> Vec<f64> {
        earlier.faces[0].iter().zip(&self.faces[0]).map(|(before, now)| now - before).collect()
    }

    /// The directions in which anything can flow.
    pub fn directions(&self) -> &[Direction] {
        &self.along[self.layout.axes()]
    }

    /// Whether any direction in which gas can flow is curved.
    pub fn is_curved(&self) -> bool {
        self.directions().iter().any(|along| along.curved)
    }

    /// The place in the whole grid of a span's first zone, which is no ghost.
    pub fn place(&self, span: Span) -> [usize; 2] {
        [self.offset[0] + span.i - self.layout.ghosts[0], self.offset[1] + span.j - self.layout.ghosts[1]]
    }
}
