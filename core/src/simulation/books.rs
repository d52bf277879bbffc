//! The books on mass, lepton number and energy.

use super::{Model, Simulation, Transport};
use crate::constants::ATOMIC_MASS;
use crate::hydro::Outflow;
use crate::mesh::Field;
use crate::parallel::ExactSum;

/// What the grid holds.
#[derive(Clone, Copy, Debug)]
pub(super) struct Totals {
    pub mass: f64,
    /// Electrons, plus electron neutrinos, less their antiparticles.
    pub leptons: f64,
    pub internal: f64,
    pub kinetic: f64,
    pub gravitational: f64,
    pub radiation: f64,
}

/// What the grid holds and has lost, less what it held at first.
pub(super) struct Balance {
    /// Relative to the first mass.
    pub mass: f64,
    /// Relative to the first lepton number, or to the baryon number if there were no leptons.
    pub leptons: f64,
    /// In erg.
    pub energy: f64,
    /// The sum of the sizes of each kind of energy, erg.
    pub energy_scale: f64,
}

impl Balance {
    pub fn relative_energy(&self) -> f64 {
        if self.energy == 0.0 { 0.0 } else { self.energy / self.energy_scale }
    }
}

impl Totals {
    pub fn energy(&self) -> f64 {
        self.internal + self.kinetic + self.gravitational + self.radiation
    }
}

/// The radiation's force on the gas, if it exerts one.
pub(super) fn radiation_force<'a>(model: &Model, transport: Option<&'a Transport>) -> Option<&'a [Field; 2]> {
    transport
        .filter(|_| model.radiation.as_ref().is_some_and(|physics| physics.settings.force))
        .map(|transport| &transport.faces.force)
}

impl Simulation {
    /// Collective.
    pub(super) fn totals(&self) -> Totals {
        let (gas, mut sums) = (&self.state.gas, <[ExactSum; 6]>::default());
        for span in self.tile.mesh.layout.rows() {
            let (volume, kinetic) = (self.tile.mesh.volume.row(span), gas.kinetic(span));
            for n in 0..span.len {
                let (zone, volume) = (span.zone(n), volume.at(n));
                let mass = gas.density.row(zone)[0] * volume;
                let potential = self.gravity.as_ref().map_or(0.0, |gravity| gravity.energy.row(zone)[0]);
                let [light, neutrinos] = self
                    .model
                    .radiation
                    .as_ref()
                    .map_or([0.0; 2], |physics| physics.channels.totals(self.state.radiation.at(zone)));
                let leptons = mass * gas.ye.row(zone)[0] / ATOMIC_MASS + neutrinos * volume;
                let terms = [
                    mass,
                    leptons,
                    mass * gas.energy.row(zone)[0],
                    mass * kinetic(n),
                    mass * potential,
                    light * volume,
                ];
                sums.iter_mut().zip(terms).for_each(|(sum, term)| sum.add(term));
            }
        }
        let [mass, leptons, internal, kinetic, gravitational, radiation] = self.tile.sum(&sums);
        Totals { mass, leptons, internal, kinetic, gravitational, radiation }
    }

    pub(super) fn balance(&self, totals: &Totals) -> Balance {
        let books = &self.controller;
        let energy = totals.energy() + books.lost_energy + books.spared_energy
            - books.potential_work
            - books.first_energy;
        let size = totals.internal.abs() + totals.kinetic + totals.gravitational.abs() + totals.radiation;
        let leptons = if books.first_leptons == 0.0 {
            books.first_mass / ATOMIC_MASS
        } else {
            books.first_leptons.abs()
        };
        Balance {
            mass: (totals.mass + books.lost_mass - books.first_mass) / books.first_mass,
            leptons: (totals.leptons + books.lost_leptons - books.first_leptons) / leptons,
            energy,
            energy_scale: crate::math::max(size, books.first_energy.abs()),
        }
    }

    /// Starts the books from the present state. Collective.
    pub(super) fn open_books(&mut self) {
        let (totals, books) = (self.totals(), &mut self.controller);
        (books.first_mass, books.first_leptons, books.first_energy) =
            (totals.mass, totals.leptons, totals.energy());
        (books.lost_mass, books.lost_leptons, books.lost_energy) = (0.0, 0.0, 0.0);
        (books.potential_work, books.spared_energy) = (0.0, 0.0);
    }

    /// Enters a finished step. Collective.
    pub(super) fn close_books(&mut self, outflow: Outflow) {
        let mut floors = ExactSum::default();
        floors.add(self.tile.take_floors() as f64);
        let [mass, leptons, energy, spared, floors] =
            self.tile.sum(&[outflow.mass, outflow.leptons, outflow.energy, outflow.spared, floors]);
        let made = self.gravity.as_mut().map(|gravity| gravity.take_energy_made()).unwrap_or_default();
        let books = &mut self.controller;
        books.accreted_mass = self.gravity.as_ref().map_or(0.0, |gravity| gravity.accreted);
        books.lost_mass += mass;
        books.lost_leptons += leptons;
        books.lost_energy += energy - made.by_accretion;
        books.potential_work += made.by_relativity;
        books.spared_energy += spared;
        books.floors += floors;
        if self.model.is_star() {
            self.watch_star();
        }
    }

    /// Books the mass, heat, electrons and radiation that the last sweep along an axis carried through the edges.
    pub(super) fn book_advection(&self, axis: usize, outflow: &mut Outflow) {
        let (carried, crossing) = (&self.advection.at_edges, self.advection.crossing(axis));
        for edge in self.edges.along(axis).filter(|edge| edge.is_open()) {
            for (face, inside) in edge.faces.zones().zip(edge.inside.zones()) {
                let mass =
                    edge.outward * self.tile.mesh.along[axis].breadth.row(face).at(0) * crossing.row(face)[0];
                let ye = if self.advection.ye_varies {
                    carried.ye.row(face)
                } else {
                    self.state.gas.ye.row(inside)
                };
                outflow.mass.add(mass);
                outflow.add([carried.energy.row(face)[0], ye[0] / ATOMIC_MASS], mass);
                if let Some(physics) = &self.model.radiation {
                    outflow.add(physics.channels.totals(carried.radiation.at(face)), mass);
                }
            }
        }
    }
}
