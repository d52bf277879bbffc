use super::super::bremsstrahlung::shape;
use super::super::couplings::{CROSS_SECTION, WEAK_MIXING, electron_couplings};
use super::super::electrons::{Moment, Plasma};
use super::super::targets::fermi;
use super::*;
use crate::constants::{HBAR_C, LIGHT_SPEED, MEV};
use crate::math::{cos, cube, exp, pow, square};
use crate::quadrature::panels;
use crate::rates::coarse::step_weight;
use std::f64::consts::PI;

fn rates(spectrum: &Spectrum, switches: NuclearRates) -> Nuclear {
    Nuclear::new(Arc::new(Fixed(Composition::default(), 0.0)), spectrum, switches)
}

/// The midpoints of `count` equal steps from `low` to `high`, each with its width.
fn steps(low: f64, high: f64, count: u32) -> impl Iterator<Item = (f64, f64)> {
    let width = (high - low) / f64::from(count);
    (0..count).map(move |index| (low + (f64::from(index) + 0.5) * width, width))
}

/// MeV/s that a neutrino loses by scattering down on electrons, summed over collisions in their
/// centre-of-momentum frames: for unit couplings to electrons of its own and of the opposite handedness.
fn loss_by_collisions(energy: f64, temperature: f64, potential: f64) -> [f64; 2] {
    let mut loss = [0.0; 2];
    for (electron, energy_step) in steps(0.0, potential.max(0.0) + 14.0 * temperature, 70) {
        let number = square(electron) * energy_step / (PI * PI * cube(HBAR_C))
            * fermi((electron - potential) / temperature);
        for (cosine, cosine_step) in steps(-1.0, 1.0, 24) {
            let (total, s) = (energy + electron, 2.0 * energy * electron * (1.0 - cosine));
            let momentum = (square(total) - s).sqrt();
            let meetings = number * 0.5 * cosine_step * (1.0 - cosine) * LIGHT_SPEED * CROSS_SECTION * s;
            // The neutrino's direction cosines to the boost, before and after.
            let before = (energy - electron) / momentum;
            for (after, after_step) in steps(-1.0, before, 40) {
                let lost = 0.5 * momentum * (before - after);
                let weight =
                    meetings * 0.5 * after_step * lost * fermi((potential - electron - lost) / temperature);
                for (azimuth, _) in steps(0.0, PI, 4) {
                    let turned = before * after
                        + ((1.0 - square(before)) * (1.0 - square(after))).sqrt() * cos(azimuth);
                    loss = [loss[0] + 0.25 * weight, loss[1] + 0.25 * weight * square(0.5 + 0.5 * turned)];
                }
            }
        }
    }
    loss
}

#[test]
fn coarse_groups_lose_the_energy_that_single_collisions_do() {
    let spectrum = logarithmic(1.0, 300.0, 18);
    let (energies, states) = (spectrum.energies(), spectrum.states());
    let rates = rates(&spectrum, bruenn());
    let (left, right) = (square(0.5 + WEAK_MIXING), square(WEAK_MIXING));
    let heavy = 0.5 * (square(0.5 - WEAK_MIXING) + right);
    for (temperature, potential) in [(1.1, 21.0), (2.0, 47.0), (4.3, 9.0), (11.0, 130.0), (1.5, 0.4)] {
        let kernel = rates.kernels([temperature, potential, 0.0]).scattering.unwrap();
        for from in [7, 10, 13, 16] {
            let [electrons, positrons] =
                [potential, -potential].map(|it| loss_by_collisions(energies[from], temperature, it));
            let (own, opposite) = (electrons[0] + positrons[1], electrons[1] + positrons[0]);
            for (species, expected) in [
                (0, left * own + right * opposite),
                (1, right * own + left * opposite),
                (4, heavy * (own + opposite)),
            ] {
                let loss = (0..from)
                    .map(|to| kernel[[species, from, to]] * states[to] * (energies[from] - energies[to]));
                // The rule is of third order: a few times the cube of the groups' logarithmic width, 0.32.
                assert_near(loss.sum(), expected, 0.08);
            }
        }
    }
}

