//! Neutrinos outside a point mass, where the lapse is α² = 1 − 2GM/rc².

use crate::built_in::{dataset, history, watch, written};
use nurad_core::Simulation;
use nurad_core::constants::LIGHT_SPEED;
use nurad_core::math::{cos, exp, ln, square};
use nurad_core::problem::Problem;

/// Still, thin gas from 20 to 200 km, around a mass whose lapse at 20 km is 0.84.
const AROUND_A_MASS: &str = r#"
    parameters = { horizon = "6 * km", lapse = "sqrt(1 - horizon / x1)", inner = "sqrt(1 - 6 / 20)" }
    grid = { geometry = "spherical", x1 = { min = "20 * km", max = "200 * km", zones = 120, ratio = 1.02 } }
    gravity = { kind = "monopole", relativistic = true, central_mass = "horizon * c^2 / (2 * G)" }
    hydro.enabled = false
    initial = { density = 1e-6, temperature = 1e-6 }
    opacity = { absorption = 0, scattering = 0 }
    output.luminosity_radius = "150 * km"
    time.end = 0.01

    [radiation]
    particles = "neutrinos"
    flavors = 1
    groups = { min = 1, max = 200, count = 24 }
    coupling = "none"
    redshift = true
"#;

fn run(overrides: &[&str]) -> Simulation {
    let overrides: Vec<String> = overrides.iter().map(|one| one.to_string()).collect();
    watch(Problem::parse(AROUND_A_MASS, &overrides).unwrap(), |_| {})
}

#[test]
fn a_star_in_thermal_equilibrium_has_no_flux() {
    // The gas is a bath with Tα and μα constant. Its heat adds 1% to its weight, but nothing to the lapse.
    let flux = |groups: &str, redshift: bool| {
        let simulation = run(&[
            "eos={ mean_molecular_weight = 1, neutrino_potential = '6 * temperature' }",
            "initial.temperature=4 / lapse",
            "opacity={ absorption = 1e-6, scattering = 1e-5 }",
            &format!("radiation.groups={groups}"),
            &format!("radiation.redshift={redshift}"),
        ]);
        let (flux, energy) = (dataset(&simulation, "flux/nue"), dataset(&simulation, "radiation/nue"));
        flux.abs().iter().fold(0.0, |most: f64, flux| most.max(*flux))
            / (LIGHT_SPEED * energy.mean().unwrap())
    };
    for groups in ["{ min = 1, max = 200, count = 12 }", "grey"] {
        // What is left is the potential's own error of truncation.
        let (with, without) = (flux(groups, true), flux(groups, false));
        assert!(with < 1e-3 * without && without > 1e-3, "{with:e} and {without:e} for {groups}");
    }
}

#[test]
fn a_streaming_spectrum_shifts_by_the_lapse_and_keeps_its_number() {
    let source = "boundaries={ x1_min.radiation.incoming_flux = '1e30 * energy^3 * exp(-energy / 4)', x1_max.radiation = 'free-streaming' }";
    // The exact answer is a steady state, and the ripples behind the light front take about 50 crossings to fade.
    let mut simulation = run(&[source, "opacity.scattering=1e-12", "initial.radiation=0", "time.end=0.05"]);
    let (model, flux) = (simulation.model().clone(), dataset(&simulation, "flux/nue"));
    let far_away = |face: usize| {
        let (radius, energies) = (model.faces(0)[face], model.spectrum().unwrap().energies());
        let lapse = (1.0 - 6e5 / radius).sqrt();
        let sum = |per: &dyn Fn(usize) -> f64| {
            (0..24)
                .map(|g| 4.0 * std::f64::consts::PI * radius * radius * flux[[0, face, g]] * per(g))
                .sum::<f64>()
        };
        [lapse * sum(&|g| 1.0 / energies[g]), lapse * lapse * sum(&|_| 1.0)]
    };
    let [number, luminosity] = far_away(0);
    for face in [10, 60, 120] {
        let [own_number, own] = far_away(face);
        assert!(
            (own_number / number - 1.0).abs() < 1e-4 && (own / luminosity - 1.0).abs() < 2e-3,
            "{own_number:e}, {own:e} for {number:e}, {luminosity:e}"
        );
    }
    // The source's particles have a mean energy of 3T.
    let mean = history(&mut simulation, "observed_mean_energy_nue");
    assert!((mean / (12.0 * 0.7_f64.sqrt()) - 1.0).abs() < 0.005, "{mean}");
    assert!((history(&mut simulation, "observed_luminosity_nue") / luminosity - 1.0).abs() < 2e-3);
    let (lost, drift) =
        (history(&mut simulation, "redshift_energy"), history(&mut simulation, "energy_drift"));
    assert!(lost > 0.0 && drift.abs() < 1e-3 * lost, "{drift:e} of {lost:e}");
}

