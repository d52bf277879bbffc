//! A sweep of advection along one direction: the gas coasts for a step, and is mapped onto the grid, which may have moved.
//!
//! It goes through the tile once, a row at a time: it finds what crosses the row's surfaces, and then updates
//! the last row that no later surface needs. The workspace is a few rows, and stays in the cache.

mod angular_momentum;
mod momentum;
mod sweep;
mod upwind;
mod vacuum;

pub(crate) use sweep::Sweep;
pub(crate) use upwind::van_leer;

use super::advection::angular_momentum::{Inflow, Spin};
use super::advection::momentum::{Masses, Momentum};
use super::advection::upwind::{MassFluxes, Paths};
use super::advection::vacuum::find_weight;
use super::{DualEnergy, Gas};
use crate::budget::{Amounts, StepBudget, Term};
use crate::constants::ATOMIC_MASS;
use crate::math::max;
use crate::mesh::{Field, Layout, Span};
use crate::simd::vectorised;

/// What crosses faces with each gram.
struct Carried {
    energy: Field,
    ye: Field,
}

/// The workspace of the advection sweeps.
pub(crate) struct Advection {
    /// Whether Ye may differ between zones. If not, advection would leave it as it is.
    pub ye_varies: bool,
    /// What the last sweep carried through the open edges.
    at_edges: Carried,
    carried: Carried,
    /// The same for each of [`Gas::advected`].
    advected: Vec<Field>,
    spin: Spin,
    /// The angular momentum of each gram that the last sweep carried through the open edges.
    spin_at_edges: Field,
    /// The energy in zones without the nuclei's rest energy, which would swamp the heat where shells meet.
    heat: Field,
    /// The drop in pressure across each face that holds the gas up against gravity.
    weight: Field,
    /// For each direction.
    faces: [MassFluxes; 2],
    momentum: [Momentum; 2],
    masses: Masses,
    /// One over each zone's mass after the sweep.
    inverse_mass: Field,
}

/// The mean over each zone's two faces of a value on them.
#[inline(always)]
fn in_zones(values: &Field, axis: usize, span: Span) -> impl Fn(usize) -> f64 + '_ {
    let (low, high) = (values.row(span), values.row(span.above(axis)));
    #[inline(always)]
    move |n| 0.5 * (low[n] + high[n])
}

/// The zones that a row of `faces` interpolates between, but for those that the rows before it needed too.
fn new_zones(layout: Layout, axis: usize, faces: Span) -> impl Iterator<Item = Span> {
    let first = if axis == 1 && faces.j == layout.inner(1).start { -2 } else { 1 };
    (first..=1).map(move |steps| if axis == 0 { faces.widened(2, 1) } else { faces.shift(1, steps) })
}

vectorised! {
    fn gather_heat(momentum: &[Momentum; 2], span: Span, heat: &mut [f64]) {
        let (first, second) = (in_zones(&momentum[0].heat, 0, span), in_zones(&momentum[1].heat, 1, span));
        (0..span.len).for_each(|n| heat[n] = first(n) + second(n));
    }
}

impl Advection {
    pub fn new(layout: Layout, gas: &Gas, ye_varies: bool) -> Self {
        let carried =
            |field: fn(Layout, usize) -> Field| Carried { energy: field(layout, 1), ye: field(layout, 1) };
        let rows = || Field::rolling(layout, 1);
        Self {
            ye_varies,
            at_edges: carried(Field::new),
            carried: carried(Field::rolling),
            advected: gas.advected.iter().map(|_| rows()).collect(),
            spin: Spin::new(layout),
            spin_at_edges: Field::new(layout, 1),
            heat: rows(),
            weight: rows(),
            faces: [(); 2].map(|()| MassFluxes::new(layout)),
            momentum: [0, 1].map(|component| Momentum::new(layout, component)),
            masses: Masses { mass: rows(), column: rows() },
            inverse_mass: rows(),
        }
    }

