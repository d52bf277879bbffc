//! Collapse without transport: Ye as a function of density (Liebendörfer 2005).
//!
//! ```text
//! Ye ← min(Ye, f(ρ)),    dε = e dYe / m_u
//! ```
//! With μ = μe + μp − μn, each capture takes the energy e = μ, which leaves the entropy as it was. But below the
//! density of trapping a neutrino scatters down to the energy at which it escapes, and the gas keeps the rest.

use crate::budget::{StepBudget, Term};
use crate::constants::{ATOMIC_MASS, HBAR_C, MEV};
use crate::formula::{Binding, Formula, Variable};
use crate::hydro::{Gas, GasEos, find_expansion};
use crate::math::{cube, exp, min, square};
use crate::matter::{Range, Thermo};
use crate::mesh::{Field, Mesh, Span};
use crate::parallel::Tile;
use std::f64::consts::PI;

/// g/cm³.
const TRAPPING_DENSITY: f64 = 2e12;
/// MeV.
const ESCAPE_ENERGY: f64 = 10.0;
/// Below this density the trapped neutrinos have faded to under 1e-8 of their pressure in equilibrium.
const TRANSPARENT: f64 = TRAPPING_DENSITY / 20.0;

/// Calls `visit` with the state of each zone of a `row` that is `wanted`.
fn with_states(
    eos: &GasEos,
    gas: &Gas,
    row: Span,
    wanted: impl Fn(usize) -> bool,
    mut visit: impl FnMut(usize, &Thermo),
) {
    let Some((first, last)) = (0..row.len).position(&wanted).zip((0..row.len).rposition(&wanted)) else {
        return;
    };
    let mut states = vec![Thermo::default(); last + 1 - first];
    eos.states(gas, row.part(first..last + 1), &mut states);
    (first..).zip(&states).filter(|(n, _)| wanted(*n)).for_each(|(n, state)| visit(n, state));
}

/// Lowers Ye to a `formula` of the density, and counts what the neutrinos take. The temperature is left stale.
pub(crate) fn capture(formula: &Formula, eos: &GasEos, tile: &Tile, gas: &mut Gas, budget: &mut StepBudget) {
    let (range, mut targets) = (Range::of_ye(eos.domain()), vec![0.0; tile.mesh.layout.zones[0]]);
    for row in tile.mesh.layout.rows() {
        let (density, ye, mut changes) = (gas.density.row(row), gas.ye.row(row), Vec::new());
        formula.evaluate(&[(Variable::Density, Binding::Each(density))], &mut targets);
        let is_lower = |n: usize| density[n] > 0.0 && (targets[n] < ye[n] || targets[n].is_nan());
        with_states(eos, gas, row, is_lower, |n, state| {
            if !range.contains(targets[n]) {
                return tile.blame(Some("hydro.ye_of_density"), row.zone(n), || range.refuse(targets[n]));
            }
            let drop = ye[n] - targets[n];
            let potential = state.potential - 0.5 * drop * state.potential_by_ye;
            let each = if density[n] < TRAPPING_DENSITY { min(potential, ESCAPE_ENERGY) } else { potential };
            changes.push((n, drop / ATOMIC_MASS, each * MEV));
        });
        for (n, leptons, each) in changes {
            let mass = gas.density.row(row)[n] * tile.mesh.volume.row(row).at(n);
            gas.ye.at_mut(row)[n] = targets[n];
            gas.energy.at_mut(row)[n] -= leptons * each;
            budget[Term::CaptureLeptons].add(mass * leptons);
            budget[Term::CaptureEnergy].add(mass * leptons * each);
        }
    }
}

/// The pressure of electron neutrinos and their antiparticles in equilibrium, erg/cm³.
fn pressure_in_equilibrium(temperature: f64, potential: f64) -> f64 {
    let (thermal, degenerate) = (square(PI * temperature), square(potential));
    let moment = 7.0 / 60.0 * square(thermal) + 0.5 * degenerate * (thermal + 0.5 * degenerate);
    moment * MEV / (6.0 * square(PI) * cube(HBAR_C))
}

/// The trapped neutrinos, while they push with the gas in a kick. Their work is not the gas's to pay for.
pub(crate) struct Trapped {
    pressure: Field,
    /// The gas's own.
    own: Field,
    /// The kick's length, s.
    dt: f64,
    /// Each zone's expansion in that time, at the velocity before the kick.
    expansion: Field,
}

impl Trapped {
    /// Their pressure, which fades below the density of trapping. Collective.
    pub fn pressure(eos: &GasEos, tile: &Tile, gas: &Gas) -> Field {
        let mut pressure = Field::new(tile.mesh.layout, 1);
        for row in tile.mesh.layout.rows() {
            let (zones, pressure) = (gas.zones(row), pressure.at_mut(row));
            with_states(
                eos,
                gas,
                row,
                |n| zones.density[n] > TRANSPARENT,
                |n, state| {
                    pressure[n] = pressure_in_equilibrium(zones.temperature[n], state.potential)
                        * exp(-TRAPPING_DENSITY / zones.density[n]);
                },
            );
        }
        tile.exchange(&mut pressure);
        pressure
    }

    /// Adds it to the gas's. Collective.
    pub fn lend(eos: &GasEos, tile: &Tile, dt: f64, gas: &mut Gas) -> Self {
        let (pressure, mut expansion) = (Self::pressure(eos, tile, gas), Field::new(tile.mesh.layout, 1));
        tile.mesh
            .layout
            .rows()
            .for_each(|row| find_expansion(&tile.mesh, gas, dt, row, expansion.at_mut(row)));
        let own = gas.pressure.clone();
        crate::rows::add_scaled(1.0, pressure.all(), gas.pressure.all_mut());
        Self { pressure, own, dt, expansion }
    }

    /// Takes their pressure away again after the kick, gives the gas back their work, and counts that in the budget.
    pub fn settle(self, mesh: &Mesh, gas: &mut Gas, budget: &mut StepBudget) {
        let mut after = vec![0.0; mesh.layout.zones[0]];
        for row in mesh.layout.rows() {
            find_expansion(mesh, gas, self.dt, row, &mut after);
            let (pressure, before) = (self.pressure.row(row), self.expansion.row(row));
            for n in (0..row.len).filter(|&n| pressure[n] > 0.0) {
                let work = 0.5 * pressure[n] * (before[n] + after[n]);
                gas.energy.at_mut(row)[n] += work / gas.density.row(row)[n];
                budget[Term::CaptureEnergy].add(-work * mesh.volume.row(row).at(n));
            }
        }
        gas.pressure = self.own;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::constants::RADIATION_CONSTANT;

    #[test]
    fn trapped_neutrinos_have_the_pressure_of_fermions_when_hot_and_when_cold() {
        assert!((pressure_in_equilibrium(1.0, 0.0) / (7.0 / 24.0 * RADIATION_CONSTANT) - 1.0).abs() < 1e-14);
        // A quarter of the number times the Fermi energy.
        let number = cube(100.0 / HBAR_C) / (6.0 * square(PI));
        assert!((pressure_in_equilibrium(0.0, 100.0) / (0.25 * number * 100.0 * MEV) - 1.0).abs() < 1e-14);
    }
}
