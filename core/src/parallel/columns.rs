//! Values along the whole of x2, for the tiles that share some columns.

use super::Tile;

impl Tile {
    /// Every row of the grid, given the tile's `own`. All tiles with the same columns must call it, and no other
    /// need. It takes a round of messages for each doubling of their number (Bruck et al. 1997).
    pub fn all_rows(&self, own: Vec<f64>) -> Vec<f64> {
        let (tiles, width) = (self.decomposition.tiles()[1], own.len() / self.mesh.layout.zones[1]);
        let (place, mut known) = (self.decomposition.place_of(self.communicator.rank())[1], own);
        let rank = |steps: usize| self.rank_along(1, (place + steps) % tiles);
        // The values of so many tiles from this one on, round the end of the grid.
        let length =
            |count: usize| (0..count).map(|n| width * self.decomposition.zones_of(rank(n))[1].len()).sum();
        for distance in (0..).map(|round| 1 << round).take_while(|&distance| distance < tiles) {
            let (count, held) = (distance.min(tiles - distance), known.len());
            self.communicator.send(rank(tiles - distance), &known[..length(count)]);
            known.resize(length(distance + count), 0.0);
            self.communicator.receive(rank(distance), &mut known[held..]);
        }
        known.rotate_right(width * self.mesh.offset[1]);
        known
    }
}
