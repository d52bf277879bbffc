//! The gas's two equations in each zone: its energy and its electrons fall by what the channels gain.
//!
//! They are local, so they are solved for the changes in T and Ye, which leaves a system in the channels
//! alone. Pairs are (energy, leptons) for amounts and (T, Ye) for unknowns.

use super::Channels;
use super::equilibrium::COLDEST;
use crate::constants::{ATOMIC_MASS, MEV};
use crate::hydro::Gas;
use crate::math::{choose, max, min, square};
use crate::matter::{Domain, Thermo, Zones};
use crate::mesh::{Field, Layout, Span};
use crate::rows::{add_scaled, largest};
use crate::simd::{by_zone, dot, trim, vectorised};

/// A bound on the rounding error of a short sum, relative to its largest term.
pub(super) const ROUNDING: f64 = 16.0 * f64::EPSILON;

/// Ye is solved to this share of the tolerance.
const LEPTON_SHARE: f64 = 0.1;

/// A pair of numbers for each zone of a span.
pub(super) type Pair<'a> = [&'a mut [f64]; 2];

pub(super) fn rows<const N: usize>(fields: &[Field; N], span: Span) -> [&[f64]; N] {
    fields.each_ref().map(|field| field.at(span))
}

pub(super) fn rows_mut<const N: usize>(fields: &mut [Field; N], span: Span) -> [&mut [f64]; N] {
    fields.each_mut().map(|field| field.at_mut(span))
}

/// The first `length` values of some scratch rows.
pub(super) fn cut<const N: usize>(rows: &mut [Vec<f64>; N], length: usize) -> [&mut [f64]; N] {
    rows.each_mut().map(|row| &mut row[..length])
}

vectorised! {
    /// Each zone's sum of its values times `weights`.
    pub(super) fn sum_zones(values: &[f64], weights: &[f64], sums: &mut [f64]) {
        let depth = weights.len();
        by_zone!(depth, sums.len(), |n| [values] mut [] { sums[n] = dot(values, weights); })
    }
}

vectorised! {
    fn answer(feedback: &Feedback, leptonic: bool, span: Span, sign: f64, first: &mut [f64], second: &mut [f64], out: &mut [f64]) {
        let ([a, b, c, d], [by_temperature, by_ye]) = (rows(&feedback.response, span), rows(&feedback.slopes, span));
        let (depth, first, second) = (out.len() / span.len, &mut first[..span.len], &mut second[..span.len]);
        trim!(span.len, a, b, c, d);
        if !leptonic {
            return by_zone!(depth, span.len, |n| [by_temperature] mut [out] {
                first[n] *= sign * a[n];
                (0..depth).for_each(|k| out[k] += by_temperature[k] * first[n]);
            });
        }
        by_zone!(depth, span.len, |n| [by_temperature, by_ye] mut [out] {
            (first[n], second[n]) = (sign * (a[n] * first[n] + b[n] * second[n]), sign * (c[n] * first[n] + d[n] * second[n]));
            (0..depth).for_each(|k| out[k] += by_temperature[k] * first[n] + by_ye[k] * second[n]);
        })
    }
}

vectorised! {
    /// Adds the gas's own capacities to the matrix [a b; c d], and inverts it.
    fn invert_pairs(capacity: [&[f64]; 3], a: &mut [f64], b: &mut [f64], c: &mut [f64], d: &mut [f64]) {
        let [heat, energy_by_ye, baryons] = capacity;
        trim!(a.len(), heat, energy_by_ye, baryons);
        for n in 0..a.len() {
            let whole = [a[n] + heat[n], b[n] + energy_by_ye[n], c[n], d[n] + baryons[n]];
            let determinant = whole[0] * whole[3] - whole[1] * whole[2];
            let scale = if determinant == 0.0 { 0.0 } else { 1.0 / determinant };
            (a[n], b[n], c[n], d[n]) = (whole[3] * scale, -whole[1] * scale, -whole[2] * scale, whole[0] * scale);
        }
    }
}

impl Channels {
    /// The energy and the lepton number in each zone's `values`.
    pub(super) fn sum(&self, values: &[f64], [energy, leptons]: Pair<'_>) {
        sum_zones(values, &self.weight, energy);
        if self.leptonic { sum_zones(values, &self.leptons_per_erg, leptons) } else { leptons.fill(0.0) }
    }
}

