//! The limit on the step from formulas of `t`: a step may not jump over a pulse, a switch or a period.
//!
//! A formula's range over a step is [bounded](Formula::bounds), and not sampled, so nothing is too brief to be seen. It
//! depends on the problem alone, so every tile finds the same limit by itself.

use crate::formula::{Formula, Variable};
use crate::math::{max, min};
use crate::mesh::Coordinates;
use crate::model::Model;
use crate::problem::{GasBoundary, Opacity, RadiationBoundary};

/// The most that a formula may change in a step, over its size then or its mean size in the run.
const MOST_CHANGE: f64 = 0.2;
/// The most that its change times the step may be, over its integral through the run. That bounds the error of a source
/// which nothing else shortens the step for. The gas at an edge has the Courant condition.
const MOST_ERROR: f64 = 1e-4;
/// Below this, that product is negligible whatever the change, so a step can cross a jump.
const NEGLIGIBLE: f64 = 1e-6;
/// No step is shortened below this share of the time at which it was to end.
const SHORTEST: f64 = 1e-13;
/// The most places at which a formula is bounded, and pieces of time in which it is integrated.
const MOST_PLACES: usize = 256;
const MOST_PIECES: usize = 200;

type Place = Vec<(Variable, f64)>;

/// A formula of time, summed over some places.
struct Input {
    formula: Formula,
    places: Vec<Place>,
    most_error: f64,
    /// That of its size, up to the horizon.
    integral: f64,
}

/// The problem's formulas that act on the run as it goes.
pub(super) struct Forcing {
    inputs: Vec<Input>,
    /// The time up to which they have been integrated, s.
    horizon: f64,
}

impl Forcing {
    pub fn new(model: &Model, grid: &[Coordinates; 2]) -> Self {
        let (problem, mut inputs) = (model.problem(), Vec::new());
        let centres = grid.each_ref().map(Coordinates::inner_centres);
        let mut add = |formula: &Formula, positions: [&[f64]; 2], most_error: f64| {
            if formula.uses(Variable::Time) {
                let sets = places(model, formula, positions).into_iter();
                inputs.extend(sets.map(|places| Input {
                    formula: formula.clone(),
                    places,
                    most_error,
                    integral: 0.0,
                }));
            }
        };
        problem.hydro.heating.iter().for_each(|formula| add(formula, centres, MOST_ERROR));
        if let Opacity::Formula { absorption, scattering, source, .. } = &problem.opacity {
            [absorption, scattering]
                .into_iter()
                .chain(source)
                .for_each(|formula| add(formula, centres, MOST_ERROR));
        }
        for (axis, ends) in problem.boundaries.iter().enumerate() {
            for (side, edge) in ends.iter().enumerate() {
                let (faces, grid) = (grid[axis].inner_faces(), &grid[axis].centres);
                let (face, ghost) = match side {
                    0 => (faces[0], grid[crate::mesh::GHOSTS - 1]),
                    _ => (faces[faces.len() - 1], grid[grid.len() - crate::mesh::GHOSTS]),
                };
                let (beyond, mut positions) = ([face, ghost], centres);
                positions[axis] = &beyond;
                if edge.gas == GasBoundary::Fixed {
                    problem.initial.formulas().for_each(|formula| add(formula, positions, f64::MAX));
                }
                positions[axis] = &beyond[..1];
                if let RadiationBoundary::Dirichlet(formula) | RadiationBoundary::IncomingFlux(formula) =
                    &edge.radiation
                {
                    add(formula, positions, MOST_ERROR);
                }
            }
        }
        Self { inputs, horizon: 0.0 }
    }

    /// The longest step from a `time`, up to `dt`, that follows them all. The run lasts until `end` at the most.
    pub fn limit(&mut self, time: f64, dt: f64, end: f64) -> f64 {
        if self.inputs.is_empty() {
            return dt;
        }
        // A run may have no end in time, so the view reaches a thousand times as far as it has come.
        let power_of_two = f64::from_bits((time + dt).to_bits() & (0x7ff << 52));
        let horizon = min(2048.0 * power_of_two, max(end, time + dt));
        if horizon != self.horizon {
            self.inputs.iter_mut().for_each(|input| input.integral = input.integrate(horizon));
            self.horizon = horizon;
        }
        let mut short = dt;
        while !self.allows([time, time + short]) && short > SHORTEST * (time + dt) {
            short *= 0.5;
        }
        let mut long = min(2.0 * short, dt);
        for _ in 0..if short < dt { 6 } else { 0 } {
            let middle = 0.5 * (short + long);
            *(if self.allows([time, time + middle]) { &mut short } else { &mut long }) = middle;
        }
        short
    }

