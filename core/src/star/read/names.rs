//! What the name of a column says: its quantity, its unit, and whether it is a logarithm.

use super::lines::{DELIMITERS, bare};
use crate::constants::{KELVIN, LIGHT_SPEED, SOLAR_MASS};

/// The Sun's radius, cm.
pub const SOLAR_RADIUS: f64 = 6.957e10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantity {
    Radius,
    Density,
    Temperature,
    Ye,
    Velocity,
    Mass,
}

impl Quantity {
    pub const ALL: [Self; 6] =
        [Self::Radius, Self::Density, Self::Temperature, Self::Ye, Self::Velocity, Self::Mass];

    /// Its names, in lower case without punctuation. The first is its word, and earlier ones are preferred.
    pub fn names(self) -> impl Iterator<Item = &'static str> {
        let names = match self {
            Self::Radius => {
                "radius cellouterradius outerradius router rout rface radii rad r rcenter rcentre rmid"
            }
            Self::Density => "density celldensity massdensity rho dens den ρ",
            Self::Temperature => "temperature celltemperature temp tem t",
            Self::Ye => "ye cellye electronfraction efrac",
            Self::Velocity => "velocity celloutervelocity radialvelocity velx velr vel vrad vr vx v1 v ur u",
            Self::Mass => "mass celloutertotalmass enclosedmass masscoordinate emass menc mr m",
        };
        names.split(' ')
    }

    pub fn word(self) -> &'static str {
        self.names().next().unwrap_or_default()
    }

    /// The spellings of each of its units, with the unit's size in cgs or MeV.
    fn units(self) -> &'static [(&'static str, f64)] {
        match self {
            Self::Radius => {
                &[("cm cgs", 1.0), ("m", 1e2), ("km", 1e5), ("rsun rsol solrad solar", SOLAR_RADIUS)]
            }
            Self::Density => &[("gcm3 gcc gccm gpercm3 cgs", 1.0), ("kgm3", 1e-3)],
            Self::Temperature => {
                &[("k kelvin", KELVIN), ("gk 9 1e9k 109k", 1e9 * KELVIN), ("mev", 1.0), ("kev", 1e-3)]
            }
            Self::Ye => &[("1 none", 1.0)],
            Self::Velocity => &[
                ("cms cmsec cms1 cmpers cgs", 1.0),
                ("ms ms1", 1e2),
                ("kms kmsec kms1 kmpers", 1e5),
                ("c", LIGHT_SPEED),
            ],
            Self::Mass => &[("g grams cgs", 1.0), ("kg", 1e3), ("msun msol solmass solar", SOLAR_MASS)],
        }
    }

    fn unit(self, spelling: &str) -> Option<f64> {
        self.units().iter().find(|unit| unit.0.split(' ').any(|known| known == spelling)).map(|unit| unit.1)
    }

    /// Its units, for a message.
    pub fn known_units(self) -> &'static str {
        match self {
            Self::Radius => "cm, m, km or Rsun",
            Self::Density => "g/cm3 or kg/m3",
            Self::Temperature => "K, GK, keV or MeV",
            Self::Ye => "none",
            Self::Velocity => "cm/s, m/s, km/s or c",
            Self::Mass => "g, kg or Msun",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unit {
    Unstated,
    Unknown,
    /// Its size in cgs or MeV.
    Known(f64),
}

/// A column that was understood.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Meaning {
    pub quantity: Quantity,
    pub unit: Unit,
    /// Whether the column holds logarithms to base ten.
    pub is_logarithm: bool,
    /// Whether the name says that the values belong to a zone's outer face.
    pub is_outer: bool,
    /// The place of its name among the quantity's names.
    pub rank: usize,
}

/// A name in lower case, without punctuation.
pub fn plain(name: &str) -> String {
    let letters = name.chars().flat_map(char::to_lowercase).map(|c| if c == '³' { '3' } else { c });
    letters.filter(|c| c.is_alphanumeric()).collect::<String>()
        + if name.contains(['☉', '⊙']) { "sun" } else { "" }
}

/// The meaning of a name such as `rho`, `logT`, `r_km` or `Velocity [km/s]`.
pub fn meaning(name: &str) -> Option<Meaning> {
    let whole = plain(name);
    let without_logarithm = |name: &str| -> String {
        ["log10", "log", "lg"].iter().find_map(|prefix| name.strip_prefix(prefix)).unwrap_or(name).to_owned()
    };
    let rest = without_logarithm(&whole);
    let is_logarithm = rest.len() < whole.len();
    let before_unit = name.split_once(['[', '(', '/']).map(|(stem, _)| without_logarithm(&plain(stem)));
    // A unit of one letter must be set off, or `Vc` and `rm` would be taken for a velocity and a radius.
    let is_set_off = name.contains(['[', '(', '/', '_', ' ']);
    let readings = Quantity::ALL
        .into_iter()
        .flat_map(|quantity| quantity.names().enumerate().map(move |(rank, known)| (quantity, rank, known)));
    let meanings = readings.filter_map(|(quantity, rank, known)| {
        let suffix = rest.strip_prefix(known)?;
        let unit = match quantity.unit(suffix) {
            _ if suffix.is_empty() => Unit::Unstated,
            Some(size) if is_set_off || suffix.len() > 1 || suffix == "9" => Unit::Known(size),
            _ if before_unit.as_deref() == Some(known) => Unit::Unknown,
            _ => return None,
        };
        let is_outer = known.contains("out") || known.contains("face");
        Some(Meaning { quantity, unit, is_logarithm, is_outer, rank })
    });
    meanings.min_by_key(|meaning| meaning.unit == Unit::Unknown)
}

/// The ways in which a line might be cut into names, likeliest first.
pub fn splittings(text: &str) -> [Vec<String>; 3] {
    let text = text.trim_start_matches('|');
    let owned = |names: Vec<&str>| {
        let count = names.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1);
        names[..count].iter().map(|&name| name.to_owned()).collect()
    };
    let wide_gaps =
        text.split('\t').flat_map(|part| part.split("  ")).map(bare).filter(|name| !name.is_empty());
    [owned(text.split(DELIMITERS).map(bare).collect()), owned(wide_gaps.collect()), phrases(text)]
}

/// Words, but with a unit in brackets joined to its name, and KEPLER's `cell …` phrases kept whole.
fn phrases(text: &str) -> Vec<String> {
    const LAST_WORDS: &str = "mass radius velocity density temperature pressure energy entropy abar ye";
    let mut names: Vec<String> = Vec::new();
    let (mut in_phrase, mut in_brackets) = (false, false);
    let words = text.split(|c: char| c.is_whitespace() || DELIMITERS.contains(&c)).map(bare);
    for word in words.filter(|word| !word.is_empty()) {
        match names.last_mut() {
            Some(name) if in_phrase || in_brackets || word.starts_with(['[', '(']) => {
                name.push(' ');
                name.push_str(word);
            }
            _ => names.push(word.to_owned()),
        }
        let letters = plain(word);
        in_phrase = (in_phrase || letters == "cell") && !LAST_WORDS.split(' ').any(|last| last == letters);
        in_brackets = (in_brackets || word.contains(['[', '('])) && !word.contains([']', ')']);
    }
    names
}
