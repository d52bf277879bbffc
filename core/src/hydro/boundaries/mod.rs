//! Ghost zones of the quantities that move with the gas (the paper's appendix K).

mod edges;
mod envelope;

pub(crate) use edges::{Edge, Edges};
pub(crate) use envelope::{Envelope, Parcel, Shell};

use super::Quantity::{self, *};
use super::{Fluid, Gas};
use crate::math::{max, min};
use crate::mesh::{Field, GHOSTS, Span};
use crate::parallel::Tile;
use crate::problem::GasBoundary;

/// The gas's boundary conditions.
pub(crate) struct Boundaries {
    /// For each axis, at its lower and upper end.
    pub kinds: [[GasBoundary; 2]; 2],
    /// The fields whose ghost zones `fixed` and `envelope` boundaries copy.
    pub held: Option<Fluid>,
    /// How many of the advected quantities an envelope has.
    pub enveloped: usize,
    /// The place among them of the angular velocity, which it has too.
    pub rotation: Option<usize>,
}

impl Boundaries {
    /// Fills the ghost zones of the gas that is advected, part of the way through a step from `start`.
    pub fn fill_advected(&self, tile: &Tile, start: &Fluid, fluid: &mut Fluid) {
        let moving = fluid.gas.components;
        self.fill(tile, fluid, Some(start), 0, |quantity| match quantity {
            Velocity(axis) => axis < moving,
            _ => !matches!(quantity, Temperature | Pressure | SoundSpeedSquared | Radiation),
        });
    }

    /// The gas, and the one layer of radiation that its gradients need.
    pub fn fill_all(&self, tile: &Tile, fluid: &mut Fluid) {
        self.fill(tile, fluid, None, 1, |_| true);
    }

    pub fn fill_gas(&self, tile: &Tile, fluid: &mut Fluid) {
        self.fill(tile, fluid, None, 0, |quantity| quantity != Radiation);
    }

    /// The two layers of radiation that are upwind of a face, and the density by which it is advected.
    pub fn fill_radiation(&self, tile: &Tile, fluid: &mut Fluid) {
        self.fill(tile, fluid, None, 2, |quantity| matches!(quantity, Density | Radiation));
    }

    pub fn fill_velocity(&self, tile: &Tile, fluid: &mut Fluid) {
        let moving = fluid.gas.components;
        self.fill(tile, fluid, None, 0, |quantity| matches!(quantity, Velocity(axis) if axis < moving));
    }

    /// The same for a mean over some time. That on a `fixed` edge stays, for what the edge holds now is no mean.
    pub fn fill_mean_velocity(&self, tile: &Tile, gas: &mut Gas) {
        let mut fields: Vec<_> = gas.velocity.iter_mut().take(gas.components).collect();
        tile.fill_ghosts(&mut fields, |fields, axis, side| {
            for (component, field) in fields.iter_mut().enumerate() {
                let kept = component == axis && self.kinds[axis][side] == GasBoundary::Fixed;
                self.fill_side(tile, field, Velocity(component), [axis, side], isize::from(kept));
            }
        });
    }

    /// Sets the velocity on the edges themselves. It takes no messages.
    pub fn impose(&self, edges: &Edges, gas: &mut Gas) {
        for (axis, velocity) in gas.velocity.iter_mut().enumerate() {
            for edge in edges.along(axis) {
                match &self.held {
                    _ if edge.follows() => {
                        velocity.copy_span(edge.inner_faces, edge.faces);
                        velocity.at_mut(edge.faces).iter_mut().for_each(|value| *value = edge.admit(*value));
                        if edge.kind == GasBoundary::Free {
                            extrapolate(velocity, edge.faces, edge.inner_faces, axis, edge.outward as isize);
                        }
                    }
                    Some(held) if edge.is_open() => {
                        velocity.at_mut(edge.faces).copy_from_slice(held.gas.velocity[axis].row(edge.faces))
                    }
                    _ => velocity.at_mut(edge.faces).fill(0.0),
                }
            }
        }
    }

    /// The radiation is most of a message, so only so many `lit_layers` of it are sent.
    fn fill(
        &self,
        tile: &Tile,
        fluid: &mut Fluid,
        start: Option<&Fluid>,
        lit_layers: usize,
        wanted: impl Fn(Quantity) -> bool,
    ) {
        let (quantities, mut fields): (Vec<Quantity>, Vec<&mut Field>) = fluid
            .fields_mut()
            .filter(|(quantity, field)| {
                wanted(*quantity) && field.depth() > 0 && !matches!(quantity, Flux(_) | Force(_))
            })
            .unzip();
        let layers = |place: usize| if quantities[place] == Radiation { lit_layers } else { GHOSTS };
        tile.fill_layers(&mut fields, layers, |fields, axis, side| {
            for (field, &quantity) in fields.iter_mut().zip(&quantities) {
                self.fill_side(tile, field, quantity, [axis, side], 0);
            }
            if let Some(start) = start.filter(|_| self.kinds[axis][side] == GasBoundary::Fixed) {
                keep_in_step(tile, start, fields, &quantities, self.rotation, axis, side);
            }
        });
    }

