//! Tests of a sample: against a number, against the state, and against another sample.

use std::f64::consts::{E, PI};

use appl::Bounds;
use appl::prelude::*;

use crate::{assert_exactly, assert_within, templates};

/// For each distribution, a function whose cost is another polynomial in each of three bands.
macro_rules! banded {
    ($($name:ident: $Number:ty = $distribution:ident $parameters:tt;)*) => {$(
        #[probabilistic]
        fn $name(low: $Number, high: $Number) {
            let x = sample!($distribution $parameters);
            if x < low {
                tick!(x);
            } else if x <= high {
                tick!(x * x + 1);
            } else {
                tick!(3 - 2 * x);
            }
        }
    )*};
}

banded! {
    of_exponential: f64 = exponential(0.5);
    of_normal: f64 = normal(1.0, 2.0);
    of_geometric: i64 = geometric(0.01);
    of_poisson: i64 = poisson(6.5);
    of_binomial: i64 = binomial(40, 0.25);
}

/// Holds the first four moments against a sum over `atoms`, each a weight and a value.
#[track_caller]
fn assert_banded(bounds: &Bounds, [low, high]: [f64; 2], atoms: &[(f64, f64)]) {
    let cost = |x: f64| match x {
        _ if x < low => x,
        _ if x <= high => x * x + 1.0,
        _ => 3.0 - 2.0 * x,
    };
    for k in 1..=4 {
        let moment = atoms.iter().map(|&(weight, x)| weight * cost(x).powi(k)).sum();
        assert_within(bounds.raw(k as usize), moment, 1e-6);
    }
}

/// The midpoint rule, on cells that no band's end falls inside.
fn cells(from: i32, to: i32, density: impl Fn(f64) -> f64) -> Vec<(f64, f64)> {
    let middles = (from * 4096..to * 4096).map(|cell| (f64::from(cell) + 0.5) / 4096.0);
    middles.map(|x| (density(x) / 4096.0, x)).collect()
}

/// The values from 0 on, given the first one's weight and each one's ratio to the next.
fn counts(first: f64, ratio: impl Fn(f64) -> f64) -> Vec<(f64, f64)> {
    let next = |&(weight, k): &(f64, f64)| Some((weight * ratio(k), k + 1.0));
    std::iter::successors(Some((first, 0.0)), next).take(10_000).collect()
}

#[test]
fn bands_of_a_continuous_sample_have_the_moments_of_quadrature() {
    let exponential = cells(0, 120, |x| 0.5 * (-0.5 * x).exp());
    let normal = cells(-24, 26, |x| (-(x - 1.0).powi(2) / 8.0).exp() / (8.0 * PI).sqrt());
    for [low, high] in [[-3.0, 0.5], [0.25, 2.0], [1.0, 7.5]] {
        assert_banded(&templates(of_exponential::with(low, high), 4), [low, high], &exponential);
        assert_banded(&templates(of_normal::with(low, high), 4), [low, high], &normal);
    }
}

#[test]
fn bands_of_a_count_have_the_moments_of_a_sum() {
    let geometric = counts(0.01, |_| 0.99);
    let poisson = counts((-6.5f64).exp(), |k| 6.5 / (k + 1.0));
    let binomial = counts(0.75f64.powi(40), |k| (40.0 - k) / (k + 1.0) / 3.0);
    for [low, high] in [[0, 0], [3, 9], [7, 150]] {
        let ends = [low, high].map(|end| end as f64);
        assert_banded(&templates(of_geometric::with(low, high), 4), ends, &geometric);
        assert_banded(&templates(of_poisson::with(low, high), 4), ends, &poisson);
        assert_banded(&templates(of_binomial::with(low, high), 4), ends, &binomial);
    }
}

#[test]
fn an_irrational_probability_is_enclosed_and_never_rounded() {
    #[probabilistic]
    fn until_none_arrives() {
        while sample!(poisson(1.0)) != 0 {
            tick!(1);
        }
    }
    let mean = templates(until_none_arrives::with(), 1).mean();
    assert!(mean.lower() < E - 1.0 && E - 1.0 < mean.upper(), "{mean}");
    assert_within(mean, E - 1.0, 1e-9);
}

