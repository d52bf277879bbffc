//! The classical fourth-order step for ordinary differential equations.

/// y at `x + step`, where y′ = `slope(x, y)`.
pub fn runge_kutta<const N: usize>(
    slope: impl Fn(f64, [f64; N]) -> [f64; N],
    x: f64,
    y: [f64; N],
    step: f64,
) -> [f64; N] {
    let ahead = |part: f64, rate: [f64; N]| slope(x + part, std::array::from_fn(|n| y[n] + part * rate[n]));
    let first = slope(x, y);
    let second = ahead(0.5 * step, first);
    let third = ahead(0.5 * step, second);
    let fourth = ahead(step, third);
    std::array::from_fn(|n| y[n] + step / 6.0 * (first[n] + 2.0 * (second[n] + third[n]) + fourth[n]))
}
