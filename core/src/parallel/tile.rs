//! One tile of the grid, and the reductions that it takes part in.

use super::{Communicator, Decomposition, ExactSum};
use crate::error::Fault;
use crate::mesh::{Mesh, Span};
use std::cell::{Cell, RefCell};

/// A tile's mesh and its place among the others. Methods that involve them are collective.
pub(crate) struct Tile {
    pub mesh: Mesh,
    pub decomposition: Decomposition,
    pub periodic: [bool; 2],
    pub communicator: Box<dyn Communicator>,
    pub(super) buffer: RefCell<Vec<f64>>,
    fault: RefCell<Option<Fault>>,
    floors: Cell<u64>,
}

/// An integer that sorts as the number does, with NaN above everything. It is its own inverse.
fn ordered(bits: i64) -> i64 {
    bits ^ ((bits >> 63) & i64::MAX)
}

fn key_of(value: f64) -> i64 {
    ordered(if value.is_nan() { f64::NAN } else { value + 0.0 }.to_bits() as i64)
}

fn value_of(key: i64) -> f64 {
    f64::from_bits(ordered(key) as u64)
}

impl Tile {
    pub fn new(
        mesh: Mesh,
        decomposition: Decomposition,
        periodic: [bool; 2],
        communicator: Box<dyn Communicator>,
    ) -> Self {
        let (buffer, fault, floors) = Default::default();
        Self { mesh, decomposition, periodic, communicator, buffer, fault, floors }
    }

    /// The rank of the tile in line with this one at another place along an axis.
    pub fn rank_along(&self, axis: usize, tile: usize) -> usize {
        let mut place = self.decomposition.place_of(self.communicator.rank());
        place[axis] = tile;
        self.decomposition.rank_at(place)
    }

    /// The rank beyond the lower (0) or upper (1) side, or `None` at a boundary that is not periodic.
    pub fn neighbour(&self, axis: usize, side: usize) -> Option<usize> {
        let tiles = self.decomposition.tiles()[axis];
        let beyond = self.decomposition.place_of(self.communicator.rank())[axis] + tiles + 2 * side - 1;
        (self.periodic[axis] || (tiles..2 * tiles).contains(&beyond))
            .then(|| self.rank_along(axis, beyond % tiles))
    }

    /// The sides along an axis at which this tile touches a boundary that is not periodic.
    pub fn boundary_sides(&self, axis: usize) -> impl Iterator<Item = usize> {
        (0..2).filter(move |&side| self.neighbour(axis, side).is_none())
    }

    /// The index of the faces on one side.
    pub fn edge(&self, axis: usize, side: usize) -> usize {
        self.mesh.layout.ghosts[axis] + side * self.mesh.layout.zones[axis]
    }

    /// Totals over all tiles, in one reduction.
    pub fn totals(&self, sums: &[ExactSum]) -> Vec<f64> {
        let mut digits: Vec<i64> = sums.iter().flat_map(|sum| sum.0).collect();
        self.communicator.sum(&mut digits);
        digits.as_chunks().0.iter().map(|&digits| ExactSum(digits).value()).collect()
    }

    /// [`totals`](Self::totals) of a fixed number of sums.
    pub fn sum<const N: usize>(&self, sums: &[ExactSum; N]) -> [f64; N] {
        let totals = self.totals(sums);
        std::array::from_fn(|n| totals[n])
    }

    /// Maxima over all tiles. NaN wins.
    pub fn max<const N: usize>(&self, values: [f64; N]) -> [f64; N] {
        let mut keys = values.map(key_of);
        self.communicator.max(&mut keys);
        keys.map(value_of)
    }

    /// Whether it holds on any tile.
    pub fn any(&self, condition: bool) -> bool {
        self.max([f64::from(condition)])[0] > 0.0
    }

    /// Notes trouble in a zone. The tile carries on until the next [`agree`](Self::agree), so that no other
    /// tile is left waiting for it.
    pub fn report(&self, zone: Span, cause: impl FnOnce() -> String) {
        self.blame(None, zone, cause);
    }

    /// The same for trouble that a `key` of the problem file may have caused.
    #[cold]
    pub fn blame(&self, key: Option<&str>, zone: Span, cause: impl FnOnce() -> String) {
        let zone = self.mesh.place(zone);
        let mut fault = self.fault.borrow_mut();
        if fault.as_ref().is_none_or(|known| [zone[1], zone[0]] < [known.zone[1], known.zone[0]]) {
            *fault = Some(Fault { zone, key: key.map(str::to_owned), cause: cause() });
        }
    }

    /// Gives every tile the first fault on the grid, if any was reported since the last call.
    pub fn agree(&self) -> Result<(), Fault> {
        self.agree_on_max([]).map(drop)
    }

    /// The same, with the [`max`](Self::max) of some `values` in the one reduction.
    pub fn agree_on_max<const N: usize>(&self, values: [f64; N]) -> Result<[f64; N], Fault> {
        let fault = self.fault.take();
        let columns = self.decomposition.zones()[0] as i64;
        let own =
            fault.as_ref().map_or(i64::MIN, |fault| -(fault.zone[1] as i64 * columns + fault.zone[0] as i64));
        let mut first: Vec<i64> = [own].into_iter().chain(values.map(key_of)).collect();
        self.communicator.max(&mut first);
        if first[0] == i64::MIN {
            return Ok(std::array::from_fn(|n| value_of(first[n + 1])));
        }
        let (key, cause) = fault.filter(|_| own == first[0]).map(|fault| (fault.key, fault.cause)).unzip();
        let (key, cause) = (Some(self.share(key.flatten())).filter(|key| !key.is_empty()), self.share(cause));
        Err(Fault { zone: [(-first[0] % columns) as usize, (-first[0] / columns) as usize], key, cause })
    }

    /// Gives every tile the text that exactly one of them has.
    pub fn share(&self, text: Option<String>) -> String {
        let mut bytes: Vec<i64> = text.unwrap_or_default().bytes().map(i64::from).collect();
        let mut length = [bytes.len() as i64];
        self.communicator.max(&mut length);
        bytes.resize(length[0] as usize, 0);
        self.communicator.max(&mut bytes);
        String::from_utf8_lossy(&bytes.iter().map(|&byte| byte as u8).collect::<Vec<_>>()).into_owned()
    }

    /// Counts zones that were held at a floor.
    pub fn count_floors(&self, zones: usize) {
        self.floors.set(self.floors.get() + zones as u64);
    }

    /// This tile's count since the last call.
    pub fn take_floors(&self) -> u64 {
        self.floors.take()
    }
}
