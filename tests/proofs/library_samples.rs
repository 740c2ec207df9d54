//! Gamma, beta and log-normal samples.

use std::f64::consts::E;

use appl::Inequality;
use appl::prelude::*;

use crate::{assert_exactly, assert_within, templates};

#[probabilistic(requires = n >= 0)]
fn growing_shapes(n: i64) {
    for i in 1..=n {
        tick!(sample!(gamma(i as f64, 2.0)));
    }
}

#[probabilistic(requires = scale > 0.0 && alpha >= 1.0 && alpha <= 3.0)]
fn open_parameters(scale: f64, alpha: f64) {
    tick!(sample!(gamma(3.0, scale)) + sample!(beta(alpha, 4.0 - alpha)));
}

#[test]
fn polynomial_moments_may_depend_on_the_state() {
    assert_bounds!(|n| growing_shapes(n), mean == n * (n + 1), variance == 2 * n * (n + 1));
    assert_bounds!(
        |scale, alpha| open_parameters(scale, alpha),
        mean == 3 * scale + alpha / 4,
        variance == 3 * scale * scale + alpha * (4 - alpha) / 80
    );
}

#[probabilistic(requires = n >= 0)]
fn log_normals(n: i64) {
    for _ in 0..n {
        tick!(sample!(log_normal(0.0, 0.5)));
    }
}

#[test]
fn log_normal_moments_are_enclosed() {
    let (mean, variance) = (0.125f64.exp(), 0.5f64.exp() - 0.25f64.exp());
    let bounds = templates(log_normals::with(1000), 2);
    assert_within(bounds.mean(), 1000.0 * mean, 1e-11);
    assert_within(bounds.variance(), 1000.0 * variance, 1e-7);
    assert_ne!(bounds.tail_bound(1e6).inequality(), Inequality::Exponential);
    assert_within(templates(log_normals::with(1), 4).raw(4), E * E, 1e-9);
    assert_bounds!(|n| log_normals(n), mean >= 1.133 * n, mean <= 1.134 * n);
}

#[probabilistic(requires = x >= 1.0)]
fn no_polynomial(x: f64, is_beta: bool) {
    tick!(if is_beta { sample!(beta(x, 1.0)) } else { sample!(log_normal(x, 1.0)) });
}

#[test]
fn other_parameters_leave_only_the_support() {
    let formulas = analyze(no_polynomial::program()).run().unwrap();
    let mean = formulas.at(&[2.0, 0.0]).unwrap().mean();
    assert!(mean.why_no_upper().unwrap().condition().contains("`log_normal`"), "{formulas}");
    assert!(mean.lower() <= 2.5f64.exp());
    let mean = formulas.at(&[2.0, 1.0]).unwrap().mean();
    assert!(mean.lower() <= 2.0 / 3.0 && 2.0 / 3.0 <= mean.upper());
}

#[probabilistic]
fn capped(is_beta: bool) {
    tick!(if is_beta {
        sample!(beta(2.0, 1.0)).min(0.5)
    } else {
        sample!(gamma(2.0, 3.0)).min(3.0)
    });
}

#[test]
fn a_number_cuts_a_gamma_or_a_beta_sample() {
    let (gamma, beta) = (templates(capped::with(false), 2), templates(capped::with(true), 2));
    assert_within(gamma.mean(), 3.0 * (2.0 - 3.0 / E), 1e-9);
    assert_within(gamma.raw(2), 9.0 * (6.0 - 14.0 / E), 1e-9);
    assert_within(beta.mean(), 11.0 / 24.0, 1e-9);
    assert_within(beta.raw(2), 7.0 / 32.0, 1e-9);
}

#[probabilistic]
fn drawn(family: u8, first: f64, second: f64) -> f64 {
    match family {
        0 => sample!(gamma(first, second)),
        1 => sample!(beta(first, second)),
        _ => sample!(log_normal(first, second)),
    }
}

#[probabilistic]
fn claimed(family: u8, first: f64, second: f64, true_second: f64) {
    let outcome = drawn(family, first, true_second);
    tick!(match family {
        0 => sample!(gamma(first, second), actual = outcome),
        1 => sample!(beta(first, second), actual = outcome),
        _ => sample!(log_normal(first, second), actual = outcome),
    });
}

#[test]
fn runs_agree_with_true_claims_and_contradict_false_ones() {
    let cases = [(0, 2.5, 2.0), (0, 0.002, 1.0), (1, 2.0, 5.0), (1, 0.05, 0.02), (2, 1.0, 0.5)];
    for (family, first, second) in cases {
        let compared = |truth| {
            compare(claimed::with(family, first, second, truth)).runs(20_000).run().unwrap()
        };
        let honest = compared(second);
        assert!(honest.agrees() && honest.claims().len() == 1, "{honest}");
        assert!(first < 0.01 || compared(1.3 * second).claims()[0].is_contradicted());
    }
}

#[test]
fn invalid_parameters_are_errors() {
    for (family, first, second) in
        [(0, 0.0, 1.0), (0, 1.0, 0.0), (1, -1.0, 1.0), (1, 1.0, 0.0), (2, 0.0, -1.0)]
    {
        let call = || claimed::with(family, first, second, 1.0);
        for method in [Method::Exact, Method::Templates] {
            assert!(analyze(call()).method(method).run().is_err());
        }
        assert!(simulate(call()).runs(1).run().is_err());
    }
    assert_exactly(templates(claimed::with(1, 1.0, 3.0, 3.0), 1).mean(), 0.25);
}
