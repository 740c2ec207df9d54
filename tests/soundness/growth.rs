//! Values that grow exponentially, in loops that end soon.
//!
//! Most of these double `x` in each of N rounds, where P[N = n] = (3/4)ⁿ/4. The mean of 2^N is
//! infinite, yet the potential −x/2 meets every local rule.

use appl::prelude::*;

use crate::{INFINITE, assert_contains, assert_mean, templates};

#[test]
fn a_loop_that_adds_to_its_own_next_count() {
    #[probabilistic]
    fn double() {
        let mut x = 1;
        while prob!(3 / 4) {
            let rounds = x;
            for _ in 0..rounds {
                x += 1;
            }
        }
        tick!(x);
    }
    assert_mean(double::with(), INFINITE);
}

#[probabilistic]
fn pour(again: f64) {
    let (mut x, mut y) = (1, 0);
    while prob!(again) {
        while x > 0 {
            x -= 1;
            y += 2;
        }
        while y > 0 {
            y -= 1;
            x += 1;
        }
    }
    tick!(x);
}

#[test]
fn two_loops_that_set_each_others_count() {
    assert_mean(pour::with(0.75), INFINITE);
}

#[test]
fn a_finite_mean_does_not_make_the_second_moment_finite() {
    // E[2^N] = 0.625 / (1 − 0.75), and the terms of E[4^N] grow.
    let bounds = templates(pour::with(0.375), 2);
    assert_contains(bounds.mean(), 2.5);
    assert_contains(bounds.variance(), INFINITE);
}

#[test]
fn a_recursion_that_restarts_from_its_own_total() {
    #[probabilistic]
    fn double(left: i64, total: i64) {
        if left > 0 {
            double(left - 1, total + 2);
        } else if prob!(3 / 4) {
            double(total, 0);
        } else {
            tick!(total);
        }
    }
    assert_mean(double::with(1, 0), INFINITE);
}

#[test]
fn a_copy_of_a_counter_counts_too() {
    #[probabilistic]
    fn double() {
        let (mut x, mut next) = (1, 2);
        while prob!(3 / 4) {
            let mut rounds = x;
            while rounds > 0 {
                x = next;
                next += 1;
                rounds -= 1;
            }
        }
        tick!(x);
    }
    assert_mean(double::with(), INFINITE);
}

#[test]
fn sums_of_two_carried_values() {
    // The Fibonacci numbers grow by 1.618 a round, which is more than 4/3.
    #[probabilistic]
    fn fibonacci() {
        let (mut a, mut b) = (1, 1);
        while prob!(3 / 4) {
            (a, b) = (b, a + b);
        }
        tick!(a);
    }
    assert_mean(fibonacci::with(), INFINITE);
}

#[test]
fn a_sample_that_scales_with_the_state() {
    #[probabilistic]
    fn breed() {
        let mut x = 1;
        while prob!(3 / 4) {
            x += sample!(poisson(x));
        }
        tick!(x);
    }
    assert_mean(breed::with(), INFINITE);
}

#[test]
fn a_result_that_grows_with_the_depth_of_a_recursion() {
    #[probabilistic]
    fn twice(n: i64) -> i64 {
        if n <= 0 { 0 } else { twice(n - 1) + 2 }
    }
    #[probabilistic]
    fn double() {
        let mut x = 1;
        while prob!(3 / 4) {
            x = twice(x);
        }
        tick!(x);
    }
    assert_mean(double::with(), INFINITE);
}

#[test]
fn a_loop_that_doubles_a_result_on_the_way_back() {
    #[probabilistic]
    fn power() -> i64 {
        if prob!(1 / 4) {
            return 1;
        }
        let mut x = power();
        let rounds = x;
        for _ in 0..rounds {
            x += 1;
        }
        x
    }
    #[probabilistic]
    fn double() {
        tick!(power());
    }
    assert_mean(double::with(), INFINITE);
}
