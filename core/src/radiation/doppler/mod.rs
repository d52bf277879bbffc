//! The Doppler shift (eqs. 18 and H5), in erg/cm³/s: compression moves particles up in energy, and expansion down.
//!
//! ```text
//! ∂E/∂t = ε ∂(P:∇v)/∂ε
//! ```
//! A particle's energy grows at the rate a = −X:∇v, with X the [`Eddington`] tensor. That is written
//! as an upwind flux of particles between groups, scaled so that their energy grows by exactly Σ aE. Nothing leaves
//! through either end of the spectrum. The term is explicit, and has no derivative.

mod redshift;
mod work;

pub(crate) use work::add_work;

use super::medium::Medium;
use super::transport::Eddington;
use super::{Channels, FAINTEST, Physics, Substep, Transport};
use crate::constants::{LIGHT_SPEED, MEV};
use crate::hydro::{Fluid, Gas};
use crate::math::{cube, max, min, square};
use crate::mesh::{Direction, Field, Lapse, Layout, Mesh, Span};
use crate::rows::{largest, multiply};
use crate::simd::{by_zone, trim, vectorised};
use work::Work;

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

pub(crate) struct Doppler {
    edges: [Edges; 2],
    /// The energy of one particle, erg.
    quantum: Vec<f64>,
    /// The largest fraction of a group that leaves it for each unit of ln ε.
    turnover: f64,
    /// a dt in each channel.
    growth: Field,
    /// If the flux is evolved, the energy that has reached each channel from the group below it, over its w.
    pub risen: Option<Field>,
    strain: Strain,
    tensor: Eddington,
    pub work: Work,
}

/// One zone's energies; and, with one more value at each end, the ratios of neighbouring occupancies and the
/// particles that move up and down.
struct Moves<Row> {
    energy: Row,
    ratios: Row,
    up: Row,
    down: Row,
}

vectorised! {
    fn add_strain(
        along: &Direction, gas: &Gas, dt: f64, span: Span, divergence: &mut [f64], stretch: &mut [f64], shear: &mut [f64]
    ) {
        let (axis, other) = (along.axis, &gas.velocity[1 - along.axis]);
        let expansion = gas.divergence(along, span);
        let (inverse_width, inverse_reach) = (along.inverse_width.row(span), along.inverse_reach(span));
        let (low, high) = (gas.velocity[axis].row(span), gas.velocity[axis].row(span.above(axis)));
        let [before, after] = [span.below(axis), span.above(axis)];
        let [a, b, c, d] = [other.row(before), other.row(before.above(1 - axis)), other.row(after), other.row(after.above(1 - axis))];
        for n in 0..span.len {
            divergence[n] += dt * expansion(n);
            stretch[n] = dt * (high[n] - low[n]) * inverse_width.at(n);
            shear[n] += dt * 0.5 * ((c[n] + d[n]) - (a[n] + b[n])) * inverse_reach(n);
        }
    }
}

/// The velocity gradient (eqs. H35, H36, H41 and H42).
fn find_strain(mesh: &Mesh, gas: &Gas, dt: f64, span: Span, strain: &mut Strain) {
    let Strain { divergence, stretch, shear } = strain;
    [&mut *divergence, &mut stretch[1], shear].into_iter().for_each(|row| row[..span.len].fill(0.0));
    for along in mesh.directions() {
        add_strain(along, gas, dt, span, divergence, &mut stretch[along.axis], shear);
    }
    for n in 0..if mesh.spherical { span.len } else { 0 } {
        let turn = dt / mesh.centres[0][span.i + n];
        stretch[1][n] += turn * gas.centred(0, span, n);
        shear[n] -= turn * gas.centred(1, span, n);
    }
}

vectorised! {
    /// −X:∇v dt (eq. H23).
    fn find_growth(strain: &Strain, tensor: &Eddington, zones: usize, growth: &mut [f64]) {
        let (depth, factor, [first, second]) = (growth.len() / zones, &tensor.factor, &tensor.direction);
        let Strain { divergence, stretch: [along_first, along_second], shear } = strain;
        trim!(zones, divergence, along_first, along_second, shear);
        by_zone!(depth, zones, |n| [factor, first, second] mut [growth] {
            let (divergence, stretch, shear) = (divergence[n], [along_first[n], along_second[n]], shear[n]);
            for k in 0..depth {
                let along = square(first[k]) * stretch[0] + square(second[k]) * stretch[1] + first[k] * second[k] * shear;
                growth[k] = -0.5 * ((1.0 - factor[k]) * divergence + (3.0 * factor[k] - 1.0) * along);
            }
        })
    }

    fn grow(growth: &[f64], stay: &[f64], energy: &mut [f64]) {
        trim!(energy.len(), growth, stay);
        (0..energy.len()).for_each(|k| energy[k] *= (1.0 + 0.5 * stay[k] * growth[k]) / (1.0 - 0.5 * stay[k] * growth[k]));
    }

    /// Moves one zone's particles between groups, by a `fraction` of their `growth` (eq. H5). Streaming renews a
    /// group at most `renewals` times.
    fn shift(term: &Doppler, channels: &Channels, shares: [&[f64]; 2], fraction: f64, renewals: f64; Moves { energy, ratios, up, down }) {
        let [growth, stay] = shares;
        let (count, groups, [lower, upper]) = (energy.len(), channels.spectrum.groups(), &term.edges);
        let (inverse_capacity, quantum, least_stay) = (&channels.inverse_capacity, &term.quantum, 1.0 / (1.0 + renewals));
        let (lower_states, upper_states, lower_jump, upper_jump) = (&lower.states, &upper.states, &lower.jump, &upper.jump);
        trim!(count, growth, stay, inverse_capacity, quantum, lower_states, upper_states, lower_jump, upper_jump);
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
            let work = |k: usize| fraction * growth[k] * (1.0 + 0.5 * fraction * growth[k] * stay[k]) * energy[k];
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
            let (most, mut withheld) = (|k: usize| energy[k] / (quantum[k] * max(stay[k], least_stay)), 0.0);
            for k in first..first + groups {
                withheld += max(up[k + 1] * up_scale - 0.9 * most(k), 0.0) * upper_jump[k];
                (up[k + 1], down[k + 1]) = (min(up[k + 1] * up_scale, 0.9 * most(k)), min(down[k + 1] * down_scale, 0.9 * most(k)));
            }
            // A fast shock would empty some groups. All share the work that is left by their energies, so that no faint tail runs away.
            if withheld > 0.0 {
                let each_erg = withheld / (energy[first..first + groups - 1].iter().sum::<f64>() + FAINTEST);
                (first..first + groups - 1).for_each(|k| up[k + 1] += min(each_erg * energy[k] / upper_jump[k], 0.1 * most(k)));
            }
        }
        for k in 0..count {
            energy[k] += stay[k] * quantum[k] * ((up[k] + down[k + 2]) - (up[k + 1] + down[k + 1]));
        }
    }
}

