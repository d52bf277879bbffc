//! Equations of state in the table format of stellarcollapse.org (O'Connor & Ott 2010).
//!
//! Fields have shape (Ye, T, ρ) and are trilinear in Ye, log T and log ρ, as the format's other readers take
//! them. Derivatives are those of the interpolant, so the table's own, often defective, are never read.

mod array;
mod export;
mod load;
mod physical;

use std::array::from_fn;
use std::f64::consts::{LN_10, LOG10_E};

use self::array::Numbers;
pub use self::array::TableArray;
use super::{Composition, Domain, EquationOfState, Thermo, Zones};
use crate::math::{exp, ln, max, min};

/// The largest (∂P/∂T) / (ρ ∂ε/∂T) reported. Real matter stays below 2; where a table's energy is all but
/// flat, the ratio would give an absurd speed of sound.
const MOST_GRUENEISEN: f64 = 4.0;

/// What is wrong with a table, or with a request for one.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct TableError(String);

/// An equation of state that interpolates a stellarcollapse.org table.
pub struct Tabulated {
    /// log₁₀ ρ, log₁₀ T and Ye.
    axes: [Vec<f64>; 3],
    energy_shift: f64,
    log_pressure: TableArray,
    log_energy: TableArray,
    entropy: TableArray,
    electron_potential: TableArray,
    nucleon_potential_difference: TableArray,
    /// Of neutrons, protons, alpha particles and heavy nuclei.
    fractions: [TableArray; 4],
    mass_number: TableArray,
    charge: TableArray,
    warnings: Vec<String>,
}

/// A zone's place among eight nodes. Axes are in the order ρ, T, Ye.
struct Cell {
    corners: [usize; 8],
    shares: [f64; 3],
    inverse_widths: [f64; 3],
}

/// The interval that holds `value`, or the nearest. The first guess is right if the axis is even.
fn locate(axis: &[f64], value: f64) -> usize {
    let last = axis.len() - 2;
    let guess = (((value - axis[0]) / (axis[last + 1] - axis[0]) * (last + 1) as f64) as usize).min(last);
    if (axis[guess]..=axis[guess + 1]).contains(&value) {
        guess
    } else {
        axis[1..=last].partition_point(|&node| node <= value)
    }
}

impl Cell {
    fn new(axes: &[Vec<f64>; 3], zones: Zones<'_>, zone: usize) -> Self {
        let place =
            [LOG10_E * ln(zones.density[zone]), LOG10_E * ln(zones.temperature[zone]), zones.ye[zone]];
        let first: [usize; 3] = from_fn(|axis| locate(&axes[axis], place[axis]));
        let inverse_widths = from_fn(|axis| 1.0 / (axes[axis][first[axis] + 1] - axes[axis][first[axis]]));
        let share = |axis: usize| (place[axis] - axes[axis][first[axis]]) * inverse_widths[axis];
        let corner = |n: usize| {
            ((first[2] + n / 4) * axes[1].len() + first[1] + n / 2 % 2) * axes[0].len() + first[0] + n % 2
        };
        Self {
            corners: from_fn(corner),
            shares: from_fn(|axis| min(max(share(axis), 0.0), 1.0)),
            inverse_widths,
        }
    }

    #[inline(always)]
    fn gather(&self, field: Numbers<'_>) -> [f64; 8] {
        from_fn(|n| field.get(self.corners[n]))
    }

    /// The interpolant of these corner values, and its slope along each axis.
    #[inline(always)]
    fn interpolate(&self, values: [f64; 8]) -> (f64, [f64; 3]) {
        let [x, y, z] = self.shares;
        let rises: [f64; 4] = from_fn(|n| values[2 * n + 1] - values[2 * n]);
        let edges: [f64; 4] = from_fn(|n| values[2 * n] + x * rises[n]);
        let mix = |low: f64, high: f64, share: f64| low + share * (high - low);
        let faces = |[a, b, c, d]: [f64; 4]| (mix(a, b, y), mix(c, d, y));
        let ((low, high), (low_rise, high_rise)) = (faces(edges), faces(rises));
        let rise =
            [mix(low_rise, high_rise, z), mix(edges[1] - edges[0], edges[3] - edges[2], z), high - low];
        (mix(low, high, z), from_fn(|axis| rise[axis] * self.inverse_widths[axis]))
    }

