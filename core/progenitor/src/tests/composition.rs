//! What a star is made of: as its file says, or as is inferred.

use super::real;
use crate::Profile;
use crate::constants::KELVIN;
use crate::matter::nuclei::*;
use crate::matter::{Blended, Nuclear, Substance};
use std::sync::Arc;

#[test]
fn columns_of_nuclei_are_lumped_and_other_columns_are_not_taken_for_them() {
    let text = "radius[km] density T[K] ye p c12_c12 X(He4) O16 ne20 Si28 S32 'Fe'
        500 1e9 7e9 0.44 0.5 0.5 0 0 0 0 0 0
        1200 2e7 4e9 0.47 0.5 0.5 0.1 0 0 0.1 0 0.8
        2000 4e6 3e9 0.498 0.5 0.5 0 0 0 0.6 0.4 ---
        4000 3e5 1e9 0.5 0.5 0.5 0 0.5 0.5 0 0 0
        9000 1e3 2e8 0.5 0.5 0.5 0.1 0 0 0 0 0\n";
    let star = Profile::read(text.as_bytes()).unwrap();
    let expected: [&[(usize, f64)]; 5] = [
        &[(EQUILIBRIUM, 1.0)],
        &[(EQUILIBRIUM, 0.9), (SILICON, 0.1)],
        &[(SILICON, 1.0)],
        &[(OXYGEN, 0.7), (MAGNESIUM, 0.3)],
        // Its fractions are not whole, so they are inferred.
        &[(HELIUM, 1.0)],
    ];
    for (shell, kinds) in expected.iter().enumerate() {
        assert!(
            kinds.iter().all(|&(kind, share)| (star.nuclei_in(shell)[kind] - share).abs() < 1e-12),
            "{shell}"
        );
    }
    assert!(star.describe().contains("given in 3 zones"));
}

#[test]
#[ignore = "needs NURAD_DATA"]
fn unburnt_shells_have_keplers_pressure_out_to_the_envelope() {
    let matter = Blended::new(Arc::new(Nuclear::new(220.0)));
    for name in ["s9.0", "s20.0"] {
        let path = format!("progenitors/kepler_sukhbold2016_tabbed/{name}_presn");
        let (star, text) = (real(&path), String::from_utf8(super::real_bytes(&path)).unwrap());
        let pressures =
            text.lines().skip(2).map(|line| line.split('\t').nth(6).unwrap().parse::<f64>().unwrap());
        let mut errors = Vec::new();
        // Below a million kelvin the gas is not wholly ionised.
        for (shell, pressure) in pressures.enumerate().filter(|zone| star.temperature[zone.0] > 1e6 * KELVIN)
        {
            let (blend, nuclei) = ([matter.blend(&star.nuclei_in(shell))], star.nuclei_in(shell));
            let (density, temperature) = (star.density[shell], star.temperature[shell]);
            let ours =
                Substance::Blended(&matter, &blend).state(0, density, temperature, star.ye[shell]).pressure;
            errors.extend((nuclei[EQUILIBRIUM] == 0.0).then_some((ours / pressure - 1.0).abs()));
        }
        let worst = errors.iter().copied().fold(0.0, f64::max);
        println!("{name}: {} zones, within {worst}", errors.len());
        assert!(errors.len() > 100 && worst < 0.01, "{name}");
    }
}

#[test]
#[ignore = "needs NURAD_DATA"]
fn stars_that_the_rule_was_not_made_from_are_inferred_to_have_about_their_own_fuel() {
    for path in
        ["kepler_v10201/s15presn", "kepler_rotating/35OC@presn", "mesa/20Msun_Z0.014_preccsn_Icn.data"]
    {
        let read = real(&format!("progenitors/{path}"));
        let inferred = Profile { nuclei: Vec::new(), ..read.clone() };
        // What each baryon within 10,000 km would free by burning to nickel, MeV.
        let [read, inferred] = [read, inferred].map(|star| {
            let each = |nucleus: &Nucleus| nucleus.mass_excess / nucleus.nucleons;
            let fractions = star.onto(&[0.0, 1e9]).nuclei[0];
            NUCLEI
                .iter()
                .zip(fractions)
                .map(|(nucleus, share)| share * (each(nucleus) - each(&NUCLEI[NICKEL])))
                .sum::<f64>()
        });
        println!("{path}: {inferred} for {read}");
        // Matter that is all in equilibrium has none. The rule must take away most of that error.
        assert!((inferred / read - 1.0).abs() < 0.5, "{path}");
    }
}
