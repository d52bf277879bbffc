//! A sweep of advection along one direction: the gas coasts for a step, and is mapped back onto the grid.
//!
//! It goes through the tile once, a row at a time: it finds what crosses the row's surfaces, and then updates
//! the last row that no later surface needs. The workspace is a few rows, and stays in the cache.

use super::momentum::{Masses, Momentum};
use super::upwind::{self, Crossings};
use super::vacuum::Expansion;
use super::{DualEnergy, Edges, Gas, Outflow};
use crate::mesh::{Direction, Field, Layout, Mesh, Span};
use crate::parallel::Tile;
use crate::simd::vectorised;

/// What is fixed during a sweep.
#[derive(Clone, Copy)]
pub(crate) struct Sweep<'a> {
    pub tile: &'a Tile,
    pub mesh: &'a Mesh,
    pub edges: &'a Edges,
    pub axis: usize,
    pub dt: f64,
    /// How gas cools as it spills into near vacuum, if it has a pressure to do work with.
    pub expansion: Option<Expansion>,
}

impl Sweep<'_> {
    pub(super) fn along(&self) -> &Direction {
        &self.mesh.along[self.axis]
    }
}

/// What crosses faces with each gram.
pub(crate) struct Carried {
    pub energy: Field,
    pub ye: Field,
    /// Radiation energy.
    pub radiation: Field,
}

/// The workspace of the advection sweeps.
pub(crate) struct Advection {
    /// Whether Ye may differ between zones. If not, advection would leave it as it is.
    pub ye_varies: bool,
    /// What the last sweep carried through the open edges.
    pub at_edges: Carried,
    carried: Carried,
    /// For each direction.
    faces: [Crossings; 2],
    momentum: [Momentum; 2],
    masses: Masses,
    /// One over each zone's mass after the sweep.
    inverse_mass: Field,
    /// Radiation per gram in zones.
    specific: Field,
}

/// The mean over each zone's two faces of a value on them.
#[inline(always)]
fn in_zones(values: &Field, axis: usize, span: Span) -> impl Fn(usize) -> f64 + '_ {
    let (low, high) = (values.row(span), values.row(span.above(axis)));
    #[inline(always)]
    move |n| 0.5 * (low[n] + high[n])
}

vectorised! {
    fn gather_heat(momentum: &[Momentum; 2], span: Span, heat: &mut [f64]) {
        let (first, second) = (in_zones(&momentum[0].heat, 0, span), in_zones(&momentum[1].heat, 1, span));
        (0..span.len).for_each(|n| heat[n] = first(n) + second(n));
    }
}

impl Advection {
    pub fn new(layout: Layout, channels: usize) -> Self {
        let carried = |field: fn(Layout, usize) -> Field| {
            let [energy, ye, radiation] = [1, 1, channels].map(|depth| field(layout, depth));
            Carried { energy, ye, radiation }
        };
        let rows = || Field::rolling(layout, 1);
        Self {
            ye_varies: true,
            at_edges: carried(Field::new),
            carried: carried(Field::rolling),
            faces: [(); 2].map(|()| Crossings::new(layout)),
            momentum: [0, 1].map(|component| Momentum::new(layout, component)),
            masses: Masses { mass: rows(), column: rows() },
            inverse_mass: rows(),
            specific: Field::rolling(layout, channels),
        }
    }

    /// The mass that the last sweep along an axis carried through each face.
    pub fn crossing(&self, axis: usize) -> &Field {
        &self.faces[axis].mass
    }

