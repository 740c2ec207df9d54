//! Runs that must fail, promptly and for a stated reason.

use appl::prelude::*;
use appl_runtime::{Cause, Limits, Machine, Run};

use crate::check::{agree, cause, costs, fails, rng};

#[test]
fn overflow_is_an_error() {
    #[probabilistic]
    fn overflows(case: u8, mut x: i8) {
        match case {
            0 => x -= 1,
            1 => x = x * 2 + 1,
            2 => x = -x,
            3 => x = x.abs(),
            4 => x = x.pow(2),
            5 => x /= x / 127,
            6 => x %= x / 127,
            7 => x <<= case + 1,
            _ => x = (case - 9) as i8,
        }
        tick!(x);
    }
    (0..=8).for_each(|case| fails(overflows::with(case, i8::MIN), &Cause::Overflow));

    #[probabilistic]
    fn in_untracked_data(bytes: &mut [u8]) {
        bytes[0] += 1;
    }
    assert_eq!(cause(&in_untracked_data::with(vec![255])), Cause::Overflow);
}

#[test]
fn division_by_zero_is_an_error() {
    #[probabilistic]
    fn divides(case: u8, zero: i32) {
        match case {
            0 => tick!(1 % zero),
            1 => tick!(1 / zero),
            _ => tick!((1.0 / zero as f64) as i32),
        }
    }
    (0..3).for_each(|case| fails(divides::with(case, 0), &Cause::DivisionByZero));
}

#[test]
fn a_float_that_is_no_real_is_an_error() {
    #[probabilistic]
    fn squares(x: f64) {
        let square = x * x;
        tick!(square);
    }
    fails(squares::with(1e200), &Cause::NotFinite);
    for bad in [f64::NAN, f64::INFINITY] {
        let message = format!("the argument `x` is {bad}, but must be finite");
        assert_eq!(cause(&squares::with(bad)), Cause::BadArgument(message));
        assert!(squares::with(bad).arguments().is_err());
    }

    #[probabilistic]
    fn neither(data: &[f64]) {
        let x = data[0];
        if x < 0.0 || x >= 0.0 {
            return;
        }
        tick!(1);
    }
    assert_eq!(cause(&neither::with(vec![f64::NAN])), Cause::NotFinite);
    assert_eq!(neither::with(vec![f64::INFINITY]).run(&mut rng(0)).1, 0.0);
}

#[probabilistic(requires = n > 0)]
fn positive(n: i32) {
    assume!(n != 5);
    if n == 9 {
        positive(0);
    }
}

#[test]
fn conditions_are_checked_and_name_their_line() {
    fails(positive::with(0), &Cause::Requires);
    fails(positive::with(9), &Cause::Requires);
    fails(positive::with(5), &Cause::Assume);
    let error = positive::with(5).try_run(&mut rng(0)).unwrap_err();
    assert_eq!(error.span().text, "assume!(n != 5);");
    assert!(error.to_string().contains(&format!("faults.rs:{}", error.span().line)));
}

#[test]
#[should_panic(expected = "`positive` failed: the pre-condition (`requires`) does not hold")]
fn a_plain_call_panics_readably() {
    positive(0);
}

#[test]
fn a_panic_is_an_error() {
    #[probabilistic]
    fn panics(n: u8) {
        assert!(n < 3);
    }
    assert_eq!(cause(&panics::with(3)), Cause::Panic("assertion failed: n < 3".into()));
}

#[test]
fn bad_parameters_are_named() {
    #[probabilistic]
    fn draws(case: u8, x: f64) {
        match case {
            0 => tick!(prob!(x) as u8),
            1 => tick!(sample!(3..x as i32)),
            2 => tick!(sample!(uniform(1, x))),
            3 => tick!(sample!(normal(0, x))),
            4 => tick!(sample!(exponential(x))),
            5 => tick!(sample!(binomial(x as i32, 0.5))),
            6 => tick!(sample!(geometric(x))),
            7 => tick!(sample!(poisson(x))),
            8 => tick!(sample!(hypergeometric(5, x as i32, 2))),
            _ => tick!(sample!(categorical(x => 1, 1 / 2 => 2))),
        }
    }
    for (case, x, expected) in [
        (0, 1.5, "the probability 1.5 is outside [0, 1]"),
        (1, 3.0, "the range 3..3 is empty"),
        (2, 0.0, "uniform(1, 0) needs"),
        (3, -1.0, "normal(0, -1) needs"),
        (4, 0.0, "exponential(0) needs"),
        (5, -1.0, "binomial(-1, 0.5) needs"),
        (6, 0.0, "geometric(0) needs"),
        (6, 1e-300, "integer overflow"),
        (7, -1.0, "poisson(-1) needs"),
        (7, 1e300, "integer overflow"),
        (8, 6.0, "hypergeometric(5, 6, 2) needs"),
        (9, 0.25, "the weights of `categorical` sum to 0.75, not to 1"),
    ] {
        let call = draws::with(case, x);
        assert!(agree(&call).is_empty());
        assert!(cause(&call).to_string().starts_with(expected), "{}", cause(&call));
    }
    for (case, x, cost) in [
        (0, 0.0, 0),
        (0, 1.0, 1),
        (0, 1e-12, 0),
        (2, 1.0, 1),
        (3, 0.0, 0),
        (6, 1.0, 0),
        (7, 0.0, 0),
        (7, 1e-20, 0),
    ] {
        costs(draws::with(case, x), cost);
    }
}

#[test]
fn an_endless_run_stops_at_its_step_limit() {
    #[probabilistic]
    fn endless() {
        loop {
            tick!(1);
        }
    }
    let limits = Limits { steps: 1000, ..Limits::default() };
    let native = endless::with().cost(0, &mut Run::new(limits));
    let stepped = Machine::new(&endless::program()).with_limits(limits).run(&[], &mut rng(0));
    for error in [native.unwrap_err(), stepped.unwrap_err()] {
        assert_eq!((error.cause(), error.span().text), (&Cause::StepLimit(1000), "loop {"));
    }
}

#[test]
fn deep_recursion_never_overflows_the_stack() {
    #[probabilistic]
    fn descend(n: u64) {
        if n > 0 {
            descend(n - 1);
            tick!(1);
        }
    }
    assert_eq!(cause(&descend::with(u64::MAX)), Cause::StackLimit(1 << 20));
    assert_eq!(simulate(descend::with(1_000_000)).runs(2).run().unwrap().mean(), 1e6);
    let mut machine = Machine::new(&descend::program());
    assert_eq!(machine.run(&[1_000_000.into()], &mut rng(0)).unwrap().cost, 1e6);
}
