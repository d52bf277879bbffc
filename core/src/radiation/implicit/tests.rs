//! The Jacobian's products against differences of the residual.

use super::jacobian::{Progress, System};
use super::{Context, Implicit};
use crate::mesh::Field;
use crate::problem::{Coupling, Problem};
use crate::radiation::Physics;
use crate::rows::{add_scaled, largest};
use crate::solvers::{LinearSystem, Stencil};
use crate::state::State;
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
        radiation = {{ particles = 'neutrinos', transport = 'diffusion', groups = {{ min = 3, max = 200, count = 7 }} }}
        opacity = {{ kind = 'nuclear', bremsstrahlung = true }}
        boundaries.x1_max.radiation = 'free-streaming'
        time.max_steps = 1",
        if geometry == "spherical" { 2.0 } else { 6e5 }
    );
    Simulation::alone(Model::new(Problem::parse(&text, &[]).unwrap(), Inputs::default()).unwrap()).unwrap()
}

/// The largest error of a product with a random vector, over the largest term of the same channel's row.
fn product_error(state: &State, dt: f64, seed: f64) -> f64 {
    let (tile, fluid, (physics, radiation)) = (&state.tile, &state.fluid, state.radiation().unwrap());
    let (layout, depth, transport) =
        (tile.mesh.layout, fluid.radiation.depth(), radiation.transport.operator(&tile.mesh, dt));
    let at = Context { tile, physics, medium: &radiation.medium, time: dt, dt, explicit_limit: 0.0 };
    let Implicit { equations, preconditioner, .. } = &mut Implicit::new(tile, physics);
    let [mut change, mut product, mut above, mut below] = [(); 4].map(|()| Field::new(layout, depth));

    // The Jacobian is that of the channels, with T and Ye solving the gas's equations. So make them do that.
    equations.collisions.exchange.start_from(&fluid.gas);
    // With no diffusion and a fixed gas, minus the first residual is what collisions give.
    let still = Stencil { conductance: &[(); 2].map(|()| Field::new(layout, depth)), ..transport };
    let bath = Context { physics: &Physics { coupling: Coupling::None, ..physics.clone() }, ..at };
    equations.convergence.tolerance = 1e-6;
    equations.old.copy_from(&fluid.radiation);
    equations.evaluate(bath, (still, None), fluid, 0, 1.0, &mut above);
    for span in layout.rows() {
        for zone in span.zones() {
            let (gain, volume) =
                (physics.channels.totals(above.at(zone)), 1.0 / fluid.gas.density.row(zone)[0]);
            equations.collisions.exchange.start_energy.at_mut(zone)[0] += gain.energy * volume;
            equations.collisions.exchange.start_ye.at_mut(zone)[0] +=
                gain.leptons * volume * crate::constants::ATOMIC_MASS;
        }
        for (k, change) in change.at_mut(span).iter_mut().enumerate() {
            *change = fluid.radiation.at(span)[k] * crate::math::sin(seed * (k + 1000 * span.j) as f64);
        }
    }
    equations.evaluate(at, (transport, None), fluid, 2, 1.0, &mut above);
    equations.collisions.gas_step.iter_mut().for_each(|step| step.all_mut().fill(0.0));
    let (fluid, progress) = (&mut fluid.clone(), &mut Progress::default());
    let mut jacobian = System {
        at,
        transport,
        known: None,
        may_be_negative: false,
        fluid,
        equations,
        preconditioner,
        progress,
    };
    jacobian.apply(&mut change, &mut product);
    jacobian.moved(1.0);

    let [warming, ye_change] = equations.collisions.gas_step.clone();
    // Shorter differences drown in the rounding of degenerate matter's energy.
    let small = 1e-3;
    for (length, minus_residual) in [(small, &mut above), (-small, &mut below)] {
        let mut moved = fluid.clone();
        add_scaled(length, change.all(), moved.radiation.all_mut());
        add_scaled(length, warming.all(), moved.gas.temperature.all_mut());
        add_scaled(length, ye_change.all(), moved.gas.ye.all_mut());
        equations.evaluate(at, (transport, None), &moved, 2, 1.0, minus_residual);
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
        let error = product_error(&simulation.state, crate::math::pow(10.0, log_step), seed);
        prop_assert!(error < 1e-5, "{error:e}");
    }
}
