//! From rows to shells: whether a row's radius is its zone's outer face or its centre.
//!
//! A format may settle that. Otherwise the enclosed mass does, since only one reading reproduces it.

use super::columns::{Columns, Row};
use super::layout::Format;
use super::names::Unit;
use crate::constants::{ATOMIC_MASS, GRAVITATION, MEV, SOLAR_MASS};
use crate::math::{cbrt, cube, ln};
use crate::omissions::{Omissions, Spin};
use crate::profile::volume;
use crate::{Profile, StarError};
use std::f64::consts::PI;

/// The mass column may differ from the integral of the density by this much, on average over the rows.
const MASS_TOLERANCE: f64 = 0.2;
/// Without a unit or a mass column to vouch for them, radii that make a star lighter than this are suspect.
const LEAST_MASS: f64 = 1e-3 * SOLAR_MASS;

/// Where a row's radius and enclosed mass sit in its zone.
#[derive(Clone, Copy, PartialEq)]
enum Staggering {
    BothOnFace,
    MassOnFace,
    BothAtCentre,
}

pub fn assemble(format: Format, columns: Columns) -> Result<Profile, StarError> {
    let mut rows = outward(without_gaps(columns.rows)?)?;
    let choices: &[Staggering] = match format {
        Format::Kepler | Format::Mesa => &[Staggering::BothOnFace],
        _ if columns.radius_is_outer => &[Staggering::BothOnFace],
        Format::Flash => &[Staggering::BothAtCentre],
        _ if columns.mass_unit.is_none() => &[Staggering::BothAtCentre],
        _ => &[Staggering::BothOnFace, Staggering::MassOnFace, Staggering::BothAtCentre],
    };
    let mut staggering = choices[0];
    let mut check = String::new();
    if let Some(unit) = columns.mass_unit {
        if unit == Unit::Unstated
            && mismatch(&rows, staggering, SOLAR_MASS) < mismatch(&rows, staggering, 1.0)
        {
            rows.iter_mut().for_each(|row| row.mass *= SOLAR_MASS);
        }
        let mismatchs = choices.iter().map(|&choice| (mismatch(&rows, choice, 1.0), choice));
        let (least, best) = mismatchs.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((0.0, staggering));
        if least > MASS_TOLERANCE {
            return Err(mass_mismatch(&rows, best));
        }
        staggering = best;
        check = format!("; the densities give the mass column to {least:.1e}");
    }
    if staggering == Staggering::BothOnFace {
        rows.retain(|row| row.radius > 0.0);
    }
    let place = if staggering == Staggering::BothOnFace { "outer faces" } else { "zone centres" };
    let moving = rows.iter().filter(|row| row.radius > 0.0).map(|row| [row.radius, row.velocity]);
    let rotation =
        Spin::of(rows.iter().filter(|row| row.radius > 0.0).map(|row| (row.radius, row.angular_velocity)));
    // MESA writes zeros for a velocity that it does not follow.
    let is_blank =
        matches!(format, Format::Mesa | Format::MesaModel) && rows.iter().all(|row| row.velocity == 0.0);
    let has_velocity = columns.has_velocity && !is_blank;
    let at_rest = if has_velocity { "" } else { "; no velocity, so at rest" };
    let profile = Profile {
        origin: format!("{}; {}{at_rest}\nradii are {place}{check}", format.name(), columns.account),
        faces: faces(&rows, staggering),
        density: rows.iter().map(|row| row.density).collect(),
        temperature: rows.iter().map(|row| row.temperature).collect(),
        ye: rows.iter().map(|row| row.ye.min(1.0)).collect(),
        nuclei: rows.iter().map(|row| row.nuclei).collect(),
        velocity: std::iter::once([0.0; 2]).chain(moving).collect(),
        omissions: Omissions { lacks_velocity: !has_velocity, absences: columns.absences, rotation },
    };
    if columns.mass_unit.is_none() && columns.radius_unit == Unit::Unstated && profile.mass() < LEAST_MASS {
        return Err(StarError::new(format!(
            "the radius is ambiguous: km or cm? In cm the star would have only {:.1e} solar masses. \
             Put the unit in the column's name, as in `radius[km]`",
            profile.mass() / SOLAR_MASS
        )));
    }
    if columns.radius_unit == Unit::Unstated && looks_like_si(&profile) {
        return Err(StarError::new(format!(
            "the units are ambiguous: SI or cgs? In cgs the star would have only {:.1e} solar masses, too little to hold \
             it together. Put the units in the columns' names, as in `radius[m]`, `density[kg/m3]`, `velocity[m/s]` and \
             `mass[kg]`",
            profile.mass() / SOLAR_MASS
        )));
    }
    Ok(profile)
}

/// A star in SI units agrees with its own mass column when it is read in cgs. But it has a thousandth of its mass and
/// a tenth of its gravitational potential, so its heat or its degenerate electrons would unbind it.
fn looks_like_si(profile: &Profile) -> bool {
    let (mut mass, mut heat, mut binding) = (0.0, 0.0, 0.0);
    for (shell, ends) in profile.faces.windows(2).enumerate() {
        let own = profile.density[shell] * volume(ends[0], ends[1]);
        mass += own;
        heat += own * profile.temperature[shell] * MEV / ATOMIC_MASS;
        binding += own * GRAVITATION * mass / ends[1];
    }
    let (centre, edge) = (profile.density[0], profile.density[profile.density.len() - 1]);
    edge < 0.01 * centre && mass < 0.3 * SOLAR_MASS && (heat > binding || centre > 1e8)
}

