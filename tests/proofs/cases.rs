//! Programs whose true moments are in a table.

use appl::prelude::*;

use crate::programs::known::biased_walk;
use crate::tables::{self, Row};
use crate::{assert_exactly, templates};

/// Checks a row's `want`: `exact`, `finite`, `mean` (the mean's upper end is the value) or `sound`.
fn check(row: &Row) {
    let bounds = row.bounds(4);
    let want = row.text("want");
    for (column, interval) in
        [("mean", bounds.mean()), ("variance", bounds.variance()), ("central4", bounds.central(4))]
    {
        let (value, lower, upper) =
            (row.number(column).unwrap(), interval.lower(), interval.upper());
        let slack = if value.is_finite() { 1e-7 * value.abs() } else { 0.0 };
        let place = format!("{} of {}: {interval} against {value}", column, row.name);
        assert!(lower <= value + slack && value - slack <= upper, "{place}");
        match want {
            "exact" => assert!(interval.is_exact(), "{place}"),
            "finite" => assert!(lower.is_finite() && upper.is_finite(), "{place}"),
            "mean" if column == "mean" => assert_eq!(upper, value, "{place}"),
            _ => {}
        }
        for (end, reason) in [(lower, interval.why_no_lower()), (upper, interval.why_no_upper())] {
            assert!(
                end.is_finite() || reason.is_some_and(|reason| reason.span().is_some()),
                "{place} gives no line"
            );
        }
    }
}

#[test]
fn known_moments_are_proven() {
    tables::known().iter().for_each(check);
}

#[test]
fn no_trap_yields_a_false_bound() {
    tables::traps().iter().for_each(check);
}

#[test]
fn the_biased_walk_is_exact_at_order_eight() {
    assert_exactly(templates(biased_walk::with(1), 8).raw(8), 2.8350888907876e20);
}

#[test]
fn a_missing_end_quotes_its_line_and_says_what_was_known() {
    let bounds = analyze(crate::programs::traps::fair_walk::with(1))
        .method(Method::Templates)
        .run()
        .unwrap();
    let reason = bounds.mean().why_no_upper().unwrap().to_string();
    for part in
        ["while x > 0 {", "ends, in a time with finite moments", "known there: x ≥ 0", "help: "]
    {
        assert!(reason.contains(part), "{reason}");
    }
}

#[test]
fn an_overshoot_without_a_bound_still_has_finite_moments() {
    #[probabilistic(requires = horizon > 0.0)]
    fn arrivals(horizon: f64) {
        let mut time = 0.0;
        while time < horizon {
            time += sample!(exponential(2.0));
            tick!(1);
        }
    }
    // One more than a Poisson count with mean 20.
    let bounds = templates(arrivals::with(10.0), 2);
    assert!(bounds.mean().contains(21) && bounds.mean().upper() <= 50.0, "{bounds}");
    assert!(bounds.variance().contains(20) && bounds.variance().upper().is_finite(), "{bounds}");
}

#[test]
fn a_probability_that_the_precondition_bounds_is_not_assumed() {
    #[probabilistic(requires = 0.0 <= p && p <= 1.0)]
    fn coins(n: u32, p: f64) {
        for _ in 0..n {
            if prob!(p) {
                tick!(1);
            }
        }
    }
    let bounds = analyze(coins::program()).run().unwrap();
    assert!(bounds.assumptions().is_empty(), "{bounds}");
    assert_bounds!(|n, p| coins(n, p), mean == n * p, variance == n * p * (1 - p));
}

#[test]
fn a_cast_that_may_wrap_costs_no_bound() {
    #[probabilistic]
    fn drain(mut queue: u32) {
        while queue > 0 {
            queue -= 1;
            queue += sample!(poisson(0.5)) as u32;
            tick!(1);
        }
    }
    // Five branching processes with offspring mean and variance 1/2: each has variance (1/2) / (1/2)³.
    let variance = templates(drain::with(5), 2).variance();
    assert!(variance.lower() >= 19.99 && variance.upper() <= 20.01, "{variance}");
}
