//! `nurad tracers`: a trajectory and a seed file for each tracer, as WinNet or XNet reads them.

use crate::cli::Network;
use crate::failure::{AboutFile, Failure, Result};
use crate::output::folder::{TRACER_ROWS, TRACERS};
use crate::output::replace;
use crate::output::tracers::{COLDEST, DENSITY, TEMPERATURE};
use crate::terminal::{counted, say};
use nurad_core::Tracer;
use nurad_core::constants::{KELVIN, MEV, SOLAR_MASS};
use nurad_core::matter::nuclei::{self, EQUILIBRIUM, Fractions, IRON, NICKEL, NUCLEI, SILICON};
use std::f64::consts::PI;
use std::path::Path;

const COLUMNS: usize = Tracer::COLUMNS.len();
const YE: usize = 4;
/// A row is kept when the density or the temperature has changed by this share, or Ye or a luminosity by these.
const CHANGES: [f64; 3] = [0.01, 0.002, 0.1];
/// The mean energy of a Fermi-Dirac spectrum with no chemical potential, over its temperature.
const MEAN_ENERGY: f64 = 3.151;
/// A tracer that ends beyond this radius, cm, and on its way out, is ejected.
const EJECTED: f64 = 500e5;
const INDEX: &str = "tracers.csv";

/// A time and a state.
type Row = (f64, [f64; COLUMNS]);

/// A tracer's rows until it has cooled for good or left the grid, less those in which little has changed.
fn thinned(all: &[Row]) -> Vec<Row> {
    let on_grid = all.iter().take_while(|row| !row.1[0].is_nan()).count();
    let hot = all[..on_grid].iter().rposition(|row| row.1[TEMPERATURE] > COLDEST);
    let (rows, mut kept) = (&all[..hot.map_or(on_grid, |hot| on_grid.min(hot + 2))], Vec::<Row>::new());
    let limits = [(DENSITY, 0), (TEMPERATURE, 0), (YE, 1), (YE + 1, 2), (YE + 2, 2)];
    let differs = |one: &Row, other: &Row| {
        limits.iter().any(|&(n, limit)| (one.1[n] - other.1[n]).abs() > CHANGES[limit] * other.1[n])
    };
    for (n, row) in rows.iter().enumerate() {
        // The row before a change keeps a network from spreading it over the quiet time.
        if kept.last().zip(rows.get(n + 1)).is_none_or(|(last, next)| differs(next, last)) {
            kept.push(*row);
        }
    }
    kept
}

/// The name, nucleons and mass fraction of each seed. A neutron-rich isotope brings them to the tracer's `ye`.
fn seeds(mut fractions: Fractions, ye: f64) -> Vec<(&'static str, f64, f64)> {
    let unfrozen = std::mem::take(&mut fractions[EQUILIBRIUM]);
    nuclei::add_iron_group(&mut fractions, ye, unfrozen);
    let (rich, charge, nucleons) = match () {
        _ if fractions[IRON] + fractions[NICKEL] > 0.5 => ("ca48", 20.0, 48.0),
        _ if fractions[SILICON] > 0.1 => ("si30", 14.0, 30.0),
        _ => ("ne22", 10.0, 22.0),
    };
    let own: f64 =
        NUCLEI.iter().zip(fractions).map(|(it, fraction)| fraction * it.charge / it.nucleons).sum();
    let share = if own > ye { ((own - ye) / (own - charge / nucleons)).clamp(0.0, 1.0) } else { 0.0 };
    let names = NUCLEI.iter().enumerate().map(|(kind, it)| *["n", "p"].get(kind).unwrap_or(&it.name));
    let usual = names
        .zip(NUCLEI)
        .zip(fractions)
        .map(|((name, it), fraction)| (name, it.nucleons, fraction * (1.0 - share)));
    usual.chain([(rich, nucleons, share)]).filter(|seed| seed.2 > 1e-12).collect()
}

/// The texts of a trajectory and of its seeds.
fn texts(network: Network, title: &str, rows: &[Row], fractions: Fractions) -> [String; 2] {
    let line = |&(time, [radius, _, density, temperature, ye, nue, anue, nux, energies @ ..]): &Row| {
        // Networks interpolate in logarithms, and divide by a neutrino's energy.
        let (luminosities, energies) =
            ([nue, anue, nux].map(|it| it.max(1e30)), energies.map(|it| it.max(1.0)));
        let state = [temperature / (1e9 * KELVIN), density];
        let values = match network {
            Network::Winnet => [&state[..], &[radius / 1e5, ye], &luminosities[..2], &energies[..2]].concat(),
            Network::Xnet => {
                let fluxes =
                    [0, 1, 2, 2].map(|n| luminosities[n] / (4.0 * PI * radius * radius * energies[n] * MEV));
                [&state[..], &[ye], &fluxes, &[0, 1, 2, 2].map(|n| energies[n] / MEAN_ENERGY)].concat()
            }
        };
        format!("{time:.15e}{}\n", values.iter().map(|value| format!(" {value:.6e}")).collect::<String>())
    };
    let (table, seeds): (String, _) = (rows.iter().map(line).collect(), seeds(fractions, rows[0].1[YE]));
    let (start, stop) = (rows[0].0, rows[rows.len() - 1].0);
    let list = |amount: fn(f64, f64) -> f64| -> String {
        seeds
            .iter()
            .map(|&(name, nucleons, fraction)| format!("{name:>5} {:.7e}\n", amount(fraction, nucleons)))
            .collect()
    };
    match network {
        Network::Winnet => [
            format!("# {title}\n# time temp dens rad ye lnue lanue enue eanue\n{table}"),
            format!("# {title}\n# Name X\n{}", list(|fraction, _| fraction)),
        ],
        Network::Xnet => [
            format!("{title}\n{start:.15e}\n{stop:.15e}\n1e-8\n{table}"),
            format!("{title}\n{}", list(|fraction, nucleons| fraction / nucleons)),
        ],
    }
}

