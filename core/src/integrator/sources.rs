//! The substeps that act zone by zone: burning, decay, deleptonisation, gas sources, and the floor under the density.

use super::Step;
use crate::budget::{StepBudget, Term};
use crate::constants::ATOMIC_MASS;
use crate::formula::Formula;
use crate::hydro::{Fluid, Gas, Rotation};
use crate::matter::nuclei::EQUILIBRIUM;
use crate::matter::{Blended, Outcome, Zones, explain};
use crate::mesh::{Span, shell_volume};
use crate::parallel::Tile;
use crate::settings::Motion;
use crate::sources::{GasSource, Row, ThermalBomb, decay};
use crate::state::State;
use std::ops::Range;

impl Step<'_> {
    /// Changes the nuclei. The temperature that follows is found with the compression.
    pub(super) fn burn(&mut self, eos: &Blended) {
        self.work.enter("burning");
        let State { tile, fluid: Fluid { gas, .. }, .. } = &mut *self.state;
        for row in tile.mesh.layout.rows() {
            crate::sources::burn(eos, self.dt, row, gas);
            // A trace of matter in equilibrium may stray beyond its equation of state, but not the bulk.
            let (share, Zones { density, ye, .. }) = (gas.advected[EQUILIBRIUM].row(row), gas.zones(row));
            let domain = |n: usize| eos.equilibrium_domain(density[n]);
            let is_lost =
                |&n: &usize| domain(n).locate(density[n], 0.0, ye[n]) == Outcome::Invalid && share[n] > 0.5;
            if let Some(n) = (0..row.len).find(is_lost) {
                tile.report(row.zone(n), || explain(domain(n), Outcome::Invalid, density[n], ye[n]));
            }
        }
    }

    /// Heats the gas by the gamma rays that it absorbs. Collective.
    pub(super) fn decay_nickel(&mut self) {
        self.work.enter("gamma rays");
        let State { tile, clock, fluid, .. } = &*self.state;
        let each_gram = self.dt * decay::power([clock.time, self.end]);
        self.heat_shells(&decay::absorbed(tile, &fluid.gas), each_gram);
    }

    /// Collective.
    pub(super) fn set_off(&mut self, bomb: ThermalBomb) {
        self.heat_shells(
            &bomb.heat(&self.state.tile, &self.state.fluid.gas, [self.state.clock.time, self.end]),
            1.0,
        );
    }

    /// Gives each zone of a 1-D sphere its part of the whole grid's `heat`, whose `unit` is in erg.
    fn heat_shells(&mut self, heat: &[f64], unit: f64) {
        let State { model, tile, fluid, .. } = &mut *self.state;
        let faces = tile.mesh.grid[0].inner_faces();
        for row in tile.mesh.layout.rows() {
            let zones = tile.mesh.offset[0]..tile.mesh.offset[0] + row.len;
            let heating: Vec<f64> =
                zones.map(|n| unit * heat[n] / (self.dt * shell_volume(faces, n))).collect();
            give(tile, None, row, self.dt, &heating, &mut fluid.gas, self.budget);
        }
        if model.settings.motion == Motion::Static {
            model.eos.apply(tile, &mut fluid.gas);
        }
    }

    /// Lowers Ye to a `formula` of the density.
    pub(super) fn deleptonise(&mut self, formula: &Formula) {
        self.work.enter("deleptonisation");
        let State { model, tile, fluid, .. } = &mut *self.state;
        crate::sources::deleptonisation::capture(formula, &model.eos, tile, &mut fluid.gas, self.budget);
    }

    /// Adds gas like a zone's own, but with no angular momentum, where there is less than the `floor`.
    pub(super) fn apply_density_floor(&mut self, floor: f64) {
        let State { model, tile, fluid: Fluid { gas, .. }, gravity, .. } = &mut *self.state;
        // The kinetic energy that it adds on open edges would be counted twice, as an inflow too.
        self.work.edges.add_kinetic_energy(&tile.mesh, gas, -1.0, &mut self.budget[Term::EnergyLost]);
        for zone in tile.mesh.layout.rows().flat_map(Span::zones) {
            let density = gas.density.row(zone)[0];
            if 0.0 < density && density < floor {
                let mass = (floor - density) * tile.mesh.volume.row(zone).at(0);
                let eddies = model.tracers.turbulence.map_or(0.0, |place| gas.advected[place].row(zone)[0]);
                let potential = gravity.as_ref().map_or(0.0, |gravity| gravity.potential.row(zone)[0]);
                let energy = gas.energy.row(zone)[0] + gas.kinetic(zone)(0) + eddies + potential;
                let spin =
                    Rotation::of(&tile.mesh, gas, model.tracers.rotation).map_or(0.0, |it| it.energy(zone));
                let energy = energy - spin * density / floor;
                if let Some(place) = model.tracers.rotation {
                    gas.advected[place].at_mut(zone)[0] *= density / floor;
                }
                self.budget[Term::FloorMass].add(mass);
                self.budget[Term::FloorLeptons].add(mass * gas.ye.row(zone)[0] / ATOMIC_MASS);
                self.budget[Term::FloorEnergy].add(mass * energy);
                self.work.raised_zones += 1;
                gas.density.at_mut(zone)[0] = floor;
            }
        }
        self.work.edges.add_kinetic_energy(&tile.mesh, gas, 1.0, &mut self.budget[Term::EnergyLost]);
    }

    /// Lets a source act, whose quantities are these `own` ones among all that are advected.
    pub(super) fn apply_source(&mut self, source: &dyn GasSource, own: Range<usize>) {
        let State { model, tile, clock, fluid, .. } = &mut *self.state;
        let (gas, dt, rows) = (&mut fluid.gas, self.dt, || tile.mesh.layout.rows());
        let mut advected = std::mem::take(&mut gas.advected);
        for row in rows() {
            let mut own: Vec<_> = advected[own.clone()].iter_mut().map(|field| field.at_mut(row)).collect();
            let mut heating = vec![0.0; row.len];
            source.act(Row::new(&tile.mesh, gas, row, clock.time + 0.5 * dt), dt, &mut own, &mut heating);
            for n in (0..row.len).filter(|&n| !own.iter().all(|values| values[n].is_finite())) {
                heating[n] = f64::NAN;
            }
            give(tile, None, row, dt, &heating, gas, self.budget);
        }
        gas.advected = advected;
        model.eos.apply(tile, gas);
    }
}

/// Gives a row of gas some `heating`, erg/cm³/s, and counts it in the budget.
pub(super) fn give(
    tile: &Tile,
    key: Option<&str>,
    row: Span,
    dt: f64,
    heating: &[f64],
    gas: &mut Gas,
    budget: &mut StepBudget,
) {
    for (n, heating) in heating.iter().enumerate() {
        if !heating.is_finite() {
            tile.blame(key, row.zone(n), || {
                "a gas source gave a value that is not a finite number".to_owned()
            });
        }
        gas.energy.at_mut(row)[n] += dt * heating / gas.density.row(row)[n];
        budget[Term::SourceEnergy].add(dt * heating * tile.mesh.volume.row(row).at(n));
    }
}
