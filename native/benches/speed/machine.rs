//! The machine's own speeds, against which the program's are given.

use std::hint::black_box;
use std::time::Instant;

const SIDE: usize = 256;
const ROW: usize = SIDE + 2;

/// The least time that `work` takes in five trials, s.
fn best(mut work: impl FnMut()) -> f64 {
    let time = |_| {
        let start = Instant::now();
        work();
        start.elapsed().as_secs_f64()
    };
    (0..5).map(time).fold(f64::INFINITY, f64::min)
}

#[inline(always)]
fn stencil(weights: &[Vec<f64>; 5], old: &[f64], new: &mut [f64]) {
    for first in (1..=SIDE).map(|j| j * ROW + 1) {
        let values =
            [first, first - 1, first + 1, first - ROW, first + ROW].map(|start| &old[start..][..SIDE]);
        let weights = weights.each_ref().map(|weights| &weights[first..][..SIDE]);
        for (i, new) in new[first..][..SIDE].iter_mut().enumerate() {
            *new = (0..5).map(|point| weights[point][i] * values[point][i]).sum();
        }
    }
}

/// The same with wide vectors where there are any, so that the unit does not flatter the program.
#[allow(unsafe_code)]
fn fastest_stencil(weights: &[Vec<f64>; 5], old: &[f64], new: &mut [f64]) {
    #[cfg(target_arch = "x86_64")]
    if std::arch::is_x86_feature_detected!("avx2") {
        #[target_feature(enable = "avx2")]
        fn wide(weights: &[Vec<f64>; 5], old: &[f64], new: &mut [f64]) {
            stencil(weights, old, new)
        }
        // SAFETY: the processor was just found to have AVX2.
        return unsafe { wide(weights, old, new) };
    }
    stencil(weights, old, new)
}

/// S: the time for each zone of a five-point stencil with variable coefficients on 256² zones, s.
pub fn unit() -> f64 {
    const SWEEPS: usize = 500;
    let weights = [(); 5].map(|()| vec![0.2; ROW * ROW]);
    let [mut old, mut new] = [(); 2].map(|()| (0..ROW * ROW).map(|n| (1 + n % 7) as f64).collect::<Vec<_>>());
    let sweeps = || {
        for _ in 0..SWEEPS {
            fastest_stencil(black_box(&weights), &old, &mut new);
            std::mem::swap(&mut old, &mut new);
        }
    };
    best(sweeps) / (SWEEPS * SIDE * SIDE) as f64
}

/// Bytes that one core reads and writes in a second, on arrays far larger than its caches.
pub fn bandwidth() -> f64 {
    const LENGTH: usize = 20_000_000;
    let (source, mut sum) = (vec![1.0; LENGTH], vec![1.0; LENGTH]);
    let add =
        || black_box(&mut sum).iter_mut().zip(&source).for_each(|(sum, term): (&mut f64, _)| *sum += term);
    (3 * 8 * LENGTH) as f64 / best(add)
}
