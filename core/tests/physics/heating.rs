//! `hydro.heating` and `hydro.density_floor`.

use crate::built_in::{dataset, history, watch, written};
use nurad_core::math::{exp, pow};

const BOX: &str =
    "grid.x1={ max = 1e12, zones = 4 }; initial={ density = 2, internal_energy = 3 }; time.end=2";

#[test]
fn cooling_sets_its_own_step_and_follows_its_exact_curve() {
    // The energy is 1.5 ρT/m_u, so this is de/dt = −2e. Sound would allow a single step.
    for frozen in ["", "hydro.enabled=false"] {
        let cooling = "hydro.heating=-3 * density * temperature * 1.602176634e-6 / m_u";
        let mut end = watch(written(&format!("{BOX}; {cooling}; {frozen}")), |_| {});
        let energy = dataset(&end, "gas/internal_energy")[[0, 0]];
        assert!((energy / (3.0 * exp(-4.0)) - 1.0).abs() < 3e-3, "{energy}");
        assert!(history(&mut end, "energy_error").abs() < 1e-13 && end.warnings().is_empty());
    }
}

#[test]
fn a_pulse_of_heat_is_not_stepped_over() {
    let pulse = "hydro.heating=100 * exp(-((t - 1.3) / 0.02)^2)";
    let gain =
        dataset(&watch(written(&format!("{BOX}; {pulse}")), |_| {}), "gas/internal_energy")[[0, 0]] - 3.0;
    assert!((gain / (2.0 * std::f64::consts::PI.sqrt()) - 1.0).abs() < 1e-3, "{gain}");
}

#[test]
fn a_bomb_in_cold_gas_makes_sedovs_blast_and_gives_back_its_energy() {
    // Kamm & Timmes: 0.851072 erg put the shock at 1 cm after 1 s.
    let mut end = watch(
        written(
            "grid={ geometry = 'spherical', x1 = { max = 1.2, zones = 120 } }; eos.gamma=1.4; time.end=1;
            initial={ density = 1, pressure = 1e-9 };
            hydro.heating=if(x1 < 0.05, 0.851072 / (4 / 3 * pi * 0.05^3) * exp(-t / 0.002) / 0.002, 0)",
        ),
        |_| {},
    );
    let densest =
        dataset(&end, "gas/density").iter().enumerate().max_by(|a, b| a.1.total_cmp(b.1)).unwrap().0;
    assert!((end.model().centres(0)[densest] - pow(0.998, 0.4)).abs() < 0.025, "{densest}");
    let energies = ["source_energy", "explosion_energy"].map(|column| history(&mut end, column));
    assert!(energies.iter().all(|energy| (energy / 0.851072 - 1.0).abs() < 0.02), "{energies:?}");
}

#[test]
fn the_density_floor_holds_and_is_counted_booked_and_warned_of() {
    let apart =
        "grid.x1={ min = -1, max = 1, zones = 100 }; time.end=0.1; gravity={ kind = 'uniform', g1 = -1 };
        initial={ density = 1, pressure = 0.4, v1 = 'if(x1 < 0, -3, 3)' }";
    let thinnest = |run: &_| dataset(run, "gas/density").fold(1.0f64, |least, &density| least.min(density));
    assert!(thinnest(&watch(written(apart), |_| {})) < 0.1);
    let mut end =
        watch(written(&format!("{apart}; hydro.density_floor=0.2")), |run| assert!(thinnest(run) >= 0.2));
    assert!((history(&mut end, "mass") - history(&mut end, "floor_mass") - 2.0).abs() < 1e-13);
    let summary = end.summary();
    assert!(
        summary.floors > 0 && summary.lepton_error.abs() < 1e-13 && summary.energy_error.abs() < 1e-10,
        "{summary:?}"
    );
    assert!(summary.warnings.len() == 1 && summary.warnings[0].contains("density floor"), "{summary:?}");
}
