//! Flux-limited diffusion (eqs. 8 and 11), in erg/cm³/s for each channel.
//!
//! ```text
//! ∂E/∂t = −∇·F,    F = −D∇E,    D = cλ(R)/κ
//! ```
//! D is found on each face at the start of a step. The term is then linear, so one [operator](Transport::operator) is
//! both its residual and its derivative. The limiter sees the whole gradient, so that it treats all directions alike.

mod boundary;
mod eddington;
mod force;
mod limiter;
mod streaming;

use super::GasMotion;
use super::medium::Medium;
use super::shifted::Shifted;
use super::transport::Eddington;
use super::{Channels, DiffusionOptions, FAINTEST, Fluid, Physics, Substep, Transport};
use crate::constants::LIGHT_SPEED;
use crate::math::{min, square};
use crate::mesh::{Direction, Field, Lapse, Layout, Mesh, Span};
use crate::parallel::Tile;
use crate::problem::Limiter;
use crate::simd::{by_zone, dot, vectorised};
use crate::solvers::Stencil;
use limiter::diffusion_lengths;
use std::ops::Range;
use streaming::{cap_conductance, cap_with_drift, split, tilt};

pub(crate) struct Diffusion {
    options: DiffusionOptions,
    /// D × area / gap for each channel, on the faces of each direction.
    conductance: [Field; 2],
    /// The speed × area of a drift along x1: by [redshift](super::shifted), or where a flux is [linearised](Self::linearise).
    drift: Field,
    drifts: bool,
    /// The opacity there, 1/cm.
    opacity: [Field; 2],
    /// The [`force`] of the flux on each cm³ of gas there.
    force: [Field; 2],
    /// Rows of |∇E|/E, of D/c, and of each channel's force times the gap.
    slope: Vec<f64>,
    lengths: Vec<f64>,
    drag: Vec<f64>,
    shifted: Option<Shifted>,
    /// That which the conductances hold.
    lapse: Lapse,
}

/// What [`conduct`] writes for a row of faces.
struct Conduction<Row> {
    conductance: Row,
    drag: Row,
    force: Row,
}

vectorised! {
    /// The opacity on each face, which is that of its two half zones in series, and |∇E|/E there (eq. H16).
    fn face_values(
        at: (&Mesh, usize, Span), medium: &Medium, energy: &Field, sides: [&[f64]; 2], opacity: &mut [f64], slope: &mut [f64]
    ) {
        let ((mesh, axis, span), [low, high]) = (at, sides);
        let (along, below, depth, other) = (&mesh.along[axis], span.below(axis), energy.depth(), 1 - axis);
        let (share, inverse_gap) = (along.lower_share.row(span), along.inverse_gap.row(span));
        let (low_opacity, high_opacity) = (medium.toward(axis, 1).at(below), medium.toward(axis, 0).at(span));
        by_zone!(depth, span.len, |n| [low, high, low_opacity, high_opacity] mut [opacity, slope] {
            for k in 0..depth {
                opacity[k] = share.at(n) * low_opacity[k] + (1.0 - share.at(n)) * high_opacity[k];
                slope[k] = 2.0 * (high[k] - low[k]).abs() * inverse_gap.at(n) / (high[k] + low[k] + FAINTEST);
            }
        });
        if mesh.directions().len() == 1 {
            return;
        }
        let [a, b, c, d] = [below.below(other), span.below(other), below.above(other), span.above(other)].map(|span| energy.at(span));
        // On a spherical grid the two zones are at different radii, and the face is between them.
        let (low_reach, high_reach) = (mesh.along[other].inverse_reach(below), mesh.along[other].inverse_reach(span));
        by_zone!(depth, span.len, |n| [a, b, c, d] mut [slope] {
            let inverse_reach = low_reach(n) + high_reach(n);
            for k in 0..depth {
                let (before, after) = (a[k] + b[k], c[k] + d[k]);
                let sideways = (after - before) * inverse_reach / (after + before + FAINTEST);
                slope[k] = (square(slope[k]) + square(sideways)).sqrt();
            }
        })
    }

    fn conduct(
        along: &Direction, channels: &Channels, sides: [&[f64]; 2], opacity: &[f64], lengths: &[f64], span: Span;
        Conduction { conductance, drag, force }
    ) {
        let (area, inverse_gap, depth) = (along.area.row(span), along.inverse_gap.row(span), channels.count());
        let [low, high] = sides;
        by_zone!(depth, span.len, |n| [low, high, opacity, lengths] mut [drag, conductance] {
            for k in 0..depth {
                conductance[k] = LIGHT_SPEED * area.at(n) * inverse_gap.at(n) * lengths[k];
                drag[k] = lengths[k] * (opacity[k] * (low[k] - high[k]));
            }
            force[n] = dot(drag, &channels.weight) * inverse_gap.at(n);
        })
    }
}

