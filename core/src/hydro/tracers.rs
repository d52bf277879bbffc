//! What each gram of gas carries beside its energy and electrons.

use super::Gas;
use crate::math::{choose, max, min};
use crate::matter::nuclei::Fractions;
use crate::mesh::{Field, Span};
use crate::simd::{trim, vectorised};

/// What the fields of [`Gas::advected`] are. Any nuclei come first, then the problem's own fractions, then those of
/// the sources, and last any turbulence and rotation.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tracers {
    /// Of all but those two.
    pub names: Vec<String>,
    /// With nuclei, the rest energy of each, erg/g. The gas's energy includes it.
    pub rest: Option<Fractions>,
    /// How many are nuclei or the problem's own.
    pub given: usize,
    /// Sets of them that sum to one.
    pub partitions: Vec<Vec<usize>>,
    /// The place of the turbulent energy, u², erg/g.
    pub turbulence: Option<usize>,
    /// The place of the angular velocity, rad/s. It is advected as angular momentum: see [`Rotation`](super::Rotation).
    pub rotation: Option<usize>,
}

vectorised! {
    /// Sums what slopes add to the upwind one of each face's `sides`, and what they take from it.
    fn add_changes(mass: &[f64], sides: [&[f64]; 2], carried: &[f64], rises: &mut [f64], falls: &mut [f64]) {
        let [low, high] = sides;
        trim!(mass.len(), low, high, carried);
        trim!(mut mass.len(), rises, falls);
        for n in 0..mass.len() {
            let change = carried[n] - choose(mass[n] > 0.0, low[n], high[n]);
            (rises[n], falls[n]) = (rises[n] + max(change, 0.0), falls[n] + max(-change, 0.0));
        }
    }

    fn scale_changes(mass: &[f64], sides: [&[f64]; 2], rises: &[f64], falls: &[f64], carried: &mut [f64]) {
        let [low, high] = sides;
        trim!(carried.len(), mass, low, high, rises, falls);
        for n in 0..carried.len() {
            let donor = choose(mass[n] > 0.0, low[n], high[n]);
            carried[n] = donor + (carried[n] - donor) * choose(carried[n] > donor, rises[n], falls[n]);
        }
    }
}

impl Tracers {
    pub fn count(&self) -> usize {
        self.names.len() + usize::from(self.turbulence.is_some()) + usize::from(self.rotation.is_some())
    }

    /// Makes each partition of what is `carried` through some `faces` sum to what it does in the zone upwind.
    ///
    /// The slopes that add too much are flattened (Plewa & Müller 1999), so no fraction gains a new extremum.
    pub(super) fn keep_sums(
        &self,
        axis: usize,
        mass: &[f64],
        fields: &[Field],
        faces: Span,
        carried: &mut [Field],
    ) {
        for partition in &self.partitions {
            let [mut rises, mut falls] = [(); 2].map(|()| vec![0.0; faces.len]);
            let sides = |kind: usize| [fields[kind].row(faces.below(axis)), fields[kind].row(faces)];
            for &kind in partition {
                add_changes(mass, sides(kind), carried[kind].row(faces), &mut rises, &mut falls);
            }
            for (rise, fall) in rises.iter_mut().zip(&mut falls) {
                let kept = min(*rise, *fall);
                (*rise, *fall) = (kept / (*rise + 1e-290), kept / (*fall + 1e-290));
            }
            for &kind in partition {
                scale_changes(mass, sides(kind), &rises, &falls, carried[kind].at_mut(faces));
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
        for (partition, zone) in
            self.partitions.iter().flat_map(|it| span.zones().map(move |zone| (it, zone)))
        {
            let sum: f64 = partition.iter().map(|&kind| fields[kind].row(zone)[0]).sum();
            partition.iter().filter(|_| sum > 0.0).for_each(|&kind| fields[kind].at_mut(zone)[0] /= sum);
        }
    }
}

impl Gas {
    /// The composition of a zone, if the gas has nuclei.
    pub fn nuclei(&self, zone: Span) -> Fractions {
        std::array::from_fn(|kind| self.advected[kind].row(zone)[0])
    }

    pub fn set_nuclei(&mut self, zone: Span, fractions: Fractions) {
        self.advected
            .iter_mut()
            .zip(fractions)
            .for_each(|(field, fraction)| field.at_mut(zone)[0] = fraction);
    }
}
