//! A field of a run, as values at points, and the right values at the same points.

use super::Plot;
use crate::constants::{LIGHT_SPEED, MEV};
use crate::exact::{Point, Profile};
use crate::formula::{Formula, Variable};
use crate::problem::exact::Field;
use crate::{Dataset, Model};
use ndarray::{Array3, ArrayView3, Axis, concatenate, s};

/// The state of a run at one time.
pub(super) struct State<'a> {
    pub model: &'a Model,
    /// Along each axis, as they now are.
    pub faces: [&'a [f64]; 2],
    pub time: f64,
    pub datasets: Vec<Dataset>,
}

/// Values indexed by x2, x1 and channel, which is a species or one group of a species.
pub(super) struct Points {
    pub values: Array3<f64>,
    /// For x1 and x2, the places of the points.
    pub places: [Vec<f64>; 2],
    channels: Vec<Channel>,
}

/// The particles that a value belongs to. Energies are in MeV, and NaN if it belongs to no one group.
#[derive(Clone, Copy)]
struct Channel {
    energy: f64,
    energy_min: f64,
    energy_max: f64,
    lepton: f64,
}

impl Channel {
    const NONE: Self = Self { energy: f64::NAN, energy_min: f64::NAN, energy_max: f64::NAN, lepton: 0.0 };
}

/// The dataset that a field comes from, or the folder of one for each species; and its label.
fn source(field: Field) -> (&'static str, &'static str) {
    match field {
        Field::Density => ("gas/density", "density, g/cm³"),
        Field::Pressure => ("gas/pressure", "pressure, erg/cm³"),
        Field::Temperature => ("gas/temperature", "temperature, MeV"),
        Field::InternalEnergy => ("gas/internal_energy", "internal energy, erg/cm³"),
        Field::Entropy => ("gas/entropy", "entropy per baryon"),
        Field::Ye => ("gas/ye", "Ye"),
        Field::V1 => ("gas/v1", "v1, cm/s"),
        Field::V2 => ("gas/v2", "v2, cm/s"),
        Field::AngularVelocity => ("gas/angular_velocity", "angular velocity, rad/s"),
        Field::Radiation => ("radiation", "radiation, erg/cm³(/MeV)"),
        Field::Occupancy => ("radiation", "occupancy"),
        Field::RadiationEnergy => ("radiation", "radiation, erg/cm³"),
        Field::Number => ("radiation", "particles, 1/cm³"),
        Field::LeptonNumber => ("radiation", "lepton number, 1/cm³"),
        Field::Flux => ("flux", "flux, erg/cm²/s"),
        Field::FluxFactor => ("flux", "flux over cE"),
    }
}

pub(super) fn label(field: Field) -> &'static str {
    source(field).1
}

pub(super) fn needs_radiation(field: Field) -> bool {
    !source(field).0.starts_with("gas")
}

