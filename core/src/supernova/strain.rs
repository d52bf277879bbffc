//! The gravitational wave of a star's quadrupole, with no derivative in time.
//!
//! With w = (w_R, w_z) = (−R, 2z), and D the distance, an observer over the equator sees
//!
//! ```text
//! D h₊ = (G/c⁴) d/dt ∫ρ v·w dV = (G/c⁴) ∫ρ (2v_z² − v_R² + a·w) dV
//! ```
//! where a is gravity plus the centrifugal acceleration. No pressure counts, the trapped neutrinos' included, because
//! w has no divergence. That holds on the grid too: w's flux through each face is exact, and a is taken where the gas
//! feels it. So a sphere is silent to rounding, and so is any star that the scheme holds in equilibrium.
//!
//! With [time dilation](crate::hydro::Dilation) the forces are α² times as strong, and the part that the pressure's lose does count.

use crate::constants::{GRAVITATION, LIGHT_SPEED};
use crate::gravity::wedges_in_sphere;
use crate::hydro::face_density;
use crate::math::{cos, cube, sin, square};
use crate::mesh::Field;
use crate::parallel::ExactSum;
use crate::rows::add_scaled;
use crate::sources::deleptonisation::Trapped;
use crate::state::State;
use std::f64::consts::TAU;

/// With that of any neutrinos that deleptonisation traps. Collective.
fn whole_pressure(State { model, tile, fluid, .. }: &State) -> Field {
    let mut pressure = fluid.gas.pressure.clone();
    if model.settings.ye_of_density.is_some() {
        add_scaled(1.0, Trapped::pressure(&model.eos, tile, &fluid.gas).all(), pressure.all_mut());
    }
    pressure
}

/// The distance times h₊, cm. A grid that ends at the equator is mirrored there. Collective.
pub(super) fn strain(state: &State) -> f64 {
    let (mesh, gas, mut sum) = (&state.tile.mesh, &state.fluid.gas, ExactSum::default());
    let (Some(gravity), 2) = (&state.gravity, mesh.directions().len()) else { return 0.0 };
    let dilation = state.dilation().map(|dilation| (dilation, whole_pressure(state)));
    let force = state.radiation_force();
    for row in mesh.layout.rows() {
        let ends = [mesh.faces[1][row.j], mesh.faces[1][row.j + 1]];
        // The flux of w through a cap of unit radius, and the row's means of 3cos²θ − 1 and of sin θ cos θ.
        let [lower, upper] = ends.map(|angle| TAU * square(sin(angle)) * cos(angle));
        let breadth = cos(ends[0]) - cos(ends[1]);
        let (polar, mixed) =
            ((upper - lower) / (TAU * breadth), (cube(sin(ends[1])) - cube(sin(ends[0]))) / (3.0 * breadth));
        let radii = &mesh.faces[0][row.i..];
        for along in mesh.directions() {
            let (axis, density, gap) =
                (along.axis, face_density(along, &gas.density, row), along.gap.row(row));
            let (gravity, flung) =
                (gravity.acceleration[axis].row(row), state.rotation().map(|it| it.acceleration(axis, row)));
            for n in (0..row.len).filter(|&n| mesh.place(row.zone(n))[axis] > 0) {
                let flux = match axis {
                    0 => cube(radii[n]) * (upper - lower),
                    _ => (cube(radii[n]) - cube(radii[n + 1])) * lower,
                };
                let weight = density(n) * gap.at(n) * (gravity[n] + flung.as_ref().map_or(0.0, |it| it(n)));
                sum.add(flux * weight);
                if let Some((dilation, pressure)) = &dilation {
                    let drop = pressure.row(row.below(axis))[n] - pressure.row(row)[n];
                    let pushed = force.map_or(0.0, |force| force[axis].row(row)[n] * gap.at(n));
                    sum.add(flux * (weight + drop + pushed) * (dilation.on(axis, row)[n] - 1.0));
                }
            }
        }
        for (n, density) in gas.density.row(row).iter().enumerate() {
            let [outward, sideways] = [0, 1].map(|axis| gas.centred(axis, row, n));
            let stress =
                polar * square(outward) - 6.0 * mixed * outward * sideways + (1.0 - polar) * square(sideways);
            sum.add(density * mesh.volume.row(row).at(n) * stress);
        }
    }
    GRAVITATION / square(square(LIGHT_SPEED)) * wedges_in_sphere(mesh) * state.tile.sum(&[sum])[0]
}
