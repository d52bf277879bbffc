//! Tables as other programs save them.

use super::files::{assert_is_the_star, table};
use super::*;
use crate::constants::SOLAR_MASS;
use crate::math::log10;

const NAMES: &str = "r_outer T v ye rho";

/// The star under a `header`, with velocities in some `unit`.
fn in_unit(header: &str, unit: f64) -> String {
    table(header, |[_, _, r, t, d, v, y, _]| format!("{r:e} {t:e} {:e} {y:e} {d:e}", v / unit))
}

#[test]
fn units_may_stand_apart_from_the_names() {
    assert_is_the_star(&in_unit(&format!("# [cm] [K] [km/s] [1] [g/cm3]\n# {NAMES}"), 1e5));
    let columns =
        "# - {name: r_outer, unit: cm, datatype: float64}\n# - {name: v, unit: km / s, datatype: float64}";
    assert_is_the_star(&in_unit(&format!("# %ECSV 1.0\n# ---\n# datatype:\n{columns}\n{NAMES}"), 1e5));
    assert_refused(&in_unit(&format!("# All speeds are in km/s\n{NAMES}"), 1e5), "km/s");
}

#[test]
fn si_without_its_units_is_refused() {
    let row = |[_, m, r, t, d, v, y, _]: [f64; 8]| {
        format!("{:e} {:e} {t:e} {:e} {:e} {y}", m / 1e3, r / 1e2, d * 1e3, v / 1e2)
    };
    assert_refused(&table("m r T rho v ye", row), "SI");
}

#[test]
fn numbers_may_touch_and_columns_and_rows_be_numbered() {
    assert_is_the_star(&table(NAMES, |[_, _, r, t, d, v, y, _]| {
        format!("{r:.14E} {t:.14E}{v:.14E} {y} {d:E}")
    }));
    assert_is_the_star(&in_unit("# 1:r_outer 2:T 3:v 4:ye 5:rho", 1.0));
    assert_is_the_star(&table(NAMES, |[n, _, r, t, d, v, y, _]| {
        format!("\"{n}\" {r:e} {t:e} {v:e} {y} {d:e}")
    }));
}

#[test]
fn a_column_named_j_is_rotation_unless_it_counts_the_rows() {
    let rotates = |j: fn(f64) -> f64| {
        let text = table(&format!("{NAMES} j"), |[n, _, r, t, d, v, y, _]| {
            format!("{r:e} {t:e} {v:e} {y} {d:e} {}", j(n))
        });
        Profile::read(text.as_bytes()).unwrap().spin().is_some()
    };
    assert!(rotates(|n| 1e14 * n + 0.5) && !rotates(|n| n));
}

/// A profile of MESA's with no `ye`, in solar units that are not ours.
fn mesa(speed: f64) -> String {
    let rows = table("", |[n, m, r, t, d, v, y, _]| {
        let nickel = (y - 0.4) / 0.1;
        let logarithms =
            [t, d, r / 7e10, nickel, 1.0 - nickel].map(|it| format!("{:e}", log10(it))).join(" ");
        format!("{} {logarithms} {:e} {:e}", 13.0 - n, speed * v, m / (1.01 * SOLAR_MASS))
    });
    format!(
        "1 2 3 4\nmodel_number num_zones msun rsun\n7 12 {:e} 7e10\n\n1 2 3 4 5 6 7 8\n\
         zone logT logRho logR log_ni56 log_cr60 velocity mass\n{}",
        1.01 * SOLAR_MASS,
        rows.lines().rev().collect::<Vec<_>>().join("\n")
    )
}

#[test]
fn mesa_gives_ye_by_its_abundances_and_has_its_own_sun() {
    assert_is_the_star(&mesa(1.0));
    let lacks_velocity = |speed| Profile::read(mesa(speed).as_bytes()).unwrap().omissions.lacks_velocity;
    assert!(lacks_velocity(0.0) && !lacks_velocity(1.0));
}
