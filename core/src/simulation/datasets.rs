//! The arrays of a snapshot.

use super::Simulation;
use crate::math::{ln, max};
use crate::matter::Thermo;
use crate::mesh::{Field, Span};
use crate::parallel::Tile;
use crate::radiation::Sampler;
use ndarray::{ArrayD, Axis};
use std::ops::Range;

/// One tile's block of an array that covers the grid, indexed (x2, x1) or (x2, x1, group). Blocks do not overlap.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Dataset {
    /// Its name in a snapshot, such as `gas/density`.
    pub path: String,
    /// Its units, such as `g/cm**3`.
    pub units: &'static str,
    /// The shape of the whole array.
    pub shape: Vec<usize>,
    /// Where the block starts in it.
    pub offset: Vec<usize>,
    /// The block.
    pub values: ArrayD<f64>,
}

/// The name and units of each of [`Gas::fields`](crate::hydro::Gas::fields), and the axis whose faces it is on.
pub(super) const GAS: [(&str, &str, Option<usize>); 8] = [
    ("gas/density", "g/cm**3", None),
    ("state/specific_energy", "erg/g", None),
    ("gas/ye", "dimensionless", None),
    ("gas/v1", "cm/s", Some(0)),
    ("gas/v2", "cm/s", Some(1)),
    ("gas/temperature", "MeV", None),
    ("gas/pressure", "erg/cm**3", None),
    ("state/sound_speed_squared", "cm**2/s**2", None),
];

/// The rates from which the radiation solve makes its first guess.
pub(super) const TRENDS: [&str; 3] = ["state/radiation_trend", "state/temperature_trend", "state/ye_trend"];

/// A tile's columns and rows of a field. The last tile along an axis also has the last faces.
pub(super) fn block(tile: &Tile, faces: Option<usize>) -> [Range<usize>; 2] {
    let (layout, all) = (tile.mesh.layout, tile.decomposition.zones());
    [0, 1].map(|axis| {
        let last = faces == Some(axis)
            && layout.ghosts[axis] > 0
            && tile.mesh.offset[axis] + layout.zones[axis] == all[axis];
        layout.inner(axis).start..layout.inner(axis).end + usize::from(last)
    })
}

impl Simulation {
    fn dataset(
        &self,
        path: &str,
        units: &'static str,
        field: &Field,
        faces: Option<usize>,
        groups: Option<Range<usize>>,
    ) -> Dataset {
        let (all, first, [columns, rows]) =
            (self.tile.decomposition.zones(), self.tile.mesh.offset, block(&self.tile, faces));
        let mut shape: Vec<usize> =
            [1, 0].iter().map(|&axis| all[axis] + usize::from(faces == Some(axis))).collect();
        let mut values = field.view([columns, rows, groups.clone().unwrap_or(0..1)]).to_owned();
        if all[1] == 1 && faces == Some(1) {
            // In 1-D both faces across x2 have the same velocity.
            values = values.select(Axis(0), &[0, 0]);
        }
        shape.extend(groups.as_ref().map(Range::len));
        let offset = [first[1], first[0], 0][..shape.len()].to_vec();
        let values =
            if groups.is_some() { values.into_dyn() } else { values.index_axis_move(Axis(2), 0).into_dyn() };
        Dataset {
            path: path.to_owned(),
            units,
            shape,
            offset,
            values: values.as_standard_layout().into_owned(),
        }
    }

    /// A field whose rows `fill` writes.
    fn derive(&self, depth: usize, faces: Option<usize>, mut fill: impl FnMut(Span, &mut [f64])) -> Field {
        let (layout, mut field) = (self.tile.mesh.layout, Field::new(self.tile.mesh.layout, depth));
        layout.block(block(&self.tile, faces)).for_each(|span| fill(span, field.at_mut(span)));
        field
    }

