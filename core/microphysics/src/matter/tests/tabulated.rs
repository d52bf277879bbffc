use std::collections::BTreeMap;

use super::*;
use crate::matter::{Hybrid, TableArray, TableError, Tabulated};

type Datasets = BTreeMap<&'static str, TableArray>;
const POINTS: [usize; 3] = [12, 20, 3];

fn small() -> Datasets {
    Tabulated::export(&*STANDARD, POINTS).unwrap().into_iter().collect()
}

fn load(mut datasets: Datasets) -> Result<Tabulated, TableError> {
    Tabulated::new(|name| Ok(datasets.remove(name)))
}

fn edited(name: &'static str, edit: impl FnOnce(&mut Vec<f64>)) -> Datasets {
    let mut datasets = small();
    let mut values = datasets[name].values().collect();
    edit(&mut values);
    datasets.insert(name, TableArray::new(datasets[name].shape(), values));
    datasets
}

#[test]
fn a_full_table_reproduces_its_source() {
    let table = load(Tabulated::export(&*STANDARD, [290, 154, 60]).unwrap().into_iter().collect()).unwrap();
    assert_eq!(table.warnings(), [""; 0]);
    let mut errors = [0.0; 4];
    for at in scattered([[1e6, 1e15], [0.3, 50.0], [0.05, 0.5]], 2000) {
        let (source, read) = (state(&*STANDARD, at), state(&table, at));
        let (source_parts, parts) = (composition(&*STANDARD, at), composition(&table, at));
        errors[0] += (read.pressure / source.pressure - 1.0).abs();
        errors[1] += (read.energy - source.energy).abs() / (source.energy.abs() + SPECIFIC);
        errors[2] += (read.potential - source.potential).abs() / (source.potential.abs() + at[1]);
        errors[3] +=
            (parts.nuclei - source_parts.nuclei).abs() + (parts.protons - source_parts.protons).abs();
        assert_derivatives(&table, at);
    }
    assert!(errors.iter().all(|sum| sum / 2000.0 < 0.005), "{errors:?}");
}

#[test]
fn exported_sound_speed_and_potentials_are_those_of_an_ideal_gas_where_it_is_one() {
    let datasets: Datasets = Tabulated::export(&*STANDARD, [15, 11, 2]).unwrap().into_iter().collect();
    let value = |name: &str, index: usize| datasets[name].values().nth(index).unwrap();
    // Neutron-rich gas at 1.7e10 g/cm³ and 7.4 MeV; then light alone.
    let (nucleons, light) = (7 * 15 + 9, 10 * 15);
    let (density, temperature) = (pow(10.0, value("logrho", 9)), pow(10.0, value("logtemp", 7)));
    let quantum = pow(939.565 * temperature / (std::f64::consts::TAU * 197.327 * 197.327), 1.5) * 1e39;
    let ideal = temperature * crate::math::ln(0.99 * density / ATOMIC_MASS / (2.0 * quantum));
    assert_near("mu_n", value("mu_n", nucleons), ideal, 0.1);
    assert_near("gamma", value("gamma", light), 4.0 / 3.0, 1e-3);
}

#[test]
fn falling_and_flat_energies_are_bridged_and_reported() {
    let row = POINTS[0];
    let table = load(edited("logenergy", |values| {
        values[5 * row + 3] += 0.5;
        values[12 * row + 4] -= 3.0;
        values[19 * row + 5] = values[16 * row + 5];
        (1..9).for_each(|k| values[k * row + 11] = values[11]);
        (1..20).for_each(|k| values[k * row + 10] = values[10]);
    }))
    .unwrap();
    assert!(table.warnings()[0].contains("does not rise"), "{:?}", table.warnings());
    let domain = table.domain();
    for density in geometric(domain.density, 23) {
        let states: Vec<_> =
            geometric(domain.temperature, 77).map(|t| state(&table, [density, t, 0.01])).collect();
        assert!(states.windows(2).all(|pair| pair[1].energy > pair[0].energy), "{density:e}");
        assert!(states.iter().all(|state| state.energy_by_temperature > 0.0));
    }
    // A lone spike costs its neighbours nothing.
    let beside = [
        geometric(domain.density, 12).nth(3).unwrap(),
        geometric(domain.temperature, 20).nth(6).unwrap(),
        0.01,
    ];
    assert_near("neighbour", state(&table, beside).energy / state(&*STANDARD, beside).energy, 1.0, 1e-9);
}

