//! Finding the states of a table that no matter could have.

use std::f64::consts::LN_10;

use super::{MOST_GRUENEISEN, Numbers, Tabulated};
use crate::constants::LIGHT_SPEED;
use crate::math::{exp, max, min, square};

/// A smaller fall in log₁₀ P may be the rounding of a table in single precision, where P is flat.
const LEAST_FALL: f64 = 1e-5;
/// The speed of sound allowed, over that of light. Skyrme matter passes light by a few per cent in the last
/// intervals of a table, at ten times nuclear density, where no star is stable.
const FASTEST_SOUND: f64 = 1.05;
/// Below this log₁₀(P/ρ), sound could outrun light only with an adiabatic index of about a thousand.
const LEAST_RELATIVISTIC: f64 = 18.0;

/// The state at an index of a field, in words.
pub(super) fn place(axes: &[Vec<f64>; 3], index: usize) -> String {
    let [densities, temperatures, yes] = axes;
    let row = index / densities.len();
    let density = exp(LN_10 * densities[index % densities.len()]);
    let temperature = exp(LN_10 * temperatures[row % temperatures.len()]);
    format!("{density:.3e} g/cm³, {temperature:.3e} MeV and Ye = {:.3}", yes[row / temperatures.len()])
}

impl Tabulated {
    /// Says where the pressure falls with density, and where sound is faster than light.
    pub(super) fn unphysical_states(&self) -> impl Iterator<Item = String> + use<> {
        let pressures = self.log_pressure.numbers();
        let unstable = self.find("the pressure falls with density", |node| {
            pressures.get(node + 1) < pressures.get(node) - LEAST_FALL
        });
        let acausal = self.find("sound is faster than light (acausal)", |node| self.is_acausal(node));
        unstable.into_iter().chain(acausal)
    }

    /// Describes the intervals of density that have a `defect`. `has_it` is given each one's lower node.
    fn find(&self, defect: &str, has_it: impl Fn(usize) -> bool) -> Option<String> {
        let densities = self.axes[0].len();
        let rows = (0..self.log_pressure.values().len()).step_by(densities);
        let mut found = rows.flat_map(|row| row..row + densities - 1).filter(|&node| has_it(node));
        let first = found.next()?;
        let (mut count, mut thinnest, mut densest) = (1, first, first % densities);
        for node in found {
            count += 1;
            thinnest = if node % densities < thinnest % densities { node } else { thinnest };
            densest = densest.max(node % densities);
        }
        Some(format!(
            "{defect} at {count} point{}, starting from {}, and at none above {:.3e} g/cm³",
            if count == 1 { "" } else { "s" },
            place(&self.axes, thinnest),
            exp(LN_10 * self.axes[0][densest + 1])
        ))
    }

    /// Whether sound is too fast midway from a node to the next denser. Over c², the square of its speed is
    /// ∂P/∂ρ at fixed entropy over the enthalpy c² + ε + P/ρ.
    fn is_acausal(&self, node: usize) -> bool {
        let [densities, temperatures, _] = &self.axes;
        let [pressures, energies] = [&self.log_pressure, &self.log_energy].map(|field| field.numbers());
        let (column, row) = (node % densities.len(), node / densities.len() % temperatures.len());
        let midway = |field: Numbers<'_>, node: usize| 0.5 * (field.get(node) + field.get(node + 1));
        let log_flow_work = midway(pressures, node) - 0.5 * (densities[column] + densities[column + 1]);
        if log_flow_work < LEAST_RELATIVISTIC {
            return false;
        }
        let (flow_work, shifted) = (exp(LN_10 * log_flow_work), exp(LN_10 * midway(energies, node)));
        let by_density = |field: Numbers<'_>| {
            (field.get(node + 1) - field.get(node)) / (densities[column + 1] - densities[column])
        };
        let colder = if row + 1 < temperatures.len() { node } else { node - densities.len() };
        let on_heating = |field| midway(field, colder + densities.len()) - midway(field, colder);
        let grueneisen = flow_work * on_heating(pressures) / (shifted * on_heating(energies));
        let thermal = max(min(grueneisen, MOST_GRUENEISEN), -MOST_GRUENEISEN)
            * (flow_work - shifted * by_density(energies));
        let enthalpy = square(LIGHT_SPEED) + shifted - self.energy_shift + flow_work;
        flow_work * by_density(pressures) + max(thermal, 0.0) > square(FASTEST_SOUND) * enthalpy
    }
}
