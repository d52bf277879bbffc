//! The opacities and kernels of each zone, taken from the gas at the start of a step.

mod kernels;
mod sides;

pub(super) use kernels::{Matrices, Packed};

use super::collisions::Inelastic;
use super::{Physics, Sampler};
use crate::hydro::Fluid;
use crate::math::max;
use crate::mesh::{Field, Lapse, Layout};
use crate::parallel::Tile;
use crate::rows::{add_scaled, first_unusable};
use crate::simd::{trim, vectorised};
use kernels::Cache;
use sides::Sides;
use std::rc::Rc;

pub(crate) struct Medium {
    /// It comes from the gravity of a step, so it is part of the state.
    pub lapse: Lapse,
    /// α in each of the tile's columns, as of the last update.
    pub(super) lapses: Vec<f64>,
    /// Net of stimulated processes, and times the lapse, 1/cm.
    pub absorption: Field,
    /// Absorption and all scattering, 1/cm, with one layer of ghost zones.
    pub total: Field,
    /// If the flux is evolved, the net gain by inelastic scattering and pairs, over c: erg/cm⁴.
    pub(super) inelastic_gain: Option<Field>,
    /// For each of the tile's zones, ghosts included.
    pub(super) kernels: Vec<Option<Rc<Matrices>>>,
    cache: Cache,
    /// Where the opacity goes with the temperature.
    sides: Option<Sides>,
}

vectorised! {
    /// Eq. 10, with a floor.
    fn add_absorption(absorption: &[f64], least: f64, total: &mut [f64]) {
        trim!(total.len(), absorption);
        (0..total.len()).for_each(|k| total[k] = max(absorption[k] + total[k], least));
    }
}

impl Medium {
    pub fn new(layout: Layout, physics: &Physics) -> Self {
        let channels = physics.channels.count();
        let kernels = vec![None; layout.padded(0) * layout.padded(1)];
        Self {
            lapse: Lapse::default(),
            lapses: vec![1.0; layout.padded(0)],
            absorption: Field::new(layout, channels),
            total: Field::new(layout, channels),
            inelastic_gain: (physics.evolves_flux() && !physics.channels.spectrum.is_grey())
                .then(|| Field::new(layout, channels)),
            kernels,
            cache: Cache::default(),
            sides: physics.face_temperatures.then(|| Sides::new(layout, channels)),
        }
    }

    /// The total opacity of each zone's lower (0) or upper (1) half along an axis.
    #[inline(always)]
    pub(super) fn toward(&self, axis: usize, side: usize) -> &Field {
        self.sides.as_ref().map_or(&self.total, |sides| &sides.opacity[2 * axis + side])
    }

    pub fn update(
        &mut self,
        tile: &Tile,
        physics: &Physics,
        Fluid { gas, radiation, .. }: &Fluid,
        time: f64,
    ) {
        let (channels, depth) = (&physics.channels, physics.channels.count());
        let (mut inputs, mut own) = (vec![None; tile.mesh.layout.zones[0]], vec![0.0; depth]);
        let mut inelastic = self.inelastic_gain.as_mut().map(|gain| (Inelastic::new(channels), gain));
        tile.mesh
            .layout
            .inner(0)
            .for_each(|column| self.lapses[column] = self.lapse.in_zone(&tile.mesh, column));
        for span in tile.mesh.layout.rows() {
            let (absorption, total) = (self.absorption.at_mut(span), self.total.at_mut(span));
            let at = Sampler::new(channels, &tile.mesh, gas, span, time);
            physics.opacities(at, absorption, total);
            for (name, values) in [("absorption", &*absorption), ("scattering", &*total)] {
                if let Some(k) = first_unusable(values) {
                    let key =
                        format!("opacity.{}", if physics.opacity_formulas.is_some() { name } else { "kind" });
                    let cause = || channels.refuse(&format!("the {name} opacity"), values, k);
                    tile.blame(Some(&key), span.zone(k / depth), cause);
                }
            }
            add_absorption(absorption, physics.least_opacity, total);
            for (lapse, absorption) in
                self.lapses[span.i..].iter().zip(absorption.chunks_mut(depth)).filter(|_| self.lapse.is_on())
            {
                absorption.iter_mut().for_each(|absorption| *absorption *= lapse);
            }
            if channels.spectrum.is_grey() {
                continue;
            }
            physics.rates.kernel_inputs(at.zones, &mut inputs);
            inelastic.iter_mut().for_each(|(_, gain)| gain.at_mut(span).fill(0.0));
            let kernels = &mut self.kernels[span.places()];
            for (zone, &inputs) in kernels.iter_mut().zip(&inputs) {
                self.cache.refresh(&*physics.rates, &channels.spectrum, inputs, zone);
            }
            for (n, total) in total.chunks_mut(depth).enumerate() {
                let Some(matrices) = &kernels[n] else { continue };
                let next = kernels.get(n + 1).and_then(Option::as_deref);
                if let Some((work, gain)) = &mut inelastic {
                    let state = (radiation.at(span.zone(n)), at.zones.temperature[n]);
                    work.find_opacity(channels, (matrices, next), state, &mut own, gain.at_mut(span.zone(n)));
                }
                add_scaled(1.0, if inelastic.is_some() { &own } else { &matrices.opacity }, total);
                if !matrices.valid {
                    tile.report(span.zone(n), || {
                        "a scattering or pair kernel is negative, infinite or not a number".to_owned()
                    });
                }
            }
        }
        self.cache.tidy();
        tile.exchange(&mut self.total);
    }
}
