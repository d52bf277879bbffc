//! Runs and exact solutions against the tables that their authors published.

use crate::built_in::{problem, repository};
use nurad_core::Inputs;
use nurad_core::constants::{KELVIN, RADIATION_CONSTANT};
use nurad_verify::{self as verify, Plot};

/// The rows of numbers in a file under `benchmarks/`.
fn table(file: &str) -> Vec<Vec<f64>> {
    let folder = repository().join(std::env::var("NURAD_DATA").expect("NURAD_DATA is not set"));
    let text = std::fs::read_to_string(folder.join("benchmarks").join(file)).unwrap();
    text.lines()
        .skip(1)
        .map(|line| line.split([',', ' ']).map(|word| word.parse().unwrap()).collect())
        .collect()
}

fn plots(name: &str, overrides: &str) -> Vec<Plot> {
    verify::run(&problem(name, overrides), &Inputs::default())
        .unwrap()
        .into_iter()
        .map(|outcome| outcome.plot)
        .collect()
}

/// The run's curve and the exact one at `x`, along straight lines.
fn at(plot: &Plot, x: f64) -> [f64; 2] {
    let above = plot.x.partition_point(|&place| place < x).clamp(1, plot.x.len() - 1);
    let part = (x - plot.x[above - 1]) / (plot.x[above] - plot.x[above - 1]);
    [&plot.computed, &plot.exact].map(|curve| curve[above - 1] + part * (curve[above] - curve[above - 1]))
}

/// Both curves are within 1% of the largest value in the table, give or take its own `accuracy`.
fn assert_matches(plot: &Plot, unit: f64, accuracy: f64, points: &[[f64; 2]]) {
    let largest = points.iter().map(|point| point[1]).fold(0.0, f64::max);
    for &[x, published] in points.iter().filter(|point| point[0] < plot.x[plot.x.len() - 1]) {
        let found = at(plot, x).map(|value| value / unit);
        let near = found.iter().all(|value| (value - published).abs() < 0.01 * largest + accuracy);
        assert!(near, "{} at {x}: {found:?}, not {published}", plot.y_label);
    }
}

const BRIGHT: f64 = RADIATION_CONSTANT * 1e-12;

#[test]
#[ignore = "needs NURAD_DATA"]
fn marshak_waves_match_every_table_of_su_and_olson() {
    for rows in table("su_olson_1996/tables_1to4.csv").chunk_by(|a, b| a[..2] == b[..2]) {
        let (epsilon, tau) = (rows[0][0], rows[0][1]);
        let overrides = format!(
            "parameters.epsilon={epsilon}; parameters.tau={tau}; grid.x1={{ max = 60, zones = 250, ratio = 1.03 }}"
        );
        for (plot, (column, unit)) in
            plots("marshak", &overrides).iter().zip([(3, BRIGHT), (4, BRIGHT / epsilon)])
        {
            assert_matches(
                plot,
                unit,
                1.5e-4,
                &rows.iter().map(|row| [row[2] / 3_f64.sqrt(), row[column]]).collect::<Vec<_>>(),
            );
        }
    }
}

#[test]
#[ignore = "needs NURAD_DATA"]
fn the_picket_fence_matches_su_and_olson() {
    for rows in table("su_olson_1999/picket_fence.csv").chunk_by(|a, b| a[0] == b[0]) {
        for (plot, column) in plots("picket-fence", &format!("parameters.tau={}", rows[0][0])).iter().zip(2..)
        {
            assert_matches(
                plot,
                BRIGHT,
                1e-5,
                &rows.iter().map(|row| [row[1], row[column]]).collect::<Vec<_>>(),
            );
        }
    }
}

#[test]
#[ignore = "needs NURAD_DATA"]
fn sedovs_solution_matches_kamm_and_timmes() {
    let cases = [(0.067_318_5, 0.5), (0.311_357, 0.75), (0.851_072, 1.0)];
    let table = table("sedov/kamm_timmes_tables_1to3.csv");
    for (rows, (energy, radius)) in table.chunk_by(|a, b| a[0] == b[0]).zip(cases) {
        // Only the exact curves matter here, so the gas is left at rest.
        let overrides = format!(
            "hydro.enabled=false; time.step=1; grid.x1.zones=20000; exact.refine={{}}; exact.solution.energy={energy};
             exact.solution.dimensions={}; exact.checks={{ v1.bound = 0, density.bound = 0, pressure.bound = 0 }}",
            rows[0][0]
        );
        let speed = 2.0 / (rows[0][0] + 2.0) * radius;
        let behind_shock = [speed / 1.2, 6.0, speed * speed / 1.2];
        for ((plot, unit), column) in plots("sedov-geometries", &overrides).iter().zip(behind_shock).zip(3..)
        {
            for row in rows {
                // The table gives λ to four places, and density changes up to 17 times as fast.
                assert!(
                    (at(plot, row[1] * radius)[1] / unit - row[column]).abs() < 1e-3,
                    "{} in {row:?}",
                    plot.y_label
                );
            }
        }
    }
}

#[test]
#[ignore = "needs NURAD_DATA"]
fn the_mach_3_shock_matches_lowrie_and_edwards() {
    let rows = table("lowrie_edwards_2008/shock_Mach_3.txt");
    let [x, temperature] = [0, 3].map(|column| rows.iter().map(|row| row[column]).collect::<Vec<_>>());
    let plot = &plots("radiative-shock", "")[0];
    let spike =
        |x: &[f64], values: &[f64]| *x.iter().zip(values).max_by(|a, b| a.1.total_cmp(b.1)).unwrap().0;
    let shift = spike(&x, &temperature) - spike(&plot.x, &plot.exact) / 1e5;
    let published = |place: f64| {
        temperature[x.partition_point(|&x| x < place / 1e5 + shift).min(x.len() - 1)] * 100.0 * KELVIN
    };
    for curve in [&plot.computed, &plot.exact] {
        let error: f64 =
            plot.x.iter().zip(curve).map(|(&place, value)| (value - published(place)).abs()).sum();
        assert!(error < 0.02 * curve.iter().sum::<f64>());
    }
}
