//! SNEC's `.iso.dat`: the counts of zones and of nuclei, a line of A, a line of Z, and then for each zone its enclosed mass, its
//! radius and the mass fractions.

use super::isotopes::composition;
use super::lines::{self, Line, value};
use crate::constants::SOLAR_MASS;
use crate::math::interpolate;
use crate::matter::nuclei::KINDS;
use crate::{Profile, StarError};

/// The two files' stars must have the same mass to within this.
const MASS_TOLERANCE: f64 = 0.02;

fn numbers(line: &Line, count: usize, what: &str) -> Result<Vec<f64>, StarError> {
    let found: Option<Vec<f64>> =
        line.cells().into_iter().map(|cell| value(cell).filter(|it| it.is_finite())).collect();
    found
        .filter(|found| found.len() == count)
        .ok_or_else(|| StarError::at(line.number, format!("this should be {count} numbers: {what}")))
}

impl Profile {
    /// Gives the star the composition in a SNEC `.iso.dat`, by enclosed mass.
    pub fn with_composition(mut self, bytes: &[u8]) -> Result<Self, StarError> {
        let text = crate::text::decode(bytes);
        let lines: Vec<Line> = lines::split(&text)?.into_iter().filter(|line| !line.is_comment).collect();
        let [counts, sizes, charges, rows @ ..] = &lines[..] else {
            return Err(StarError::new("this is too short for a SNEC .iso.dat"));
        };
        let counts = numbers(counts, 2, "the zones and the nuclei of a SNEC .iso.dat")?;
        let (zones, kinds) = (counts[0] as usize, (counts[1] as usize).min(1 << 20));
        let (sizes, charges) =
            (numbers(sizes, kinds, "each nucleus's A")?, numbers(charges, kinds, "each nucleus's Z")?);
        if !charges.iter().zip(&sizes).all(|(&charge, &size)| (0.0..=size).contains(&charge) && size >= 1.0) {
            return Err(StarError::at(
                lines[2].number,
                "each Z must be from 0 to its A, which is on the line before",
            ));
        } else if rows.len() != zones || zones < 2 {
            return Err(StarError::new(format!(
                "the first line counts {zones} zones, but there are {}",
                rows.len()
            )));
        }
        let (mut masses, mut columns) = (Vec::new(), vec![Vec::new(); KINDS]);
        for row in rows {
            let values = numbers(row, kinds + 2, "a mass, a radius and the mass fractions")?;
            let nuclei =
                charges.iter().zip(&sizes).map(|(&charge, &size)| [charge, size].map(|it| it.round() as u16));
            let fractions = composition(nuclei.zip(values[2..].iter().copied()))
                .ok_or_else(|| StarError::at(row.number, "the mass fractions do not sum to 1"))?;
            if masses.last().is_some_and(|&last| values[0] < last) {
                return Err(StarError::at(row.number, "the enclosed mass falls; the rows must run outward"));
            }
            masses.push(values[0]);
            columns.iter_mut().zip(fractions).for_each(|(column, fraction)| column.push(fraction));
        }
        let (last, own) = (masses[zones - 1], self.enclosed_masses());
        if (last / self.mass() - 1.0).abs() > MASS_TOLERANCE {
            let [theirs, ours] = [last, self.mass()].map(|mass| mass / SOLAR_MASS);
            return Err(StarError::new(format!(
                "it is of a star of {theirs:.3} solar masses, but this star has {ours:.3}"
            )));
        }
        let scale = last / self.mass();
        self.nuclei = own[1..]
            .iter()
            .map(|mass| Some(std::array::from_fn(|kind| interpolate(&masses, &columns[kind], scale * mass))))
            .collect();
        Ok(self)
    }
}
