//! Ghost zones that are copies of another tile's zones, or of the far side of a periodic grid.

use super::Tile;
use crate::mesh::{Field, GHOSTS, Span};

impl Tile {
    /// Fills the ghost zones of `fields`, corners included, and those of a periodic grid (eqs. K7 to K18). For other
    /// boundaries it calls `beyond(fields, axis, side)`.
    pub fn fill_ghosts(
        &self,
        fields: &mut [&mut Field],
        beyond: impl FnMut(&mut [&mut Field], usize, usize),
    ) {
        self.fill_layers(fields, |_| GHOSTS, beyond);
    }

    /// The same for only so many `layers(a field's place)`. Fields on faces need all of them.
    pub fn fill_layers(
        &self,
        fields: &mut [&mut Field],
        layers: impl Fn(usize) -> usize,
        mut beyond: impl FnMut(&mut [&mut Field], usize, usize),
    ) {
        for axis in self.mesh.layout.axes() {
            // Tiles thinner than the ghost zones hand values on in several rounds. One more carries the faces on a boundary.
            let thinnest = self.decomposition.thinnest(axis);
            let rounds = |layers: usize| {
                layers.div_ceil(thinnest) + usize::from(layers == GHOSTS && thinnest <= GHOSTS)
            };
            for round in 0..(0..fields.len()).map(|place| rounds(layers(place))).max().unwrap_or(0) {
                let due = |place: usize| if round < rounds(layers(place)) { layers(place) } else { 0 };
                self.send_edges(fields, axis, due);
                self.receive_edges(fields, axis, due);
                self.boundary_sides(axis).for_each(|side| beyond(fields, axis, side));
            }
        }
    }

    /// Fills the one layer of ghost zones that a five-point stencil needs, doing `work` while the messages
    /// travel. Corners, and ghosts beyond a boundary, are not filled.
    pub fn exchange_during(&self, field: &mut Field, work: impl FnOnce(&Field)) {
        let axes = self.mesh.layout.axes();
        axes.clone().for_each(|axis| self.send_edges(&[field], axis, |_| 1));
        work(field);
        axes.for_each(|axis| self.receive_edges(&mut [field], axis, |_| 1));
    }

    /// Whether a five-point stencil on a span reaches a ghost zone that an exchange fills.
    pub fn awaits_ghosts(&self, span: Span) -> bool {
        let ends = [[span.i, span.i + span.len], [span.j, span.j + 1]];
        let awaits = |axis: usize, side: usize| {
            ends[axis][side] == self.edge(axis, side) && self.neighbour(axis, side).is_some()
        };
        self.mesh.layout.axes().any(|axis| awaits(axis, 0) || awaits(axis, 1))
    }

    /// [`exchange_during`](Self::exchange_during) with nothing to do meanwhile.
    pub fn exchange(&self, field: &mut Field) {
        self.exchange_during(field, |_| {});
    }

    /// `layers` layers from index `first` along an axis. Rows go whole, which carries the corners along.
    fn slab(&self, axis: usize, first: usize, layers: usize) -> impl Iterator<Item = Span> + use<> {
        let layout = self.mesh.layout;
        let mut ranges = [0..layout.padded(0), layout.inner(1)];
        ranges[axis] = first..first + layers;
        layout.block(ranges)
    }

    fn send_edges(&self, fields: &[&mut Field], axis: usize, layers: impl Fn(usize) -> usize) {
        let mut buffer = self.buffer.borrow_mut();
        for side in 0..2 {
            if let Some(rank) = self.neighbour(axis, side).filter(|&rank| rank != self.communicator.rank()) {
                buffer.clear();
                for (place, field) in fields.iter().enumerate() {
                    let edge = self.slab(axis, self.edge(axis, side) - side * layers(place), layers(place));
                    edge.for_each(|span| buffer.extend_from_slice(field.at(span)));
                }
                self.communicator.send(rank, &buffer);
            }
        }
    }

    fn receive_edges(&self, fields: &mut [&mut Field], axis: usize, layers: impl Fn(usize) -> usize) {
        let mut buffer = self.buffer.borrow_mut();
        // Upper side first: if one tile is both neighbours, it sent its lower edge first.
        for side in [1, 0] {
            let Some(rank) = self.neighbour(axis, side) else { continue };
            let ghosts = |place: usize| {
                self.slab(axis, self.edge(axis, side) - (1 - side) * layers(place), layers(place))
            };
            if rank == self.communicator.rank() {
                let period = self.mesh.layout.zones[axis] as isize * if side == 0 { 1 } else { -1 };
                for (place, field) in fields.iter_mut().enumerate() {
                    ghosts(place).for_each(|span| field.copy_span(span.shift(axis, period), span));
                }
                continue;
            }
            let length =
                |place: usize| ghosts(place).map(|span| span.len).sum::<usize>() * fields[place].depth();
            buffer.resize((0..fields.len()).map(length).sum(), 0.0);
            self.communicator.receive(rank, &mut buffer);
            let mut rest = &buffer[..];
            for (place, field) in fields.iter_mut().enumerate() {
                for span in ghosts(place) {
                    let values;
                    (values, rest) = rest.split_at(span.len * field.depth());
                    field.at_mut(span).copy_from_slice(values);
                }
            }
        }
    }
}
