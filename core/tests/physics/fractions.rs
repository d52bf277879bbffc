//! Mass fractions and dyes.

use crate::built_in::{dataset, watch, written};
use nurad_core::problem::Problem;

const BLAST: &str =
    "grid={ x1 = { max = 1, zones = 32 }, x2 = { max = 1, zones = 20, ratio = 1.03 } }; time.end=0.3;
    initial={ density = '1 + x2', pressure = 'if(x1 + x2 < 0.7, 30, 1)' }";
/// Three that sum to one, with two dyes among them.
const FRACTIONS: &str = "initial.fractions={ a = 'if(x1 < 0.4, 0.6, 0.1)', dye = 'if(x2 < 0.5, 3, -1)', \
    b = '0.2 + 0.1 * sin(20 * x2)', level = 0.25, c = '0.8 - if(x1 < 0.4, 0.6, 0.1) - 0.1 * sin(20 * x2)' }";

#[test]
fn fractions_are_conserved_and_bounded_keep_their_sum_and_move_no_gas() {
    let start = watch(written(&format!("{BLAST}; {FRACTIONS}; time.end=0")), |_| {});
    let end = watch(written(&format!("{BLAST}; {FRACTIONS}")), |_| {});
    let of = |run, name: &str| dataset(run, &format!("gas/fractions/{name}"));
    let heights = start.model().faces(1).windows(2).map(|ends| ends[1] - ends[0]).collect::<Vec<_>>();
    for name in ["a", "b", "c", "dye", "level"] {
        let total = |run| -> f64 {
            (of(run, name) * dataset(run, "gas/density"))
                .outer_iter()
                .zip(&heights)
                .map(|(row, dy)| row.sum() * dy)
                .sum()
        };
        assert!((total(&end) / total(&start) - 1.0).abs() < 1e-13, "{name}");
        let [low, high] = of(&start, name).fold([9.0f64, -9.0], |[low, high], &x| [low.min(x), high.max(x)]);
        assert!(of(&end, name).iter().all(|x| (low - 1e-12..=high + 1e-12).contains(x)), "{name}");
    }
    assert!((of(&end, "a") - of(&start, "a")).iter().any(|change| change.abs() > 0.4));
    assert!((of(&end, "a") + of(&end, "b") + of(&end, "c")).iter().all(|sum| (sum - 1.0).abs() < 1e-13));
    assert_eq!(dataset(&end, "gas/density"), dataset(&watch(written(BLAST), |_| {}), "gas/density"));
}

#[test]
fn smooth_fractions_converge_faster_than_at_first_order() {
    let error = |zones: usize| {
        let keys = format!(
            "grid.x1={{ max = 1, zones = {zones} }}; boundaries={{ x1_min.gas = 'periodic', x1_max.gas = 'periodic' }};
            initial={{ density = 1, pressure = 1, v1 = 1 }}; initial.fractions={{ a = '0.3 + 0.2 * sin(2 * pi * x1)', \
            b = '0.3 + 0.2 * cos(2 * pi * x1)', c = '0.4 - 0.2 * sin(2 * pi * x1) - 0.2 * cos(2 * pi * x1)' }}"
        );
        let at = |end: f64| {
            dataset(&watch(written(&format!("{keys}; time.end={end}")), |_| {}), "gas/fractions/a")
        };
        (at(1.0) - at(0.0)).mapv(f64::abs).sum() / zones as f64
    };
    let errors = [error(100), error(200)];
    assert!(errors[0] < 3e-3 && errors[0] > 3.0 * errors[1], "{errors:?}");
}

#[test]
fn a_name_that_is_no_word_is_refused() {
    for name in ["\"a/b\"", "\"<x>\"", "\"\""] {
        let text = format!(
            "grid.x1 = {{ max = 1, zones = 4 }}\ntime.end = 1\n[initial]\ndensity = 1\npressure = 1\nfractions.{name} = 1"
        );
        assert!(Problem::parse(&text, &[]).unwrap_err().to_string().contains("needs a name"), "{name}");
    }
}
