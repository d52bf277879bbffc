//! A run as its leading worker sees it: whole, however many tiles it has.

use crate::team::Team;
use ndarray::{Array3, ArrayD, ArrayViewD, Slice, s};
use nurad_core::snapshot::Header;
use nurad_core::{Dataset, Decomposition, Model, RunError, Simulation, Summary};

/// What every tile must take part in.
#[derive(Clone, Copy)]
enum Order {
    Step,
    History,
    Summary,
    Warnings,
    Digest,
    Datasets,
    Equilibrium,
}

pub(crate) struct Whole {
    /// This worker's tile.
    pub tile: Simulation,
    pub decomposition: Decomposition,
    pub team: Option<Team>,
}

impl Whole {
    fn announce(&self, order: Order) {
        if let Some(team) = self.team.as_ref().filter(|team| team.leads()) {
            team.agree(order as usize);
        }
    }

    /// Does this worker's part of whatever the leader does, for ever.
    pub fn follow(&mut self) {
        use Order::*;
        while let Some(order) = self.team.as_ref().filter(|team| !team.leads()).map(|team| team.agree(0)) {
            match [Step, History, Summary, Warnings, Digest, Datasets, Equilibrium][order] {
                Step => drop(self.step()),
                History => drop(self.history()),
                Summary => drop(self.summary()),
                Warnings => drop(self.warnings()),
                Digest => drop(self.digest()),
                Datasets => drop(self.datasets()),
                Equilibrium => drop(self.equilibrium()),
            }
        }
    }

    pub fn model(&self) -> &Model {
        self.tile.model()
    }

    pub fn step(&mut self) -> Result<(), RunError> {
        self.announce(Order::Step);
        self.tile.step()
    }

    pub fn history(&self) -> Vec<(String, f64)> {
        self.announce(Order::History);
        self.tile.history()
    }

    pub fn summary(&self) -> Summary {
        self.announce(Order::Summary);
        self.tile.summary()
    }

    /// All that it takes of the other tiles is a summary.
    pub fn header(&self) -> Header {
        self.announce(Order::Summary);
        Header::of(&self.tile, 0, Vec::new())
    }

    pub fn warnings(&self) -> Vec<String> {
        self.announce(Order::Warnings);
        self.tile.warnings()
    }

    pub fn digest(&self) -> String {
        self.announce(Order::Digest);
        self.tile.digest()
    }

    pub fn datasets(&self) -> Vec<Dataset> {
        self.announce(Order::Datasets);
        let mut datasets = self.tile.datasets();
        let Some(team) = &self.team else { return datasets };
        for dataset in &mut datasets {
            let place = dataset.offset.iter().chain(dataset.values.shape()).map(|&length| length as f64);
            let blocks = team.gather(place.chain(dataset.values.iter().copied()).collect());
            dataset.values = ArrayD::zeros(if team.leads() { &dataset.shape[..] } else { &[] });
            for block in blocks {
                let (place, values) = block.split_at(2 * dataset.shape.len());
                let place: Vec<usize> = place.iter().map(|&length| length as usize).collect();
                let (offset, shape) = place.split_at(dataset.shape.len());
                let mut part =
                    dataset.values.slice_each_axis_mut(|along| region(offset, shape, along.axis.0));
                part.assign(&ArrayViewD::from_shape(shape, values).expect("a block has its shape"));
            }
        }
        datasets
    }

    /// See [`Simulation::equilibrium`].
    pub fn equilibrium(&self) -> Vec<f64> {
        self.announce(Order::Equilibrium);
        let Some(team) = &self.team else { return self.tile.equilibrium() };
        let channels = self.model().spectrum().map_or(0, |spectrum| spectrum.channels());
        let mut whole =
            Array3::zeros((self.model().centres(1).len(), self.model().centres(0).len(), channels));
        for (rank, block) in team.gather(self.tile.equilibrium()).into_iter().enumerate() {
            let [columns, rows] = self.decomposition.zones_of(rank);
            whole.slice_mut(s![rows, columns, ..]).iter_mut().zip(block).for_each(|(to, value)| *to = value);
        }
        whole.into_raw_vec_and_offset().0
    }
}

/// A box's extent along an axis.
pub(crate) fn region(offset: &[usize], shape: &[usize], axis: usize) -> Slice {
    Slice::from(offset[axis]..offset[axis] + shape[axis])
}
