//! Loops that one polynomial over plain contexts does not describe.

use appl::prelude::*;

use crate::{assert_exactly, templates};

#[test]
fn each_phase_of_a_loop_has_its_own_polynomial() {
    #[probabilistic(requires = k <= n)]
    fn warm_up(k: u32, n: u32) {
        for i in 0..n {
            if i < k {
                tick!(1);
            } else if prob!(1 / 2) {
                tick!(10);
            }
        }
    }
    #[probabilistic]
    fn nested(rounds: u32) {
        for _ in 0..rounds {
            for i in 0..100 {
                if i >= 20 && (i >= 50 || prob!(1 / 2)) {
                    tick!(1);
                }
            }
        }
    }
    assert_bounds!(|k, n| warm_up(k, n), mean == k + 5 * (n - k), variance == 25 * (n - k));
    let bounds = templates(nested::with(1000), 2);
    assert_exactly(bounds.mean(), 65_000.0);
    assert_exactly(bounds.variance(), 7_500.0);
}

#[test]
fn a_guard_that_flips_back_is_no_phase() {
    #[probabilistic]
    fn sawtooth() {
        let mut x = 0;
        for _ in 0..300 {
            if x >= 20 {
                tick!(1);
                for _ in 0..20 {
                    x -= 1;
                }
            }
            x += 1;
        }
    }
    let mean = templates(sawtooth::with(), 1).mean();
    assert!(mean.lower() <= 14.0 && 14.0 <= mean.upper(), "{mean}");
}

#[test]
fn each_remainder_of_a_counter_has_its_own_polynomial() {
    #[probabilistic]
    fn flushes(n: u32) {
        for i in 0..n {
            if (i + 1) % 10 == 0 {
                tick!(sample!(exponential(0.5)));
            }
        }
    }
    #[probabilistic]
    fn downward(mut x: i64) {
        while x > -100 {
            tick!(x % 3);
            tick!(x & 1);
            x -= 1;
        }
    }
    // There are ⌊n/10⌋ flushes.
    assert_bounds!(|n| flushes(n), mean <= n / 5, mean >= (n - 9) / 5);
    let mean = templates(downward::with(50), 1).mean();
    let cost: i64 = (-99..=50).map(|x| x % 3 + (x & 1)).sum();
    assert!(mean.contains(cost), "{mean} misses {cost}");
}

#[test]
fn a_smoothed_value_stays_between_its_fixed_points() {
    #[probabilistic(requires = n >= 1)]
    fn smoothed(n: u32) {
        let mut average = 1.0;
        for _ in 0..n {
            average = 0.75 * average + 0.25 * sample!(uniform(0.0, 2.0));
            tick!(average);
        }
    }
    // The mean is n, and what a value in [0, 2] adds to all later rounds is within 3 of its mean.
    assert_bounds!(|n| smoothed(n), mean >= n - 3, mean <= n + 3);
}

#[test]
fn a_product_of_positive_samples_is_positive() {
    #[probabilistic]
    fn compound(n: u32) {
        let mut x = 1.0;
        for _ in 0..n {
            x *= sample!(uniform(0.5, 1.5));
        }
        tick!(x);
    }
    assert_bounds!(|n| compound(n), mean <= 1);
}
