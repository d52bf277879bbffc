//! Profiles along x1 that have a value for each channel, and the work on them that tiles share.
//!
//! A tile has *parts*: every channel, in its own columns and one more on each side. Work along the whole of x1 needs
//! *wholes*, which reach over the grid and one place beyond each end. Channels do not meet there, so each tile takes a few.

use super::Tile;
use crate::math::cos;
use crate::mesh::Field;
use crate::rows::add_scaled;
use std::ops::Range;

/// The values in one message of a sum that passes from tile to tile.
const PIECE: usize = 512;

/// The `part`-th of `parts` near-equal shares of a `length`.
fn share(length: usize, part: usize, parts: usize) -> Range<usize> {
    part * length / parts..(part + 1) * length / parts
}

/// Some places of a profile that has `depth` values at each, and some of those values.
struct Block {
    places: Range<usize>,
    channels: Range<usize>,
    depth: usize,
}

impl Block {
    fn len(&self) -> usize {
        self.places.len() * self.channels.len()
    }

    fn ranges(&self) -> impl Iterator<Item = Range<usize>> {
        let places = self.places.clone().filter(|_| !self.channels.is_empty());
        places
            .map(|place| place * self.depth)
            .map(|first| first + self.channels.start..first + self.channels.end)
    }
}

impl Tile {
    /// Trades a block of each of some profiles with every tile along an axis, given the profile's number and that tile's place.
    fn trade_blocks(
        &self,
        axis: usize,
        (from, sent): (&[Vec<f64>], impl Fn(usize, usize) -> Block),
        (to, received): (&mut [Vec<f64>], impl Fn(usize, usize) -> Block),
    ) {
        let ((own, tiles), mut message) = (self.place_among(axis), Vec::new());
        // Its own block is packed last, and so is still there to be unpacked first.
        for place in (1..=tiles).map(|steps| (own + steps) % tiles) {
            message.clear();
            for (n, profile) in from.iter().enumerate() {
                sent(n, place).ranges().for_each(|range| message.extend(&profile[range]));
            }
            if place != own && !message.is_empty() {
                self.communicator.send(self.rank_along(axis, place), &message);
            }
        }
        for place in (0..tiles).map(|steps| (own + tiles - steps) % tiles) {
            message.resize((0..from.len()).map(|n| received(n, place).len()).sum(), 0.0);
            if place != own && !message.is_empty() {
                self.communicator.receive(self.rank_along(axis, place), &mut message);
            }
            let mut values = message.iter();
            for (n, profile) in to.iter_mut().enumerate() {
                for range in received(n, place).ranges() {
                    profile[range].iter_mut().zip(&mut values).for_each(|(own, value)| *own = *value);
                }
            }
        }
    }

    /// The parts of the means over solid angle of some `fields`. Rows are added in the grid's order, so the sums pass from
    /// tile to tile along x2, in pieces that keep many busy at once. All of those tiles must call it.
    pub fn angle_means(&self, fields: &[&Field]) -> Vec<Vec<f64>> {
        let (angles, layout) = (self.mesh.grid[1].inner_faces(), self.mesh.layout);
        let first = layout.first_row().widened(1, 1);
        if angles.len() == 2 {
            return fields.iter().map(|field| field.at(first).to_vec()).collect();
        }
        let ((place, tiles), whole) = (self.place_among(1), cos(angles[0]) - cos(angles[angles.len() - 1]));
        let own = angles[self.mesh.offset[1]..].windows(2).take(layout.zones[1]);
        let weights: Vec<f64> = own.map(|ends| (cos(ends[0]) - cos(ends[1])) / whole).collect();
        let add_rows = |field: &&Field| {
            let mut sums = vec![0.0; first.len * field.depth()];
            for (piece, sums) in sums.chunks_mut(PIECE).enumerate() {
                if place > 0 {
                    self.communicator.receive(self.rank_along(1, place - 1), sums);
                }
                for (row, &weight) in layout.rows().zip(&weights) {
                    add_scaled(weight, &field.at(row.widened(1, 1))[piece * PIECE..][..sums.len()], sums);
                }
                if place + 1 < tiles {
                    self.communicator.send(self.rank_along(1, place + 1), sums);
                }
            }
            sums
        };
        let mut means: Vec<_> = fields.iter().map(add_rows).collect();
        means.iter_mut().for_each(|mean| self.broadcast_along_x2(mean));
        means
    }
}

