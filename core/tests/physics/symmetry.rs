//! What must be the same in every direction, at every angle and in every species, to the last bit.

use crate::built_in::{dataset, run};
use nurad_core::Simulation;

/// Runs a problem along +x1, −x1, +x2 and −x2, and compares `fields` and the velocity along the way.
///
/// `overrides` may use `ALONG`, `SPEED` and `SIGN` for the axis, the velocity along it and the
/// direction. The coordinate in the direction of travel is the parameter `along`.
fn assert_four_directions_agree(name: &str, fields: &[&str], overrides: &str) {
    let directions = [("1", "2", 1.0), ("1", "2", -1.0), ("2", "1", 1.0), ("2", "1", -1.0)];
    let profiles = directions.map(|(along, across, sign)| {
        let overrides = format!("grid.x{across}={{ max = 1e4, zones = 1 }}; {overrides}")
            .replace("ALONG", &format!("x{along}"))
            .replace("SPEED", &format!("v{along}"))
            .replace("SIGN", &format!("({sign})"));
        let simulation = run(name, &overrides);
        let line = |path: &str, factor: f64| {
            let mut values: Vec<f64> =
                dataset(&simulation, path).iter().map(|value| factor * value).collect();
            if sign < 0.0 {
                values.reverse();
            }
            values
        };
        let mut lines: Vec<_> = fields.iter().map(|path| line(path, 1.0)).collect();
        lines.push(line(&format!("gas/v{along}"), sign));
        lines
    });
    assert!(profiles[0][0].windows(2).any(|pair| pair[0] != pair[1]), "{name} is flat");
    for (profile, direction) in profiles.iter().zip(directions) {
        assert!(*profile == profiles[0], "{name} differs along {direction:?}");
    }
}

const GAS: [&str; 3] = ["gas/density", "gas/pressure", "gas/internal_energy"];

#[test]
fn advection_is_the_same_in_all_four_directions() {
    let overrides = "grid.ALONG={ min = -200, max = 200, zones = 400 }; parameters.along=200 + SIGN * ALONG; initial.v1=0;
        initial.SPEED=SIGN * speed; boundaries={ ALONG_min.gas = 'flat', ALONG_max.gas = 'flat' }";
    assert_four_directions_agree("advection", &GAS, overrides);
}

#[test]
fn the_shock_tube_is_the_same_in_all_four_directions() {
    assert_four_directions_agree(
        "sod",
        &GAS,
        "grid.ALONG={ min = -2, max = 2, zones = 100 }; parameters.along=SIGN * ALONG",
    );
}

fn assert_rows_agree(simulation: &Simulation) {
    for dataset in simulation.datasets().into_iter().filter(|dataset| !dataset.path.starts_with("state")) {
        let first = dataset.values.outer_iter().next().unwrap();
        assert!(dataset.values.outer_iter().len() > 1);
        assert!(
            dataset.values.outer_iter().all(|row| row == first),
            "{} varies from row to row",
            dataset.path
        );
    }
    assert!(dataset(simulation, "gas/v2").iter().all(|&velocity| velocity == 0.0));
}

#[test]
fn spherical_blasts_keep_identical_rows_and_no_angular_velocity() {
    assert_rows_agree(&run("sedov", "grid.x2.zones=6"));
    assert_rows_agree(&run("sedov", "grid.x2.zones=6; parameters.size=0.01; parameters.bomb=27"));
    assert_rows_agree(&run("sedov", "grid.x2.zones=12; hydro.radial_zones=0; hydro.angular_coarsening=true"));
}

#[test]
fn shock_tubes_keep_identical_rows_in_every_geometry() {
    for geometry in ["cartesian", "cylindrical", "spherical"] {
        let grid =
            format!("grid={{ geometry = '{geometry}', x1 = {{ max = 4, zones = 100 }}, x2.zones = 12 }}");
        assert_rows_agree(&run("sod", &format!("{grid}; parameters.along=x1 - 2; hydro.radial_zones=10")));
    }
}

#[test]
fn a_radiating_blast_does_not_vary_with_angle_even_at_the_poles() {
    let overrides = "grid={ geometry = 'spherical', x1 = { max = 1e9, zones = 40 }, x2.zones = 7 }; parameters.y=0;
        parameters.clouds=0; boundaries.x1_min={}; boundaries.x2_min={}; boundaries.x2_max={}; time.max_steps=40;
        gravity.kind=monopole; radiation.groups={ min = 1e-6, max = 1e-3, count = 4 }";
    assert_rows_agree(&run("clumpy-blast", overrides));
}

#[test]
fn six_species_diffuse_identically_on_every_row() {
    let simulation = run("gaussian-1d", "");
    assert_rows_agree(&simulation);
    for species in ["anue", "numu", "anumu", "nutau", "anutau"] {
        assert_eq!(
            dataset(&simulation, &format!("radiation/{species}")),
            dataset(&simulation, "radiation/nue")
        );
    }
}