    /// Advects everything along one axis, and books the kinetic energy that leaves.
    ///
    /// Ghost zones must be filled, and are left stale. The velocities on the tile's last faces are found too, so
    /// mass is moved one zone beyond the tile on every side.
    pub fn sweep(
        &mut self,
        sweep: &Sweep<'_>,
        gas: &mut Gas,
        radiation: &mut Field,
        dual: &mut DualEnergy,
        outflow: &mut Outflow,
    ) {
        let (layout, axis) = (sweep.mesh.layout, sweep.axis);
        let (rows, row) = (layout.inner(1), |j: usize| layout.span(layout.inner(0), j));
        // Surfaces across x2 reach two rows back. In 1-D there is no row beyond the tile's own.
        let (lag, beyond) = (2 * axis, layout.axes().len() - 1);
        for j in rows.start - beyond..rows.end + beyond + lag {
            if j < rows.end + beyond + axis {
                self.carry(sweep, row(j), gas, radiation, outflow);
            }
            let Some(j) = j.checked_sub(lag).filter(|&j| j + beyond >= rows.start) else { continue };
            self.move_mass(sweep, row(j).widened(1, 1), &mut gas.density);
            if rows.contains(&j) {
                self.update(sweep, row(j), gas, radiation);
            }
            for (component, momentum) in self.momentum.iter_mut().enumerate().take(gas.components) {
                if (rows.start..rows.end + component * beyond).contains(&j) {
                    let faces = row(j).faces(component);
                    momentum.update(
                        sweep,
                        &self.masses,
                        faces,
                        gas.velocity[component].at_mut(faces),
                        outflow,
                    );
                }
            }
            if j >= rows.start + beyond {
                self.dissipate(sweep, row(j - beyond), gas, dual, outflow);
            }
        }
    }

    /// Finds everything that crosses the surfaces of one row.
    fn carry(&mut self, sweep: &Sweep<'_>, row: Span, gas: &Gas, radiation: &Field, outflow: &mut Outflow) {
        let (layout, axis) = (sweep.mesh.layout, sweep.axis);
        let (rows, faces, beyond) = (layout.inner(1), row.faces(axis), layout.axes().len() - 1);
        let steep = self.carry_mass(sweep, gas, faces.widened(1, 1));
        let (crossings, own) = (&self.faces[axis], (rows.start..rows.end + axis).contains(&row.j));
        for (component, momentum) in self.momentum.iter_mut().enumerate().take(gas.components) {
            // One more surface than faces lies along the sweep.
            if (rows.start..rows.end + component * beyond + axis).contains(&row.j) {
                momentum.carry(sweep, crossings, &gas.velocity[component], faces.faces(component));
            }
            if own && component != axis {
                momentum.book_sideways(sweep, row.j, outflow);
            }
        }
        if own {
            upwind::interpolate(axis, crossings, &gas.energy, faces, self.carried.energy.at_mut(faces));
            if let Some(cool) = sweep.expansion.filter(|_| steep) {
                cool(axis, gas, crossings.mass.row(faces), faces, self.carried.energy.at_mut(faces));
            }
            if self.ye_varies {
                upwind::interpolate(axis, crossings, &gas.ye, faces, self.carried.ye.at_mut(faces));
            }
            self.carry_radiation(layout, axis, faces, &gas.density, radiation);
            self.keep_edges(sweep, row.j);
        }
    }

    /// Says whether the density has a cliff.
    fn carry_mass(&mut self, sweep: &Sweep<'_>, gas: &Gas, faces: Span) -> bool {
        let (along, Crossings { mass, column, stretch, reach }) =
            (sweep.along(), &mut self.faces[sweep.axis]);
        let (mass, stretch, reach) = (mass.at_mut(faces), stretch.at_mut(faces), reach.at_mut(faces));
        let velocity = &gas.velocity[sweep.axis];
        if !along.curved {
            if upwind::find_paths(along, velocity, sweep.dt, faces, mass, stretch, reach) {
                report_long_moves(sweep, velocity, faces.j);
            }
            return upwind::find_columns(sweep.axis, &gas.density, faces, stretch, reach, mass);
        }
        let column = column.at_mut(faces);
        if upwind::find_paths(along, velocity, sweep.dt, faces, column, stretch, reach) {
            report_long_moves(sweep, velocity, faces.j);
        }
        upwind::find_swept_areas(along, faces, column, mass);
        let steep = upwind::find_columns(sweep.axis, &gas.density, faces, stretch, reach, column);
        crate::rows::scale_by(column, mass);
        steep
    }