/// How the channels follow T and Ye, and how T and Ye then answer what the channels lose.
pub(super) struct Feedback {
    /// Each channel's change for a unit of T, and of Ye. The second is unused if Ye cannot change.
    pub slopes: [Field; 2],
    /// The 2×2 matrix from a loss to the changes in T and Ye, row by row.
    pub response: [Field; 4],
}

impl Feedback {
    pub fn new(layout: Layout, depth: usize) -> Self {
        Self {
            slopes: [depth; 2].map(|depth| Field::new(layout, depth)),
            response: [1; 4].map(|depth| Field::new(layout, depth)),
        }
    }

    /// Finds the response from the slopes and the gas's capacities.
    pub fn close(&mut self, channels: &Channels, capacity: &[Field; 3], span: Span) {
        let [a, b, c, d] = rows_mut(&mut self.response, span);
        channels.sum(self.slopes[0].at(span), [a, c]);
        if channels.leptonic {
            channels.sum(self.slopes[1].at(span), [b, d]);
        } else {
            b.fill(0.0);
            d.fill(0.0);
        }
        invert_pairs(rows(capacity, span), a, b, c, d);
    }

    /// Turns amounts into `sign` times the changes in T and Ye that they cause, and adds to `out` how the
    /// channels follow those.
    pub fn answer(
        &self,
        channels: &Channels,
        span: Span,
        sign: f64,
        [first, second]: Pair<'_>,
        out: &mut [f64],
    ) {
        answer(self, channels.leptonic, span, sign, first, second, out);
    }
}

/// The gas's side of the implicit equations.
pub(super) struct Exchange {
    /// The gas's energy (erg/g) and Ye before the solve.
    pub start: [Field; 2],
    /// The derivatives of the gas's own contents: energy by T, energy by Ye, and electrons by Ye.
    pub capacity: [Field; 3],
    /// ∂(μ/T)/∂Ye.
    degeneracy: Field,
    /// What the radiation gained by collisions that were taken explicitly.
    pub explicit: [Field; 2],
    /// What the radiation gains from the gas if the trial state is accepted, those aside.
    pub gain: [Field; 2],
    /// An imbalance of energy that is beyond the gas's tolerance, and yet within the radiation's rounding.
    noise: Field,
    /// The Newton step of T and Ye.
    pub step: [Field; 2],
    /// One over the square of the imbalance that a linear solve may leave.
    weights: [Field; 2],
}

vectorised! {
    /// Each zone's squared imbalance over what is allowed. `errors` comes in as the energy's rounding error.
    fn find_errors(exchange: &Exchange, span: Span, zones: Zones<'_>, moved: [&[f64]; 2], tolerance: f64, coldest: f64, errors: &mut [f64], noise: &mut [f64]) {
        let ([heat, _, baryons], [energy, leptons]) = (rows(&exchange.capacity, span), rows(&exchange.gain, span));
        let (start, density, temperature, [energy_moved, leptons_moved]) = (exchange.start[0].row(span), zones.density, zones.temperature, moved);
        trim!(errors.len(), heat, baryons, energy, leptons, start, density, temperature, energy_moved, leptons_moved);
        for n in 0..errors.len() {
            let surplus = energy_moved[n] + energy[n];
            let own = tolerance * heat[n] * temperature[n] + ROUNDING * density[n] * start[n].abs();
            let allowed = own + errors[n];
            // Gas at the lowest temperature there is cannot follow a further loss.
            let excused = (surplus == 0.0) | ((temperature[n] <= coldest) & (surplus > 0.0));
            let energy_error = if excused { 0.0 } else { surplus / allowed };
            noise[n] = choose(!excused & (surplus.abs() > own), surplus, 0.0);
            errors[n] = square(energy_error) + square((leptons_moved[n] + leptons[n]) / (LEPTON_SHARE * tolerance * baryons[n]));
        }
    }
}

