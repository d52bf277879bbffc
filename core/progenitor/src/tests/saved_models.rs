//! MESA's `.mod` files.

use super::files::{assert_is_the_star, rows};
use super::*;
use crate::constants::{KELVIN, SOLAR_MASS};
use crate::math::ln;

/// Two nuclei, each with its Z/A, of which a mixture has any Ye of the test star.
pub(super) const NETWORK: [(&str, f64); 2] = [("cr60", 0.4), ("ni56", 0.5)];

/// The test star as a saved model, with the columns that `extras` names after `dq`.
pub(super) fn model(extras: &str, network: &[(&str, f64); 2]) -> String {
    let (rows, [(poor, low), (rich, high)]) = (rows(), network);
    let total = rows[rows.len() - 1][1];
    let mut text = format!(
        "! a comment\n!\n 44 -- model for mesa/star. cgs units\n\n version_number 'r1'\n M/Msun {:E}\n n_shells {}\n \
         species 3\n\n lnd lnT lnR L dq {extras} {poor} he4 {rich}\n",
        total / SOLAR_MASS,
        rows.len(),
    );
    for (zone, &[_, mass, radius, kelvins, density, velocity, ye, centre]) in rows.iter().enumerate().rev() {
        let share = (mass - zone.checked_sub(1).map_or(0.0, |below| rows[below][1])) / total;
        let extra = |name: &str| match name {
            "v" => velocity,
            "u" => -centre,
            _ => 0.25,
        };
        let rich_share = (ye - low) / (high - low);
        let values = [ln(density), ln(kelvins), ln(radius), 1e40, share]
            .into_iter()
            .chain(extras.split_whitespace().map(extra))
            .chain([1.0 - rich_share, 1e-99, rich_share]);
        let cells: String = values.map(|value| format!(" {value:.16E}").replace('E', "D")).collect();
        text += &format!("{}{cells}\n", rows.len() - zone);
    }
    text + "\n previous model\n\n previous n_shells 12\n timestep (seconds) 1.0D-03\n"
}

fn read(extras: &str) -> Profile {
    Profile::read(model(extras, &NETWORK).as_bytes()).unwrap()
}

#[test]
fn ye_follows_from_the_nuclei_of_any_network() {
    for network in [
        [("neut", 0.0), ("prot", 1.0)],
        [("u238", 92.0 / 238.0), ("h1", 1.0)],
        [("n19", 7.0 / 19.0), ("p29", 15.0 / 29.0)],
        [("v60", 23.0 / 60.0), ("al26-1", 0.5)],
        [("sn132", 50.0 / 132.0), ("h2", 0.5)],
    ] {
        assert_is_the_star(&model("v mlt_vc", &network));
    }
}

#[test]
fn velocities_may_be_on_faces_at_centres_or_absent() {
    assert_is_the_star(&model("w Hp v omega j_rot alpha_RTI", &NETWORK));
    assert!(read("v").warnings(false, false).is_empty());
    let centred = read("u");
    let inner_faces = &centred.velocity[1..centred.density.len()];
    assert!(inner_faces.iter().all(|[radius, velocity]| (velocity / radius + 1.0).abs() < 1e-12));
    let still = read("omega j_rot mlt_vc");
    assert!(still.velocity.iter().all(|knot| knot[1] == 0.0));
    assert!(
        still.warnings(false, false)[0].contains("at rest")
            && still.warnings(false, false)[1].contains("0.25 rad/s")
    );
}

#[test]
fn a_faulty_saved_model_is_refused_with_its_cause() {
    let whole = model("v", &NETWORK);
    assert_refused(&whole[..whole.len() / 2], "cut off");
    assert_refused(&whole.replace("he4", "xx4"), "`xx4`");
    assert_refused(&whole.replace("species 3", "species 1"), "add up to");
    assert_refused(&whole.replace("lnd", "lnPgas"), "no column `lnd`");
    assert_refused(&whole.replace(" species", " R_center 4.0D+07 ! cm\n species"), "centre removed");
}

#[test]
#[ignore = "needs NURAD_DATA"]
fn a_real_saved_model_has_the_centre_of_an_iron_core() {
    let star = real("progenitors/mesa/CC.mod");
    assert!(difference(&[star.density[0], star.temperature[0] / KELVIN], &[5.85e9, 8.83e9]) < 1e-3);
    // The centre's fe56, he4 and cr60; all else but neutrons is under 2e-4.
    let central_ye = 0.979_38 * 26.0 / 56.0 + 0.008_58 * 0.5 + 0.002_25 * 0.4;
    assert!(difference(&[star.ye[0], star.ye[1893]], &[central_ye, 0.5]) < 4e-4);
    assert_eq!(star.velocity[1][1], -1.703_852_880_919_976e5);
}
