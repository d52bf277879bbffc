//! The books on mass, lepton number and energy.

use super::{Model, Simulation, Transport};
use crate::constants::{ATOMIC_MASS, LIGHT_SPEED};
use crate::hydro::Outflow;
use crate::math::square;
use crate::mesh::{Direction, Field, Span};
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
    /// In erg, and relative to the sum of the sizes of each kind of energy.
    pub energy: f64,
    pub relative_energy: f64,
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
                    mass * kinetic(n) + self.momentum_energy(zone),
                    mass * potential,
                    light * volume,
                ];
                sums.iter_mut().zip(terms).for_each(|(sum, term)| sum.add(term));
            }
        }
        let [mass, leptons, internal, kinetic, gravitational, radiation] = self.tile.sum(&sums);
        Totals { mass, leptons, internal, kinetic, gravitational, radiation }
    }

    /// v·F/c² in a zone, erg: the kinetic energy that goes with the radiation's momentum.
    ///
    /// Streaming radiation is pushed by its own pressure, whose work moves energy between this and E.
    fn momentum_energy(&self, zone: Span) -> f64 {
        let (Some(physics), Some(transport)) = (&self.model.radiation, &self.transport) else { return 0.0 };
        let hydro = &self.model.problem().hydro;
        if !(hydro.enabled && hydro.forces) {
            return 0.0;
        }
        let along_one = |along: &Direction| {
            let on_face = |face: Span| {
                let flows = transport.faces.flow(along.axis, &self.state.radiation, face);
                let flow: f64 = flows.zip(&physics.channels.weight).map(|(flow, weight)| flow * weight).sum();
                flow * along.breadth.row(face).at(0) * self.state.gas.velocity[along.axis].row(face)[0]
            };
            0.5 * (on_face(zone) + on_face(zone.above(along.axis))) * along.width.row(zone).at(0)
        };
        self.tile.mesh.directions().iter().map(along_one).sum::<f64>() / square(LIGHT_SPEED)
    }

    pub(super) fn balance(&self, totals: &Totals) -> Balance {
        let books = &self.controller;
        let energy = totals.energy() + books.lost_energy - books.potential_work - books.first_energy;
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
            relative_energy: if energy == 0.0 {
                0.0
            } else {
                energy / crate::math::max(size, books.first_energy.abs())
            },
        }
    }

    /// Starts the books from the present state. Collective.
    pub(super) fn open_books(&mut self) {
        let (totals, books) = (self.totals(), &mut self.controller);
        (books.first_mass, books.first_leptons, books.first_energy) =
            (totals.mass, totals.leptons, totals.energy());
        (books.lost_mass, books.lost_leptons, books.lost_energy, books.potential_work) = (0.0, 0.0, 0.0, 0.0);
    }

    /// Enters a finished step. Collective.
    pub(super) fn close_books(&mut self, outflow: Outflow) {
        let mut floors = ExactSum::default();
        floors.add(self.tile.take_floors() as f64);
        let [mass, leptons, energy, floors] =
            self.tile.sum(&[outflow.mass, outflow.leptons, outflow.energy, floors]);
        let made = self.gravity.as_mut().map_or(0.0, |gravity| gravity.take_energy_made());
        let books = &mut self.controller;
        books.lost_mass += mass;
        books.lost_leptons += leptons;
        books.lost_energy += energy;
        books.potential_work += made;
        books.floors += floors;
        if self.model.is_star() {
            self.watch_star();
        }
    }

    /// Books what the sweep just made along an axis carried through the boundaries, and the work done there.
    pub(super) fn book_advection(&self, axis: usize, dt: f64, outflow: &mut Outflow) {
        let (tile, gas, carried) = (&self.tile, &self.state.gas, &self.advection.at_edges);
        let (crossing, ye) =
            (self.advection.crossing(axis), if self.advection.ye_varies { &carried.ye } else { &gas.ye });
        let (along, forced) = (&tile.mesh.along[axis], self.model.problem().hydro.forces);
        for side in tile.walls(axis) {
            let faces = tile.mesh.layout.layer(axis, tile.edge(axis, side)).flat_map(Span::zones);
            for face in faces.filter(|&face| crossing.row(face)[0] != 0.0) {
                let (value, inside) =
                    (|field: &Field| field.row(face)[0], face.shift(axis, -(side as isize)));
                let outward = (2.0 * side as f64 - 1.0) * along.breadth.row(face).at(0);
                let (mass, swept) = (
                    outward * value(crossing),
                    outward * along.area.row(face).at(0) * value(&gas.velocity[axis]) * dt,
                );
                let potential = self.gravity.as_ref().map_or(0.0, |gravity| {
                    0.5 * (value(&gravity.potential) + gravity.potential.row(face.below(axis))[0])
                });
                outflow.mass.add(mass);
                outflow.add([value(&carried.energy) + potential, value(ye) / ATOMIC_MASS], mass);
                outflow.energy.add(match &self.total_energy {
                    Some(total) => outward * value(&total.work[axis]),
                    None => {
                        mass * self.start.gas.kinetic(inside)(0)
                            + f64::from(forced) * swept * gas.pressure.row(inside)[0]
                    }
                });
                if let Some(physics) = &self.model.radiation {
                    outflow.add(physics.channels.totals(carried.radiation.at(face)), mass);
                }
            }
        }
    }
}
