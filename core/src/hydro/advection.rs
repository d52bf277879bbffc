//! A sweep of advection along one direction.
//!
//! It goes through the tile once, a row at a time: it finds what crosses the row's surfaces, and then updates
//! the last row that no later surface needs. The workspace is a few rows, and stays in the cache.

use super::Gas;
use super::upwind::{self, Crossings};
use crate::mesh::{Field, Layout, Mesh, Span};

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
    /// What the last sweep carried through the tile's first and last faces.
    pub at_edges: Carried,
    carried: Carried,
    /// Faces, for each direction: the zones' own surfaces.
    faces: [Crossings; 2],
    /// The surfaces of each velocity component's control volumes, and the velocity that crosses them.
    staggered: [(Crossings, Field); 2],
    /// One over each control volume's mass after the sweep.
    inverse_mass: Field,
    /// Each zone's mass after the sweep.
    mass: Field,
    /// Radiation per gram in zones.
    specific: Field,
}

/// Multiplies v2 by the radius, or divides it: radial flow conserves angular momentum.
fn turn(mesh: &Mesh, span: Span, velocity: &mut Field, by: impl Fn(f64, f64) -> f64) {
    let lever = mesh.along[1].lever.row(span);
    velocity.at_mut(span).iter_mut().enumerate().for_each(|(n, value)| *value = by(*value, lever.at(n)));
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
            faces: [(); 2].map(|()| Crossings::new(layout, Field::new(layout, 1))),
            staggered: [(); 2].map(|()| (Crossings::new(layout, rows()), rows())),
            inverse_mass: rows(),
            mass: rows(),
            specific: Field::rolling(layout, channels),
        }
    }

    /// The mass that the last sweep along an axis carried through each face.
    pub fn crossing(&self, axis: usize) -> &Field {
        &self.faces[axis].mass
    }

    /// Advects everything along one axis. Ghost zones must be filled, and are left stale.
    pub fn sweep(&mut self, mesh: &Mesh, axis: usize, dt: f64, gas: &mut Gas, radiation: &mut Field) {
        let (layout, [columns, rows]) = (mesh.layout, [0, 1].map(|axis| mesh.layout.inner(axis)));
        // Surfaces across x2 reach two rows back. The control volumes of the tile's first faces reach into the
        // zones below them, so those are given their new mass too.
        let (lag, lowest) = (2 * axis, rows.start.saturating_sub(1));
        let (zones, faces) = (columns.clone(), columns.start..columns.end + 1 - axis);
        let widened = |span: Span| layout.span(span.i - 1..span.i + span.len, span.j);
        for j in lowest..rows.end + lag {
            let faces = layout.span(faces.clone(), j);
            if j < rows.end + axis {
                let [mass, stretch, reach] = self.faces[axis].rows(widened(faces));
                upwind::cross_faces(&mesh.along[axis], gas, dt, widened(faces), mass, stretch, reach);
            }
            if (rows.start..rows.end + axis).contains(&j) {
                self.carry_gas(mesh, axis, dt, faces, gas);
                self.carry_radiation(layout, axis, faces, &gas.density, radiation);
                self.keep_edges(layout, axis, faces);
            }
            if j >= lowest + lag {
                let zones = layout.span(zones.clone(), j - lag);
                let wide = widened(zones);
                let (density, mass, inverse) =
                    (gas.density.at_mut(wide), self.mass.at_mut(wide), self.inverse_mass.at_mut(wide));
                upwind::move_mass(&mesh.along[axis], &self.faces[axis].mass, wide, density, mass, inverse);
                if zones.j >= rows.start {
                    self.update(mesh, axis, zones, gas, radiation);
                }
            }
        }
    }

    /// Finds the energy, Ye and velocities that cross a row of surfaces.
    fn carry_gas(&mut self, mesh: &Mesh, axis: usize, dt: f64, span: Span, gas: &mut Gas) {
        let faces = &self.faces[axis];
        upwind::interpolate(axis, faces, &gas.energy, span, self.carried.energy.at_mut(span));
        if self.ye_varies {
            upwind::interpolate(axis, faces, &gas.ye, span, self.carried.ye.at_mut(span));
        }
        for (component, (surfaces, carried)) in self.staggered.iter_mut().enumerate().take(gas.components) {
            let (normal, velocity, [mass, stretch, reach]) =
                (&mesh.along[component], &mut gas.velocity[component], surfaces.rows(span));
            if component == axis {
                upwind::cross_centres(normal, faces, velocity, dt, span, mass, stretch, reach);
            } else {
                upwind::cross_corners(normal, faces, span, mass, stretch, reach);
            }
            if mesh.spherical && (axis, component) == (0, 1) {
                let reached = mesh.layout.span(span.i - 2..span.i + span.len + 1, span.j);
                turn(mesh, reached, velocity, |velocity, lever| velocity * lever);
            }
            upwind::interpolate(axis, surfaces, velocity, span, carried.at_mut(span));
        }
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
            0 => divide(layout.span(span.i - 2..span.i + span.len + 1, span.j)),
            _ if span.j == layout.inner(1).start => (-2..=1).for_each(|steps| divide(span.shift(1, steps))),
            _ => divide(span.above(1)),
        }
        let interpolate = if radiation.depth() == 1 { upwind::interpolate } else { upwind::interpolate_deep };
        interpolate(axis, &self.faces[axis], &self.specific, span, self.carried.radiation.at_mut(span));
    }

    fn keep_edges(&mut self, layout: Layout, axis: usize, span: Span) {
        let mut keep = |edge: Span| {
            self.at_edges.energy.at_mut(edge).copy_from_slice(self.carried.energy.at(edge));
            self.at_edges.ye.at_mut(edge).copy_from_slice(self.carried.ye.at(edge));
            self.at_edges.radiation.at_mut(edge).copy_from_slice(self.carried.radiation.at(edge));
        };
        if axis == 0 {
            [0, span.len - 1].into_iter().for_each(|n| keep(span.zone(n)));
        } else if span.j == layout.inner(1).start || span.j == layout.inner(1).end {
            keep(span);
        }
    }

    /// Mixes what has crossed into a row of zones, whose mass has already moved.
    fn update(&mut self, mesh: &Mesh, axis: usize, span: Span, gas: &mut Gas, radiation: &mut Field) {
        let (crossing, carried, inverse_mass) =
            (&self.faces[axis].mass, &self.carried, &mut self.inverse_mass);
        upwind::mix(axis, crossing, &carried.energy, inverse_mass, span, gas.energy.at_mut(span));
        if self.ye_varies {
            upwind::mix(axis, crossing, &carried.ye, inverse_mass, span, gas.ye.at_mut(span));
        }
        if radiation.depth() > 0 {
            upwind::move_amounts(
                &mesh.along[axis],
                crossing,
                &carried.radiation,
                span,
                radiation.at_mut(span),
            );
        }
        for (component, (surfaces, carried)) in self.staggered.iter().enumerate().take(gas.components) {
            let velocity = &mut gas.velocity[component];
            upwind::invert_face_mass(
                &mesh.along[component],
                component != axis,
                &self.mass,
                span,
                inverse_mass.at_mut(span),
            );
            upwind::mix(axis, &surfaces.mass, carried, inverse_mass, span, velocity.at_mut(span));
            if mesh.spherical && (axis, component) == (0, 1) {
                turn(mesh, span, velocity, |momentum, lever| momentum / lever);
            }
        }
    }
}
