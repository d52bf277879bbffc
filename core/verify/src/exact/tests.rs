//! A few published values of each solution. `tests/physics/tables.rs` compares whole tables.

use super::*;
use crate::constants::{LIGHT_SPEED, RADIATION_CONSTANT};
use crate::formula::Formula;
use crate::math::{pow, square};
use crate::matter::Ideal;
use std::f64::consts::PI;

#[track_caller]
fn assert_near<const N: usize>(found: [f64; N], published: [f64; N], tolerance: f64) {
    let near =
        found.iter().zip(published).all(|(found, published)| (found / published - 1.0).abs() < tolerance);
    assert!(near, "{found:?} is not {published:?}");
}

/// Pressure, velocity and the two densities at the contact, from Toro's table 4.3.
#[test]
fn shock_tubes_match_toro() {
    let gas = |density, velocity, pressure| GasState { density, pressure, velocity };
    let eos = Ideal::new(1.4, 1.0, Formula::constant(0.0));
    for (left, right, star) in [
        (gas(1.0, 0.0, 1.0), gas(0.125, 0.0, 0.1), [0.30313, 0.92745, 0.42632, 0.26557]),
        (gas(1.0, 0.0, 1000.0), gas(1.0, 0.0, 0.01), [460.894, 19.5975, 0.57506, 5.99924]),
        (
            gas(5.99924, 19.5975, 460.894),
            gas(5.99242, -6.19633, 46.095),
            [1691.64, 8.68975, 14.2823, 31.0426],
        ),
    ] {
        let tube = riemann::Riemann::new(Matter { eos: &eos, ye: 0.5 }, left, right).unwrap();
        let [left, right] = [0.99, 1.01].map(|part| tube.at(part * star[1], 1.0));
        assert_near([left.pressure, right.velocity, left.density, right.density], star, 3e-5);
    }
    assert!(
        riemann::Riemann::new(Matter { eos: &eos, ye: 0.5 }, gas(1.0, -9.0, 1.0), gas(1.0, 9.0, 1.0))
            .is_err()
    );
}

#[test]
fn blasts_reach_the_radii_of_kamm_and_timmes() {
    for (dimensions, energy, radius) in [(1, 0.067_318_5, 0.5), (2, 0.311_357, 0.75), (3, 0.851_072, 1.0)] {
        let blast = sedov::Sedov::new(1.4, energy, 1.0, dimensions);
        let reach = (0..60).fold([0.0, 2.0], |[inside, outside], _| {
            let middle = 0.5 * (inside + outside);
            if blast.at(middle, 1.0).pressure > 0.0 { [middle, outside] } else { [inside, middle] }
        })[0];
        let (shells, surface) = (100_000, [1.0, 2.0 * PI, 4.0 * PI][usize::from(dimensions) - 1]);
        let held = (0..shells).map(|n| (f64::from(n) + 0.5) / f64::from(shells) * reach).map(|r| {
            let gas = blast.at(r, 1.0);
            (gas.internal_energy + 0.5 * gas.density * square(gas.velocity))
                * pow(r, f64::from(dimensions - 1))
        });
        let held = held.sum::<f64>() * surface * reach / f64::from(shells);
        assert_near([held, blast.at(reach, 1.0).density], [energy, 6.0], 1e-5);
        // Their energies come from a quadrature that is good to some parts in 10⁴.
        assert_near([reach], [radius], 2e-4);
    }
}

#[test]
fn linear_waves_match_su_and_olson() {
    let wave = su_olson::Marshak { opacity: 1.0, flux: LIGHT_SPEED / 4.0, epsilon: 0.1 };
    assert_near([wave.at(0.0, 0.03 / LIGHT_SPEED).radiation[0]], [0.14768], 2e-4);
    let opacities = [2.0 / 101.0, 200.0 / 101.0];
    let fence = su_olson::PicketFence {
        opacities,
        source: LIGHT_SPEED,
        half_width: 0.5,
        duration: 10.0 / LIGHT_SPEED,
    };
    let point = fence.at(1.0, 30.0 / LIGHT_SPEED);
    assert_near(
        [point.radiation[0], point.radiation[1], point.internal_energy],
        [0.06108, 0.29535, 0.59613],
        1e-3,
    );
}

#[test]
fn the_mach_3_shock_matches_lowrie_and_edwards() {
    let (temperature, speed) = (1e-8, 1e5);
    let density = 1e4 * RADIATION_CONSTANT * 1e-32 / (speed * speed);
    let upstream = GasState { density, pressure: 0.6 * density * speed * speed, velocity: 3.0 * speed };
    let (absorption, opacity) = (1e6 * speed / LIGHT_SPEED, LIGHT_SPEED / (3.0 * speed));
    let shock =
        radiative_shock::RadiativeShock::new(5.0 / 3.0, upstream, temperature, absorption, opacity).unwrap();
    // The gas goes on warming for a little way behind the jump.
    let peak = (0..2000).map(|n| shock.at(1e-7 * f64::from(n), 0.0).temperature).fold(0.0, f64::max);
    let end = shock.at(1.0, 0.0);
    let found = [peak / temperature, end.temperature / temperature, end.density / density];
    assert_near(found, [4.2618, 3.661_913, 3.002_168], 1e-3);
}