fn no_tracers(folder: &Path) -> Failure {
    let cause = match () {
        _ if folder.join(TRACER_ROWS).exists() => {
            "its run has not ended; wait for it, or go on with `nurad resume`"
        }
        _ if folder.is_dir() => "it has no tracers.h5; run again with `--set output.tracers=100`",
        _ => "it is no folder",
    };
    Failure::bad_input(format!("cannot take tracers from {}: {cause}", folder.display()))
}

pub fn tracers(folder: &Path, network: Network, out: &Path, overwrite: bool) -> Result<()> {
    let path = folder.join(TRACERS);
    if !path.exists() || folder.join(TRACER_ROWS).exists() {
        return Err(no_tracers(folder));
    }
    let file = hdf5::File::open(&path).reading(&path)?;
    let list = |name: &str| file.dataset(name).and_then(|it| it.read_raw::<f64>()).reading(&path);
    let (times, masses, enclosed) = (list("time")?, list("mass")?, list("enclosed_mass")?);
    let fractions: Vec<_> =
        nuclei::names().map(|name| list(&format!("fractions/{name}"))).collect::<Result<_>>()?;
    if times.is_empty() || fractions.iter().chain([&enclosed]).any(|list| list.len() != masses.len()) {
        return Err("it has no times, or its lists differ in length").reading(&path);
    }
    let names = |n: usize| ["trajectory", "seeds"].map(|kind| out.join(format!("{kind}-{:05}.dat", n + 1)));
    let mut files = (0..masses.len()).flat_map(names).chain([out.join(INDEX)]);
    if let Some(found) = files.find(|file| !overwrite && file.exists()) {
        return Err(Failure::bad_input(format!(
            "{} exists; choose another --out, or replace it with --overwrite",
            found.display()
        )));
    }
    std::fs::create_dir_all(out).writing(out)?;

    let (mut index, mut ejected) = ("tracer,mass,enclosed_mass,peak_temperature,ye,ejected\n".to_owned(), 0);
    for (n, (mass, enclosed)) in masses.iter().zip(enclosed).enumerate() {
        let read = |[name, _]: &[&str; 2]| file.dataset(name)?.read_slice_1d::<f64, _>((n, 0..times.len()));
        let columns = Tracer::COLUMNS.iter().map(read).collect::<hdf5::Result<Vec<_>>>().reading(&path)?;
        let all: Vec<Row> = times
            .iter()
            .enumerate()
            .map(|(row, &time)| (time, std::array::from_fn(|it| columns[it][row])))
            .collect();
        let rows = thinned(&all);
        let Some(frozen) = rows.iter().rfind(|row| row.1[TEMPERATURE] > nuclei::LEAVING[0]).or(rows.first())
        else {
            continue;
        };
        let title = format!("nurad tracer {}, from {:.5} solar masses", n + 1, enclosed / SOLAR_MASS);
        let texts = texts(network, &title, &rows, std::array::from_fn(|kind| fractions[kind][n]));
        names(n).into_iter().zip(texts).try_for_each(|(name, text)| replace(&name, text))?;
        let [earlier, end] = [all.len().saturating_sub(2), all.len() - 1].map(|row| all[row].1[0]);
        let (is_ejected, peak) =
            (end > EJECTED && end > earlier, rows.iter().map(|row| row.1[TEMPERATURE]).fold(0.0, f64::max));
        ejected += usize::from(is_ejected);
        let [mass, enclosed] = [*mass, enclosed].map(|mass| mass / SOLAR_MASS);
        index += &format!(
            "{},{mass:.6e},{enclosed:.6},{:.4e},{:.5},{is_ejected}\n",
            n + 1,
            peak / KELVIN,
            frozen.1[YE]
        );
    }
    replace(&out.join(INDEX), index)?;
    say!(
        "Wrote {} into {}, of which {ejected} are on their way out. {INDEX} lists them.",
        counted(masses.len(), "tracer"),
        out.display()
    );
    Ok(())
}
