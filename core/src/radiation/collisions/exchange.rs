//! The gas's side of collisions (eqs. 27 and 28): over a step, its energy and electrons fall by what the channels gain.
//!
//! ```text
//! ρ (ε(T, Ye) − ε₀) + Σ S dt     = 0      erg/cm³
//! ρ (Ye − Ye₀)/m_u  + Σ ℓ S dt/e = 0      1/cm³
//! ```
//! e is a particle's energy, and ℓ its lepton number. The residuals are [`find_change`] plus the channels' gain, and
//! the derivatives of the first are the [`Capacity`].

use crate::budget::Amounts;
use crate::constants::ATOMIC_MASS;
use crate::hydro::Gas;
use crate::math::max;
use crate::matter::{Thermo, Zones};
use crate::mesh::{Field, Layout, Span};
use crate::radiation::Channels;
use crate::radiation::equilibrium::COLDEST;
use crate::simd::{trim, vectorised};
use crate::solvers::Constraints;

/// The derivatives of what each cm³ of gas holds.
pub(crate) struct Capacity {
    /// Energy by T, energy by Ye, and electrons by Ye.
    pub heat: Field,
    energy_by_ye: Field,
    pub baryons: Field,
}

impl Capacity {
    /// The linear equations for the changes in T and Ye.
    pub fn constraints<'a>(&'a self, channels: &'a Channels) -> Constraints<'a> {
        let (weights, diagonal) =
            ([&channels.weight[..], &channels.leptons_per_erg], [&self.heat, &self.baryons]);
        Constraints { weights, diagonal, mixed: &self.energy_by_ye, has_second: channels.leptonic }
    }
}

pub(crate) struct Exchange {
    /// ε₀ and Ye₀, and ε at the trial state.
    pub start_energy: Field,
    pub start_ye: Field,
    energy: Field,
    pub capacity: Capacity,
    /// ∂(μ/T)/∂Ye.
    pub degeneracy: Field,
    /// What the radiation gained by collisions that were taken explicitly.
    pub explicit: Amounts<Field>,
    /// What it gains by the others, if the trial state is accepted.
    pub gain: Amounts<Field>,
}

vectorised! {
    /// What the gas has gained at the trial state, plus what explicit collisions have given (eqs. 27 and 28).
    pub(crate) fn find_change(exchange: &Exchange, span: Span, zones: Zones, energy: &mut [f64], leptons: &mut [f64]) {
        let (trial, start, start_ye) = (exchange.energy.row(span), exchange.start_energy.row(span), exchange.start_ye.row(span));
        let (explicit, density, ye) = (exchange.explicit.row(span), zones.density, zones.ye);
        trim!(span.len, density, ye);
        for n in 0..span.len {
            energy[n] = density[n] * (trial[n] - start[n]) + explicit.energy[n];
            leptons[n] = density[n] * (1.0 / ATOMIC_MASS) * (ye[n] - start_ye[n]) + explicit.leptons[n];
        }
    }

    /// Takes from the gas exactly what the radiation gained (eqs. 35, 40, I2, I3 and I7).
    pub(crate) fn apply(exchange: &Exchange, span: Span, density: &[f64], energy: &mut [f64], ye: &mut [f64]) {
        let (gain, explicit, start_ye) = (exchange.gain.row(span), exchange.explicit.row(span), exchange.start_ye.row(span));
        trim!(span.len, density);
        for n in 0..span.len {
            let volume = 1.0 / density[n];
            energy[n] -= (gain.energy[n] + explicit.energy[n]) * volume;
            ye[n] = start_ye[n] - (gain.leptons[n] + explicit.leptons[n]) * volume * ATOMIC_MASS;
        }
    }
}

impl Exchange {
    pub fn new(layout: Layout) -> Self {
        let field = || Field::new(layout, 1);
        let [start_energy, start_ye, energy, degeneracy] = [(); 4].map(|()| field());
        let [explicit, gain] = [(); 2].map(|()| Amounts { energy: field(), leptons: field() });
        let capacity = Capacity { heat: field(), energy_by_ye: field(), baryons: field() };
        Self { start_energy, start_ye, energy, capacity, degeneracy, explicit, gain }
    }

    /// Notes the gas before a solve.
    pub fn start_from(&mut self, gas: &Gas) {
        self.start_energy.copy_from(&gas.energy);
        self.start_ye.copy_from(&gas.ye);
    }

    /// Takes in the gas's trial `states`.
    pub fn load(&mut self, span: Span, zones: Zones, states: &[Thermo], leptonic: bool) {
        let (energy, heat) = (self.energy.at_mut(span), self.capacity.heat.at_mut(span));
        for (((state, density), heat), energy) in states.iter().zip(zones.density).zip(heat).zip(energy) {
            (*energy, *heat) = (state.energy, density * state.energy_by_temperature);
        }
        let (energy_by_ye, degeneracy) =
            (self.capacity.energy_by_ye.at_mut(span), self.degeneracy.at_mut(span));
        for (n, state) in states.iter().enumerate().filter(|_| leptonic) {
            energy_by_ye[n] = zones.density[n] * state.energy_by_ye;
            degeneracy[n] = state.potential_by_ye / max(zones.temperature[n], COLDEST);
        }
    }

    /// Follows the first [`load`](Self::load) of a solve. `coldest` is the lowest temperature there is.
    pub fn begin(&mut self, span: Span, zones: Zones, coldest: f64) {
        let baryons = self.capacity.baryons.at_mut(span).iter_mut().zip(zones.density);
        baryons.for_each(|(baryons, density)| *baryons = density * (1.0 / ATOMIC_MASS));
        // Gas at a floor has less energy than its temperature says, and keeps that deficit.
        let energies = self.start_energy.at_mut(span).iter_mut().zip(self.energy.row(span));
        for ((start, &energy), &temperature) in energies.zip(zones.temperature) {
            *start = if temperature <= coldest { energy } else { *start };
        }
    }
}
