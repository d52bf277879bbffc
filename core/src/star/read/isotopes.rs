//! The names of nuclei in a reaction network.

use super::names::plain;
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

/// The nucleus whose mass fraction a table's column holds, if its name is such as `He4`, `X_he4` or `'Fe'`.
///
/// The table has other columns too, so `p`, `t` and `c12_c12` are not taken.
pub fn of_column(name: &str) -> Option<[u16; 2]> {
    let known = |name: &str| match name {
        "neut" | "neutrons" | "nt1" => Some([0, 1]),
        "prot" | "protons" => Some([1, 1]),
        "fe" => Some([26, 56]),
        _ => {
            let digits = name.trim_start_matches(|c: char| c.is_ascii_alphabetic());
            nucleus(name).filter(|_| !digits.is_empty() && digits.chars().all(|c| c.is_ascii_digit()))
        }
    };
    let name = plain(name);
    known(&name).or_else(|| known(name.strip_prefix('x')?))
}

/// The composition that these nuclei and their mass fractions make, if it is whole.
pub fn composition(parts: impl Iterator<Item = ([u16; 2], f64)>) -> Option<Fractions> {
    let mut fractions = Fractions::default();
    parts.for_each(|(nucleus, fraction)| lump(&mut fractions, nucleus, fraction.max(0.0)));
    let sum: f64 = fractions.iter().sum();
    ((sum - 1.0).abs() <= SUM_TOLERANCE).then(|| fractions.map(|fraction| fraction / sum))
}