#[test]
fn sound_is_slower_by_the_lapse_if_the_gas_has_time_dilation() {
    // A standing wave in a shell too thin to feel its weight.
    let speed = |dilated: bool| {
        let keys = format!(
            "grid={{ geometry = 'spherical', x1 = {{ min = 2e6, max = '2e6 + 1', zones = 64 }} }}
            ; gravity={{ kind = 'monopole', relativistic = true, central_mass = '6 * km * c^2 / (2 * G)' }}
            ; eos.gamma=1.5; initial={{ density = 1, pressure = '1e20 / 1.5', v1 = '1e7 * sin(pi * (x1 - 2e6))' }}
            ; hydro.time_dilation={dilated}; time.end=4e-11"
        );
        let mut simulation = watch(written(&keys), |_| {});
        let lapse = exp(dataset(&simulation, "gas/potential")[[0, 32]] / square(LIGHT_SPEED));
        let swing = dataset(&simulation, "gas/v1")[[0, 32]] / 1e7;
        let counted = if dilated { history(&mut simulation, "dilation_energy").abs() } else { 1e27 };
        assert!(history(&mut simulation, "energy_drift").abs() < 1e-4 * counted);
        (swing, lapse)
    };
    let ((plain, _), (slowed, lapse)) = (speed(false), speed(true));
    let phase = std::f64::consts::PI * 1e10 * 4e-11;
    assert!(
        lapse < 0.85 && (plain - cos(phase)).abs() < 2e-3 && (slowed - cos(lapse * phase)).abs() < 2e-3,
        "{plain}, {slowed}, {lapse}"
    );
}

#[test]
fn trapped_radiation_weighs_on_falling_gas_and_keeps_its_entropy() {
    // E is uniform, so the gas bears all of its weight, (4/3) E ∇ln α.
    let (energy, density, time) = (1e28, 1e10, 1e-6);
    for transport in ["two-moment", "diffusion"] {
        let [pushed, free] = [true, false].map(|force| {
            let keys = format!(
                "grid={{ geometry = 'spherical', x1 = {{ min = 2e6, max = 2.1e6, zones = 32 }} }}
                ; gravity={{ kind = 'monopole', relativistic = true, central_mass = '6 * km * c^2 / (2 * G)' }}
                ; initial={{ density = {density:e}, pressure = 1e28, radiation = {energy:e} }}
                ; opacity={{ absorption = 0, scattering = 0.1 }}; time={{ end = {time:e}, step = 2e-8 }}
                ; radiation={{ particles = 'photons', coupling = 'none', transport = '{transport}', force = {force} }}"
            );
            watch(written(&keys), |_| {})
        });
        let middle = |simulation: &Simulation, path: &str| dataset(simulation, path)[[0, 16]];
        let potential = dataset(&pushed, "gas/potential");
        let weight =
            4.0 / 3.0 * (potential[[0, 16]] - potential[[0, 15]]) / (square(LIGHT_SPEED) * 1e5 / 32.0);
        let speed = middle(&pushed, "gas/v1");
        let force = (speed - middle(&free, "gas/v1")) * density / time;
        // Two moments start with no flux, and so lose the first half step's push: 1%.
        assert!((force / (-weight * energy) - 1.0).abs() < 0.015, "{force:e} by {transport}");
        let gain = ln(dataset(&pushed, "radiation/photons")[[0, 16, 0]] / energy)
            - 4.0 / 3.0 * ln(middle(&pushed, "gas/density") / density);
        assert!((gain / (weight * 0.5 * speed * time)).abs() < 0.01, "{gain:e} by {transport}");
    }
}
