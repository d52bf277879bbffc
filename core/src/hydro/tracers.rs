//! What each gram of gas carries beside its energy and electrons.

use super::Gas;
use crate::matter::nuclei::{Fractions, KINDS};
use crate::mesh::{Field, Span};

/// What the fields of [`Gas::advected`] are. Any nuclei come first, then the problem's own fractions, then those of
/// the sources, and last any turbulence.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tracers {
    /// Of all but the turbulence.
    pub names: Vec<String>,
    /// With nuclei, the rest energy of each, erg/g. The gas's energy includes it.
    pub rest: Option<Fractions>,
    /// How many are nuclei or the problem's own.
    pub given: usize,
    /// Sets of them that sum to one.
    pub partitions: Vec<Vec<usize>>,
    /// The place of the turbulent energy, u², erg/g.
    pub turbulence: Option<usize>,
}

impl Tracers {
    pub fn count(&self) -> usize {
        self.names.len() + usize::from(self.turbulence.is_some())
    }

    /// Makes each partition of what is `carried` through some `faces` sum to what it does in the zone upwind.
    ///
    /// The slopes that add too much are flattened (Plewa & Müller 1999), so no fraction gains a new extremum.
    pub(super) fn keep_sums(&self, axis: usize, mass: &[f64], fields: &[Field], faces: Span, carried: &mut [Field]) {
        for partition in &self.partitions {
            let [mut rises, mut falls] = [(); 2].map(|()| vec![0.0; faces.len]);
            let donors = |kind: usize| {
                let (low, high) = (fields[kind].row(faces.below(axis)), fields[kind].row(faces));
                move |n: usize| if mass[n] > 0.0 { low[n] } else { high[n] }
            };
            for &kind in partition {
                let (donor, carried) = (donors(kind), carried[kind].row(faces));
                for n in 0..faces.len {
                    rises[n] += (carried[n] - donor(n)).max(0.0);
                    falls[n] += (donor(n) - carried[n]).max(0.0);
                }
            }
            for (rise, fall) in rises.iter_mut().zip(&mut falls) {
                let kept = rise.min(*fall);
                [*rise, *fall] = [*rise, *fall].map(|sum| if sum > 0.0 { kept / sum } else { 0.0 });
            }
            for &kind in partition {
                let (donor, carried) = (donors(kind), carried[kind].at_mut(faces));
                for n in 0..faces.len {
                    let change = carried[n] - donor(n);
                    carried[n] = donor(n) + change * if change > 0.0 { rises[n] } else { falls[n] };
                }
            }
        }
    }

    /// Adds `sign` times the rest energy of the nuclei among some `fields` to an `energy`.
    pub(super) fn add_rest_energy(&self, sign: f64, fields: &[Field], span: Span, energy: &mut [f64]) {
        for (rest, field) in self.rest.iter().flatten().zip(fields) {
            crate::rows::add_scaled(sign * rest, field.row(span), energy);
        }
    }

    /// Scales each partition to sum to one in a run of zones.
    pub fn normalise(&self, span: Span, fields: &mut [Field]) {
        for (partition, zone) in self.partitions.iter().flat_map(|it| span.zones().map(move |zone| (it, zone))) {
            let sum: f64 = partition.iter().map(|&kind| fields[kind].row(zone)[0]).sum();
            partition.iter().filter(|_| sum > 0.0).for_each(|&kind| fields[kind].at_mut(zone)[0] /= sum);
        }
    }
}

impl Gas {
    /// The composition of each of a span's zones, if it has nuclei.
    #[inline]
    pub fn nuclei(&self, span: Span) -> impl Fn(usize) -> Fractions + '_ {
        let rows: [&[f64]; KINDS] = std::array::from_fn(|kind| self.advected[kind].row(span));
        move |n| rows.map(|row| row[n])
    }

    pub fn set_nuclei(&mut self, zone: Span, fractions: Fractions) {
        self.advected.iter_mut().zip(fractions).for_each(|(field, fraction)| field.at_mut(zone)[0] = fraction);
    }
}
