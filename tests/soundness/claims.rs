//! Claims for all arguments that are false for only a few.

use appl::prelude::*;

#[probabilistic]
fn count(n: u32) {
    for _ in 0..n {
        tick!(1);
    }
}

#[test]
#[should_panic(expected = "it fails at x = 0")]
fn one_real_argument_is_enough() {
    #[probabilistic]
    fn spike(x: f64) {
        if x == 0.0 {
            tick!(100);
        }
    }
    assert_bounds!(|x| spike(x), mean <= 0);
}

#[test]
#[should_panic(expected = "it fails at n = 0")]
fn a_strict_bound_excludes_equality() {
    assert_bounds!(|n| count(n), mean > 0);
}

#[test]
#[should_panic(expected = "a quantile's level must be in (0, 1]")]
fn there_is_no_quantile_at_level_zero() {
    assert_bounds!(|n| count(n), quantile(0) <= -5);
}
