//! A table of positive numbers whose nodes are computed when first needed.
//!
//! A run visits few of the nodes. Each depends on its place alone, so the order of the visits is of no account.

use crate::math::{exp, ln, max, min};
use crate::simd::vectorised;
use std::sync::OnceLock;

/// Zero has no logarithm, and is stored as this.
const LEAST: f64 = 1e-100;

/// The nodes along one input. Values beyond them are taken at the ends.
#[derive(Clone, Debug)]
pub(super) struct Axis {
    /// At least two, rising.
    nodes: Vec<f64>,
    /// Interpolation is linear in ln(x + offset), or else in x.
    offset: Option<f64>,
    coordinates: Vec<f64>,
}

impl Axis {
    pub fn linear(nodes: &[f64]) -> Self {
        Self { nodes: nodes.to_vec(), offset: None, coordinates: nodes.to_vec() }
    }

    pub fn logarithmic(nodes: &[f64], offset: f64) -> Self {
        let coordinates = nodes.iter().map(|node| ln(node + offset)).collect();
        Self { nodes: nodes.to_vec(), offset: Some(offset), coordinates }
    }

    pub fn nodes(&self) -> &[f64] {
        &self.nodes
    }

    /// The nearest value that it covers.
    pub fn clamp(&self, value: f64) -> f64 {
        min(max(value, self.nodes[0]), self.nodes[self.nodes.len() - 1])
    }

    /// The node below a value, and how far the value lies toward the next.
    pub fn locate(&self, value: f64) -> (usize, f64) {
        let value = self.clamp(value);
        let below = self.nodes[1..self.nodes.len() - 1].partition_point(|&node| node <= value);
        let coordinate = self.offset.map_or(value, |offset| ln(value + offset));
        let (low, high) = (self.coordinates[below], self.coordinates[below + 1]);
        (below, (coordinate - low) / (high - low))
    }
}

/// `count` numbers from `low` to `high`, evenly spaced in ln(x + offset).
pub(super) fn spaced([low, high]: [f64; 2], offset: f64, count: usize) -> Vec<f64> {
    let step = ln((high + offset) / (low + offset)) / (count - 1) as f64;
    let inner = (1..count - 1).map(|node| (low + offset) * exp(node as f64 * step) - offset);
    std::iter::once(low).chain(inner).chain([high]).collect()
}

/// A list of numbers at each node of a grid with `N` axes.
pub(super) struct LazyTable<const N: usize> {
    pub axes: [Axis; N],
    logarithms: Vec<OnceLock<Box<[f32]>>>,
}

impl<const N: usize> LazyTable<N> {
    pub fn new(axes: [Axis; N]) -> Self {
        let nodes = axes.iter().map(|axis| axis.nodes.len()).product();
        Self { axes, logarithms: vec![OnceLock::new(); nodes] }
    }

    /// The inputs at a node.
    pub fn inputs(&self, node: [usize; N]) -> [f64; N] {
        std::array::from_fn(|axis| self.axes[axis].nodes[node[axis]])
    }

    /// Fills `parts`, one after another, with the list at `inputs`: linear in its logarithms between nodes.
    /// `compute` gives the list at a node.
    pub fn interpolate(
        &self,
        inputs: [f64; N],
        compute: impl Fn([usize; N]) -> Vec<f64>,
        parts: &mut [&mut [f64]],
    ) {
        let places: [(usize, f64); N] = std::array::from_fn(|axis| self.axes[axis].locate(inputs[axis]));
        parts.iter_mut().for_each(|part| part.fill(0.0));
        for corner in 0..1_usize << N {
            let (mut node, mut index, mut weight) = ([0; N], 0, 1.0);
            for (axis, (below, fraction)) in places.into_iter().enumerate() {
                let is_above = corner >> axis & 1 == 1;
                node[axis] = below + usize::from(is_above);
                index = index * self.axes[axis].nodes.len() + node[axis];
                weight *= if is_above { fraction } else { 1.0 - fraction };
            }
            let fill = || compute(node).iter().map(|&value| ln(max(value, LEAST)) as f32).collect();
            let mut logarithms = &self.logarithms[index].get_or_init(fill)[..];
            for part in parts.iter_mut() {
                accumulate(weight, logarithms, part);
                logarithms = &logarithms[part.len()..];
            }
        }
        parts.iter_mut().for_each(|part| exponentiate(part));
    }
}

vectorised! {
    fn accumulate(weight: f64, terms: &[f32], sums: &mut [f64]) {
        for (sum, &term) in sums.iter_mut().zip(terms) {
            *sum += weight * f64::from(term);
        }
    }

    fn exponentiate(values: &mut [f64]) {
        for value in values {
            *value = exp(*value);
        }
    }
}