impl State<'_> {
    fn dataset(&self, path: &str) -> ArrayView3<'_, f64> {
        let dataset = self.datasets.iter().find(|dataset| dataset.path == path);
        let values = dataset.expect("every run has it").values.view();
        let values = if values.ndim() == 2 { values.insert_axis(Axis(2)) } else { values };
        values.into_dimensionality().expect("it has two or three axes")
    }

    /// A field's values. If it [needs radiation](Field::needs_radiation), the run must have some.
    pub fn points(&self, field: Field) -> Points {
        let on_faces = [matches!(field, Field::V1 | Field::Flux | Field::FluxFactor), field == Field::V2];
        let places = [0, 1].map(|axis| {
            let faces = self.faces[axis];
            if on_faces[axis] {
                faces.to_vec()
            } else {
                faces.windows(2).map(|ends| 0.5 * (ends[0] + ends[1])).collect()
            }
        });
        let Some(spectrum) = self.model.spectrum().filter(|_| needs_radiation(field)) else {
            return Points {
                values: self.dataset(source(field).0).to_owned(),
                places,
                channels: vec![Channel::NONE],
            };
        };
        let (energies, edges) = (spectrum.energies(), spectrum.edges());
        let summed =
            matches!(field, Field::RadiationEnergy | Field::Number | Field::LeptonNumber | Field::Flux);
        let (mut blocks, mut channels) = (Vec::new(), Vec::new());
        for species in spectrum.species() {
            let [stored, energy] = [source(field).0, "radiation"]
                .map(|folder| self.dataset(&format!("{folder}/{}", species.name())));
            let block = Array3::from_shape_fn(stored.dim(), |(j, i, group)| {
                let (value, particle) = (stored[[j, i, group]], energies[group] * MEV);
                match field {
                    Field::Radiation => value / (edges[group + 1] - edges[group]),
                    Field::Occupancy => value / (particle * spectrum.states()[group]),
                    Field::Number => value / particle,
                    Field::LeptonNumber => species.lepton_number() * value / particle,
                    Field::FluxFactor if value != 0.0 => {
                        let beside = [i.max(1) - 1, i.min(energy.dim().1 - 1)].map(|i| energy[[j, i, group]]);
                        value.abs() / (LIGHT_SPEED * beside[0].max(beside[1]))
                    }
                    _ => value,
                }
            });
            blocks.push(if summed { sum_channels(&block) } else { block });
            let whole = Channel { lepton: species.lepton_number(), ..Channel::NONE };
            let channel = |group: usize| match energies[group] {
                _ if summed => whole,
                energy if spectrum.is_grey() => Channel { energy, ..whole },
                energy => Channel { energy, energy_min: edges[group], energy_max: edges[group + 1], ..whole },
            };
            channels.extend((0..if summed { 1 } else { energies.len() }).map(channel));
        }
        let values = concatenate(Axis(2), &blocks.iter().map(|block| block.view()).collect::<Vec<_>>())
            .expect("one shape");
        match field {
            Field::LeptonNumber => {
                Points { values: sum_channels(&values), places, channels: vec![Channel::NONE] }
            }
            _ => Points { values, places, channels },
        }
    }

    /// A formula's values at the points. It sees the run's own gas in the nearest zone.
    pub fn evaluate(&self, formula: &Formula, points: &Points) -> Array3<f64> {
        if let Some(value) = formula.as_constant() {
            return Array3::from_elem(points.values.dim(), value);
        }
        let gas = ["gas/density", "gas/temperature", "gas/ye"].map(|path| self.dataset(path));
        Array3::from_shape_fn(points.values.dim(), |(j, i, k)| {
            let [density, temperature, ye] =
                gas.map(|gas| gas[[j.min(gas.dim().0 - 1), i.min(gas.dim().1 - 1), 0]]);
            let Channel { energy, energy_min, energy_max, lepton } = points.channels[k];
            formula.value(&[
                (Variable::X1, points.places[0][i]),
                (Variable::X2, points.places[1][j]),
                (Variable::Time, self.time),
                (Variable::Energy, energy),
                (Variable::EnergyMin, energy_min),
                (Variable::EnergyMax, energy_max),
                (Variable::EnergyWidth, energy_max - energy_min),
                (Variable::Lepton, lepton),
                (Variable::Density, density),
                (Variable::Temperature, temperature),
                (Variable::Ye, ye),
            ])
        })
    }

    /// A named solution's values of a field at its points, or NaN if it does not give that field.
    pub fn solution(
        &self,
        profile: &dyn Profile,
        distance: &Formula,
        field: Field,
        points: &Points,
    ) -> Array3<f64> {
        let shift = profile.steady_jump().map_or(0.0, |jump| self.shift_by_mass(profile, distance, jump));
        let edges = self.model.spectrum().map_or(&[][..], |spectrum| spectrum.edges());
        let mut values = self.evaluate(distance, points);
        for ((_, _, k), value) in values.indexed_iter_mut() {
            let Point { density, velocity, pressure, internal_energy, temperature, radiation } =
                profile.at(*value - shift, self.time);
            *value = match field {
                Field::Density => density,
                Field::Pressure => pressure,
                Field::Temperature => temperature,
                Field::InternalEnergy => internal_energy,
                Field::V1 | Field::V2 => velocity,
                Field::Radiation if k < 2 && k + 1 < edges.len() => radiation[k] / (edges[k + 1] - edges[k]),
                _ => f64::NAN,
            };
        }
        values
    }

    /// The distance at which a steady front gives the first row of zones the mass that it has.
    fn shift_by_mass(&self, profile: &dyn Profile, distance: &Formula, jump: f64) -> f64 {
        /// Slices of a zone, so that the front is placed to within a small part of one.
        const SLICES: u32 = 16;
        let place = |x1: f64| distance.value(&[(Variable::X1, x1), (Variable::X2, self.model.centres(1)[0])]);
        let density = self.dataset("gas/density");
        (0..3).fold(0.0, |shift, _| {
            let excess = |(faces, density): (&[f64], &f64)| -> f64 {
                let (low, slice) = (place(faces[0]), (place(faces[1]) - place(faces[0])) / f64::from(SLICES));
                let exact =
                    |n: u32| profile.at(low + (f64::from(n) + 0.5) * slice - shift, self.time).density;
                (0..SLICES).map(|n| (exact(n) - density) * slice.abs()).sum()
            };
            shift + self.faces[0].windows(2).zip(&density).map(excess).sum::<f64>() / jump
        })
    }
}

