//! Stars without a velocity, and stars that rotate.

use super::files::{short, table};
use super::rival_columns::moving;
use super::*;

fn warnings(text: &str) -> Vec<String> {
    Profile::read(text.as_bytes()).unwrap().warnings(false, false)
}

fn rotating_short(omega: impl Fn(f64) -> f64) -> String {
    table("12", |[n, m, r, t, d, v, y, _]| format!("{n} {m:e} {r:e} {t:e} {d:e} {v:e} {y:e} {:e}", omega(n)))
}

#[test]
fn a_star_with_velocities_that_does_not_rotate_raises_no_warning() {
    for text in [short(), rotating_short(|_| 5e-14), moving("u v w", "velocity 0 0"), moving("v w", "0 1")] {
        assert_eq!(warnings(&text), [""; 0]);
    }
}

#[test]
fn a_missing_velocity_gets_a_warning() {
    for text in [moving("entropy", "1"), moving("u", "energy")] {
        assert!(
            matches!(&warnings(&text)[..], [only] if only.contains("at rest") && only.contains("`velocity`"))
        );
    }
}

#[test]
fn rotation_gets_a_warning_in_every_format() {
    let body = |contents: &str| moving("", contents).split_once('\n').unwrap().1.to_owned();
    let kepler = "cell outer radius  cell density  cell temperature  cell Y_e  cell outer velocity  cell angular velocity";
    for text in [
        rotating_short(|zone| -2.0 / zone),
        format!("{kepler}\n{}", body("velocity 2")),
        format!("number of variables = 5\ndens\ntemp\nye\nvelx\nvelz\n{}", body("velocity spin")),
        format!(
            "num_zones\n12\n\nradius_cm rho temperature ye velocity log_omega\n{}",
            body("velocity 0.30103")
        ),
        moving("v Omega[rad/s]", "velocity 2"),
        moving("v_r v_phi", "velocity spin"),
        moving("u v w", "velocity 0 spin"),
    ] {
        assert!(matches!(&warnings(&text)[..], [only] if only.contains(" 2 rad/s at the centre")), "{text}");
    }
    assert!(warnings(&rotating_short(|zone| zone - 1.0))[0].contains("up to 11 rad/s"));
}

#[test]
#[ignore = "needs NURAD_DATA"]
fn of_the_real_stars_only_those_that_rotate_get_a_warning() {
    assert!(
        real("progenitors/kepler_rotating/35OC@presn").warnings(false, false)[0].contains("1.9787 rad/s")
    );
    for path in [
        "short/s15s7b2.short",
        "short/s20WH07.short",
        "flash/d96InitModel.txt",
        "kepler_v10201/s15presn",
        "kepler_sukhbold2016_tabbed/s9.0_presn",
        "mesa/CC.mod",
    ] {
        assert_eq!(real(&format!("progenitors/{path}")).warnings(false, false), [""; 0], "{path}");
    }
}
