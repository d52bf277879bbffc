use super::super::couplings::{AXIAL, MASS_DIFFERENCE, NUCLEON_MASS, WEAK_MIXING};
use super::super::targets::fermi;
use super::*;
use crate::constants::{ATOMIC_MASS, ELECTRON_MASS, HBAR_C, LIGHT_SPEED};
use crate::math::{cbrt, cube, exp, ln, pow, square, tanh};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use std::f64::consts::PI;

/// The absorption and scattering opacities of each species at one energy.
fn opacities(
    matter: impl Into<Fixed>,
    [density, temperature]: [f64; 2],
    energy: f64,
    switches: NuclearRates,
) -> [[f64; 5]; 2] {
    let spectrum = Spectrum::new(SPECIES.to_vec(), Some(vec![0.5 * energy, 1.5 * energy]));
    let (mut absorption, mut scattering) = ([f64::NAN; 5], [f64::NAN; 5]);
    let zones = Zones { density: &[density], temperature: &[temperature], ye: &[0.5] };
    Nuclear::new(Arc::new(matter.into()), &spectrum, switches).opacities(
        zones,
        &mut absorption,
        &mut scattering,
    );
    [absorption, scattering]
}

/// Cross-sections, cm², in a thin cold gas of a share of neutrons and the rest protons.
fn per_nucleon(neutrons: f64, energy: f64, switches: NuclearRates) -> [[f64; 5]; 2] {
    let (protons, temperature) = (1.0 - neutrons, 0.1);
    let nucleon_potential_difference = MASS_DIFFERENCE + temperature * ln(neutrons / protons);
    let matter =
        Fixed(Composition { neutrons, protons, ..Composition::default() }, nucleon_potential_difference);
    opacities(matter, [ATOMIC_MASS, temperature], energy, switches)
}

fn iron() -> Composition {
    Composition { nuclei: 1.0, mass_number: 56.0, charge: 26.0, ..Composition::default() }
}

#[test]
fn a_groups_opacities_do_not_depend_on_the_number_of_groups() {
    let matter =
        Composition { neutrons: 0.2, protons: 0.01, nuclei: 0.79, electron_potential: 20.0, ..iron() };
    let switches = NuclearRates { ion_correlations: true, ..bruenn() };
    for groups in [7, 8, 9, 16, 19] {
        let spectrum = logarithmic(1.0, 300.0, groups);
        let [mut absorption, mut scattering] = [(); 2].map(|()| vec![0.0; spectrum.channels()]);
        let zones = Zones { density: &[1e11], temperature: &[1.5], ye: &[0.4] };
        let matter = Fixed(matter, 7.0);
        Nuclear::new(Arc::new(matter), &spectrum, switches).opacities(
            zones,
            &mut absorption,
            &mut scattering,
        );
        for (group, &energy) in spectrum.energies().iter().enumerate() {
            let alone = opacities(matter, [1e11, 1.5], energy, switches);
            assert_near(absorption[group], alone[0][0], 1e-12);
            assert_near(scattering[4 * groups + group], alone[1][4], 1e-8);
        }
    }
}

#[test]
fn inverse_beta_decay_has_the_cross_section_that_the_neutron_lifetime_gives() {
    // Vogel & Beacom 1999: σ = 9.52e-44 cm² E p / MeV², of which 2.4% is a radiative correction.
    let positron = 5.0 - MASS_DIFFERENCE;
    let expected = 9.52e-44 / 1.024 * positron * (square(positron) - square(ELECTRON_MASS)).sqrt();
    let [absorption, _] = per_nucleon(0.25, 5.0, bruenn());
    assert_near(absorption[1], 0.75 * expected, 0.01);
    assert_eq!(absorption[2..], [0.0; 3]);
    assert_eq!(per_nucleon(0.25, 1.8, bruenn())[0][1], 0.0, "below the threshold");
}

