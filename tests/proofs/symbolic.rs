//! Bounds as formulas, and claims for all arguments.

use std::panic::catch_unwind;

use appl::prelude::*;

use crate::assert_exactly;
use crate::programs::absynth::condand;
use crate::programs::known::*;

fn printed(program: appl::Program, order: usize) -> String {
    analyze(program).order(order).run().unwrap().to_string()
}

/// The message with which an assertion fails.
fn failure(assertion: fn()) -> String {
    *catch_unwind(assertion).unwrap_err().downcast().unwrap()
}

#[test]
fn the_walk_has_the_papers_polynomials() {
    assert_bounds!(|d| walk(d), mean >= 2 * d, mean <= 2 * d + 4, variance <= 22 * d + 28);
    assert_bounds!(|d| walk(d), raw(2) >= 4 * d * d + 6 * d - 4, raw(2) <= 4 * d * d + 22 * d + 28);
    let text = printed(walk::program(), 2);
    for formula in ["in [2·d, 2·d + 4]", "≤ 22·d + 28", "(√(6·d + 12) + 2)²"] {
        assert!(text.contains(formula), "{text}");
    }
}

#[test]
fn the_recursive_walk_has_the_loops_polynomials() {
    assert_eq!(
        printed(walk_recursive::program(), 4).replace("walk_recursive", "walk"),
        printed(walk::program(), 4)
    );
}

#[test]
fn an_exact_variance_prints_as_one_formula() {
    let text = printed(biased_walk::program(), 2);
    assert!(text.contains("variance     = 1920·x\n") && !text.contains("where"), "{text}");
}

#[test]
fn a_function_without_a_precondition_has_pieces() {
    let bounds = analyze(two_countdowns::program()).run().unwrap();
    for (a, b) in [(5.0_f64, 3.0_f64), (-7.0, 3.0), (5.0, -1.0), (0.0, 0.0)] {
        let at = bounds.at(&[a, b]).unwrap();
        assert_exactly(at.mean(), 2.0 * a.max(0.0) + 8.0 * b.max(0.0));
        assert_exactly(at.variance(), 2.0 * a.max(0.0) + 48.0 * b.max(0.0));
    }
    assert!(
        bounds.to_string().contains("where a ≤ 0 and b ≥ 1:\n  mean         = 8·b"),
        "{bounds}"
    );
    assert_bounds!(|a, b| two_countdowns(a, b), mean == 2 * a.max(0) + 8 * b.max(0));
}

#[test]
fn arguments_outside_the_precondition_are_an_error() {
    let bounds = analyze(gamblers_ruin::program()).run().unwrap();
    for arguments in [&[11.0, 10.0][..], &[0.5, 10.0], &[f64::NAN, 10.0], &[3.0]] {
        assert!(bounds.at(arguments).is_err(), "{arguments:?}");
    }
}

#[test]
fn a_race_is_bounded_by_either_counter() {
    assert_bounds!(|n, m| condand(n, m), mean <= 2 * n, mean <= 2 * m);
}

#[test]
fn claims_may_have_another_shape_than_the_bound() {
    assert_bounds!(
        |d| walk(d),
        mean <= d * d + 5.5,
        variance <= 7 * d + 50,
        variance >= 5 * d - 30
    );
    assert_bounds!(
        |d| walk(d),
        tail(4 * d + 40) <= 0.1,
        std_dev <= d + 6,
        central(4) <= 400 * d * d + 200_000
    );
}

#[test]
fn a_claim_that_fails_only_far_away_is_false() {
    let message = failure(|| assert_bounds!(|x| biased_walk(x), mean <= 19.9999 * x + 50));
    assert!(
        message.contains("false") && message.contains("20·x") && message.contains("fails at x = "),
        "{message}"
    );
}

#[test]
fn a_claim_that_fails_in_a_narrow_window_is_not_proven() {
    // 20·x ≤ (x − 500)² + 20·x − 1 everywhere but at 500.
    let message =
        failure(|| assert_bounds!(|x| biased_walk(x), mean <= (x - 500) * (x - 500) + 20 * x - 1));
    assert!(message.contains("fails at x = 500"), "{message}");
}

#[test]
fn a_true_claim_beyond_the_bounds_is_not_called_false() {
    let message = failure(|| assert_bounds!(|d| walk(d), mean <= 2 * d + 3));
    assert!(message.contains("not proven") && message.contains("2·d + 4"), "{message}");
}

#[test]
fn a_derivation_annotates_each_statement() {
    let bounds = analyze(walk_recursive::program()).order(1).run().unwrap();
    let text = bounds.derivation();
    // The potentials of the paper's annotated running example.
    for part in [
        "func walk_from(x, d)",
        "⟨1, [2·d − 2·x, 2·d − 2·x + 4]⟩",
        "⟨1, 1⟩ }\n    tick(1)",
        "optional stopping",
    ] {
        assert!(text.contains(part), "{part} is not in\n{text}");
    }
}