impl Transport for Diffusion {
    fn prepare(
        &mut self,
        tile: &Tile,
        physics: &Physics,
        medium: &mut Medium,
        fluid: &mut Fluid,
        time: f64,
        [radial, merged]: [usize; 2],
    ) {
        medium.update_sides(tile, physics, fluid, time);
        self.update(tile, physics, medium, &fluid.radiation);
        self.loosen_rows(&tile.mesh, 0..radial, 1.0);
        self.loosen_rows(&tile.mesh, radial..merged, 0.5);
        super::boundary::fill(tile, physics, time, fluid);
        medium.update_lit_sides(tile, physics, fluid, time);
        boundary::conduct(tile, physics, medium, &fluid.radiation, self);
    }

    fn begin(
        &mut self,
        Substep { tile, interval, fluid, time, .. }: &mut Substep,
        _: &Medium,
        _: Option<GasMotion>,
    ) {
        if interval.is_subcycled
            && *time == interval.start
            && tile.mesh.spherical
            && self.options.limiter != Limiter::None
            && !self.options.causal
        {
            self.linearise(tile, &fluid.radiation);
        }
    }

    /// Eq. 8.
    fn operator<'a>(&'a self, mesh: &'a Mesh, dt: f64) -> Stencil<'a> {
        Stencil {
            mesh,
            conductance: &self.conductance,
            drift: self.drifts.then_some(&self.drift),
            sink: None,
            dt,
        }
    }

    fn revise(&mut self, tile: &Tile, energy: &Field, negligible: f64) -> bool {
        self.options.causal && tile.any(self.limit_to_light_speed(&tile.mesh, energy, negligible))
    }

    fn finish(&mut self, Substep { tile, physics, fluid, .. }: &mut Substep) {
        tile.exchange(&mut fluid.radiation);
        force::update(&tile.mesh, &physics.channels, &fluid.radiation, self);
    }

    fn radial_flows(&self, mesh: &Mesh, _: &Lapse, fluid: &Fluid, faces: Span) -> Vec<f64> {
        self.operator(mesh, 0.0).flows(0, &fluid.radiation, faces)
    }

    fn force(&self) -> &[Field; 2] {
        &self.force
    }

    fn find_eddington(
        &mut self,
        mesh: &Mesh,
        opacity: &[f64],
        energy: &Field,
        span: Span,
        tensor: &mut Eddington,
    ) {
        eddington::find(self, mesh, opacity, energy, span, tensor);
    }
}

impl Diffusion {
    pub fn new(layout: Layout, physics: &Physics, options: DiffusionOptions) -> Self {
        let channels = physics.channels.count();
        let [conductance, opacity, force] =
            [channels, channels, 1].map(|depth| [(); 2].map(|()| Field::new(layout, depth)));
        let [slope, lengths, drag] = [(); 3].map(|()| vec![0.0; (layout.zones[0] + 1) * channels]);
        Self {
            options,
            conductance,
            drift: Field::new(layout, channels),
            drifts: false,
            opacity,
            force,
            slope,
            lengths,
            drag,
            lapse: Lapse::default(),
            shifted: physics.redshift.then(|| Shifted::new(layout.zones[0] + 1, channels)),
        }
    }

