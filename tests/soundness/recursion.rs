//! Calls that may not return, and results that depend on the callee's cost.

use appl::prelude::*;

use crate::{INFINITE, assert_contains, assert_mean, templates};

#[test]
fn a_waiting_caller_does_not_pay_for_an_endless_callee() {
    // The code after a call runs only where x ≥ 1, so its rank may be negative for the other x.
    #[probabilistic]
    fn branch(x: i64) -> i64 {
        tick!(1);
        if x >= 1 && prob!(9 / 10) {
            return 0;
        }
        branch(x) + branch(x)
    }
    #[probabilistic]
    fn start() {
        tick!(branch(sample!(uniform(-1.0, 3.0)).floor() as i64));
    }
    assert_mean(start::with(), INFINITE);
}

#[test]
fn what_follows_a_call_counts_only_if_it_returns() {
    #[probabilistic]
    fn return_if_positive(x: i64) -> i64 {
        if x >= 1 { x } else { return_if_positive(x) + 1 }
    }
    #[probabilistic]
    fn start() {
        let x = sample!(-30..=1);
        tick!(10);
        let result = return_if_positive(x);
        tick!(x);
        assume!(result >= 0);
    }
    assert_mean(start::with(), 10.0 + 1.0 / 32.0);
}

#[test]
fn a_result_is_not_independent_of_the_cost() {
    // A binary tree has one more leaf than it has forks.
    #[probabilistic]
    fn leaves() -> i64 {
        if prob!(2 / 3) {
            return 1;
        }
        tick!(1);
        leaves() + leaves()
    }
    #[probabilistic]
    fn forks_less_leaves() {
        tick!(-leaves());
    }
    let bounds = templates(forks_less_leaves::with(), 2);
    assert_contains(bounds.mean(), -1.0);
    assert_eq!(bounds.variance().upper(), 0.0);
}

#[test]
fn a_result_that_is_scaled_at_each_return() {
    // m = 1/4 + 3/4 · 2m has the solution −1/2, which is not the mean.
    #[probabilistic]
    fn power() -> i64 {
        if prob!(1 / 4) { 1 } else { 2 * power() }
    }
    #[probabilistic]
    fn start() {
        tick!(power());
    }
    assert_mean(start::with(), INFINITE);
}
