//! The arrays of a snapshot.

use super::Simulation;
use crate::diagnostics::fill_entropy;
use crate::hydro::Quantity;
use crate::mesh::{Field, Span};
use crate::model::Model;
use crate::parallel::Tile;
use crate::radiation::Sampler;
use crate::state::State;
use crate::subcycle::Subcycle;
use ndarray::{ArrayD, Axis, Slice};
use std::ops::Range;

/// One tile's block of an array that covers the grid, indexed (x2, x1) or (x2, x1, group), or of a list. Blocks do not overlap.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Dataset {
    /// Its name in a snapshot, such as `gas/density`.
    pub path: String,
    /// Its units, such as `g/cm**3`.
    pub units: &'static str,
    /// The shape of the whole array.
    pub shape: Vec<usize>,
    /// Where the block starts in it.
    pub offset: Vec<usize>,
    /// The block.
    pub values: ArrayD<f64>,
}

pub(super) const INTENSITY: &str = "state/intensity";
const ANGULAR_VELOCITY: &str = "gas/angular_velocity";

/// How a field, or some of the values in each of its zones, is stored as a dataset.
pub(super) struct Form {
    pub path: String,
    units: &'static str,
    /// The axis whose faces it is on.
    pub faces: Option<usize>,
    pub groups: Option<Range<usize>>,
}

impl Form {
    fn new(path: impl Into<String>, units: &'static str) -> Self {
        Self { path: path.into(), units, faces: None, groups: None }
    }

    /// Those of a quantity: one, or for the radiation one for each species.
    pub fn of(model: &Model, quantity: Quantity) -> Vec<Self> {
        let [path, unit] = quantity.path_and_unit();
        vec![match quantity {
            Quantity::Velocity(axis) => {
                Self { faces: Some(axis), ..Self::new(format!("{path}{}", axis + 1), unit) }
            }
            Quantity::Advected(n) => match model.tracers.names.get(n) {
                Some(name) => Self::new(format!("{path}/{name}"), unit),
                None if model.tracers.rotation == Some(n) => Self::new(ANGULAR_VELOCITY, "rad/s"),
                None => Self::of_turbulence(),
            },
            Quantity::Radiation => return Self::of_species(model, path, unit, None),
            Quantity::Flux(0) => return Self::of_species(model, path, unit, Some(0)),
            Quantity::Flux(axis) => {
                return Self::of_species(model, &format!("{path}{}", axis + 1), unit, Some(axis));
            }
            Quantity::Force(axis) => {
                Self { faces: Some(axis), ..Self::new(format!("{path}{}", axis + 1), unit) }
            }
            _ => Self::new(path, unit),
        }]
    }

    pub fn of_turbulence() -> Self {
        Self::new("gas/turbulent_energy", "erg/g")
    }

    fn of_species(model: &Model, folder: &str, units: &'static str, faces: Option<usize>) -> Vec<Self> {
        let Some(spectrum) = model.spectrum() else { return Vec::new() };
        let species = spectrum.species().iter().zip((0..).step_by(spectrum.groups()));
        let form = |(species, first): (&crate::spectrum::Species, usize)| {
            let (path, groups) =
                (format!("{folder}/{}", species.name()), Some(first..first + spectrum.groups()));
            Self { path, units, faces, groups }
        };
        species.map(form).collect()
    }

    /// Those of the rates from which the radiation solve makes its first guess.
    pub fn of_predictors(channels: usize) -> [Self; 3] {
        let radiation =
            Self { groups: Some(0..channels), ..Self::new("state/radiation_trend", "erg/cm**3/s") };
        [radiation, Self::new("state/temperature_trend", "MeV/s"), Self::new("state/ye_trend", "1/s")]
    }

    /// Those of a subcycle, with their places among its stored fields. Just after a solve there are only the rates.
    pub fn of_subcycle(is_between_solves: bool) -> impl Iterator<Item = (usize, Self)> {
        let stored = Subcycle::STORED.iter().take(if is_between_solves { usize::MAX } else { 2 });
        stored
            .map(|&(name, units, faces)| Self { faces, ..Self::new(format!("state/interval_{name}"), units) })
            .enumerate()
    }