    /// Flat (eqs. K1 to K6), reflecting (eqs. K19 to K30), flux-conserving (eqs. K31 to K34), outflow or held.
    fn fill_side(
        &self,
        tile: &Tile,
        field: &mut Field,
        quantity: Quantity,
        [axis, side]: [usize; 2],
        first_layer: isize,
    ) {
        let kind = match self.kinds[axis][side] {
            GasBoundary::Envelope if quantity == Radiation => GasBoundary::Flat,
            GasBoundary::Envelope if Some(quantity) == self.rotation.map(Advected) => GasBoundary::Fixed,
            GasBoundary::Envelope if matches!(quantity, Advected(place) if place >= self.enveloped) => {
                GasBoundary::Flat
            }
            GasBoundary::Envelope => GasBoundary::Fixed,
            kind => kind,
        };
        let (along, edge) = (&tile.mesh.along[axis], tile.edge(axis, side) as isize);
        let outward = 2 * side as isize - 1;
        let normal = quantity == Velocity(axis);
        // The normal velocity's first ghost is the edge itself. Other fields start half a zone beyond it.
        let first = if normal { edge } else { edge + side as isize - 1 };
        for layer in first_layer..GHOSTS as isize {
            let inward = match kind {
                GasBoundary::Reflecting => 2 * layer + isize::from(!normal),
                _ => layer + 1,
            };
            for ghost in tile.mesh.layout.whole_layer(axis, (first + outward * layer) as usize) {
                let source = ghost.shift(axis, -outward * inward);
                match (kind, &self.held) {
                    (GasBoundary::Fixed, Some(held)) => {
                        field.at_mut(ghost).copy_from_slice(held.field(quantity).at(ghost))
                    }
                    (GasBoundary::Reflecting, _) if normal && layer == 0 => field.at_mut(ghost).fill(0.0),
                    _ => field.copy_span(source, ghost),
                }
                if kind == GasBoundary::Reflecting && normal {
                    field.at_mut(ghost).iter_mut().for_each(|value| *value = 0.0 - *value);
                } else if kind == GasBoundary::Free && normal {
                    extrapolate(field, ghost, source, axis, outward);
                } else if kind == GasBoundary::Outflow && normal {
                    field
                        .at_mut(ghost)
                        .iter_mut()
                        .filter(|value| outward as f64 * **value < 0.0)
                        .for_each(|value| *value = 0.0);
                } else if kind == GasBoundary::FluxConserving && matches!(quantity, Density | Radiation) {
                    let section = |zone| along.volume.row(zone).at(0) * along.inverse_width.row(zone).at(0);
                    for n in 0..ghost.len {
                        let dilution = section(source.zone(n)) / section(ghost.zone(n));
                        field.at_mut(ghost.zone(n)).iter_mut().for_each(|value| *value *= dilution);
                    }
                }
            }
        }
    }
}

/// Adds to the velocity on some `faces` any rise toward them that it has at the `inner` ones.
fn extrapolate(velocity: &mut Field, faces: Span, inner: Span, axis: usize, outward: isize) {
    for (face, inner) in faces.zones().zip(inner.zones()) {
        let rise = velocity.row(inner)[0] - velocity.row(inner.shift(axis, -outward))[0];
        velocity.at_mut(face)[0] += if rise * outward as f64 > 0.0 { rise } else { 0.0 };
    }
}

/// Gives the ghost zones of a `fixed` boundary the change that the gas inside has had since `start`.
///
/// They hold the state at the start of the step, but the gas inside has had a kick and perhaps a sweep. Left as they
/// are, they would make the flow through the edge wrong in proportion to the step. Of the changes in the first
/// and third zones the lesser is taken, so that a shock at the edge does not alter what flows in.
fn keep_in_step(
    tile: &Tile,
    start: &Fluid,
    fields: &mut [&mut Field],
    quantities: &[Quantity],
    rotation: Option<usize>,
    axis: usize,
    side: usize,
) {
    let (outward, lesser) = (2 * side as isize - 1, |a: f64, b: f64| max(min(a, b), min(max(a, b), 0.0)));
    // The ghost rows of x2 are not yet filled when x1's turn comes, and will be copied whole.
    let (layout, edge) = (tile.mesh.layout, tile.edge(axis, side));
    let block =
        if axis == 0 { [edge..edge + 1, layout.inner(1)] } else { [0..layout.padded(0), edge..edge + 1] };
    let faces = layout.block(block).flat_map(Span::zones);
    for face in faces.filter(|&face| start.gas.velocity[axis].row(face)[0] != 0.0) {
        for (field, &quantity) in fields.iter_mut().zip(quantities) {
            let first = if quantity == Velocity(axis) { face } else { face.shift(axis, side as isize - 1) };
            let change = |relative: bool| {
                let [near, far] = [1, 3].map(|steps| first.shift(axis, -outward * steps)).map(|zone| {
                    let (now, before) = (field.row(zone)[0], start.field(quantity).row(zone)[0]);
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
            let (factor, term) = match quantity {
                Density | Energy => (1.0 + change(true).clamp(-0.5, 0.5), 0.0),
                Velocity(_) => (1.0, change(false)),
                Advected(place) if Some(place) == rotation => (1.0, change(false)),
                _ => continue,
            };
            for ghost in (0..GHOSTS as isize).map(|layer| first.shift(axis, outward * layer)) {
                field.at_mut(ghost).iter_mut().for_each(|value| *value = *value * factor + term);
            }
        }
    }
}
