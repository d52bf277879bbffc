//! Shell-model captures, the many-body correction and mean fields.

use super::*;
use crate::constants::{ATOMIC_MASS, LIGHT_SPEED};
use crate::math::exp;
use crate::matter::state_at;

#[test]
fn a_nucleus_captures_at_langankes_rate() {
    // The closed form in Fermi integrals gives 903.7/s at T = 1, Q = −10 and μe = 20 MeV, with ΔE = 2.5 MeV.
    let matter = Composition {
        nuclei: 1.0,
        mass_number: 60.0,
        charge: 26.0,
        electron_potential: 20.0,
        ..Composition::default()
    };
    let (targets, spectrum) = (Targets::new(1e10, 1.0, 10.0, 0.0, &matter), logarithmic(0.05, 60.0, 400));
    let mut opacity = vec![0.0; spectrum.groups()];
    shell_model::add_captures(&targets, 2.5, spectrum.energies(), &mut opacity);
    let emitted = |g: usize| {
        LIGHT_SPEED * opacity[g] * spectrum.states()[g] / (1.0 + exp(spectrum.energies()[g] - 10.0))
    };
    assert_near((0..spectrum.groups()).map(emitted).sum::<f64>() / targets.nuclei, 903.7, 5e-4);
}

#[test]
fn correlations_scale_the_axial_part_as_horowitz_et_al_fitted() {
    let matter = Composition { neutrons: 0.9, protons: 0.1, ..Composition::default() };
    let targets = Targets::new(1e36 * ATOMIC_MASS, 5.0, 0.0, 0.0, &matter);
    let axial = 5.0 * 1.2724 * 1.2724;
    assert_near(elastic::correlated(&targets)[0], 0.9e36 * (1.0 + axial * 0.8325) / (1.0 + axial), 1e-4);
}

#[test]
fn mean_fields_shift_the_leptons_energy_and_leave_equilibrium_alone() {
    let (eos, spectrum) = (Arc::new(crate::matter::Nuclear::sfho()), logarithmic(2.0, 200.0, 20));
    let zones = Zones { density: &[2e13], temperature: &[8.0], ye: &[0.1] };
    let [without, with] = [false, true].map(|mean_fields| {
        let rates = Nuclear::new(
            eos.clone(),
            &spectrum,
            NuclearRates { nucleon_captures: true, mean_fields, ..NOTHING },
        );
        let [mut absorption, mut scattering] = [(); 2].map(|()| vec![0.0; spectrum.channels()]);
        rates.opacities(zones, &mut absorption, &mut scattering);
        absorption
    });
    assert!(with[8] > 1.2 * without[8] && with[28] < 0.8 * without[28], "{with:?}, {without:?}");

    // Capture over absorption is Boltzmann's factor at the matter's own neutrino potential.
    let (mut matter, potential) = ([Composition::default()], state_at(&*eos, 2e13, 8.0, 0.1).potential);
    eos.compositions(zones, &mut matter);
    let fields = eos.potential_difference(2e13, &matter[0]);
    let [neutrons, protons] = Targets::new(2e13, 8.0, potential, fields, &matter[0]).absorbers;
    let electron = 15.0 + couplings::MASS_DIFFERENCE + fields;
    assert_near(
        protons / neutrons * exp((matter[0].electron_potential - electron) / 8.0),
        exp((potential - 15.0) / 8.0),
        1e-10,
    );
}
