//! The kernels of each zone, arranged for fast products and shared among zones with like matter.

use crate::constants::LIGHT_SPEED;
use crate::rates::{Kernels, Rates};
use crate::rows::{first_unusable, largest};
use crate::solvers::Padding;
use crate::spectrum::Spectrum;
use std::collections::BTreeMap;
use std::rc::Rc;

/// Rounded [`Rates::kernel_inputs`].
type Key = [u64; 3];

/// Keeps six bits of the mantissa, which moves a number by at most 0.8%.
fn rounded(input: f64) -> u64 {
    (input + 0.0).to_bits().wrapping_add(1 << 45) & !((1 << 46) - 1)
}

/// A padded matrix for each species, in units of `scale`.
///
/// Products wait on memory, so entries have single precision. That is far finer than the rounding of their
/// inputs, and conservation and detailed balance hold for any symmetric entries.
pub(crate) struct Packed {
    pub scale: f64,
    pub entries: Vec<f32>,
}

impl Packed {
    fn new(values: &[f64]) -> Self {
        let scale = crate::math::max(largest(values), 1e-300);
        let inverse = 1.0 / scale;
        let narrow = |value: f64| if value > 1e-37 { value as f32 } else { 0.0 };
        Self { scale, entries: values.iter().map(|value| narrow(value * inverse)).collect() }
    }
}

/// One set of [`Kernels`].
pub(crate) struct Matrices {
    key: Key,
    /// Symmetric: both (g, h) and (h, g) hold the downward kernel.
    pub scattering: Option<Packed>,
    pub annihilation: Option<Packed>,
    /// What inelastic scattering adds to each channel's total opacity in the paper's diffusion, 1/cm.
    pub opacity: Vec<f64>,
    /// Whether no kernel is negative or not a number.
    pub valid: bool,
}

impl Matrices {
    fn new(key: Key, kernels: &Kernels, spectrum: &Spectrum) -> Self {
        let (padding, species, groups) =
            (Padding::new(spectrum.groups()), spectrum.species().len(), spectrum.groups());
        let mut opacity = vec![0.0; spectrum.channels()];
        let scattering = kernels.scattering.as_ref().map(|kernel| {
            let mut matrices = vec![0.0; species * padding.area()];
            for (s, matrix) in matrices.chunks_mut(padding.area()).enumerate() {
                for (from, to) in (0..groups).flat_map(|from| (0..from).map(move |to| (from, to))) {
                    let rate = kernel[[s, from, to]];
                    (matrix[from * padding.stride + to], matrix[to * padding.stride + from]) = (rate, rate);
                    opacity[s * groups + from] += rate * spectrum.states()[to] * (1.0 / LIGHT_SPEED);
                }
            }
            matrices
        });
        let annihilation = kernels.annihilation.as_ref().map(|kernel| {
            let mut matrices = vec![0.0; species * padding.area()];
            for (s, matrix) in matrices.chunks_mut(padding.area()).enumerate() {
                for (partner, column) in matrix.chunks_mut(padding.stride).enumerate() {
                    (0..groups).for_each(|own| column[own] = kernel[[s, own, partner]]);
                }
            }
            matrices
        });
        let valid = scattering.iter().chain(&annihilation).all(|rates| first_unusable(rates).is_none());
        let [scattering, annihilation] =
            [scattering, annihilation].map(|values| values.as_deref().map(Packed::new));
        Self { key, scattering, annihilation, opacity, valid }
    }
}

/// The kernels in use on a tile. They depend on the matter alone, so the cache is no part of the state.
#[derive(Default)]
pub(super) struct Cache {
    known: BTreeMap<Key, Rc<Matrices>>,
    /// How many were in use when unused ones were last dropped.
    kept: usize,
}

impl Cache {
    /// Brings one zone's kernels up to date.
    pub fn refresh(
        &mut self,
        rates: &dyn Rates,
        spectrum: &Spectrum,
        inputs: Option<[f64; 3]>,
        zone: &mut Option<Rc<Matrices>>,
    ) {
        let key = inputs.map(|inputs| inputs.map(rounded));
        if key != zone.as_ref().map(|matrices| matrices.key) {
            let make =
                |key: Key| Rc::new(Matrices::new(key, &rates.kernels(key.map(f64::from_bits)), spectrum));
            *zone = key.map(|key| self.known.entry(key).or_insert_with(|| make(key)).clone());
        }
    }

    /// Drops kernels that no zone uses, once enough have gathered. Zones often return to those of a moment ago.
    pub fn tidy(&mut self) {
        if self.known.len() > self.kept + self.kept / 4 + 256 {
            self.known.retain(|_, matrices| Rc::strong_count(matrices) > 1);
            self.kept = self.known.len();
        }
    }
}
