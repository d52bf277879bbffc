//! What a problem's gas carries, and which of those sum to one.

use crate::error::SetupError;
use crate::formula::{Binding, Formula, Variable};
use crate::hydro::{GasEos, Tracers};
use crate::matter::nuclei;
use crate::mesh::Coordinates;
use crate::problem::Problem;
use crate::sources::{GasSource, Sources};
use std::ops::Range;
use std::sync::Arc;

/// Among up to so many fractions any set may sum to one. Among more, only one whose members follow each other.
const MOST_TO_COMBINE: usize = 12;
/// How far from one their sum may be.
pub(super) const SUM_TOLERANCE: f64 = 1e-6;

pub(super) fn list(
    problem: &Problem,
    eos: &GasEos,
    grid: &[Coordinates; 2],
    given: Vec<Arc<dyn GasSource>>,
) -> Result<(Tracers, Sources), SetupError> {
    let rest = eos.blended.as_ref().map(|blended| blended.rest);
    let mut names = Vec::new();
    for nucleus in nuclei::names().filter(|_| eos.has_nuclei()) {
        let mut spellings = problem
            .initial
            .fractions
            .iter()
            .map(|it| &it.0)
            .filter(|name| name.eq_ignore_ascii_case(nucleus));
        names.push(spellings.next().map_or(nucleus, |name| name).to_owned());
        if let Some(again) = spellings.next() {
            return Err(SetupError::new(
                format!("initial.fractions.{again}"),
                format!("the nucleus {nucleus} is given twice"),
            ));
        }
    }
    let own: Vec<_> = problem.initial.fractions.iter().filter(|(name, _)| !names.contains(name)).collect();
    let (first, formulas) = (names.len(), own.iter().map(|(_, formula)| formula).collect::<Vec<_>>());
    let mut partitions: Vec<Vec<usize>> =
        eos.has_nuclei().then(|| (0..first).collect()).into_iter().collect();
    partitions
        .extend(find_partitions(&formulas, grid).iter().map(|set| set.iter().map(|n| first + n).collect()));
    names.extend(own.into_iter().map(|(name, _)| name.clone()));

    let (count, mut sources) = (names.len(), Sources::new());
    for source in given {
        let first = names.len();
        for name in source.advected() {
            if name.is_empty() || name.contains('/') || names.contains(&name) {
                return Err(SetupError::new(
                    "sources",
                    format!("the name `{name}` is empty, has a `/`, or is taken"),
                ));
            }
            names.push(name);
        }
        sources.push((source, first..names.len()));
    }
    let turbulence = (problem.turbulence.mixing_length > 0.0).then_some(names.len());
    let rotation = problem.rotates().then_some(names.len() + usize::from(turbulence.is_some()));
    Ok((Tracers { names, rest, given: count, partitions, turbulence, rotation }, sources))
}

/// Sets of two or more `formulas`, with none in common, that sum to one all over the grid. Larger ones are preferred.
fn find_partitions(formulas: &[&Formula], grid: &[Coordinates; 2]) -> Vec<Vec<usize>> {
    let (count, x1) = (formulas.len(), grid[0].inner_centres());
    let rows = grid[1].inner_centres();
    // A set that is taken wrongly is only advected with gentler slopes, so a sample of the grid will do.
    let x1: Vec<f64> = x1.iter().copied().step_by(x1.len().div_ceil(256)).collect();
    let [density, ye] = [1.0, 0.5].map(Binding::Same);
    let sample = |formula: &&Formula| {
        let mut values = Vec::new();
        for &x2 in rows.iter().step_by(rows.len().div_ceil(32)) {
            let place = [
                (Variable::X1, Binding::Each(&x1)),
                (Variable::X2, Binding::Same(x2)),
                (Variable::Time, Binding::Same(0.0)),
            ];
            let mut row = vec![0.0; x1.len()];
            formula.evaluate(
                &[&place[..], &[(Variable::Density, density), (Variable::Ye, ye)]].concat(),
                &mut row,
            );
            values.extend(row);
        }
        values
    };
    let samples: Vec<Vec<f64>> = formulas.iter().map(sample).collect();
    let is_one = |sum: f64| (sum - 1.0).abs() <= SUM_TOLERANCE;
    let (places, mut taken, mut partitions) =
        (0..samples.first().map_or(0, Vec::len), vec![false; count], Vec::new());
    let mut offer = |set: Vec<usize>| {
        if !set.iter().any(|&n| taken[n]) {
            set.iter().for_each(|&n| taken[n] = true);
            partitions.push(set);
        }
    };
    if count <= MOST_TO_COMBINE {
        let members = |mask: usize| (0..count).filter(move |n| mask >> n & 1 == 1);
        let is_whole = |&mask: &usize| {
            places.clone().all(|place| is_one(members(mask).map(|n| samples[n][place]).sum()))
        };
        let mut masks: Vec<usize> =
            (0..1usize << count).filter(|mask| mask.count_ones() > 1).filter(is_whole).collect();
        masks.sort_by_key(|mask| std::cmp::Reverse(mask.count_ones()));
        masks.into_iter().for_each(|mask| offer(members(mask).collect()));
        return partitions;
    }
    // The sum of the first n at each place. A huge dye must not drown the fractions that follow it.
    let mut sums = vec![vec![0.0; places.len()]];
    for (n, sample) in samples.iter().enumerate() {
        sums.push(
            sums[n]
                .iter()
                .zip(sample)
                .map(|(sum, &value)| sum + if value.abs() < 1e3 { value } else { 1e3 })
                .collect(),
        );
    }
    let mut free = Vec::from_iter(std::iter::once(0..count));
    while let Some(range) = free.pop() {
        let sets = (2..=range.len())
            .rev()
            .flat_map(|length| (range.start..=range.end - length).map(move |first| first..first + length));
        let is_whole = |set: &Range<usize>| {
            places.clone().all(|place| is_one(sums[set.end][place] - sums[set.start][place]))
        };
        if let Some(set) = sets.clone().find(is_whole) {
            free.extend([range.start..set.start, set.end..range.end]);
            offer(set.collect());
        }
    }
    partitions
}
