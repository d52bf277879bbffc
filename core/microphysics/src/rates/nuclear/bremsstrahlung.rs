//! N N ν ν̄ ⇌ N N by the exchange of one pion between non-degenerate nucleons (Hannestad & Raffelt 1998).

use super::couplings::{AXIAL, CROSS_SECTION, NUCLEON_MASS};
use crate::constants::{ATOMIC_MASS, HBAR_C, LIGHT_SPEED};
use crate::math::{cube, exp, square};
use crate::quadrature::panels;
use crate::rates::kernel_inputs::temperatures;
use crate::rates::lazy_table::LazyTable;
use std::f64::consts::PI;

/// MeV.
const PION_MASS: f64 = 135.0;
/// The pion-nucleon fine-structure constant.
const PION_COUPLING: f64 = 15.0;

/// The annihilation kernel, which is the same for every species.
pub struct Bremsstrahlung {
    /// The energy of each pair of groups, and last of all zero.
    pair_energies: Vec<f64>,
    /// The [`shape`] at each of those, by temperature.
    shapes: LazyTable<1>,
}

impl Bremsstrahlung {
    pub fn new(energies: &[f64]) -> Self {
        let pairs = energies.iter().flat_map(|own| energies.iter().map(move |partner| own + partner));
        Self { pair_energies: pairs.chain([0.0]).collect(), shapes: LazyTable::new([temperatures()]) }
    }

    /// The kernel for each pair of groups, cm³/s, at an [effective density](crate::rates::kernel_inputs::effective_density).
    pub fn annihilation(&self, temperature: f64, density: f64) -> Vec<f64> {
        let compute = |node| {
            let [temperature] = self.shapes.inputs(node);
            let pion = square(PION_MASS) / (NUCLEON_MASS * temperature);
            self.pair_energies.iter().map(|energy| shape(energy / temperature, pion)).collect()
        };
        let mut kernel = vec![0.0; self.pair_energies.len()];
        self.shapes.interpolate([temperature], compute, &mut [&mut kernel]);
        let number = density / ATOMIC_MASS * cube(HBAR_C);
        let spin_flips =
            4.0 * square(PION_COUPLING / NUCLEON_MASS) * number * (PI * temperature / NUCLEON_MASS).sqrt();
        // Repeated collisions broaden the response to a Lorentzian, whose width keeps its sum rule.
        let half_width = 0.5 * spin_flips * kernel.pop().unwrap_or_default();
        let strength = 0.75 * square(AXIAL) * PI * CROSS_SECTION * LIGHT_SPEED * number * spin_flips;
        for (kernel, &energy) in kernel.iter_mut().zip(&self.pair_energies) {
            *kernel *= strength / (square(energy) + square(half_width));
        }
        kernel
    }
}

/// The thermal average s(x, y) of the squared matrix element, with s(0, 0) = 1.
///
/// `absorbed` is x, the pair's energy over T, and `pion` is y = mπ²/MT.
pub fn shape(absorbed: f64, pion: f64) -> f64 {
    // Momenta are the nucleons' relative ones, in units of √(MT).
    let at_momentum = |before: f64| {
        let after = (square(before) + absorbed).sqrt();
        let elements = panels(&[0.0, 0.8, 1.0]).map(|(cosine, width)| {
            let (sum, cross) = (square(before) + square(after), 2.0 * before * after * cosine);
            let (direct, exchange) = (sum - cross, sum + cross);
            let interference =
                (direct * exchange - 3.0 * square(absorbed)) / ((direct + pion) * (exchange + pion));
            width * (square(direct / (direct + pion)) + square(exchange / (exchange + pion)) + interference)
        });
        2.0 / 3.0 * exp(-square(before)) * square(before) * after * elements.sum::<f64>()
    };
    panels(&[0.0, 2.0, 4.5]).map(|(momentum, width)| width * at_momentum(momentum)).sum()
}
