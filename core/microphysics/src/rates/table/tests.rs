use super::*;
use crate::math::{ln, pow};
use crate::matter::{self, Composition, Thermo};
use crate::problem::NuclearRates;
use crate::rates::lazy_table::spaced;
use crate::rates::{Nuclear, bruenn};
use Species::{AntiElectron, AntiMuon, AntiTau, Electron, Heavy, Muon, Tau};

fn spectrum(species: &[Species], range: [f64; 2], groups: usize) -> Spectrum {
    Spectrum::new(species.to_vec(), Some(spaced(range, 0.0, groups + 1)))
}

/// Hot nucleons and electrons over a narrow range, so that a small table is a fine one.
struct Nucleons;

impl EquationOfState for Nucleons {
    fn states(&self, zones: Zones<'_>, states: &mut [Thermo]) {
        let mut matter = vec![Composition::default(); states.len()];
        self.compositions(zones, &mut matter);
        for (zone, state) in states.iter_mut().enumerate() {
            let difference = 1.293 + zones.temperature[zone] * ln(1.0 / zones.ye[zone] - 1.0);
            state.potential = matter[zone].electron_potential - difference;
        }
    }

    fn domain(&self) -> matter::Domain {
        matter::Domain { density: [1e11, 4e11], temperature: [3.0, 6.0], ye: [0.15, 0.25] }
    }

    fn compositions(&self, zones: Zones<'_>, compositions: &mut [Composition]) {
        for (zone, matter) in compositions.iter_mut().enumerate() {
            let ye = zones.ye[zone];
            (matter.neutrons, matter.protons) = (1.0 - ye, ye);
            matter.electron_potential = 11.1 * pow(zones.density[zone] * ye / 1e10, 1.0 / 3.0);
        }
    }
}

fn opacities(rates: &dyn Rates, channels: usize, [density, temperature, ye]: [f64; 3]) -> [Vec<f64>; 2] {
    let [mut absorption, mut scattering] = [(); 2].map(|()| vec![f64::NAN; channels]);
    rates.opacities(
        Zones { density: &[density], temperature: &[temperature], ye: &[ye] },
        &mut absorption,
        &mut scattering,
    );
    [absorption, scattering]
}

/// A table whose opacities are (1 + species) ρ √T 10^Ye E^1.5, which interpolation must follow exactly.
fn power_laws(number_species: usize) -> TableArrays {
    let mut arrays = TableArrays {
        number_species,
        neutrino_energies: vec![2.0, 6.0, 9.0, 30.0],
        rho_points: vec![1e8, 1e9, 1e12],
        temp_points: vec![1.0, 10.0],
        ye_points: vec![0.1, 0.2, 0.3, 0.4, 0.5],
        ..TableArrays::default()
    };
    let values = ndarray::Array5::from_shape_fn(arrays.opacity_shape(), |(g, s, y, t, d)| {
        (1 + s) as f64
            * power_law(
                [arrays.rho_points[d], arrays.temp_points[t], arrays.ye_points[y]],
                arrays.neutrino_energies[g],
            )
    });
    let values = values.into_raw_vec_and_offset().0;
    arrays.scattering_delta = Some(Box::new(vec![0.6; values.len()]));
    arrays.absorption_opacity = Some(Box::new(values.clone()));
    arrays.scattering_opacity = Some(Box::new(values));
    arrays
}

fn power_law([density, temperature, ye]: [f64; 3], energy: f64) -> f64 {
    1e-20 * density * temperature.sqrt() * pow(10.0, ye) * pow(energy, 1.5)
}

#[test]
fn power_laws_survive_regrouping_for_every_set_of_species() {
    let species = [Electron, AntiElectron, Muon, AntiMuon, Tau, AntiTau, Heavy { flavors: 2 }];
    let spectrum = spectrum(&species, [0.5, 100.0], 7);
    for (count, strengths) in [
        (3, [1.0, 2.0, 3.0, 3.0, 3.0, 3.0, 3.0]),
        (4, [1.0, 2.0, 3.0, 4.0, 3.0, 4.0, 3.5]),
        (6, [1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 4.5]),
    ] {
        let table = Tabulated::new(power_laws(count), Some(Arc::new(Nucleons)), &spectrum).unwrap();
        // Inside, on two corners, and past every edge, where only the density still counts.
        for (state, as_if) in [
            ([3e10, 2.5, 0.27], [3e10, 2.5, 0.27]),
            ([1e8, 1.0, 0.1], [1e8, 1.0, 0.1]),
            ([1e12, 10.0, 0.5], [1e12, 10.0, 0.5]),
            ([1e3, 0.01, 0.0], [1e3, 1.0, 0.1]),
            ([1e14, 99.0, 0.6], [1e14, 10.0, 0.5]),
        ] {
            let [absorption, scattering] = opacities(&table, spectrum.channels(), state);
            for channel in 0..spectrum.channels() {
                let expected = strengths[channel / 7] * power_law(as_if, spectrum.energies()[channel % 7]);
                assert!(
                    (absorption[channel] / expected - 1.0).abs() < 1e-5,
                    "{count} species, {state:?}, {channel}"
                );
                assert!((scattering[channel] / expected - 0.8).abs() < 1e-5);
            }
        }
        assert_eq!(table.kernels([1.0, 1.0, 0.0]), Kernels::default());
    }
}

