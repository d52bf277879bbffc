//! One zone's channels as occupancies f (eq. 30), in which scattering and pairs are written.
//!
//! A group has n states in each cm³. Its vacancy is v = 1 + ηf, and a process changes it by
//! `df/dt = v × into − f × out_of`.

use crate::math::{exp, max};
use crate::radiation::Channels;
use crate::radiation::equilibrium::COLDEST;
use crate::radiation::medium::Matrices;
use crate::solvers::Padding;

/// A zone that has kernels, at a trial state.
#[derive(Clone, Copy)]
pub(crate) struct Zone<'a> {
    pub channels: &'a Channels,
    pub matrices: &'a Matrices,
    /// The next zone's, which are fetched from memory meanwhile.
    pub next: Option<&'a Matrices>,
    pub energy: &'a [f64],
    pub temperature: f64,
    pub dt: f64,
}

#[derive(Clone)]
pub(super) struct Occupancies {
    pub padding: Padding,
    /// For each species, where its antiparticle's channels start.
    pub partners: Vec<usize>,
    /// The rise in energy from the group below; zero past each end. One more than the groups.
    pub rises: Vec<f64>,
    /// A padded column each of ones, zeros and ones. A window on it marks the groups on one side of another.
    pub steps: Vec<f64>,
    /// Minus those rises and then minus the groups' energies, and the exponential of each over T.
    pub exponents: Vec<f64>,
    boltzmann: Vec<f64>,
    /// n, f, nf and nv, for each channel.
    pub states: Vec<f64>,
    pub occupancy: Vec<f64>,
    pub filled: Vec<f64>,
    pub vacant: Vec<f64>,
}

/// The rates of one process for one species, in units of its kernel's scale, and T² times their derivatives by T.
/// Each is padded.
#[derive(Clone)]
pub(super) struct Rates {
    pub into: Vec<f64>,
    pub out_of: Vec<f64>,
    pub into_slope: Vec<f64>,
    pub out_of_slope: Vec<f64>,
    pub spare: Vec<f64>,
}

impl Occupancies {
    pub fn new(channels: &Channels) -> Self {
        let spectrum = &channels.spectrum;
        let (padding, energies, species) =
            (Padding::new(spectrum.groups()), spectrum.energies(), spectrum.species());
        let place = |wanted| species.iter().position(|&species| species == wanted).unwrap_or(0);
        let partners = species.iter().map(|species| place(species.antiparticle()) * padding.size).collect();
        let rises: Vec<f64> =
            [0.0].into_iter().chain(energies.windows(2).map(|pair| pair[1] - pair[0])).chain([0.0]).collect();
        let exponents: Vec<f64> = rises.iter().chain(energies).map(|energy| -energy).collect();
        let (boltzmann, states) = (exponents.clone(), spectrum.states().repeat(species.len()));
        let steps = [1.0, 0.0, 1.0].map(|step| vec![step; padding.stride]).concat();
        let [occupancy, filled, vacant] = [(); 3].map(|()| vec![0.0; channels.count()]);
        Self { padding, partners, rises, steps, exponents, boltzmann, states, occupancy, filled, vacant }
    }

    /// Finds the Boltzmann factors, and f (eq. 30).
    #[inline(always)]
    pub fn load(&mut self, zone: Zone) {
        let coldness = 1.0 / max(zone.temperature, COLDEST);
        // Factors too small to matter are cut to zero, before products of them turn subnormal and slow.
        for (factor, exponent) in self.boltzmann.iter_mut().zip(&self.exponents) {
            *factor = if exponent * coldness > -200.0 { exp(exponent * coldness) } else { 0.0 };
        }
        let energies = zone.energy.iter().zip(&zone.channels.inverse_capacity);
        self.occupancy.iter_mut().zip(energies).for_each(|(f, (energy, scale))| *f = energy * scale);
    }

    /// exp(−rise/T).
    #[inline(always)]
    pub fn rise_factors(&self) -> &[f64] {
        &self.boltzmann[..self.padding.size + 1]
    }

    /// exp(−ε/T).
    #[inline(always)]
    pub fn energy_factors(&self) -> &[f64] {
        &self.boltzmann[self.padding.size + 1..][..self.padding.size]
    }
}
