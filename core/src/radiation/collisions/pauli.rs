//! Pauli's principle, f ≤ 1 (eqs. 30 and L1), which advection and the shift in energy do not know of.

use crate::budget::Term;
use crate::hydro::Fluid;
use crate::problem::Coupling;
use crate::radiation::{Channels, Field, Substep};
use crate::simd::vectorised;

/// Radiation of this many times the gas's pressure would freeze it with the errors of transport.
const DOMINANT: f64 = 10.0;

vectorised! {
    fn is_overfull(capacity: &[f64], energy: &[f64]) -> bool {
        energy.iter().zip(capacity).fold(false, |any, (energy, capacity)| any | (energy > capacity))
    }
}

/// Moves the excess particles of each group up to the next groups with room, and back down from the top if
/// need be. Returns the energy that this takes. A change to a channel counts one over its `stay` times.
fn spill(channels: &Channels, stay: impl Fn(usize) -> f64, energy: &mut [f64]) -> f64 {
    let (groups, mut cost) = (channels.spectrum.groups(), 0.0);
    for (species, energy) in energy.chunks_mut(groups).enumerate() {
        // Particles in hand, in units that give erg/cm³ when multiplied by an energy in MeV.
        let (mut carried, mut taken) = (0.0, 0.0);
        for group in (0..groups).chain((0..groups - 1).rev()) {
            let (stay, capacity) = (stay(species * groups + group), channels.capacity[group]);
            let offered = energy[group] + carried * channels.energy[group] * stay;
            if offered > capacity || carried > 0.0 {
                let kept = crate::math::min(offered, capacity);
                carried = (offered - kept) / (channels.energy[group] * stay);
                taken += (kept - energy[group]) / stay;
                energy[group] = kept;
            }
        }
        // If every group is full there is nowhere to go, and the top one keeps them.
        let rest = carried * channels.energy[groups - 1];
        energy[groups - 1] += rest * stay((species + 1) * groups - 1);
        cost += channels.weight[species * groups] * (taken + rest);
    }
    cost
}

/// Brings every occupancy down to one (eq. L1). Particles are conserved, and their added energy is the gas's.
///
/// Where the radiation is [`DOMINANT`], that energy counts as a discrepancy.
pub(crate) fn enforce_exclusion(
    Substep { tile, physics, fluid, budget, .. }: &mut Substep,
    stay: Option<&Field>,
) {
    let Fluid { gas, radiation: energy, .. } = fluid;
    let channels = &physics.channels;
    for span in tile.mesh.layout.rows().filter(|_| channels.exclusive()) {
        for (n, energy) in energy.at_mut(span).chunks_mut(channels.count()).enumerate() {
            if is_overfull(&channels.capacity, energy) {
                let cost = spill(channels, |k| stay.map_or(1.0, |stay| stay.at(span.zone(n))[k]), energy);
                let (volume, is_light) = (
                    tile.mesh.volume.row(span).at(n),
                    DOMINANT * gas.pressure.row(span)[n] < channels.totals(energy).energy,
                );
                match physics.coupling {
                    Coupling::None => budget[Term::EnergyLost].add(-cost * volume),
                    _ if is_light => budget[Term::DualEnergy].add(-cost * volume),
                    _ => gas.energy.at_mut(span)[n] -= cost / gas.density.row(span)[n],
                }
            }
        }
    }
}
