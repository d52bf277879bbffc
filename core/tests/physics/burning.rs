//! Matter outside nuclear equilibrium.

use crate::built_in::{dataset, history, watch, written};
use nurad_core::Simulation;
use nurad_core::constants::{ATOMIC_MASS, KELVIN, MEV, RADIATION_CONSTANT};
use nurad_core::math::{cbrt, square};

const BOX: &str =
    "grid.x1={ max = 3e6, zones = 3 }; eos={ kind = 'nuclear', interaction = 'sfho' }; hydro.burning=true";

fn first(run: &Simulation, path: &str) -> f64 {
    dataset(run, &format!("gas/{path}"))[[0, 0]]
}

fn pure(nucleus: &str, density: f64, temperature: f64, more: &str) -> nurad_core::problem::Problem {
    written(&format!(
        "{BOX}; initial={{ density = {density:e}, temperature = {temperature:e}, fractions.{nucleus} = 1 }}; time.end=0; {more}"
    ))
}

#[test]
fn a_flash_frees_the_difference_of_the_masses() {
    let flashes =
        [("o16", "si28", 3.5e9, 0.472, 1.0 / 16.0 - 1.0 / 28.0), ("c12", "mg24", 2.5e9, 0.5806, 1.0 / 24.0)];
    for (fuel, ash, kelvin, freed, ions_lost) in flashes {
        // Radiation takes up the heat, so that the ash does not burn in turn.
        let (density, start) = (1e5, kelvin * KELVIN);
        let end = watch(pure(fuel, density, start, "time.end=0.1"), |_| {});
        let burnt = first(&end, &format!("fractions/{ash}"));
        assert!(burnt > 0.95, "{burnt}");
        // The heat that the fuel would need for the same rise in temperature. It has more ions to hold heat.
        let [before, after] = [start, first(&end, "temperature")].map(|temperature| {
            first(&watch(pure(fuel, density, temperature, ""), |_| {}), "internal_energy")
        });
        let each = (after - before) / density * ATOMIC_MASS / MEV;
        assert!((each / (burnt * (freed + 1.5 * start * ions_lost)) - 1.0).abs() < 0.01, "{fuel}: {each}");
        assert!((first(&end, "internal_energy") / before - 1.0).abs() < 1e-13);
    }
}

#[test]
fn matter_joins_equilibrium_and_freezes_out_without_a_jump() {
    // 30 MeV for each baryon go in over half a second, and come out again, but for what the helium holds.
    let cycle = "time.end=1; time.max_step=1e-4; hydro.heating=density * 30 * 1.6e-6 / m_u * pi * sin(2 * pi * t) * if(t < 0.5, 1, tanh((temperature / 0.15)^8))";
    let (mut last, mut most_joined) = (None::<f64>, 0.0f64);
    let mut end = watch(pure("si28", 2e6, 0.15, cycle), |run| {
        let pressure = first(run, "pressure");
        assert!(
            (pressure / last.replace(pressure).unwrap_or(pressure) - 1.0).abs() < 0.01,
            "at {}",
            run.time()
        );
        most_joined = most_joined.max(first(run, "fractions/nse"));
    });
    assert!(most_joined > 0.99 && history(&mut end, "energy_error").abs() < 1e-12, "{most_joined}");
    let [nickel, iron, protons, helium] =
        ["ni56", "fe56", "h1", "he4"].map(|name| first(&end, &format!("fractions/{name}")));
    let electrons = 0.5 * (nickel + helium) + 26.0 / 56.0 * iron + protons;
    assert!(
        nickel > 0.5 && nickel + iron + helium > 0.98 && (electrons - 0.5).abs() < 1e-6,
        "{nickel} {iron} {electrons}"
    );
}

#[test]
fn helium_recombines_at_the_triple_alpha_rate() {
    // At 2.9e9 K, Caughlan and Fowler's rate is 2.5e-10. So little helium hardly warms the gas.
    let more = "initial.fractions={ ni56 = 0.99, he4 = 0.01 }; time.end=5; time.max_step=0.05";
    let end = watch(pure("ni56", 2e6, 2.9e9 * KELVIN, more), |_| {});
    let exact = 0.01 / (1.0f64 + 2.0 * 0.1458 * 4e12 * 2.5e-10 * 1e-4 * 5.0).sqrt();
    assert!((first(&end, "fractions/he4") / exact - 1.0).abs() < 0.01, "{}", first(&end, "fractions/he4"));
}

