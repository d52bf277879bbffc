use super::*;
use crate::constants::{KELVIN, SOLAR_MASS};
use crate::math::log10;
use proptest::prelude::*;

const ZONES: usize = 12;

/// The test star's zone number, enclosed mass, outer radius, kelvins, density, velocity, Ye and centre.
pub(super) fn rows() -> Vec<[f64; 8]> {
    let (star, mut mass) = (shells(ZONES), 0.0);
    let row = |zone: usize| {
        let (inner, outer) = (star.faces[zone], star.faces[zone + 1]);
        mass += star.density[zone] * volume(inner, outer);
        let kelvins = star.temperature[zone] / KELVIN;
        [
            (zone + 1) as f64,
            mass,
            outer,
            kelvins,
            star.density[zone],
            star.velocity[zone + 1][1],
            star.ye[zone],
            0.5 * (inner + outer),
        ]
    };
    (0..ZONES).map(row).collect()
}

pub(super) fn table(header: &str, line: impl Fn([f64; 8]) -> String) -> String {
    format!("{header}\n{}\n", rows().into_iter().map(line).collect::<Vec<_>>().join("\n"))
}

pub(super) fn short() -> String {
    table("12", |[n, m, r, t, d, v, y, _]| {
        format!("{n} {m:.12E} {r:.12E} {t:.12E} {d:.12E} {v:.12E} {y:.12E} 0.0")
    })
}

fn plain(header: &str) -> String {
    table(header, |[_, _, r, t, d, v, y, _]| format!("{r:.12e} {t:.12e} {v:.12e} {y:.12e} {d:.12e}"))
}

/// The same star in every format that keeps its faces.
fn samples() -> Vec<String> {
    let kepler = "cell outer total mass   cell outer radius   cell outer velocity   cell density   cell temperature   cell Y_e";
    let kepler_row = |[_, m, r, t, d, v, y, _]: [f64; 8]| format!("{m:e} {r:e} {v:e} {d:e} {t:e} {y:e}");
    let mesa = table("", |[n, m, r, t, d, v, y, _]| {
        format!(
            "{} {:e} {:e} {:e} {v:e} {y:e} {:e}",
            13.0 - n,
            log10(t),
            log10(d),
            log10(r / 6.957e10),
            m / SOLAR_MASS
        )
    });
    vec![
        super::saved_models::model("v", &super::saved_models::NETWORK),
        short(),
        table("12", |[n, m, r, t, d, v, y, _]| {
            format!("{n} {:e} {r:e} {t:e} {d:e} {v:e} {y:e}", m / SOLAR_MASS)
        }),
        table(&format!("VERSION 10111 -- a star\n grid   {kepler}   stability   NETWORK   H1"), |row| {
            format!("{}: {} radiative NSE ---", row[0], kepler_row(row))
        }),
        table(
            &format!(
                "# VERSION  10201\n#\n# grid   {kepler}\n# unit   g   cm   cm/sec   g/cm**3   K\n 0 0.0 0.0 0.0 - - -"
            ),
            |row| format!("{} {}", row[0], kepler_row(row)),
        ) + "wind 1e33 - - - - -\n",
        format!(
            "1 2 3\nmodel_number num_zones star_mass\n77 12 1.4\n\n1 2 3 4 5 6 7\nzone logT logRho logR velocity ye mass\n{}",
            mesa.lines().rev().collect::<Vec<_>>().join("\n")
        ),
        plain("r_outer temp vel ye rho"),
        table("# Radius (km), T [MeV], log10(rho), Y_e, v_kms, M/Msun", |[_, m, r, t, d, v, y, _]| {
            format!(
                "{:e}, {:e}, {:e}, {y:e}, {:e}, {:e}",
                r / 1e5,
                t * KELVIN,
                log10(d),
                v / 1e5,
                m / SOLAR_MASS
            )
        }),
        table("outer_radius T9 density ye velocity\nm - g/cc - m/s", |[_, _, r, t, d, v, y, _]| {
            format!("{:e} {:e} {d:e} {y:e} {:e}", r / 1e2, t / 1e9, v / 1e2)
        }),
    ]
}

fn numbers(star: &Profile) -> Vec<f64> {
    [&star.faces[..], &star.density, &star.temperature, &star.ye, star.velocity.as_flattened()].concat()
}

#[track_caller]
pub(super) fn assert_is_the_star(text: &str) {
    let star = Profile::read(text.as_bytes()).unwrap_or_else(|error| panic!("{error}\n{text}"));
    assert!(difference(&numbers(&star), &numbers(&shells(ZONES))) < 1e-11, "{text}");
}

