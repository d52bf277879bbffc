//! Where the last residual of a solve goes when diffusion is stiff.
//!
//! Each channel gives up its residual, so that the budget balances at any tolerance. Taken from the zone in which
//! it lies, it would roughen E by up to the tolerance. Where diffusion is stiff that swamps the true differences
//! between zones, and so the flux. Diffusion would spread it far and wide, so those zones share theirs: all
//! give up one fraction of their energy.

use crate::budget::Amounts;
use crate::hydro::Fluid;
use crate::math::{max, min};
use crate::mesh::{Field, Span};
use crate::parallel::ExactSum;
use crate::radiation::boundary::Edge;
use crate::radiation::{Substep, edges};
use crate::solvers::Stencil;

/// The diffusion number above which a zone's channel shares its residual.
pub(super) const STIFF: f64 = 1e6;

/// Evens out the `correction` of each channel among the zones in which it is stiff. Collective.
pub(super) fn redistribute(step: &mut Substep, diffusion: Stencil, correction: &mut Field) {
    let Substep { tile, physics, fluid: Fluid { radiation: energy, .. }, budget, .. } = step;
    let (mesh, depth) = (diffusion.mesh, energy.depth());
    let mut stiffness = vec![0.0; mesh.layout.zones[0] * depth];
    // Calls `visit(place in the span, zone, channel)` for each of a span's values that is stiff.
    let mut each_stiff = |span: Span, visit: &mut dyn FnMut(usize, usize, usize)| {
        let stiffness = &mut stiffness[..span.len * depth];
        diffusion.write_diagonal(span, stiffness);
        for (n, (values, own)) in stiffness.chunks(depth).zip(energy.at(span).chunks(depth)).enumerate() {
            (0..depth)
                .filter(|&k| values[k] > STIFF && own[k] >= 0.0)
                .for_each(|k| visit(n * depth + k, n, k));
        }
    };
    let [mut residuals, mut capacities] = [(); 2].map(|()| vec![ExactSum::default(); depth]);
    for row in mesh.layout.rows() {
        let (volume, residual, energy) = (mesh.volume.row(row), correction.at(row), energy.at(row));
        each_stiff(row, &mut |at, n, channel| {
            residuals[channel].add(residual[at] * volume.at(n));
            capacities[channel].add(energy[at] * volume.at(n));
        });
    }
    // A fall in E also lessens what leaves through an open boundary, which may be far more than the zones hold.
    let mut leaks = Vec::new();
    for Edge { axis, faces, inside, .. } in edges(tile, physics).filter(Edge::is_open) {
        let (conductance, breadth) =
            (diffusion.conductance[axis].at(faces), mesh.along[axis].breadth.row(faces));
        each_stiff(inside, &mut |at, n, channel| {
            leaks.push((channel, diffusion.dt * conductance[at] * breadth.at(n) * energy.at(inside)[at]));
        });
    }
    leaks.iter().for_each(|&(channel, leak)| capacities[channel].add(leak));
    let totals = tile.totals(&[residuals, capacities].concat());
    let fraction = |channel: usize| min(max(totals[channel] / (totals[depth + channel] + 1e-290), -0.5), 0.5);
    let (fractions, channels): (Vec<f64>, _) = ((0..depth).map(fraction).collect(), &physics.channels);
    for row in mesh.layout.rows() {
        let (correction, energy) = (correction.at_mut(row), energy.at(row));
        each_stiff(row, &mut |at, _, channel| correction[at] = fractions[channel] * energy[at]);
    }
    for (channel, leak) in leaks {
        let each_erg =
            Amounts { energy: channels.weight[channel], leptons: channels.leptons_per_erg[channel] };
        budget.lose(each_erg, -fractions[channel] * leak);
    }
}
