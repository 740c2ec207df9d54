//! Programs on which a careless proof gives a false bound. Each guards one step of the argument,
//! and states its true moments.

mod adversaries;
mod claims;
mod counts;
mod curved_tests;
mod growth;
mod recursion;
mod remainders;
mod stopping;

use appl::prelude::*;
use appl::{Bounds, Interval, Invocation};

const INFINITE: f64 = f64::INFINITY;

#[track_caller]
fn templates<A, T>(call: Invocation<A, T>, order: usize) -> Bounds {
    analyze(call).method(Method::Templates).order(order).run().unwrap()
}

#[track_caller]
fn assert_contains(interval: Interval, truth: f64) {
    assert!(interval.lower() <= truth && truth <= interval.upper(), "{truth} is not in {interval}");
}

/// The mean is analysed alone, so that no contradiction with a higher moment hides a false one.
#[track_caller]
fn assert_mean<A, T>(call: Invocation<A, T>, truth: f64) {
    assert_contains(templates(call, 1).mean(), truth);
}