    fn carry_radiation(
        &mut self,
        layout: Layout,
        axis: usize,
        span: Span,
        density: &Field,
        radiation: &Field,
    ) {
        if radiation.depth() == 0 {
            return;
        }
        let mut divide = |zones: Span| {
            upwind::per_gram(
                radiation.at(zones),
                density.row(zones),
                radiation.depth(),
                self.specific.at_mut(zones),
            )
        };
        match axis {
            0 => divide(span.widened(2, 1)),
            _ if span.j == layout.inner(1).start => (-2..=1).for_each(|steps| divide(span.shift(1, steps))),
            _ => divide(span.above(1)),
        }
        let interpolate = if radiation.depth() == 1 { upwind::interpolate } else { upwind::interpolate_deep };
        interpolate(axis, &self.faces[axis], &self.specific, span, self.carried.radiation.at_mut(span));
    }

    fn keep_edges(&mut self, sweep: &Sweep<'_>, j: usize) {
        for faces in sweep.edges.in_row(sweep.axis, j).filter(|edge| edge.is_open()).map(|edge| edge.faces) {
            self.at_edges.energy.at_mut(faces).copy_from_slice(self.carried.energy.at(faces));
            self.at_edges.ye.at_mut(faces).copy_from_slice(self.carried.ye.at(faces));
            self.at_edges.radiation.at_mut(faces).copy_from_slice(self.carried.radiation.at(faces));
        }
    }

    fn move_mass(&mut self, sweep: &Sweep<'_>, zones: Span, density: &mut Field) {
        let (along, faces, density) = (sweep.along(), &self.faces[sweep.axis], density.at_mut(zones));
        if along.curved {
            upwind::move_columns(along, &faces.column, zones, density, self.masses.column.at_mut(zones));
        }
        upwind::move_mass(
            along,
            &faces.mass,
            zones,
            density,
            self.masses.mass.at_mut(zones),
            self.inverse_mass.at_mut(zones),
        );
    }

    /// Mixes what has crossed into a row of zones, whose mass has already moved.
    fn update(&mut self, sweep: &Sweep<'_>, span: Span, gas: &mut Gas, radiation: &mut Field) {
        let (axis, crossing, carried) = (sweep.axis, &self.faces[sweep.axis].mass, &self.carried);
        upwind::mix(axis, crossing, &carried.energy, &self.inverse_mass, span, gas.energy.at_mut(span));
        if self.ye_varies {
            upwind::mix(axis, crossing, &carried.ye, &self.inverse_mass, span, gas.ye.at_mut(span));
        }
        if radiation.depth() > 0 {
            upwind::move_amounts(sweep.along(), crossing, &carried.radiation, span, radiation.at_mut(span));
        }
    }

    /// Gives a row of zones the kinetic energy that the sweep took from its faces.
    fn dissipate(
        &self,
        sweep: &Sweep<'_>,
        row: Span,
        gas: &mut Gas,
        dual: &mut DualEnergy,
        outflow: &mut Outflow,
    ) {
        dual.correct(sweep.mesh, row, gas, outflow, |heat| gather_heat(&self.momentum, row, heat));
        let Some(owed) = dual.owed_in(row) else { return };
        for (component, momentum) in self.momentum.iter().enumerate().take(gas.components) {
            let (density, each_gram) = (gas.density.row(row), in_zones(&momentum.owed, component, row));
            (0..if momentum.is_bent(sweep) { row.len } else { 0 })
                .for_each(|n| owed[n] += density[n] * each_gram(n));
        }
    }
}

/// Reports the first of the tile's zones, on either side of a row of faces, that its gas would overshoot.
#[cold]
fn report_long_moves(sweep: &Sweep<'_>, velocity: &Field, j: usize) {
    let (layout, axis) = (sweep.mesh.layout, sweep.axis);
    let rows = (j.saturating_sub(axis)..=j).filter(|j| layout.inner(1).contains(j));
    for zone in rows.flat_map(|j| layout.span(layout.inner(0), j).zones()) {
        let (low, high) = (velocity.row(zone)[0], velocity.row(zone.above(axis))[0]);
        let leaving = crate::math::max(crate::math::max(-low, high), 0.0);
        if upwind::goes_too_far(leaving, high - low, sweep.dt, sweep.along().width.row(zone).at(0))
            && leaving > 0.0
        {
            sweep.tile.report(zone, || "the gas would cross more than a zone in one step".to_owned());
        }
    }
}
