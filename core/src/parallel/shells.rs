//! Sums over x2 at each x1, which do not depend on the cut into tiles.

use super::Tile;
use crate::mesh::Span;

const LIMB: f64 = (1u64 << 40) as f64;
const EXPONENT: i64 = 0x7ff << 52;

impl Tile {
    /// For each of `count` quantities and each x1 zone of the whole grid, the sum over x2 of what
    /// `terms(quantity, row, out)` writes. It takes two reductions, however many there are.
    ///
    /// Terms are cut to 80 bits below their shell's largest, and added as integers.
    pub fn shell_sums(&self, count: usize, mut terms: impl FnMut(usize, Span, &mut [f64])) -> Vec<Vec<f64>> {
        let (layout, first, [length, rays]) = (self.mesh.layout, self.mesh.offset[0], self.decomposition.zones());
        let (columns, own) = (layout.zones[0], |quantity: usize| quantity * length + first);
        let rows = || (0..count).flat_map(|quantity| layout.rows().map(move |span| (quantity, span)));
        let mut values = vec![0.0; count * columns * layout.zones[1]];
        rows().zip(values.chunks_mut(columns)).for_each(|((quantity, span), row)| terms(quantity, span, row));
        let rows = || rows().zip(values.chunks(columns)).map(|((quantity, _), row)| (own(quantity), row));
        if rays == 1 {
            let mut bits = vec![0; count * length];
            for (first, row) in rows() {
                bits[first..].iter_mut().zip(row).for_each(|(bits, value)| *bits = (value + 0.0).to_bits() as i64);
            }
            self.communicator.sum(&mut bits);
            return bits.chunks(length).map(|bits| bits.iter().map(|&bits| f64::from_bits(bits as u64)).collect()).collect();
        }

        let mut exponents = vec![1 << 52; count * length];
        for (first, row) in rows() {
            let shells = exponents[first..].iter_mut().zip(row);
            shells.for_each(|(most, value)| *most = (value.to_bits() as i64 & EXPONENT).max(*most));
        }
        self.communicator.max(&mut exponents);
        let unit = |exponent: &i64| f64::from_bits(*exponent as u64);
        let mut limbs = vec![[0; 2]; count * length];
        for (first, row) in rows() {
            for (([high, low], exponent), value) in limbs[first..].iter_mut().zip(&exponents[first..]).zip(row) {
                let scaled = value / unit(exponent) * LIMB;
                *high += scaled as i64;
                *low += ((scaled - scaled as i64 as f64) * LIMB) as i64;
            }
        }
        self.communicator.sum(limbs.as_flattened_mut());
        let sum = |(&[high, low], exponent): (&[i64; 2], _)| (high as f64 + low as f64 / LIMB) / LIMB * unit(exponent);
        let shells = limbs.chunks(length).zip(exponents.chunks(length));
        shells.map(|(limbs, exponents)| limbs.iter().zip(exponents).map(sum).collect()).collect()
    }
}
