//! A sphere of ionising gas against its enclosed mass: as `ejecta.csv`, and as the two files that SNEC starts from.

use super::folder::EJECTA;
use super::snapshot::Snapshot;
use crate::failure::{AboutFile, Result};
use nurad_core::constants::{KELVIN, SOLAR_MASS};
use nurad_core::math::cube;
use nurad_core::matter::nuclei::NUCLEI;
use nurad_core::problem::{Eos, Geometry, Problem};
use std::path::Path;

/// Each list has a value for each zone. The first three are those on its outer face.
pub struct Ejecta {
    /// With the remnant's, g.
    pub mass: Vec<f64>,
    pub radius: Vec<f64>,
    pub velocity: Vec<f64>,
    pub density: Vec<f64>,
    pub temperature: Vec<f64>,
    pub ye: Vec<f64>,
    /// For each of the [`NUCLEI`].
    pub fractions: Vec<Vec<f64>>,
}

impl Ejecta {
    /// Those in a snapshot, if its problem has any.
    pub fn read(snapshot: &Snapshot) -> Result<Option<Self>> {
        let Problem { eos, grid, bomb, gravity, .. } = snapshot.header.stage().reading(&snapshot.path)?;
        if !matches!(eos, Eos::Ionising) || grid.geometry != Geometry::Spherical || grid.axes[1].zones > 1 {
            return Ok(None);
        }
        let faces = snapshot.edges("x1_faces")?;
        let along = |path: &str, first: usize| {
            snapshot.block(path, &[0, first], &[1, faces.len() - 1]).reading(&snapshot.path)
        };
        let (density, names) = (along("gas/density", 0)?, snapshot.names_in("gas/fractions"));
        let mut inside =
            bomb.map_or(gravity.central_mass, |bomb| bomb.mass_cut) + snapshot.header.swallowed_mass();
        let enclosed = |(ends, density): (&[f64], &f64)| {
            inside += density * 4.0 * std::f64::consts::FRAC_PI_3 * (cube(ends[1]) - cube(ends[0]));
            inside
        };
        // A problem may spell a nucleus with capitals.
        let spelt = |name: &'static str| {
            names.iter().map(String::as_str).find(|it| it.eq_ignore_ascii_case(name)).unwrap_or(name)
        };
        Ok(Some(Self {
            mass: faces.windows(2).zip(&density).map(enclosed).collect(),
            radius: faces[1..].to_vec(),
            velocity: along("gas/v1", 1)?,
            temperature: along("gas/temperature", 0)?,
            ye: along("gas/ye", 0)?,
            fractions: NUCLEI
                .iter()
                .map(|it| along(&format!("gas/fractions/{}", spelt(it.name)), 0))
                .collect::<Result<_>>()?,
            density,
        }))
    }

    /// A line for each zone: what `first(zone)` gives, and then these `columns`.
    fn rows(&self, first: impl Fn(usize) -> String, columns: &[&[f64]], separator: &str) -> String {
        let row = |n: usize| {
            first(n)
                + &columns.iter().map(|column| format!("{separator}{:.15e}", column[n])).collect::<String>()
                + "\n"
        };
        (0..self.mass.len()).map(row).collect()
    }
}

/// Writes those of a snapshot, if it has any.
pub fn write(folder: &Path, snapshot: &Path) -> Result<()> {
    let Some(it) = Ejecta::read(&Snapshot::open(snapshot)?)? else { return Ok(()) };
    let (zones, fractions): (_, Vec<&[f64]>) =
        (it.mass.len(), it.fractions.iter().map(Vec::as_slice).collect());
    let kelvins: Vec<f64> = it.temperature.iter().map(|temperature| temperature / KELVIN).collect();
    let [names, sizes] =
        [NUCLEI.map(|it| it.name).join(","), NUCLEI.map(|it| it.nucleons.to_string()).join(" ")];
    let state: [&[f64]; 5] = [&it.radius, &it.velocity, &it.density, &it.temperature, &it.ye];
    let table = it.rows(|n| (it.mass[n] / SOLAR_MASS).to_string(), &[&state, &fractions[..]].concat(), ",");
    let star = it.rows(
        |n| (n + 1).to_string(),
        &[&it.mass, &it.radius, &kelvins, &it.density, &it.velocity, &it.ye, &vec![0.0; zones]],
        " ",
    );
    let nuclei = it.rows(|n| format!("{:.15e}", it.mass[n]), &[&state[..1], &fractions[..]].concat(), " ");
    let texts = [
        format!("mass,radius,velocity,density,temperature,ye,{names}\n{table}"),
        format!("{zones}\n{star}"),
        format!(
            "{zones} {}\n{sizes}\n{}\n{nuclei}",
            NUCLEI.len(),
            NUCLEI.map(|it| it.charge.to_string()).join(" ")
        ),
    ];
    EJECTA.into_iter().zip(texts).try_for_each(|(name, text)| super::replace(&folder.join(name), text))
}
