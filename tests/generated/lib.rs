//! Generated Rust goes through the real macro. On every seed, plain Rust, the native code and the
//! machine must draw the same samples and end with the same result and cost. For more functions:
//!
//! ```sh
//! APPL_SEEDS=0..500 cargo test -p appl-generated-source -- --nocapture
//! ```

#![cfg(test)]
#![allow(warnings, clippy::all, arithmetic_overflow, unconditional_panic, reason = "generated")]

use std::cell::{Cell, RefCell};

use appl::{Invocation, Rational};
use appl_runtime::{Cause, Generator, Machine};
use rand::SeedableRng;

mod annotated {
    use appl::prelude::*;
    include!(concat!(env!("OUT_DIR"), "/random_marked.rs"));
}

thread_local! {
    static GENERATOR: RefCell<Generator> = RefCell::new(Generator::seed_from_u64(0));
    static COST: Cell<f64> = const { Cell::new(0.0) };
}

/// The same source without the attribute, where the forms are ordinary macros.
mod plain {
    use appl_runtime::native::{Categorical, Coin, Draw, RangeInclusive, fair_coin};

    use super::{COST, GENERATOR};

    fn draw<D: Draw>(distribution: D) -> D::Value {
        GENERATOR.with_borrow_mut(|generator| distribution.draw(generator).unwrap())
    }

    fn pay(amount: f64) {
        COST.set(COST.get() + amount);
    }

    macro_rules! tick {
        ($amount:expr) => {
            pay($amount)
        };
    }
    macro_rules! prob {
        ($p:expr) => {
            draw(Coin($p))
        };
    }
    macro_rules! nondet {
        () => {
            GENERATOR.with_borrow_mut(|generator| fair_coin(generator))
        };
    }
    macro_rules! sample {
        (categorical($($p:expr => $value:expr),*)) => { draw(Categorical([$(($p, $value)),*])) };
        (0..=$end:expr) => { draw(RangeInclusive(0, $end)) };
    }

    include!(concat!(env!("OUT_DIR"), "/random_plain.rs"));
}

type Results = (i64, bool);
const SEEDS: u64 = 50;

#[test]
fn plain_rust_native_code_and_the_machine_agree() {
    let (mut runs, mut compared, mut failed) = (0, 0, Vec::<&str>::new());
    macro_rules! check {
        ($($name:ident)*) => {{$(
            runs += SEEDS;
            match std::panic::catch_unwind(|| compare(annotated::$name::with, plain::$name)) {
                Ok(count) => compared += count,
                Err(_) => failed.push(stringify!($name)),
            }
        )*}};
    }
    include!(concat!(env!("OUT_DIR"), "/random_checks.rs"));
    assert!(failed.is_empty(), "these disagree: {failed:?}");
    println!("{compared} of {runs} runs ended without overflow, and agreed");
    assert!(2 * compared > runs, "too many runs overflowed for this to be a test");
}

/// The number of runs that were compared. The IR leaves out arithmetic whose value is not used, so
/// the machine need not overflow where native code does.
fn compare<A>(
    with: fn(i64, u8, f64) -> Invocation<A, Results>,
    plain: fn(i64, u8, f64) -> Results,
) -> u64 {
    let program = with(0, 0, 0.0).program();
    let (mut machine, mut compared) = (Machine::new(&program), 0);
    for seed in 0..SEEDS {
        let (a, b, x) = (seed as i64 % 11 - 3, seed as u8 % 7, seed as f64 / 8.0 - 2.0);
        let (call, start) = (with(a, b, x), Generator::seed_from_u64(seed));
        let (mut natively, mut stepped) = (start.clone(), start.clone());
        let (results, cost) = match call.try_run(&mut natively) {
            Err(error) if *error.cause() == Cause::Overflow => continue,
            outcome => outcome.unwrap(),
        };
        let case = format!("{call} on seed {seed}\n{}\n{program}", program.entry().source);

        (GENERATOR.set(start), COST.set(0.0));
        assert_eq!((plain(a, b, x), COST.get()), (results, cost), "{case}");
        assert!(GENERATOR.with_borrow(|generator| *generator == natively), "{case}");

        let outcome = machine.run(&call.arguments().unwrap(), &mut stepped);
        let expected = vec![Rational::from(results.0), results.1.into()];
        assert_eq!(outcome.map(|end| (end.results, end.cost)), Ok((expected, cost)), "{case}");
        assert!(stepped == natively, "{case}");
        compared += 1;
    }
    compared
}
