//! The faint ends of each spectrum, which the explicit terms of a subcycle would empty too fast.
//!
//! Redshift takes several e-folds from a steep tail as it climbs out of a star. With that loss taken from the last solve's
//! energy, the tail would swing from one solve to the next, and turn negative. So whatever a group loses faster than its
//! species does is made proportional to its new energy (Patankar 1980): a further λ(E − E_last) of it goes to the group
//! below. That vanishes in a steady state.

use crate::budget::Term;
use crate::math::{max, min};
use crate::mesh::{Field, Layout, Span};
use crate::radiation::{Channels, FAINTEST, Substep};
use crate::rows::{add_scaled, first_unusable};
use crate::solvers::Sink;

pub(super) struct Tails {
    /// λ, and for each channel the share of its energy that a particle keeps in going down a group.
    rates: Field,
    kept: Vec<f64>,
}

impl Tails {
    pub fn new(layout: Layout, channels: &Channels) -> Self {
        let kept = (0..channels.count())
            .map(|k| channels.energy[k.saturating_sub(1)] / channels.energy[k])
            .collect();
        Self { rates: Field::new(layout, channels.count()), kept }
    }

    pub fn sink(&self) -> Sink<'_> {
        Sink { rates: &self.rates, kept: &self.kept }
    }

    /// Finds λ from the explicit terms' `surplus`, which each channel had for its `stay`, and adds the terms in E_last to E₀, `old`.
    pub fn begin(&mut self, step: &Substep, [surplus, stay]: [&Field; 2], old: &mut Field) {
        let groups = step.physics.channels.spectrum.groups();
        for row in step.tile.mesh.layout.rows() {
            let ([surplus, stay, last], rates) =
                ([surplus, stay, &step.start.radiation].map(|it| it.at(row)), self.rates.at_mut(row));
            for species in (0..last.len()).step_by(groups).map(|first| first..first + groups) {
                let [gained, held] =
                    [surplus, last].map(|values| values[species.clone()].iter().sum::<f64>());
                let common = min(gained / (held + FAINTEST), 0.0);
                for k in species.skip(1) {
                    rates[k] = min(max(common - surplus[k] / (last[k] + FAINTEST), 0.0), 1.0 / stay[k]);
                }
            }
            self.sink().add_to(last, row, old.at_mut(row));
        }
    }

    /// Counts the energy that the solved radiation has lost in this way, as a `term` of the budget.
    pub fn count(&self, step: &mut Substep, term: Term) {
        let (mesh, weight) = (&step.tile.mesh, &step.physics.channels.weight);
        for zone in mesh.layout.rows().flat_map(Span::zones) {
            let [rates, energy, last] =
                [&self.rates, &step.fluid.radiation, &step.start.radiation].map(|it| it.at(zone));
            let lost = |k: usize| weight[k] * (1.0 - self.kept[k]) * rates[k] * (energy[k] - last[k]);
            step.budget[term].add((0..weight.len()).map(lost).sum::<f64>() * mesh.volume.row(zone).at(0));
        }
    }
}

/// Takes the solve's `correction` from the radiation, and fills any negative group with particles from the others of its species.
/// The energy that this makes is too little to matter to the radiation, but may be more than thin gas could pay: it is a discrepancy.
pub(super) fn correct(step: &mut Substep, correction: &Field) {
    let (mesh, channels) = (&step.tile.mesh, &step.physics.channels);
    for row in mesh.layout.rows() {
        add_scaled(-1.0, correction.at(row), step.fluid.radiation.at_mut(row));
        for zone in row.zones().take(first_unusable(step.fluid.radiation.at(row)).map_or(0, |_| row.len)) {
            let energy = step.fluid.radiation.at_mut(zone);
            let before = channels.totals(energy).energy;
            for species in energy.chunks_mut(channels.spectrum.groups()) {
                let count = |sign: f64| {
                    species
                        .iter()
                        .zip(&channels.energy)
                        .map(|(held, each)| max(sign * held, 0.0) / each)
                        .sum::<f64>()
                };
                let kept = max(1.0 - count(-1.0) / count(1.0), 0.0);
                species.iter_mut().for_each(|held| *held = kept * max(*held, 0.0));
            }
            step.budget[Term::DualEnergy]
                .add((before - channels.totals(energy).energy) * mesh.volume.row(zone).at(0));
        }
    }
}
