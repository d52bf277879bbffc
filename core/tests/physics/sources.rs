//! Gas sources, and the quantities that the gas carries for them.

use crate::built_in::{dataset, history, problem};
use ndarray::{ArrayD, Slice};
use nurad_core::parallel::Alone;
use nurad_core::sources::{GasSource, Row};
use nurad_core::{Decomposition, Inputs, Model, SetupError, Simulation};
use std::sync::Arc;

/// A dye inside a radius, and a steady heating.
struct Dye {
    name: &'static str,
    radius: f64,
    heating: f64,
}

impl GasSource for Dye {
    fn advected(&self) -> Vec<String> {
        vec![self.name.to_owned()]
    }

    fn start(&self, row: Row<'_>, advected: &mut [&mut [f64]]) {
        advected[0].iter_mut().zip(row.x1).for_each(|(dye, &x)| *dye = f64::from(x < self.radius));
    }

    fn act(&self, _: Row<'_>, _: f64, _: &mut [&mut [f64]], heating: &mut [f64]) {
        heating.fill(self.heating);
    }
}

/// A lopsided blast in a closed unit box.
fn model(dyes: [Dye; 2]) -> Result<Arc<Model>, SetupError> {
    let blast = "grid={ x1 = { max = 1, zones = 24 }, x2 = { max = 1, zones = 16 } }; boundaries=; exact=;
        initial={ density = '1 + x2', pressure = 'if(x1 + x2 < 0.7, 10, 1)' }; time={ end = 0.2 }; output=";
    let mut inputs = Inputs::default();
    inputs.sources = dyes.map(|dye| Arc::new(dye) as Arc<dyn GasSource>).into();
    Model::new(problem("sod", blast), inputs)
}

fn dyes(heating: f64) -> [Dye; 2] {
    [Dye { name: "inner", radius: 0.3, heating }, Dye { name: "all", radius: 2.0, heating: 0.0 }]
}

fn finish(mut simulation: Simulation) -> Simulation {
    while !simulation.finished() {
        simulation.step().unwrap();
    }
    simulation
}

#[test]
fn dyes_are_conserved_and_bounded_and_heat_is_in_the_budget() {
    let start = Simulation::alone(model(dyes(3.0)).unwrap()).unwrap();
    let mass = |run: &Simulation| (dataset(run, "gas/fractions/inner") * dataset(run, "gas/density")).sum();
    let (before, first_dye) = (mass(&start), dataset(&start, "gas/fractions/inner"));
    let mut end = finish(start);
    let dye = dataset(&end, "gas/fractions/inner");
    assert!((mass(&end) / before - 1.0).abs() < 1e-13);
    assert!(
        dye.iter().all(|dye| (-1e-12..=1.0 + 1e-12).contains(dye))
            && (dye - first_dye).iter().any(|d| *d > 0.5)
    );
    assert!(dataset(&end, "gas/fractions/all").iter().all(|&dye| dye == 1.0));
    assert!((history(&mut end, "source_energy") / (3.0 * 0.2) - 1.0).abs() < 1e-12);
    assert!(history(&mut end, "energy_error").abs() < 1e-13);
}

#[test]
fn a_run_with_sources_resumes_to_the_same_bits() {
    let model = model(dyes(3.0)).unwrap();
    let mut first = Simulation::alone(model.clone()).unwrap();
    (0..5).for_each(|_| first.step().unwrap());
    let mut read = |path: &str, _: &[usize], shape: &[usize]| {
        let whole: ArrayD<f64> = dataset(&first, path);
        Ok(whole.slice_each_axis(|axis| Slice::from(..shape[axis.axis.0])).iter().copied().collect())
    };
    let whole = Decomposition::new(model.problem(), [1, 1]).unwrap();
    let resumed = Simulation::restore(model, whole, Box::new(Alone), &first.controller(), &mut read).unwrap();
    assert_eq!(finish(resumed).summary(), finish(first).summary());
}

#[test]
fn a_name_that_is_taken_and_a_heating_that_is_no_number_are_errors() {
    let twins = [0; 2].map(|_| Dye { name: "ash", radius: 0.0, heating: 0.0 });
    assert!(model(twins).err().unwrap().message.contains("`ash`"));
    let error = Simulation::alone(model(dyes(f64::NAN)).unwrap()).unwrap().step().unwrap_err();
    assert!(error.cause.contains("a gas source"), "{error}");
}
