use std::panic::{UnwindSafe, catch_unwind};

use appl::prelude::*;

use crate::{assert_mentions, dice, retry, walk};

const SIDES: u32 = 6;

mod nested {
    use appl::prelude::*;

    #[probabilistic]
    pub fn flips<const N: u32>(p: f64) {
        for _ in 0..N {
            if prob!(p) {
                tick!(1);
            }
        }
    }
}

#[probabilistic]
fn scan(label: &str, keys: &[u8], weight: f64, twice: bool) {
    opaque!(assert!(!label.is_empty()));
    for _ in keys {
        tick!(weight);
        if twice {
            tick!(weight);
        }
    }
}

#[probabilistic]
fn countdown(n: u32, price: u32) {
    if n > 0 {
        tick!(price);
        countdown(n - 1, price);
    }
}

#[track_caller]
fn failure(assertion: impl FnOnce() + UnwindSafe) -> String {
    *catch_unwind(assertion).expect_err("the assertion passed").downcast().unwrap()
}

#[test]
fn the_running_example_is_predictable() {
    assert_bounds!(walk(10.0), mean <= 24, variance <= 248, tail(100) <= 0.05);
    assert_bounds!(|d| walk(d), mean >= 2 * d, variance <= 22 * d + 28);
}

#[test]
fn every_quantity_can_be_claimed() {
    assert_bounds!(
        dice(1, 6),
        mean == 7 / 2,
        variance == 35 / 12,
        std_dev < 1.71,
        raw(2) == 91 / 6,
        central(3) == 0,
        skewness == 0,
        kurtosis == 303 / 175,
        tail(6) == 1 / 6,
        lower_tail(2.5) == 1 / 3,
        deviation(2) <= 1 / 3,
        quantile(0.5) == 3,
    );
}

#[test]
fn claims_are_real_arithmetic_on_rust_values() {
    let (count, chance) = (10_usize, 0.1);
    assert_bounds!(dice(10, SIDES), mean == count * (SIDES + 1) / 2, 30 > variance, mean > -1e-3);
    assert_bounds!(dice(10, SIDES), variance == count * (SIDES.pow(2) - 1) / 12, mean < 1 << 40);
    assert_bounds!(nested::flips::<3>(chance), mean == 0.3, mean == 3 * chance, mean == 0.1 + 0.2);
    assert_bounds!(dice(1, 6), mean > (7 / 2) as f64, order = 3, method = Method::Exact);
    assert_bounds!(scan("keys", vec![0; 5], 0.5, true), mean == 5);
    let keys = vec![0; count];
    assert_bounds!(scan("keys", &keys, chance, false), mean == 1, variance == 0);
}

#[test]
fn the_closure_form_takes_fixed_and_compound_arguments() {
    assert_bounds!(|n| dice(n, SIDES), mean == 3.5 * n, variance == 35 / 12 * n);
    assert_bounds!(|half| dice(2 * half + 1, 2), mean == 3 * half + 1.5);
    assert_bounds!(|n| dice(n - 1, 3), mean == 2 * n - 2);
    assert_bounds!(|n: u32| walk(n as f64 + 1.0), mean <= 2 * n + 6);
    assert_bounds!(|v| scan("keys", v, 0.5, true), mean == v.len());
    assert_bounds!(|n| countdown(n, 3), mean == 3 * n);
    assert_bounds!(|price, n| countdown(n, price), mean == n * price);
}

#[test]
fn a_failure_tells_false_from_not_proven() {
    let text = failure(|| assert_bounds!(dice(2, 6), mean <= 7, variance < 5, tail(12) <= 0.01));
    assert_mentions(
        text,
        &[
            "failed for `dice(2, 6)`",
            "ok          mean <= 7",
            "false       variance < 5",
            "best proven bound: variance = 35/6 ≈ 5.833333",
            "false       tail(12) <= 0.01",
        ],
    );
    // The true mean is near 21.3, which the templates only enclose.
    let text = failure(|| assert_bounds!(walk(10.0), mean <= 21.4));
    assert_mentions(text, &["not proven  mean <= 21.4", "best proven bound: mean in [2"]);
}

#[test]
fn the_closure_form_is_about_every_argument() {
    let text = failure(|| assert_bounds!(|n| dice(n, 6), mean <= 3 * n + 1_000_000));
    assert_mentions(text, &["`|n| dice(n, 6)`", "mean <= 3 * n + 1_000_000", "best proven bound"]);
}

#[test]
fn the_tutorial_quotes_the_real_failure() {
    let text = failure(|| assert_bounds!(retry(10, 5_000), mean <= 20, tail(2_000) <= 0.001));
    assert_mentions(include_str!("../../docs/tutorial.md"), &[&text]);
}

#[test]
fn bad_input_fails_the_assertion() {
    assert_mentions(
        failure(|| assert_bounds!(walk(-1.0), mean <= 1)),
        &["pre-condition", "d = -1"],
    );
    assert_mentions(
        failure(|| assert_bounds!(dice(1, 6), mean <= f64::NAN)),
        &["NaN is not a finite"],
    );
    assert_mentions(failure(|| assert_bounds!(dice(1, 6), mean <= 1 / 0)), &["division by zero"]);
    assert_mentions(
        failure(|| assert_bounds!(dice(1, 6), quantile(99) <= 6)),
        &["level must be in"],
    );
    assert_mentions(failure(|| assert_bounds!(dice(1, 6), raw(17) >= 0)), &["limit of 16"]);
    assert_mentions(failure(|| assert_bounds!(|n| dice(n), mean >= 0)), &["number of arguments"]);
    assert_mentions(failure(|| assert_bounds!(|n| dice(n, 0.5), mean >= 0)), &["not an integer"]);
    assert_mentions(
        failure(|| assert_bounds!(|n: u8| walk(n), mean >= 0)),
        &["convert it with `as`"],
    );
}