#[test]
fn an_exported_table_gives_the_built_in_rates_on_its_own_groups_and_on_others() {
    let species = [Electron, AntiElectron, Heavy { flavors: 2 }];
    let switches = NuclearRates { weak_magnetism: true, ..bruenn() };
    let own = spectrum(&species, [2.0, 200.0], 14);
    let state = [2.3e11, 4.1, 0.21];
    // Interpolation is of second order: in μ/T between degeneracies 0.2 apart in their logarithm, and in energy.
    for (run, tolerance) in [(own.clone(), 0.03), (spectrum(&species, [3.0, 150.0], 17), 0.08)] {
        let arrays = TableArrays::of_nuclear(Arc::new(Nucleons), &own, switches, [6, 36, 4], false).unwrap();
        let table = Tabulated::new(arrays, Some(Arc::new(Nucleons)), &run).unwrap();
        let exact = Nuclear::new(Arc::new(Nucleons), &run, switches);
        let summary = |rates: &dyn Rates| {
            let mut inputs = [None];
            rates.kernel_inputs(
                Zones { density: &state[..1], temperature: &state[1..2], ye: &state[2..] },
                &mut inputs,
            );
            let kernels = rates.kernels(inputs[0].unwrap());
            let (scattering, annihilation) = (kernels.scattering.unwrap(), kernels.annihilation.unwrap());
            assert!(
                annihilation
                    .indexed_iter()
                    .all(|((s, g, h), value)| *value == annihilation[[[1, 0, 2][s], h, g]])
            );
            let mut figures = opacities(rates, run.channels(), state).concat();
            for (s, g) in ndarray::indices((3, run.groups())).into_iter().filter(|&(_, g)| g > 3) {
                let (energies, states) = (run.energies(), run.states());
                figures.push(
                    (0..g).map(|h| scattering[[s, g, h]] * states[h] * (energies[g] - energies[h])).sum(),
                );
                figures.push(
                    (0..run.groups())
                        .map(|h| {
                            annihilation[[s, g, h]] * states[h] * crate::math::exp(-energies[h] / state[1])
                        })
                        .sum(),
                );
            }
            figures
        };
        for (at, (found, expected)) in summary(&table).into_iter().zip(summary(&exact)).enumerate() {
            assert!(
                (found - expected).abs() <= tolerance * expected + 1e-99,
                "figure {at}: {found:e} against {expected:e}"
            );
        }
    }
}

#[test]
fn exported_bremsstrahlung_emits_what_its_kernel_does() {
    let spectrum = spectrum(&[Heavy { flavors: 2 }], [1.0, 200.0], 12);
    let switches =
        NuclearRates { bremsstrahlung: true, pairs: false, electron_scattering: false, ..bruenn() };
    let arrays = TableArrays::of_nuclear(Arc::new(Nucleons), &spectrum, switches, [2, 2, 2], false).unwrap();
    let rates = Nuclear::new(Arc::new(Nucleons), &spectrum, switches);
    let mut inputs = [None];
    rates.kernel_inputs(Zones { density: &[4e11], temperature: &[6.0], ye: &[0.25] }, &mut inputs);
    let (kernel, energies, states) =
        (rates.kernels(inputs[0].unwrap()).annihilation.unwrap(), spectrum.energies(), spectrum.states());
    let made = kernel.indexed_iter().map(|((_, g, h), kernel)| {
        kernel * states[g] * states[h] * energies[g] * crate::math::exp(-(energies[g] + energies[h]) / 6.0)
    });
    let emissivity =
        |g: usize| numbers(&arrays.emissivities).at(flat(arrays.opacity_shape(), [g, 2, 1, 1, 1]));
    let emitted: f64 =
        spectrum.edges().windows(2).enumerate().map(|(g, ends)| emissivity(g) * (ends[1] - ends[0])).sum();
    // Four species, over the whole sphere. A group's states exceed its width times E² by 1.6%.
    let ratio = 4.0 * std::f64::consts::PI * emitted / (4.0 * crate::constants::MEV * made.sum::<f64>());
    assert!((ratio * 1.016 - 1.0).abs() < 2e-3, "{ratio}");
}