    /// The mass that the last sweep along each axis carried through each face.
    pub fn mass_fluxes(&self) -> [&Field; 2] {
        self.faces.each_ref().map(|faces| &faces.mass)
    }

    /// Advects everything along one axis, and counts in the budget the kinetic energy that leaves.
    ///
    /// Ghost zones must be filled, and are left stale. The velocities on the tile's last faces are found too, so
    /// mass is moved one zone beyond the tile on every side.
    pub fn sweep(&mut self, sweep: &Sweep, gas: &mut Gas, dual: &mut DualEnergy, budget: &mut StepBudget) {
        let (layout, axis) = (sweep.mesh.layout, sweep.axis);
        let (rows, row) = (layout.inner(1), |j: usize| layout.span(layout.inner(0), j));
        // Surfaces across x2 reach two rows back. In 1-D there is no row beyond the tile's own.
        let (lag, beyond) = (2 * axis, layout.axes().len() - 1);
        for j in rows.start - beyond..rows.end + beyond + lag {
            if j < rows.end + beyond + axis {
                self.carry(sweep, row(j), gas, budget);
            }
            let Some(j) = j.checked_sub(lag).filter(|&j| j + beyond >= rows.start) else { continue };
            self.move_mass(sweep, row(j).widened(1, 1), &mut gas.density);
            if rows.contains(&j) {
                self.update(sweep, row(j), gas);
                self.update_rotation(sweep, row(j), gas, dual);
            }
            for (component, momentum) in self.momentum.iter_mut().enumerate().take(gas.components) {
                if (rows.start..rows.end + component * beyond).contains(&j) {
                    let (faces, velocity) = (row(j).faces(component), &mut gas.velocity[component]);
                    momentum.update(sweep, &self.masses, faces, velocity.at_mut(faces), budget);
                }
            }
            if j >= rows.start + beyond {
                self.dissipate(sweep, row(j - beyond), gas, dual);
            }
        }
    }

    /// Finds everything that crosses the surfaces of one row.
    fn carry(&mut self, sweep: &Sweep, row: Span, gas: &Gas, budget: &mut StepBudget) {
        let (layout, axis) = (sweep.mesh.layout, sweep.axis);
        let (rows, faces, beyond) = (layout.inner(1), row.faces(axis), layout.axes().len() - 1);
        let steep = self.carry_mass(sweep, gas, faces.widened(1, 1));
        let (mass_fluxes, own) = (&self.faces[axis], (rows.start..rows.end + axis).contains(&row.j));
        for (component, momentum) in self.momentum.iter_mut().enumerate().take(gas.components) {
            // One more surface than faces lies along the sweep.
            if (rows.start..rows.end + component * beyond + axis).contains(&row.j) {
                momentum.carry(sweep, mass_fluxes, &gas.velocity[component], faces.faces(component));
            }
            if own && component != axis {
                momentum.count_sideways(sweep, row.j, budget);
            }
        }
        if own {
            for (field, carried) in gas.advected.iter().zip(&mut self.advected) {
                upwind::interpolate(axis, mass_fluxes, field, faces, carried.at_mut(faces));
            }
            sweep.tracers.keep_sums(
                axis,
                mass_fluxes.mass.row(faces),
                &gas.advected,
                faces,
                &mut self.advected,
            );
            let mut energy = &gas.energy;
            if sweep.tracers.rest.is_some() {
                for zones in new_zones(layout, axis, faces) {
                    self.heat.at_mut(zones).copy_from_slice(gas.energy.row(zones));
                    sweep.tracers.add_rest_energy(-1.0, &gas.advected, zones, self.heat.at_mut(zones));
                }
                energy = &self.heat;
            }
            upwind::interpolate(axis, mass_fluxes, energy, faces, self.carried.energy.at_mut(faces));
            if steep && let Some(eos) = sweep.cooling {
                let cool = if eos.ideal.is_some() { vacuum::cool_ideal } else { vacuum::cool };
                let (mass, weight) = (mass_fluxes.mass.row(faces), self.weight.at_mut(faces));
                sweep.gravity.inspect(|gravity| {
                    find_weight(sweep.along(), &gas.density, gravity, mass, faces, weight)
                });
                cool(axis, gas, mass, weight, faces, self.carried.energy.at_mut(faces));
            }
            sweep.tracers.add_rest_energy(1.0, &self.advected, faces, self.carried.energy.at_mut(faces));
            if self.ye_varies {
                upwind::interpolate(axis, mass_fluxes, &gas.ye, faces, self.carried.ye.at_mut(faces));
            }
            if sweep.tracers.rotation.is_some() {
                self.spin.carry(sweep, gas, faces);
            }
            self.keep_edges(sweep, row.j);
        }
    }

