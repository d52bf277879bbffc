//! Stars: their files, their mapping onto grids, and the built-in one.

mod built_in;
mod composition;
mod files;
mod headers;
mod mapping;
mod omissions;
mod rival_columns;
mod saved_models;

use super::Profile;
use super::profile::volume;
use proptest::test_runner::{Config, RngSeed};

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// A file in the folder that `NURAD_DATA` names.
fn real_bytes(path: &str) -> Vec<u8> {
    let repository = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    std::fs::read(repository.join(std::env::var("NURAD_DATA").unwrap()).join(path)).unwrap()
}

fn real(path: &str) -> Profile {
    Profile::read(&real_bytes(path)).unwrap_or_else(|error| panic!("{path}: {error}"))
}

#[track_caller]
fn assert_refused(text: &str, cause: &str) {
    let message = Profile::read(text.as_bytes()).map(|star| star.describe()).expect_err(cause).to_string();
    assert!(message.contains(cause), "`{message}` does not say `{cause}`");
}

/// Density, temperature, Ye and velocity of a smooth star that reaches to 1e8 cm.
fn smooth(radius: f64) -> [f64; 4] {
    let x = radius * radius / 1e16;
    [1e10 * crate::math::exp(-6.0 * x), 0.7 - 0.5 * x, 0.42 + 0.08 * x, -radius * (1.0 - 0.9 * x)]
}

/// That star in shells of equal volume, so that the first is far the thickest.
fn shells(count: usize) -> Profile {
    let faces: Vec<f64> =
        (0..=count).map(|face| 1e8 * crate::math::cbrt(face as f64 / count as f64)).collect();
    let integrals = |ends: &[f64], field: usize| {
        let weighted = |(radius, width): (f64, f64)| {
            let state = smooth(radius);
            4.0 * std::f64::consts::PI
                * width
                * radius
                * radius
                * state[0]
                * if field == 0 { 1.0 } else { state[field] }
        };
        crate::quadrature::gauss(ends[0], ends[1]).map(weighted).iter().sum::<f64>()
    };
    let by_mass = |field| faces.windows(2).map(|ends| integrals(ends, field) / integrals(ends, 0)).collect();
    Profile {
        nuclei: Vec::new(),
        origin: String::new(),
        density: faces.windows(2).map(|ends| integrals(ends, 0) / volume(ends[0], ends[1])).collect(),
        temperature: by_mass(1),
        ye: by_mass(2),
        velocity: faces.iter().map(|&radius| [radius, smooth(radius)[3]]).collect(),
        faces,
        omissions: Default::default(),
    }
}

/// The largest relative difference between two lists.
fn difference(found: &[f64], expected: &[f64]) -> f64 {
    assert_eq!(found.len(), expected.len());
    let relative = |(found, expected): (&f64, &f64)| {
        if found == expected { 0.0 } else { (found / expected - 1.0).abs() }
    };
    found.iter().zip(expected).map(relative).max_by(f64::total_cmp).unwrap()
}
