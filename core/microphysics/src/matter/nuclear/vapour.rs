//! Matter without heavy nuclei: nucleons and alpha particles that fill space evenly.

use super::dual::Dual;
use super::force::{ALPHA_VOLUME, Isotherm};
use crate::math::{max, min, square};

/// Baryons in equilibrium, in either phase.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Baryons {
    /// MeV for each baryon.
    pub free_energy: f64,
    /// Mass fractions of free neutrons, free protons, alpha particles and heavy nuclei.
    pub fractions: [f64; 4],
    pub mass_number: f64,
    /// Z/A of the heavy nucleus.
    pub proton_share: f64,
}

/// Uniform matter of `density` baryons in a fm³.
///
/// The unknown is the log-odds that a nucleon of the scarcer kind is in an alpha particle. It comes in
/// as a guess and goes out as the solution.
pub(super) fn uniform(isotherm: Isotherm<'_>, density: f64, ye: f64, log_odds: &mut f64) -> Baryons {
    const LIMIT: f64 = 300.0;
    let scarcer = min(ye, 1.0 - ye);
    // Alpha particles may not fill more than half of space; in equilibrium they never come near that.
    let most_alphas = min(0.5 * scarcer * density, 0.5 / ALPHA_VOLUME);
    let spare = [1.0 - ye, ye].map(|share| max(0.0, share * density - 2.0 * most_alphas));
    let mut bracket = [-LIMIT, LIMIT];
    let mut iterations = 0;
    loop {
        let [unknown] = Dual::unknowns([*log_odds]);
        let (bound, free) = unknown.shares();
        let alphas = bound * most_alphas;
        let room = -alphas * ALPHA_VOLUME + 1.0;
        let unbound = spare.map(|spare| free * (2.0 * most_alphas) + spare);
        let nucleons = isotherm.nucleons(unbound.map(|count| (count / room).ln()));
        let excess = alphas.ln() - isotherm.ln_alphas(&nucleons);
        iterations += 1;
        let negligible = excess.value > 0.0 && bound.value < 1e-30;
        // The free energy's error is of second order in the excess.
        let converged = excess.value.abs() < 3e-3 && bound.value * square(excess.value) < 1e-10;
        let next = max(*log_odds - excess.value / excess.slopes[0], -100.0);
        if converged || negligible || iterations == 100 {
            let [neutron, proton] = nucleons.potentials.map(|potential| potential.value);
            let alpha_term = alphas.value * isotherm.heat.temperature * (excess.value - 1.0);
            let [neutrons, protons] = unbound.map(|count| count.value / density);
            return Baryons {
                free_energy: (1.0 - ye) * neutron
                    + ye * proton
                    + (alpha_term - nucleons.pressure.value) / density,
                fractions: [neutrons, protons, 4.0 * alphas.value / density, 0.0],
                mass_number: 0.0,
                proton_share: ye,
            };
        }
        bracket[usize::from(excess.value > 0.0)] = *log_odds;
        let inside = bracket[0] < next && next < bracket[1];
        *log_odds = if inside { next } else { 0.5 * (bracket[0] + bracket[1]) };
    }
}
