//! Comparisons with other people's results. Run with `--nocapture` for the figures.

use std::path::Path;

use super::*;
use crate::constants::{KELVIN, NEUTRON_MASS, PROTON_MASS};

/// The lines of a file that begin with at least `columns` numbers.
fn rows(file: &str, columns: usize) -> Vec<Vec<f64>> {
    let folder = std::env::var("NURAD_DATA").expect("NURAD_DATA names the folder of real data");
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(folder).join(file);
    let text = std::fs::read_to_string(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()));
    let numbers =
        |line: &str| line.split_whitespace().map_while(|word| word.parse().ok()).collect::<Vec<f64>>();
    text.lines().map(numbers).filter(|row| row.len() >= columns).collect()
}

#[track_caller]
fn assert_all_within(what: &str, errors: impl IntoIterator<Item = f64>, bound: f64) {
    let mut errors: Vec<f64> = errors.into_iter().map(f64::abs).collect();
    assert!(errors.len() >= 20, "{what}: too few points");
    errors.sort_by(f64::total_cmp);
    let (median, worst) = (errors[errors.len() / 2], errors[errors.len() - 1]);
    println!("{what}: {} points, median {median:.4}, worst {worst:.4}", errors.len());
    assert!(worst <= bound, "{what}: {worst} exceeds {bound}");
}

/// The largest error of the four mass fractions.
fn fraction_error(parts: Composition, published: &[f64]) -> f64 {
    let ours = [parts.neutrons, parts.protons, parts.alphas, parts.nuclei];
    ours.iter().zip(published).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max)
}

/// Both profiles jump in energy and composition at 1e11 g/cm³: only the denser part is Lattimer & Swesty's.
#[test]
#[ignore = "needs NURAD_DATA"]
fn dense_matter_follows_the_lattimer_swesty_profiles() {
    let files = ["FidOutput0ms.d", "FidOutput100ms.d"];
    let all = files.iter().flat_map(|file| rows(&format!("eos/ls_along_profiles/{file}"), 14));
    let dense: Vec<_> =
        all.filter(|row| row[1] > 1e11).map(|row| ([row[1], row[2] * KELVIN, row[3]], row)).collect();
    let original = Nuclear::with_original_alphas(220.0);
    for (name, eos) in [("original alphas", &original), ("measured alphas", &*STANDARD)] {
        let points = || dense.iter().filter(|(at, _)| away_from_boundaries(eos, *at));
        let compare = |what: &str, bound, error: &dyn Fn([f64; 3], &[f64]) -> f64| {
            assert_all_within(&format!("{name}, {what}"), points().map(|(at, row)| error(*at, row)), bound);
        };
        // Energies and potentials have no agreed zero. The files' are found where matter is nearest an ideal gas.
        let (at, row) = dense.iter().find(|(at, _)| at[1] > 4.0 && at[0] < 2e11).unwrap();
        let zero = row[4] - state(eos, *at).energy;
        compare("energy", 0.05, &|at, row| (state(eos, at).energy + zero) / row[4] - 1.0);
        compare("μe", 0.01, &|at, row| composition(eos, at).electron_potential / row[7] - 1.0);
        compare("μn − μp, MeV", 1.0, &|at, row| {
            composition(eos, at).electron_potential
                - state(eos, at).potential
                - (NEUTRON_MASS - PROTON_MASS)
                - (row[5] - row[6])
        });
        // The files have no pressure, but Euler's relation ties it to the neutrons' potential.
        let neutrons = |at: [f64; 3]| {
            let here = state(eos, at);
            (here.energy + here.pressure / at[0]) / SPECIFIC - at[1] * here.entropy - at[2] * here.potential
        };
        let zero = row[5] - neutrons(*at);
        compare("μn, MeV", 1.0, &|at, row| neutrons(at) + zero - row[5]);
    }
    let fractions = dense.iter().filter(|(at, _)| away_from_boundaries(&original, *at));
    let errors = fractions.map(|(at, row)| fraction_error(composition(&original, *at), &row[8..12]));
    assert_all_within("original alphas, mass fractions", errors, 0.05);
}

#[test]
#[ignore = "needs NURAD_DATA"]
fn entropy_and_composition_follow_model_n13() {
    let eos = Nuclear::with_original_alphas(180.0);
    let mut points = Vec::new();
    for code in ["AB", "VX"] {
        for time in ["-096", "-007", "+000", "+010", "+100", "+250"] {
            let file = format!("reference/liebendoerfer2005/{code}_N13/datafile{code}-N13h{time}.txt");
            points.extend(rows(&file, 19).into_iter().map(|row| ([row[5], row[7], row[10]], row)));
        }
    }
    // Both codes leave Lattimer & Swesty's matter for silicon and the like at lower densities.
    points.retain(|(at, _)| at[0] > 1e8 && away_from_boundaries(&eos, *at));
    assert_all_within(
        "entropy",
        points.iter().map(|(at, row)| state(&eos, *at).entropy / row[6] - 1.0),
        0.05,
    );
    let errors = points.iter().map(|(at, row)| fraction_error(composition(&eos, *at), &row[11..15]));
    assert_all_within("mass fractions", errors, 0.05);
}

/// KEPLER follows the real, unburnt composition of these shells; we put iron-group nuclei in its place.
#[test]
#[ignore = "needs NURAD_DATA"]
fn pressure_outside_nuclear_equilibrium_is_near_a_stellar_codes() {
    let stars = ["s9.0", "s20.0"]
        .map(|star| rows(&format!("progenitors/kepler_sukhbold2016_tabbed/{star}_presn"), 12));
    let unburnt = stars.iter().flatten().filter(|row| row[4] > 1e5 && row[5] * KELVIN < 0.4);
    let errors = |with_ions: f64| {
        unburnt.clone().map(move |row| {
            let at = [row[4], row[5] * KELVIN, row[11]];
            let parts = composition(&*STANDARD, at);
            let ours = parts.neutrons + parts.protons + parts.alphas / 4.0 + parts.nuclei / parts.mass_number;
            let missing = (1.0 / row[10] - ours) * at[0] * at[1] * SPECIFIC;
            (state(&*STANDARD, at).pressure + with_ions * missing) / row[6] - 1.0
        })
    };
    // Oxygen has 1/16 of an ion for each baryon, beside half an electron.
    assert_all_within("pressure", errors(0.0), 1.0 / 9.0);
    assert_all_within("pressure with the missing ions' added", errors(1.0), 0.02);
}