impl Doppler {
    pub fn new(layout: Layout, physics: &Physics) -> Self {
        let channels = &physics.channels;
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
        let row = || vec![0.0; layout.zones[0]];
        let values = || vec![0.0; layout.zones[0] * channels.count()];
        let turnover = |g: usize| max(edges[0].states[g], edges[1].states[g]) / spectrum.states()[g];
        Self {
            turnover: (0..groups).map(turnover).fold(0.0, max),
            edges,
            quantum: channels.energy.iter().map(|energy| energy * MEV).collect(),
            growth: Field::new(layout, channels.count()),
            risen: (physics.evolves_flux() && groups > 1).then(|| Field::new(layout, channels.count())),
            strain: Strain { divergence: row(), stretch: [row(), row()], shear: row() },
            tensor: Eddington { factor: values(), direction: [values(), values()] },
            work: Work::new(layout, channels.count()),
        }
    }

    /// Finds every channel's growth by the gas's work in a step, for the share of it that each is to `stay`. The
    /// radiation needs its ghost zones. Collective.
    pub fn find_growth(
        &mut self,
        step: &mut Substep,
        Medium { total: opacity, lapse, .. }: &Medium,
        transport: &mut dyn Transport,
        stay: &Field,
        conserves_energy: bool,
    ) {
        step.boundaries.fill_mean_velocity(step.tile, &mut step.fluid.gas);
        let (mesh, physics, Fluid { gas, radiation, .. }) = (&step.tile.mesh, step.physics, &*step.fluid);
        for span in mesh.layout.pieces(radiation.depth()) {
            find_strain(mesh, gas, step.dt, span, &mut self.strain);
            transport.find_eddington(mesh, opacity.at(span), radiation, span, &mut self.tensor);
            find_growth(&self.strain, &self.tensor, span.len, self.growth.at_mut(span));
            self.work.measure(
                &physics.channels,
                &self.tensor,
                radiation.at(span),
                self.growth.at(span),
                span,
            );
        }
        self.work.count_outflow(step);
        if physics.pushes && conserves_energy {
            if lapse.is_on() {
                self.work.lift(step, lapse);
            }
            self.work.balance(step, opacity, transport.force(), stay, &mut self.growth);
        }
    }

    /// Takes it that the gas does no work.
    pub fn clear_growth(&mut self) {
        self.growth.all_mut().fill(0.0);
    }

    /// Adds to that growth the redshift of each channel's flux. Returns the largest on the tile.
    pub fn add_redshift(
        &mut self,
        step: &mut Substep,
        lapse: &Lapse,
        transport: &dyn Transport,
        stay: &Field,
    ) -> f64 {
        redshift::add_growth(step, lapse, transport, stay, &mut self.growth)
    }

    /// Moves particles between groups by that growth.
    pub fn shift(&mut self, step: &mut Substep, stay: &Field) {
        let (mesh, channels) = (&step.tile.mesh, &step.physics.channels);
        let [ratios, up, down] = &mut [1.0, 0.0, 0.0].map(|value| vec![value; channels.count() + 2]);
        let (depth, mut own) = (channels.count(), vec![0.0; channels.count()]);
        for row in mesh.layout.rows() {
            let (growth, energy) = (self.growth.at(row), step.fluid.radiation.at_mut(row));
            let stay = stay.at(row);
            self.risen.iter_mut().for_each(|risen| risen.at_mut(row).fill(0.0));
            if channels.spectrum.is_grey() {
                grow(growth, stay, energy);
                continue;
            }
            for (n, energy) in energy.chunks_mut(depth).enumerate() {
                let (growth, stay) = (&growth[n * depth..][..depth], &stay[n * depth..][..depth]);
                multiply(growth, stay, &mut own);
                let parts = min((2.5 * self.turnover * largest(&own)).ceil(), 1e4);
                let renewals =
                    0.5 * LIGHT_SPEED * step.dt * mesh.along[0].inverse_width.row(row).at(n) / parts;
                for _ in 0..parts as usize {
                    shift(
                        self,
                        channels,
                        [growth, stay],
                        1.0 / parts,
                        renewals,
                        Moves { energy, ratios, up, down },
                    );
                    if let Some(risen) = &mut self.risen {
                        risen
                            .at_mut(row.zone(n))
                            .iter_mut()
                            .zip(self.quantum.iter().zip(&*up))
                            .for_each(|(risen, (quantum, up))| *risen += quantum * up);
                    }
                }
            }
        }
    }
}
