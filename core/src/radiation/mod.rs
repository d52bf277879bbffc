//! The radiation, and its exchange with the gas.
//!
//! It is one field with a value for each *channel*, which is a group of a species: the energy E in it, erg/cm³, in the
//! frame of the gas. Each obeys eq. 18:
//!
//! ```text
//! ∂E/∂t + ∇·(Ev) − ε ∂(P:∇v)/∂ε + ∇·F = S
//! ```
//!
//! | Term | Module | Solved |
//! |---|---|---|
//! | ∇·(Ev) | [`advection`] | [Explicitly](explicit) |
//! | ε ∂(P:∇v)/∂ε, and redshift | [`doppler`] | Explicitly |
//! | ∇·F | A [`Transport`]: [`two_moment`] or [`diffusion`] | [Implicitly](implicit) |
//! | S, and the gas's side of it | [`collisions`], in the [`medium`]; [`prescribed`] | Implicitly |

mod advection;
mod boundary;
mod channels;
mod collisions;
mod diffusion;
mod doppler;
mod equilibrium;
mod explicit;
mod implicit;
mod medium;
mod physics;
mod prescribed;
mod sampler;
mod shifted;
mod substep;
mod transport;
mod truncation;
mod two_moment;

pub(crate) use truncation::share_errors;

pub(crate) use boundary::edges;
pub(crate) use channels::Channels;
pub(crate) use doppler::add_work;
pub(crate) use equilibrium::Equilibrium;
pub(crate) use explicit::GasMotion;
pub(crate) use physics::{DiffusionOptions, Method, Physics};
pub(crate) use sampler::Sampler;
pub(crate) use substep::{Interval, Substep};

use crate::budget::Amounts;
use crate::error::Fault;
use crate::hydro::Fluid;
use crate::math::min;
use crate::mesh::{Field, Mesh, Span};
use crate::parallel::Tile;
use crate::simd::{by_zone, dot, vectorised};
use diffusion::Diffusion;
use explicit::Explicit;
use implicit::Implicit;
use medium::Medium;
use transport::Transport;
use two_moment::TwoMoment;

/// Stands in for an energy density of zero in divisions.
const FAINTEST: f64 = 1e-290;
/// The least share of a subcycle for which a channel [stays](explicit). Rounding errors are repeated by its inverse.
const LEAST_STAY: f64 = 1e-4;

/// What the radiation keeps on a tile, beside its energy.
pub(crate) struct Radiation {
    pub medium: Medium,
    pub transport: Box<dyn Transport>,
    pub explicit: Explicit,
    pub implicit: Implicit,
    /// The energy density that each zone traps.
    pub trapped: Field,
    /// What each cm³ gained by transport and collisions in the last subcycle.
    pub solved_gain: Amounts<Field>,
}

impl Radiation {
    pub fn new(tile: &Tile, physics: &Physics) -> Self {
        let layout = tile.mesh.layout;
        Self {
            medium: Medium::new(layout, physics),
            transport: match physics.method {
                Method::Diffusion(options) => Box::new(Diffusion::new(layout, physics, options)),
                Method::TwoMoment { steady_rays } => {
                    Box::new(TwoMoment::new(&tile.mesh, physics, steady_rays))
                }
            },
            explicit: Explicit::new(layout, physics),
            implicit: Implicit::new(tile, physics),
            trapped: Field::new(layout, 1),
            solved_gain: Amounts { energy: Field::new(layout, 1), leptons: Field::new(layout, 1) },
        }
    }

    /// Finds the opacities, fluxes and force at a `time`. The `fluid` needs its ghost zones. Collective.
    pub fn prepare(
        &mut self,
        tile: &Tile,
        physics: &Physics,
        fluid: &mut Fluid,
        time: f64,
        narrow_zones: [usize; 2],
    ) {
        self.medium.update(tile, physics, fluid, time);
        self.transport.prepare(tile, physics, &mut self.medium, fluid, time, narrow_zones);
        find_trapped(&tile.mesh, &physics.channels, &self.medium.total, &fluid.radiation, &mut self.trapped);
    }

    /// Takes the radiation through an interval in which the gas had this `motion`, gives the gas what it lost, and finds
    /// the force at the end. Returns the largest fraction of its energy that a particle lost to redshift. Collective.
    pub fn advance(&mut self, whole: &mut Substep, motion: Option<GasMotion>) -> Result<f64, Fault> {
        let Substep { tile, physics, interval, .. } = *whole;
        let (transport, mut redshift) = (&mut *self.transport, 0.0);
        [&mut self.solved_gain.energy, &mut self.solved_gain.leptons]
            .into_iter()
            .for_each(|gain| gain.all_mut().fill(0.0));
        for part in 0..interval.parts {
            let step = &mut whole.part(part);
            if part > 0 {
                tile.exchange(&mut step.fluid.radiation);
            }
            transport.begin(step, &self.medium, motion.filter(|it| it.does_work));
            redshift = self.explicit.advance(step, part, motion, &self.medium, transport);
            transport.assemble(
                step,
                &self.medium,
                self.explicit.surplus(),
                self.explicit.doppler.risen.as_ref(),
            );
            if let Some(surplus) = self.explicit.surplus() {
                [surplus, &step.fluid.radiation]
                    .into_iter()
                    .for_each(|held| add_totals(step, -1.0, held, &mut self.solved_gain));
            }
            self.implicit.advance(step, &self.medium, transport, &self.explicit)?;
            if interval.is_subcycled {
                add_totals(step, 1.0, &step.fluid.radiation, &mut self.solved_gain);
            }
            collisions::enforce_exclusion(step, None);
            physics.eos.apply(tile, &mut step.fluid.gas);
        }
        if whole.is_pushing {
            transport.finish(whole);
        }
        Ok(redshift)
    }

    /// The flux times the area and the lapse of some faces along x1, for each channel.
    pub fn radial_flows(&self, mesh: &Mesh, fluid: &Fluid, faces: Span) -> Vec<f64> {
        self.transport.radial_flows(mesh, &self.medium.lapse, fluid, faces)
    }
}

/// Adds the energy and the leptons of some `channels`, times a `sign`, to each zone's `sums`.
fn add_totals(step: &Substep, sign: f64, channels: &Field, sums: &mut Amounts<Field>) {
    for zone in step.tile.mesh.layout.rows().flat_map(Span::zones) {
        let Amounts { energy, leptons } = step.physics.channels.totals(channels.at(zone));
        sums.energy.at_mut(zone)[0] += sign * energy;
        sums.leptons.at_mut(zone)[0] += sign * leptons;
    }
}

vectorised! {
    /// Each channel's energy times its zone's optical depth, up to one.
    fn find_trapped(mesh: &Mesh, channels: &Channels, opacity: &Field, energy: &Field, out: &mut Field) {
        let (depth, mut terms) = (channels.count(), Vec::new());
        for span in mesh.layout.pieces(depth) {
            let (width, opacity, energy, out) = (mesh.along[0].width.row(span), opacity.at(span), energy.at(span), out.at_mut(span));
            terms.resize(energy.len(), 0.0);
            by_zone!(depth, span.len, |n| [opacity, energy] mut [terms] {
                (0..depth).for_each(|k| terms[k] = energy[k] * min(opacity[k] * width.at(n), 1.0));
                out[n] = dot(terms, &channels.weight);
            })
        }
    }
}
