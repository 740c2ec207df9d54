//! Loops with a location for each remainder of a counter.

use appl::prelude::*;

use crate::{assert_contains, templates};

/// The remainders form one dense system of equations, whose solution has long fractions.
#[test]
fn a_random_stride_over_many_remainders_is_bounded_at_order_four() {
    #[probabilistic]
    fn strides(n: u32) {
        let mut i = 0u32;
        while i < n {
            if i % 32 == 0 {
                tick!(sample!(0..=3));
            }
            i += sample!(0..=3);
        }
    }
    // The expected visits to each place, by the renewal equation.
    let mut visits = vec![4.0 / 3.0];
    for _ in 1..70 {
        visits.push(visits.iter().rev().take(3).sum::<f64>() / 3.0);
    }
    let truth = 1.5 * visits.iter().step_by(32).sum::<f64>();
    let mean = templates(strides::with(70), 4).mean();
    assert!(mean.upper() - mean.lower() < 0.01, "{mean}");
    assert!(mean.lower() <= truth + 1e-12 && truth - 1e-12 <= mean.upper(), "{mean}");
}

#[test]
fn a_negative_counter_has_the_remainders_of_rust() {
    #[probabilistic]
    fn climb(n: i32) {
        let mut i = -7;
        while i < n {
            if i % 3 == -1 {
                tick!(5);
            }
            if i & 3 == 1 {
                tick!(-2);
            }
            if prob!(0.5) {
                i += 1;
            }
        }
    }
    // Each place is visited twice on average: −7, −4 and −1 cost 5, and −7, −3, 1 and 5 give 2 back.
    assert_contains(templates(climb::with(6), 2).mean(), 2.0 * (3.0 * 5.0 - 4.0 * 2.0));
}
