//! Von Neumann and Richtmyer's artificial viscosity, one direction at a time (the paper's `app:artvisc`).

use super::Gas;
use crate::math::max;
use crate::mesh::{Direction, Field, Layout, Mesh, Span};
use crate::simd::vectorised;

/// Q = ρ |Δv| (l² |Δv| + linear × sound speed) where a zone is squeezed along a direction.
pub(crate) struct Viscosity {
    /// The paper's l_q².
    pub quadratic: f64,
    pub linear: f64,
    /// Q along each direction, in zones.
    pub stress: [Field; 2],
}

vectorised! {
    fn find_stress(axis: usize, quadratic: f64, linear: f64, gas: &Gas, span: Span, stress: &mut [f64]) {
        let (low, high) = (gas.velocity[axis].row(span), gas.velocity[axis].row(span.above(axis)));
        let (density, sound) = (gas.density.row(span), gas.sound.row(span));
        let squeeze = |n: usize| max(low[n] - high[n], 0.0);
        for n in 0..span.len {
            stress[n] = density[n] * squeeze(n) * quadratic * squeeze(n);
        }
        for n in 0..if linear > 0.0 { span.len } else { 0 } {
            stress[n] += density[n] * squeeze(n) * linear * sound[n].sqrt();
        }
    }
}

vectorised! {
    fn heat(mesh: &Mesh, stress: &[Field; 2], velocity: &[Field; 2], density: &[f64], dt: f64, span: Span, energy: &mut [f64]) {
        let power = crate::simd::inlined(#[inline(always)] |axis: usize| {
            let (low, high) = (velocity[axis].row(span), velocity[axis].row(span.above(axis)));
            let (stress, inverse_width) = (stress[axis].row(span), mesh.along[axis].inverse_width.row(span));
            #[inline(always)]
            move |n: usize| stress[n] * (low[n] - high[n]) * inverse_width.at(n)
        });
        let (first, second) = (power(0), power(1));
        for n in 0..span.len {
            energy[n] += dt * (first(n) + second(n)) / density[n];
        }
    }
}

vectorised! {
    /// dv/dt = −∂(AQ)/∂x / Aρ, with A a zone's mean cross-section. The stress acts along one direction only, so
    /// without A a shock on a curved grid would heat the gas by more than it slows it.
    fn brake(along: &Direction, stress: &Field, density: &Field, dt: f64, span: Span, velocity: &mut [f64]) {
        let below = span.below(along.axis);
        let (low, high, low_density, high_density) = (stress.row(below), stress.row(span), density.row(below), density.row(span));
        let (low_volume, high_volume) = (along.volume.row(below), along.volume.row(span));
        let (low_inverse, high_inverse) = (along.inverse_width.row(below), along.inverse_width.row(span));
        for n in 0..span.len {
            let (low_volume, high_volume) = (low_volume.at(n), high_volume.at(n));
            let force = low[n] * low_volume * low_inverse.at(n) - high[n] * high_volume * high_inverse.at(n);
            velocity[n] += 2.0 * dt * force / (low_density[n] * low_volume + high_density[n] * high_volume);
        }
    }
}

impl Viscosity {
    pub fn new(layout: Layout, quadratic: f64, linear: f64) -> Self {
        Self { quadratic, linear, stress: [Field::new(layout, 1), Field::new(layout, 1)] }
    }

    /// Finds the stress from the velocities, whose ghost zones must be filled, and brakes the gas with it. The
    /// gas is [heated](Self::heat) at those velocities for half the step.
    pub fn brake(&mut self, mesh: &Mesh, dt: f64, gas: &mut Gas) {
        let (layout, rows) = (mesh.layout, mesh.layout.inner(1));
        let measure = |viscosity: &mut Self, axis: usize, gas: &Gas, span: Span| {
            find_stress(
                axis,
                viscosity.quadratic,
                viscosity.linear,
                gas,
                span,
                viscosity.stress[axis].at_mut(span),
            )
        };
        if layout.axes().len() == 2 {
            [rows.start - 1, rows.end]
                .into_iter()
                .for_each(|j| measure(self, 1, gas, layout.span(layout.inner(0), j)));
        }
        for span in layout.rows() {
            measure(self, 0, gas, layout.span(span.i - 1..span.i + span.len + 1, span.j));
            layout.axes().skip(1).for_each(|axis| measure(self, axis, gas, span));
            self.heat(mesh, 0.5 * dt, span, gas);
            for along in mesh.directions() {
                brake(
                    along,
                    &self.stress[along.axis],
                    &gas.density,
                    dt,
                    span,
                    gas.velocity[along.axis].at_mut(span),
                );
            }
        }
    }

    /// Heats a row of gas by the work that the present velocities do against the stress in a time `dt`.
    pub fn heat(&self, mesh: &Mesh, dt: f64, span: Span, gas: &mut Gas) {
        heat(mesh, &self.stress, &gas.velocity, gas.density.row(span), dt, span, gas.energy.at_mut(span));
    }
}
