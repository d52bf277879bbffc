//! The state that a problem's `[initial]` section describes.

use super::Model;
use crate::formula::{Binding, Formula, Variable};
use crate::hydro::Fluid;
use crate::math::mix;
use crate::matter::{Balance, Outcome, Range, Thermo, explain, solve_temperatures, sound_speed_squared};
use crate::mesh::Span;
use crate::parallel::Tile;
use crate::problem::{Heat, InitialRadiation, Perturbation};
use crate::radiation::{Equilibrium, Sampler};
use crate::rows::first_unusable;
use crate::sources::Row;
use crate::text::figure;

/// The factor by which a zone's density is perturbed. It depends on the zone's place in the whole grid alone.
pub(crate) fn perturbation(perturbation: &Perturbation, [i, j]: [usize; 2]) -> f64 {
    let bits = [i as u64, j as u64].into_iter().fold(mix(0, perturbation.seed), mix);
    1.0 + perturbation.amplitude * ((bits >> 11) as f64 / (1u64 << 52) as f64 - 1.0)
}

/// Sets the state of a span of zones and of their lower faces at `time`.
///
/// Faults in ghost zones are reported in the tile's own zone `stand_in`, and ghosts are not perturbed.
pub(crate) fn fill(
    model: &Model,
    tile: &Tile,
    span: Span,
    stand_in: Option<Span>,
    time: f64,
    fluid: &mut Fluid,
) {
    let Fluid { gas, radiation, advected } = fluid;
    let (initial, mesh, eos) = (&model.problem().initial, &tile.mesh, &*model.matter.eos);
    let blame = |key: &str, n: usize, cause: String| {
        let beside = if stand_in.is_some() { " in the ghost zones of the fixed boundary" } else { "" };
        tile.blame(Some(key), stand_in.unwrap_or(span.zone(n)), || format!("{cause}{beside}"));
    };
    let check = |key: &str, values: &[f64], wanted: &str, good: fn(f64) -> bool| {
        if let Some(n) = values.iter().position(|&value| !(value.is_finite() && good(value))) {
            blame(key, n, format!("it must be {wanted}, but is {}", figure(values[n])));
        }
    };
    let confine = |key: &str, values: &[f64], range: Range| {
        if let Some(n) = values.iter().position(|&value| !range.contains(value)) {
            blame(key, n, range.refuse(values[n]));
        }
    };
    let star_key = if initial.profile.is_some() { "initial.profile" } else { "initial.star" };
    let source_of = |key, formula: &Option<Formula>| {
        if formula.is_none() && model.star.is_some() { star_key } else { key }
    };
    let place = |on_face: Option<usize>| {
        let along = |axis: usize| if on_face == Some(axis) { &mesh.faces[axis] } else { &mesh.centres[axis] };
        vec![
            (Variable::X1, Binding::Each(&along(0)[span.i..][..span.len])),
            (Variable::X2, Binding::Same(along(1)[span.j])),
            (Variable::Time, Binding::Same(time)),
        ]
    };
    let star = model.star.as_ref();
    let set = |formula: &Option<Formula>,
               on_face: Option<usize>,
               mapped: Option<&Vec<f64>>,
               default: f64,
               out: &mut [f64]| match (formula, mapped) {
        (Some(formula), _) => formula.evaluate(&place(on_face), out),
        (_, Some(mapped)) => out.copy_from_slice(&mapped[mesh.offset[0] + span.i..][..span.len]),
        _ => out.fill(default),
    };
    set(&initial.density, None, star.map(|star| &star.density), 0.0, gas.density.at_mut(span));
    set(&initial.ye, None, star.map(|star| &star.ye), 0.5, gas.ye.at_mut(span));
    set(&initial.v1, Some(0), star.map(|star| &star.velocity), 0.0, gas.velocity[0].at_mut(span));
    set(&initial.v2, (mesh.directions().len() == 2).then_some(1), None, 0.0, gas.velocity[1].at_mut(span));
    set(&None, None, star.map(|star| &star.temperature), 1.0, gas.temperature.at_mut(span));
    if let (Some(noise), None, None) = (&model.problem().perturbation, stand_in, model.ray_until) {
        let zones = gas.density.at_mut(span).iter_mut().enumerate();
        zones.for_each(|(n, density)| *density *= perturbation(noise, mesh.place(span.zone(n))));
    }
    check("initial.density", gas.density.row(span), "positive", |density| density > 0.0);
    check("initial.ye", gas.ye.row(span), "from 0 to 1", |ye| (0.0..=1.0).contains(&ye));
    let key = source_of("initial.density", &initial.density);
    confine(key, gas.density.row(span), Range::of_density(eos.domain()));
    confine(source_of("initial.ye", &initial.ye), gas.ye.row(span), Range::of_ye(eos.domain()));
    for (key, velocity) in ["initial.v1", "initial.v2"].into_iter().zip(&gas.velocity) {
        check(key, velocity.row(span), "a number of size below 1e50", |velocity| velocity.abs() < 1e50);
    }

    let (density, ye, mut given) =
        (gas.density.row(span), gas.ye.row(span), gas.temperature.row(span).to_vec());
    let (key, formula, weights) = match &initial.heat {
        Some(Heat::Temperature(formula)) => ("initial.temperature", Some(formula), None),
        Some(Heat::Pressure(formula)) => ("initial.pressure", Some(formula), Some([0.0, 1.0])),
        Some(Heat::InternalEnergy(formula)) => ("initial.internal_energy", Some(formula), Some([1.0, 0.0])),
        None => (star_key, None, None),
    };
    if let Some(formula) = formula {
        let bindings = [
            place(None),
            vec![(Variable::Density, Binding::Each(density)), (Variable::Ye, Binding::Each(ye))],
        ]
        .concat();
        formula.evaluate(&bindings, &mut given);
        check(key, &given, "a finite number", |_| true);
    }
    let mut states = vec![Thermo::default(); span.len];
    if let Some([energy, pressure_weight]) = weights {
        let balance =
            |n: usize| Balance { energy_weight: energy * density[n], pressure_weight, target: given[n] };
        solve_temperatures(eos, density, ye, gas.temperature.at_mut(span), balance, |n, _, outcome| {
            match outcome {
                Outcome::Found => {}
                Outcome::Invalid => blame(key, n, explain(eos, outcome, density[n], ye[n])),
                Outcome::TooCold | Outcome::TooHot => {
                    let range = Range::of_balance(eos, balance(n), density[n], ye[n]);
                    let complaint = range.refuse(given[n]);
                    blame(key, n, format!("{} at a density of {} g/cm³", complaint, figure(density[n])));
                }
            }
        });
    } else {
        confine(key, &given, Range::of_temperature(eos.domain()));
        gas.temperature.at_mut(span).copy_from_slice(&given);
    }
    eos.states(gas.zones(span), &mut states);
    for (n, state) in states.iter().enumerate() {
        gas.energy.at_mut(span)[n] = state.energy;
        gas.pressure.at_mut(span)[n] = state.pressure;
        gas.sound.at_mut(span)[n] = sound_speed_squared(density[n], state);
    }
    check("eos", gas.energy.row(span), "one that gives a finite energy", |_| true);
    check("eos", gas.pressure.row(span), "one that gives a finite pressure", |_| true);

    for (source, own) in &model.sources.list {
        let mut own: Vec<_> = advected[own.clone()].iter_mut().map(|field| field.at_mut(span)).collect();
        source.start(Row::new(mesh, gas, span, time), &mut own);
        own.iter().for_each(|values| check("sources", values, "a finite number", |_| true));
    }
    if let Some(physics) = &model.radiation {
        let (at, energy) = (Sampler::new(&physics.channels, mesh, gas, span, time), radiation.at_mut(span));
        let check = |key: &str, what: &str, values: &[f64]| {
            if let Some(k) = first_unusable(values) {
                blame(key, k / physics.channels.count(), physics.channels.refuse(what, values, k));
            }
        };
        if let Equilibrium::Formula(formula) = &physics.equilibrium {
            at.evaluate(formula, energy);
            check("opacity.equilibrium", "the equilibrium radiation", energy);
        }
        match &initial.radiation {
            InitialRadiation::Equilibrium => physics.fill_equilibrium(at, energy),
            InitialRadiation::Formula(formula) => at.evaluate_spectrum(formula, energy),
        }
        check("initial.radiation", "the radiation's energy", energy);
    }
}