#[test]
fn every_format_gives_the_same_star_however_it_is_saved() {
    let separated = |text: &str, mark: &str| {
        let line = |line: &str| {
            if line.contains(['#', ',']) {
                line.to_owned()
            } else {
                line.split_whitespace().collect::<Vec<_>>().join(mark)
            }
        };
        text.lines().map(|text| line(text) + "\n").collect::<String>()
    };
    for text in samples() {
        assert_is_the_star(&text);
        assert_is_the_star(text.trim_end());
        assert_is_the_star(&text.to_uppercase());
        assert_is_the_star(&format!("\u{feff}{}", text.replace('\n', " \r\n\r\n")));
        assert_is_the_star(&format!("15 Msun star: density and temperature by radius\n\n{text}# the end\n"));
        for mark in ["\t", ",", ", ", ";"] {
            assert_is_the_star(&separated(&text, mark));
        }
    }
    assert_is_the_star(&short().replace('E', "D"));
    // Empty cells in columns that are not read, and KEPLER's columns in another order.
    assert_is_the_star(&table("note\tr_outer\tT\tX\trho\tv\tye\tZ", |[n, _, r, t, d, v, y, _]| {
        let sometimes = if n == 3.0 { "0.1" } else { "" };
        format!("{sometimes}\t{r:e}\t{t:e}\t{sometimes}\t{d:e}\t{v:e}\t{y}\t{sometimes}")
    }));
    assert_is_the_star(&table(
        "H1  cell Y_e  cell outer radius  cell density  cell temperature  cell outer velocity",
        |[_, _, r, t, d, v, y, _]| format!("0 {y} {r} {d} {t} {v}"),
    ));
    assert_is_the_star(&short().replace("E-1 ", "-001 "));
}

#[test]
fn the_mass_column_tells_centres_from_faces() {
    let text =
        table("12", |[n, m, _, t, d, v, y, centre]| format!("{n} {m:e} {centre:e} {t:e} {d:e} {v:e} {y:e}"));
    let star = Profile::read(text.as_bytes()).unwrap();
    assert!(star.describe().contains("zone centres"));
    assert!(difference(&star.faces, &shells(ZONES).faces) < 1e-12);
    assert_eq!(star.velocity[1][0], rows()[0][7]);
}

#[test]
fn flash_radii_are_points() {
    let row = |zone: u32| {
        let radius = 1e6 * (f64::from(zone) + 0.5);
        let [density, temperature, ye, velocity] = smooth(radius);
        format!("{radius} {ye} {velocity} {} {density}\n", temperature / KELVIN)
    };
    let text = format!(
        "# a star\nnumber of variables = 4\nye\nvelx\ntemp\ndens\n{}",
        (0..100).map(row).collect::<String>()
    );
    let star = Profile::read(text.as_bytes()).unwrap();
    assert!(difference(&[star.mass(), star.outer_radius()], &[shells(50).mass(), 1e8]) < 1e-3);
}

#[test]
fn a_faulty_or_ambiguous_file_is_refused_with_its_cause() {
    let changed = |column: usize, factor: f64| {
        table("12", |mut row| {
            row[column] *= factor;
            row.map(|value| format!("{value:e}")).join(" ")
        })
    };
    let (whole, named) = (short(), plain("r T v ye rho"));
    let mut swapped: Vec<&str> = whole.lines().collect();
    swapped.swap(4, 5);
    let in_km = table("r T ye rho", |[_, _, r, t, d, _, y, _]| format!("{} {t} {y} {d}", r / 1e5));
    let slow = table("r T ye rho v", |[_, _, r, t, d, v, y, _]| format!("{r} {t} {y} {d} {}", v / 1e5));
    let cases = [
        (String::new(), "empty"),
        ("hello\n".to_owned(), "not a stellar profile"),
        ("\u{1f}\u{8b}\u{8}\0 compressed".to_owned(), "not a text file"),
        (whole[3..].to_owned(), "line 1: nothing above"),
        (whole[..whole.len() - 30].to_owned(), "cut off"),
        (whole.replacen("12", "13", 1), "has 13 zones, but it has 12 rows"),
        (named[..named.len() - 3].to_owned(), "line 13: the file seems cut off"),
        (whole.replace('.', ","), "decimal comma"),
        (named.replace(' ', ";").replace('.', ","), "decimal comma"),
        (named.replacen('\n', "\n1e5 #DIV/0! 0 0.4 1e9\n", 1), "line 2: `#DIV/0!`"),
        (named.clone() + "#REF! 1e9 0 0.4 1e5\n", "line 14: `#REF!`"),
        (named.replacen('\n', "\n1e5 n/a n/a n/a 1e9\n", 1), "line 2: the"),
        (swapped.join("\n"), "line 6: the radius"),
        (changed(2, 1e-5), "km or cm"),
        (in_km, "km or cm"),
        (slow, "km/s or cm/s"),
        (changed(3, KELVIN), "kelvin or MeV"),
        (changed(4, -1.0), "line 2: the density in column 5"),
        (changed(4, f64::NAN), "not a number"),
        (changed(4, 3.0), "enclosed mass"),
        (changed(5, 1e4), "slower than light"),
        (changed(6, 100.0), "at most 1"),
        (plain("r T vel_of_gas ye rho"), "name one `velocity`"),
        (plain("r T v[mph] ye rho"), "unit of `v[mph]`"),
        (plain("r T T ye rho"), "two columns"),
        (plain("r T ye rho"), "names 4 columns"),
        (plain("r T[MeV] v ye rho"), "under 1000 MeV"),
    ];
    for (text, cause) in cases {
        assert_refused(&text, cause);
    }
}

