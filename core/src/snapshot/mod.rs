//! What a snapshot holds beside a run's datasets, for the programs that write one.
#![allow(missing_docs)]

pub mod checksum;

use crate::constants::LIGHT_SPEED;
use crate::math::square;
use crate::problem::{Geometry, Problem, ProblemError};
use crate::{Dataset, Simulation};
use ndarray::Axis;
use serde::{Deserialize, Serialize};
use std::path::PathBuf;

/// The version of the layout. Every later program must read every earlier one.
pub const FORMAT: i64 = 1;
/// The datasets of bytes that hold the [`Header`], and any progenitor file.
pub const HEADER: &str = "restart/header";
pub const PROFILE: &str = "restart/profile";

/// All of a snapshot that is not an array. It is stored as JSON.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Header {
    pub number: u64,
    pub time: f64,
    pub step: u64,
    pub digest: String,
    /// The time of a star's bounce, once it has happened.
    pub bounce: Option<f64>,
    /// The problem as run.
    pub problem: String,
    pub tables: Vec<Table>,
    /// The simulation's controller, as the bits of each number.
    pub controller: Vec<(String, u64)>,
}

/// An outside table that a run depends on.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Table {
    /// The key of the problem that names it.
    pub key: String,
    pub path: PathBuf,
    pub sha256: String,
}

impl Header {
    /// Collective.
    pub fn of(simulation: &Simulation, number: u64, tables: Vec<Table>) -> Self {
        let (summary, controller) = (simulation.summary(), simulation.controller().into_iter());
        Self {
            number,
            time: simulation.time(),
            step: simulation.steps(),
            digest: summary.digest,
            bounce: summary.bounce.map(|bounce| bounce.time),
            problem: simulation.problem().to_toml(),
            tables,
            controller: controller.map(|(name, value)| (name, value.to_bits())).collect(),
        }
    }

    /// Whether it is from after `ejecta.cut_after`.
    pub fn is_cut(&self) -> bool {
        crate::simulation::is_cut(&self.numbers())
    }

    /// The problem that its arrays are of, in all but the size of the grid.
    pub fn stage(&self) -> Result<Problem, ProblemError> {
        Problem::parse(&self.problem, &[])
            .map(|whole| if self.is_cut() { whole.after_cut(1e13) } else { whole })
    }

    /// The baryon mass that has left the grid through its inner edge, g.
    pub fn swallowed_mass(&self) -> f64 {
        let number = |name: &str| self.numbers().into_iter().find(|it| it.0 == name).map_or(0.0, |it| it.1);
        number("accreted_mass")
            + if self.is_cut() { number("radiated_energy") / square(LIGHT_SPEED) } else { 0.0 }
    }

    /// The controller, as [`Simulation::restore`] takes it.
    pub fn numbers(&self) -> Vec<(String, f64)> {
        self.controller.iter().map(|(name, bits)| (name.clone(), f64::from_bits(*bits))).collect()
    }
}

/// What every tile has of a snapshot: all but the blocks of its arrays.
pub struct Contents {
    pub header: Header,
    /// The attributes of the file that are text. None has a null character, which HDF5 cannot hold.
    pub texts: [(&'static str, String); 3],
    /// The [`grid`].
    pub grid: [Dataset; 3],
}

impl Contents {
    pub fn new(simulation: &Simulation, header: Header) -> Self {
        let problem = simulation.model().problem();
        let texts = [
            ("digest", header.digest.clone()),
            ("geometry", format!("{:?}", problem.grid.geometry).to_lowercase()),
            ("title", problem.title.replace('\0', " ")),
        ];
        Self { header, texts, grid: grid(simulation) }
    }
}

/// The datasets under `/grid`.
pub fn grid(simulation: &Simulation) -> [Dataset; 3] {
    let model = simulation.model();
    let x2_units = if model.problem().grid.geometry == Geometry::Spherical { "rad" } else { "cm" };
    let axes = [
        ("grid/x1_faces", "cm", simulation.faces(0)),
        ("grid/x2_faces", x2_units, simulation.faces(1)),
        ("grid/group_edges", "MeV", model.spectrum().map_or(&[], |spectrum| spectrum.edges())),
    ];
    axes.map(|(path, units, values)| Dataset {
        path: path.into(),
        units,
        shape: vec![values.len()],
        offset: vec![0],
        values: ndarray::arr1(values).into_dyn(),
    })
}

/// The arrays of a snapshot: a simulation's `datasets`, and for viewers each species' energy summed over its groups.
pub fn with_totals(datasets: Vec<Dataset>) -> Vec<Dataset> {
    let total = |Dataset { path, units, shape, offset, values }: &Dataset| {
        Some(Dataset {
            path: format!("centred/energy_{}", path.strip_prefix("radiation/")?),
            units,
            shape: shape[..2].to_vec(),
            offset: offset[..2].to_vec(),
            values: values.map_axis(Axis(2), |groups| groups.iter().sum()).as_standard_layout().into_owned(),
        })
    };
    datasets.into_iter().flat_map(|dataset| total(&dataset).into_iter().chain([dataset])).collect()
}