    /// Finds conductances and forces from the radiation and the opacities, with their ghost zones.
    /// The [boundary conditions](boundary) then replace those on boundaries. Collective.
    fn update(&mut self, tile: &Tile, physics: &Physics, medium: &Medium, energy: &Field) {
        let (mesh, channels, lapse) = (&tile.mesh, &physics.channels, &medium.lapse);
        self.lapse.clone_from(lapse);
        let Self {
            conductance, drift, drifts, opacity, force, slope, lengths, drag, shifted, options, ..
        } = self;
        *drifts = shifted.is_some();
        for along in mesh.directions() {
            for span in mesh.layout.grown(along.axis, 0, 1).flat_map(|row| row.pieces(energy.depth())) {
                let (axis, opacity) = (along.axis, opacity[along.axis].at_mut(span));
                let (mut shifted, lengths) =
                    (shifted.as_mut().filter(|_| axis == 0), &mut lengths[..opacity.len()]);
                shifted.iter_mut().for_each(|shifted| shifted.update(mesh, channels, lapse, energy, span));
                let own = [energy.at(span.below(axis)), energy.at(span)];
                let sides = shifted
                    .as_ref()
                    .map_or(own, |it| it.energies.each_ref().map(|side| &side[..opacity.len()]));
                face_values((mesh, axis, span), medium, energy, sides, opacity, slope);
                diffusion_lengths(options.limiter, opacity, slope, lengths);
                for (column, lengths) in
                    (span.i..).zip(lengths.chunks_mut(energy.depth())).filter(|_| lapse.is_on())
                {
                    let lapse = lapse.on_face(mesh, axis, column);
                    lengths.iter_mut().for_each(|length| *length *= lapse);
                }
                let (conductance, force) = (conductance[axis].at_mut(span), force[axis].at_mut(span));
                conduct(
                    along,
                    channels,
                    sides,
                    opacity,
                    lengths,
                    span,
                    Conduction { conductance, drag, force },
                );
                force::take_out_lapse(mesh, lapse, axis, span, force);
                if let Some(Shifted { ratios: [low, high], .. }) = shifted {
                    drift.at_mut(span).fill(0.0);
                    tilt([low, high], conductance, drift.at_mut(span));
                }
            }
        }
    }

    /// Writes the radial flux as it answers to a change in the radiation: where that streams away, it goes with E, and
    /// not with ∇E. The flux of this `energy` is the same.
    ///
    /// With D alone a change spreads by diffusion, which keeps up with light only over short steps.
    fn linearise(&mut self, tile: &Tile, energy: &Field) {
        if !std::mem::replace(&mut self.drifts, true) {
            self.drift.all_mut().fill(0.0);
        }
        let (along, layout) = (&tile.mesh.along[0], tile.mesh.layout);
        let ends = [0, 1].map(|side| usize::from(tile.neighbour(0, side).is_none()));
        for row in layout.rows().map(|row| row.faces(0)) {
            let faces = row.part(ends[0]..row.len - ends[1]);
            split(along, energy, faces, self.conductance[0].at_mut(faces), self.drift.at_mut(faces));
        }
    }

    /// Couples the rows of some of the tile's columns no more tightly than if their zones were this `broad`
    /// for their length.
    ///
    /// They are so narrow that they would otherwise be by far the stiffest part of a solve.
    fn loosen_rows(&mut self, mesh: &Mesh, columns: Range<usize>, broad: f64) {
        for row in mesh.layout.axes().skip(1).flat_map(|axis| mesh.layout.grown(axis, 0, 1)) {
            for face in columns.clone().map(|n| row.zone(n)) {
                let aspect = mesh.along[1].gap.row(face).at(0) * mesh.along[0].inverse_width.row(face).at(0);
                let values = self.conductance[1].at_mut(face);
                values.iter_mut().for_each(|value| *value *= min(square(aspect / broad), 1.0));
            }
        }
    }

    /// Slows every flux that is faster than light, and says whether this tile had any.
    ///
    /// D comes from the start of the step, so a flux can be too fast where the gradient has since steepened.
    /// Energy densities below `negligible` are let be.
    fn limit_to_light_speed(&mut self, mesh: &Mesh, energy: &Field, negligible: f64) -> bool {
        let mut found = false;
        for along in mesh.directions() {
            for span in mesh.layout.grown(along.axis, 0, 1) {
                let conductance = self.conductance[along.axis].at_mut(span);
                found |= match self.drifts && along.axis == 0 {
                    true => {
                        cap_with_drift(along, energy, negligible, span, conductance, self.drift.at_mut(span))
                    }
                    false => cap_conductance(along, energy, negligible, span, conductance),
                };
            }
        }
        found
    }
}
