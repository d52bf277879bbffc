//! Kernels given as formulas.

use super::{Kernels, Rates};
use crate::formula::{Binding, Formula, Variable};
use crate::matter::Zones;
use crate::spectrum::Spectrum;
use ndarray::{Array2, Array3};

const INPUTS: [Variable; 3] = [Variable::Density, Variable::Temperature, Variable::Ye];

/// The kernels of a problem file's `[opacity]`, the same for every species. Its opacities may depend on
/// place and time, so the transport evaluates those itself.
pub struct FormulaKernels {
    pub spectrum: Spectrum,
    pub inelastic: Option<Formula>,
    pub pairs: Option<Formula>,
}

impl Rates for FormulaKernels {
    fn opacities(&self, _: Zones<'_>, absorption: &mut [f64], scattering: &mut [f64]) {
        absorption.fill(0.0);
        scattering.fill(0.0);
    }

    fn kernel_inputs(&self, zones: Zones<'_>, inputs: &mut [Option<[f64; 3]>]) {
        let formulas = || self.inelastic.iter().chain(&self.pairs);
        let used = INPUTS.map(|variable| f64::from(formulas().any(|formula| formula.uses(variable))));
        for (n, inputs) in inputs.iter_mut().enumerate() {
            *inputs = formulas()
                .next()
                .map(|_| [used[0] * zones.density[n], used[1] * zones.temperature[n], used[2] * zones.ye[n]]);
        }
    }

    fn kernels(&self, inputs: [f64; 3]) -> Kernels {
        let (energies, groups) = (self.spectrum.energies(), self.spectrum.groups());
        let matrix = |formula: &Formula| {
            let mut values = vec![0.0; groups * groups];
            let edges = self.spectrum.edges();
            for (group, row) in values.chunks_mut(groups).enumerate() {
                let mut bindings = vec![
                    (Variable::Energy, Binding::Same(energies[group])),
                    (Variable::EnergyMin, Binding::Same(edges[group])),
                    (Variable::EnergyMax, Binding::Same(edges[group + 1])),
                    (Variable::EnergyWidth, Binding::Same(edges[group + 1] - edges[group])),
                    (Variable::OtherEnergy, Binding::Each(energies)),
                ];
                bindings.extend(INPUTS.into_iter().zip(inputs.map(Binding::Same)));
                formula.evaluate(&bindings, row);
            }
            Array2::from_shape_fn((groups, groups), |(g, h)| values[g * groups + h])
        };
        let (species, shape) = (self.spectrum.species(), (self.spectrum.species().len(), groups, groups));
        let inelastic = self.inelastic.as_ref().map(matrix);
        let scattering = inelastic.map(|kernel| Array3::from_shape_fn(shape, |(_, g, h)| kernel[[g, h]]));
        // A particle is listed before its antiparticle, which gets the transpose.
        let annihilation = self.pairs.as_ref().map(matrix).map(|kernel| {
            Array3::from_shape_fn(shape, |(s, g, h)| {
                match species.iter().position(|&other| other == species[s].antiparticle()) {
                    Some(partner) if partner > s => kernel[[g, h]],
                    Some(partner) if partner < s => kernel[[h, g]],
                    _ => 0.5 * (kernel[[g, h]] + kernel[[h, g]]),
                }
            })
        });
        Kernels { scattering, annihilation }
    }
}
