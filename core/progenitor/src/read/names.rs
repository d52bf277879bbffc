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
            Self::Velocity => {
                "velocity celloutervelocity radialvelocity velx velr vel vrad vr vx v1 v ur u \
                 velocityr radvel vradial velocityx xvelocity xvel velocity1 vel1 vx1 ux u1"
            }
            Self::Mass => {
                "mass celloutertotalmass enclosedmass masscoordinate emass menc mr m menclosed restmass"
            }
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

    /// A value in cgs or MeV, or the rule that it breaks. A temperature or Ye of zero stands for none.
    pub fn check(self, number: f64) -> Result<f64, &'static str> {
        let (is_possible, rule) = match self {
            Self::Radius => (number == 0.0 || (1e-20..1e20).contains(&number), "lie between 0 and 1e20 cm"),
            Self::Density => ((1e-50..1e18).contains(&number), "be positive and under 1e18 g/cm³"),
            Self::Temperature => {
                (number == 0.0 || (1e-50..1e3).contains(&number), "be positive and under 1000 MeV (1e13 K)")
            }
            Self::Ye => (number == 0.0 || (1e-50..=1.001).contains(&number), "be above 0 and at most 1"),
            Self::Velocity => (number.abs() < LIGHT_SPEED, "be slower than light"),
            Self::Mass => ((0.0..1e60).contains(&number), "lie between 0 and 1e60 g"),
        };
        if is_possible { Ok(number) } else { Err(rule) }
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
    /// Its name without unit or logarithm, as the quantity lists it.
    pub stem: &'static str,
    /// The place of its name among the quantity's names.
    pub rank: usize,
}

/// A name in lower case, without punctuation.
pub fn plain(name: &str) -> String {
    let letters = name.chars().flat_map(char::to_lowercase).map(|c| if c == '³' { '3' } else { c });
    letters.filter(|c| c.is_alphanumeric()).collect::<String>()
        + if name.contains(['☉', '⊙']) { "sun" } else { "" }
}

/// A plain name without any prefix that makes it a logarithm.
pub fn without_logarithm(name: &str) -> &str {
    ["log10", "log", "lg"].iter().find_map(|prefix| name.strip_prefix(prefix)).unwrap_or(name)
}

/// A name in the forms in which it is compared.
struct Spelling {
    /// Plain, and without any logarithm.
    whole: String,
    /// The same, up to a bracket or a slash.
    before_unit: Option<String>,
    is_logarithm: bool,
    /// Whether it has a mark that could set off a unit.
    is_set_off: bool,
}

impl Spelling {
    fn of(name: &str) -> Self {
        let letters = plain(name);
        let whole = without_logarithm(&letters).to_owned();
        Self {
            is_logarithm: whole.len() < letters.len(),
            whole,
            before_unit: name
                .split_once(['[', '(', '/'])
                .map(|(stem, _)| without_logarithm(&plain(stem)).to_owned()),
            is_set_off: name.contains(['[', '(', '/', '_', ' ']),
        }
    }

    fn unit_after(&self, stem: &str, quantity: Quantity) -> Option<Unit> {
        let suffix = self.whole.strip_prefix(stem)?;
        match quantity.unit(suffix) {
            _ if suffix.is_empty() => Some(Unit::Unstated),
            // A unit of one letter must be set off, or `Vc` and `rm` would be taken for a velocity and a radius.
            Some(size) if self.is_set_off || suffix.len() > 1 || suffix == "9" => Some(Unit::Known(size)),
            _ => (self.before_unit.as_deref() == Some(stem)).then_some(Unit::Unknown),
        }
    }
}

/// The unit that follows `stem` in a name, as one of `quantity`, if the name is no more than those two.
pub fn unit_after(name: &str, stem: &str, quantity: Quantity) -> Option<Unit> {
    Spelling::of(name).unit_after(stem, quantity)
}

/// The meaning of a name such as `rho`, `logT`, `r_km` or `Velocity [km/s]`.
pub fn meaning(name: &str) -> Option<Meaning> {
    let spelling = Spelling::of(name);
    let readings = Quantity::ALL
        .into_iter()
        .flat_map(|quantity| quantity.names().enumerate().map(move |(rank, stem)| (quantity, rank, stem)));
    let meanings = readings.filter_map(|(quantity, rank, stem)| {
        let unit = spelling.unit_after(stem, quantity)?;
        let is_outer = stem.contains("out") || stem.contains("face");
        Some(Meaning { quantity, unit, is_logarithm: spelling.is_logarithm, is_outer, stem, rank })
    });
    meanings.min_by_key(|meaning| meaning.unit == Unit::Unknown)
}

/// The ways in which a line might be cut into names, likeliest first.
pub fn splittings(text: &str) -> [Vec<String>; 3] {
    let text = &without_numbering(text.trim_start_matches('|'));
    let owned = |names: Vec<&str>| {
        let count = names.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1);
        names[..count].iter().map(|&name| name.to_owned()).collect()
    };
    let wide_gaps =
        text.split('\t').flat_map(|part| part.split("  ")).map(bare).filter(|name| !name.is_empty());
    [owned(text.split(DELIMITERS).map(bare).collect()), owned(wide_gaps.collect()), phrases(text)]
}

/// A line of names without the numbers of its columns, as in `1:mass 2:radius`, `[1]=mass` or `(1) mass`.
fn without_numbering(text: &str) -> String {
    let mut next = 1;
    let mut strip = |word: &str| {
        let rest =
            word.trim_start_matches(['"', '[', '(']).trim_start_matches('0').strip_prefix(&next.to_string());
        let name = rest
            .filter(|rest| rest.starts_with([':', ']', ')', '.', '=', '_']))
            .map(|rest| rest.trim_start_matches([':', ']', ')', '.', '=', '_']));
        let name = name.filter(|name| !name.starts_with(|c: char| c.is_ascii_digit()));
        next += usize::from(name.is_some());
        name.unwrap_or(word).to_owned()
    };
    let plain: String = text
        .split_inclusive(|c: char| c.is_whitespace() || DELIMITERS.contains(&c))
        .map(&mut strip)
        .collect();
    if next > 3 { plain } else { text.to_owned() }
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