    /// The tile's block of a field.
    fn cut(self, tile: &Tile, field: &Field) -> Dataset {
        let Self { path, units, faces, groups } = self;
        let (all, first, [columns, rows]) =
            (tile.decomposition.zones(), tile.mesh.offset, block(tile, faces));
        let mut shape: Vec<usize> =
            [1, 0].iter().map(|&axis| all[axis] + usize::from(faces == Some(axis))).collect();
        let mut values = field.view([columns, rows, groups.clone().unwrap_or(0..1)]).to_owned();
        if all[1] == 1 && faces == Some(1) {
            // In 1-D both faces across x2 have the same velocity.
            values = values.select(Axis(0), &[0, 0]);
        }
        shape.extend(groups.as_ref().map(Range::len));
        let offset = [first[1], first[0], 0][..shape.len()].to_vec();
        let values =
            if groups.is_some() { values.into_dyn() } else { values.index_axis_move(Axis(2), 0).into_dyn() };
        Dataset { path, units, shape, offset, values: values.as_standard_layout().into_owned() }
    }
}

/// A tile's columns and rows of a field. The last tile along an axis also has the last faces.
pub(super) fn block(tile: &Tile, faces: Option<usize>) -> [Range<usize>; 2] {
    let (layout, all) = (tile.mesh.layout, tile.decomposition.zones());
    [0, 1].map(|axis| {
        let last = faces == Some(axis)
            && layout.ghosts[axis] > 0
            && tile.mesh.offset[axis] + layout.zones[axis] == all[axis];
        layout.inner(axis).start..layout.inner(axis).end + usize::from(last)
    })
}

/// A tile's block of a 1-D dataset, with every row alike.
fn widen(tile: &Tile, line: Dataset) -> Dataset {
    let [columns, rows] = tile.decomposition.zones();
    let faces = [line.shape[1] > columns, line.shape[0] > 1].iter().position(|&more| more);
    let ([across, along], first) = (block(tile, faces), tile.mesh.offset);
    let (mut shape, mut offset) = (line.shape.clone(), line.offset.clone());
    (shape[0], offset[0], offset[1]) = (rows + shape[0] - 1, first[1], first[0]);
    let own = line.values.slice_axis(Axis(1), Slice::from(first[0]..first[0] + across.len()));
    let values = own.select(Axis(0), &vec![0; along.len()]).as_standard_layout().into_owned();
    Dataset { shape, offset, values, ..line }
}

/// A field whose rows `fill` writes.
fn derive(tile: &Tile, depth: usize, faces: Option<usize>, fill: impl Fn(Span, &mut [f64])) -> Field {
    let mut field = Field::new(tile.mesh.layout, depth);
    tile.mesh.layout.block(block(tile, faces)).for_each(|span| fill(span, field.at_mut(span)));
    field
}

impl Simulation {
    /// This tile's block of every array of a snapshot. All tiles list the same arrays in the same order.
    ///
    /// With the [`controller`](Self::controller) they are enough to [`restore`](Self::restore) the run.
    pub fn datasets(&self) -> Vec<Dataset> {
        let mut datasets = match &self.plane {
            None => self.own_datasets(),
            Some(plane) => self.own_datasets().into_iter().map(|line| widen(&plane.tile, line)).collect(),
        };
        let (tile, intensity) =
            (&self.plane.as_ref().unwrap_or(&self.state).tile, &self.state.fluid.intensity);
        if !intensity.is_empty() {
            // Every tile has them all, and gives its share.
            let [start, end] = [0, 1]
                .map(|end| (tile.communicator.rank() + end) * intensity.len() / tile.communicator.size());
            let (shape, values) = (vec![intensity.len()], ndarray::arr1(&intensity[start..end]).into_dyn());
            datasets.push(Dataset {
                path: INTENSITY.into(),
                units: "erg/cm**3",
                shape,
                offset: vec![start],
                values,
            });
        }
        datasets
    }