    /// Says whether the density has a discontinuity.
    fn carry_mass(&mut self, sweep: &Sweep, gas: &Gas, faces: Span) -> bool {
        let (along, MassFluxes { mass, column, stretch, reach }) =
            (sweep.along(), &mut self.faces[sweep.axis]);
        let (mass, stretch, reach) = (mass.at_mut(faces), stretch.at_mut(faces), reach.at_mut(faces));
        let velocity = &gas.velocity[sweep.axis];
        // On a straight grid the mass through a face is that through each cm².
        let (column, swept) = if along.curved { (column.at_mut(faces), Some(mass)) } else { (mass, None) };
        if upwind::find_paths(
            along,
            velocity,
            sweep.face_velocities,
            sweep.dt,
            faces,
            Paths { path: column, stretch, reach },
        ) {
            report_long_moves(sweep, velocity, faces.j);
        }
        let Some(mass) = swept else {
            return upwind::find_columns(sweep.axis, &gas.density, faces, stretch, reach, column);
        };
        upwind::find_swept_areas(along, faces, column, mass);
        let steep = upwind::find_columns(sweep.axis, &gas.density, faces, stretch, reach, column);
        crate::rows::scale_by(column, mass);
        steep
    }

    fn keep_edges(&mut self, sweep: &Sweep, j: usize) {
        for faces in
            sweep.edges.in_row(sweep.axis, j).filter(|edge| sweep.is_crossed(edge)).map(|edge| edge.faces)
        {
            self.at_edges.energy.at_mut(faces).copy_from_slice(self.carried.energy.at(faces));
            if let Some(place) = sweep.tracers.turbulence {
                crate::rows::add_scaled(
                    1.0,
                    self.advected[place].row(faces),
                    self.at_edges.energy.at_mut(faces),
                );
            }
            if let Some(rates) = sweep.tracers.rotation.map(|place| &self.advected[place]) {
                for (n, momentum) in self.spin_at_edges.at_mut(faces).iter_mut().enumerate() {
                    *momentum = self.spin.crossing(sweep, rates, faces, n);
                    self.at_edges.energy.at_mut(faces)[n] += 0.5 * *momentum * rates.row(faces)[n];
                }
            }
            self.at_edges.ye.at_mut(faces).copy_from_slice(self.carried.ye.at(faces));
        }
    }

    fn move_mass(&mut self, sweep: &Sweep, zones: Span, density: &mut Field) {
        let (along, faces, density) = (sweep.along(), &self.faces[sweep.axis], density.at_mut(zones));
        if along.curved {
            upwind::move_columns(along, &faces.column, zones, density, self.masses.column.at_mut(zones));
        }
        let (mass, inverse_mass) = (self.masses.mass.at_mut(zones), self.inverse_mass.at_mut(zones));
        upwind::move_mass(
            &sweep.after.along[sweep.axis],
            sweep.dilution,
            &faces.mass,
            zones,
            density,
            mass,
            inverse_mass,
        );
    }

