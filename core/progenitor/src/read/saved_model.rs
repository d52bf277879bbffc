//! MESA's saved models, the `.mod` files.
//!
//! Lines of `name value` come first, then the columns' names. Rows run from the surface inward, and start with
//! a zone number that has no name. The last `species` columns are mass fractions, from which Ye follows.

use super::columns::{Columns, Row};
use super::isotopes::{YE_TOLERANCE, composition, nucleus, sum_and_ye};
use super::layout::top;
use super::lines::{Line, value, whole};
use super::names::{Quantity, Unit};
use crate::StarError;
use crate::constants::{KELVIN, SOLAR_MASS};
use crate::math::exp;
use crate::text::{excerpt, figure};

/// A saved model whose cells are still text.
pub struct SavedModel<'a, 'b> {
    properties: &'b [Line<'a>],
    header: &'b Line<'a>,
    names: Vec<&'a str>,
    /// The rows, and whatever follows them.
    body: &'b [Line<'a>],
}

/// The place of each column that is read, among the named ones.
struct Places {
    ln_density: usize,
    ln_temperature: usize,
    ln_radius: usize,
    mass_share: Option<usize>,
    /// `v`, on outer faces; or else `u`, at zone centres.
    velocity: Option<usize>,
    omega: Option<usize>,
    /// Each with its nucleus's Z and A.
    isotopes: Vec<(usize, [u16; 2])>,
}

