//! A fingerprint of the state that does not depend on how the grid is cut.

use super::Simulation;
use crate::mesh::Span;

/// Stirs a word into a hash, with the finaliser of SplitMix64.
pub(super) fn mix(hash: u64, word: u64) -> u64 {
    let z = (hash ^ word).wrapping_add(0x9e37_79b9_7f4a_7c15);
    let z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    z ^ (z >> 31)
}

/// The two zeros are one number.
fn mix_number(hash: u64, value: &f64) -> u64 {
    mix(hash, (value + 0.0).to_bits())
}

impl Simulation {
    /// Sixteen hexadecimal digits that change with any bit of the fields, the time or the step control.
    /// It is a check on accidents, not a cryptographic hash. Collective.
    pub fn digest(&self) -> String {
        let mesh = &self.tile.mesh;
        let mut sum = [0i64];
        for zone in mesh.layout.rows().flat_map(Span::zones) {
            let place = mesh.place(zone).into_iter().fold(0, |hash, index| mix(hash, index as u64));
            let values = self
                .state
                .gas
                .fields()
                .into_iter()
                .chain([&self.state.radiation])
                .flat_map(|field| field.at(zone));
            sum[0] = sum[0].wrapping_add(values.fold(place, mix_number) as i64);
        }
        self.tile.communicator.sum(&mut sum);
        let control = [self.controller.time, self.controller.steps, self.controller.next_step];
        format!("{:016x}", control.iter().fold(sum[0] as u64, mix_number))
    }
}
