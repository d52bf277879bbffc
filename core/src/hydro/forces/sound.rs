//! Implicit sound along x1, for steps in which it crosses many zones.
//!
//! The stiffness that is too great for an explicit step answers to the step's own kicks δv, as a further pressure
//!
//! ```text
//! π = −k Δt ∇·δv,    k = (3/2) ρ max(c² − c₀², 0),    c₀ = cfl Δx/Δt
//! ```
//! which makes each kick a tridiagonal solve. That is a scheme of Newmark's (1959) kind, and of second order. Sound of
//! frequency ω loses at most (ωΔt)⁴/5 of its amplitude in a step, and nearly half once ωΔt is large. π vanishes in
//! a star at rest and wherever the step is short enough, and does work as the pressure does, so energy is conserved.
//!
//! The same solve takes the artificial viscosity's answer to the first kick, as far as that is too stiff for the step. That part of
//! π acts as a viscous stress: as a pressure it would push a curved shock inward.

use super::viscosity::find_slope;
use super::{Forces, Kick};
use crate::hydro::{Gas, face_density};
use crate::math::{max, square};
use crate::mesh::{Field, Span};
use crate::parallel::Tile;
use crate::rows::{add_scaled, multiply, scale_by};
use crate::solvers::Tridiagonal;

/// The scheme is stable while the true stiffness is under 4/3 of that which it takes, so it takes this much more.
const MARGIN: f64 = 1.5;

/// The viscosity that is left explicit, over Δx²/Δt. A standing shock flickers from step to step with a few times more.
const EXPLICIT_VISCOSITY: f64 = 0.1;

pub(crate) struct ImplicitSound {
    /// The Courant number of sound that is left explicit.
    courant: f64,
    /// π in each zone of the whole grid.
    excess: Vec<f64>,
    /// The gas's own pressure, while it holds π too.
    pressure: Field,
    /// The root mean square of π/ρc² over the mass, at its largest in this step. It grows as the square of the step.
    pub error: f64,
}

impl ImplicitSound {
    pub fn new(tile: &Tile, courant: f64) -> Self {
        let (excess, pressure) = (vec![0.0; tile.decomposition.zones()[0]], Field::new(tile.mesh.layout, 1));
        Self { courant, excess, pressure, error: 0.0 }
    }

    /// Starts a step.
    pub fn begin(&mut self) {
        self.excess.fill(0.0);
        self.error = 0.0;
    }

    /// Adds π to the pressure of gas in 1-D, for a `kick` by these `forces`. `trapped` radiation stiffens it. Collective.
    pub fn lend(
        &mut self,
        tile: &Tile,
        kick: &mut Kick,
        forces: &Forces,
        trapped: Option<&Field>,
        gas: &mut Gas,
    ) {
        let (along, row) = (&tile.mesh.along[0], tile.mesh.layout.first_row());
        let (faces, step, first) = (row.faces(0), 2.0 * forces.dt, tile.mesh.offset[0]);
        let (area, inverse_gap, density) =
            (along.area.row(faces), along.inverse_gap.row(faces), face_density(along, &gas.density, faces));
        // The volume that each face sweeps in a second more, for each unit of the drop in π across it.
        let mut yields: Vec<f64> =
            (0..faces.len).map(|n| area.at(n) * forces.dt * inverse_gap.at(n) / density(n)).collect();
        drop(density);
        forces.dilation.inspect(|dilation| dilation.slow(0, faces, &mut yields));
        forces.edges.in_row(0, row.j).for_each(|edge| yields[edge.faces.i - row.i] = 0.0);
        let moduli = moduli(forces, gas, trapped, row);
        let (density, width, inverse_volume) =
            (gas.density.row(row), along.width.row(row), along.inverse_volume.row(row));
        let mut viscous = vec![0.0; row.len];
        if let Some(viscosity) = forces.viscosity {
            find_slope(viscosity, along, gas, row, &mut viscous);
            for (n, slope) in viscous.iter_mut().enumerate() {
                // The first kick has the viscosity of the whole step.
                let implicit = max(*slope - EXPLICIT_VISCOSITY * width.at(n) / step, 0.0);
                *slope = 2.0 * density[n] * implicit * width.at(n);
            }
        }
        let stiffness: Vec<f64> = (0..row.len)
            .map(|n| {
                let explicit = density[n] * square(self.courant * width.at(n) / step);
                MARGIN * max(moduli[n] - explicit, 0.0) * step + viscous[n]
            })
            .collect();
        let change = kick.explicit_change(forces, gas, row);
        let mut terms = tile.shell_sums(6, |quantity, _, out| {
            let each_volume = |n: usize| stiffness[n] * inverse_volume.at(n);
            let zones = out.iter_mut().enumerate();
            match quantity {
                0 | 1 => zones.for_each(|(n, out)| *out = each_volume(n) * yields[n + quantity]),
                2 => zones.for_each(|(n, out)| {
                    *out = each_volume(n) * (area.at(n) * change[n] - area.at(n + 1) * change[n + 1])
                }),
                3 => zones.for_each(|(n, out)| *out = density[n] / inverse_volume.at(n)),
                4 => out.copy_from_slice(&moduli),
                _ => zones.for_each(|(n, out)| *out = viscous[n] / (stiffness[n] + 1e-290)),
            }
        });
        let [lower, upper, squeeze, masses, moduli, mut stress] =
            std::array::from_fn(|quantity| std::mem::take(&mut terms[quantity]));
        add_scaled(1.0, &squeeze, &mut self.excess);
        Tridiagonal::new(lower, upper).solve(&mut self.excess);
        scale_by(&self.excess, &mut stress);
        add_scaled(-1.0, &stress, &mut self.excess);

        let squares: f64 =
            (0..masses.len()).map(|n| masses[n] * square(self.excess[n] / (moduli[n] + 1e-290))).sum();
        self.error = max((squares / masses.iter().sum::<f64>()).sqrt(), self.error);
        self.pressure.copy_from(&gas.pressure);
        let own = |values: &[f64], n: usize| values.get((first + n).wrapping_sub(1)).copied().unwrap_or(0.0);
        for (n, pressure) in gas.pressure.at_mut(row.widened(1, 1)).iter_mut().enumerate() {
            *pressure += own(&self.excess, n);
        }
        kick.implicit_stress.extend((0..row.len + 2).map(|n| 0.5 * own(&stress, n)));
    }

    /// Gives the gas back its own pressure.
    pub fn settle(&mut self, gas: &mut Gas) {
        std::mem::swap(&mut self.pressure, &mut gas.pressure);
    }
}

/// ρc² in a row of zones, with what radiation and eddies add.
fn moduli(forces: &Forces, gas: &Gas, trapped: Option<&Field>, row: Span) -> Vec<f64> {
    let mut moduli = vec![0.0; row.len];
    multiply(gas.density.row(row), gas.sound_speed_squared.row(row), &mut moduli);
    trapped.inspect(|trapped| add_scaled(4.0 / 9.0, trapped.row(row), &mut moduli));
    if let Some(stress) = forces.reynolds {
        row.zones().zip(&mut moduli).for_each(|(zone, modulus)| *modulus += 2.0 * stress.in_zone(gas, zone));
    }
    moduli
}
