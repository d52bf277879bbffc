//! The coefficients of the free energy's spline, computed a line of densities at a time when first needed.
//!
//! A line depends on nothing but its temperature and electron fraction, so the order of filling leaves no trace.

use std::array::from_fn;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::force::Force;
use super::leptons::Leptons;
use super::mixture::Packed;
use super::phases::{NEUTRON_DEW, NEUTRON_RICH, equilibria, mix_unstable_states};
use super::spline::{Axis, Node, Scale, sharpen};
use super::vapour::Baryons;
use crate::constants::{ATOMIC_MASS, LIGHT_SPEED, MEV, NEUTRON_MASS, PROTON_MASS};
use crate::math::{exp, ln, min, square};
use crate::matter::Domain;

pub(super) const DOMAIN: Domain =
    Domain { density: [10.0, 3e15], temperature: [0.002, 250.0], ye: [0.01, 0.6] };
/// A table with clusters goes on to this Ye, for winds and the atmosphere of a cool neutron star. Cold, dense drops
/// are not stable there, and without clusters thin matter has a negative heat capacity in places from 0.68.
const WIND_YE: f64 = 0.9;
/// Baryons in a fm³ at 1 g/cm³.
pub(super) const BARYONS: f64 = 1e-39 / ATOMIC_MASS;
/// Energy is measured from one atomic mass unit for each baryon.
pub(crate) const NEUTRON_EXCESS: f64 = NEUTRON_MASS - ATOMIC_MASS * LIGHT_SPEED * LIGHT_SPEED / MEV;
/// The spacing of the leptons' table in the logarithm of their density.
pub(super) const LEPTON_SPACING: f64 = 0.2;

pub(super) struct Table {
    pub density: Axis,
    pub temperature: Axis,
    pub ye: Axis,
    /// The axis of ρ Ye, for the leptons.
    pub electrons: Axis,
    pub background: Vec<f64>,
    pub force: Force,
    lepton_lines: Vec<OnceLock<Vec<f64>>>,
    lines: Vec<OnceLock<Line>>,
    /// For each neutron-rich Ye, the lines below [`NEUTRON_DEW`], which are solved together.
    tangled_lines: Vec<OnceLock<Vec<Line>>>,
}

/// All densities at one temperature and electron fraction.
#[derive(Clone)]
pub(super) struct Line {
    /// MeV for each baryon, of everything but the background.
    pub free_energy: Arc<[f64]>,
    pub composition: Arc<[Packed]>,
}

fn around(node: Node) -> [Leptons; 3] {
    [-1.0, 0.0, 1.0].map(|side| Leptons::new(node.value + side * node.blur.sqrt()))
}

/// Coefficients along `temperature` of the pressure of photons and pairs in empty space, MeV/fm³.
pub(super) fn background_pressures(temperature: &Axis) -> Vec<f64> {
    temperature.nodes.iter().map(|&node| sharpen(around(node).map(|gas| gas.background_pressure()))).collect()
}

/// Coefficients along `electrons` of the free energy of a net electron, at a node of `temperature`.
pub(super) fn lepton_line(electrons: &Axis, temperature: Node) -> Vec<f64> {
    let before = electrons.nodes[0].coordinate - LEPTON_SPACING;
    let densities: Vec<f64> = (0..electrons.nodes.len() + 2)
        .map(|index| BARYONS * exp(before + index as f64 * LEPTON_SPACING))
        .collect();
    let rows = around(temperature).map(|gas| gas.free_energies(&densities));
    let row: Vec<f64> = (0..densities.len()).map(|i| sharpen(from_fn(|side| rows[side][i]))).collect();
    row.windows(3).map(|near| near[1] - ((near[0] - near[1]) + (near[2] - near[1])) / 6.0).collect()
}

