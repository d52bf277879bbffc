//! The ideal non-relativistic Fermi gas, at any degeneracy.

use std::f64::consts::PI;

use crate::math::{exp, square};

/// Fermi integrals are sums over even steps in t = √(kinetic energy / T). Their integrands are even and
/// analytic in t, so this trapezoidal rule is good to 1e-10 up to [`DEGENERATE`].
pub(super) const QUADRATURE_STEP: f64 = 0.07;
/// Points of that rule: enough to pass the Fermi surface by 30 T.
pub(super) const QUADRATURE_POINTS: usize = 120;
/// The degeneracy η above which Sommerfeld's expansion takes over.
pub(super) const DEGENERATE: f64 = 40.0;

/// The table's range and spacing in the logarithm of the occupancy.
const FIRST: f64 = -12.0;
const SPACING: f64 = 1.0 / 64.0;
const INTERVALS: usize = 1104;

/// The gas as a function of its occupancy n / 2n_Q, where n_Q = (mT / 2πħ²)^(3/2).
pub(super) struct FermiGas(Vec<Degeneracy>);

/// The gas at one occupancy. Slopes are by the occupancy's logarithm.
#[derive(Clone, Copy)]
pub(super) struct Degeneracy {
    /// η = μ/T.
    pub eta: f64,
    pub eta_slope: f64,
    /// P/nT.
    pub pressure: f64,
}

impl Degeneracy {
    /// From dP = n dμ.
    pub fn pressure_slope(self) -> f64 {
        self.eta_slope - self.pressure
    }

    /// The state at `eta` by quadrature, and its occupancy.
    fn integrate(eta: f64) -> (Self, f64) {
        let (mut number, mut slope, mut energy) = (0.0, 0.0, 0.0);
        for point in 1..=QUADRATURE_POINTS {
            let kinetic = square(point as f64 * QUADRATURE_STEP);
            let filled = 1.0 / (1.0 + exp(kinetic - eta));
            number += kinetic * filled;
            slope += kinetic * filled * (1.0 - filled);
            energy += kinetic * kinetic * filled;
        }
        let state = Self { eta, eta_slope: number / slope, pressure: 2.0 / 3.0 * energy / number };
        (state, 4.0 / PI.sqrt() * QUADRATURE_STEP * number)
    }
}

impl FermiGas {
    pub fn new() -> Self {
        let mut eta = FIRST;
        let node = |index| {
            let target = exp(FIRST + index as f64 * SPACING);
            for _ in 0..4 {
                let (state, occupancy) = Degeneracy::integrate(eta);
                eta += state.eta_slope * (target / occupancy - 1.0);
            }
            Degeneracy::integrate(eta).0
        };
        Self((0..=INTERVALS).map(node).collect())
    }

    pub fn at(&self, ln_occupancy: f64) -> Degeneracy {
        let place = (ln_occupancy - FIRST) / SPACING;
        if place < 0.0 {
            let virial = if ln_occupancy < -40.0 { 0.0 } else { exp(ln_occupancy) / 32f64.sqrt() };
            let eta = ln_occupancy + 2.0 * virial;
            return Degeneracy { eta, eta_slope: 1.0 + 2.0 * virial, pressure: 1.0 + virial };
        }
        if place >= INTERVALS as f64 {
            /// (3√π/4)^(2/3).
            const FERMI_ENERGY: f64 = 1.208_993_965_512_352;
            let fermi = FERMI_ENERGY * exp(2.0 / 3.0 * ln_occupancy);
            let heat = square(PI / fermi);
            return Degeneracy {
                eta: fermi * (1.0 - heat * (1.0 / 12.0 + heat / 80.0)),
                eta_slope: 2.0 / 3.0 * fermi * (1.0 + heat * (1.0 / 12.0 + 3.0 * heat / 80.0)),
                pressure: 0.4 * fermi * (1.0 + heat * (5.0 / 12.0 - heat / 16.0)),
            };
        }
        let index = place as usize;
        let (low, high, t) = (self.0[index], self.0[index + 1], place - index as f64);
        let hermite = |start: f64, end: f64, start_slope: f64, end_slope: f64| {
            let rise = end - start;
            let bow = (1.0 - t) * (SPACING * start_slope - rise) - t * (SPACING * end_slope - rise);
            start + t * (rise + (1.0 - t) * bow)
        };
        Degeneracy {
            eta: hermite(low.eta, high.eta, low.eta_slope, high.eta_slope),
            eta_slope: low.eta_slope + t * (high.eta_slope - low.eta_slope),
            pressure: hermite(low.pressure, high.pressure, low.pressure_slope(), high.pressure_slope()),
        }
    }
}