impl<'a, 'b> SavedModel<'a, 'b> {
    /// Knows one by the columns `lnT` and `lnR`, under a count of `n_shells` or MESA's own title.
    pub fn detect(lines: &'b [Line<'a>]) -> Option<Self> {
        let has = |line: &Line, name: &str| line.cells().iter().any(|cell| cell.eq_ignore_ascii_case(name));
        let at = top(lines).iter().position(|line| has(line, "lnT") && has(line, "lnR"))?;
        let (properties, header) = (&lines[..at], &lines[at]);
        let is_mesa = properties.iter().any(|line| has(line, "n_shells") || line.text.contains("mesa/star"));
        is_mesa.then(|| Self { properties, header, names: header.cells(), body: &lines[at + 1..] })
    }

    pub fn read(&self) -> Result<Columns, StarError> {
        if let Some(radius) = self.property("R_center").and_then(value).filter(|&radius| radius != 0.0) {
            return Err(StarError::new(format!(
                "this MESA model has had its centre removed, out to {} cm; use one that was saved before that",
                figure(radius)
            )));
        }
        let places = self.places()?;
        let mut rows =
            self.zones()?.iter().rev().map(|line| self.row(line, &places)).collect::<Result<Vec<_>, _>>()?;
        let total = self.property("M/Msun").and_then(value).filter(|_| places.mass_share.is_some());
        let mut enclosed = 0.0;
        for row in &mut rows {
            enclosed += row.mass * total.unwrap_or_default() * SOLAR_MASS;
            row.mass = enclosed;
        }
        if places.velocity.is_some() && places.velocity == self.place("u") {
            move_velocities_to_faces(&mut rows);
        }
        let read =
            [places.ln_radius, places.ln_density, places.ln_temperature].into_iter().chain(places.velocity);
        let names: Vec<String> = read.map(|place| format!("`{}`", self.names[place])).collect();
        Ok(Columns {
            rows,
            radius_is_outer: true,
            radius_unit: Unit::Known(1.0),
            mass_unit: total.map(|_| Unit::Known(1.0)),
            has_velocity: places.velocity.is_some(),
            absences: [None, None],
            account: format!(
                "columns read: {}, and Ye from {} mass fractions",
                names.join(", "),
                places.isotopes.len()
            ),
        })
    }

    fn property(&self, name: &str) -> Option<&'a str> {
        self.properties.iter().filter(|line| !line.is_comment).find_map(|line| match line.cells()[..] {
            [first, second, ..] if first.eq_ignore_ascii_case(name) => Some(second),
            _ => None,
        })
    }

    fn place(&self, name: &str) -> Option<usize> {
        self.names.iter().position(|known| known.eq_ignore_ascii_case(name))
    }

    fn places(&self) -> Result<Places, StarError> {
        let fault = |message: String| StarError::at(self.header.number, message);
        let required = |name: &str| {
            self.place(name).ok_or_else(|| {
                fault(format!("this MESA model has no column `{name}`; write it as a profile instead"))
            })
        };
        let first_isotope = match self.property("species").and_then(whole) {
            Some(species) => self.names.len().checked_sub(species),
            None => self.names.iter().position(|name| nucleus(name).is_some()),
        };
        let first_isotope = first_isotope.ok_or_else(|| {
            fault("this MESA model lacks columns of mass fractions, which give Ye".to_owned())
        })?;
        let isotope = |(place, name): (usize, &&str)| match nucleus(name) {
            Some(nucleus) => Ok((place, nucleus)),
            None => Err(fault(format!(
                "`{}` stands among the mass fractions, but is no nucleus such as `fe56`",
                excerpt(name)
            ))),
        };
        Ok(Places {
            ln_density: required("lnd")?,
            ln_temperature: required("lnT")?,
            ln_radius: required("lnR")?,
            mass_share: self.place("dq"),
            velocity: self.place("u").or(self.place("v")),
            omega: self.place("omega"),
            isotopes: (0..).zip(&self.names).skip(first_isotope).map(isotope).collect::<Result<_, _>>()?,
        })
    }

    /// The lines of the zones, without the previous model that may follow them.
    fn zones(&self) -> Result<Vec<Line<'a>>, StarError> {
        let is_trailer =
            |line: &&Line| line.text.trim_start_matches(['"', '\t']).to_lowercase().starts_with("previous");
        let body = self.body.iter().take_while(|line| !is_trailer(line));
        let zones: Vec<Line> = body.filter(|line| !line.is_comment).copied().collect();
        match self.property("n_shells").and_then(whole) {
            Some(promised) if promised != zones.len() => {
                Err(super::columns::wrong_count(promised, zones.len()))
            }
            _ => Ok(zones),
        }
    }

    /// A row whose mass is its own share of the star's.
    fn row(&self, line: &Line, places: &Places) -> Result<Row, StarError> {
        line.refuse_decimal_commas()?;
        let (cells, fault) = (line.cells(), |message: String| StarError::at(line.number, message));
        if cells.len() != self.names.len() + 1 {
            let (found, names) = (cells.len(), self.names.len());
            return Err(fault(format!(
                "there are {found} values for a zone's number and {names} columns; is the file cut off?"
            )));
        }
        let number = |place: usize| {
            let (name, cell) = (excerpt(self.names[place]), cells[place + 1]);
            value(cell)
                .ok_or_else(|| fault(format!("`{name}` is `{}`, which is not a number", excerpt(cell))))
        };
        let optional = |place: Option<usize>| place.map_or(Ok(0.0), number);
        let checked = |quantity: Quantity, number: f64| {
            quantity.check(number).map_err(|rule| {
                fault(format!("the {} comes to {}, but it must {rule}", quantity.word(), figure(number)))
            })
        };
        let parts = places.isotopes.iter().map(|&(place, nucleus)| Ok((nucleus, number(place)?)));
        let parts = parts.collect::<Result<Vec<_>, StarError>>()?;
        let [nucleons, ye] = sum_and_ye(&parts);
        if (nucleons - 1.0).abs() > YE_TOLERANCE {
            return Err(fault(format!(
                "the mass fractions add up to {}, not 1, so they give no Ye",
                figure(nucleons)
            )));
        }
        Ok(Row {
            line: line.number,
            radius: checked(Quantity::Radius, exp(number(places.ln_radius)?))?,
            density: checked(Quantity::Density, exp(number(places.ln_density)?))?,
            temperature: checked(Quantity::Temperature, KELVIN * exp(number(places.ln_temperature)?))?,
            ye: checked(Quantity::Ye, ye)?,
            velocity: checked(Quantity::Velocity, optional(places.velocity)?)?,
            mass: checked(Quantity::Mass, optional(places.mass_share)?)?,
            angular_velocity: optional(places.omega)?,
            nuclei: composition(parts.into_iter()),
        })
    }
}

/// Interpolates velocities from the middles of zones, which run outward. The surface keeps the last.
fn move_velocities_to_faces(rows: &mut [Row]) {
    let mut inner = 0.0;
    for index in 1..rows.len() {
        let (above, row) = (rows[index], &mut rows[index - 1]);
        if above.radius > inner {
            let share = ((row.radius - inner) / (above.radius - inner)).clamp(0.0, 1.0);
            row.velocity += share * (above.velocity - row.velocity);
        }
        inner = row.radius;
    }
}
