//! Samples that are ticked, compared or ignored need not be listed.

use appl::prelude::*;

use crate::{assert_close, check, ends, exact};

#[probabilistic]
fn ticked_through_arithmetic() {
    let x = sample!(normal(0.0, 1.0));
    let y = sample!(exponential(1.0));
    if prob!(1 / 2) {
        tick!(x * x + x * y);
    } else {
        tick!(2 * y);
    }
}

#[probabilistic]
fn jitter() -> f64 {
    sample!(uniform(0.5, 1.5))
}

#[probabilistic]
fn ticked_result() {
    tick!(6.0 * jitter());
}

#[test]
fn continuous_samples_are_kept_as_moments() {
    // The second moments of the branches are 3 + 2 and 8.
    check(ticked_through_arithmetic::with(), "3/2", "17/4");
    check(ticked_result::with(), "6", "3");
}

#[probabilistic]
fn compared() {
    if sample!(0..1u64 << 60) < 1 << 58 || sample!(uniform(0.0, 3.0)) >= 2.0 {
        tick!(1);
    }
}

#[probabilistic]
fn capped_geometric() {
    tick!(sample!(geometric(0.5)).min(2));
}

#[probabilistic]
fn truncated() {
    tick!(sample!(uniform(-1.5, 2.5)) as i64);
}

#[probabilistic]
fn wrapped() {
    let x: i32 = sample!(-1..=2);
    tick!((x as u8).saturating_sub(1));
}

#[test]
fn comparisons_and_casts_split_a_range() {
    check(compared::with(), "1/2", "1/4");
    // 0, 1, 2 with probabilities 1/2, 1/4, 1/4
    check(capped_geometric::with(), "3/4", "11/16");
    // -1, 0, 1, 2 with probabilities 1/8, 1/2, 1/4, 1/8
    check(truncated::with(), "3/8", "47/64");
    // 254, 0, 0, 1
    check(wrapped::with(), "255/4", "193043/16");
}

#[probabilistic]
fn counts_in_the_state() {
    for _ in 0..sample!(binomial(10, 0.3)) + sample!(hypergeometric(10, 7, 5)) {
        tick!(1);
    }
}

#[test]
fn finite_distributions_are_listed() {
    // The variances are 21/10 and 7/12.
    check(counts_in_the_state::with(), "13/2", "161/60");
}

#[probabilistic]
fn with_bystanders() -> f64 {
    let (mut position, mut best) = (0.0, 0.0);
    while prob!(1 / 2) {
        position += sample!(normal(0.0, 1.0));
        if position > best {
            best = position;
        }
        tick!(1);
    }
    best
}

#[test]
fn variables_that_do_not_affect_the_cost_are_dropped() {
    check(with_bystanders::with(), "1", "2");
}

#[probabilistic]
fn until_success(p: f64, cost: f64) {
    while !prob!(p) {
        tick!(cost);
    }
}

#[test]
fn extreme_probabilities_and_costs_stay_exact() {
    check(until_success::with(1.0, 1.0), "0", "0");
    check(until_success::with(1e-12, 1e-9), "999999999999/1000000000", "999999999999/1000000");
    assert_eq!(ends(exact(until_success::with(0.5, -3.0), 2).support()), "inf..0");
}

#[probabilistic]
fn far_from_zero(n: u32) {
    tick!(1e9);
    for i in 1..=n {
        if prob!(1 / (i * i + 1)) {
            tick!(1);
        }
    }
}

#[test]
fn central_moments_survive_rounding_and_cancellation() {
    let mut masses = vec![1.0];
    for p in (1..=400).map(|i| 1.0 / f64::from(i * i + 1)) {
        let stays = masses.iter().map(|mass| mass * (1.0 - p)).chain([0.0]);
        let moves = [0.0].into_iter().chain(masses.iter().map(|mass| mass * p));
        masses = stays.zip(moves).map(|(stays, moves)| stays + moves).collect();
    }
    let about = |centre: f64, k| {
        masses.iter().zip(0..).map(|(p, x)| p * (f64::from(x) - centre).powi(k)).sum()
    };
    let bounds = exact(far_from_zero::with(400), 8);
    assert!(!bounds.mean().is_exact(), "the test is of rounded numbers");
    for k in 2..=8 {
        assert_close(bounds.central(k as usize), about(about(0.0, 1), k), 1e-11);
    }
}

#[probabilistic]
fn decorrelated_jitter(attempts: u32, cap: usize) {
    let mut wait = 10;
    for _ in 0..attempts {
        wait = sample!(10..=3 * wait).min(cap);
        tick!(wait);
    }
}

#[test]
fn ranges_with_one_lower_end_share_their_transitions() {
    const CAP: usize = 400;
    let mut remaining = vec![0.0; CAP + 1];
    for _attempt in 0..8 {
        let total = |wait: usize| wait.min(CAP) as f64 + remaining[wait.min(CAP)];
        let mean =
            |wait: usize| (10..=3 * wait).map(total).sum::<f64>() / (3.0 * wait as f64 - 9.0);
        remaining = (0..=CAP).map(mean).collect();
    }
    // Listed one by one, the transitions would number more than half a million.
    let analysis = analyze(decorrelated_jitter::with(8, CAP)).method(Method::Exact);
    assert_close(analysis.max_states(20_000).run().unwrap().mean(), remaining[10], 1e-12);
}