/// erg/cm³/s that the first species and its antiparticle carry off from matter that holds none of them.
fn emissivity(spectrum: &Spectrum, switches: NuclearRates, inputs: [f64; 3]) -> f64 {
    let kernel = rates(spectrum, switches).kernels(inputs).annihilation.unwrap();
    let (energies, states) = (spectrum.energies(), spectrum.states());
    let production = kernel.indexed_iter().filter(|(index, _)| index.0 == 0).map(|((_, g, h), kernel)| {
        let energy = energies[g] + energies[h];
        kernel * states[g] * states[h] * energy * exp(-energy / inputs[0])
    });
    MEV * production.sum::<f64>()
}

#[test]
fn pairs_have_the_known_total_emissivity() {
    // Burrows, Reddy & Thompson 2006.
    let integral = |order: f64, degeneracy: f64| -> f64 {
        steps(0.0, 80.0, 4000).map(|(x, width)| width * pow(x, order) * fermi(x - degeneracy)).sum()
    };
    for (temperature, degeneracy) in [(3.0, 0.0), (7.0, 2.2), (5.0, 9.0)] {
        let product = |eta: f64| integral(4.0, eta) * integral(3.0, -eta);
        let blocking = (product(degeneracy) + product(-degeneracy)) / (2.0 * product(0.0));
        let expected = 9.7615e24 * pow(temperature, 9.0) * blocking;
        let inputs = [temperature, degeneracy * temperature, 0.0];
        let found = emissivity(&logarithmic(1.0, 300.0, 18), bruenn(), inputs);
        assert_near(found, expected, 0.03);
    }
}

#[test]
fn an_antiparticles_annihilation_is_the_transpose_of_its_particles() {
    let switches = NuclearRates { bremsstrahlung: true, ..bruenn() };
    let kernel =
        rates(&logarithmic(1.0, 300.0, 8), switches).kernels([6.0, 30.0, 1e13]).annihilation.unwrap();
    for ((species, g, h), &value) in kernel.indexed_iter() {
        assert_eq!(value, kernel[[[1, 0, 3, 2, 4][species], h, g]]);
    }
    assert!(kernel[[0, 2, 5]] != kernel[[0, 5, 2]]);
}

#[test]
fn interpolated_kernels_match_computed_ones_in_any_order() {
    let spectrum = logarithmic(1.0, 300.0, 12);
    let energies = spectrum.energies();
    let [own, opposite] = electron_couplings(Species::Electron);
    let states = [[0.7, 8.3], [2.9, 3.1], [13.0, 210.0], [31.0, 77.0], [4.4, 0.02]];
    let [forward, backward] = [(); 2].map(|()| rates(&spectrum, bruenn()));
    let earlier: Vec<Kernels> =
        states.iter().rev().map(|state| backward.kernels([state[0], state[1], 0.0])).collect();
    for ([temperature, potential], earlier) in states.into_iter().zip(earlier.iter().rev()) {
        let kernels = forward.kernels([temperature, potential, 0.0]);
        assert_eq!(&kernels, earlier);
        let plasma = Plasma { temperature, potential };
        for (g, h) in (0..12).flat_map(|g| (0..g).map(move |h| (g, h))) {
            let combined = |parts: [f64; 2]| own * parts[0] + opposite * parts[1];
            let scattering =
                step_weight(g - h) * combined(plasma.scattering(energies[g], energies[h], Moment::Zeroth));
            let annihilation = combined(plasma.annihilation(energies[g], energies[h], Moment::Zeroth));
            assert_near(kernels.scattering.as_ref().unwrap()[[0, g, h]], scattering, 0.02);
            // Where a pair's energy is near μ, the logarithm of its blocking bends by up to ¼ in η, between
            // nodes that lie (η + 2)/12 apart.
            let bend = square((potential / temperature + 2.0) / 12.0) / 32.0;
            assert_near(kernels.annihilation.as_ref().unwrap()[[0, g, h]], annihilation, 0.02 + bend);
        }
    }
}

#[test]
fn first_moments_have_their_limits() {
    let mean_cosines = |kernel: &dyn Fn(Moment) -> [f64; 2]| {
        [0, 1].map(|part| kernel(Moment::First)[part] / kernel(Moment::Zeroth)[part])
    };
    // In a vacuum, pairs annihilate in proportion to (1 − cos θ)².
    let vacuum = Plasma { temperature: 0.01, potential: 0.0 };
    for cosine in mean_cosines(&|moment| vacuum.annihilation(7.0, 19.0, moment)) {
        assert_near(cosine, -0.5, 2e-3);
    }
    // A fast neutrino that keeps half its energy turns by 1 − cos θ = s / 2E². Weighted by its cross-section and
    // flux, that averages (3/2) ⟨ε²⟩ / ⟨ε⟩E, which is 6μ/5E in a cold gas.
    let cold = Plasma { temperature: 0.005, potential: 1.0 };
    assert_near(
        1.0 - mean_cosines(&|moment| cold.scattering(1000.0, 500.0, moment))[0],
        1.5 * 0.8 / 1000.0,
        0.02,
    );
}

