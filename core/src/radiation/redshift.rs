//! The velocity term ε ∂(P:∇v)/∂ε: compression moves particles up in energy, and expansion down.
//!
//! A particle's energy grows at the rate a = −X:∇v, with X the Eddington tensor. That is written as an upwind
//! flux of particles between groups, scaled so that their energy grows by exactly Σ aE. Nothing leaves
//! through either end of the spectrum.

use super::exchange::cut;
use super::faces::{FAINTEST, inverse_reach};
use super::limiter::diffusion_lengths;
use super::work::{Eddington, Radiation, Work};
use super::{Channels, Walls};
use crate::constants::MEV;
use crate::hydro::Gas;
use crate::math::{cube, max, min, square};
use crate::mesh::{Direction, Field, Mesh, Span};
use crate::problem::Limiter;
use crate::rows::largest;
use crate::simd::{by_zone, trim, vectorised};

/// The parts of the velocity gradient in each zone of a row, times the step.
struct Strain {
    divergence: Vec<f64>,
    /// Along x1 and along x2.
    stretch: [Vec<f64>; 2],
    /// The sum of the two mixed components.
    shear: Vec<f64>,
}

/// For each channel, its edge toward lower (0) or higher (1) energies.
struct Edges {
    /// States that cross it for each unit of ln ε; zero at the ends of the spectrum.
    states: Vec<f64>,
    /// The energy that a particle gains or loses in crossing, erg.
    jump: Vec<f64>,
}

pub(crate) struct Redshift {
    edges: [Edges; 2],
    /// The energy of one particle, erg.
    quantum: Vec<f64>,
    /// The largest fraction of a group that leaves it for each unit of ln ε.
    turnover: f64,
    /// a dt in each channel.
    growth: Field,
    strain: Strain,
    pub work: Work,
    /// Rows of ∇E/E along x1 and x2, its size, and the Eddington factor.
    rows: [Vec<f64>; 4],
}

vectorised! {
    fn add_strain(along: &Direction, gas: &Gas, dt: f64, span: Span, divergence: &mut [f64], stretch: &mut [f64], shear: &mut [f64]) {
        let (axis, other) = (along.axis, &gas.velocity[1 - along.axis]);
        let (swelling, inverse_width, inverse_reach) = (gas.divergence(along, span), along.inverse_width.row(span), inverse_reach(along, span));
        let (low, high) = (gas.velocity[axis].row(span), gas.velocity[axis].row(span.above(axis)));
        let [before, after] = [span.below(axis), span.above(axis)];
        let [a, b, c, d] = [other.row(before), other.row(before.above(1 - axis)), other.row(after), other.row(after.above(1 - axis))];
        for n in 0..span.len {
            divergence[n] += dt * swelling(n);
            stretch[n] = dt * (high[n] - low[n]) * inverse_width.at(n);
            shear[n] += dt * 0.5 * ((c[n] + d[n]) - (a[n] + b[n])) * inverse_reach(n);
        }
    }
}

fn find_strain(
    mesh: &Mesh,
    gas: &Gas,
    dt: f64,
    span: Span,
    Strain { divergence, stretch, shear }: &mut Strain,
) {
    [&mut *divergence, &mut stretch[1], shear].into_iter().for_each(|row| row.fill(0.0));
    for along in mesh.directions() {
        add_strain(along, gas, dt, span, divergence, &mut stretch[along.axis], shear);
    }
    let mean = |axis: usize, n: usize| {
        0.5 * (gas.velocity[axis].row(span)[n] + gas.velocity[axis].row(span.above(axis))[n])
    };
    for n in 0..if mesh.spherical { span.len } else { 0 } {
        let turn = dt / mesh.centres[0][span.i + n];
        stretch[1][n] += turn * mean(0, n);
        shear[n] -= turn * mean(1, n);
    }
}

vectorised! {
    /// ∇E/E along one direction, at zone centres.
    fn find_slopes(mesh: &Mesh, axis: usize, energy: &Field, span: Span, slope: &mut [f64], size: &mut [f64]) {
        let (depth, inverse_reach) = (energy.depth(), inverse_reach(&mesh.along[axis], span));
        let (below, own, above) = (energy.at(span.below(axis)), energy.at(span), energy.at(span.above(axis)));
        by_zone!(depth, span.len, |n| [below, own, above] mut [slope, size] {
            let inverse_reach = 4.0 * inverse_reach(n);
            for k in 0..depth {
                slope[k] = (above[k] - below[k]) * inverse_reach / ((above[k] + below[k]) + 2.0 * own[k] + FAINTEST);
                size[k] = if axis == 0 { slope[k].abs() } else { (square(size[k]) + square(slope[k])).sqrt() };
            }
        })
    }
}