    /// Whether one step between these `times` follows them all.
    pub fn allows(&self, times: [f64; 2]) -> bool {
        self.inputs.iter().all(|input| {
            let [change, size] = input.measure(times);
            let error = change * (times[1] - times[0]);
            let is_gentle =
                change.is_finite() && change <= MOST_CHANGE * max(size, input.integral / self.horizon);
            error <= input.integral * if is_gentle { input.most_error } else { NEGLIGIBLE }
        })
    }
}

impl Input {
    /// The most that it can change between two `times`, and its greatest size. Where it has no value, the run itself
    /// will say so.
    fn measure(&self, times: [f64; 2]) -> [f64; 2] {
        let all = self.places.iter().map(|place| self.formula.bounds(times, place));
        all.filter(|[low, high]| !(high - low).is_nan())
            .fold([0.0; 2], |[change, size], [low, high]| [change + (high - low), size + max(-low, high)])
    }

    /// The integral of its size up to a time, roughly. The piece of time with the largest error is halved in turn.
    fn integrate(&self, horizon: f64) -> f64 {
        let piece = |times: [f64; 2]| {
            let (length, [_, size]) = (times[1] - times[0], self.measure([0.5 * (times[0] + times[1]); 2]));
            (times, length * if size.is_finite() { size } else { 0.0 }, length * self.measure(times)[0])
        };
        let mut pieces = vec![piece([0.0, horizon])];
        loop {
            let [integral, error] =
                pieces.iter().fold([0.0; 2], |sums, piece| [sums[0] + piece.1, sums[1] + piece.2]);
            if error <= 0.5 * integral || pieces.len() == MOST_PIECES {
                return integral;
            }
            let worst = (0..pieces.len()).max_by(|&a, &b| pieces[a].2.total_cmp(&pieces[b].2)).unwrap_or(0);
            let ([start, end], ..) = pieces.swap_remove(worst);
            pieces.extend([[start, 0.5 * (start + end)], [0.5 * (start + end), end]].map(piece));
        }
    }
}

/// Every combination of the `positions` and groups that a formula uses. If there are too many, there is an even sample,
/// and a second set in which they are unknown, since a narrow source may lie between the samples.
fn places(model: &Model, formula: &Formula, positions: [&[f64]; 2]) -> Vec<Vec<Place>> {
    let along = |variable, values: &[f64]| values.iter().map(|&value| vec![(variable, value)]).collect();
    let channels = model.radiation.iter().flat_map(|physics| {
        let channels = &physics.channels;
        (0..channels.count()).map(|k| {
            vec![
                (Variable::Energy, channels.energy[k]),
                (Variable::EnergyMin, channels.energy_min[k]),
                (Variable::EnergyMax, channels.energy_max[k]),
                (Variable::EnergyWidth, channels.width[k]),
                (Variable::Lepton, channels.lepton_number[k]),
            ]
        })
    });
    let mut axes: Vec<Vec<Place>> =
        vec![along(Variable::X1, positions[0]), along(Variable::X2, positions[1]), channels.collect()];
    axes.retain(|axis| axis.first().is_some_and(|place| place.iter().any(|known| formula.uses(known.0))));
    let mut is_sampled = false;
    while axes.iter().map(Vec::len).product::<usize>() > MOST_PLACES {
        let longest = axes.iter_mut().max_by_key(|axis| axis.len());
        longest.into_iter().for_each(|axis| *axis = axis.iter().step_by(2).cloned().collect());
        is_sampled = true;
    }
    let places = axes.iter().fold(vec![Place::new()], |places, axis| {
        places.iter().flat_map(|place| axis.iter().map(move |more| [&place[..], more].concat())).collect()
    });
    std::iter::once(places).chain(is_sampled.then(|| vec![Place::new()])).collect()
}
