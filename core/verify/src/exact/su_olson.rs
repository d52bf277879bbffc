//! Su and Olson's two problems. Matter whose energy goes as T⁴ makes them linear, so each has a closed
//! form after a Laplace transform in time.

use super::{Point, Profile};
use crate::constants::LIGHT_SPEED;
use crate::math;
use num_complex::Complex64 as Complex;
use std::f64::consts::PI;

/// Cold matter fills the positive distances, and a steady flux shines on it.
pub(super) struct Marshak {
    pub opacity: f64,
    pub flux: f64,
    pub epsilon: f64,
}

impl Profile for Marshak {
    fn at(&self, distance: f64, time: f64) -> Point {
        let root_three = 3_f64.sqrt();
        let depth = root_three * self.opacity * distance;
        let [radiation, emission] = invert(self.epsilon * LIGHT_SPEED * self.opacity * time, |s| {
            let decay = sqrt(self.epsilon * s + s / (s + 1.0));
            let radiation =
                4.0 * self.flux / LIGHT_SPEED * exp(-decay * depth) / (s * (1.0 + 2.0 * decay / root_three));
            [radiation, radiation / (s + 1.0)]
        });
        Point { internal_energy: emission / self.epsilon, radiation: [radiation, f64::NAN], ..Point::UNKNOWN }
    }
}

/// Cold matter fills all space, and a slab of it shines for a while, equally in two groups.
pub(super) struct PicketFence {
    pub opacities: [f64; 2],
    pub source: f64,
    pub half_width: f64,
    pub duration: f64,
}

impl PicketFence {
    /// The transforms of both groups and of the matter's energy, for a source that never stops. Time is ct.
    fn transform(&self, distance: f64, s: Complex) -> [Complex; 3] {
        let opacity = self.opacities;
        let storage = 1.0 / (s + 0.5 * (opacity[0] + opacity[1]));
        // U″ = MU − b inside the slab, and MU outside.
        let matrix = |n: usize, m: usize| {
            3.0 * opacity[n]
                * (f64::from(n == m) * (s + opacity[n]) - 0.5 * opacity[n] * opacity[m] * storage)
        };
        let b = opacity.map(|opacity| 1.5 * opacity * self.source / (LIGHT_SPEED * s));
        let half_trace = 0.5 * (matrix(0, 0) + matrix(1, 1));
        let split = sqrt(half_trace * half_trace - matrix(0, 0) * matrix(1, 1) + matrix(0, 1) * matrix(1, 0));
        // The answer if M were a number; Sylvester's formula makes it a function of the matrix.
        let [high, low] = [half_trace + split, half_trace - split].map(|value| {
            let tail = |length: f64| 0.5 * exp(-sqrt(value) * length.abs());
            let (near, far) = (tail(distance - self.half_width), tail(distance + self.half_width));
            (if distance < self.half_width { 1.0 - near - far } else { near - far }) / value
        });
        let [first, second] = [0, 1].map(|n| {
            let traceless = matrix(n, 0) * b[0] + matrix(n, 1) * b[1] - half_trace * b[n];
            0.5 * ((high + low) * b[n] + (high - low) / split * traceless)
        });
        [first, second, (opacity[0] * first + opacity[1] * second) * storage]
    }
}

impl Profile for PicketFence {
    fn at(&self, distance: f64, time: f64) -> Point {
        let since = |start: f64| invert(LIGHT_SPEED * (time - start), |s| self.transform(distance.abs(), s));
        let (on, off) = (since(0.0), since(self.duration));
        Point {
            internal_energy: on[2] - off[2],
            radiation: [on[0] - off[0], on[1] - off[1]],
            ..Point::UNKNOWN
        }
    }
}

/// Inverts Laplace transforms along Talbot's contour, to about ten digits. Before time zero they are zero.
fn invert<const N: usize>(time: f64, transform: impl Fn(Complex) -> [Complex; N]) -> [f64; N] {
    const POINTS: u32 = 20;
    let (radius, mut sums) = (0.4 * f64::from(POINTS) / time, [0.0; N]);
    for point in (0..POINTS).filter(|_| time > 0.0) {
        let angle = PI * f64::from(point) / f64::from(POINTS);
        let across = if point == 0 { 1.0 } else { angle / math::tan(angle) };
        let weight = match point {
            0 => Complex::new(0.5, 0.0),
            _ => Complex::new(1.0, angle + (across - 1.0) * across / angle),
        };
        let s = radius * Complex::new(across, angle);
        for (sum, value) in sums.iter_mut().zip(transform(s)) {
            *sum += radius / f64::from(POINTS) * (weight * exp(s * time) * value).re;
        }
    }
    sums
}

// The library's own complex functions call the platform's, which differ from one to another.
fn exp(z: Complex) -> Complex {
    math::exp(z.re) * Complex::new(math::cos(z.im), math::sin(z.im))
}

fn sqrt(z: Complex) -> Complex {
    z.norm_sqr().sqrt().sqrt() * exp(Complex::new(0.0, 0.5 * math::atan2(z.im, z.re)))
}
