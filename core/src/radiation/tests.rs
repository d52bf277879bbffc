//! The Jacobian's products against differences of the residual.

use super::jacobian::Jacobian;
use super::newton::Newton;
use super::residual::Step;
use super::{Faces, Medium, Physics};
use crate::hydro::Gas;
use crate::mesh::Field;
use crate::parallel::Tile;
use crate::problem::{Coupling, Problem, Radiation};
use crate::rows::{add_scaled, largest};
use crate::solvers::{Diffusion, LinearSystem};
use crate::{Inputs, Model, Simulation};
use proptest::prelude::*;

/// Hot matter far from uniform, with neutrinos far from equilibrium and every collision on.
fn lump(geometry: &str, density: f64, temperature: f64, ye: f64) -> Simulation {
    let text = format!(
        "grid.geometry = '{geometry}'
        grid.x1 = {{ min = 1e5, max = 9e5, zones = 4, ratio = 1.2 }}
        grid.x2 = {{ min = 0.3, max = {}, zones = 3, ratio = 1.1 }}
        eos.kind = 'nuclear'
        initial.density = '{density:e} * (1 + 0.3 * sin(x1 + 5 * x2))'
        initial.temperature = '{temperature} * (1 + 0.2 * cos(x1 - 3 * x2))'
        initial.ye = '{ye} + 0.02 * sin(2 * x1 + x2)'
        initial.radiation = '1e25 * energy^3 / (exp(energy / temperature - lepton) + 1) * (0.6 + 0.3 * sin(x1 + x2 + energy))'
        radiation = {{ particles = 'neutrinos', groups = {{ min = 3, max = 200, count = 7 }} }}
        opacity = {{ kind = 'nuclear', bremsstrahlung = true }}
        boundaries.x1_max.radiation = 'free-streaming'
        time.max_steps = 1",
        if geometry == "spherical" { 2.0 } else { 6e5 }
    );
    Simulation::alone(Model::new(Problem::parse(&text, &[]).unwrap(), Inputs::default()).unwrap()).unwrap()
}

/// The largest error of a product with a random vector, over the largest term of the same channel's row.
fn product_error(parts: (&Tile, &Physics, &Medium, &Faces, &Gas, &Field), dt: f64, seed: f64) -> f64 {
    let (tile, physics, medium, faces, gas, energy) = parts;
    let (layout, depth) = (tile.mesh.layout, energy.depth());
    let diffusion = Diffusion { mesh: &tile.mesh, conductance: &faces.conductance, dt };
    let step = Step { tile, physics, medium, diffusion, time: dt, gentle: 0.0 };
    let Newton { mut equations, mut preconditioner, .. } = Newton::new(tile, physics);
    let [mut change, mut product, mut above, mut below] = [(); 4].map(|()| Field::new(layout, depth));

    // The Jacobian is that of the channels, with T and Ye solving the gas's equations. So make them do that.
    equations.exchange.start_from(gas);
    // With no diffusion and a fixed gas, minus the first residual is what collisions give.
    let none = [(); 2].map(|()| Field::new(layout, depth));
    let bath = Physics {
        settings: Radiation { coupling: Coupling::None, ..physics.settings.clone() },
        ..physics.clone()
    };
    equations.old.copy_from(energy);
    equations.evaluate(
        Step { physics: &bath, diffusion: Diffusion { conductance: &none, ..diffusion }, ..step },
        gas,
        energy,
        0,
        1.0,
        &mut above,
    );
    let collisions = |zone| physics.channels.totals(above.at(zone));
    for span in layout.rows() {
        let exchange = &mut equations.exchange;
        for n in 0..span.len {
            let ([gain, leptons], volume) = (collisions(span.zone(n)), 1.0 / gas.density.row(span)[n]);
            exchange.start[0].at_mut(span)[n] += gain * volume;
            exchange.start[1].at_mut(span)[n] += leptons * volume * crate::constants::ATOMIC_MASS;
        }
        for (k, change) in change.at_mut(span).iter_mut().enumerate() {
            *change = energy.at(span)[k] * crate::math::sin(seed * (k + 1000 * span.j) as f64);
        }
    }
    equations.evaluate(step, gas, energy, 2, 1.0, &mut above);
    equations.exchange.step.iter_mut().for_each(|step| step.all_mut().fill(0.0));
    let mut jacobian =
        Jacobian { step, gas, energy, equations: &mut equations, preconditioner: &mut preconditioner };
    jacobian.apply(&mut change, &mut product);
    jacobian.moved(1.0);

    let follow = equations.exchange.step.clone();
    // Shorter differences drown in the rounding of degenerate matter's energy.
    let small = 1e-3;
    for (length, minus_residual) in [(small, &mut above), (-small, &mut below)] {
        let (mut gas, mut energy) = (gas.clone(), energy.clone());
        for (along, field) in
            [(&change, &mut energy), (&follow[0], &mut gas.temperature), (&follow[1], &mut gas.ye)]
        {
            add_scaled(length, along.all(), field.all_mut());
        }
        equations.evaluate(step, &gas, &energy, 2, 1.0, minus_residual);
    }
    let zones = layout.rows().flat_map(|row| (0..row.len).map(move |n| row.zone(n)));
    let errors = zones.map(|zone| {
        let difference = |k: usize| (below.at(zone)[k] - above.at(zone)[k]) / (2.0 * small);
        let size = |k: usize| product.at(zone)[k].abs() + 1e-3 * largest(product.at(zone));
        (0..depth).map(|k| (difference(k) - product.at(zone)[k]).abs() / size(k)).fold(0.0, f64::max)
    });
    errors.fold(0.0, f64::max)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 24, rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn the_jacobian_is_the_derivative_of_the_residual(
        geometry in prop::sample::select(&["cartesian", "cylindrical", "spherical"][..]),
        log_density in 11.0..14.0,
        temperature in 5.0..20.0,
        ye in 0.15..0.4,
        log_step in -8.0..-5.0,
        seed in 1.0..100.0,
    ) {
        let simulation = lump(geometry, crate::math::pow(10.0, log_density), temperature, ye);
        let error = product_error(simulation.radiation_parts(), crate::math::pow(10.0, log_step), seed);
        prop_assert!(error < 1e-5, "{error:e}");
    }
}
