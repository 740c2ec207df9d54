//! Programs built to make cells prove something false.

use appl::prelude::*;
use appl::{Bounds, Invocation};

fn tried<A, T>(call: Invocation<A, T>) -> Bounds {
    analyze(call).precision(0.01).max_states(10_000).run().unwrap()
}

#[test]
fn a_fair_walk_has_no_finite_mean() {
    #[probabilistic]
    fn fair() {
        let mut x = 0.0;
        while x < 1.0 {
            x += sample!(uniform(-1.0, 1.0));
            tick!(1);
        }
    }
    assert_eq!(tried(fair::with()).mean().upper(), f64::INFINITY);
}

#[test]
fn rare_runs_with_a_vast_cost_are_not_cut_off() {
    #[probabilistic]
    fn doubling() {
        let mut stake: f64 = sample!(uniform(1.0, 2.0));
        while prob!(0.5) {
            stake *= 2.0;
        }
        tick!(stake);
    }
    assert_eq!(tried(doubling::with()).mean().upper(), f64::INFINITY);
}

#[test]
fn a_mean_that_rests_on_values_beyond_any_sampler_stays_wide() {
    #[probabilistic]
    fn heavy(which: bool) {
        let (e, u): (f64, f64) = (sample!(exponential(1.0)), sample!(uniform(0.0, 1.0)));
        tick!(if which { e.exp() } else { 1.0 / (1.0 - u) });
    }
    for which in [true, false] {
        let bounds =
            analyze(heavy::with(which)).order(1).precision(0.01).max_states(10_000).run().unwrap();
        // Both means are infinite in ideal numbers, and near 40 with floats of 53 bits.
        assert!(bounds.mean().contains(30) && bounds.mean().contains(50), "{bounds}");
    }
}

#[test]
fn a_run_that_never_ends_is_not_forgotten() {
    #[probabilistic]
    fn stuck() {
        let x: f64 = sample!(uniform(0.0, 1.0));
        while x.sqrt() < 0.001 {
            tick!(1);
        }
    }
    let bounds = tried(stuck::with());
    assert!(bounds.mean().upper() == f64::INFINITY && bounds.tail(5) >= 1e-6, "{bounds}");
}

#[test]
fn an_adversary_may_stay_in_a_loop() {
    #[probabilistic]
    fn dawdle() {
        let x: f64 = sample!(uniform(1.0, 2.0));
        while nondet!() {
            tick!(x.ln());
        }
    }
    let bounds = tried(dawdle::with());
    assert!(bounds.mean().lower() <= 0.0 && bounds.mean().upper() == f64::INFINITY, "{bounds}");
    assert_eq!(bounds.tail(3), 1.0);
}

#[test]
fn two_tests_of_one_draw_are_not_independent() {
    #[probabilistic]
    fn window() {
        let (start, x): (f64, f64) = (sample!(uniform(0.0, 0.5)), sample!(uniform(0.0, 1.0)));
        if x.sqrt() > start.sqrt() && x < start + 0.01 && prob!(x) {
            tick!(1);
        }
    }
    let mean = tried(window::with()).mean();
    assert!(mean.contains(0.01 * 0.255) && mean.upper() < 0.01, "{mean}");
}

#[test]
fn rounding_may_swallow_a_function_of_a_draw() {
    #[probabilistic]
    fn beside_a_root() {
        let u: f64 = sample!(uniform(1.0, 2.0));
        let root = (u as f32).sqrt();
        if 1e8f32 + root > 1e8f32 {
            tick!(1);
        }
    }
    #[probabilistic]
    fn beside_a_power() {
        let u: f64 = sample!(uniform(20.0, 30.0));
        let power = (-u).exp() as f32;
        if 1.0f32 + power > 1.0f32 {
            tick!(1);
        }
    }
    // Each term is below half the gap between the floats there, so no run ticks.
    assert!(tried(beside_a_root::with()).mean().contains(0));
    assert!(tried(beside_a_power::with()).mean().contains(0));
}

#[test]
fn a_result_that_is_not_finite_is_no_panic() {
    #[probabilistic]
    fn floored(x: f64, which: u8) {
        let value = match which {
            0 => x.ln(),
            1 => (x + sample!(uniform(0.0, 2.0))).sqrt(),
            2 => (x + 1.0).recip(),
            3 => f64::powi(x + 1.0, -2),
            4 => (x + 1.0).powf(-1.0),
            5 => x.powf(x / 2.0),
            _ => (-1000.0 * x).exp(),
        };
        let raised = f64::max(value, 1.0);
        tick!(if raised > 0.0 { 1 } else { 0 });
        tick!(1);
    }
    for which in 0..7 {
        let call = || floored::with(-1.0, which);
        assert_eq!(simulate(call()).runs(100).run().unwrap().mean(), 2.0);
        for bounds in [tried(call()), analyze(call()).allow_panics().run().unwrap()] {
            assert!(bounds.mean().contains(2) && bounds.panics().contains(0), "{which}: {bounds}");
        }
        let for_all = analyze(floored::program()).order(1).run().unwrap();
        assert!(for_all.at(&[-1.0, which.into()]).unwrap().mean().contains(2), "{for_all}");
    }
}

#[test]
fn a_root_of_a_draw_that_may_be_negative_is_not_taken_for_a_number() {
    #[probabilistic]
    fn ordered() {
        let u: f64 = sample!(uniform(0.0, 1.0));
        if f64::max((u * u - 0.01).sqrt(), 2.0) >= f64::min((u * u - 0.01).sqrt(), 3.0) {
            tick!(1);
        }
    }
    assert!(tried(ordered::with()).mean().contains(0.9));
}

#[test]
fn a_result_that_is_not_followed_is_not_trusted_to_pass_a_check() {
    #[probabilistic]
    fn demanding() {
        let x = sample!(0..=10) as f64 / 10.0;
        assert!(x.recip() < 0.5);
    }
    let bounds = analyze(demanding::with()).allow_panics().run().unwrap();
    assert!(bounds.panics().contains(1), "{bounds}");
}

#[test]
fn untracked_code_on_the_same_line_earns_that_result_no_trust() {
    #[probabilistic]
    fn demanding() {
        let x = sample!(0..=10) as f64 / 10.0;
        assert!(x.recip() < 0.5, "{}", std::hint::black_box(1));
    }
    let bounds = analyze(demanding::with()).allow_panics().run().unwrap();
    assert!(bounds.panics().contains(1), "{bounds}");
}