#[test]
fn weak_magnetism_follows_the_closed_forms_of_horowitz_2002() {
    let factors = |neutrons: f64, energy: f64, kind: usize, species: usize| {
        let switches = NuclearRates { weak_magnetism: true, ..bruenn() };
        let opacity = |switches| per_nucleon(neutrons, energy, switches)[kind][species];
        opacity(switches) / opacity(bruenn())
    };
    for (species, sign) in [(0, 1.0), (1, -1.0)] {
        for energy in [5.0, 50.0, 250.0] {
            let (e, magnetic) = (energy / NUCLEON_MASS, 3.706);
            let terms = 1.0
                + 4.0 * e
                + 16.0 / 3.0 * e * e
                + 3.0 * square(AXIAL * (1.0 + 4.0 / 3.0 * e))
                + sign * 4.0 * (1.0 + magnetic) * AXIAL * e * (1.0 + 4.0 / 3.0 * e)
                + 8.0 / 3.0 * magnetic * e * e
                + 5.0 / 3.0 * square(e * magnetic) * (1.0 + 0.4 * e);
            let expected = terms / ((1.0 + 3.0 * square(AXIAL)) * cube(1.0 + 2.0 * e));
            assert_near(factors(0.5, energy, 0, species), expected, 1e-3);
        }
    }
    // To first order, transport cross-sections split by ±8 c_a (c_v + F₂) / (c_v² + 5 c_a²) × E/M.
    let [muon, antimuon, mean] = [2, 3, 4].map(|species| factors(1.0 - 1e-9, 1.0, 1, species));
    let split = 8.0 * 0.636 * (0.5 + 0.968) / (0.25 + 5.0 * square(0.636));
    assert_near(0.5 * (muon - antimuon), split / NUCLEON_MASS, 0.02);
    assert_near(mean, 0.5 * (muon + antimuon), 1e-12);
}

#[test]
fn nucleons_scatter_with_their_textbook_transport_cross_sections() {
    // Burrows, Reddy & Thompson 2006.
    let scale = SIGMA_ZERO * square(10.0 / ELECTRON_MASS);
    let on_neutron = scale / 4.0 * (1.0 + 5.0 * square(AXIAL)) / 6.0;
    let on_proton = scale / 6.0 * (square(2.0 * WEAK_MIXING - 0.5) + 1.25 * square(AXIAL));
    for found in per_nucleon(0.7, 10.0, bruenn())[1] {
        assert_near(found, 0.7 * on_neutron + 0.3 * on_proton, 1e-3);
    }
}

#[test]
fn degenerate_nucleons_scatter_only_near_their_fermi_surface() {
    let matter = Composition { neutrons: 1.0, ..Composition::default() };
    let fermi_energy = square(HBAR_C * cbrt(3.0 * PI * PI * 2e14 / ATOMIC_MASS)) / (2.0 * NUCLEON_MASS);
    let per_gram = |density: f64| opacities(matter, [density, 1.0], 10.0, bruenn())[1][0] / density;
    assert_near(per_gram(2e14) / per_gram(1.0), 1.5 / fermi_energy, 1e-3);
}

#[test]
fn coherent_scattering_is_the_angular_integral_of_its_form_factor() {
    let alphas = Composition { alphas: 1.0, ..Composition::default() };
    for (matter, mass_number, charge) in [(iron(), 56.0, 26.0), (alphas, 4.0, 2.0)] {
        for energy in [0.5, 5.0, 6.5, 30.0, 200.0] {
            let radius = 1.07e-13 * cbrt(mass_number);
            let angular = (0..20_000).map(|index| {
                let cosine = (f64::from(index) + 0.5) / 1e4 - 1.0;
                let transfer = 2.0 * square(energy / HBAR_C) * (1.0 - cosine);
                1e-4 * (1.0 - square(cosine)) * exp(-transfer * square(radius) / 3.0)
            });
            let weak_charge = mass_number - charge - (1.0 - 4.0 * WEAK_MIXING) * charge;
            let expected =
                SIGMA_ZERO / 32.0 * square(energy / ELECTRON_MASS * weak_charge) * angular.sum::<f64>();
            let found = opacities(matter, [mass_number * ATOMIC_MASS, 1.0], energy, bruenn())[1][4];
            assert_near(found, expected, 1e-3);
        }
    }
}

#[test]
fn correlated_ions_scatter_only_short_waves() {
    let switches = NuclearRates { ion_correlations: true, ..bruenn() };
    let factor = |energy| {
        let opacity = |switches| opacities(iron(), [1e12, 1.0], energy, switches)[1][0];
        opacity(switches) / opacity(bruenn())
    };
    // Horowitz 1997 has an ion sphere of 28 fm for this matter. Long waves see Debye screening, about 1/10Γ.
    let coupling = square(26.0) * 1.44 / 28.1;
    assert_near(factor(0.01), 0.1 / coupling, 0.02);
    let factors = [1.0, 5.0, 10.0, 15.0, 40.0].map(factor);
    assert!(factors.is_sorted() && factors[1] < 0.1 && factors[3] > 0.5 && factors[4] == 1.0, "{factors:?}");
}

