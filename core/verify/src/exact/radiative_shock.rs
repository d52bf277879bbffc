//! Lowrie and Edwards' steady radiative shock, in grey diffusion without a limiter.
//!
//! Constant flows of mass, momentum and energy leave two equations, for the velocity v and the radiation E.
//! Both end states are saddle points. The precursor is followed out of one and the cooling layer out of the
//! other, and the gas jumps between them where E and its flux agree.

use super::{Point, Profile, bisect, interpolate};
use crate::constants::{LIGHT_SPEED, RADIATION_CONSTANT};
use crate::math::square;
use crate::problem::exact::GasState;
use crate::runge_kutta::runge_kutta;

/// What is the same at every place.
struct Flow {
    gamma: f64,
    /// P/ρT.
    gas_constant: f64,
    mass: f64,
    momentum: f64,
    energy: f64,
    absorption: f64,
    opacity: f64,
}

fn emission(temperature: f64) -> f64 {
    RADIATION_CONSTANT * square(square(temperature))
}

impl Flow {
    fn point(&self, [velocity, radiation]: [f64; 2]) -> Point {
        let (density, pressure) =
            (self.mass / velocity, self.momentum - self.mass * velocity - radiation / 3.0);
        let (internal_energy, temperature) =
            (pressure / (self.gamma - 1.0), pressure / (density * self.gas_constant));
        Point { density, velocity, pressure, internal_energy, temperature, radiation: [radiation, f64::NAN] }
    }

    /// The flow of energy that is carried with the gas. Diffusion makes up the rest.
    fn carried(&self, [v, radiation]: [f64; 2]) -> f64 {
        v * (0.5 * self.mass * v
            + self.gamma * self.point([v, radiation]).internal_energy
            + 4.0 / 3.0 * radiation)
    }

    /// Positive where the gas is subsonic.
    fn subsonic(&self, state: [f64; 2]) -> f64 {
        self.gamma * self.point(state).pressure - self.mass * state[0]
    }

    fn slope(&self, state: [f64; 2]) -> [f64; 2] {
        let gradient = (self.carried(state) - self.energy) * 3.0 * self.opacity / LIGHT_SPEED;
        let heating = LIGHT_SPEED * self.absorption * (state[1] - emission(self.point(state).temperature));
        [((self.gamma - 1.0) * heating + state[0] * gradient / 3.0) / self.subsonic(state), gradient]
    }

    /// The state at this velocity in which gas and radiation are in equilibrium.
    fn equilibrium(&self, velocity: f64) -> [f64; 2] {
        let most = 3.0 * (self.momentum - self.mass * velocity);
        let excess = |radiation: f64| radiation - emission(self.point([velocity, radiation]).temperature);
        [velocity, bisect([0.0, most], excess).unwrap_or(f64::NAN)]
    }

    /// Rows of x, v and E, from the end state `from` until a sonic point or until E is that of `to`.
    fn branch(&self, from: [f64; 2], to: [f64; 2]) -> Vec<[f64; 3]> {
        let direction = (to[1] - from[1]).signum();
        let [by_v, by_e] = [[1e-7 * from[0], 0.0], [0.0, 1e-7 * from[1]]].map(|nudge| {
            let [high, low] =
                [1.0, -1.0].map(|sign| self.slope([from[0] + sign * nudge[0], from[1] + sign * nudge[1]]));
            [0, 1].map(|n| 0.5 * (high[n] - low[n]) / (nudge[0] + nudge[1]))
        });
        let half_trace = 0.5 * (by_v[0] + by_e[1]);
        let split = (square(half_trace) - by_v[0] * by_e[1] + by_v[1] * by_e[0]).sqrt();
        let (growth, start) = (half_trace + direction * split, 1e-5 * direction * from[1]);
        let mut state = [from[0] + start * (growth - by_e[1]) / by_v[1], from[1] + start];
        let mut rows = vec![[0.0, state[0], state[1]]];
        while rows.len() < 1_000_000 {
            let (x, slope) = (rows[rows.len() - 1][0], self.slope(state));
            let changing = 1e-4 * (state[0] / slope[0]).abs().min((10.0 * state[1] / slope[1]).abs());
            let step = direction * changing.min(0.05 / (half_trace.abs() + split));
            state = runge_kutta(|_, state| self.slope(state), x, state, step);
            if !(self.subsonic(state) / self.subsonic(from) > 0.01 && direction * (to[1] - state[1]) > 0.0) {
                break;
            }
            rows.push([x + step, state[0], state[1]]);
        }
        rows.sort_by(|a, b| a[0].total_cmp(&b[0]));
        rows
    }
}

pub(super) struct RadiativeShock {
    flow: Flow,
    /// The precursor and the cooling layer, each with the x of the jump.
    branches: [(Vec<[f64; 3]>, f64); 2],
    jump: f64,
}

impl RadiativeShock {
    pub fn new(
        gamma: f64,
        upstream: GasState,
        temperature: f64,
        absorption: f64,
        opacity: f64,
    ) -> Result<Self, String> {
        let GasState { density, pressure, velocity } = upstream;
        let (ahead, mass) = ([velocity, emission(temperature)], density * velocity);
        let (gas_constant, momentum) =
            (pressure / (density * temperature), mass * velocity + pressure + ahead[1] / 3.0);
        let mut flow = Flow { gamma, gas_constant, mass, momentum, energy: 0.0, absorption, opacity };
        flow.energy = flow.carried(ahead);
        let slowed =
            bisect([0.01 * velocity, 0.999 * velocity], |v| flow.carried(flow.equilibrium(v)) - flow.energy);
        let behind = flow.equilibrium(slowed.ok_or("the gas upstream must be supersonic")?);
        let [precursor, layer] = [flow.branch(ahead, behind), flow.branch(behind, ahead)];
        let carried =
            |rows: &[[f64; 3]], radiation: f64| flow.carried([interpolate(rows, 2, radiation)[1], radiation]);
        let shared = [layer[0][2], precursor[precursor.len() - 1][2]];
        let radiation = (shared[0] < shared[1] && precursor.len().min(layer.len()) > 1)
            .then(|| bisect(shared, |radiation| carried(&precursor, radiation) - carried(&layer, radiation)))
            .flatten()
            .ok_or("only shocks with a jump in the gas and a cooling layer behind it are known")?;
        let branches = [precursor, layer].map(|rows| {
            let place = interpolate(&rows, 2, radiation)[0];
            (rows, place)
        });
        Ok(Self { flow, branches, jump: mass / behind[0] - density })
    }
}

impl Profile for RadiativeShock {
    fn at(&self, distance: f64, _time: f64) -> Point {
        let (rows, place) = &self.branches[usize::from(distance >= 0.0)];
        let [_, velocity, radiation] = interpolate(rows, 0, place + distance);
        self.flow.point([velocity, radiation])
    }

    fn steady_jump(&self) -> Option<f64> {
        Some(self.jump)
    }
}
