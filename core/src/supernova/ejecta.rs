//! What an explosion has unbound, and what it has yet to lift.

use super::{Records, shock};
use crate::gravity::wedges_in_sphere;
use crate::math::interpolate;
use crate::matter::nuclei::{EQUILIBRIUM, NICKEL, add_iron_group, radioactive};
use crate::mesh::Span;
use crate::parallel::ExactSum;
use crate::problem::Particles;
use crate::state::State;

/// Denser matter is the remnant's, g/cm³.
const DENSEST: f64 = 1e11;

/// In erg and g, as if the grid's wedge filled the sphere.
#[derive(Clone, Copy, Debug)]
pub(super) struct Ejecta {
    /// The diagnostic energy: ∫ρ(ε + v²/2 + Φ) dV where that and the radial velocity are positive. The nuclei's
    /// rest energy is left out of ε, and any turbulence, rotation and trapped photons are counted.
    pub energy: f64,
    /// What that matter may yet gain by recombining.
    pub recombination: f64,
    pub mass: f64,
    /// Of that mass, the ⁵⁶Ni, and what its share in equilibrium has the electrons to become. Without burning
    /// there is no telling.
    pub nickel: Option<f64>,
    /// The same integral over all that is ahead of the shock, beyond the grid too, with its sign changed. An envelope
    /// that is not bound adds nothing to an explosion.
    pub overburden: f64,
}

/// Collective.
pub(super) fn ejecta(state: &State, records: &Records) -> Ejecta {
    let State { model, tile, fluid, gravity, .. } = state;
    let (mesh, gas, radii, mut sums) =
        (&tile.mesh, &fluid.gas, shock::radii(state, records), <[ExactSum; 5]>::default());
    // Neutrinos will leave without doing work.
    let photons = state.radiation().filter(|(physics, _)| physics.particles != Particles::Neutrinos);
    let photons = photons.map(|(_, radiation)| &radiation.trapped);
    for zone in mesh.layout.rows().flat_map(Span::zones) {
        let [density, temperature, ye] =
            [&gas.density, &gas.temperature, &gas.ye].map(|field| field.row(zone)[0]);
        let shock = radii[mesh.place(zone)[1]];
        let (is_ahead, is_rising) =
            (shock > 0.0 && mesh.centres[0][zone.i] > shock, gas.centred(0, zone, 0) > 0.0);
        if density > DENSEST || !(is_ahead || is_rising) {
            continue;
        }
        let mut nuclei = match model.eos.has_nuclei() {
            true => gas.nuclei(zone),
            false => std::array::from_fn(|kind| f64::from(kind == EQUILIBRIUM && model.nuclear.is_some())),
        };
        let own = [gas.energy.row(zone)[0], 0.0];
        let [heat, unbound] =
            model.nuclear.as_ref().map_or(own, |eos| eos.heat(&nuclei, density, temperature, ye));
        let eddies = model.tracers.turbulence.map_or(0.0, |place| gas.advected[place].row(zone)[0]);
        let potential = gravity.as_ref().map_or(0.0, |gravity| gravity.potential.row(zone)[0]);
        let spin = state.rotation().map_or(0.0, |rotation| rotation.energy(zone));
        let trapped = photons.map_or(0.0, |photons| photons.row(zone)[0] / density);
        let energy = heat + trapped + eddies + spin + gas.kinetic(zone)(0) + potential;
        let unfrozen = nuclei[EQUILIBRIUM];
        add_iron_group(&mut nuclei, ye, unfrozen);
        let nickel = if model.eos.is_ionising { nuclei[NICKEL] } else { radioactive(&nuclei) };
        let terms = match () {
            _ if is_rising && energy > 0.0 => [energy, unbound, 1.0, nickel, 0.0],
            _ if is_ahead => [0.0, 0.0, 0.0, 0.0, -energy],
            _ => continue,
        };
        let mass = density * mesh.volume.row(zone).at(0);
        sums.iter_mut().zip(terms).for_each(|(sum, term)| sum.add(mass * term));
    }
    let [energy, recombination, mass, nickel, overburden] =
        tile.sum(&sums).map(|sum| sum * wedges_in_sphere(mesh));
    let nickel = model.eos.has_nuclei().then_some(nickel);
    let edge = state.faces(0)[state.centres(0).len()];
    let start = state.envelope.as_ref().filter(|it| it.is_attached()).map_or(edge, |it| it.start_of(edge));
    let beyond =
        model.energies_beyond.as_ref().map_or(0.0, |[radii, energies]| interpolate(radii, energies, start));
    Ejecta { energy, recombination, mass, nickel, overburden: (overburden - beyond).max(0.0) }
}
