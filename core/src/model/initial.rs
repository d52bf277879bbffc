//! The state that a problem's `[initial]` section describes.

use super::Model;
use super::tracers::SUM_TOLERANCE;
use crate::formula::{Binding, Formula, Variable};
use crate::hydro::{Fluid, Gas};
use crate::math::mix;
use crate::matter::nuclei;
use crate::matter::{Balance, Outcome, Range, Thermo, explain, solve_temperatures, sound_speed_squared};
use crate::mesh::Span;
use crate::parallel::Tile;
use crate::problem::{AngularVelocity, Heat, InitialRadiation, Perturbation};
use crate::radiation::{Equilibrium, Sampler};
use crate::rows::first_unusable;
use crate::sources::Row;
use crate::text::figure;

/// The factor by which a zone's density is perturbed. It depends on the zone's place in the whole grid alone.
pub(crate) fn perturbation(perturbation: &Perturbation, [i, j]: [usize; 2]) -> f64 {
    let bits = [i as u64, j as u64].into_iter().fold(mix(0, perturbation.seed), mix);
    1.0 + perturbation.amplitude * ((bits >> 11) as f64 / (1u64 << 52) as f64 - 1.0)
}

impl Model {
    /// The angular velocities that `[initial]` gives at some places along x1, rad/s.
    pub(crate) fn first_angular_velocity(&self, x1: &[f64], x2: f64, time: f64, out: &mut [f64]) {
        if let Some(spin) = &self.spin {
            out.iter_mut().zip(x1).for_each(|(out, &radius)| *out = spin.at(radius));
        } else if let Some(AngularVelocity::Formula(formula)) = &self.problem.initial.angular_velocity {
            let place = [
                (Variable::X1, Binding::Each(x1)),
                (Variable::X2, Binding::Same(x2)),
                (Variable::Time, Binding::Same(time)),
            ];
            formula.evaluate(&place, out);
        }
    }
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
    let Fluid { gas, radiation, .. } = fluid;
    let (initial, mesh, domain) = (&model.problem().initial, &tile.mesh, model.eos.domain());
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
    if let (Some(noise), None) = (&model.settings.perturbation, stand_in) {
        let zones = gas.density.at_mut(span).iter_mut().enumerate();
        zones.for_each(|(n, density)| *density *= perturbation(noise, mesh.place(span.zone(n))));
    }
    check("initial.density", gas.density.row(span), "positive", |density| density > 0.0);
    check("initial.ye", gas.ye.row(span), "from 0 to 1", |ye| (0.0..=1.0).contains(&ye));
    let key = source_of("initial.density", &initial.density);
    confine(key, gas.density.row(span), Range::of_density(domain));
    confine(source_of("initial.ye", &initial.ye), gas.ye.row(span), Range::of_ye(domain));
    for (key, velocity) in ["initial.v1", "initial.v2"].into_iter().zip(&gas.velocity) {
        check(key, velocity.row(span), "a number of size below 1e50", |velocity| velocity.abs() < 1e50);
    }

