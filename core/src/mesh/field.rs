//! Values on a tile, and the runs of zones that kernels work on.

use ndarray::{Array3, ArrayView3, ArrayViewMut3, s};
use std::ops::Range;

/// Ghost zones at each edge of a tile. With three, one exchange serves a whole advection sweep.
pub(crate) const GHOSTS: usize = 3;

/// The shape of a tile. Indices count from its first ghost zone.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Layout {
    pub zones: [usize; 2],
    /// A 1-D grid has no ghost zones in x2.
    pub ghosts: [usize; 2],
}

impl Layout {
    /// The axes along which anything can vary.
    pub fn axes(&self) -> Range<usize> {
        0..if self.ghosts[1] == 0 { 1 } else { 2 }
    }

    pub fn padded(&self, axis: usize) -> usize {
        self.zones[axis] + 2 * self.ghosts[axis]
    }

    pub fn inner(&self, axis: usize) -> Range<usize> {
        self.ghosts[axis]..self.ghosts[axis] + self.zones[axis]
    }

    /// The rows of a block of zones.
    pub fn block(&self, [columns, rows]: [Range<usize>; 2]) -> impl Iterator<Item = Span> + use<> {
        let (pitch, flat) = (self.padded(0), self.ghosts[1] == 0);
        rows.map(move |j| Span { i: columns.start, j, len: columns.len(), pitch, flat })
    }

    /// The tile's own zones, row by row.
    pub fn rows(&self) -> impl Iterator<Item = Span> + use<> {
        self.grown(0, 0, 0)
    }

    /// The same in spans short enough that a dozen fields of this `depth` fit a core's own cache.
    pub fn pieces(&self, depth: usize) -> impl Iterator<Item = Span> + use<> {
        let most = (2048 / depth).max(1);
        self.rows().flat_map(move |row| {
            (0..row.len).step_by(most).map(move |first| row.part(first..row.len.min(first + most)))
        })
    }

    /// The tile's zones with so many more `below` and `above` along an axis.
    pub fn grown(&self, axis: usize, below: usize, above: usize) -> impl Iterator<Item = Span> + use<> {
        let mut ranges = [self.inner(0), self.inner(1)];
        ranges[axis] = ranges[axis].start - below..ranges[axis].end + above;
        self.block(ranges)
    }

    /// The tile's own breadth of zones at one index along an axis.
    pub fn layer(&self, axis: usize, index: usize) -> impl Iterator<Item = Span> + use<> {
        let mut ranges = [self.inner(0), self.inner(1)];
        ranges[axis] = index..index + 1;
        self.block(ranges)
    }

    /// The same, with the ghost zones of the other axis.
    pub fn whole_layer(&self, axis: usize, index: usize) -> impl Iterator<Item = Span> + use<> {
        let mut ranges = [0..self.padded(0), 0..self.padded(1)];
        ranges[axis] = index..index + 1;
        self.block(ranges)
    }
}

/// Consecutive zones in one row.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Span {
    pub i: usize,
    pub j: usize,
    pub len: usize,
    pitch: usize,
    flat: bool,
}

impl Span {
    /// The zones so many steps along an axis. In 1-D a row is its own neighbour in x2.
    #[inline(always)]
    pub fn shift(self, axis: usize, steps: isize) -> Self {
        match axis {
            0 => Self { i: self.i.wrapping_add_signed(steps), ..self },
            _ if self.flat => self,
            _ => Self { j: self.j.wrapping_add_signed(steps), ..self },
        }
    }

    #[inline(always)]
    pub fn below(self, axis: usize) -> Self {
        self.shift(axis, -1)
    }

    #[inline(always)]
    pub fn above(self, axis: usize) -> Self {
        self.shift(axis, 1)
    }

    /// Some of its zones.
    #[inline(always)]
    pub fn part(self, zones: Range<usize>) -> Self {
        Self { i: self.i + zones.start, len: zones.len(), ..self }
    }

    /// Its `n`th zone alone.
    #[inline(always)]
    pub fn zone(self, n: usize) -> Self {
        Self { i: self.i + n, len: 1, ..self }
    }

    /// Where its zones are in a list of all the tile's zones, ghosts included.
    #[inline(always)]
    pub fn places(self) -> Range<usize> {
        let start = self.j * self.pitch + self.i;
        start..start + self.len
    }
}

/// `depth` values in each zone of a tile, or on each zone's lower face, indexed (j, i, value).
#[derive(Clone, Debug, Default)]
pub(crate) struct Field(Array3<f64>);

impl Field {
    /// Zeros. Pages that are never written take no memory.
    pub fn new(layout: Layout, depth: usize) -> Self {
        Self(Array3::zeros((layout.padded(1), layout.padded(0), depth)))
    }

    #[inline(always)]
    pub fn depth(&self) -> usize {
        self.0.dim().2
    }

    #[inline(always)]
    pub fn all(&self) -> &[f64] {
        self.0.as_slice().expect("fields are contiguous")
    }

    #[inline(always)]
    pub fn all_mut(&mut self) -> &mut [f64] {
        self.0.as_slice_mut().expect("fields are contiguous")
    }

    #[inline(always)]
    pub fn at(&self, span: Span) -> &[f64] {
        &self.all()[span.places().start * self.depth()..][..span.len * self.depth()]
    }

    #[inline(always)]
    pub fn at_mut(&mut self, span: Span) -> &mut [f64] {
        let depth = self.depth();
        &mut self.all_mut()[span.places().start * depth..][..span.len * depth]
    }

    /// [`at`](Self::at) for a depth of one, with a length that the compiler knows.
    #[inline(always)]
    pub fn row(&self, span: Span) -> &[f64] {
        &self.all()[span.places().start..][..span.len]
    }

    /// A span's values, and those of the rows below and above it.
    pub fn between_rows(&mut self, span: Span) -> (&mut [f64], [&[f64]; 2]) {
        let (depth, pitch) = (self.depth(), span.pitch * self.depth());
        let (below, rest) = self.all_mut()[span.below(1).places().start * depth..].split_at_mut(pitch);
        let (own, above) = rest.split_at_mut(pitch);
        let length = span.len * depth;
        (&mut own[..length], [&below[..length], &above[..length]])
    }

    pub fn copy_span(&mut self, from: Span, to: Span) {
        let (depth, from) = (self.depth(), from.places());
        self.all_mut().copy_within(from.start * depth..from.end * depth, to.places().start * depth);
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.all_mut().copy_from_slice(other.all());
    }

    /// A block of columns, rows and values.
    pub fn view(&self, [columns, rows, values]: [Range<usize>; 3]) -> ArrayView3<'_, f64> {
        self.0.slice(s![rows, columns, values])
    }

    pub fn view_mut(&mut self, [columns, rows, values]: [Range<usize>; 3]) -> ArrayViewMut3<'_, f64> {
        self.0.slice_mut(s![rows, columns, values])
    }
}