#[test]
fn a_threshold_may_be_a_parameter() {
    #[probabilistic(requires = percent <= 100)]
    fn sampled(percent: u32, n: u32) {
        for _ in 0..n {
            if sample!(0..100) < percent {
                tick!(1);
            }
        }
    }
    #[probabilistic]
    fn unchecked(p: f64) {
        if sample!(uniform(0.0, 1.0)) < p {
            tick!(1);
        }
    }
    assert_bounds!(
        |percent, n| sampled(percent, n),
        mean == percent * n / 100,
        variance == n * percent * (100 - percent) / 10_000
    );
    let bounds = analyze(unchecked::program()).run().unwrap();
    for (p, mean) in [(-2.0, 0.0), (0.0, 0.0), (0.3, 0.3), (1.0, 1.0), (7.0, 1.0)] {
        assert_exactly(bounds.at(&[p]).unwrap().mean(), mean);
    }
}

#[test]
fn two_samples_may_be_compared() {
    #[probabilistic]
    fn hedged() {
        let (first, second) = (sample!(uniform(0.0, 6.0)), sample!(uniform(2.0, 4.0)));
        tick!(first.min(second));
    }
    #[probabilistic]
    fn until_a_winner() {
        while sample!(1..=20) == sample!(1..=20) {
            tick!(1);
        }
    }
    // Given the second, s, the mean is s − s²/12 and the second moment s² − s³/9.
    let bounds = templates(hedged::with(), 2);
    assert_exactly(bounds.mean(), 3.0 - 28.0 / 36.0);
    assert_exactly(bounds.raw(2), 28.0 / 3.0 - 30.0 / 9.0);
    assert_exactly(templates(until_a_winner::with(), 1).mean(), 1.0 / 19.0);
}

#[test]
fn exponential_clocks_race_exactly() {
    #[probabilistic(requires = waiting >= 0)]
    fn busy_period(mut waiting: i64) {
        while waiting > 0 {
            let (arrival, service) = (sample!(exponential(1.0)), sample!(exponential(3.0)));
            tick!(arrival.min(service));
            waiting += if arrival < service { 1 } else { -1 };
        }
    }
    #[probabilistic]
    fn slower() {
        tick!((2.0 * sample!(exponential(1.0))).max(3.0 * sample!(exponential(6.0))));
    }
    // An M/M/1 queue's busy period has mean 1/(μ − λ) and variance (μ + λ)/(μ − λ)³.
    assert_bounds!(|n| busy_period(n), mean == n / 2, variance == n / 2);
    // The greater of two is their sum less the smaller, here at rates 1/2, 2 and 5/2.
    let bounds = templates(slower::with(), 2);
    assert_exactly(bounds.mean(), 2.0 + 0.5 - 0.4);
    assert_exactly(bounds.raw(2), 2.0 * (4.0 + 0.25 - 0.16));
}

#[test]
fn a_curved_region_has_its_volume_enclosed() {
    macro_rules! rounds_until {
        ($($name:ident: $($x:ident = $law:ident $parameters:tt),* => $test:expr;)*) => {$(
            #[probabilistic]
            fn $name() {
                loop {
                    tick!(1);
                    $(let $x = sample!($law $parameters);)*
                    if $test {
                        break;
                    }
                }
            }
        )*};
    }
    rounds_until! {
        ring: x = uniform(-1.0, 1.0), y = uniform(-1.0, 1.0) => x * x + y * y < 1.0 && x * x + y * y > 0.25;
        ball: x = uniform(0.0, 2.0), y = uniform(-2.0, 2.0), z = uniform(-2.0, 0.0) => x * x + y * y + z * z <= 4.0;
        curve: x = uniform(0.0, 1.0), y = uniform(0.0, 1.0) => y < x * x * x || x > 0.5;
        radius: x = normal(0.0, 2.0), y = normal(0.0, 2.0) => x * x + y * y > 8.0;
        erlang: x = exponential(2.0), y = exponential(2.0) => x + y > 1.0;
    }
    let cases = [
        (templates(ring::with(), 1), 0.75 * PI / 4.0, 0.01),
        (templates(ball::with(), 1), PI / 6.0, 0.1),
        (templates(curve::with(), 1), 0.5 + 1.0 / 64.0, 0.01),
        (templates(radius::with(), 1), 1.0 / E, 0.01),
        (templates(erlang::with(), 1), 3.0 / (E * E), 0.01),
    ];
    for (bounds, probability, share) in cases {
        let (mean, truth) = (bounds.mean(), 1.0 / probability);
        assert!(mean.lower() < truth && truth < mean.upper(), "{mean} misses {truth}");
        assert_within(mean, truth, share);
    }
}

