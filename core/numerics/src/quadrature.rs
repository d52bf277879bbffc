//! Gauss-Legendre quadrature.

/// The positive nodes of the six-point rule on [−1, 1], each with its weight.
const RULE: [(f64, f64); 3] = [
    (0.238_619_186_083_196_9, 0.467_913_934_572_691),
    (0.661_209_386_466_264_5, 0.360_761_573_048_138_6),
    (0.932_469_514_203_152, 0.171_324_492_379_170_35),
];

/// Six points between `low` and `high`, with weights that integrate polynomials up to degree 11 exactly.
pub fn gauss(low: f64, high: f64) -> [(f64, f64); 6] {
    let (middle, half) = (0.5 * (low + high), 0.5 * (high - low));
    std::array::from_fn(|index| {
        let (node, weight) = RULE[index / 2];
        (if index % 2 == 0 { middle - half * node } else { middle + half * node }, half * weight)
    })
}

/// The points and weights of [`gauss`] between each two of the rising `breaks`.
pub fn panels(breaks: &[f64]) -> impl Iterator<Item = (f64, f64)> + '_ {
    breaks.windows(2).filter(|ends| ends[1] > ends[0]).flat_map(|ends| gauss(ends[0], ends[1]))
}