#[test]
fn kirchhoffs_law_gives_the_rate_of_electron_capture() {
    // Summed over neutrino energies, κ f_eq must count the electrons that meet a target.
    let (temperature, electron_potential, difference) = (1.0, 20.0, 9.0);
    let protons = fermi((difference - MASS_DIFFERENCE) / temperature);
    let free = Composition { neutrons: 1.0 - protons, protons, ..Composition::default() };
    let on_proton = (protons * (1.0 + 3.0 * square(AXIAL)), MASS_DIFFERENCE);
    let on_iron = (2.0 / 7.0 * 6.0 * 6.0 * square(AXIAL) / 56.0, difference + 3.0);
    for (matter, (strength, threshold)) in [(free, on_proton), (iron(), on_iron)] {
        let matter = Fixed(Composition { electron_potential, ..matter }, difference);
        let (mut emitted, mut captured) = (0.0, 0.0);
        for energy in (0..200).map(|index| 0.1 + 0.2 * f64::from(index)) {
            let opacity = opacities(matter, [ATOMIC_MASS, temperature], energy, bruenn())[0][0];
            emitted +=
                square(energy) * opacity * fermi((energy - electron_potential + difference) / temperature);
            let electron = energy + threshold;
            let cross_section = 0.949 * SIGMA_ZERO / 4.0 * strength * square(energy / ELECTRON_MASS);
            captured +=
                square(electron) * cross_section * fermi((electron - electron_potential) / temperature);
        }
        assert_near(emitted, captured, 2e-3);
    }
    let closed_shell = Composition { mass_number: 70.0, charge: 30.0, electron_potential, ..iron() };
    assert_eq!(opacities(closed_shell, [1e11, 1.0], 5.0, bruenn())[0][0], 0.0);
}

#[test]
#[ignore = "needs NURAD_DATA"]
fn captures_follow_the_published_rates_along_a_star() {
    let path = "opacity/rates_along_profile/plain_nurates_10.08MeV.txt";
    let root = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let text = std::fs::read_to_string(root.join(std::env::var("NURAD_DATA").unwrap()).join(path)).unwrap();
    let (energy, mut compared, mut worst) = (10.079_455, 0, 0.0_f64);
    for line in text.lines().filter(|line| !line.contains('#')) {
        let row: Vec<f64> = line.split_whitespace().map(|word| word.parse().unwrap()).collect();
        let (density, temperature, electron_potential, excess) = (row[2], row[3], row[5], row[6]);
        let (protons, neutrons) = (row[9], row[10]);
        let nucleon_potential_difference = excess + MASS_DIFFERENCE;
        let matter = Composition { neutrons, protons, electron_potential, ..Composition::default() };
        let matter = Fixed(matter, nucleon_potential_difference);
        let [found, _] = opacities(matter, [density, temperature], energy, bruenn());
        let potential = electron_potential - nucleon_potential_difference;
        // Thin matter blocks no nucleons. Where the file's potentials contradict its mass fractions, near
        // n = p, its rates carry a spurious blocking factor of 0.28 to 1.6, and are not compared.
        let blocking = (neutrons - protons) / (neutrons + protons) / tanh(0.5 * excess / temperature);
        if density < 1e10 && (blocking - 1.0).abs() > 0.05 {
            continue;
        }
        for (species, sign) in [(0, 1.0), (1, -1.0)] {
            let above = (energy - sign * potential) / temperature;
            let rates = [found[species] * fermi(above) * LIGHT_SPEED, found[species] * fermi(-above)];
            for (found, &published) in
                rates.into_iter().zip(&row[11 + 2 * species..]).filter(|(_, it)| **it > 0.0)
            {
                assert_near(found, published, 0.1);
                worst = worst.max((found / published - 1.0).abs());
            }
        }
        compared += 1;
    }
    println!("within {worst:.3} in {compared} zones");
    assert!(compared >= 80, "only {compared} of 102 zones were compared");
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 2000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn opacities_are_finite_and_never_negative(
        logarithms in [0.0..15.5, -2.5..2.3, -2.0..3.3],
        fractions in proptest::array::uniform4(prop_oneof![Just(0.0), Just(-1e-9), Just(1e-300), 0.0..1.0]),
        mass_number in prop_oneof![Just(0.0), 1.0..80.0, 1.0..5000.0],
        potentials in [0.0..600.0, -100.0..400.0],
    ) {
        let [density, temperature, energy] = logarithms.map(|power| pow(10.0, power));
        let ([neutrons, protons, alphas, nuclei], [electron_potential, nucleon_potential_difference]) = (fractions, potentials);
        let matter = Composition {
            neutrons, protons, alphas, nuclei, mass_number, charge: 0.42 * mass_number,
            electron_potential,
        };
        let matter = Fixed(matter, nucleon_potential_difference);
        let switches = NuclearRates { ion_correlations: true, weak_magnetism: true, pairs: false, electron_scattering: false, ..bruenn() };
        let found = opacities(matter, [density, temperature], energy, switches);
        prop_assert!(found.iter().flatten().all(|opacity| opacity.is_finite() && *opacity >= 0.0), "{found:?}");
        prop_assert_eq!(opacities(matter, [density, temperature], energy, NOTHING), [[0.0; 5]; 2]);
    }
}
