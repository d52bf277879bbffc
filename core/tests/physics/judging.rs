//! `verify` fails what is wrong.

use crate::built_in::problem;
use nurad_core::Inputs;
use nurad_verify::{self as verify, Outcome, Standing, VerifyError};

/// Judges gas at rest, whose density is 1 + x1 on (0, 1), by one check.
fn judge(check: &str) -> Result<Outcome, VerifyError> {
    let overrides = format!(
        "grid.x1={{ max = 1, zones = 10, ratio = 1.2 }}; initial={{ density = '1 + x1', pressure = 1 }};
         time={{ end = 0.1, step = 0.01 }}; exact={{ checks.density = {{ {check} }} }}"
    );
    Ok(verify::run(&problem("sod", &overrides), &Inputs::default())?.remove(0))
}

#[test]
fn each_measure_gives_the_error_worked_out_by_hand() {
    for (check, expected) in [
        ("value = 'initial'", 0.0),
        ("value = '2 + 2 * x1', norm = 'l2'", 0.5),
        ("value = '1.3 + x1', scale = 3", 0.1),
        ("value = 'x1 + 1 + (x1 > 0.5)', where = 'x1 < 0.5'", 0.0),
        ("value = '1.1 + x1 - t', scale = 1, norm = 'max', measure = 'worst'", 0.09),
        ("value = '1.05 + x1 - t', scale = 1, measure = 'excess'", 0.05),
        ("history = 'time', value = 0.2, measure = 'peak'", 0.5),
        ("history = 'time', value = 0.05, measure = 'arrival', level = 0.055", 0.1),
    ] {
        let outcome = judge(&format!("{check}, bound = 0.01")).unwrap();
        assert!((outcome.error - expected).abs() < 1e-12, "{check}: {}", outcome.error);
        assert_eq!(outcome.passed(), expected < 0.01);
    }
}

#[test]
fn nan_a_missed_arrival_and_a_low_order_all_fail() {
    for check in [
        "value = 'sqrt(x1 - 0.5)'",
        "value = 'sqrt(x1 - 0.5)', norm = 'max'",
        "value = 'sqrt(t - 0.05)', measure = 'worst'",
        "value = 1, measure = 'arrival', level = 5",
        "value = 1, order = 1",
    ] {
        assert!(!judge(&format!("{check}, bound = 1e9")).unwrap().passed(), "{check}");
    }
}

#[test]
fn a_check_that_cannot_be_made_is_an_error() {
    for (check, expected) in [
        ("where = 'x1 > 2'", "holds at no point"),
        ("history = 'mas'", "did you mean `mass`?"),
        ("field = 'radiation'", "has no radiation"),
    ] {
        let message = judge(&format!("{check}, value = 1, bound = 1")).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn a_known_miss_fails_when_it_passes_or_gets_worse() {
    // The error is 0.1 on any grid, so its order is 0.
    let off = "value = '1.1 + x1', scale = 1";
    for (check, expected) in [
        (format!("{off}, bound = 0.01"), Standing::KnownMiss),
        (format!("{off}, bound = 0.01, missed_error = 0.096"), Standing::KnownMiss),
        (format!("{off}, bound = 0.01, missed_error = 0.095"), Standing::Worse),
        (format!("{off}, bound = 0.2, missed_error = 0.3"), Standing::NoLongerMisses),
        (format!("{off}, bound = 0.2, order = 1"), Standing::KnownMiss),
        (format!("{off}, bound = 0.2, order = 1, missed_order = 0.04"), Standing::KnownMiss),
        (format!("{off}, bound = 0.2, order = 1, missed_order = 0.06"), Standing::Worse),
        (format!("{off}, bound = 0.01, order = 1, missed_order = 0"), Standing::Worse),
        (format!("{off}, bound = 0.01, order = 1, missed_error = 0.1"), Standing::Worse),
        (
            format!("{off}, bound = 0.01, order = 1, missed_error = 0.1, missed_order = 0"),
            Standing::KnownMiss,
        ),
        ("value = 'sqrt(x1 - 0.5)', bound = 0.01".into(), Standing::Worse),
        // Only the finer grid has a zone where this is not a number.
        ("value = 'sqrt(x1 - 0.015)', bound = 0.01, order = 1".into(), Standing::Worse),
    ] {
        assert_eq!(judge(&format!("{check}, miss = 'why'")).unwrap().standing(), expected, "{check}");
    }
}

#[test]
fn an_error_that_grows_under_refinement_has_a_negative_order() {
    // The first zone's centre, where the error is largest, moves towards the pole of 1 / x1.
    let outcome =
        judge("value = '1 + x1 + 1 / x1', norm = 'max', scale = 1, bound = 1e9, order = 0").unwrap();
    assert!((outcome.order.unwrap() + 1.0).abs() < 0.1 && !outcome.passed(), "{:?}", outcome.order);
}
