//! Programs that are in reach only because refinement sees how their variables move.

use appl::prelude::*;

use crate::{assert_narrow, refined};

#[test]
fn time_spent_under_a_deadline_is_not_held_twice() {
    #[probabilistic]
    fn until(deadline: f64) {
        let mut spent = 0.0;
        while spent < deadline {
            let wait: f64 = sample!(exponential(1.0));
            spent += wait;
            tick!(1000.0 * wait);
            if prob!(0.1) {
                break;
            }
        }
    }
    // Runs give up at the rate 0.1 until the deadline, and the last wait has no memory.
    let bounds = analyze(until::with(5.0)).precision(0.02).max_states(40_000).run().unwrap();
    assert_narrow(bounds.tail_interval(12_000), (-0.5_f64 - 7.0).exp(), 0.02);
}

#[test]
fn a_run_that_never_ends_keeps_the_ticks_that_a_variable_sums() {
    #[probabilistic]
    fn forever() {
        let mut spent: f64 = 0.0;
        while spent >= 0.0 {
            let wait: f64 = sample!(uniform(1.0, 2.0)).sqrt();
            spent += wait;
            tick!(wait);
        }
    }
    let bounds = analyze(forever::with()).precision(0.1).max_states(2_000).run().unwrap();
    assert!(bounds.tail(50) == 1.0 && bounds.lower_tail_interval(50).contains(0), "{bounds}");
}

#[test]
fn only_the_lead_matters_in_a_race() {
    #[probabilistic]
    fn race(mut tortoise: f64) {
        let mut hare = 0.0;
        while hare <= tortoise {
            tortoise += 1.0;
            hare += sample!(exponential(0.5));
            tick!(1);
        }
    }
    // By Wald's identity: the hare gains 1 in a round, and ends 2 ahead on average.
    let bounds =
        analyze(race::with(10.0)).order(1).precision(0.01).max_states(50_000).run().unwrap();
    assert_narrow(bounds.mean(), 12.0, 0.01);
}

/// In both, a quantity gains an exponential draw less a half. By Wald's identity, the mean number of
/// rounds is twice the distance and the overshoot, which is 1.
#[test]
fn a_drift_that_the_templates_cannot_see_bounds_the_runs_that_are_cut_off() {
    #[probabilistic]
    fn by_factors() {
        let mut stock: f64 = 1.0;
        while stock < 20.0 {
            stock *= (sample!(exponential(1.0)) - 0.5).exp();
            tick!(1);
        }
    }
    #[probabilistic]
    fn by_roots() {
        let mut level: f64 = 0.0;
        while level < 3.0 {
            let square: f64 = sample!(exponential(1.0)).powi(2);
            level += square.sqrt() - 0.5;
            tick!(1);
        }
    }

    assert_narrow(refined(by_factors::with(), 0.02).mean(), 2.0 * (20_f64.ln() + 1.0), 0.02);
    assert_narrow(refined(by_roots::with(), 0.02).mean(), 8.0, 0.02);
}

#[test]
fn factors_without_a_drift_toward_the_limit_bound_nothing() {
    #[probabilistic]
    fn growth(least: f64, most: f64) {
        let mut stock: f64 = 1.0;
        while stock < 20.0 {
            stock *= sample!(uniform(least, most));
            tick!(1);
        }
    }
    // The first factor has a mean above 1, but its logarithm has one below 0.
    for (least, most) in [(0.3, 1.8), (-1.0, 1.5)] {
        let bounds = analyze(growth::with(least, most))
            .order(1)
            .precision(0.1)
            .max_states(5_000)
            .run()
            .unwrap();
        assert_eq!(bounds.mean().upper(), f64::INFINITY);
    }
}

#[test]
fn linear_rounds_of_two_variables_have_exact_moments() {
    let bounds = refined(crate::programs::noisy_swap::with(11), 1e-6);
    assert_narrow(bounds.variance(), 131.0 / 12.0, 1e-6);
}
