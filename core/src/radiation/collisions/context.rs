//! What is fixed while a step's collisions are solved for.

use super::occupancy::Zone;
use crate::hydro::Fluid;
use crate::mesh::Span;
use crate::parallel::Tile;
use crate::radiation::Physics;
use crate::radiation::medium::Medium;
use crate::simd::prefetch;

#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub tile: &'a Tile,
    pub physics: &'a Physics,
    pub medium: &'a Medium,
    /// The time at the step's end, and its length, s.
    pub time: f64,
    pub dt: f64,
    /// Scattering and pairs are explicit where they change no channel by more than this fraction.
    pub explicit_limit: f64,
}

impl<'a> Context<'a> {
    /// The tile's zones, in spans short enough for their channels to stay in the cache.
    pub fn spans(self) -> impl Iterator<Item = Span> + use<> {
        self.tile.mesh.layout.pieces(self.physics.channels.count())
    }

    /// The zones of a span that have kernels, with their places in it.
    pub fn with_kernels(self, fluid: &'a Fluid, span: Span) -> impl Iterator<Item = (usize, Zone<'a>)> {
        let (channels, dt) = (&self.physics.channels, self.dt);
        let kernels = if channels.spectrum.is_grey() { &[] } else { &self.medium.kernels[span.places()] };
        let (energy, temperature) = (fluid.radiation.at(span), fluid.gas.temperature.row(span));
        let (depth, lapses) = (channels.count(), &self.medium.lapses[span.i..]);
        kernels.iter().enumerate().filter_map(move |(n, matrices)| {
            let (energy, temperature, dt) = (&energy[n * depth..][..depth], temperature[n], dt * lapses[n]);
            let [next, after] = [1, 2].map(|ahead| kernels.get(n + ahead).and_then(Option::as_deref));
            after.into_iter().for_each(prefetch);
            Some((n, Zone { channels, matrices: matrices.as_deref()?, next, energy, temperature, dt }))
        })
    }
}
