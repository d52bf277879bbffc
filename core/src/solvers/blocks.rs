//! The inverses of block-triangular matrices, in those zones that need them.
//!
//! A zone's matrix is a square block on the diagonal for each part of its values. Then comes a link for each part
//! that has a leader: the block that couples it to that earlier part.

use super::dense::{Padding, invert, multiply, with_lanes};
use crate::mesh::Span;
use crate::simd::vectorised;

pub(crate) struct Blocks {
    padding: Padding,
    /// For each part, where its leader's values start.
    leaders: Vec<Option<usize>>,
    /// The numbers in one zone's matrix.
    size: usize,
    /// The zones, by their places in the tile, and their matrices with the diagonal blocks inverted.
    places: Vec<usize>,
    entries: Vec<f64>,
    /// Padded vectors.
    product: Vec<f64>,
    rest: Vec<f64>,
}

vectorised! {
    fn invert_each(padding: Padding, blocks: &mut [f64], spare: &mut [f64]) {
        for block in blocks.chunks_exact_mut(padding.area()) {
            with_lanes!(padding, invert(block, spare));
        }
    }

    /// Solves the matrix that has this `number`, each part after its leader.
    fn substitute(all: &mut Blocks, number: usize, vector: &[f64], out: &mut [f64]) {
        let Blocks { padding, leaders, size, entries, product, rest, .. } = all;
        let (blocks, links) = entries[number * *size..][..*size].split_at(leaders.len() * padding.area());
        let (length, mut links) = (padding.size, links.chunks_exact(padding.area()));
        for (part, block) in blocks.chunks_exact(padding.area()).enumerate() {
            let mut own = &vector[part * length..][..length];
            if let Some(leader) = leaders[part] && let Some(link) = links.next() {
                with_lanes!(padding, multiply(link, &out[leader..][..length], rest));
                rest.iter_mut().zip(own).for_each(|(rest, own)| *rest = own - *rest);
                own = &rest[..length];
            }
            with_lanes!(padding, multiply(block, own, product));
            out[part * length..][..length].copy_from_slice(&product[..length]);
        }
    }
}

impl Blocks {
    pub fn new(padding: Padding, leaders: Vec<Option<usize>>) -> Self {
        let size = (leaders.len() + leaders.iter().flatten().count()) * padding.area();
        let [product, rest] = [(); 2].map(|()| vec![0.0; padding.stride]);
        Self { padding, leaders, size, places: Vec::new(), entries: Vec::new(), product, rest }
    }

    pub(super) fn clear(&mut self) {
        self.places.clear();
        self.entries.clear();
    }

    /// Takes in the matrix that `write(blocks, links)` makes of zeros. Zones must come in order.
    pub fn add(&mut self, zone: Span, write: impl FnOnce(&mut [f64], &mut [f64])) {
        let start = self.entries.len();
        self.places.push(zone.places().start);
        self.entries.resize(start + self.size, 0.0);
        let (blocks, links) = self.entries[start..].split_at_mut(self.leaders.len() * self.padding.area());
        write(blocks, links);
        invert_each(self.padding, blocks, &mut self.rest);
    }

    /// Writes the solution in each of a span's zones that has a matrix.
    pub(super) fn solve(&mut self, span: Span, vector: &[f64], out: &mut [f64]) {
        let (places, depth) = (span.places(), out.len() / span.len);
        let [first, last] = [places.start, places.end].map(|end| self.places.partition_point(|&at| at < end));
        for number in first..last {
            let start = (self.places[number] - places.start) * depth;
            substitute(self, number, &vector[start..][..depth], &mut out[start..][..depth]);
        }
    }
}
