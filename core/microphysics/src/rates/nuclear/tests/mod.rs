//! The built-in rates against limits, published figures and integrals done another way.

mod kernels;
mod modern;
mod opacities;

use super::*;
use crate::rates::bruenn;

const SPECIES: [Species; 5] = [
    Species::Electron,
    Species::AntiElectron,
    Species::Muon,
    Species::AntiMuon,
    Species::Heavy { flavors: 2 },
];

const NOTHING: NuclearRates = NuclearRates {
    nucleon_captures: false,
    nucleus_captures: false,
    nucleon_scattering: false,
    nucleon_recoil: false,
    nucleus_scattering: false,
    electron_scattering: false,
    pairs: false,
    bremsstrahlung: false,
    ion_correlations: false,
    weak_magnetism: false,
    shell_model_captures: false,
    many_body: false,
    mean_fields: false,
};

/// 4G²mₑ²/π, cm².
const SIGMA_ZERO: f64 = 1.761e-44;

/// Matter of one composition and one μn − μp, rest masses included, whatever its state.
#[derive(Clone, Copy)]
struct Fixed(Composition, f64);

impl From<Composition> for Fixed {
    fn from(composition: Composition) -> Self {
        Self(composition, 0.0)
    }
}

impl EquationOfState for Fixed {
    fn states(&self, _: Zones<'_>, states: &mut [Thermo]) {
        let potential = self.0.electron_potential - self.1;
        states.fill(Thermo { potential, ..Thermo::default() });
    }

    fn compositions(&self, _: Zones<'_>, compositions: &mut [Composition]) {
        compositions.fill(self.0);
    }
}

fn logarithmic(low: f64, high: f64, groups: usize) -> Spectrum {
    let edge = |index| low * crate::math::pow(high / low, index as f64 / groups as f64);
    Spectrum::new(SPECIES.to_vec(), Some((0..=groups).map(edge).collect()))
}

#[track_caller]
fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!(
        (found / expected - 1.0).abs() <= tolerance,
        "{found:e} is not within {tolerance} of {expected:e}"
    );
}
