//! The exact engine, through the public API.

mod adversaries;
mod algorithms;
mod calls;
mod limits;
#[path = "../programs/mod.rs"]
mod programs;
mod samples;
mod tails;

use appl::prelude::*;
use appl::{Bounds, Error, Interval, Invocation, Rational};

fn try_exact<A, T>(call: Invocation<A, T>, order: usize) -> Result<Bounds, Error> {
    analyze(call).method(Method::Exact).order(order).run()
}

#[track_caller]
fn exact<A, T>(call: Invocation<A, T>, order: usize) -> Bounds {
    try_exact(call, order).unwrap()
}

/// The ends as exact fractions, such as `1/2..inf`, or the one value that they share.
fn ends(interval: Interval) -> String {
    let show = |end: Option<&Rational>| end.map_or("inf".to_owned(), Rational::to_string);
    let (lower, upper) = (show(interval.exact_lower()), show(interval.exact_upper()));
    if interval.is_exact() { lower } else { format!("{lower}..{upper}") }
}

#[track_caller]
fn check<A, T>(call: Invocation<A, T>, mean: &str, variance: &str) {
    let bounds = exact(call, 2);
    assert_eq!([ends(bounds.mean()), ends(bounds.variance())], [mean, variance]);
}

/// Both ends are within a relative `tolerance` of `expected`.
#[track_caller]
fn assert_close(interval: Interval, expected: f64, tolerance: f64) {
    for end in [interval.lower(), interval.upper()] {
        assert!(
            (end - expected).abs() <= tolerance * expected.abs(),
            "{interval} is not {expected}"
        );
    }
}
