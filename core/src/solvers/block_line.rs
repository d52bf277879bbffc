//! The direct solve of L + T along a 1-D grid, by Thomas's algorithm with a dense block for each zone.
//!
//! Where collisions and diffusion are both stiff, a zone's channels diffuse as one, which no solve of each alone can see.
//! Elimination runs inward, so its pivots stay diagonal until it meets such a zone. Tiles take their turns, so the grid alone fixes the order.

use super::Stencil;
use super::dense::{Padding, invert, multiply, with_lanes};
use crate::mesh::{Field, Span};
use crate::parallel::Tile;
use crate::simd::{trim, vectorised};

pub(super) struct BlockLine {
    padding: Padding,
    /// Each value's coupling to the zone below, and to the zone above.
    couplings: [Vec<f64>; 2],
    /// The inverses of the pivots: dense in the tile's first so many zones, and diagonal in the others.
    dense_zones: usize,
    dense: Vec<f64>,
    diagonal: Vec<f64>,
}

vectorised! {
    /// Takes from a zone's `block` what the zone above has `passed` down, inverts it, and writes what this one passes.
    fn eliminate(padding: Padding, couplings: [&[f64]; 2], block: &mut [f64], passed: &mut [f64], spare: &mut [f64]) {
        let (Padding { size, stride, .. }, [low, high]) = (padding, couplings);
        for (column, passed) in block.chunks_mut(stride).zip(passed.chunks(stride)) {
            trim!(size, high, passed);
            (0..size).for_each(|k| column[k] -= high[k] * passed[k]);
        }
        with_lanes!(padding, invert(block, spare));
        for ((column, passed), low) in block.chunks(stride).zip(passed.chunks_mut(stride)).zip(low) {
            passed.iter_mut().zip(column).for_each(|(passed, entry)| *passed = entry * low);
        }
    }

    /// Passes through the tile's `values` from one `side`, with those of the `last` zone met.
    fn substitute(line: &BlockLine, side: usize, last: &mut [f64], values: &mut [f64]) {
        let (padding, depth, is_inward) = (line.padding, last.len(), side == 1);
        let (zones, mut product) = (values.len() / depth, vec![0.0; padding.stride]);
        for n in (0..zones).map(|count| if is_inward { zones - 1 - count } else { count }) {
            let (own, couplings) = (&mut values[n * depth..][..depth], &line.couplings[side][n * depth..][..depth]);
            (0..depth).for_each(|k| last[k] = couplings[k] * last[k] + if is_inward { own[k] } else { 0.0 });
            if n < line.dense_zones {
                with_lanes!(padding, multiply(&line.dense[n * padding.area()..][..padding.area()], last, &mut product));
                last.copy_from_slice(&product[..depth]);
            } else {
                last.iter_mut().zip(&line.diagonal[n * depth..]).for_each(|(value, inverse)| *value *= inverse);
            }
            (0..depth).for_each(|k| last[k] += if is_inward { 0.0 } else { own[k] });
            own.copy_from_slice(last);
        }
    }
}

/// Runs `work` on a message of this `length` from the tile on one `side`, or on zeros, and sends it on.
fn relay(tile: &Tile, side: usize, length: usize, work: impl FnOnce(&mut [f64])) {
    let mut message = vec![0.0; length];
    tile.neighbour(0, side).inspect(|&rank| tile.communicator.receive(rank, &mut message));
    work(&mut message);
    tile.neighbour(0, 1 - side).inspect(|&rank| tile.communicator.send(rank, &message));
}

impl BlockLine {
    pub fn new(depth: usize) -> Self {
        let (couplings, dense, diagonal) = Default::default();
        Self { padding: Padding::new(depth), couplings, dense_zones: 0, dense, diagonal }
    }

    /// Prepares to invert `transport` plus L. In the grid's first `reach` zones, `write(zone, stride, zeros)` gives L's padded columns. In the
    /// others it is taken to be `diagonal`. Collective.
    pub fn factor(
        &mut self,
        tile: &Tile,
        transport: Stencil,
        diagonal: &Field,
        reach: usize,
        mut write: impl FnMut(Span, usize, &mut [f64]),
    ) {
        let row = tile.mesh.layout.first_row();
        let (Padding { size: depth, stride, .. }, area) = (self.padding, self.padding.area());
        self.diagonal.resize(row.len * depth, 0.0);
        transport.write_diagonal(row, &mut self.diagonal);
        for (side, couplings) in self.couplings.iter_mut().enumerate() {
            couplings.resize(row.len * depth, 0.0);
            transport.write_coupling(0, side, row, couplings);
        }
        self.dense_zones = reach.saturating_sub(tile.mesh.offset[0]).min(row.len);
        self.dense.resize(self.dense_zones * area, 0.0);
        let (place, mut spare) = (|k: usize| k * stride + k, vec![0.0; stride]);
        relay(tile, 1, area, |passed| {
            for n in (0..row.len).rev() {
                let couplings @ [low, high] = self.couplings.each_ref().map(|it| &it[n * depth..][..depth]);
                let (pivots, own) = (&mut self.diagonal[n * depth..][..depth], diagonal.at(row.zone(n)));
                if n >= self.dense_zones {
                    for k in 0..depth {
                        pivots[k] = 1.0 / (own[k] + pivots[k] - high[k] * passed[place(k)]);
                        passed[place(k)] = pivots[k] * low[k];
                    }
                    continue;
                }
                let block = &mut self.dense[n * area..][..area];
                block.fill(0.0);
                write(row.zone(n), stride, block);
                (0..depth).for_each(|k| block[place(k)] += pivots[k]);
                eliminate(self.padding, couplings, block, passed, &mut spare);
            }
        });
    }

    /// Solves in place. Collective.
    pub fn solve(&self, tile: &Tile, values: &mut [f64]) {
        for side in [1, 0] {
            relay(tile, side, self.padding.size, |last| substitute(self, side, last, values));
        }
    }
}