vectorised! {
    /// Turns the slopes into a unit vector, or zero, and the diffusion lengths in `factor` into χ = λ + λ²R², or 1/3
    /// with no limiter.
    fn find_eddington(limited: bool, opacity: &[f64], size: &[f64], first: &mut [f64], second: &mut [f64], factor: &mut [f64]) {
        trim!(factor.len(), opacity, size);
        for k in 0..factor.len() {
            let inverse = 1.0 / (size[k] + FAINTEST);
            (first[k], second[k]) = (first[k] * inverse, second[k] * inverse);
            factor[k] = if limited { factor[k] * opacity[k] + square(factor[k] * size[k]) } else { 1.0 / 3.0 };
        }
    }
}

vectorised! {
    /// −X:∇v dt.
    fn find_growth(strain: &Strain, tensor: Eddington<'_>, growth: &mut [f64]) {
        let (zones, Eddington { factor, direction: [first, second] }) = (strain.shear.len(), tensor);
        let (depth, Strain { divergence, stretch: [along_first, along_second], shear }) = (growth.len() / zones, strain);
        trim!(zones, divergence, along_first, along_second, shear);
        by_zone!(depth, zones, |n| [factor, first, second] mut [growth] {
            let (divergence, stretch, shear) = (divergence[n], [along_first[n], along_second[n]], shear[n]);
            for k in 0..depth {
                let along = square(first[k]) * stretch[0] + square(second[k]) * stretch[1] + first[k] * second[k] * shear;
                growth[k] = -0.5 * ((1.0 - factor[k]) * divergence + (3.0 * factor[k] - 1.0) * along);
            }
        })
    }
}

vectorised! {
    fn grow(growth: &[f64], energy: &mut [f64]) {
        trim!(energy.len(), growth);
        (0..energy.len()).for_each(|k| energy[k] *= (1.0 + 0.5 * growth[k]) / (1.0 - 0.5 * growth[k]));
    }
}

vectorised! {
    /// Moves one zone's particles between groups. Scratch vectors have one more value at each end.
    fn shift(redshift: &Redshift, channels: &Channels, growth: &[f64], fraction: f64, energy: &mut [f64], ratios: &mut [f64], up: &mut [f64], down: &mut [f64]) {
        let (count, groups, [lower, upper]) = (energy.len(), channels.spectrum.groups(), &redshift.edges);
        let (inverse_capacity, quantum) = (&channels.inverse_capacity, &redshift.quantum);
        let (lower_states, upper_states, lower_jump, upper_jump) = (&lower.states, &upper.states, &lower.jump, &upper.jump);
        trim!(count, growth, inverse_capacity, quantum, lower_states, upper_states, lower_jump, upper_jump);
        let (ratios, up, down) = (&mut ratios[..count + 1], &mut up[..count + 2], &mut down[..count + 2]);
        for k in 1..count {
            let occupancy = |k: usize| energy[k] * inverse_capacity[k] + 1e-60;
            ratios[k] = occupancy(k) / occupancy(k - 1);
        }
        for k in 0..count {
            // The occupancy at the edge is the geometric mean across it, limited by the trend behind.
            let (below, above, rising) = (ratios[k], ratios[k + 1], growth[k] > 0.0);
            let (below, above) = (if lower_states[k] > 0.0 { below } else { above }, if upper_states[k] > 0.0 { above } else { below });
            let (behind, ahead) = if rising { (square(below), above) } else { (square(above), below) };
            let trend = max(min(behind, ahead), min(max(behind, ahead), 1.0)).sqrt();
            let (rate, states) = (fraction * growth[k].abs(), if rising { upper_states[k] } else { lower_states[k] });
            let moving = rate * states * inverse_capacity[k] * if rising { trend } else { 1.0 / trend };
            (up[k + 1], down[k + 1]) = if rising { (moving * energy[k], 0.0) } else { (0.0, moving * energy[k]) };
        }
        for first in (0..count).step_by(groups) {
            let [mut wanted_up, mut wanted_down, mut done_up, mut done_down] = [FAINTEST; 4];
            // The work on energy that is itself growing, to second order.
            let work = |k: usize| fraction * growth[k] * (1.0 + 0.5 * fraction * growth[k]) * energy[k];
            for k in first..first + groups {
                wanted_up += if upper_states[k] > 0.0 { max(work(k), 0.0) } else { 0.0 };
                wanted_down += if lower_states[k] > 0.0 { max(-work(k), 0.0) } else { 0.0 };
                done_up += up[k + 1] * upper_jump[k];
                done_down += down[k + 1] * lower_jump[k];
            }
            // The end groups have nowhere to go, so the others do their work, up to as much as their own.
            wanted_up += min(max(work(first + groups - 1), 0.0), wanted_up);
            wanted_down += min(max(-work(first), 0.0), wanted_down);
            let (up_scale, down_scale) = (wanted_up / done_up, wanted_down / done_down);
            for k in first..first + groups {
                let most = 0.9 * energy[k] / quantum[k];
                (up[k + 1], down[k + 1]) = (min(up[k + 1] * up_scale, most), min(down[k + 1] * down_scale, most));
            }
        }
        for k in 0..count {
            energy[k] += quantum[k] * ((up[k] + down[k + 2]) - (up[k + 1] + down[k + 1]));
        }
    }
}