    let (density, ye, mut given) = (
        &gas.density.row(span).to_vec()[..],
        &gas.ye.row(span).to_vec()[..],
        gas.temperature.row(span).to_vec(),
    );
    let bindings =
        [place(None), vec![(Variable::Density, Binding::Each(density)), (Variable::Ye, Binding::Each(ye))]]
            .concat();
    let (key, formula, weights) = match &initial.heat {
        Some(Heat::Temperature(formula)) => ("initial.temperature", Some(formula), None),
        Some(Heat::Pressure(formula)) => ("initial.pressure", Some(formula), Some([0.0, 1.0])),
        Some(Heat::InternalEnergy(formula)) => ("initial.internal_energy", Some(formula), Some([1.0, 0.0])),
        None => (star_key, None, None),
    };
    if let Some(formula) = formula {
        formula.evaluate(&bindings, &mut given);
        check(key, &given, "a finite number", |_| true);
    }
    gas.advected.iter_mut().for_each(|field| field.at_mut(span).fill(0.0));
    for (name, field) in model.tracers.names.iter().zip(&mut gas.advected).take(model.tracers.given) {
        if let Some((_, formula)) = initial.fractions.iter().find(|(given, _)| given == name) {
            formula.evaluate(&bindings, field.at_mut(span));
            check(&format!("initial.fractions.{name}"), field.row(span), "a finite number", |_| true);
        }
    }
    if let Some(rates) = model.tracers.rotation.map(|place| gas.advected[place].at_mut(span)) {
        model.first_angular_velocity(
            &mesh.centres[0][span.i..][..span.len],
            mesh.centres[1][span.j],
            time,
            rates,
        );
        check("initial.angular_velocity", rates, "a number of size below 1e50", |rate| rate.abs() < 1e50);
    }
    if model.eos.has_nuclei() {
        let temperature = weights.is_none().then_some(&given[..]);
        if let Err((n, cause)) = set_nuclei(model, mesh.offset[0], span, temperature, gas) {
            blame("initial.fractions", n, cause);
        }
    }
    if let Some(blended) = &model.eos.blended {
        for (n, zone) in span.zones().enumerate() {
            let range = Range::of_ye(blended.equilibrium_domain(density[n]));
            if gas.nuclei(zone)[nuclei::EQUILIBRIUM] > 0.0 && !range.contains(ye[n]) {
                blame(source_of("initial.ye", &initial.ye), n, range.refuse(ye[n]));
            }
        }
    }
    let (blends, mut states) = (model.eos.blends(gas, span), vec![Thermo::default(); span.len]);
    let eos = model.eos.substance(&blends);
    if let Some([energy, pressure_weight]) = weights {
        let balance =
            |n: usize| Balance { energy_weight: energy * density[n], pressure_weight, target: given[n] };
        solve_temperatures(eos, density, ye, gas.temperature.at_mut(span), balance, |n, _, outcome| {
            match outcome {
                Outcome::Found => {}
                Outcome::Invalid => blame(key, n, explain(domain, outcome, density[n], ye[n])),
                Outcome::TooCold | Outcome::TooHot => {
                    let range = Range::of_balance(eos, n, balance(n), density[n], ye[n]);
                    let complaint = range.refuse(given[n]);
                    blame(key, n, format!("{} at a density of {} g/cm³", complaint, figure(density[n])));
                }
            }
        });
    } else {
        confine(key, &given, Range::of_temperature(domain));
        gas.temperature.at_mut(span).copy_from_slice(&given);
    }
    eos.states(gas.zones(span), |n| n, &mut states);
    for (n, state) in states.iter().enumerate() {
        gas.energy.at_mut(span)[n] = state.energy;
        gas.pressure.at_mut(span)[n] = state.pressure;
        gas.sound_speed_squared.at_mut(span)[n] = sound_speed_squared(density[n], state);
    }
    check("eos", gas.energy.row(span), "one that gives a finite energy", |_| true);
    check("eos", gas.pressure.row(span), "one that gives a finite pressure", |_| true);

    let mut advected = std::mem::take(&mut gas.advected);
    for (source, own) in &model.sources {
        let mut own: Vec<_> = advected[own.clone()].iter_mut().map(|field| field.at_mut(span)).collect();
        source.start(Row::new(mesh, gas, span, time), &mut own);
        own.iter().for_each(|values| check("sources", values, "a finite number", |_| true));
    }
    gas.advected = advected;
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

/// Checks the nuclei that the problem gives, or else takes the star's, or infers them from the `temperature`. The
/// tile starts at an `offset` in the grid. A fault comes with its zone.
fn set_nuclei(
    model: &Model,
    offset: usize,
    span: Span,
    temperature: Option<&[f64]>,
    gas: &mut Gas,
) -> Result<(), (usize, String)> {
    let is_given = model
        .problem()
        .initial
        .fractions
        .iter()
        .any(|(name, _)| nuclei::names().any(|it| it.eq_ignore_ascii_case(name)));
    for (n, zone) in span.zones().enumerate() {
        let (given, density, ye) = (gas.nuclei(zone), gas.density.row(zone)[0], gas.ye.row(zone)[0]);
        let sum: f64 = given.iter().sum();
        let fractions = match (&model.star, temperature) {
            _ if is_given && (sum - 1.0).abs() <= SUM_TOLERANCE && given.iter().all(|&it| it >= 0.0) => {
                given.map(|fraction| fraction / sum)
            }
            _ if is_given => {
                return Err((
                    n,
                    format!(
                        "the nuclei must not be negative, and must sum to 1; they sum to {}",
                        figure(sum)
                    ),
                ));
            }
            (Some(star), _) => star.nuclei[offset + zone.i],
            (_, Some(temperature)) => {
                nuclei::settle(nuclei::infer(temperature[n], ye), density, temperature[n])
            }
            _ => {
                let names = nuclei::names().collect::<Vec<_>>().join(", ");
                return Err((
                    n,
                    format!(
                        "the composition needs a star, `initial.temperature`, or some of the fractions {names}"
                    ),
                ));
            }
        };
        gas.set_nuclei(zone, fractions);
    }
    Ok(())
}
