//! Sums over x2 at each x1, which do not depend on the cut into tiles.

use super::Tile;
use crate::mesh::Span;

const EXPONENT: i64 = 0x7ff << 52;

/// The power of two that is next below a positive number.
fn power_below(bits: i64) -> f64 {
    f64::from_bits((bits & EXPONENT).max(1 << 52) as u64)
}

/// A tile's terms of some sums: a row for each quantity and each of its rows.
struct Terms<'a> {
    tile: &'a Tile,
    count: usize,
    values: Vec<f64>,
}

impl<'a> Terms<'a> {
    fn new(tile: &'a Tile, count: usize, mut terms: impl FnMut(usize, Span, &mut [f64])) -> Self {
        let layout = tile.mesh.layout;
        let mut values = vec![0.0; count * layout.zones[0] * layout.zones[1]];
        let rows = (0..count).flat_map(|quantity| layout.rows().map(move |span| (quantity, span)));
        rows.zip(values.chunks_mut(layout.zones[0]))
            .for_each(|((quantity, span), row)| terms(quantity, span, row));
        Self { tile, count, values }
    }

    /// An integer for each of the tile's columns and each quantity, into which `fold(integer, place, term)` takes its rows.
    fn fold(&self, fold: impl Fn(i64, usize, f64) -> i64) -> Vec<i64> {
        let [columns, rows] = self.tile.mesh.layout.zones;
        let mut integers = vec![0; self.count * columns];
        for (number, row) in self.values.chunks(columns).enumerate() {
            (number / rows * columns..)
                .zip(row)
                .for_each(|(place, &term)| integers[place] = fold(integers[place], place, term));
        }
        integers
    }

    /// Each quantity in each shell of the grid, given its `value(place)` in the tile's own.
    fn gather(&self, value: impl Fn(usize) -> f64) -> Vec<Vec<f64>> {
        let (count, columns) = (self.count, self.tile.mesh.layout.zones[0]);
        let places = (0..columns).flat_map(|column| (column..count * columns).step_by(columns));
        let all = self.tile.gather_along(0, places.map(value).collect());
        (0..count).map(|quantity| all[quantity..].iter().step_by(count).copied().collect()).collect()
    }

    /// The sums, with each term cut to so many `bits` below the `scale` at its place.
    fn sums(&self, bits: u32, scale: impl Fn(usize) -> f64) -> Vec<Vec<f64>> {
        let units = (1u64 << bits) as f64;
        let mut integers =
            self.fold(|sum, place, term| sum.wrapping_add((term / scale(place) * units) as i64));
        self.tile.sum_along_x2(&mut integers);
        self.gather(|place| integers[place] as f64 / units * scale(place))
    }
}

impl Tile {
    /// For each of `count` quantities and each x1 zone of the whole grid, the sum over x2 of what
    /// `terms(quantity, row, out)` writes. It takes two reductions along x2, however many there are.
    ///
    /// Terms are added as integers, with as many bits below their shell's largest as those can hold.
    pub fn shell_sums(&self, count: usize, terms: impl FnMut(usize, Span, &mut [f64])) -> Vec<Vec<f64>> {
        let (terms, angles) = (Terms::new(self, count, terms), self.decomposition.zones()[1]);
        if angles == 1 && self.mesh.layout.zones == self.decomposition.zones() {
            let rows = terms.values.chunks(self.mesh.layout.zones[0]);
            return rows.map(|row| row.iter().map(|term| term + 0.0).collect()).collect();
        }
        if angles == 1 {
            return terms.gather(|place| terms.values[place] + 0.0);
        }
        let mut exponents = terms.fold(|most, _, term| most.max(term.to_bits() as i64 & EXPONENT));
        self.max_along_x2(&mut exponents);
        terms.sums(61 - angles.ilog2(), |place| power_below(exponents[place]))
    }

    /// The same as [`shell_sums`](Self::shell_sums) in one reduction, for terms whose sizes add up to a few times the known `sizes` of their shells at
    /// most. A term that is within some roundings of zero, beside that size, counts as zero.
    pub fn bounded_shell_sums(
        &self,
        count: usize,
        sizes: &[f64],
        terms: impl FnMut(usize, Span, &mut [f64]),
    ) -> Vec<Vec<f64>> {
        let own = &sizes[self.mesh.offset[0]..][..self.mesh.layout.zones[0]];
        let scales =
            own.iter().map(|size| power_below(size.to_bits() as i64)).collect::<Vec<_>>().repeat(count);
        Terms::new(self, count, terms).sums(46, |place| scales[place])
    }
}