#[test]
fn thinner_matter_freezes_out_with_more_helium() {
    let helium = |density: f64| {
        let cooling = "time.end=0.3; time.max_step=5e-4; hydro.heating=-2e28 * (temperature^4 - 0.1^4)";
        first(&watch(pure("nse", density, 0.6, cooling), |_| {}), "fractions/he4")
    };
    let [thin, dense] = [1e5, 2.5e6].map(helium);
    assert!(thin > 0.5 && dense < 0.25 * thin && dense > 0.01, "{thin} {dense}");
}

#[test]
fn an_envelope_is_an_ideal_gas_with_radiation_and_a_white_dwarf_is_degenerate() {
    for (density, kelvin) in [(1e-9, 2e4), (1e-5, 1e6), (1.0, 1e8)] {
        let temperature = kelvin * KELVIN;
        let exact = 2.0 * density * temperature * MEV / ATOMIC_MASS
            + RADIATION_CONSTANT * square(square(temperature)) / 3.0;
        let pressure = first(&watch(pure("h1", density, temperature, "initial.ye=1"), |_| {}), "pressure");
        assert!((pressure / exact - 1.0).abs() < 1e-4, "{density}: {pressure} for {exact}");
    }
    // Chandrasekhar's pressure, less about 1.5% for the Coulomb energy of carbon.
    let x = cbrt(1e8 * 0.5 / 9.739e5);
    let exact = 6.002e22
        * (x * (2.0 * x * x - 3.0) * (x * x + 1.0).sqrt()
            + 3.0 * nurad_core::math::ln(x + (x * x + 1.0).sqrt()));
    let pressure = first(&watch(pure("c12", 1e8, 1e-3, ""), |_| {}), "pressure");
    assert!((pressure / exact - 0.985).abs() < 0.005, "{}", pressure / exact);
}

#[test]
fn hydrogen_too_hot_to_stay_frozen_is_beyond_equilibriums_range() {
    let model = nurad_core::Model::new(pure("h1", 1e6, 1.0, "initial.ye=1; time.end=1"), Default::default());
    let mut run = model.and_then(Simulation::alone).unwrap();
    let error = (0..200).find_map(|_| run.step().err()).unwrap().to_string();
    assert!(error.contains("electron fraction is 1"), "{error}");
}

#[test]
fn a_wind_may_be_rich_in_protons_but_a_core_may_not() {
    // At 2 MeV its nucleons are free, so as it cools its neutrons all go into alpha particles and heavier nuclei.
    let cooling =
        "initial.ye=0.68; time.end=0.3; time.max_step=2e-4; hydro.heating=-2e28 * (temperature^4 - 0.15^4)";
    let end = watch(pure("nse", 1e6, 2.0, cooling), |_| {});
    assert!((first(&end, "fractions/h1") - 0.36).abs() < 0.005, "{}", first(&end, "fractions/h1"));
    let model =
        nurad_core::Model::new(pure("nse", 2e13, 2.0, "initial.ye=0.68; time.end=1"), Default::default());
    let error = model.and_then(Simulation::alone).err().unwrap().to_string();
    assert!(error.contains("0.01 to 0.6"), "{error}");
}

#[test]
fn shells_that_move_past_each_other_keep_their_heat() {
    // Hydrogen's rest energy is 4000 times its heat here.
    let end = watch(
        written(&format!(
            "{BOX}; grid.x1.zones=60; boundaries={{ x1_min.gas = 'periodic', x1_max.gas = 'periodic' }}; time.end=0.1;
            initial={{ density = 1, pressure = 1e15, v1 = 3e7, ye = 'if(x1 < 1e6, 1, 0.5)' }};
            initial.fractions={{ h1 = 'if(x1 < 1e6, 1, 0)', he4 = 'if(x1 < 1e6, 0, if(x1 < 2e6, 1, 0))', o16 = 'if(x1 < 2e6, 0, 1)' }}"
        )),
        |_| {},
    );
    assert!(dataset(&end, "gas/pressure").iter().all(|pressure| (pressure / 1e15 - 1.0).abs() < 0.02));
    assert!(end.warnings().is_empty(), "{:?}", end.warnings());
}
