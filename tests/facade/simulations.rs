use appl::ErrorKind;
use appl::prelude::*;

use crate::{assert_mentions, dice, walk};

#[probabilistic]
fn far_normal() {
    tick!(1e9);
    tick!(sample!(normal(0.0, 2.0)));
}

#[probabilistic]
fn rarely_overflows(mut level: u8) {
    if prob!(1 / 5000) {
        level += 200;
    }
    tick!(level);
}

#[probabilistic]
fn endless() {
    loop {
        tick!(1);
    }
}

#[probabilistic]
fn descend(depth: u32) {
    if depth > 0 {
        descend(depth - 1);
        tick!(1);
    }
}

#[test]
fn statistics_match_the_closed_form() {
    let sum = simulate(dice::with(2, 6)).runs(200_000).seed(7).run().unwrap();
    let errors = sum.standard_errors();
    for (value, error, truth) in [
        (sum.mean(), errors.mean(), 7.0),
        (sum.variance(), errors.variance(), 35.0 / 6.0),
        (sum.raw(2), errors.raw(2), 329.0 / 6.0),
        (sum.skewness(), errors.skewness(), 0.0),
        (sum.kurtosis(), errors.kurtosis(), 414.0 / 175.0),
        (sum.tail(11), errors.tail(11), 3.0 / 36.0),
        (sum.lower_tail(4.0), errors.lower_tail(4.0), 6.0 / 36.0),
        (sum.deviation(4.5), errors.deviation(4.5), 2.0 / 36.0),
    ] {
        assert!(
            (value - truth).abs() < 4.0 * error && error < 0.1,
            "{value} ± {error}, not {truth}"
        );
    }
    assert_eq!(
        [sum.min(), sum.quantile(0.5), sum.quantile(0.9), sum.max()],
        [2.0, 7.0, 10.0, 12.0]
    );
    assert_mentions(sum, &["mean", "kurtosis", "±", "200000 runs with seed 7"]);
}

#[test]
fn a_large_mean_does_not_swamp_the_higher_moments() {
    let normal = simulate(far_normal::with()).order(6).run().unwrap();
    let errors = normal.standard_errors();
    for (k, truth) in [(2, 4.0), (4, 48.0), (6, 960.0)] {
        assert!((normal.central(k) - truth).abs() < 4.0 * errors.central(k), "{normal}");
        assert!(errors.central(k) < 0.05 * truth);
    }
    assert!((normal.quantile(0.975) - 1e9 - 3.92).abs() < 0.07);
}

#[test]
fn one_seed_gives_one_result_on_any_number_of_threads() {
    let on = |threads, seed| {
        let walk = simulate(walk::with(3.0)).runs(20_011).seed(seed).threads(threads).run();
        let normal = simulate(far_normal::with()).runs(60_007).seed(seed).threads(threads).run();
        let failure = simulate(rarely_overflows::with(100)).seed(seed).threads(threads).run();
        (walk.unwrap(), normal.unwrap(), failure.unwrap_err())
    };
    let alone = on(1, 7);
    for threads in [2, 3, 16] {
        assert_eq!(on(threads, 7), alone);
    }
    assert_ne!(on(1, 8).1.mean(), alone.1.mean());
}

#[test]
fn a_failed_run_names_its_line_and_replays_from_its_seed() {
    let simulation = simulate(rarely_overflows::with(100));
    let error = simulation.run().unwrap_err();
    let seed = error.seed().unwrap();
    assert_eq!((error.kind(), error.span().unwrap().text), (ErrorKind::Invalid, "level += 200;"));
    assert_mentions(&error, &["overflow", "simulations.rs:15", &format!(".seed({seed}).runs(1)")]);
    assert_eq!(simulation.clone().seed(seed).runs(1).run().unwrap_err().span(), error.span());
    assert!(simulation.seed(seed + 1).runs(1).run().is_ok());
}

#[test]
fn limits_name_the_option_that_raises_them() {
    let error = simulate(endless::with()).max_steps(1000).run().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
    assert_mentions(error, &["step limit of 1000", ".max_steps("]);
    let error = simulate(descend::with(u32::MAX)).max_stack(1 << 20).run().unwrap_err();
    assert_mentions(error, &["stack limit", ".max_stack("]);
}

#[test]
fn a_recursion_may_be_a_million_calls_deep() {
    assert_eq!(simulate(descend::with(1_000_000)).runs(2).run().unwrap().mean(), 1e6);
}

#[test]
fn bad_input_is_an_error() {
    let failure =
        |d, runs, threads| simulate(walk::with(d)).runs(runs).threads(threads).run().unwrap_err();
    assert_mentions(failure(-1.0, 10, 1), &["pre-condition"]);
    assert_mentions(failure(f64::NAN, 10, 1), &["`d` is NaN"]);
    assert_mentions(failure(1.0, 0, 1), &["at least one run"]);
    assert_mentions(failure(1.0, 10, 0), &["at least one thread"]);
    assert_mentions(simulate(walk::with(1.0)).order(99).run().unwrap_err(), &["limit of 16"]);
}
