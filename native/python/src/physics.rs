//! A problem's matter and rates, at states that Python gives.

use crate::convert::{Doubles, InputError, raised};
use nurad::embed;
use nurad_core::Model;
use nurad_core::matter::{Composition, Domain, Thermo, Zones, sound_speed_squared};
use nurad_core::problem::Opacity;
use pyo3::prelude::*;
use std::sync::Arc;

/// A quantity's name, its units and its values.
type Column = (&'static str, &'static str, Doubles);

#[pyclass(frozen, module = "nurad._native")]
pub struct Physics(Arc<Model>);

/// Calls `evaluate` without the GIL, on the zones that have these densities, temperatures and values of Ye.
fn at<T: Send>(py: Python<'_>, states: [&[u8]; 3], evaluate: impl FnOnce(Zones<'_>) -> T + Send) -> T {
    let [density, temperature, ye] = &states.map(|bytes| Doubles::from_bytes(bytes).0);
    py.detach(|| evaluate(Zones { density, temperature, ye }))
}

#[pymethods]
impl Physics {
    #[new]
    fn new(py: Python<'_>, problem: &str, settings: Vec<String>) -> PyResult<Self> {
        py.detach(|| embed::model(problem, &settings)).map(Self).map_err(raised)
    }

    /// The ranges of density, temperature and Ye.
    fn domain(&self) -> [[f64; 2]; 3] {
        let Domain { density, temperature, ye } = self.0.equation_of_state().domain();
        [density, temperature, ye]
    }

    fn warnings(&self) -> Vec<String> {
        self.0.equation_of_state().warnings().to_vec()
    }

    fn matter(&self, py: Python<'_>, density: &[u8], temperature: &[u8], ye: &[u8]) -> Vec<Column> {
        at(py, [density, temperature, ye], |zones| {
            let (eos, count) = (self.0.equation_of_state(), zones.density.len());
            let (mut states, mut matter) =
                (vec![Thermo::default(); count], vec![Composition::default(); count]);
            eos.states(zones, &mut states);
            eos.compositions(zones, &mut matter);
            let each = |value: &dyn Fn(usize) -> f64| Doubles((0..count).map(value).collect());
            let mut columns = vec![
                ("pressure", "erg/cm**3", each(&|n| states[n].pressure)),
                ("specific_energy", "erg/g", each(&|n| states[n].energy)),
                ("heat_capacity", "erg/g/MeV", each(&|n| states[n].energy_by_temperature)),
                ("sound_speed", "cm/s", each(&|n| sound_speed_squared(zones.density[n], &states[n]).sqrt())),
            ];
            if self.0.problem().eos.is_nuclear() {
                columns.extend([
                    ("entropy", "dimensionless", each(&|n| states[n].entropy)),
                    ("neutrino_potential", "MeV", each(&|n| states[n].potential)),
                    ("electron_potential", "MeV", each(&|n| matter[n].electron_potential)),
                    ("neutrons", "dimensionless", each(&|n| matter[n].neutrons)),
                    ("protons", "dimensionless", each(&|n| matter[n].protons)),
                    ("alphas", "dimensionless", each(&|n| matter[n].alphas)),
                    ("nuclei", "dimensionless", each(&|n| matter[n].nuclei)),
                    ("mass_number", "dimensionless", each(&|n| matter[n].mass_number)),
                    ("charge", "dimensionless", each(&|n| matter[n].charge)),
                ]);
            }
            columns
        })
    }

    /// The names of the species, and the groups' energies and edges.
    fn spectrum(&self) -> PyResult<(Vec<&'static str>, Doubles, Doubles)> {
        // Formulas may depend on the place and the time, and so are not among the model's rates.
        let spectrum = self
            .0
            .spectrum()
            .filter(|_| !matches!(self.0.problem().opacity, Opacity::Formula { .. } | Opacity::Stellar));
        let spectrum = spectrum.ok_or_else(|| {
            InputError::new_err(
                "only a problem with [radiation] and an `opacity.kind` of \"nuclear\" or \"table\" has rates",
            )
        })?;
        let species = spectrum.species().iter().map(|species| species.name()).collect();
        Ok((species, Doubles(spectrum.energies().into()), Doubles(spectrum.edges().into())))
    }

    /// Absorption and scattering, for each zone, species and group.
    fn opacities(&self, py: Python<'_>, density: &[u8], temperature: &[u8], ye: &[u8]) -> [Doubles; 2] {
        at(py, [density, temperature, ye], |zones| {
            let length = zones.density.len() * self.0.spectrum().map_or(0, |spectrum| spectrum.channels());
            let (mut absorption, mut scattering) = (vec![0.0; length], vec![0.0; length]);
            self.0.rates().inspect(|rates| rates.opacities(zones, &mut absorption, &mut scattering));
            [absorption, scattering].map(Doubles)
        })
    }
}