    fn own_datasets(&self) -> Vec<Dataset> {
        let (State { model, tile, fluid, gravity, radiation, .. }, gas) =
            (&self.state, &self.state.fluid.gas);
        let stored = |quantity| {
            Form::of(model, quantity).into_iter().map(move |form| form.cut(tile, fluid.field(quantity)))
        };
        let mut datasets: Vec<_> = fluid
            .quantities()
            .into_iter()
            .filter(|quantity| !quantity.is_of_radiation())
            .flat_map(stored)
            .collect();
        let mut add = |path: &str, units, fill: &dyn Fn(Span, &mut [f64])| {
            datasets.push(Form::new(path, units).cut(tile, &derive(tile, 1, None, fill)))
        };
        add("gas/internal_energy", "erg/cm**3", &|span, out| {
            crate::rows::multiply(gas.density.row(span), gas.energy.row(span), out)
        });
        add("gas/entropy", "dimensionless", &|span, out| fill_entropy(&self.state, span, out));
        for (axis, path) in ["centred/v1", "centred/v2"].into_iter().enumerate() {
            add(path, "cm/s", &|span, out| (0..span.len).for_each(|n| out[n] = gas.centred(axis, span, n)));
        }
        if model.settings.has_angular_velocity && model.tracers.rotation.is_none() {
            add(ANGULAR_VELOCITY, "rad/s", &|_, _| {});
        }
        if let Some(gravity) = gravity {
            add("gas/potential", "erg/g", &|span, out| out.copy_from_slice(gravity.potential.row(span)));
        }
        let Some(radiation) = radiation else { return datasets };
        let depth = fluid.radiation.depth();
        datasets.extend(
            fluid.quantities().into_iter().filter(|quantity| quantity.is_of_radiation()).flat_map(stored),
        );
        if fluid.flux.is_empty() {
            let flux = derive(tile, depth, Some(0), |span, out| {
                let area = tile.mesh.along[0].area.row(span);
                let lapse = |n: usize| radiation.medium.lapse.on_face(&tile.mesh, 0, span.i + n);
                for (k, flow) in radiation.radial_flows(&tile.mesh, fluid, span).into_iter().enumerate() {
                    out[k] = if flow == 0.0 { 0.0 } else { flow / (area.at(k / depth) * lapse(k / depth)) };
                }
            });
            datasets.extend(Form::of(model, Quantity::Flux(0)).into_iter().map(|form| form.cut(tile, &flux)));
        }
        let predictors = Form::of_predictors(depth).into_iter().zip(&radiation.implicit.predictors);
        datasets.extend(predictors.map(|(form, predictor)| form.cut(tile, &predictor.rates)));
        if let Some(subcycle) = self.state.subcycle.as_ref().filter(|subcycle| subcycle.is_on) {
            let stored = Form::of_subcycle(self.state.clock.unsolved_steps > 0);
            datasets.extend(stored.map(|(place, form)| form.cut(tile, subcycle.stored(place))));
        }
        datasets
    }

    /// The radiation that would be in equilibrium with each of this tile's zones, erg/cm³, in the order (x2,
    /// x1, species, group). Empty without radiation.
    pub fn equilibrium(&self) -> Vec<f64> {
        let State { model, tile: Tile { mesh, .. }, fluid, .. } = &self.state;
        let Some(physics) = &model.radiation else { return Vec::new() };
        let row = mesh.layout.zones[0] * physics.channels.count();
        let mut values = vec![0.0; row * mesh.layout.zones[1]];
        for (span, out) in mesh.layout.rows().zip(values.chunks_mut(row)) {
            physics
                .fill_equilibrium(Sampler::new(&physics.channels, mesh, &fluid.gas, span, self.time()), out);
        }
        let Some(State { tile: Tile { mesh, .. }, .. }) = &self.plane else { return values };
        let [first, length] =
            [mesh.offset[0], mesh.layout.zones[0]].map(|zones| zones * physics.channels.count());
        values[first..][..length].repeat(mesh.layout.zones[1])
    }
}