#[test]
fn kernels_are_finite_at_every_extreme() {
    let rates = rates(&logarithmic(0.01, 1000.0, 6), NuclearRates { bremsstrahlung: true, ..bruenn() });
    for temperature in [0.0, 0.01, 1.0, 100.0, 1e4, f64::NAN] {
        for potential in [-1.0, 0.0, 0.5, 700.0, 1e9, f64::NAN] {
            let kernels = rates.kernels([temperature, potential, 2e15]);
            let values = kernels.scattering.iter().chain(&kernels.annihilation).flatten();
            assert!(
                values.into_iter().all(|value| value.is_finite() && *value >= 0.0),
                "{temperature}, {potential}"
            );
        }
    }
}

#[test]
fn bremsstrahlung_has_its_limits_and_the_known_emissivity() {
    assert_near(shape(0.0, 0.0), 1.0, 2e-3);
    assert_near(shape(1e4, 0.0), 2.0 * (PI / 1e4).sqrt(), 2e-3);
    // Far below the pion's mass the matrix element is a polynomial, with the thermal mean 80 / 3y².
    assert_near(shape(0.0, 1e5), 80.0 / 3.0 / 1e10, 5e-3);
    // Raffelt 1996: C_A² G² n Γ T⁵ / 40π⁴ ∫ x⁴ s(x) e⁻ˣ dx, with Γ = 8.6 MeV at 1e13 g/cm³ and 10 MeV.
    let (density, temperature) = (1e11, 10.0);
    let moment: f64 = panels(&[0.0, 3.0, 8.0, 16.0, 30.0])
        .map(|(x, width)| width * pow(x, 4.0) * exp(-x) * shape(x, 1.94))
        .sum();
    let natural =
        square(0.636 * 1.166e-11) * 462.7 * 0.086 * pow(temperature, 5.0) / (40.0 * pow(PI, 4.0)) * moment;
    let switches = NuclearRates { bremsstrahlung: true, ..NOTHING };
    let found = emissivity(&logarithmic(0.3, 300.0, 22), switches, [temperature, 0.0, density]);
    assert_near(found, natural * MEV * LIGHT_SPEED / pow(HBAR_C, 4.0), 0.02);
    // Burrows, Reddy & Thompson 2006 give 1.04e30 ζ ρ₁₄² T^5.5, and ζ of about a half for the pion's mass.
    let zeta = found / (1.04e30 * square(density / 1e14) * pow(temperature, 5.5));
    assert!((0.4..1.0).contains(&zeta), "{zeta}");
}

#[test]
fn only_dense_zones_and_those_full_of_pairs_have_kernel_inputs() {
    let matter = Composition { neutrons: 1.0, electron_potential: 12.0, ..Composition::default() };
    let density: Vec<f64> = (0..70).map(|zone| if zone % 69 == 0 { 1e12 } else { 1e6 }).collect();
    let inputs = |switches| {
        let mut inputs = vec![Some([0.0; 3]); 70];
        let temperature =
            std::array::from_fn::<_, 70, _>(|zone| if [1, 40].contains(&zone) { 0.2 } else { 2.0 });
        let zones = Zones { density: &density, temperature: &temperature, ye: &[0.1; 70] };
        Nuclear::new(Arc::new(Fixed(matter, 0.0)), &logarithmic(1.0, 9.0, 2), switches)
            .kernel_inputs(zones, &mut inputs);
        [inputs[0], inputs[1], inputs[40], inputs[69], inputs[2]]
    };
    let dense = Some([2.0, 12.0, 0.0]);
    assert_eq!(inputs(bruenn()), [dense, None, None, dense, dense]);
    assert_eq!(inputs(NuclearRates { bremsstrahlung: true, ..NOTHING })[3], Some([2.0, 12.0, 1e12]));
    assert_eq!(inputs(NOTHING), [None; 5]);
}
