//! Names that could mean more than one thing, and quantities that have more than one column.

use super::files::{assert_is_the_star, table};
use super::*;
use crate::constants::KELVIN;
use crate::math::log10;

/// The test star under a header. Each word of `contents` says what a column really holds.
pub(super) fn star(header: &str, contents: &str) -> String {
    table(header, |[_, mass, radius, kelvins, density, velocity, ye, centre]| {
        let cell = |content: &str| match content {
            "radius" => radius,
            "centre" => centre,
            "mass" => mass,
            "density" => density,
            "kelvins" => kelvins,
            "mev" => kelvins * KELVIN,
            "log-kelvins" => log10(kelvins),
            "ye" => ye,
            "velocity" => velocity,
            "km/s" => velocity / 1e5,
            "speed" => 2.0 * velocity.abs(),
            "other" => 3e6 - 0.1 * radius,
            "spin" => 2.0 * radius,
            "energy" => 1e8 * kelvins,
            "volume" => 1.0 / density,
            number => number.parse().unwrap(),
        };
        contents.split(' ').map(|content| format!("{:e}", cell(content))).collect::<Vec<_>>().join(" ")
    })
}

pub(super) fn moving(header: &str, contents: &str) -> String {
    star(&format!("r_outer rho T ye {header}"), &format!("radius density kelvins ye {contents}"))
}

#[test]
fn the_radial_velocity_is_found_among_its_rivals() {
    for (header, contents) in [
        ("u v w", "velocity 0 0"),
        ("w V U", "spin other velocity"),
        ("u[km/s] v[km/s] w[km/s]", "km/s 0 1"),
        ("u v", "velocity 0"),
        ("u v", "energy velocity"),
        ("u v w", "energy velocity 1"),
        ("u[MeV] v", "mev velocity"),
        ("log_u v", "log-kelvins velocity"),
        ("u vel", "mev velocity"),
        ("u V", "velocity volume"),
        ("U V u", "energy volume velocity"),
        ("vz vy vx", "0 other velocity"),
        ("v vx vy", "speed velocity other"),
        ("v2 v1", "other velocity"),
        ("vel1 vel2 vel3", "velocity other 0"),
        ("velocity vx vy v_r", "speed other other velocity"),
        ("u_r v", "energy velocity"),
        ("u_r v", "velocity other"),
        ("velocity v[km/s]", "velocity km/s"),
    ] {
        assert_is_the_star(&moving(header, contents));
    }
}

#[test]
fn other_quantities_are_found_among_theirs() {
    for (header, contents) in [
        ("r_outer T [MeV] T(K)", "radius mev kelvins"),
        ("r_outer t temp", "radius 0.5 kelvins"),
        ("r_outer logT T", "radius log-kelvins kelvins"),
        ("radius r_outer T", "centre radius kelvins"),
        ("r_center r restmass T", "centre radius mass kelvins"),
        ("r mass enclosed_mass T", "radius 1e32 mass kelvins"),
    ] {
        assert_is_the_star(&star(&format!("{header} rho ye v"), &format!("{contents} density ye velocity")));
    }
}

#[test]
fn what_cannot_be_told_apart_is_refused() {
    for (header, contents, cause) in [
        ("u v", "velocity other", "two columns could be the velocity"),
        ("u v", "mev velocity", "two columns could be the velocity"),
        ("u v[cm/s]", "velocity other", "two columns could be the velocity"),
        ("u v w", "0 velocity 0", "two columns could be the velocity"),
        ("velocity u v w", "speed velocity 0 0", "two columns could be the velocity"),
        ("vel vx", "speed velocity", "`vel` (column 5)"),
        ("u[mph] v[cm/s]", "velocity other", "unit of `u[mph]`"),
        ("vx vy vz", "0 0 velocity", "Cartesian"),
        ("x y z vx vy vz", "1 1 1 velocity velocity velocity", "Cartesian"),
        ("v dens", "velocity 1e33", "two columns could be the density"),
        ("v electron_fraction", "velocity 0.5", "two columns could be the ye"),
        ("v temp T[MeV]", "velocity kelvins 3", "two columns could be the temperature"),
    ] {
        assert_refused(&moving(header, contents), cause);
    }
}

#[test]
#[ignore = "needs NURAD_DATA"]
fn chimera_gives_its_radial_velocity_as_u() {
    let star = real("reference/chimera_D15_1d/ChimeraBounce.dat");
    assert_eq!(star.velocity[1..3], [[3.004e4, 9.517e6], [6.037e4, -6.067e6]]);
    assert_eq!([star.temperature[0], star.ye[0]], [9.626, 0.2461]);
}
