//! Short loops over groups, in whole vectors.

const LANES: usize = 8;

/// Replaces each opacity with `update` of it and of the `inputs` in its group.
///
/// There are too few groups for a compiler's scalar tail to be cheap, so the last vector overlaps the one before.
#[inline(always)]
pub fn update_groups<const N: usize>(
    opacity: &mut [f64],
    inputs: [&[f64]; N],
    update: impl Fn(f64, [f64; N]) -> f64,
) {
    let Some(last) = opacity.len().checked_sub(LANES) else {
        for (group, opacity) in opacity.iter_mut().enumerate() {
            *opacity = update(*opacity, inputs.map(|input| input[group]));
        }
        return;
    };
    let tail = updated(opacity, inputs, last, &update);
    for start in (0..last).step_by(LANES) {
        let values = updated(opacity, inputs, start, &update);
        opacity[start..][..LANES].copy_from_slice(&values);
    }
    opacity[last..].copy_from_slice(&tail);
}

#[inline(always)]
fn updated<const N: usize>(
    opacity: &[f64],
    inputs: [&[f64]; N],
    start: usize,
    update: &impl Fn(f64, [f64; N]) -> f64,
) -> [f64; LANES] {
    let (opacity, inputs) = (&opacity[start..][..LANES], inputs.map(|input| &input[start..][..LANES]));
    let mut values = [0.0; LANES];
    for lane in 0..LANES {
        values[lane] = update(opacity[lane], inputs.map(|input| input[lane]));
    }
    values
}