    /// Mixes what has crossed into a row of zones, whose mass has already moved (eqs. 34 and 37).
    fn update(&mut self, sweep: &Sweep, span: Span, gas: &mut Gas) {
        let (axis, crossing, carried) = (sweep.axis, &self.faces[sweep.axis].mass, &self.carried);
        upwind::mix(axis, crossing, &carried.energy, &self.inverse_mass, span, gas.energy.at_mut(span));
        if self.ye_varies {
            upwind::mix(axis, crossing, &carried.ye, &self.inverse_mass, span, gas.ye.at_mut(span));
        }
        let plain = sweep.tracers.rotation.unwrap_or(usize::MAX);
        for (field, carried) in gas.advected.iter_mut().zip(&self.advected).take(plain) {
            upwind::mix(axis, crossing, carried, &self.inverse_mass, span, field.at_mut(span));
        }
    }

    fn update_rotation(&self, sweep: &Sweep, row: Span, gas: &mut Gas, dual: &mut DualEnergy) {
        let Some(place) = sweep.tracers.rotation else { return };
        let (mass, inverse_mass) = (&self.faces[sweep.axis].mass, &self.inverse_mass);
        let inflow = Inflow { mass, carried: &self.advected[place], inverse_mass };
        let (density, mut deferred) = (gas.density.row(row), dual.deferred_in(row));
        self.spin.mix(sweep, inflow, row, gas.advected[place].at_mut(row), |n, energy| {
            deferred.iter_mut().for_each(|deferred| deferred[n] += density[n] * energy)
        });
    }

    /// Counts in the budget the mass, heat, spin and electrons that a sweep has carried through the edges.
    pub fn count_outflow(&self, sweep: &Sweep, gas: &Gas, budget: &mut StepBudget) {
        let (carried, crossing) = (&self.at_edges, &self.faces[sweep.axis].mass);
        for edge in sweep.edges.along(sweep.axis).filter(|edge| sweep.is_crossed(edge)) {
            for (face, inside) in edge.faces.zones().zip(edge.inside.zones()) {
                let mass = edge.outward * sweep.along().breadth.row(face).at(0) * crossing.row(face)[0];
                let ye = if self.ye_varies { carried.ye.row(face) } else { gas.ye.row(inside) };
                budget[Term::MassLost].add(mass);
                budget.lose(
                    Amounts { energy: carried.energy.row(face)[0], leptons: ye[0] / ATOMIC_MASS },
                    mass,
                );
                if sweep.tracers.rotation.is_some() {
                    budget[Term::AngularMomentumLost].add(mass * self.spin_at_edges.row(face)[0]);
                }
            }
        }
    }

    /// Gives a row of zones the kinetic energy that the sweep took from its faces.
    fn dissipate(&self, sweep: &Sweep, row: Span, gas: &mut Gas, dual: &mut DualEnergy) {
        dual.correct(sweep.after, row, gas, |heat| gather_heat(&self.momentum, row, heat));
        let Some(deferred) = dual.deferred_in(row) else { return };
        for (component, momentum) in self.momentum.iter().enumerate().take(gas.components) {
            let (density, each_gram) = (gas.density.row(row), in_zones(&momentum.deferred, component, row));
            (0..if momentum.is_curvilinear(sweep) { row.len } else { 0 })
                .for_each(|n| deferred[n] += density[n] * each_gram(n));
        }
    }
}

/// Reports the first of the tile's zones, on either side of a row of faces, that its gas would overshoot.
#[cold]
fn report_long_moves(sweep: &Sweep, velocity: &Field, j: usize) {
    let (layout, axis) = (sweep.mesh.layout, sweep.axis);
    let rows = (j.saturating_sub(axis)..=j).filter(|j| layout.inner(1).contains(j));
    for zone in rows.flat_map(|j| layout.span(layout.inner(0), j).zones()) {
        let (low, high) = (velocity.row(zone)[0], velocity.row(zone.above(axis))[0]);
        let moving = &sweep.face_velocities[zone.i..];
        let leaving = max(max(moving[0] - low, high - moving[1]), 0.0);
        if upwind::goes_too_far(leaving, high - low, sweep.dt, sweep.along().width.row(zone).at(0))
            && leaving > 0.0
        {
            sweep.tile.report(zone, || "the gas would cross more than a zone in one step".to_owned());
        }
    }
}