#[test]
fn gaps_in_minor_fields_are_filled_and_reported() {
    for name in ["entropy", "mu_e", "muhat", "Xp", "Xh", "Abar"] {
        let table =
            load(edited(name, |values| values.iter_mut().step_by(7).for_each(|value| *value = f64::NAN)))
                .unwrap();
        assert!(table.warnings()[0].starts_with(&format!("`{name}` is not a number at 103 points")));
        for at in scattered([[10.0, 3e15], [0.002, 250.0], [0.01, 0.6]], 200) {
            let text = format!("{:?}", (state(&table, at), composition(&table, at)));
            assert!(!text.contains("NaN"), "{text}");
        }
    }
}

#[test]
fn falling_pressure_and_sound_faster_than_light_are_reported_with_their_place() {
    assert_eq!(load(small()).unwrap().warnings(), [""; 0]);
    let dipping = load(edited("logpress", |values| values[1] = values[0] - 0.01)).unwrap();
    let [warning] = dipping.warnings() else { panic!("{:?}", dipping.warnings()) };
    assert!(
        warning.contains("falls with density at 1 point, starting from 1.000e1 g/cm³, 2.000e-3 MeV"),
        "{warning}"
    );

    let stiff = load(edited("logpress", |values| values[POINTS[0] - 1] += 3.0)).unwrap();
    let [warning] = stiff.warnings() else { panic!("{:?}", stiff.warnings()) };
    assert!(
        warning.contains("faster than light") && warning.contains("e14 g/cm³, 2.000e-3 MeV"),
        "{warning}"
    );
}

#[test]
fn bad_tables_are_explained() {
    let without = |name| {
        let mut datasets = small();
        datasets.remove(name);
        datasets
    };
    let mut transposed = small();
    transposed.insert("logpress", TableArray::new(&POINTS, transposed["logpress"].values()));
    for (datasets, cause) in [
        (without("muhat"), "no dataset `muhat`"),
        (transposed, "`logpress` has shape [12, 20, 3]"),
        (edited("pointsye", |values| values[0] = 66.0), "`pointsye` says 66 points, but `ye` has 3"),
        (edited("logrho", |values| values.swap(3, 4)), "`logrho` must rise"),
        (
            edited("logtemp", |values| values.iter_mut().for_each(|value| *value += 10.06)),
            "temperature in MeV",
        ),
        (
            edited("logpress", |values| values[0] = f64::NAN),
            "NaN at 1.000e1 g/cm³, 2.000e-3 MeV and Ye = 0.010",
        ),
        (edited("logenergy", |values| values.reverse()), "lower at the highest temperature"),
        (edited("logenergy", |values| values.truncate(5)), "but 5 values"),
        (edited("energy_shift", |values| values[0] = f64::INFINITY), "`energy_shift` is inf"),
        (
            edited("Xn", |values| values.iter_mut().for_each(|value| *value *= 100.0)),
            "should be a mass fraction",
        ),
        (edited("mu_e", |values| values.fill(f64::NAN)), "`mu_e` is not a number at any temperature"),
    ] {
        let message = load(datasets).err().expect(cause).to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn states_past_a_tables_edges_do_not_panic_and_edges_are_exact() {
    let table = load(small()).unwrap();
    for wild in [f64::NAN, -1.0, 0.0, 1e300, f64::INFINITY] {
        assert!(state(&table, [wild; 3]).pressure > 0.0 && composition(&table, [wild; 3]).mass_number >= 1.0);
    }
    for corner in [[10.0, 0.002, 0.01], [3e15, 250.0, 0.6]] {
        assert_near(corner, state(&table, corner).pressure / state(&*STANDARD, corner).pressure, 1.0, 1e-10);
    }
}

#[test]
fn impossible_exports_are_refused() {
    assert!(Tabulated::export(&Hybrid::new(5e14, 1.3, 2.4, 1.5, 2e14), POINTS).is_err());
    for points in [[1, 5, 5], [usize::MAX; 3]] {
        assert!(Tabulated::export(&*STANDARD, points).is_err());
    }
}
