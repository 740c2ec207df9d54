//! Refinement, through the public API. Each true value is a closed form.

mod claims;
mod moments;
#[path = "../programs/precision.rs"]
#[allow(dead_code, reason = "the benchmark takes the slower programs")]
mod programs;
mod structure;
mod tails;
mod traps;

use appl::prelude::*;
use appl::{Bounds, Interval, Invocation};

#[track_caller]
fn refined<A, T>(call: Invocation<A, T>, precision: f64) -> Bounds {
    analyze(call).precision(precision).run().unwrap()
}

/// The interval holds `truth`, but for the rounding of its closed form, and is at most this share of it wide.
#[track_caller]
fn assert_narrow(interval: Interval, truth: f64, share: f64) {
    let slack = 1e-12 * truth.abs();
    assert!(
        interval.lower() <= truth + slack && truth - slack <= interval.upper(),
        "{truth} is not in {interval}"
    );
    assert!(interval.upper() - interval.lower() <= share * truth.abs(), "{interval} is wide");
}

#[track_caller]
fn failure(assertion: impl FnOnce() + std::panic::UnwindSafe) -> String {
    *std::panic::catch_unwind(assertion).expect_err("the assertion passed").downcast().unwrap()
}

/// P[N ≥ count] for a Poisson count N.
fn poisson_tail(rate: f64, count: u32) -> f64 {
    poisson_masses(rate).skip(count as usize).sum()
}

fn poisson_masses(rate: f64) -> impl Iterator<Item = f64> {
    (1..300).scan((-rate).exp(), move |mass, next| {
        Some(std::mem::replace(mass, *mass * rate / f64::from(next)))
    })
}