#[test]
#[ignore = "needs NURAD_DATA"]
fn real_stars_have_the_masses_that_their_files_state() {
    for (path, format, zones, mass, tolerance) in [
        ("progenitors/short/s15s7b2.short", ".short", 681, 3e34, 1e-9),
        ("progenitors/flash/s15s7b2_short", "FLASH", 681, 3e34, 1e-3),
        ("progenitors/kepler_sukhbold2016_tabbed/s9.0_presn", "KEPLER", 1409, 1.739_553_793_6e34, 1e-9),
        ("progenitors/kepler_sukhbold2016_tabbed/s20.0_presn", "KEPLER", 1122, 3.152_251_110_7e34, 1e-9),
        ("progenitors/kepler_v10201/s15presn", "KEPLER", 1073, 2.143_049_171_7e34, 1e-9),
        ("progenitors/mesa/CC.mod", "MESA saved model", 1894, 9.340_001_3e33, 1e-6),
        ("progenitors/short/poly_n3_rhoc1e10_K4.934833e14.short", ".short", 1542, 2.856e33, 0.01),
        ("reference/chimera_D15_1d/ChimeraBounce.dat", "outer faces", 720, 3.152 * SOLAR_MASS, 0.01),
        ("progenitors/mesa/20Msun_Z0.014_preccsn_Icn.data", "MESA", 542, 3.1353 * SOLAR_MASS, 1e-3),
        (
            "reference/liebendoerfer2005/VX_N13/datafileVX-N13h-096.txt",
            "journal",
            400,
            1.6253 * SOLAR_MASS,
            1e-3,
        ),
    ] {
        let star = real(path);
        assert!(star.describe().contains(format) && star.density.len() == zones, "{}", star.describe());
        assert!(difference(&[star.mass()], &[mass]) < tolerance, "{path}: {:e} g", star.mass());
    }
    let grid: Vec<f64> = (0..=200).map(|face| 5e5 * f64::from(face)).collect();
    let [short, flash] = ["progenitors/short/s15s7b2.short", "progenitors/flash/s15s7b2_short"]
        .map(|path| real(path).onto(&grid));
    assert!(difference(&flash.density, &short.density) < 0.01 && difference(&flash.ye, &short.ye) < 1e-3);
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn a_damaged_file_gives_an_error_or_a_sound_star(
        sample in prop::sample::select(samples()),
        edits in prop::collection::vec((any::<prop::sample::Index>(), prop_oneof![0..3_usize, 0..400_usize], prop::sample::select(vec![
            "", "\n", " ", ",", ";", "#", "-", "0", "e300", "e-300", "é", "[", "\"", "cell ", "wind", "num_zones\n", "nan", "\n3\n",
            "\nnumber of variables = 2\n", "\nByte-by-byte Description\n", "\nr rho\n", "\n0 0 0 0 0 0 0\n", "\n1 2 3\n",
        ])), 1..4),
    ) {
        let mut bytes = sample.into_bytes();
        for (place, length, insertion) in edits {
            let start = place.index(bytes.len() + 1);
            bytes.splice(start..bytes.len().min(start + length), insertion.bytes());
        }
        if let Ok(star) = Profile::read(&bytes) {
            prop_assert!(star.faces.windows(2).all(|ends| ends[0] < ends[1]));
            let mapped = star.onto(&[0.0, 1e5, 3e7, 1e8, 1e9]);
            let is_positive = |values: &[f64]| values.iter().all(|value| value.is_finite() && *value > 0.0);
            // Matter that needs a column which the file lacks refuses the star.
            prop_assert!(is_positive(&mapped.density));
            for (values, absence) in [&mapped.temperature, &mapped.ye].into_iter().zip(&star.omissions.absences) {
                prop_assert!(absence.is_some() || is_positive(values));
            }
            prop_assert!(mapped.velocity.iter().all(|velocity| velocity.is_finite()));
        }
    }
}
