//! A table of positive numbers whose nodes are computed when first needed.
//!
//! A run visits few of the nodes. Each depends on its place alone, so the order of the visits is of no account.

use crate::math::{exp, ln, max, min};
use crate::simd::vectorised;
use std::sync::OnceLock;

/// The range of one input. Values beyond it are taken at its ends.
#[derive(Clone, Copy)]
pub struct Axis {
    low: f64,
    high: f64,
    /// Nodes are evenly spaced well below this, and logarithmically above it.
    offset: f64,
    /// The spacing of the nodes in ln(x + offset).
    step: f64,
}

impl Axis {
    /// The lowest temperature at which kernels are computed, MeV.
    pub const COLDEST: f64 = 0.05;
    pub const TEMPERATURE: Self = Self { low: Self::COLDEST, high: 300.0, offset: 0.0, step: 1.0 / 8.0 };
    /// The electrons' chemical potential over the temperature.
    pub const DEGENERACY: Self = Self { low: 0.0, high: 2e4, offset: 2.0, step: 1.0 / 12.0 };

    /// The place of a value, in steps from the first node.
    fn place(self, value: f64) -> f64 {
        ln((min(max(value, self.low), self.high) + self.offset) / (self.low + self.offset)) / self.step
    }

    fn value(self, node: usize) -> f64 {
        (self.low + self.offset) * exp(node as f64 * self.step) - self.offset
    }

    fn nodes(self) -> usize {
        self.place(self.high) as usize + 2
    }
}

/// A list of numbers at each node of a grid with `N` axes.
pub struct LazyTable<const N: usize> {
    axes: [Axis; N],
    nodes: [usize; N],
    logarithms: Vec<OnceLock<Box<[f32]>>>,
}

impl<const N: usize> LazyTable<N> {
    pub fn new(axes: [Axis; N]) -> Self {
        let nodes = axes.map(Axis::nodes);
        Self { axes, nodes, logarithms: vec![OnceLock::new(); nodes.iter().product()] }
    }

    /// The list at `inputs`, linear in its logarithms between nodes. `compute` gives the list at a node.
    pub fn interpolate(&self, inputs: [f64; N], compute: impl Fn([f64; N]) -> Vec<f64>) -> Vec<f64> {
        let places: [f64; N] = std::array::from_fn(|axis| self.axes[axis].place(inputs[axis]));
        let mut values = Vec::new();
        for corner in 0..1_usize << N {
            let (mut index, mut weight) = (0, 1.0);
            let node: [usize; N] = std::array::from_fn(|axis| places[axis] as usize + (corner >> axis & 1));
            for axis in 0..N {
                index = index * self.nodes[axis] + node[axis];
                weight *= 1.0 - (places[axis] - node[axis] as f64).abs();
            }
            let logarithms = self.logarithms[index].get_or_init(|| {
                let list = compute(std::array::from_fn(|axis| self.axes[axis].value(node[axis])));
                list.into_iter().map(|value| ln(max(value, 1e-100)) as f32).collect()
            });
            values.resize(logarithms.len(), 0.0);
            accumulate(weight, logarithms, &mut values);
        }
        exponentiate(&mut values);
        values
    }
}

vectorised! {
    fn accumulate(weight: f64, terms: &[f32], sums: &mut [f64]) {
        for (sum, &term) in sums.iter_mut().zip(terms) {
            *sum += weight * f64::from(term);
        }
    }
}

vectorised! {
    fn exponentiate(values: &mut [f64]) {
        for value in values {
            *value = exp(*value);
        }
    }
}
