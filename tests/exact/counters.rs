//! Counters that grow without end, but stop mattering.

use appl::prelude::*;

use crate::{check, try_exact};

#[probabilistic]
fn capped_power(form: u8) {
    let mut attempt = 0u32;
    while prob!(1 / 2) {
        let wait = match form {
            0 => 1 << attempt.min(2),
            1 => 2u64.saturating_pow(attempt).min(4),
            2 if attempt < 32 => 2u64.pow(attempt).min(4),
            2 => 4,
            _ => 1 + u64::from(attempt == 1000),
        };
        tick!(wait);
        attempt = attempt.saturating_add(1);
    }
}

#[test]
fn large_counts_share_a_state() {
    // The waits 1, 2, 4, 4, … are paid with probabilities 1/2, 1/4, 1/8, ….
    for form in 0..3 {
        check(capped_power::with(form), "2", "33/2");
    }
}

#[test]
fn a_large_count_that_still_matters_is_declined() {
    let analysis = analyze(capped_power::with(3)).method(Method::Exact).max_states(5000);
    assert!(analysis.run().is_err());
    assert!(try_exact(ticks_its_count::with(), 1).is_err());
}

#[probabilistic]
fn ticks_its_count() {
    let mut attempt = 0u32;
    while prob!(1 / 2) {
        attempt += 1;
        tick!(attempt);
    }
}
