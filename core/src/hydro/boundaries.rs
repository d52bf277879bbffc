//! Ghost zones of the quantities that move with the gas (the paper's `app:bconds`).

use super::{Edges, Gas};
use crate::math::{max, min};
use crate::mesh::{Field, GHOSTS, Span};
use crate::parallel::Tile;
use crate::problem::GasBoundary;

/// How a field behaves at a boundary.
#[derive(Clone, Copy, PartialEq)]
enum Quantity {
    /// An amount in each unit of volume.
    Density,
    /// Any other value in a zone.
    Intensive,
    /// The velocity along an axis.
    Velocity(usize),
}

/// The gas's boundary conditions.
pub(crate) struct Boundaries {
    /// For each axis, at its lower and upper end.
    pub kinds: [[GasBoundary; 2]; 2],
    /// The gas and radiation whose ghost zones `fixed` and `envelope` boundaries copy.
    pub held: Option<(Gas, Field)>,
}

/// The numbers of fields: their places in [`Gas::fields`], and then the radiation.
const DENSITY: usize = 0;
const ENERGY: usize = 1;
const YE: usize = 2;
const VELOCITY: usize = 3;
const RADIATION: usize = 8;

impl Boundaries {
    /// Fills the ghost zones of everything that is advected, part of the way through a step from `start`.
    pub fn fill_advected(&self, tile: &Tile, start: &Gas, gas: &mut Gas, radiation: &mut Field) {
        let advected = VELOCITY + gas.components;
        self.fill(tile, gas, Some(radiation), Some(start), |number| number < advected || number == RADIATION);
    }

    pub fn fill_all(&self, tile: &Tile, gas: &mut Gas, radiation: &mut Field) {
        self.fill(tile, gas, Some(radiation), None, |_| true);
    }

    pub fn fill_velocity(&self, tile: &Tile, gas: &mut Gas) {
        let components = VELOCITY..VELOCITY + gas.components;
        self.fill(tile, gas, None, None, |number| components.contains(&number));
    }

    /// Sets the velocity on the edges themselves. It takes no messages.
    pub fn impose(&self, edges: &Edges, gas: &mut Gas) {
        for (axis, velocity) in gas.velocity.iter_mut().enumerate() {
            for edge in edges.along(axis) {
                match &self.held {
                    _ if edge.follows() => velocity.copy_span(edge.inner_faces, edge.faces),
                    Some((held, _)) if edge.is_open() => {
                        velocity.at_mut(edge.faces).copy_from_slice(held.velocity[axis].row(edge.faces))
                    }
                    _ => velocity.at_mut(edge.faces).fill(0.0),
                }
            }
        }
    }

    fn fill(
        &self,
        tile: &Tile,
        gas: &mut Gas,
        radiation: Option<&mut Field>,
        start: Option<&Gas>,
        wanted: impl Fn(usize) -> bool,
    ) {
        let all = gas.fields_mut().into_iter().chain(radiation.filter(|field| field.depth() > 0)).enumerate();
        let (numbers, mut fields): (Vec<usize>, Vec<&mut Field>) =
            all.filter(|(number, _)| wanted(*number)).unzip();
        tile.fill_ghosts(&mut fields, |fields, axis, side| {
            for (field, &number) in fields.iter_mut().zip(&numbers) {
                let kind = match self.kinds[axis][side] {
                    GasBoundary::Envelope if number == RADIATION => GasBoundary::Flat,
                    GasBoundary::Envelope => GasBoundary::Fixed,
                    kind => kind,
                };
                let held = self.held.as_ref().filter(|_| kind == GasBoundary::Fixed);
                let quantity = match number {
                    DENSITY | RADIATION => Quantity::Density,
                    _ if (VELOCITY..VELOCITY + 2).contains(&number) => Quantity::Velocity(number - VELOCITY),
                    _ => Quantity::Intensive,
                };
                let values =
                    held.map(|(gas, radiation)| gas.fields().get(number).copied().unwrap_or(radiation));
                fill_wall(tile, field, values, quantity, kind, axis, side);
            }
            if let Some(start) = start.filter(|_| self.kinds[axis][side] == GasBoundary::Fixed) {
                keep_in_step(tile, start, fields, &numbers, axis, side);
            }
        });
    }
}