impl Redshift {
    pub fn new(mesh: &Mesh, channels: &Channels) -> Self {
        let (spectrum, groups) = (&channels.spectrum, channels.spectrum.groups());
        let (bounds, energies) = (spectrum.edges(), spectrum.energies());
        let states_per_cube = spectrum.states()[0] / (cube(bounds[1]) - cube(bounds[0]));
        let edges = [0, 1].map(|side| {
            let each = |value: &dyn Fn(usize) -> f64| -> Vec<f64> {
                let edges = (0..channels.count()).map(|channel| channel % groups + side);
                edges.map(|edge| if (1..groups).contains(&edge) { value(edge) } else { 0.0 }).collect()
            };
            Edges {
                states: each(&|edge| 3.0 * states_per_cube * cube(bounds[edge])),
                jump: each(&|edge| MEV * (energies[edge] - energies[edge - 1])),
            }
        });
        let row = || vec![0.0; mesh.layout.zones[0]];
        Self {
            turnover: (0..groups)
                .map(|g| max(edges[0].states[g], edges[1].states[g]) / spectrum.states()[g])
                .fold(0.0, max),
            edges,
            quantum: channels.energy.iter().map(|energy| energy * MEV).collect(),
            growth: Field::new(mesh.layout, channels.count()),
            work: Work::new(mesh.layout, channels.count()),
            strain: Strain { divergence: row(), stretch: [row(), row()], shear: row() },
            rows: [(); 4].map(|()| vec![0.0; mesh.layout.zones[0] * channels.count()]),
        }
    }

    /// Finds the growth of every channel in a step, and the radiation's pressure. Velocities and radiation need
    /// their ghost zones.
    pub fn measure(
        &mut self,
        Walls { tile, physics }: Walls<'_>,
        total: &Field,
        gas: &Gas,
        dt: f64,
        energy: &Field,
    ) {
        let (mesh, limiter) = (&tile.mesh, physics.settings.limiter);
        for span in mesh.layout.rows() {
            let (opacity, strain) = (total.at(span), &mut self.strain);
            find_strain(mesh, gas, dt, span, strain);
            let [first, second, size, eddington] = cut(&mut self.rows, opacity.len());
            for (axis, slope) in mesh.layout.axes().zip([&mut *first, &mut *second]) {
                find_slopes(mesh, axis, energy, span, slope, size);
            }
            diffusion_lengths(limiter, opacity, size, eddington);
            find_eddington(limiter != Limiter::None, opacity, size, first, second, eddington);
            let tensor = Eddington { factor: eddington, direction: [first, second] };
            find_growth(strain, tensor, self.growth.at_mut(span));
            self.work.measure(&physics.channels, tensor, energy.at(span), self.growth.at(span), span);
        }
    }

    /// Brings that growth into line with the work of the radiation's force. Collective.
    pub fn balance(&mut self, walls: Walls<'_>, radiation: Radiation<'_>, gas: &Gas, dt: f64) {
        self.work.balance(walls, radiation, gas, dt, &mut self.growth);
    }

    /// Does the work of a step on the radiation.
    pub fn apply(&self, walls: Walls<'_>, energy: &mut Field) {
        let (mesh, channels) = (&walls.tile.mesh, &walls.physics.channels);
        let [mut ratios, mut up, mut down] = [1.0, 0.0, 0.0].map(|value| vec![value; channels.count() + 2]);
        for span in mesh.layout.rows() {
            if channels.spectrum.is_grey() {
                grow(self.growth.at(span), energy.at_mut(span));
                continue;
            }
            for (growth, energy) in self
                .growth
                .at(span)
                .chunks(channels.count())
                .zip(energy.at_mut(span).chunks_mut(channels.count()))
            {
                let parts = min((2.5 * self.turnover * largest(growth)).ceil(), 1e4);
                for _ in 0..parts as usize {
                    shift(self, channels, growth, 1.0 / parts, energy, &mut ratios, &mut up, &mut down);
                }
            }
        }
    }
}
