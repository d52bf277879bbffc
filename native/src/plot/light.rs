//! A supernova's light curve, its ejecta, and a film of both.

use super::curves::{ALWAYS, Timeline, positive_in, save};
use super::figure::{self, Drawn, Image};
use super::graph::{COLOURS, Curve, GREY, Graph};
use super::map::Map;
use super::scale::Scale;
use super::{KILOMETRE, Subject, fields};
use crate::failure::Result;
use crate::output::ejecta::Ejecta;
use crate::output::history::History;
use crate::output::snapshot::Snapshot;
use nurad_core::constants::{KELVIN, SOLAR_MASS};
use nurad_core::matter::nuclei::NUCLEI;
use std::path::Path;

const LUMINOSITY: &str = "luminosity (erg/s)";
/// The film's temperatures span so large a factor, up to the highest or to this one, K.
const TEMPERATURES: [f64; 2] = [100.0, 1e5];
/// Until breakout it shows so many times the shock's radius.
const ROOM: f64 = 1.5;

/// The time at which the light first came to a hundredth of its peak, in the timeline's unit.
fn dawn(timeline: &Timeline<'_>, history: &History) -> f64 {
    let luminosities = history.column("bolometric_luminosity").unwrap_or_default();
    let peak = luminosities.iter().copied().fold(0.0, f64::max);
    luminosities.iter().position(|&it| it > 0.01 * peak).map_or(ALWAYS, |row| timeline.times[row])
}

pub fn curves(path: &Path, subject: &Subject, history: &History) -> Result<()> {
    let timeline = Timeline::new(subject, history);
    let start = dawn(&timeline, history);
    let light = [("bolometric_luminosity", "light"), ("nickel_heating", "heating by nickel")];
    let bands = ["U", "B", "V", "R", "I"].map(|band| (format!("magnitude_{}", band.to_lowercase()), band));
    let one =
        |name: &str, column: &str, unit: f64| timeline.graph(name, &[(column, "")], start, positive_in(unit));
    let graphs = [
        timeline.graph(LUMINOSITY, &light, 2.0 * start, positive_in(1.0)).log(false, Some(true)),
        timeline.graph(LUMINOSITY, &light, start, positive_in(1.0)).log(true, Some(true)),
        timeline
            .graph("minus the absolute magnitude", &bands, start, |magnitude| -magnitude)
            .log(false, Some(false)),
        one("photosphere's velocity (km/s)", "photosphere_velocity", KILOMETRE).log(false, Some(false)),
        one("photosphere's radius (10¹⁵ cm)", "photosphere_radius", 1e15).log(false, Some(false)),
        one("effective temperature (K)", "effective_temperature", KELVIN).log(false, Some(true)),
    ];
    save(path, &subject.title("light and photosphere"), graphs)
}

pub fn ejecta(path: &Path, subject: &Subject, time: f64, ejecta: &Ejecta) -> Result<()> {
    let curve = |label: &str, colour, values: &[f64], unit: f64| {
        Curve::new(
            label,
            colour,
            ejecta.mass.iter().zip(values).map(|(mass, value)| (mass / SOLAR_MASS, value / unit)),
        )
    };
    let graph =
        |name: &str, curves, log| Graph::new("enclosed mass (solar)", name, curves).log(false, Some(log));
    let one = |name: &str, values: &[f64], unit: f64, log| {
        graph(name, vec![curve("", COLOURS[0], values, unit)], log)
    };
    let shown = NUCLEI
        .iter()
        .zip(&ejecta.fractions)
        .filter(|(it, _)| !["neutrons", "mg24", "fe56"].contains(&it.name));
    let fractions =
        shown.zip(COLOURS).map(|((nucleus, values), colour)| curve(nucleus.name, colour, values, 1.0));
    let graphs = [
        one("velocity (km/s)", &ejecta.velocity, KILOMETRE, false),
        one("density (g/cm³)", &ejecta.density, 1.0, true),
        one("temperature (K)", &ejecta.temperature, KELVIN, true),
        Graph { depth: 1e-3, ..graph("mass fraction", fractions.collect(), true) },
    ];
    save(path, &subject.title(&format!("the ejecta, {}", subject.moment(time))), graphs)
}

/// The gas's temperature in a view that widens with the shock and then with the gas, beside the light so far.
pub fn frame(subject: &Subject, history: &History, snapshot: &Snapshot) -> Drawn<Image> {
    let own = Subject::of(snapshot).map_err(|failure| failure.message.unwrap_or_default())?;
    let timeline = Timeline::new(subject, history);
    let now = snapshot.header.time / timeline.unit;
    let shock = timeline
        .radii("shock_radius")
        .into_iter()
        .filter(|point| point.0 <= now)
        .map(|point| point.1)
        .reduce(f64::max);
    let reach =
        shock.filter(|_| now < dawn(&timeline, history)).map_or(f64::MAX, |radius| ROOM * KILOMETRE * radius);
    let (plane, stride) = fields::plane(&own, reach);
    let values =
        snapshot.field("gas/temperature", stride).map_err(|failure| failure.message.unwrap_or_default())?
            / KELVIN;
    let high = values.iter().copied().fold(TEMPERATURES[1], f64::max);
    let map = Map {
        plane: &plane,
        name: "temperature (K)".to_owned(),
        values,
        log: None,
        scale: Some(Scale { low: high / TEMPERATURES[0], high, log: true }),
        colours: colorous::INFERNO,
    };
    let mut graph = timeline.graph(
        LUMINOSITY,
        &[("bolometric_luminosity", "")],
        dawn(&timeline, history),
        positive_in(1.0),
    );
    let past = graph.curves.iter().flat_map(|all| all.points.clone()).filter(|point| point.0 <= now);
    let past = Curve::new("", COLOURS[1], past);
    graph.curves.iter_mut().for_each(|all| all.colour = GREY);
    graph.curves.push(past);
    figure::render(
        &subject.title(&subject.moment(snapshot.header.time)),
        &[&map, &graph.log(false, Some(true))],
    )
}
