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
        let layout = *self;
        rows.map(move |j| layout.span(columns.clone(), j))
    }

    /// Some columns of one row.
    pub fn span(&self, columns: Range<usize>, j: usize) -> Span {
        Span { i: columns.start, j, len: columns.len(), pitch: self.padded(0), flat: self.ghosts[1] == 0 }
    }

    /// The tile's own zones, row by row.
    pub fn rows(&self) -> impl Iterator<Item = Span> + use<> {
        self.grown(0, 0, 0)
    }

    /// The first of those, which in 1-D is the only one.
    pub fn first_row(&self) -> Span {
        self.span(self.inner(0), self.ghosts[1])
    }

    /// The same in [pieces](Span::pieces).
    pub fn pieces(&self, depth: usize) -> impl Iterator<Item = Span> + use<> {
        self.rows().flat_map(move |row| row.pieces(depth))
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

    /// Its zones in spans short enough that two dozen fields of this `depth` fit a core's own cache.
    pub fn pieces(self, depth: usize) -> impl Iterator<Item = Self> {
        let most = (2048 / depth).max(1);
        (0..self.len).step_by(most).map(move |first| self.part(first..self.len.min(first + most)))
    }

    /// The same with so many more zones `below` and `above` along x1.
    #[inline(always)]
    pub fn widened(self, below: usize, above: usize) -> Self {
        Self { i: self.i - below, len: self.len + below + above, ..self }
    }

    /// The faces along an axis that a row of zones has in its own row: along x1, one more than the zones.
    #[inline(always)]
    pub fn faces(self, axis: usize) -> Self {
        self.widened(0, 1 - axis)
    }

    /// Its `n`th zone alone.
    #[inline(always)]
    pub fn zone(self, n: usize) -> Self {
        Self { i: self.i + n, len: 1, ..self }
    }

    /// Each of its zones alone.
    pub fn zones(self) -> impl Iterator<Item = Self> {
        (0..self.len).map(move |n| self.zone(n))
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
pub(crate) struct Field {
    values: Array3<f64>,
    /// The bits of a row's index that count.
    row_mask: usize,
}

impl Field {
    /// Zeros. Pages that are never written take no memory.
    pub fn new(layout: Layout, depth: usize) -> Self {
        Self { values: Array3::zeros((layout.padded(1), layout.padded(0), depth)), row_mask: usize::MAX }
    }

    /// A field that holds any four consecutive rows, in the same memory, which therefore stays in the cache.
    pub fn rolling(layout: Layout, depth: usize) -> Self {
        Self { values: Array3::zeros((layout.padded(1).min(4), layout.padded(0), depth)), row_mask: 3 }
    }

    /// The place of a span's first zone.
    #[inline(always)]
    fn start(&self, span: Span) -> usize {
        (span.j & self.row_mask) * span.pitch + span.i
    }

    #[inline(always)]
    pub fn depth(&self) -> usize {
        self.values.dim().2
    }

    #[inline(always)]
    pub fn all(&self) -> &[f64] {
        self.values.as_slice().expect("fields are contiguous")
    }

    #[inline(always)]
    pub fn all_mut(&mut self) -> &mut [f64] {
        self.values.as_slice_mut().expect("fields are contiguous")
    }

    #[inline(always)]
    pub fn at(&self, span: Span) -> &[f64] {
        &self.all()[self.start(span) * self.depth()..][..span.len * self.depth()]
    }

    #[inline(always)]
    pub fn at_mut(&mut self, span: Span) -> &mut [f64] {
        let (depth, start) = (self.depth(), self.start(span));
        &mut self.all_mut()[start * depth..][..span.len * depth]
    }

    /// [`at`](Self::at) for a depth of one, with a length that the compiler knows.
    #[inline(always)]
    pub fn row(&self, span: Span) -> &[f64] {
        &self.all()[self.start(span)..][..span.len]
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
        let (depth, length, from, to) = (self.depth(), from.len, self.start(from), self.start(to));
        self.all_mut().copy_within(from * depth..(from + length) * depth, to * depth);
    }

    /// Multiplies the values in a span by a factor for each of the tile's columns.
    pub fn scale_columns(&mut self, span: Span, factors: &[f64]) {
        let depth = self.depth();
        for (values, factor) in self.at_mut(span).chunks_mut(depth).zip(&factors[span.i..]) {
            values.iter_mut().for_each(|value| *value *= factor);
        }
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.all_mut().copy_from_slice(other.all());
    }

    /// A block of columns, rows and values.
    pub fn view(&self, [columns, rows, values]: [Range<usize>; 3]) -> ArrayView3<'_, f64> {
        self.values.slice(s![rows, columns, values])
    }

    pub fn view_mut(&mut self, [columns, rows, values]: [Range<usize>; 3]) -> ArrayViewMut3<'_, f64> {
        self.values.slice_mut(s![rows, columns, values])
    }
}

/// One field serves as a list of them.
impl AsRef<[Self]> for Field {
    fn as_ref(&self) -> &[Self] {
        std::slice::from_ref(self)
    }
}

impl AsMut<[Self]> for Field {
    fn as_mut(&mut self) -> &mut [Self] {
        std::slice::from_mut(self)
    }
}
