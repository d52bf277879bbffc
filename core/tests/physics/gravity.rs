//! The two fields of self-gravity beyond Newton's monopole.

use crate::built_in::{dataset, history, watch};
use nurad_core::constants::{GRAVITATION, LIGHT_SPEED, SOLAR_MASS};
use nurad_core::math::{asin, cos, cube, sin, square};
use nurad_core::problem::Problem;
use nurad_core::{Inputs, Model, Simulation};
use std::f64::consts::PI;

/// P = Kρ², the field's usual neutron star: 100 where G = c = M☉ = 1.
const K: f64 = 1.4557e5;
const CENTRAL_DENSITY: f64 = 7.9e14;

/// Radius and density every 10 m through a polytrope at rest in Marek et al.'s potential, and its mass-energy.
fn neutron_star() -> (Vec<[f64; 2]>, f64) {
    let c2 = square(LIGHT_SPEED);
    let slopes = |radius: f64, [density, mass]: [f64; 2]| {
        let (pressure, gamma_squared) = (K * square(density), 1.0 - 2.0 * GRAVITATION * mass / (radius * c2));
        let gravity = GRAVITATION * (mass + 4.0 * PI * cube(radius) * pressure / c2) / square(radius)
            * (1.0 + 2.0 * K * density / c2)
            / gamma_squared;
        [-gravity / (2.0 * K), 4.0 * PI * square(radius) * (density + pressure / c2) * gamma_squared.sqrt()]
    };
    let (step, mut radius, mut state, mut rows) = (1e3, 1.0, [CENTRAL_DENSITY, 0.0], Vec::new());
    while state[0] > 0.0 {
        let moved = |by: f64, slope: [f64; 2]| [0, 1].map(|n| state[n] + by * slope[n]);
        rows.push([radius, state[0]]);
        state = moved(step, slopes(radius + 0.5 * step, moved(0.5 * step, slopes(radius, state))));
        radius += step;
    }
    (rows, state[1])
}

/// The extremes of the central density, over its first value, in 2 ms: three periods of the star's pulsation.
fn pulsate(rows: &[[f64; 2]], relativistic: bool) -> ([f64; 2], f64) {
    let edge = 0.97 * rows[rows.len() - 1][0];
    let text = format!(
        "grid = {{ geometry = 'spherical', x1 = {{ max = {edge:e}, zones = 100 }} }}
        eos.gamma = 2
        initial = {{ profile = 'star', pressure = '{K} * density^2' }}
        hydro.energy = 'total'
        boundaries.x1_max.gas = 'reflecting'
        gravity = {{ kind = 'monopole', relativistic = {relativistic} }}
        time.end = 2e-3"
    );
    let table: String =
        rows[1..].iter().map(|[radius, density]| format!("{radius:e} {density:e} 1 0.1\n")).collect();
    let mut inputs = Inputs::default();
    inputs.profile = Some(format!("radius density T[MeV] ye\n{table}").into_bytes());
    let model = Model::new(Problem::parse(&text, &[]).unwrap(), inputs).unwrap();
    let (mut simulation, mut range) = (Simulation::alone(model).unwrap(), [1.0f64; 2]);
    while !simulation.finished() {
        simulation.step().unwrap();
        let density = history(&mut simulation, "central_density") / CENTRAL_DENSITY;
        range = [range[0].min(density), range[1].max(density)];
    }
    (range, simulation.summary().energy_error)
}

#[test]
fn the_relativistic_potential_holds_a_neutron_star_together() {
    let (rows, mass) = neutron_star();
    assert!((1.0..2.0).contains(&(mass / SOLAR_MASS)), "{mass:e}");
    let ([least, most], energy_error) = pulsate(&rows, true);
    // The scheme is of second order, so 100 zones are good to some parts in 10⁴.
    assert!(0.998 < least && most < 1.002, "{least} to {most}");
    assert!(energy_error.abs() < 1e-9, "{energy_error:e}");
    let ([newtonian, _], _) = pulsate(&rows, false);
    assert!(newtonian < 0.8, "Newton's gravity should be far too weak for it, but kept {newtonian}");
}

#[test]
fn multipoles_give_the_potential_inside_a_uniform_spheroid() {
    // The potential is −πGρ (I − A₁R² − A₃z²), for an equatorial radius of one.
    let flattening: f64 = 0.6;
    let e = (1.0 - square(flattening)).sqrt();
    let a1 = flattening * (asin(e) / cube(e) - flattening / square(e));
    let (a3, whole) = (2.0 - 2.0 * a1, 2.0 * flattening * asin(e) / e);
    let worst_error = |kind: &str, last_angle: &str| {
        let text = format!(
            "grid.geometry = 'spherical'
            grid.x1 = {{ max = 1.5, zones = 300 }}
            grid.x2 = {{ max = '{last_angle}', zones = 96 }}
            initial = {{ density = 'if((x1 * sin(x2))^2 + (x1 * cos(x2) / {flattening})^2 < 1, 1, 1e-9)', pressure = 1 }}
            gravity = {{ kind = 'multipole', multipoles = 16 }}
            time.max_steps = 0"
        );
        let simulation = watch(Problem::parse(&text, &[format!("gravity.kind={kind}")]).unwrap(), |_| {});
        let errors = dataset(&simulation, "gas/potential").into_dimensionality::<ndarray::Ix2>().unwrap();
        let errors = errors.indexed_iter().filter_map(|((j, i), potential)| {
            let (radius, angle) = (simulation.model().centres(0)[i], simulation.model().centres(1)[j]);
            let (across, up) = (square(radius * sin(angle)), square(radius * cos(angle)));
            let exact = -PI * GRAVITATION * (whole - a1 * across - a3 * up);
            (across + up / square(flattening) < 1.0).then(|| (potential / exact - 1.0).abs())
        });
        errors.fold(0.0, f64::max)
    };
    // The surface is placed to half a zone, which is a quarter of a percent of the radius.
    for last_angle in ["pi", "pi / 2"] {
        let error = worst_error("multipole", last_angle);
        assert!(error < 2.5e-3, "{error} on a grid to {last_angle}");
    }
    assert!(worst_error("monopole", "pi") > 0.03);
}