#[test]
fn tests_in_sequence_are_each_enclosed() {
    #[probabilistic]
    fn dart() {
        let (x, y) = (sample!(uniform(0.0, 1.0)), sample!(uniform(0.0, 1.0)));
        if x * x + y * y < 1.0 {
            tick!(1);
        }
    }
    #[probabilistic]
    fn four_darts() {
        dart();
        dart();
        dart();
        dart();
    }
    #[probabilistic]
    fn request() {
        tick!(sample!(exponential(1.0)).min(2.0));
    }
    #[probabilistic]
    fn four_requests() {
        request();
        request();
        request();
        request();
    }
    assert_within(templates(four_requests::with(), 4).mean(), 4.0 - 4.0 / (E * E), 1e-9);
    assert_within(templates(four_darts::with(), 1).mean(), PI, 0.002);
}

#[test]
fn a_test_of_draws_that_are_used_again_is_no_coin() {
    #[probabilistic]
    fn outside() {
        let x = sample!(uniform(-2.0, 2.0));
        if x * x > 1.0 {
            tick!(x * x);
        }
    }
    let mean = templates(outside::with(), 1).mean();
    assert!(mean.lower() <= 7.0 / 6.0 && 7.0 / 6.0 <= mean.upper(), "{mean}");
}

#[test]
fn a_step_without_memory_has_no_unknown_overshoot() {
    #[probabilistic(requires = end > 0.0)]
    fn arrivals(end: f64) {
        let mut now = 0.0;
        while now < end {
            now += sample!(exponential(2.0));
            tick!(1);
        }
    }
    #[probabilistic(requires = n > 0)]
    fn skips(mut n: i64) {
        while n > 0 {
            n -= 1 + sample!(geometric(0.25));
            tick!(1);
        }
    }
    // One more than a Poisson count, and than a binomial one.
    assert_bounds!(|end| arrivals(end), mean == 2 * end + 1, variance == 2 * end);
    assert_exactly(templates(arrivals::with(10.0), 4).central(4), 20.0 + 3.0 * 400.0);
    assert_bounds!(|n| skips(n), mean == 1 + (n - 1) / 4, variance == 3 * (n - 1) / 16);
}

#[test]
fn a_normal_step_overshoots_by_a_constant() {
    #[probabilistic(requires = d > 0.0)]
    fn upward(d: f64) {
        let mut x = 0.0;
        while x < d {
            x += sample!(normal(1.0, 2.0));
            tick!(1);
        }
    }
    #[probabilistic(requires = x > 0.0)]
    fn downward(mut x: f64) {
        while x > 0.0 {
            x += sample!(normal(-1.0, 2.0));
            tick!(1);
        }
    }
    // Lorden's inequality puts the mean overshoot at no more than E[step²] / E[step] = 5.
    assert_bounds!(|d| upward(d), mean >= d, mean <= d + 5);
    assert_bounds!(|x| downward(x), mean >= x, mean <= x + 5);
    for d in [0.01, 1.0, 20.0] {
        assert!(compare(upward::with(d)).run().unwrap().agrees());
        assert!(compare(downward::with(d)).run().unwrap().agrees());
    }
}

#[test]
fn a_check_that_a_part_of_a_draw_fails_is_still_listed() {
    #[probabilistic(requires = p >= 0.0 && p <= 1.0)]
    fn trusting(p: f64, x: i64) {
        if sample!(uniform(0.0, 1.0)) < p {
            assume!(x <= 3);
            tick!(1);
        } else {
            tick!(x);
        }
    }
    // With p = 0 the assumption is never reached, and says nothing of x.
    let bounds = analyze(trusting::program()).run().unwrap();
    assert_eq!(bounds.assumptions().len(), 1);
    let mean = bounds.at(&[0.0, 50.0]).unwrap().mean();
    assert!(mean.lower() <= 50.0 && 50.0 <= mean.upper(), "{mean}");
}
