//! A fingerprint of the state that does not depend on how the grid is cut.

use crate::math::mix;
use crate::mesh::Span;
use crate::state::State;

/// The two zeros are one number.
fn mix_number(hash: u64, value: &f64) -> u64 {
    mix(hash, (value + 0.0).to_bits())
}

/// Collective.
pub(crate) fn digest(State { tile, clock, fluid, .. }: &State) -> String {
    let (mut sum, quantities) = ([0i64], fluid.quantities());
    for zone in tile.mesh.layout.rows().flat_map(Span::zones) {
        let place = tile.mesh.place(zone).into_iter().fold(0, |hash, index| mix(hash, index as u64));
        let values = quantities.iter().flat_map(|&quantity| fluid.field(quantity).at(zone));
        sum[0] = sum[0].wrapping_add(values.fold(place, mix_number) as i64);
    }
    tile.communicator.sum(&mut sum);
    let control = [clock.time, clock.steps as f64, clock.next_step];
    format!("{:016x}", control.iter().fold(sum[0] as u64, mix_number))
}