impl Table {
    pub fn new(force: Force) -> Self {
        // Nodes crowd towards the transition to uniform matter, and towards few protons.
        let density = Axis::new(DOMAIN.density, Scale::Logarithmic, |ln_density| {
            let distance = square(min(0.0, ln_density - ln(1.5e14)));
            0.05 + 0.25 * distance / (distance + 16.0)
        });
        let temperature = Axis::new(DOMAIN.temperature, Scale::Linear, |temperature| 0.07 * temperature);
        let highest_ye = if force.has_clusters { WIND_YE } else { DOMAIN.ye[1] };
        let ye = Axis::new([DOMAIN.ye[0], highest_ye], Scale::Linear, |ye| 0.0125 * ye / (ye + 0.03));
        let reach = [0.2 * DOMAIN.density[0] * DOMAIN.ye[0], DOMAIN.density[1]];
        Self {
            electrons: Axis::new(reach, Scale::Logarithmic, |_| LEPTON_SPACING),
            background: background_pressures(&temperature),
            force,
            lepton_lines: temperature.nodes.iter().map(|_| OnceLock::new()).collect(),
            lines: (0..temperature.nodes.len() * ye.nodes.len()).map(|_| OnceLock::new()).collect(),
            tangled_lines: ye.nodes.iter().map(|_| OnceLock::new()).collect(),
            density,
            temperature,
            ye,
        }
    }

    /// The line at these nodes of temperature and electron fraction.
    #[inline(always)]
    pub fn line(&self, temperature: usize, ye: usize) -> &Line {
        self.lines[ye * self.temperature.nodes.len() + temperature].get_or_init(|| self.fill(temperature, ye))
    }

    /// The [`lepton_line`] at a node of temperature.
    pub fn leptons(&self, temperature: usize) -> &[f64] {
        self.lepton_lines[temperature]
            .get_or_init(|| lepton_line(&self.electrons, self.temperature.nodes[temperature]))
    }

    #[cold]
    fn fill(&self, temperature: usize, ye: usize) -> Line {
        let tangled = self.temperature.nodes.partition_point(|node| node.value < NEUTRON_DEW);
        if temperature < tangled && self.ye.nodes[ye].value <= NEUTRON_RICH {
            self.tangled_lines[ye].get_or_init(|| self.solve(0..tangled, ye))[temperature].clone()
        } else {
            self.solve(temperature..temperature + 1, ye).remove(0)
        }
    }

    fn solve(&self, temperatures: Range<usize>, ye: usize) -> Vec<Line> {
        let densities: Vec<f64> = self.density.nodes.iter().map(|node| BARYONS * node.value).collect();
        let isotherms: Vec<_> =
            temperatures.clone().map(|k| self.force.at(self.temperature.nodes[k].value)).collect();
        let baryons = equilibria(&isotherms, self.ye.nodes[ye].value, &densities);
        temperatures
            .zip(&baryons)
            .map(|(temperature, baryons)| self.assemble(temperature, ye, baryons))
            .collect()
    }

    /// The baryons' free energy has kinks, so it is left blurred; the leptons' is smooth, and is sharpened.
    fn assemble(&self, temperature: usize, ye: usize, baryons: &[Baryons]) -> Line {
        let Node { value: ye, blur: ye_blur, .. } = self.ye.nodes[ye];
        let nodes = &self.density.nodes;
        let leptons = self.leptons(temperature);
        let rest_mass = NEUTRON_EXCESS - ye * (NEUTRON_MASS - PROTON_MASS);
        let total = |(node, baryons): (&Node, &Baryons)| {
            let [each, slope, curvature] = self.electrons.weights(node.value * ye).apply(leptons);
            let blur = node.blur * ye * curvature + ye_blur * (slope + curvature) / ye;
            baryons.free_energy + rest_mass + ye * each - 0.5 * blur
        };
        let mut free_energy: Vec<f64> = nodes.iter().zip(baryons).map(total).collect();
        // Convexity in the volume itself would leave mixed phases with no stiffness at all. In its square
        // root, their pressure rises as √ρ, and sound keeps a speed that the spline's error cannot undo.
        let volumes: Vec<f64> = nodes.iter().map(|node| 1.0 / node.value.sqrt()).collect();
        mix_unstable_states(&volumes, &mut free_energy);
        Line { free_energy: free_energy.into(), composition: baryons.iter().map(Packed::new).collect() }
    }
}
