//! The mass, lepton number, angular momentum and energy on the grid, and how well the budget accounts for them.

use crate::budget::{Budget, Conserved};
use crate::constants::ATOMIC_MASS;
use crate::matter::Zones;
use crate::mesh::Span;
use crate::parallel::ExactSum;
use crate::rows::multiply;
use crate::state::State;

/// What the grid holds.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Totals {
    pub mass: f64,
    /// Electrons, plus electron neutrinos, less their antiparticles.
    pub leptons: f64,
    pub internal: f64,
    pub kinetic: f64,
    pub gravitational: f64,
    pub radiation: f64,
    pub turbulent: f64,
    pub rotational: f64,
    pub angular_momentum: f64,
    /// The same with every zone's counted as positive.
    pub angular_scale: f64,
}

/// What the grid holds and has lost, less what it held at first.
pub(crate) struct Balance {
    /// Relative to the first mass.
    pub mass: f64,
    /// Relative to the first lepton number, or to the baryon number if there were no leptons.
    pub leptons: f64,
    /// Relative to the sum of the sizes of each zone's, or to the first if that was more.
    pub angular_momentum: f64,
    /// In erg.
    pub energy: f64,
    /// The sum of the sizes of each kind of energy, erg.
    pub energy_scale: f64,
}

impl Balance {
    pub fn relative_energy(&self) -> f64 {
        if self.energy == 0.0 { 0.0 } else { self.energy / self.energy_scale }
    }
}

impl Totals {
    pub fn energy(&self) -> f64 {
        self.internal + self.kinetic + self.gravitational + self.radiation + self.turbulent + self.rotational
    }

    /// T/|W|.
    pub fn rotation_ratio(&self) -> f64 {
        self.rotational / self.gravitational.abs()
    }
}

/// Collective.
pub(crate) fn totals(state: &State) -> Totals {
    let (gas, mut sums) = (&state.fluid.gas, <[ExactSum; 7]>::default());
    let [mut masses, mut terms] = [(); 2].map(|()| vec![0.0; state.tile.mesh.layout.zones[0]]);
    for row in state.tile.mesh.layout.rows() {
        let (volume, kinetic) = (state.tile.mesh.volume.row(row), gas.kinetic(row));
        let (Zones { density, ye, .. }, energy) = (gas.zones(row), gas.energy.row(row));
        let potential = state.gravity.as_ref().map(|gravity| gravity.energy.row(row));
        let eddies = state.model.tracers.turbulence.map(|place| gas.advected[place].row(row));
        let radiation: Vec<_> = row.zones().map(|zone| state.radiation_in(zone)).collect();
        (0..row.len).for_each(|n| masses[n] = density[n] * volume.at(n));
        for (kind, sum) in sums.iter_mut().enumerate() {
            let zones = terms.iter_mut().zip(&masses).enumerate();
            match (kind, potential, eddies) {
                (0, ..) => terms.copy_from_slice(&masses),
                (1, ..) => zones.for_each(|(n, (term, mass))| {
                    *term = mass * ye[n] / ATOMIC_MASS + radiation[n].leptons * volume.at(n)
                }),
                (2, ..) => multiply(&masses, energy, &mut terms),
                (3, ..) => zones.for_each(|(n, (term, mass))| *term = mass * kinetic(n)),
                (4, Some(each_gram), _) | (6, _, Some(each_gram)) => multiply(&masses, each_gram, &mut terms),
                (5, ..) => zones.for_each(|(n, (term, _))| *term = radiation[n].energy * volume.at(n)),
                _ => continue,
            }
            sum.add_all(&mut terms);
        }
    }
    let [mass, leptons, internal, kinetic, gravitational, radiation, turbulent] = state.tile.sum(&sums);
    let [rotational, angular_momentum, angular_scale] = spin(state);
    Totals {
        mass,
        leptons,
        internal,
        kinetic,
        gravitational,
        radiation,
        turbulent,
        rotational,
        angular_momentum,
        angular_scale,
    }
}

/// The energy of rotation, the angular momentum, and its scale. Collective.
fn spin(state: &State) -> [f64; 3] {
    let (Some(rotation), mut sums) = (state.rotation(), <[ExactSum; 3]>::default()) else { return [0.0; 3] };
    for zone in state.tile.mesh.layout.rows().flat_map(Span::zones) {
        let mass = state.fluid.gas.density.row(zone)[0] * state.tile.mesh.volume.row(zone).at(0);
        let terms = [rotation.energy(zone), rotation.momentum(zone), rotation.momentum(zone).abs()];
        sums.iter_mut().zip(terms).for_each(|(sum, term)| sum.add(mass * term));
    }
    state.tile.sum(&sums)
}

pub(crate) fn balance(State { budget, .. }: &State, totals: &Totals) -> Balance {
    let [mass, leptons, energy, angular_momentum] = budget.first;
    let size = totals.internal.abs()
        + totals.kinetic
        + totals.gravitational.abs()
        + totals.radiation
        + totals.rotational;
    Balance {
        mass: budget.error(Conserved::Mass, totals.mass) / mass,
        leptons: budget.error(Conserved::Leptons, totals.leptons)
            / if leptons == 0.0 { mass / ATOMIC_MASS } else { leptons.abs() },
        angular_momentum: budget.error(Conserved::AngularMomentum, totals.angular_momentum)
            / (totals.angular_scale.max(angular_momentum.abs()) + 1e-290),
        energy: budget.error(Conserved::Energy, totals.energy()),
        energy_scale: crate::math::max(size, energy.abs()),
    }
}

/// A budget that starts from the present state. Collective.
pub(crate) fn initial_budget(state: &State) -> Budget {
    let totals = totals(state);
    Budget {
        first: [totals.mass, totals.leptons, totals.energy(), totals.angular_momentum],
        ..Budget::default()
    }
}
