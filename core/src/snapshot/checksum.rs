//! A checksum that tiles can add up in any order: the wrapping sum of a hash of each value and its place.

/// The finaliser of SplitMix64.
fn mix(mut bits: u64) -> u64 {
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ (bits >> 31)
}

/// The share of `words`, the first of which has the place `start`.
fn of_run(start: u64, words: impl Iterator<Item = u64>) -> i64 {
    let place = |index: usize| start.wrapping_add(index as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    words.enumerate().fold(0, |sum: i64, (index, word)| sum.wrapping_add(mix(word ^ place(index)) as i64))
}

/// Where a dataset's places start.
fn origin(path: &str) -> u64 {
    of_run(1, path.bytes().map(u64::from)) as u64
}

/// The share of a dataset of bytes.
pub fn of_bytes(path: &str, bytes: &[u8]) -> i64 {
    of_run(origin(path), bytes.iter().map(|&byte| byte.into()))
}

/// The share of the box at `offset`, of `shape`, in a dataset whose own shape is `whole`.
pub fn of_block(path: &str, whole: &[usize], offset: &[usize], shape: &[usize], values: &[f64]) -> i64 {
    let (Some(&length), origin) = (shape.last().filter(|_| !values.is_empty()), origin(path)) else {
        return 0;
    };
    let last = shape.len() - 1;
    let shares = values.chunks(length).enumerate().map(|(mut row, values)| {
        let (mut start, mut stride) = (offset[last], whole[last]);
        for axis in (0..last).rev() {
            start += (offset[axis] + row % shape[axis]) * stride;
            row /= shape[axis];
            stride *= whole[axis];
        }
        of_run(origin.wrapping_add(start as u64), values.iter().map(|value| value.to_bits()))
    });
    shares.fold(0, i64::wrapping_add)
}