vectorised! {
    fn find_weights(capacity: [&[f64]; 3], temperature: &[f64], radiation: &[f64], tolerance: f64, floor: f64, energy: &mut [f64], leptons: &mut [f64]) {
        let ([heat, _, baryons], leptons) = (capacity, &mut leptons[..energy.len()]);
        trim!(energy.len(), heat, baryons, temperature, radiation);
        for n in 0..energy.len() {
            let (light, quantum) = (radiation[n] + floor + 1e-120, 3.0 * MEV * temperature[n]);
            energy[n] = 1.0 / square(tolerance * (heat[n] * temperature[n] + light));
            leptons[n] = square(quantum / (LEPTON_SHARE * tolerance * (quantum * baryons[n] + light)));
        }
    }
}

vectorised! {
    fn add_weighted_sums(channels: &Channels, weights: [&[f64]; 2], vector: &[f64], out: &mut [f64]) {
        let (depth, weight, leptons, [by_energy, by_leptons]) = (channels.count(), &channels.weight, &channels.leptons_per_erg, weights);
        trim!(depth, weight, leptons);
        trim!(by_energy.len(), by_leptons);
        by_zone!(depth, by_energy.len(), |n| [vector] mut [out] {
            let (energy, number) = (by_energy[n] * dot(vector, weight), if depth > 1 { by_leptons[n] * dot(vector, leptons) } else { 0.0 });
            (0..depth).for_each(|k| out[k] += weight[k] * energy + leptons[k] * number);
        })
    }
}

vectorised! {
    fn take_step(domain: Domain, degeneracy: &[f64], warming: &[f64], ye_change: &[f64], temperature: &mut [f64], ye: &mut [f64]) {
        trim!(ye.len(), degeneracy, warming, ye_change);
        for n in 0..ye.len() {
            let (old, fraction) = (temperature[n], 1.0 / max((0.5 * degeneracy[n] * ye_change[n]).abs(), 1.0));
            let bounded = min(max(old + fraction * warming[n], 0.25 * old), max(4.0 * old, 1e-12));
            temperature[n] = min(max(bounded, domain.temperature[0]), domain.temperature[1]);
            ye[n] = min(max(ye[n] + fraction * ye_change[n], domain.ye[0]), domain.ye[1]);
        }
    }
}

vectorised! {
    fn find_moved(exchange: &Exchange, span: Span, zones: Zones<'_>, energy: &mut [f64], leptons: &mut [f64]) {
        let ([start, start_ye], [early, early_leptons]) = (rows(&exchange.start, span), rows(&exchange.explicit, span));
        let (density, ye) = (zones.density, zones.ye);
        trim!(energy.len(), start, start_ye, early, early_leptons, density, ye);
        for n in 0..energy.len() {
            energy[n] = density[n] * (energy[n] - start[n]) + early[n];
            leptons[n] = density[n] * (1.0 / ATOMIC_MASS) * (ye[n] - start_ye[n]) + early_leptons[n];
        }
    }
}

vectorised! {
    fn pay(exchange: &Exchange, span: Span, density: &[f64], energy: &mut [f64], ye: &mut [f64]) {
        let ([gain, leptons], [early, early_leptons]) = (rows(&exchange.gain, span), rows(&exchange.explicit, span));
        let start_ye = exchange.start[1].row(span);
        trim!(ye.len(), gain, leptons, early, early_leptons, start_ye, density);
        for n in 0..ye.len() {
            let volume = 1.0 / density[n];
            energy[n] -= (gain[n] + early[n]) * volume;
            ye[n] = start_ye[n] - (leptons[n] + early_leptons[n]) * volume * ATOMIC_MASS;
        }
    }
}

impl Exchange {
    pub fn new(layout: Layout) -> Self {
        let field = |()| Field::new(layout, 1);
        let [start, explicit, gain, step, weights] = [(); 5].map(|()| [(); 2].map(field));
        Self {
            start,
            capacity: [(); 3].map(field),
            degeneracy: field(()),
            noise: field(()),
            explicit,
            gain,
            step,
            weights,
        }
    }

    /// Notes the gas before a solve.
    pub fn start_from(&mut self, gas: &Gas) {
        self.start[0].copy_from(&gas.energy);
        self.start[1].copy_from(&gas.ye);
    }

