//! Von Neumann and Richtmyer's artificial viscosity, one direction at a time (the paper's `app:artvisc`).

use super::Gas;
use super::forces::push;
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
        for n in 0..span.len {
            let squeeze = max(low[n] - high[n], 0.0);
            let damping = if linear > 0.0 { linear * sound[n].sqrt() } else { 0.0 };
            stress[n] = density[n] * squeeze * (quadratic * squeeze + damping);
        }
    }
}

vectorised! {
    fn heat(along: &Direction, stress: &[f64], velocity: &Field, density: &[f64], dt: f64, span: Span, energy: &mut [f64]) {
        let (low, high) = (velocity.row(span), velocity.row(span.above(along.axis)));
        let inverse_width = along.inverse_width.row(span);
        for n in 0..span.len {
            energy[n] += dt * stress[n] * (low[n] - high[n]) * inverse_width.at(n) / density[n];
        }
    }
}

impl Viscosity {
    pub fn new(layout: Layout, quadratic: f64, linear: f64) -> Self {
        Self { quadratic, linear, stress: [Field::new(layout, 1), Field::new(layout, 1)] }
    }

    /// Finds the stress from the present velocities, whose ghost zones must be filled.
    pub fn measure(&mut self, mesh: &Mesh, gas: &Gas) {
        for axis in mesh.layout.axes() {
            for span in mesh.layout.grown(axis, 1, 1) {
                find_stress(axis, self.quadratic, self.linear, gas, span, self.stress[axis].at_mut(span));
            }
        }
    }

    /// Accelerates the gas by the stress.
    pub fn brake(&self, mesh: &Mesh, dt: f64, gas: &mut Gas) {
        for along in mesh.directions() {
            for span in mesh.layout.rows() {
                push(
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

    /// Heats the gas by the work that the present velocities do against the stress in a time `dt`.
    pub fn heat(&self, mesh: &Mesh, dt: f64, gas: &mut Gas) {
        for along in mesh.directions() {
            for span in mesh.layout.rows() {
                let (stress, velocity) = (self.stress[along.axis].row(span), &gas.velocity[along.axis]);
                heat(along, stress, velocity, gas.density.row(span), dt, span, gas.energy.at_mut(span));
            }
        }
    }
}