    pub(super) fn fill_entropy(&self, span: Span, out: &mut [f64]) {
        let (zones, mut states) = (self.state.gas.zones(span), vec![Thermo::default(); span.len]);
        self.model.matter.eos.states(zones, &mut states);
        for (n, out) in out.iter_mut().enumerate() {
            // The ideal gas's is per particle, and counts from 1 g/cm³ and 1 MeV.
            let ideal = self.model.matter.ideal.as_ref();
            *out = ideal.map_or(states[n].entropy, |ideal| {
                ln(max(zones.temperature[n], 1e-300)) / (ideal.gamma - 1.0) - ln(zones.density[n])
            });
        }
    }

    /// This tile's block of every array of a snapshot. All tiles list the same arrays in the same order.
    ///
    /// With the [`controller`](Self::controller) they are enough to [`restore`](Self::restore) the run.
    pub fn datasets(&self) -> Vec<Dataset> {
        let gas = &self.state.gas;
        let mut datasets: Vec<Dataset> = GAS
            .iter()
            .zip(gas.fields())
            .map(|(&(path, units, faces), field)| self.dataset(path, units, field, faces, None))
            .collect();
        let mut add = |path: &str, units, fill: &dyn Fn(Span, &mut [f64])| {
            datasets.push(self.dataset(path, units, &self.derive(1, None, fill), None, None))
        };
        add("gas/internal_energy", "erg/cm**3", &|span, out| {
            (0..span.len).for_each(|n| out[n] = gas.density.row(span)[n] * gas.energy.row(span)[n])
        });
        add("gas/entropy", "dimensionless", &|span, out| self.fill_entropy(span, out));
        for (axis, velocity) in gas.velocity.iter().enumerate() {
            let mean = |span: Span, out: &mut [f64]| {
                (0..span.len)
                    .for_each(|n| out[n] = 0.5 * (velocity.row(span)[n] + velocity.row(span.above(axis))[n]))
            };
            add(&format!("centred/v{}", axis + 1), "cm/s", &mean);
        }
        if let Some(gravity) = &self.gravity {
            add("gas/potential", "erg/g", &|span, out| out.copy_from_slice(gravity.potential.row(span)));
        }
        if let (Some(spectrum), Some(transport)) = (self.model.spectrum(), &self.transport) {
            let (energy, groups) = (&self.state.radiation, spectrum.groups());
            let flux = self.derive(energy.depth(), Some(0), |span, out| {
                let (area, flows) =
                    (self.tile.mesh.along[0].area.row(span), transport.faces.flow(0, energy, span));
                out.iter_mut().zip(flows).enumerate().for_each(|(k, (out, flow))| {
                    *out = if flow == 0.0 { 0.0 } else { flow / area.at(k / energy.depth()) }
                });
            });
            for (folder, units, field, faces) in
                [("radiation", "erg/cm**3", energy, None), ("flux", "erg/cm**2/s", &flux, Some(0))]
            {
                for (s, species) in spectrum.species().iter().enumerate() {
                    datasets.push(self.dataset(
                        &format!("{folder}/{}", species.name()),
                        units,
                        field,
                        faces,
                        Some(s * groups..(s + 1) * groups),
                    ));
                }
            }
            let trend = &transport.implicit.trend;
            datasets.push(self.dataset(
                TRENDS[0],
                "erg/cm**3/s",
                &trend.radiation,
                None,
                Some(0..energy.depth()),
            ));
            datasets.push(self.dataset(TRENDS[1], "MeV/s", &trend.temperature, None, None));
            datasets.push(self.dataset(TRENDS[2], "1/s", &trend.ye, None, None));
        }
        datasets
    }

    /// The radiation that would be in equilibrium with each of this tile's zones, erg/cm³, in the order (x2,
    /// x1, species, group). Empty without radiation.
    pub fn equilibrium(&self) -> Vec<f64> {
        let Some(physics) = &self.model.radiation else { return Vec::new() };
        let (mesh, row) = (&self.tile.mesh, self.tile.mesh.layout.zones[0] * physics.channels.count());
        let mut values = vec![0.0; row * mesh.layout.zones[1]];
        for (span, out) in mesh.layout.rows().zip(values.chunks_mut(row)) {
            physics.fill_equilibrium(
                Sampler::new(&physics.channels, mesh, &self.state.gas, span, self.time()),
                out,
            );
        }
        values
    }
}
