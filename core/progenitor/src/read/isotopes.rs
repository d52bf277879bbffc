//! The names of nuclei in a reaction network.

use super::lines::value;
use super::names::{plain, without_logarithm};
use crate::math::pow;
use crate::matter::nuclei::{Fractions, lump};

/// The elements' symbols, in the order of their charges.
const ELEMENTS: &str = "h he li be b c n o f ne na mg al si p s cl ar k ca sc ti v cr mn fe co ni cu zn ga ge as se br kr \
    rb sr y zr nb mo tc ru rh pd ag cd in sn sb te i xe cs ba la ce pr nd pm sm eu gd tb dy ho er tm yb lu hf ta w re os ir pt \
    au hg tl pb bi po at rn fr ra ac th pa u np pu am cm bk cf es fm md no lr rf db sg bh hs mt ds rg cn nh fl mc lv ts og";

/// The fractions of a zone's composition add up to one within this, or else are not used.
const SUM_TOLERANCE: f64 = 0.05;

/// Z and A of a nucleus with a name such as `neut`, `he4` or, for one state of several, `al26-1`.
pub fn nucleus(name: &str) -> Option<[u16; 2]> {
    let name = name.to_lowercase();
    let name = match name.as_str() {
        "neut" | "n" | "nt1" => return Some([0, 1]),
        "prot" | "p" => "h1",
        "d" | "deut" => "h2",
        "t" | "trit" => "h3",
        "al-6" | "al*6" => "al26",
        other => other,
    };
    let (symbol, rest) = name.split_at(name.find(|c: char| c.is_ascii_digit())?);
    let nucleons: u16 = rest.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()?;
    let (charge, _) = (1..).zip(ELEMENTS.split(' ')).find(|&(_, known)| known == symbol)?;
    (charge <= nucleons).then_some([charge, nucleons])
}

/// Those that give Ye must add up within this.
pub const YE_TOLERANCE: f64 = 0.01;

/// A column of mass fractions.
#[derive(Clone, Copy)]
pub struct Abundance {
    place: usize,
    nucleus: [u16; 2],
    is_logarithm: bool,
}

impl Abundance {
    /// Those among a table's columns. A file may have both a fraction and its logarithm, and then the fraction counts.
    pub fn find(names: &[String]) -> Vec<Self> {
        let names: Vec<String> = names.iter().map(|name| plain(name)).collect();
        let column = |(place, name): (usize, &String)| {
            let stem = without_logarithm(name);
            let is_logarithm = stem.len() < name.len();
            let is_repeated = is_logarithm && names.iter().any(|other| other == stem);
            of_column(stem).filter(|_| !is_repeated).map(|nucleus| Self { place, nucleus, is_logarithm })
        };
        names.iter().enumerate().filter_map(column).collect()
    }

    /// Its nucleus, and the mass fraction in a row.
    pub fn read(self, cells: &[&str]) -> ([u16; 2], f64) {
        let written = cells.get(self.place).and_then(|cell| value(cell));
        (self.nucleus, written.map_or(0.0, |it| if self.is_logarithm { pow(10.0, it) } else { it }))
    }
}

/// The sum of some nuclei's mass fractions, and their electrons for each baryon.
pub fn sum_and_ye(parts: &[([u16; 2], f64)]) -> [f64; 2] {
    let sum: f64 = parts.iter().map(|part| part.1).sum();
    let electrons =
        parts.iter().map(|&([charge, size], fraction)| fraction * (f64::from(charge) / f64::from(size)));
    [sum, electrons.sum::<f64>() / sum]
}

/// The nucleus whose mass fraction a table's column holds, if its name is such as `He4`, `X_he4` or `'Fe'`.
///
/// The table has other columns too, so `p`, `t` and `c12_c12` are not taken.
fn of_column(name: &str) -> Option<[u16; 2]> {
    let known = |name: &str| match name {
        "neut" | "neutrons" | "nt1" => Some([0, 1]),
        "prot" | "protons" => Some([1, 1]),
        "fe" => Some([26, 56]),
        _ => {
            let digits = name.trim_start_matches(|c: char| c.is_ascii_alphabetic());
            nucleus(name).filter(|_| !digits.is_empty() && digits.chars().all(|c| c.is_ascii_digit()))
        }
    };
    known(name).or_else(|| known(name.strip_prefix('x')?))
}

/// The composition that these nuclei and their mass fractions make, if it is whole.
pub fn composition(parts: impl Iterator<Item = ([u16; 2], f64)>) -> Option<Fractions> {
    let mut fractions = Fractions::default();
    parts.for_each(|(nucleus, fraction)| lump(&mut fractions, nucleus, fraction.max(0.0)));
    let sum: f64 = fractions.iter().sum();
    ((sum - 1.0).abs() <= SUM_TOLERANCE).then(|| fractions.map(|fraction| fraction / sum))
}
