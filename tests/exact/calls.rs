//! Calls, with and without results that matter.

use appl::prelude::*;

use crate::{assert_close, check, exact};

#[probabilistic]
fn tree_height(n: usize) -> u32 {
    if n == 0 {
        return 0;
    }
    let root = sample!(0..n);
    1 + tree_height(root).max(tree_height(n - 1 - root))
}

#[probabilistic]
fn ticked_height(n: usize) {
    tick!(tree_height(n));
}

#[test]
fn calls_are_shared_and_split_by_result() {
    const N: usize = 24;
    // `within[n]` is the probability that a random search tree of n keys is no higher than the level.
    let mut within: Vec<f64> = (0..=N).map(|n| f64::from(n == 0)).collect();
    let mut mean = 0.0;
    for _level in 0..N {
        mean += 1.0 - within[N];
        let split = |n: usize| (0..n).map(|r| within[r] * within[n - 1 - r] / n as f64).sum();
        within = [1.0].into_iter().chain((1..=N).map(split)).collect();
    }
    assert_close(exact(ticked_height::with(N), 2).mean(), mean, 1e-12);
}

#[probabilistic]
fn flips() -> (u64, bool) {
    if prob!(1 / 2) {
        return (0, false);
    }
    let (count, odd) = flips();
    tick!(1);
    (count + 1, !odd)
}

#[probabilistic]
fn rounded_up_to_even() {
    let (_count, odd) = flips();
    if odd {
        tick!(1);
    }
}

#[test]
fn a_cost_is_tracked_jointly_with_the_results_that_are_used() {
    // The cost is 0 with probability 1/2, and otherwise twice a geometric count from 1 with p = 3/4.
    check(rounded_up_to_even::with(), "4/3", "8/3");
}

#[probabilistic]
fn branching(p: f64) {
    tick!(1);
    if prob!(p) {
        branching(p);
        branching(p);
    }
}

#[test]
fn branching_recursion_is_solved_when_it_dies_out() {
    let bounds = exact(branching::with(0.25), 2);
    // With m = 2p offspring, of variance v = 4p(1 − p), these are 1/(1 − m) and v/(1 − m)³.
    assert_eq!([bounds.mean(), bounds.variance()].map(crate::ends), ["2", "6"]);
    for p in [0.5, 0.75] {
        assert_eq!(crate::ends(exact(branching::with(p), 2).mean()), "0..inf");
    }
}

#[probabilistic]
fn wins(x: u32, goal: u32) -> bool {
    if x == 0 || x == goal {
        return x == goal;
    }
    wins(if prob!(1 / 2) { x + 1 } else { x - 1 }, goal)
}

#[probabilistic]
fn prize(x: u32, goal: u32) {
    if wins(x, goal) {
        tick!(1);
    }
}

#[test]
fn a_tail_call_is_a_loop() {
    check(prize::with(50, 200), "1/4", "3/16");
}

#[probabilistic]
fn sometimes_stuck() -> bool {
    if prob!(1 / 2) {
        loop {
            tick!(1);
        }
    }
    prob!(1 / 2)
}

#[probabilistic]
fn after_stuck() {
    if sometimes_stuck() {
        tick!(1);
    }
}

#[test]
fn runs_that_never_return_are_not_forgotten() {
    let mean = exact(after_stuck::with(), 2).mean();
    assert_eq!(mean.upper(), f64::INFINITY);
    assert!(mean.why_no_upper().unwrap().to_string().contains("| loop {"));
}
