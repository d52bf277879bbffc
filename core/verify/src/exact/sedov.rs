//! Sedov's point blast, by integrating the similarity equations inwards from the shock.
//!
//! With λ the radius over the shock's and D the shock's speed, v = D f(λ), ρ = ρ₀ g(λ) and P = ρ₀ D² h(λ).

use super::{Point, Profile, interpolate};
use crate::math::{exp, ln, pow};
use crate::runge_kutta::runge_kutta;
use std::f64::consts::PI;

/// Inside this λ, f is proportional to λ, g is all but zero and h is constant.
const CORE: f64 = 0.005;
const STEPS: usize = 8000;

pub(super) struct Sedov {
    gamma: f64,
    density: f64,
    /// The shock's radius is this, times the time to the power `exponent`.
    reach: f64,
    exponent: f64,
    /// λ, f, g and h, from the centre out.
    table: Vec<[f64; 4]>,
}

impl Sedov {
    pub fn new(gamma: f64, energy: f64, density: f64, dimensions: u8) -> Self {
        let j = f64::from(dimensions);
        // The unknowns are f, ln g, h, and the energy outside λ; they are differentiated by ln λ.
        let slope = |log: f64, [f, ln_g, h, _]: [f64; 4]| {
            let (lambda, g) = (exp(log), exp(ln_g));
            let (lag, spreading) = (f - lambda, (j - 1.0) * f / lambda);
            let df = (0.5 * j * f * lag * g - h * (j - gamma * spreading)) / (lag * lag * g - gamma * h);
            let dh = g * (0.5 * j * f - lag * df);
            let held = (0.5 * g * f * f + h / (gamma - 1.0)) * pow(lambda, j - 1.0);
            [df, -(df + spreading) / lag, dh, -held].map(|rate| lambda * rate)
        };
        let step = ln(CORE) / STEPS as f64;
        let mut y = [2.0 / (gamma + 1.0), ln((gamma + 1.0) / (gamma - 1.0)), 2.0 / (gamma + 1.0), 0.0];
        let mut table = Vec::new();
        for n in 0..=STEPS {
            table.push([exp(n as f64 * step), y[0], exp(y[1]), y[2]]);
            if n < STEPS {
                y = runge_kutta(slope, n as f64 * step, y, step);
            }
        }
        table.push([0.0, 0.0, 0.0, y[2]]);
        table.reverse();
        let integral = y[3] + y[2] / (gamma - 1.0) * pow(CORE, j) / j;
        let (exponent, surface) = (2.0 / (j + 2.0), [1.0, 2.0 * PI, 4.0 * PI][usize::from(dimensions) - 1]);
        let reach = pow(energy / (density * surface * exponent * exponent * integral), 1.0 / (j + 2.0));
        Self { gamma, density, reach, exponent, table }
    }
}

impl Profile for Sedov {
    fn at(&self, distance: f64, time: f64) -> Point {
        let radius = self.reach * pow(time, self.exponent);
        let (density, velocity, pressure) = if distance.abs() < radius {
            let [_, f, g, h] = interpolate(&self.table, 0, distance.abs() / radius);
            let speed = self.exponent * radius / time;
            (self.density * g, (speed * f).copysign(distance), self.density * speed * speed * h)
        } else {
            (self.density, 0.0, 0.0)
        };
        Point {
            density,
            velocity,
            pressure,
            internal_energy: pressure / (self.gamma - 1.0),
            ..Point::UNKNOWN
        }
    }
}
