//! The shock tube for any equation of state, convex or not.
//!
//! The wave that runs into each side is built by changing the density a little at a time. Each change is a
//! small jump that obeys the Rankine-Hugoniot conditions, and one that would overtake the jump ahead of it
//! merges with that jump. Shocks, fans, expansion shocks and split waves all come out of this one rule,
//! since small jumps follow an isentrope to third order.

use super::{Matter, Point, Profile, bisect};
use crate::math::{exp, ln};
use crate::problem::exact::GasState;

/// The largest change in the logarithm of density or pressure from one state to the next.
const STRIDE: f64 = 1e-3;
const MOST_STATES: usize = 100_000;
const NO_MEETING: &str = "its two waves never reach a common pressure, as when a vacuum opens";

/// The gas behind a jump. Velocities are positive in the direction in which the wave runs.
#[derive(Clone, Copy)]
struct State {
    gas: Point,
    /// The mass that crosses the jump, g/cm²/s.
    mass_flux: f64,
    /// Which state is ahead of the jump.
    ahead: usize,
}

/// Every state that one side has been taken to. The first is the side's own.
struct Wave<'a> {
    matter: Matter<'a>,
    states: Vec<State>,
    /// Indices of the states in order of expansion, and of compression.
    paths: [Vec<usize>; 2],
}

impl<'a> Wave<'a> {
    fn new(matter: Matter<'a>, side: GasState, direction: f64) -> Result<Self, String> {
        let gas = point(matter, side.density, matter.temperature(side)?, direction * side.velocity);
        Ok(Self {
            matter,
            states: vec![State { gas, mass_flux: f64::INFINITY, ahead: 0 }],
            paths: [vec![0], vec![0]],
        })
    }

    /// The state at `density` that follows state number `ahead`.
    fn jump(&self, mut ahead: usize, density: f64) -> Option<State> {
        let mut temperature = self.states[ahead].gas.temperature;
        loop {
            let front = self.states[ahead].gas;
            let squeeze = 1.0 / front.density - 1.0 / density;
            // Newton's method for Hugoniot's relation: the gain in energy is the work of the mean pressure.
            for _ in 0..4 {
                let state = self.matter.state(density, temperature);
                let gain = state.energy - front.internal_energy / front.density;
                let slope = state.energy_by_temperature - 0.5 * squeeze * state.pressure_by_temperature;
                temperature -= (gain - 0.5 * squeeze * (state.pressure + front.pressure)) / slope;
            }
            let gas = point(self.matter, density, temperature, 0.0);
            let mass_flux = ((gas.pressure - front.pressure) / squeeze).sqrt();
            if !(mass_flux.is_finite() && temperature > 0.0) {
                return None;
            } else if mass_flux < self.states[ahead].mass_flux {
                return Some(State {
                    gas: Point { velocity: front.velocity + mass_flux * squeeze, ..gas },
                    mass_flux,
                    ahead,
                });
            }
            ahead = self.states[ahead].ahead;
        }
    }

    /// The state behind the whole wave, when that has the given pressure.
    fn reach(&mut self, pressure: f64) -> Option<State> {
        let rising = pressure > self.states[0].gas.pressure;
        let short = |state: &State| (state.gas.pressure < pressure) == rising;
        let (path, mut stride) = (usize::from(rising), if rising { STRIDE } else { -STRIDE });
        while let Some(&last) = self.paths[path].last().filter(|&&last| short(&self.states[last])) {
            let gas = self.states[last].gas;
            match self.jump(last, gas.density * exp(stride)) {
                _ if stride.abs() < 1e-15 || self.states.len() > MOST_STATES => return None,
                Some(next) if ln(next.gas.pressure / gas.pressure).abs() < STRIDE => {
                    self.paths[path].push(self.states.len());
                    self.states.push(next);
                    stride = (1.1 * stride).clamp(-STRIDE, STRIDE);
                }
                _ => stride *= 0.5,
            }
        }
        let path = &self.paths[path];
        let beyond = path.partition_point(|&state| short(&self.states[state])).max(1);
        let (from, to) = (self.states[path[beyond - 1]], self.states[path[beyond]].gas);
        let part = (pressure - from.gas.pressure) / (to.pressure - from.gas.pressure);
        self.jump(path[beyond - 1], from.gas.density + part * (to.density - from.gas.density)).or(Some(from))
    }

    /// From the contact outwards, each state and the speed of its leading edge.
    fn pieces(&self, mut state: State) -> Vec<(f64, Point)> {
        let mut pieces = Vec::new();
        loop {
            let front = self.states[state.ahead];
            pieces.push((front.gas.velocity + state.mass_flux / front.gas.density, state.gas));
            if state.mass_flux.is_infinite() {
                return pieces;
            }
            state = front;
        }
    }
}

fn point(matter: Matter, density: f64, temperature: f64, velocity: f64) -> Point {
    let state = matter.state(density, temperature);
    let internal_energy = density * state.energy;
    Point { density, velocity, pressure: state.pressure, internal_energy, temperature, ..Point::UNKNOWN }
}

pub(super) struct Riemann {
    /// The [pieces](Wave::pieces) of the left wave and of the right.
    sides: [Vec<(f64, Point)>; 2],
}

impl Riemann {
    pub fn new(matter: Matter, left: GasState, right: GasState) -> Result<Self, String> {
        let mut waves = [Wave::new(matter, left, -1.0)?, Wave::new(matter, right, 1.0)?];
        // The speed at which the two sides would part, were both at this pressure.
        let mut parting = |log: f64| -> f64 {
            waves
                .iter_mut()
                .map(|wave| wave.reach(exp(log)).map_or(f64::NAN, |state| state.gas.velocity))
                .sum()
        };
        let mut near = ln(left.pressure.min(right.pressure));
        let step = if parting(near) < 0.0 { 1.0 } else { -1.0 };
        while step * parting(near + step) < 0.0 {
            near += step;
        }
        let pressure = exp(bisect([near, near + step], parting).ok_or(NO_MEETING)?);
        let [left, right] = waves.map(|mut wave| wave.reach(pressure).map(|state| wave.pieces(state)));
        Ok(Self { sides: [left.ok_or(NO_MEETING)?, right.ok_or(NO_MEETING)?] })
    }
}

impl Profile for Riemann {
    fn at(&self, distance: f64, time: f64) -> Point {
        let on_right = distance >= time * self.sides[1][0].1.velocity;
        let (pieces, direction) = (&self.sides[usize::from(on_right)], if on_right { 1.0 } else { -1.0 });
        let passed = pieces.partition_point(|(speed, _)| speed * time <= direction * distance);
        let gas = pieces[passed.min(pieces.len() - 1)].1;
        Point { velocity: direction * gas.velocity, ..gas }
    }
}
