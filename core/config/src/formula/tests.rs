use super::*;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn at_three(text: &str) -> f64 {
    text.parse::<Formula>().unwrap().value(&[(Variable::X1, 3.0)])
}

#[test]
fn operators_bind_as_in_mathematics() {
    for (text, value) in [
        ("1 + 2 * x1 - 4 / 2 / 2", 6.0),
        ("-x1^2", -9.0),
        ("2^x1^2", 512.0),
        ("2 ** -1 * x1", 1.5),
        ("1.5D+1 + .5 + 1.", 16.5),
        ("IF(X1 > 1 && x1 <= 3, KM, 0)", 1e5),
        ("x1 < 0 and ln(-x1) > 1", 0.0),
        ("max(1, x1, 2) + min(x1, 5) + mod(-1, x1)", 8.0),
    ] {
        assert_eq!(at_three(text), value, "{text}");
    }
}

#[test]
fn polytropes_match_their_closed_forms() {
    for closed in [
        "lane_emden(1, x1) - sin(x1) / x1",
        "lane_emden(5, x1) - 1 / sqrt(1 + x1^2 / 3)",
        "lane_emden(0, x1)",
    ] {
        assert!(at_three(closed).abs() < 1e-7, "{closed}");
    }
    assert!(at_three("lane_emden(3, 1e300)") == 0.0 && at_three("lane_emden(6, 1e300)").is_nan());
}

#[test]
fn nan_is_not_hidden_by_comparing_it() {
    for text in ["max(sqrt(-x1), 1)", "min(1, ln(-x1))", "if(sqrt(-x1) > 1, 1, 2)"] {
        assert!(at_three(text).is_nan(), "{text}");
    }
}

#[test]
fn mistakes_are_explained() {
    for (text, expected) in [
        ("densty", "did you mean `density`?"),
        ("T^4", "did you mean `temperature`?"),
        ("sqr(2)", "did you mean `sqrt`?"),
        ("10 km", "multiply with `*`"),
        ("1,5", "decimal comma"),
        ("0 < x1 < 1", "do not chain"),
        ("if(1, 2)", "takes 3 arguments"),
        ("(1 + 2", "still open"),
        ("1.0-100", "Fortran"),
        (&"(".repeat(100_000), "too deeply"),
        (&format!("{}1{}", "x1+(".repeat(70), ")".repeat(70)), "too deeply"),
        (&"x1+".repeat(100_000), "over 65536 bytes"),
    ] {
        let message = text.parse::<Formula>().unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1), cases: 2000, failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn no_text_panics(text in r"(x1|t|é|if\(|min\(|sin\(|not|[0-9]|[-+*/^(),.<=!&|eD ]){0,14}") {
        if let Ok(formula) = text.parse::<Formula>() {
            prop_assert!(formula.to_string().parse::<Formula>().is_ok());
            formula.evaluate(&[(Variable::X1, Binding::Each(&[1.0; 3]))], &mut [0.0; 3]);
        }
    }

    #[test]
    fn a_run_of_zones_gives_the_bits_of_each_alone(
        text in "x1|t|2|0\\.7".prop_recursive(6, 40, 3, |term| {
            (term.clone(), "[-+*/^<]", term.clone(), term).prop_flat_map(|(a, sign, b, c)| prop_oneof![
                Just(format!("({a} {sign} {b})")), Just(format!("if({a}, {b}, {c})")), Just(format!("sin({a})")),
            ])
        })
    ) {
        let formula: Formula = text.parse().unwrap();
        let places: Vec<f64> = (0..65).map(|n| 0.1 * f64::from(n)).collect();
        let mut values = vec![0.0; places.len()];
        formula.evaluate(&[(Variable::X1, Binding::Each(&places)), (Variable::Time, Binding::Same(0.3))], &mut values);
        for (place, value) in places.into_iter().zip(values) {
            let alone = formula.value(&[(Variable::X1, place), (Variable::Time, 0.3)]);
            prop_assert!(alone == value || alone.is_nan() && value.is_nan());
        }
    }
}
