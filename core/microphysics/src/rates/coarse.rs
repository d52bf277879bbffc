//! Scattering kernels on coarse groups.

/// The weight of a scattering kernel's value at two groups' own energies, for a step down of so many groups.
///
/// Plain sums over groups miss the small steps within a group, and with them up to a tenth of the energy
/// transferred. These are the weights of Gregory's rule, which makes up for an integral's end.
pub(super) fn step_weight(groups_down: usize) -> f64 {
    match groups_down {
        1 => 7.0 / 6.0,
        2 => 23.0 / 24.0,
        _ => 1.0,
    }
}

/// Each group with each group below it, in order.
pub(super) fn downward(groups: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..groups).flat_map(|from| (0..from).map(move |to| (from, to)))
}
