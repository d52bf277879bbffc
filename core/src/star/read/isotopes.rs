//! The names of nuclei in a reaction network.

/// The elements' symbols, in the order of their charges.
const ELEMENTS: &str = "h he li be b c n o f ne na mg al si p s cl ar k ca sc ti v cr mn fe co ni cu zn ga ge as se br kr \
    rb sr y zr nb mo tc ru rh pd ag cd in sn sb te i xe cs ba la ce pr nd pm sm eu gd tb dy ho er tm yb lu hf ta w re os ir pt \
    au hg tl pb bi po at rn fr ra ac th pa u np pu am cm bk cf es fm md no lr rf db sg bh hs mt ds rg cn nh fl mc lv ts og";

/// Z/A of a nucleus with a name such as `neut`, `he4` or, for one state of several, `al26-1`.
pub fn charge_per_nucleon(name: &str) -> Option<f64> {
    let name = name.to_lowercase();
    let name = match name.as_str() {
        "neut" | "n" | "nt1" => return Some(0.0),
        "prot" | "p" => "h1",
        "d" | "deut" => "h2",
        "t" | "trit" => "h3",
        "al-6" | "al*6" => "al26",
        other => other,
    };
    let (symbol, rest) = name.split_at(name.find(|c: char| c.is_ascii_digit())?);
    let nucleons: u16 = rest.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()?;
    let (charge, _) = (1..).zip(ELEMENTS.split(' ')).find(|&(_, known)| known == symbol)?;
    (charge <= nucleons).then(|| f64::from(charge) / f64::from(nucleons))
}
