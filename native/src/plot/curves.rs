//! The figures that are drawn from the history: the shock, the burst and the books.

use super::graph::{COLOURS, Curve, Graph};
use super::{Subject, figure, species_label};
use crate::failure::Result;
use crate::output::history::History;
use std::path::Path;

/// The history against time, which for a star is in ms from its bounce.
struct Timeline<'a> {
    history: &'a History,
    name: &'static str,
    times: Vec<f64>,
}

impl<'a> Timeline<'a> {
    fn new(subject: &Subject, history: &'a History) -> Self {
        let (name, unit) = match subject.bounce {
            Some(_) => ("time after bounce (ms)", 1e-3),
            None if subject.is_star => ("time (ms)", 1e-3),
            None => ("time (s)", 1.0),
        };
        let times = history.column("time").unwrap_or_default();
        Self {
            history,
            name,
            times: times.iter().map(|time| (time - subject.bounce.unwrap_or(0.0)) / unit).collect(),
        }
    }

    /// A graph of those of the labelled columns that exist, from the time `start` on.
    fn graph(&self, name: &str, columns: &[(&str, &str)], start: f64, shown: impl Fn(f64) -> f64) -> Graph {
        let found = columns.iter().filter_map(|(column, label)| Some((self.history.column(column)?, *label)));
        let curves = found.zip(COLOURS).map(|((values, label), colour)| {
            let points = self.times.iter().copied().zip(values.into_iter().map(&shown));
            Curve::new(label, colour, points.filter(|point| point.0 >= start))
        });
        Graph::new(self.name, name, curves.collect())
    }
}

const ALWAYS: f64 = f64::NEG_INFINITY;

pub fn shock(path: &Path, subject: &Subject, history: &History) -> Result<()> {
    let timeline = Timeline::new(subject, history);
    let radii = [
        ("shock_radius", "shock"),
        ("neutrinosphere_nue", "νe sphere"),
        ("neutron_star_radius", "neutron star"),
    ];
    let fractions = [("central_ye", "electrons"), ("central_lepton_fraction", "all leptons")];
    let graphs = [
        timeline.graph("radius (km)", &radii, 0.0, |radius| radius / 1e5).log(false, Some(false)),
        timeline.graph("central density (g/cm³)", &[("central_density", "")], ALWAYS, |density| density),
        timeline.graph("number per baryon at the centre", &fractions, ALWAYS, |fraction| fraction),
    ];
    figure::save(path, &subject.title("collapse, bounce and shock"), &graphs)
}

pub fn burst(path: &Path, subject: &Subject, history: &History) -> Result<()> {
    let timeline = Timeline::new(subject, history);
    let start = if subject.bounce.is_some() { -20.0 } else { ALWAYS };
    let graph = |name: &str, prefix: &str, unit: f64| {
        let columns: Vec<_> = history
            .suffixes(prefix)
            .map(|species| (format!("{prefix}{species}"), species_label(species)))
            .collect();
        let columns: Vec<_> = columns.iter().map(|(column, label)| (column.as_str(), *label)).collect();
        timeline
            .graph(name, &columns, start, |value| if value > 0.0 { value / unit } else { f64::NAN })
            .log(false, Some(false))
    };
    let graphs = [
        graph("luminosity (10⁵¹ erg/s)", "luminosity_", 1e51),
        graph("mean energy (MeV)", "mean_energy_", 1.0),
    ];
    figure::save(path, &subject.title("light curves"), &graphs)
}

pub fn books(path: &Path, subject: &Subject, history: &History) -> Result<()> {
    let timeline = Timeline::new(subject, history);
    let energies = [
        ("internal_energy", "internal"),
        ("kinetic_energy", "kinetic"),
        ("gravitational_energy", "gravitational"),
        ("radiation_energy", "radiation"),
    ];
    let mut energy =
        timeline.graph("energy (erg)", &energies, ALWAYS, |energy| energy).log(false, Some(false));
    energy.curves.retain(|curve| curve.points.iter().any(|point| point.1 != 0.0));
    let graphs = [
        energy,
        timeline.graph("energy unaccounted for (erg)", &[("energy_drift", "")], ALWAYS, |error| error),
        timeline.graph(
            "time step (s)",
            &[("dt", "")],
            ALWAYS,
            |step| if step > 0.0 { step } else { f64::NAN },
        ),
    ];
    figure::save(path, &subject.title("energy and time step"), &graphs)
}