/// The way in which so many `channels` are dealt out. Unless they are `shared`, each tile takes them all.
pub(crate) struct Dealing<'a> {
    pub tile: &'a Tile,
    pub channels: usize,
    pub is_shared: bool,
}

impl Dealing<'_> {
    fn taken_by(&self, rank: usize) -> Range<usize> {
        if self.is_shared {
            share(self.channels, rank, self.tile.communicator.size())
        } else {
            0..self.channels
        }
    }

    /// How many this tile takes, which may be none.
    pub fn own(&self) -> usize {
        self.taken_by(self.tile.communicator.rank()).len()
    }

    /// Turns the `parts` of profiles in zones into wholes. One with a single value in each zone goes to every tile that
    /// has any channel. Collective.
    pub fn deal(&self, parts: Vec<Vec<f64>>) -> Vec<Vec<f64>> {
        let (tile, rank) = (self.tile, self.tile.communicator.rank());
        if tile.communicator.size() == 1 {
            return parts;
        }
        let (shells, depth) =
            (tile.decomposition.zones()[0], |n: usize| parts[n].len() / (tile.mesh.layout.zones[0] + 2));
        let channels = |n: usize, rank: usize| match self.taken_by(rank) {
            taken if depth(n) == self.channels => taken,
            taken => 0..taken.len().min(1),
        };
        // The tiles at the ends give the places beyond them too.
        let given = |rank: usize| {
            let [Range { start, end }, _] = tile.decomposition.zones_of(rank);
            start + usize::from(start > 0)..end + 1 + usize::from(end == shells)
        };
        let (Range { start, end }, offset) = (given(rank), tile.mesh.offset[0]);
        let sent = |n: usize, place: usize| Block {
            places: start - offset..end - offset,
            channels: channels(n, tile.rank_along(0, place)),
            depth: depth(n),
        };
        let own = |n: usize| channels(n, rank).len();
        let received = |n: usize, place: usize| Block {
            places: given(tile.rank_along(0, place)),
            channels: 0..own(n),
            depth: own(n),
        };
        let mut wholes: Vec<_> = (0..parts.len()).map(|n| vec![0.0; (shells + 2) * own(n)]).collect();
        tile.trade_blocks(0, (&parts, sent), (&mut wholes, received));
        wholes
    }

    /// Turns the `wholes` of profiles on faces into parts. Collective.
    pub fn collect(&self, wholes: Vec<Vec<f64>>) -> Vec<Vec<f64>> {
        let (tile, depth, own) = (self.tile, self.channels, self.own());
        let (first, faces) = (tile.mesh.offset[0], tile.mesh.layout.zones[0] + 3);
        if tile.communicator.size() == 1 {
            return wholes;
        } else if !self.is_shared {
            return wholes.iter().map(|whole| whole[first * depth..][..faces * depth].to_vec()).collect();
        }
        let sent = |_, place: usize| {
            let [columns, _] = tile.decomposition.zones_of(tile.rank_along(0, place));
            Block { places: columns.start..columns.end + 3, channels: 0..own, depth: own }
        };
        let of = |channels: Range<usize>| Block { places: 0..faces, channels, depth };
        let mut parts = vec![vec![0.0; faces * depth]; wholes.len()];
        tile.trade_blocks(
            0,
            (&wholes, sent),
            (&mut parts, |_, place| of(self.taken_by(tile.rank_along(0, place)))),
        );
        // Tiles that have the same rows have consecutive ranks, and so consecutive channels.
        let of_rows = |place: usize| of(share(depth, place, tile.decomposition.tiles()[1]));
        if let (own, 2..) = tile.place_among(1) {
            tile.trade_blocks(
                1,
                (&parts.clone(), |_, _| of_rows(own)),
                (&mut parts, |_, place| of_rows(place)),
            );
        }
        parts
    }
}
