//! Gathers, sums and broadcasts among the tiles of one column or row of tiles. All of those must call them, and no other need.

use super::Tile;
use std::iter::successors;

/// The distances between partners in each round of messages among so many `tiles`.
fn distances(tiles: usize) -> impl Iterator<Item = usize> {
    successors(Some(1), |distance| Some(2 * distance)).take_while(move |&distance| distance < tiles)
}

impl Tile {
    /// The tile's place along an axis, and the number of places.
    pub(super) fn place_among(&self, axis: usize) -> (usize, usize) {
        (self.decomposition.place_of(self.communicator.rank())[axis], self.decomposition.tiles()[axis])
    }

    /// The values of every zone of the grid along an `axis`, given the tile's `own`. It takes a round of messages for each
    /// doubling of the number of tiles (Bruck et al. 1997).
    pub fn gather_along(&self, axis: usize, own: Vec<f64>) -> Vec<f64> {
        let ((place, tiles), width, mut known) =
            (self.place_among(axis), own.len() / self.mesh.layout.zones[axis], own);
        let rank = |steps: usize| self.rank_along(axis, (place + steps) % tiles);
        // The values of so many tiles from this one on, round the end of the grid.
        let length =
            |count: usize| (0..count).map(|n| width * self.decomposition.zones_of(rank(n))[axis].len()).sum();
        for distance in distances(tiles) {
            let (count, held) = (distance.min(tiles - distance), known.len());
            self.communicator.send(rank(tiles - distance), &known[..length(count)]);
            known.resize(length(distance + count), 0.0);
            self.communicator.receive(rank(distance), &mut known[held..]);
        }
        known.rotate_right(width * self.mesh.offset[axis]);
        known
    }

    /// The ranks of the tile's parent and children, in a binomial tree along x2 whose root is the last tile.
    fn tree(&self) -> (Option<usize>, Vec<usize>) {
        let (place, tiles) = self.place_among(1);
        let up = (place + 1 < tiles).then(|| 1 << (tiles - 1 - place).trailing_zeros());
        let down = distances(place + 1).take_while(|&distance| up.is_none_or(|up| distance < up));
        (
            up.map(|up| self.rank_along(1, place + up)),
            down.map(|down| self.rank_along(1, place - down)).collect(),
        )
    }

    /// Gives every tile along x2 the `values` of the last.
    pub(super) fn broadcast_along_x2(&self, values: &mut [f64]) {
        let (parent, children) = self.tree();
        parent.inspect(|&rank| self.communicator.receive(rank, values));
        children.iter().rev().for_each(|&rank| self.communicator.send(rank, values));
    }

    /// Replaces each value by its wrapping sum over the tiles along x2.
    pub(super) fn sum_along_x2(&self, values: &mut [i64]) {
        match self.decomposition.tiles()[0] {
            1 => self.communicator.sum(values),
            _ => self.reduce_along_x2(values, i64::wrapping_add),
        }
    }

    /// Replaces each value by its maximum over them.
    pub(super) fn max_along_x2(&self, values: &mut [i64]) {
        match self.decomposition.tiles()[0] {
            1 => self.communicator.max(values),
            _ => self.reduce_along_x2(values, i64::max),
        }
    }

    fn reduce_along_x2(&self, values: &mut [i64], combine: fn(i64, i64) -> i64) {
        let ((parent, children), mut message) = (self.tree(), vec![0.0; values.len()]);
        for rank in children {
            self.communicator.receive(rank, &mut message);
            values
                .iter_mut()
                .zip(&message)
                .for_each(|(own, other)| *own = combine(*own, other.to_bits() as i64));
        }
        message.iter_mut().zip(&*values).for_each(|(bits, &own)| *bits = f64::from_bits(own as u64));
        parent.inspect(|&rank| self.communicator.send(rank, &message));
        self.broadcast_along_x2(&mut message);
        values.iter_mut().zip(message).for_each(|(own, bits)| *own = bits.to_bits() as i64);
    }
}
