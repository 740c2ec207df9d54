//! Closures.

use appl::prelude::*;

use crate::{covers, has_mean};

#[probabilistic]
fn until<T>(most: u32, mut attempt: impl FnMut(u32) -> Option<T>) -> Option<T> {
    for count in 0..most {
        if let Some(found) = attempt(count) {
            return Some(found);
        }
    }
    None
}

#[test]
fn a_closure_is_followed_into_a_marked_function() {
    #[probabilistic]
    fn search() {
        let mut spent = 0;
        until(3, |count| {
            spent += count + 1;
            prob!(1 / 2).then_some(())
        });
        tick!(spent);
    }
    has_mean(search::with(), 1.0 + 2.0 / 2.0 + 3.0 / 4.0);
}

#[test]
fn a_move_closure_keeps_its_own_copy() {
    #[probabilistic]
    fn counters() {
        let mut count = 1;
        let mut next = move || {
            count *= 2;
            count
        };
        let sum = next() + next();
        tick!(10 * sum + count);
    }
    has_mean(counters::with(), 61.0);
}

#[test]
fn a_marked_function_is_a_value() {
    #[probabilistic]
    fn flip(count: u32) -> Option<u32> {
        tick!(1);
        prob!(1 / 2).then_some(count)
    }
    #[probabilistic]
    fn flips() {
        until(2, flip);
    }
    has_mean(flips::with(), 1.5);
}

#[test]
fn closures_infer_and_coerce_as_in_plain_rust() {
    fn apply<T>(function: impl Fn(T) -> T, value: T) -> T {
        function(value)
    }
    #[probabilistic]
    fn plain() {
        let table: [fn(i32) -> i32; 2] = [|x| x + 1, |x| x.pow(2)];
        let size = apply(|x| x.abs(), -3i32);
        let _never = || -> u8 { panic!() };
        let _forever = || loop {
            std::thread::park();
        };
        tick!(table[1](size).clamp(0, 9));
    }
    covers(plain::with(), 9.0);
}

#[test]
fn a_ticking_closure_in_unmarked_code_has_an_unknown_cost() {
    fn thrice(mut action: impl FnMut()) {
        (0..3).for_each(|_| action());
    }
    #[probabilistic]
    fn hidden() {
        thrice(|| tick!(1));
    }
    covers(hidden::with(), 3.0);
}
