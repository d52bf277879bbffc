//! An equation of state given as formulas.

use super::{BATCH, EquationOfState, Thermo, Zones};
use crate::formula::{Binding, Formula, Variable};

/// Pressure and internal energy (erg/cm³) as formulas of density, temperature and Ye.
#[derive(Clone, Debug)]
pub struct FormulaMatter {
    pub pressure: Formula,
    pub internal_energy: Formula,
    pub potential: Formula,
}

/// A formula's value, then its derivatives by density, temperature and Ye, in up to [`BATCH`] zones.
fn differentiate(formula: &Formula, zones: Zones<'_>) -> [[f64; BATCH]; 4] {
    /// The relative step at which a centred difference is most accurate.
    const STEP: f64 = 6e-6;
    let count = zones.density.len();
    let inputs = [
        (Variable::Density, zones.density),
        (Variable::Temperature, zones.temperature),
        (Variable::Ye, zones.ye),
    ];
    let bindings = || inputs.map(|(variable, values)| (variable, Binding::Each(values)));
    let mut results = [[0.0; BATCH]; 4];
    formula.evaluate(&bindings(), &mut results[0][..count]);
    for (which, &(variable, values)) in inputs.iter().enumerate().filter(|(_, input)| formula.uses(input.0)) {
        let [(low, below), (high, above)] = [-STEP, STEP].map(|step| {
            let (mut moved, mut result) = ([0.0; BATCH], [0.0; BATCH]);
            for (moved, &value) in moved.iter_mut().zip(values) {
                let from_zero = crate::math::max(step * STEP * STEP, 0.0);
                *moved = if value == 0.0 { from_zero } else { value * (1.0 + step) };
            }
            let mut bindings = bindings();
            bindings[which] = (variable, Binding::Each(&moved[..count]));
            formula.evaluate(&bindings, &mut result[..count]);
            (moved, result)
        });
        for n in 0..count {
            results[which + 1][n] = (above[n] - below[n]) / (high[n] - low[n]);
        }
    }
    results
}

/// Sets the neutrinos' chemical potential and its derivatives from a formula.
pub(super) fn fill_potentials(potential: &Formula, zones: Zones<'_>, states: &mut [Thermo]) {
    if ![Variable::Density, Variable::Temperature, Variable::Ye]
        .into_iter()
        .any(|variable| potential.uses(variable))
    {
        let value = potential.value(&[]);
        return states.iter_mut().for_each(|state| state.potential = value);
    }
    for (zones, states) in zones.batches().zip(states.chunks_mut(BATCH)) {
        let [value, _, by_temperature, by_ye] = differentiate(potential, zones);
        for (n, state) in states.iter_mut().enumerate() {
            state.potential = value[n];
            state.potential_by_temperature = by_temperature[n];
            state.potential_by_ye = by_ye[n];
        }
    }
}

impl EquationOfState for FormulaMatter {
    fn states(&self, zones: Zones<'_>, states: &mut [Thermo]) {
        for (zones, states) in zones.batches().zip(states.chunks_mut(BATCH)) {
            let (pressure, energy) =
                (differentiate(&self.pressure, zones), differentiate(&self.internal_energy, zones));
            for (n, state) in states.iter_mut().enumerate() {
                let volume = 1.0 / zones.density[n];
                *state = Thermo {
                    pressure: pressure[0][n],
                    pressure_by_density: pressure[1][n],
                    pressure_by_temperature: pressure[2][n],
                    energy: energy[0][n] * volume,
                    energy_by_density: (energy[1][n] - energy[0][n] * volume) * volume,
                    energy_by_temperature: energy[2][n] * volume,
                    energy_by_ye: energy[3][n] * volume,
                    ..Thermo::default()
                };
            }
        }
        fill_potentials(&self.potential, zones, states);
    }
}
