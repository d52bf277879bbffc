//! The state that a problem's `[initial]` section describes.

use super::{Model, Simulation, State};
use crate::error::KEY_END;
use crate::formula::{Binding, Formula, Variable};
use crate::matter::{Balance, Outcome, Range, Thermo, explain, solve_temperatures, sound_speed_squared};
use crate::mesh::{GHOSTS, Span};
use crate::parallel::Tile;
use crate::problem::{GasBoundary, Heat, InitialRadiation, Perturbation};
use crate::radiation::{Equilibrium, Sampler};
use crate::rows::first_unusable;
use crate::text::figure;

/// The factor by which a zone's density is perturbed. It depends on the zone's place in the whole grid alone.
pub(super) fn perturbation(perturbation: &Perturbation, [i, j]: [usize; 2]) -> f64 {
    let bits =
        [i as u64, j as u64].into_iter().fold(super::digest::mix(0, perturbation.seed), super::digest::mix);
    1.0 + perturbation.amplitude * ((bits >> 11) as f64 / (1u64 << 52) as f64 - 1.0)
}

/// Sets the state of a span of zones and of their lower faces at `time`.
///
/// Faults in ghost zones are reported in the tile's own zone `stand_in`, and ghosts are not perturbed.
pub(super) fn fill(
    model: &Model,
    tile: &Tile,
    span: Span,
    stand_in: Option<Span>,
    time: f64,
    State { gas, radiation }: &mut State,
) {
    let (initial, mesh, eos) = (&model.problem().initial, &tile.mesh, &*model.matter.eos);
    let blame = |key: &str, n: usize, cause: String| {
        let beside = if stand_in.is_some() { " in the ghost zones of the fixed boundary" } else { "" };
        tile.report(stand_in.unwrap_or(span.zone(n)), || format!("{key}{KEY_END}{cause}{beside}"));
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
    if let (Some(noise), None) = (&model.problem().perturbation, stand_in) {
        gas.density
            .at_mut(span)
            .iter_mut()
            .enumerate()
            .for_each(|(n, density)| *density *= perturbation(noise, mesh.place(span.zone(n))));
    }
    check("initial.density", gas.density.row(span), "positive", |density| density > 0.0);
    check("initial.ye", gas.ye.row(span), "from 0 to 1", |ye| (0.0..=1.0).contains(&ye));
    confine(
        source_of("initial.density", &initial.density),
        gas.density.row(span),
        Range::of_density(eos.domain()),
    );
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
                    blame(
                        key,
                        n,
                        format!("{} at a density of {} g/cm³", range.refuse(given[n]), figure(density[n])),
                    );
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

impl Simulation {
    /// Sets what `fixed` boundaries hold to the problem's initial fields at `time`.
    pub(super) fn hold_boundaries(&mut self, time: f64) {
        self.hold_envelope();
        let initial = &self.model.problem().initial;
        let heat = initial.heat.as_ref().map(
            |(Heat::Temperature(formula) | Heat::Pressure(formula) | Heat::InternalEnergy(formula))| formula,
        );
        let light =
            if let InitialRadiation::Formula(formula) = &initial.radiation { Some(formula) } else { None };
        let formulas = [
            initial.density.as_ref(),
            initial.ye.as_ref(),
            initial.v1.as_ref(),
            initial.v2.as_ref(),
            heat,
            light,
        ];
        let stale = self.held_at.is_nan()
            || (self.held_at != time
                && formulas.iter().flatten().any(|formula| formula.uses(Variable::Time)));
        let Some((gas, radiation)) = self.boundaries.held.take_if(|_| stale) else { return };
        let (tile, layout, mut held) = (&self.tile, self.tile.mesh.layout, State { gas, radiation });
        for (axis, side) in layout.axes().flat_map(|axis| tile.walls(axis).map(move |side| (axis, side))) {
            if self.boundaries.kinds[axis][side] != GasBoundary::Fixed {
                continue;
            }
            // At the lower end the first own zone goes too, for its lower face is the boundary.
            let (edge, stand_in) =
                (tile.edge(axis, side), layout.layer(axis, tile.edge(axis, side) - side).next());
            let mut block = [0, 1].map(|axis| 0..layout.padded(axis));
            block[axis] = if side == 0 { 0..edge + 1 } else { edge..edge + GHOSTS };
            // Corners beyond a boundary of x2 are that boundary's to fill.
            tile.walls(1).filter(|_| axis == 0).for_each(|side| match side {
                0 => block[1].start = layout.inner(1).start,
                _ => block[1].end = layout.inner(1).end,
            });
            layout.block(block).for_each(|span| fill(&self.model, tile, span, stand_in, time, &mut held));
        }
        (self.boundaries.held, self.held_at) = (Some((held.gas, held.radiation)), time);
    }
}
