//! Whole rows of a few channels each, in place of parts of rows of every channel, for the tiles that share some rows.

use super::Tile;
use crate::mesh::{Field, Span};
use std::ops::Range;

/// Some fields of one depth, and the rows of them that are moved.
type Rows<'a, F> = (F, &'a [Span]);

/// The zones of each row, and the channels of each zone, that go in one message.
type Block = [Range<usize>; 2];

impl Tile {
    /// The share of so many `channels` that falls to the tile at a `place` along x1.
    fn channels_at(&self, channels: usize, place: usize) -> Range<usize> {
        let tiles = self.decomposition.tiles()[0];
        place * channels / tiles..(place + 1) * channels / tiles
    }

    /// How many of them this tile takes.
    pub fn own_channels(&self, channels: usize) -> usize {
        self.channels_at(channels, self.place_among(0).0).len()
    }

    /// What a field of `parts` and one of `whole` rows have in common with the tile at each place along x1.
    fn blocks(&self, parts: &Field, whole: &Field) -> (Vec<Block>, Vec<Block>) {
        let each = |place: usize| {
            let [columns, _] = self.decomposition.zones_of(self.rank_along(0, place));
            (
                [0..self.mesh.layout.zones[0], self.channels_at(parts.depth(), place)],
                [columns, 0..whole.depth()],
            )
        };
        (0..self.decomposition.tiles()[0]).map(each).unzip()
    }

    /// Gathers the `whole` rows of this tile's channels. All tiles with the same rows must call it.
    pub fn gather_rows(&self, parts: Rows<&[&Field]>, whole: Rows<&mut [&mut Field]>) {
        let (sent, received) = self.blocks(parts.0[0], whole.0[0]);
        self.all_to_all(parts, &sent, whole, &received);
    }

    /// The reverse.
    pub fn scatter_rows(&self, whole: Rows<&[&Field]>, parts: Rows<&mut [&mut Field]>) {
        let (received, sent) = self.blocks(parts.0[0], whole.0[0]);
        self.all_to_all(whole, &sent, parts, &received);
    }

    fn all_to_all(
        &self,
        from: Rows<&[&Field]>,
        sent: &[Block],
        to: Rows<&mut [&mut Field]>,
        received: &[Block],
    ) {
        let (own, tiles, mut buffer) = (self.place_among(0).0, sent.len(), self.buffer.borrow_mut());
        // Its own block is packed last, and so is still in the buffer to be unpacked first.
        for place in (1..=tiles).map(|steps| (own + steps) % tiles) {
            let [columns, channels] = &sent[place];
            buffer.clear();
            for (field, row) in from.0.iter().flat_map(|field| from.1.iter().map(move |row| (field, row))) {
                let zones = field.at(row.part(columns.clone()));
                match channels.len() == field.depth() {
                    true => buffer.extend_from_slice(zones),
                    false => {
                        zones.chunks(field.depth()).for_each(|zone| buffer.extend(&zone[channels.clone()]))
                    }
                }
            }
            if place != own {
                self.communicator.send(self.rank_along(0, place), &buffer);
            }
        }
        for place in (0..tiles).map(|steps| (own + tiles - steps) % tiles) {
            let ([columns, channels], depth) = (&received[place], to.0[0].depth());
            let length = columns.len() * channels.len();
            if place != own {
                buffer.resize(to.0.len() * to.1.len() * length, 0.0);
                self.communicator.receive(self.rank_along(0, place), &mut buffer);
            }
            for (field, rows) in to.0.iter_mut().zip(buffer.chunks(to.1.len() * length)) {
                for (row, values) in to.1.iter().zip(rows.chunks(length)) {
                    let zones = field.at_mut(row.part(columns.clone()));
                    if channels.len() == depth {
                        zones.copy_from_slice(values);
                        continue;
                    }
                    for (zone, values) in zones.chunks_mut(depth).zip(values.chunks(channels.len())) {
                        zone[channels.clone()].copy_from_slice(values);
                    }
                }
            }
        }
    }
}