/// Refuses a temperature or a Ye that is zero in some rows only. A row for the centre is dropped instead.
fn without_gaps(mut rows: Vec<Row>) -> Result<Vec<Row>, StarError> {
    let (temperature, ye): (fn(&Row) -> f64, _) = (|row| row.temperature, |row: &Row| row.ye);
    for (word, field) in [("temperature", temperature), ("ye", ye)] {
        if rows.iter().any(|row| field(row) > 0.0) {
            rows.retain(|row| row.radius > 0.0 || field(row) > 0.0);
            if let Some(row) = rows.iter().find(|row| field(row) == 0.0) {
                let message = format!("the {word} is 0 here; it must be positive, or else 0 in every row");
                return Err(StarError::at(row.line, message));
            }
        }
    }
    Ok(rows)
}

/// The rows from the centre outward, without those whose radius is rounded to that of the one before.
fn outward(mut rows: Vec<Row>) -> Result<Vec<Row>, StarError> {
    let falls = rows.windows(2).filter(|pair| pair[1].radius < pair[0].radius).count();
    if falls > rows.windows(2).filter(|pair| pair[1].radius > pair[0].radius).count() {
        rows.reverse();
    }
    if let Some([inner, outer]) = rows.windows(2).find(|pair| pair[1].radius < pair[0].radius) {
        let message = format!(
            "the radius {:.6e} cm is out of order: line {} has {:.6e} cm. Sort the rows by radius",
            outer.radius, inner.line, inner.radius
        );
        return Err(StarError::at(outer.line, message));
    }
    rows.dedup_by(|outer, inner| outer.radius <= inner.radius * (1.0 + 1e-10));
    if rows.len() < 3 {
        return Err(StarError::new(format!(
            "a profile needs at least 3 radii, and this one has {}",
            rows.len()
        )));
    }
    Ok(rows)
}

/// The faces of the rows' zones: at their radii, or else midway between those.
fn faces(rows: &[Row], staggering: Staggering) -> Vec<f64> {
    let outer_face = |index: usize| match rows.get(index + 1) {
        _ if staggering == Staggering::BothOnFace => rows[index].radius,
        Some(next) => 0.5 * (rows[index].radius + next.radius),
        None => 1.5 * rows[index].radius - 0.5 * rows[index - 1].radius,
    };
    let mut faces: Vec<f64> = std::iter::once(0.0).chain((0..rows.len()).map(outer_face)).collect();
    if staggering == Staggering::MassOnFace {
        move_to_mass(rows, &mut faces);
    }
    faces
}

/// Moves faces to give each zone the file's mass, wherever that keeps them well between the zones' centres.
fn move_to_mass(rows: &[Row], faces: &mut [f64]) {
    let mut enclosed = 0.0;
    for (index, row) in rows.iter().enumerate() {
        let by_mass = cbrt(cube(faces[index]) + (row.mass - enclosed) / (4.0 * PI / 3.0 * row.density));
        if (by_mass - faces[index + 1]).abs() < 0.9 * (faces[index + 1] - row.radius) {
            faces[index + 1] = by_mass;
        }
        enclosed = row.mass;
    }
}

/// The mass that each row would enclose, by the densities.
fn enclosed_masses(rows: &[Row], staggering: Staggering) -> Vec<f64> {
    let mut below = 0.0;
    let enclosed = |(row, ends): (&Row, &[f64])| {
        let top = if staggering == Staggering::BothAtCentre { row.radius } else { ends[1] };
        let mass = below + row.density * volume(ends[0], top);
        below += row.density * volume(ends[0], ends[1]);
        mass
    };
    rows.iter().zip(faces(rows, staggering).windows(2)).map(enclosed).collect()
}

/// The mean relative difference between the mass column, in some `unit`, and the integral of the density.
fn mismatch(rows: &[Row], staggering: Staggering, unit: f64) -> f64 {
    let pairs = rows.iter().zip(enclosed_masses(rows, staggering)).filter(|(row, _)| row.radius > 0.0);
    pairs.map(|(row, mass)| ln(unit * row.mass / mass).abs().min(1.0)).sum::<f64>() / rows.len() as f64
}

fn mass_mismatch(rows: &[Row], staggering: Staggering) -> StarError {
    let middle = rows.len() / 2;
    let (stated, found) = (rows[middle].mass, enclosed_masses(rows, staggering)[middle]);
    let is_in_km = [1.0, SOLAR_MASS].iter().any(|unit| (0.5e15..2e15).contains(&(unit * stated / found)));
    let hint = if is_in_km {
        "The radius is ambiguous: km or cm? It was read as cm, but km would fit. Convert it, or name it `radius[km]`"
    } else {
        "Check the order and the units of the columns; the mass is that inside the radius, in g or solar masses"
    };
    let message =
        format!("the enclosed mass is {stated:.4e}, but the radii and densities give {found:.4e} g. {hint}");
    StarError::at(rows[middle].line, message)
}
