//! Stars as people save them, and mistakes that only the first state can show.

use crate::support::Desk;

const PROBLEM: &str = "\
# Müller's star
[grid]
geometry = \"spherical\"
x1 = { max = \"10^3 * km\", zones = 20 }
[eos]
kind = \"nuclear\"
[initial]
profile = \"star.txt\"
[gravity]
kind = \"monopole\"
[time]
max_steps = 2
";

const STAR: &str = "\
# Müller's star
radius density temperature ye velocity
2.0e+06 9.1e+09 8.1e+09 0.422 -2.0e+06
3.0e+07 3.7e+09 7.8e+09 0.432 -2.9e+07
7.0e+07 3.5e+08 6.8e+09 0.460 -6.4e+07
1.2e+08 3.6e+07 5.1e+09 0.498 -9.0e+07
";

#[test]
fn a_problem_and_its_star_run_alike_however_they_are_saved() {
    let ways: [fn(&str) -> Vec<u8>; 6] = [
        |text| text.into(),
        |text| {
            format!("\u{feff}{}", text.replace('\n', "\r\n"))
                .encode_utf16()
                .flat_map(u16::to_be_bytes)
                .collect()
        },
        |text| text.replace('\n', "\r").chars().map(|latin| latin as u8).collect(),
        |text| format!("Our best model so far\n\n{}", text.replace('\n', "\n\n").replace(' ', "\t")).into(),
        |text| text.to_uppercase().replace("STAR.TXT", "star.txt").into(),
        |text| text.replace("e+", "D+").replace('^', "**").into(),
    ];
    let desk = Desk::new();
    let digests = ways.map(|save| {
        desk.write("models/problem.toml", save(PROBLEM));
        desk.write("models/star.txt", save(STAR));
        desk.digest("nurad run models/problem.toml --overwrite", "out")
    });
    assert!(digests.iter().all(|digest| *digest == digests[0]), "{digests:?}");
}

#[test]
fn mistakes_are_caught_before_the_first_step() {
    let desk = Desk::new();
    desk.write("problem.toml", PROBLEM);
    desk.write("star.txt", STAR);
    desk.write("cut.txt", &STAR[..STAR.len() - 20]);
    desk.write("mev.txt", STAR.replace("e+09 0", "e-01 0"));
    desk.write("comma.txt", STAR.replace('.', ","));
    for (setting, words) in [
        ("initial.profile=cut.txt", ["cut.txt: line 6", "cut off"]),
        ("initial.profile=mev.txt", ["mev.txt: line 2", "kelvin or MeV"]),
        ("initial.profile=comma.txt", ["comma.txt: line 3", "decimal comma"]),
        ("initial.profile=/dev/zero", ["/dev/zero", "256 MiB"]),
        ("grid.x1.max=1e4*km", ["grid.x1.max", "the star ends"]),
        ("grid.x1.max=1000", ["grid.x1.max", "km"]),
        ("initial.v1=sqrt(x1 - 5e7)", ["initial.v1", "NaN"]),
        ("initial.ye=0.95", ["electron fraction", "range"]),
        ("boundaries.x1_max.gas=periodic", ["x1_min", "periodic"]),
    ] {
        for command in ["check", "run"] {
            desk.shell(&format!("nurad {command} problem.toml --set '{setting}'")).exits(2).complains(&words);
        }
    }
    assert!(!desk.path("runs").exists());
}

#[test]
fn text_in_an_unmarked_encoding_is_refused_where_it_matters() {
    let desk = Desk::new();
    let unmarked = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    desk.write("latin.toml", [b"title = 'M\xfcller'\n", PROBLEM.as_bytes()].concat());
    desk.write("wide.toml", unmarked(PROBLEM));
    desk.write("problem.toml", PROBLEM);
    desk.write("star.txt", unmarked(STAR));
    for name in ["latin", "wide", "problem"] {
        desk.shell(&format!("nurad check {name}.toml")).exits(2).complains(&["as UTF-8"]);
    }
}