    /// Takes in the gas's trial `states`, and writes their energies (erg/g). The `first` trial of a solve
    /// comes with the lowest temperature there is.
    pub fn load(
        &mut self,
        span: Span,
        zones: Zones<'_>,
        states: &[Thermo],
        first: Option<f64>,
        leptonic: bool,
        energy: &mut [f64],
    ) {
        let [heat, energy_by_ye, baryons] = rows_mut(&mut self.capacity, span);
        for (((state, density), heat), energy) in states.iter().zip(zones.density).zip(heat).zip(&mut *energy)
        {
            (*energy, *heat) = (state.energy, density * state.energy_by_temperature);
        }
        for (n, degeneracy) in
            self.degeneracy.at_mut(span).iter_mut().enumerate().take(if leptonic { span.len } else { 0 })
        {
            energy_by_ye[n] = zones.density[n] * states[n].energy_by_ye;
            *degeneracy = states[n].potential_by_ye / max(zones.temperature[n], COLDEST);
        }
        if let Some(coldest) = first {
            baryons
                .iter_mut()
                .zip(zones.density)
                .for_each(|(baryons, density)| *baryons = density * (1.0 / ATOMIC_MASS));
            // Gas at a floor has less energy than its temperature says, and keeps that deficit.
            for ((start, energy), &temperature) in
                self.start[0].at_mut(span).iter_mut().zip(energy).zip(zones.temperature)
            {
                *start = if temperature <= coldest { *energy } else { *start };
            }
        }
    }

    /// Turns the trial energies in the first of `moved` into what the gas has gained so far, plus what it
    /// owes for explicit collisions; and turns rounding errors in `errors` into squared imbalances.
    pub fn weigh(
        &mut self,
        span: Span,
        zones: Zones<'_>,
        tolerance: f64,
        coldest: f64,
        [energy, leptons]: Pair<'_>,
        errors: &mut [f64],
    ) {
        find_moved(self, span, zones, energy, leptons);
        let mut noise = std::mem::take(&mut self.noise);
        find_errors(self, span, zones, [energy, leptons], tolerance, coldest, errors, noise.at_mut(span));
        self.noise = noise;
    }

    /// Sets what a linear solve may leave, given each zone's `radiation` energy and a `floor` under that.
    pub fn set_weights(
        &mut self,
        span: Span,
        temperature: &[f64],
        radiation: &[f64],
        tolerance: f64,
        floor: f64,
    ) {
        let [energy, leptons] = rows_mut(&mut self.weights, span);
        find_weights(rows(&self.capacity, span), temperature, radiation, tolerance, floor, energy, leptons);
    }

    /// Adds the gas's part of a residual's weighted form.
    ///
    /// Stiff absorption magnifies each channel's residual, so much more of it is allowed. It cancels from the
    /// sums over channels, which are the gas's imbalances, so those are weighed on their own.
    pub fn add_weighted(&self, channels: &Channels, span: Span, residual: &[f64], out: &mut [f64]) {
        add_weighted_sums(channels, rows(&self.weights, span), residual, out);
    }

    /// Takes the Newton step of T and Ye, shortened where the equilibrium spectrum would outrun its tangent.
    pub fn take_step(&self, span: Span, domain: Domain, temperature: &mut [f64], ye: &mut [f64]) {
        take_step(
            domain,
            self.degeneracy.row(span),
            self.step[0].row(span),
            self.step[1].row(span),
            temperature,
            ye,
        );
    }

    /// Where the radiation far outweighs the gas, the rounding of its equations would swamp the gas's energy. The
    /// gas then keeps the temperature that was solved for, and the channels give up the difference.
    pub fn return_noise(&mut self, channels: &Channels, span: Span, energy: &Field, correction: &mut Field) {
        for zone in span.zones().take(if largest(self.noise.row(span)) > 0.0 { span.len } else { 0 }) {
            let held = channels.totals(energy.at(zone));
            let fraction = min(self.noise.row(zone)[0] / (held[0] + 1e-290), 0.25);
            add_scaled(fraction, energy.at(zone), correction.at_mut(zone));
            self.gain.iter_mut().zip(held).for_each(|(gain, held)| gain.at_mut(zone)[0] -= fraction * held);
        }
    }

    /// Takes from the gas exactly what the radiation gained (the paper's `app:collision`).
    pub fn pay(&self, span: Span, density: &[f64], energy: &mut [f64], ye: &mut [f64]) {
        pay(self, span, density, energy, ye);
    }
}