fn sum_channels(values: &Array3<f64>) -> Array3<f64> {
    values.map_axis(Axis(2), |channels| channels.iter().sum()).insert_axis(Axis(2))
}

impl Points {
    /// One value that belongs to no place.
    pub fn single(value: f64) -> Self {
        Self {
            values: Array3::from_elem((1, 1, 1), value),
            places: [vec![f64::NAN], vec![f64::NAN]],
            channels: vec![Channel::NONE],
        }
    }

    /// Each point's share of the grid, in the coordinates themselves.
    pub fn weights(&self) -> Array3<f64> {
        let width = |places: &[f64], n: usize| {
            let (low, high) = (n.max(1) - 1, (n + 1).min(places.len() - 1));
            if low == high { 1.0 } else { (places[high] - places[low]) / (high - low) as f64 }
        };
        Array3::from_shape_fn(self.values.dim(), |(j, i, _)| {
            width(&self.places[0], i) * width(&self.places[1], j)
        })
    }

    /// The line through the largest right value, in the direction along which the right values vary most.
    pub fn plot(&self, model: &Model, field: Field, exact: &Array3<f64>, weights: &Array3<f64>) -> Plot {
        let counted = exact.indexed_iter().filter(|(at, _)| weights[*at] > 0.0);
        let highest = counted.reduce(|best, next| if next.1.abs() > best.1.abs() { next } else { best });
        let (j, i, k) = highest.map_or((0, 0, 0), |(at, _)| at);
        let grouped = model.spectrum().filter(|_| self.channels[k].energy.is_finite());
        let groups = grouped.map_or(1, |spectrum| spectrum.groups());
        let species = k / groups * groups..(k / groups + 1) * groups;
        let energies = self.channels[species.clone()].iter().map(|channel| channel.energy).collect();
        let lines = [
            ("x1", s![j, .., k], &self.places[0]),
            ("x2", s![.., i, k], &self.places[1]),
            ("energy, MeV", s![j, i, species], &energies),
        ];
        let plots = lines.map(|(label, line, places)| {
            let kept = |values: &mut dyn Iterator<Item = &f64>| -> Vec<f64> {
                let counted = values.zip(weights.slice(line)).filter(|(_, weight)| **weight > 0.0);
                counted.map(|(value, _)| *value).collect()
            };
            Plot {
                x_label: label.into(),
                y_label: source(field).1.into(),
                dataset: dataset_shown(model, field).filter(|_| label == "x1"),
                x: kept(&mut places.iter()),
                computed: kept(&mut self.values.slice(line).iter()),
                exact: kept(&mut exact.slice(line).iter()),
            }
        });
        let variation = |plot: &Plot| {
            (plot.x.len() > 2, plot.exact.windows(2).map(|pair| (pair[1] - pair[0]).abs()).sum::<f64>())
        };
        let livelier = |best, next| if variation(&next) > variation(&best) { next } else { best };
        plots.into_iter().reduce(livelier).unwrap_or_default()
    }
}

/// The dataset whose values a field's are, unchanged.
fn dataset_shown(model: &Model, field: Field) -> Option<String> {
    let single = model.spectrum().filter(|spectrum| spectrum.edges() == [0.0, 1.0]);
    match (field, single) {
        (Field::Radiation | Field::RadiationEnergy, Some(spectrum)) => {
            Some(format!("radiation/{}", spectrum.species()[0].name()))
        }
        _ => Some(source(field).0.into()).filter(|_| !needs_radiation(field)),
    }
}