/// Gives the ghost zones of a `fixed` boundary the change that the gas inside has had since `start`.
///
/// They hold the state at the start of the step, but the gas inside has had a kick and perhaps a sweep. Left as they
/// are, they would make the flow through the edge wrong in proportion to the step. Of the changes in the first
/// and third zones the lesser is taken, so that a shock at the edge does not alter what flows in.
fn keep_in_step(
    tile: &Tile,
    start: &Gas,
    fields: &mut [&mut Field],
    numbers: &[usize],
    axis: usize,
    side: usize,
) {
    let (outward, lesser) = (2 * side as isize - 1, |a: f64, b: f64| max(min(a, b), min(max(a, b), 0.0)));
    // The ghost rows of x2 are not yet filled when x1's turn comes, and will be copied whole.
    let (layout, edge) = (tile.mesh.layout, tile.edge(axis, side));
    let faces = layout
        .block(if axis == 0 {
            [edge..edge + 1, layout.inner(1)]
        } else {
            [0..layout.padded(0), edge..edge + 1]
        })
        .flat_map(Span::zones);
    for face in faces.filter(|&face| start.velocity[axis].row(face)[0] != 0.0) {
        let mut compression = 1.0;
        for (field, &number) in fields.iter_mut().zip(numbers) {
            let first = if number == VELOCITY + axis { face } else { face.shift(axis, side as isize - 1) };
            let change = |relative: bool| {
                let [near, far] = [1, 3].map(|steps| first.shift(axis, -outward * steps)).map(|zone| {
                    let (now, before) = (field.row(zone)[0], start.fields()[number].row(zone)[0]);
                    if !relative {
                        now - before
                    } else if before > 0.0 {
                        now / before - 1.0
                    } else {
                        0.0
                    }
                });
                lesser(near, far)
            };
            let (factor, term) = match number {
                RADIATION => (compression, 0.0),
                DENSITY | ENERGY => (1.0 + change(true).clamp(-0.5, 0.5), 0.0),
                YE => continue,
                _ => (1.0, change(false)),
            };
            compression = if number == DENSITY { factor } else { compression };
            for ghost in (0..GHOSTS as isize).map(|layer| first.shift(axis, outward * layer)) {
                field.at_mut(ghost).iter_mut().for_each(|value| *value = *value * factor + term);
            }
        }
    }
}

fn fill_wall(
    tile: &Tile,
    field: &mut Field,
    held: Option<&Field>,
    quantity: Quantity,
    kind: GasBoundary,
    axis: usize,
    side: usize,
) {
    let (along, wall) = (&tile.mesh.along[axis], tile.edge(axis, side) as isize);
    let outward = 2 * side as isize - 1;
    let normal = quantity == Quantity::Velocity(axis);
    // The normal velocity's first ghost is the wall itself. Other fields start half a zone beyond it.
    let first = if normal { wall } else { wall + side as isize - 1 };
    for layer in 0..GHOSTS as isize {
        let inward = match kind {
            GasBoundary::Reflecting => 2 * layer + isize::from(!normal),
            _ => layer + 1,
        };
        for ghost in tile.mesh.layout.whole_layer(axis, (first + outward * layer) as usize) {
            let source = ghost.shift(axis, -outward * inward);
            match (kind, held) {
                (GasBoundary::Fixed, Some(held)) => field.at_mut(ghost).copy_from_slice(held.at(ghost)),
                (GasBoundary::Reflecting, _) if normal && layer == 0 => field.at_mut(ghost).fill(0.0),
                _ => field.copy_span(source, ghost),
            }
            if kind == GasBoundary::Reflecting && normal {
                field.at_mut(ghost).iter_mut().for_each(|value| *value = 0.0 - *value);
            } else if kind == GasBoundary::FluxConserving && quantity == Quantity::Density {
                let section = |zone| along.volume.row(zone).at(0) * along.inverse_width.row(zone).at(0);
                for n in 0..ghost.len {
                    let dilution = section(source.zone(n)) / section(ghost.zone(n));
                    field.at_mut(ghost.zone(n)).iter_mut().for_each(|value| *value *= dilution);
                }
            }
        }
    }
}
