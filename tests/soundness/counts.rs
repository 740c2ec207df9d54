//! Tests of a count with many values, whose weights are long fractions.

use appl::prelude::*;

use crate::templates;

#[track_caller]
fn assert_half(mean: appl::Interval) {
    assert!(mean.lower() == 0.5 && mean.upper() == 0.5, "{mean}");
}

/// Each count is symmetric about a point between two of its values.
#[test]
fn a_majority_of_many_has_probability_one_half() {
    #[probabilistic]
    fn of_coins() {
        if sample!(binomial(201, 0.5)) > 100 {
            tick!(1);
        }
    }
    #[probabilistic]
    fn of_an_urn() {
        if sample!(hypergeometric(1000, 500, 201)) > 100 {
            tick!(1);
        }
    }
    assert_half(templates(of_coins::with(), 1).mean());
    assert_half(templates(of_an_urn::with(), 1).mean());
}

#[test]
fn weights_with_very_long_fractions_are_not_summed() {
    #[probabilistic]
    fn some_coin() {
        if sample!(binomial(250, 1e-300)) >= 1 {
            tick!(1);
        }
    }
    #[probabilistic]
    fn few_arrivals() {
        if sample!(poisson(1e-300)) >= 250 {
            tick!(1e300);
        }
    }
    // The first mean lies just below 250 · 1e-300, and the second below every positive float.
    let mean = templates(some_coin::with(), 2).mean();
    assert!(mean.lower() <= 2.5e-298 && 2.499_999e-298 <= mean.upper(), "{mean}");
    let mean = templates(few_arrivals::with(), 2).mean();
    assert!(mean.lower() <= 0.0 && 0.0 < mean.upper(), "{mean}");
}
