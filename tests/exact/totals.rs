//! Samples that cross calls, and totals that are paid for before they are ticked.

use appl::prelude::*;

use crate::{check, ends, exact, try_exact};

#[probabilistic(requires = factor >= 0.0)]
fn scaled(wait: f64, factor: f64) -> f64 {
    wait * factor
}

#[probabilistic]
fn next_wait(base: f64) -> (f64, f64) {
    (base + scaled(base, sample!(uniform(0.0, 1.0))), (2.0 * base).min(4.0))
}

#[probabilistic]
fn waits(first: f64) -> f64 {
    let (mut total, mut base) = (0.0, first);
    for _ in 0..4 {
        let (wait, next) = next_wait(base);
        (total, base) = (total + wait, next);
    }
    total
}

#[probabilistic]
fn twice_the_waits() {
    tick!(waits(1.0) * 2.0);
}

#[probabilistic]
fn scaled_by_a_negative() {
    tick!(waits(1.0) + scaled(sample!(uniform(0.0, 1.0)), -1.0));
}

#[test]
fn a_continuous_total_crosses_calls_and_loops() {
    // The bases are 1, 2, 4 and 4.
    check(twice_the_waits::with(), "33", "37/3");
    let error = try_exact(scaled_by_a_negative::with(), 1).unwrap_err().to_string();
    assert!(error.contains("`scaled` outside its pre-condition"), "{error}");
}

#[probabilistic]
fn total_used(form: u8) {
    let mut total = 0.0;
    while prob!(1 / 2) {
        total += sample!(uniform(0.0, 2.0));
    }
    match form {
        0 => tick!(total),
        1 => tick!(total * total),
        _ => {}
    }
}

#[probabilistic]
fn balance() {
    let (mut left, mut rounds) = (100.0, 0u64);
    while prob!(1 / 2) {
        left -= sample!(exponential(1.0));
        rounds += 1;
    }
    tick!(100.0 - left + 2.0 * rounds as f64);
}

#[test]
fn a_total_needs_one_weight_on_all_paths() {
    // The count has mean 1 and variance 2, and each round costs 2 more than an exponential sample.
    check(balance::with(), "3", "19");
    for form in 0..3 {
        assert!(try_exact(total_used::with(form), 1).is_err());
    }
}

#[probabilistic]
fn never_ticked() {
    let mut total = 0.0;
    let is_stuck = prob!(1 / 2);
    while is_stuck || prob!(1 / 2) {
        total -= sample!(uniform(1.0, 2.0));
    }
    tick!(total + 5.0);
}

#[test]
fn a_run_that_never_ends_pays_for_no_total() {
    assert!(try_exact(never_ticked::with(), 1).is_err());
}

#[probabilistic]
fn saturating(step: u32) {
    let mut total = 0u32;
    for _ in 0..3 {
        total = total.saturating_add(sample!(0..=step));
    }
    tick!(total);
}

#[test]
fn a_total_must_stay_below_its_ceiling() {
    assert_eq!(ends(exact(saturating::with(1_400_000_000), 1).mean()), "2100000000");
    assert!(try_exact(saturating::with(1_500_000_000), 1).is_err());
}

#[probabilistic]
fn checked() {
    let mut total = 0.0;
    while prob!(1 / 2) {
        total += sample!(uniform(0.0, 2.0));
        assume!(total < 1e30);
    }
    tick!(total);
}

#[test]
fn a_condition_on_a_total_is_listed() {
    check(checked::with(), "1", "7/3");
    let bounds = exact(checked::with(), 1);
    assert!(matches!(bounds.assumptions(), [only] if only.to_string().contains("total < 1e30")));
}

#[probabilistic]
fn nested_uniforms() {
    tick!(sample!(uniform(0.0, sample!(uniform(0.0, 1.0)))));
}

#[test]
fn a_sample_may_scale_another() {
    check(nested_uniforms::with(), "1/4", "7/144");
}