#[test]
fn a_run_takes_bremsstrahlung_from_its_kernel_and_not_twice() {
    let spectrum = spectrum(&[Electron, AntiElectron, Heavy { flavors: 2 }], [1.0, 200.0], 8);
    let switches = NuclearRates { bremsstrahlung: true, pairs: false, ..bruenn() };
    let arrays = TableArrays::of_nuclear(Arc::new(Nucleons), &spectrum, switches, [2, 30, 2], false).unwrap();
    let table = Tabulated::new(arrays, Some(Arc::new(Nucleons)), &spectrum).unwrap();
    let [found, expected] = [&table as &dyn Rates, &Nuclear::new(Arc::new(Nucleons), &spectrum, switches)]
        .map(|rates| {
            let mut inputs = [None];
            rates.kernel_inputs(Zones { density: &[3e11], temperature: &[4.4], ye: &[0.2] }, &mut inputs);
            rates.kernels(inputs[0].unwrap()).annihilation.unwrap()
        });
    assert!(found.iter().zip(&expected).all(|(found, expected)| (found / expected - 1.0).abs() < 2e-3));
    let [absorption, _] = opacities(&table, spectrum.channels(), [3e11, 4.4, 0.2]);
    assert!(absorption[..16].iter().any(|&opacity| opacity > 1e-9));
    assert!(absorption[16..].iter().all(|&opacity| opacity < 1e-90));
}

#[test]
fn a_bad_table_is_refused_with_its_fault() {
    fn spoilt(value: f64) -> Option<Box<dyn Values>> {
        Some(Box::new((0..360).map(|place| if place == 127 { value } else { 1e-9 }).collect::<Vec<_>>()))
    }
    type Damage = fn(&mut TableArrays);
    let cases: [(Damage, &str); 9] = [
        (|it| it.number_species = 5, "`number_species` is 5"),
        (|it| it.rho_points.swap(0, 1), "`rho_points` must rise"),
        (|it| it.temp_points = vec![1e9, 1e10], "not kelvin"),
        (|it| it.temp_points = vec![-1.0, 1.0], "not logarithms"),
        (|it| it.ye_points.truncate(1), "`ye_points` has 1 points"),
        (|it| it.ye_points.truncate(4), "shape [4, 3, 4, 2, 3]"),
        (
            |it| it.absorption_opacity = spoilt(f64::NAN),
            "`absorption_opacity` is NaN at index [1, 1, 1, 0, 1]",
        ),
        (|it| it.scattering_opacity = spoilt(-1e-7), "`scattering_opacity` is -1e-7"),
        (|it| it.inelastic_phi[0] = spoilt(0.0), "`temp_Ipoints` has 0 points"),
    ];
    for (damage, fault) in cases {
        let mut arrays = power_laws(3);
        damage(&mut arrays);
        let error = Tabulated::new(arrays, Some(Arc::new(Nucleons)), &spectrum(&[Electron], [1.0, 9.0], 3))
            .err()
            .unwrap();
        assert!(error.to_string().contains(fault), "{error}");
    }
    let photons = spectrum(&[Species::Photons], [1.0, 9.0], 3);
    assert!(Tabulated::new(power_laws(3), Some(Arc::new(Nucleons)), &photons).is_err());
}

#[test]
fn folded_pairs_emit_what_their_kernel_does() {
    let groups = spectrum(&[Electron, AntiElectron, Heavy { flavors: 2 }], [0.5, 200.0], 24);
    let (eos, switches) = (Arc::new(Nucleons), bruenn());
    let arrays = TableArrays::of_nuclear(eos.clone(), &groups, switches, [2, 2, 2], true).unwrap();
    assert!(arrays.epannihil_phi[0].is_none() && arrays.inelastic_phi[0].is_some());
    let [absorption, _] =
        opacities(&Tabulated::new(arrays, Some(eos.clone()), &groups).unwrap(), 72, [1e11, 6.0, 0.15]);
    let (rates, mut inputs) = (Nuclear::new(eos, &groups, switches), [None]);
    rates.kernel_inputs(Zones { density: &[1e11], temperature: &[6.0], ye: &[0.15] }, &mut inputs);
    let (kernel, energies, states) =
        (rates.kernels(inputs[0].unwrap()).annihilation.unwrap(), groups.energies(), groups.states());
    let boltzmann = |energy: f64| crate::math::exp(-energy / 6.0);
    for g in 0..24 {
        let made: f64 =
            (0..24).map(|h| kernel[[2, g, h]] * states[h] * boltzmann(energies[g] + energies[h])).sum();
        let emitted =
            crate::constants::LIGHT_SPEED * absorption[48 + g] / (1.0 + 1.0 / boltzmann(energies[g]));
        assert!((emitted / made - 1.0).abs() < 1e-4, "{emitted:e} for {made:e} in group {g}");
    }
}
