//! Polynomial tests of continuous samples that many paths meet. The work on them is bounded, and
//! what is left undecided stays in the enclosure.

use appl::prelude::*;

use crate::{assert_contains, assert_mean, templates};

#[test]
fn one_test_at_many_locations_is_enclosed_once() {
    #[probabilistic]
    fn rounds(n: u32) {
        for i in 0..n {
            if i % 32 == 0 {
                tick!(1);
            }
            let x = sample!(uniform(-1.0, 1.0));
            let y = sample!(uniform(-1.0, 1.0));
            let z = sample!(uniform(-1.0, 1.0));
            if x * x * x + y * y * y + z.powi(5) + x * y * z < 0.0 {
                tick!(1);
            }
        }
    }
    // The polynomial is odd, and the samples are symmetric.
    let mean = templates(rounds::with(64), 1).mean();
    assert!(mean.upper() - mean.lower() < 6.4, "{mean}");
    assert_contains(mean, 2.0 + 64.0 / 2.0);
}

#[test]
fn many_different_tests_share_the_work() {
    #[probabilistic]
    fn rounds(n: u32) {
        for i in 0..n {
            let shift = f64::from(i % 32 + 1);
            let x = sample!(normal(0.0, 1.0));
            let y = sample!(normal(0.0, 1.0));
            let z = sample!(normal(0.0, 1.0));
            if (x + y + z + shift).powi(5) < shift.powi(5)
                || (x - y + shift).powi(5) < shift.powi(5)
            {
                tick!(1);
            }
        }
    }
    // The two sums are symmetric and independent, so one is negative with probability 3/4.
    assert_mean(rounds::with(64), 64.0 * 0.75);
}