    fn value(&self, field: &TableArray) -> f64 {
        self.interpolate(self.gather(field.numbers())).0
    }

    /// A free nucleon's fraction can change tenfold across a cell, and captures are proportional to it, so
    /// its logarithm is interpolated wherever it has one.
    fn geometric(&self, field: &TableArray) -> f64 {
        let values = self.gather(field.numbers());
        if values.iter().all(|&value| value > 0.0) {
            exp(self.interpolate(from_fn(|n| ln(values[n]))).0)
        } else {
            self.interpolate(values).0
        }
    }
}

impl EquationOfState for Tabulated {
    fn states(&self, zones: Zones<'_>, states: &mut [Thermo]) {
        let [pressures, energies, entropies] =
            [&self.log_pressure, &self.log_energy, &self.entropy].map(TableArray::numbers);
        let potentials =
            [&self.electron_potential, &self.nucleon_potential_difference].map(TableArray::numbers);
        for (zone, state) in states.iter_mut().enumerate() {
            let cell = Cell::new(&self.axes, zones, zone);
            let (density, temperature) = (zones.density[zone], zones.temperature[zone]);
            let (log_pressure, pressure_slopes) = cell.interpolate(cell.gather(pressures));
            let (log_energy, energy_slopes) = cell.interpolate(cell.gather(energies));
            let [electron, nucleons] = [cell.gather(potentials[0]), cell.gather(potentials[1])];
            let (potential, potential_slopes) = cell.interpolate(from_fn(|n| electron[n] - nucleons[n]));
            let (pressure, shifted) = (exp(LN_10 * log_pressure), exp(LN_10 * log_energy));
            let energy_by_temperature = shifted * energy_slopes[1] / temperature;
            let most = MOST_GRUENEISEN * density * energy_by_temperature;
            *state = Thermo {
                pressure,
                pressure_by_density: pressure * pressure_slopes[0] / density,
                pressure_by_temperature: max(min(pressure * pressure_slopes[1] / temperature, most), -most),
                energy: shifted - self.energy_shift,
                energy_by_density: shifted * energy_slopes[0] / density,
                energy_by_temperature,
                energy_by_ye: LN_10 * shifted * energy_slopes[2],
                entropy: cell.interpolate(cell.gather(entropies)).0,
                potential,
                potential_by_temperature: LOG10_E * potential_slopes[1] / temperature,
                potential_by_ye: potential_slopes[2],
            };
        }
    }

    fn warnings(&self) -> &[String] {
        &self.warnings
    }

    fn domain(&self) -> Domain {
        let ends = |axis: usize| [self.axes[axis][0], self.axes[axis][self.axes[axis].len() - 1]];
        // Widened by rounding error, so that the edge itself is inside however it was computed.
        let powers =
            |[low, high]: [f64; 2]| [exp(LN_10 * low) * (1.0 - 1e-13), exp(LN_10 * high) * (1.0 + 1e-13)];
        Domain { density: powers(ends(0)), temperature: powers(ends(1)), ye: ends(2) }
    }

    fn compositions(&self, zones: Zones<'_>, compositions: &mut [Composition]) {
        let [neutrons, protons, alphas, nuclei] = &self.fractions;
        for (zone, composition) in compositions.iter_mut().enumerate() {
            let cell = Cell::new(&self.axes, zones, zone);
            // Where there are no nuclei a table's A and Z are placeholders, so nodes count by their nuclei.
            let weights = cell.gather(nuclei.numbers()).map(|fraction| max(fraction, 0.0) + 1e-30);
            let total = max(cell.interpolate(weights).0, 1e-30);
            let mean = |field: &TableArray| {
                let values = cell.gather(field.numbers());
                cell.interpolate(from_fn(|n| weights[n] * values[n])).0 / total
            };
            let mass_number = max(mean(&self.mass_number), 1.0);
            *composition = Composition {
                neutrons: cell.geometric(neutrons).clamp(0.0, 1.0),
                protons: cell.geometric(protons).clamp(0.0, 1.0),
                alphas: cell.value(alphas).clamp(0.0, 1.0),
                nuclei: cell.value(nuclei).clamp(0.0, 1.0),
                mass_number,
                charge: min(max(mean(&self.charge), 0.0), mass_number),
                electron_potential: cell.value(&self.electron_potential),
            };
        }
    }
}
