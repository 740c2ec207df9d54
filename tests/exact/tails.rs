//! Tails and quantiles read off the cost's distribution.

use appl::prelude::*;

use crate::exact;
use crate::programs::algorithms::*;

/// The probability of each total wait of `backoff_with_jitter(8, 3000)`, by plain summation.
fn backoff_masses() -> Vec<f64> {
    let mut masses = vec![0.0; 9102];
    let mut waiting = vec![1.0];
    for window in [100, 200, 400, 800, 1600, 3000, 3000, 3000] {
        masses.iter_mut().zip(&waiting).for_each(|(mass, waiting)| *mass += 0.4 * waiting);
        let mut running = 0.0;
        let at = |total: Option<usize>| total.and_then(|total| waiting.get(total)).unwrap_or(&0.0);
        let spread = |total: usize| {
            running += at(Some(total)) - at(total.checked_sub(window + 1));
            0.6 * running / (window + 1) as f64
        };
        waiting = (0..waiting.len() + window).map(spread).collect();
    }
    waiting.iter_mut().zip(masses).for_each(|(failed, succeeded)| *failed += succeeded);
    waiting
}

#[test]
fn backoff_has_its_true_tails_and_quantile() {
    let masses = backoff_masses();
    let tail = |a: usize| masses[a..].iter().sum::<f64>();
    let bounds = analyze(backoff_with_jitter::with(8, 3000)).run().unwrap();
    for a in [1000, 4000, 8000] {
        assert!((bounds.tail(a) / tail(a) - 1.0).abs() < 1e-9, "at {a}");
        assert!((bounds.lower_tail(a) + tail(a + 1) - 1.0).abs() < 1e-9, "at {a}");
    }
    let quantile = (0..).find(|&a| tail(a + 1) <= 0.01).unwrap();
    assert_eq!(bounds.quantile(0.99), quantile as f64);
}

#[test]
fn an_unbounded_cost_is_followed_far_enough() {
    // By inclusion and exclusion over the coupons still missing after 149 draws.
    let mut ways = -1.0;
    let missing = (1..20).map(|k| {
        ways *= -f64::from(21 - k) / f64::from(k);
        ways * (1.0 - f64::from(k) / 20.0).powi(149)
    });
    let expected: f64 = missing.sum();
    assert!((exact(coupon_collector::with(20), 2).tail(150) / expected - 1.0).abs() < 1e-9);
}

#[test]
fn recursion_convolves() {
    // The worst case takes an extreme pivot every time: 2ⁿ⁻¹ of the n! orders.
    let bounds = exact(quicksort_comparisons::with(10), 2);
    assert!((bounds.tail(45) / (512.0 / 3_628_800.0) - 1.0).abs() < 1e-9);
    assert_eq!(bounds.tail(46), 0.0);
}

#[probabilistic]
fn failures(cost: i64) {
    while prob!(0.1) {
        tick!(cost);
    }
}

#[test]
fn a_level_that_is_met_exactly_is_met() {
    assert_eq!(exact(failures::with(1), 2).quantile(0.99), 1.0);
    assert!((exact(failures::with(-1), 2).lower_tail(-3) - 1e-3).abs() < 1e-15);
}

#[probabilistic]
fn two_waits() {
    tick!(sample!(uniform(0.0, 1.0)) + sample!(uniform(0.0, 1.0)));
}

#[probabilistic]
fn two_waits_in_nanoseconds() {
    tick!((sample!(0..=1_000_000_000) + sample!(0..=1_000_000_000)) / 1e9);
}

#[test]
fn fine_samples_are_rounded_outward() {
    for bounds in [exact(two_waits::with(), 2), exact(two_waits_in_nanoseconds::with(), 2)] {
        for tail in [bounds.tail(1.5), bounds.lower_tail(0.5)] {
            assert!((0.125..0.128).contains(&tail), "{tail}");
        }
    }
}
